"""What the names in a Python function mean."""

from __future__ import annotations

import ast
import builtins
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from ..source.syntax import Constant, Expression, Read, Variable

Function = ast.FunctionDef | ast.AsyncFunctionDef
_USUAL_IMPORTS = {"np": "numpy", "nb": "numba", "prange": "numba.prange"}


def own_nodes(body: Sequence[ast.AST]) -> Iterator[ast.AST]:
    """The syntax of a scope, with the definitions in it but not their insides."""
    pending = list(reversed(body))
    while pending:
        yield (node := pending.pop())
        if not isinstance(node, Function | ast.ClassDef | ast.Lambda):
            pending += reversed(list(ast.iter_child_nodes(node)))


def bound_names(body: Sequence[ast.AST]) -> Counter[str]:
    """How often each name is bound in a scope, other than by an import."""
    names: Counter[str] = Counter()
    for node in own_nodes(body):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            names[node.id] += 1
        elif isinstance(node, Function | ast.ClassDef):
            names[node.name] += 1
    return names


def imports(body: Sequence[ast.AST]) -> dict[str, str]:
    """Names to the dotted names that they were imported from."""
    found: dict[str, str] = {}
    for node in own_nodes(body):
        if isinstance(node, ast.Import):
            found |= {alias.asname: alias.name for alias in node.names if alias.asname}
        elif isinstance(node, ast.ImportFrom):
            found |= {alias.asname or alias.name: f"{node.module}.{alias.name}" for alias in node.names}
    return found


@dataclass
class Surroundings:
    """What lies outside the function. `constants` are the names that are bound once, `unsteady` those that are
    rebound through `global` or `nonlocal`, and `hidden` those that do not mean the built-in of that name."""

    imported: dict[str, str] = field(default_factory=dict)
    constants: dict[str, ast.expr] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    unsteady: set[str] = field(default_factory=set)
    hidden: set[str] = field(default_factory=set)

    def add_scope(self, body: Sequence[ast.stmt], arguments: Sequence[str] = ()) -> None:
        """Add a scope around the function, inside those added before."""
        counts = bound_names(body) + Counter(arguments)
        for name in counts:
            for table in (self.imported, self.constants, self.functions):
                table.pop(name, None)
        self.hidden |= counts.keys()
        self.imported |= imports(body)
        for node in body:
            if isinstance(node, Function) and counts[node.name] == 1:
                self.functions[node.name] = node
            match node:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                    if counts[name] == 1:
                        self.constants[name] = value


def rebound_elsewhere(tree: ast.AST) -> set[str]:
    """The names that some function may rebind in a scope outside its own."""
    names: set[str] = set()
    for function in ast.walk(tree):
        if isinstance(function, Function):
            shared = (node.names for node in own_nodes(function.body) if isinstance(node, ast.Global | ast.Nonlocal))
            names |= {name for listed in shared for name in listed} & bound_names(function.body).keys()
    return names


class Names:
    """The variables of one scope."""

    def __init__(self, outside: Surroundings, body: Sequence[ast.AST], given: Mapping[str, Variable]) -> None:
        self.outside = outside
        self.variables = dict(given)
        self.local = {*bound_names(body), *given}
        self.imported = imports(body)
        calls = [node.iter for node in own_nodes(body) if isinstance(node, ast.For) and isinstance(node.iter, ast.Call)]
        self.in_ranges = {node.id for call in calls for node in ast.walk(call) if isinstance(node, ast.Name)}
        self._extents: dict[tuple[Variable, int | str], Variable] = {}

    def variable(self, name: str) -> Variable:
        if name not in self.variables:
            self.variables[name] = Variable(name, "local" if name in self.local else "global")
        variable = self.variables[name]
        if name in self.outside.unsteady and variable.kind != "bound":
            variable.unusable = "may be changed by another function, through global or nonlocal"
        return variable

    def dotted(self, node: ast.expr) -> str | None:
        """The full name of an imported or built-in function, such as `numba.prange` or `range`."""
        if isinstance(node, ast.Attribute):
            return (owner := self.dotted(node.value)) and f"{owner}.{node.attr}"
        if not isinstance(node, ast.Name) or node.id in self.local:
            return None
        name = self.imported.get(node.id) or self.outside.imported.get(node.id)
        if name is None and node.id not in self.outside.hidden:
            known = hasattr(builtins, node.id) or node.id in ("math", "numpy", "numba", "itertools", "sys", "os")
            name = node.id if known else _USUAL_IMPORTS.get(node.id)
        return name and name.removeprefix("builtins.")

    def extent(self, array: Variable, axis: int | str) -> Variable:
        """The variable for `array.shape[axis]`, or for another measure of the array, which `axis` then names."""
        array.is_array = True
        if (array, axis) not in self._extents:
            measure = axis if isinstance(axis, str) else f"shape_{axis}"
            extent = self._extents[array, axis] = Variable(f"{array.name}_{measure}", "extent")
            array.parts.append(extent)
        return self._extents[array, axis]

    def note_rank(self, array: Variable, rank: int) -> None:
        shape: list[Expression] = [Read(self.extent(array, axis)) for axis in range(rank)]
        array.shape = tuple(shape)


def integer(value: object) -> Constant:
    return Constant(int(value) if isinstance(value, int) else None)
