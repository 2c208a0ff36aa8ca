"""What the names in a Python function mean."""

from __future__ import annotations

import ast
import builtins
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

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


def free_names(function: Function) -> set[str]:
    """The names in a function that may stand for something outside it."""
    used = {part.id for part in ast.walk(function) if isinstance(part, ast.Name)}
    nodes = list(own_nodes(function.body))
    private = bound_names([each.target for each in nodes if isinstance(each, ast.comprehension)])
    shared = {name for each in nodes if isinstance(each, ast.Global | ast.Nonlocal) for name in each.names}
    formals = {part.arg for part in ast.walk(function.args) if isinstance(part, ast.arg)}
    return used - formals - ((bound_names(function.body) - private).keys() - shared)


def imports(body: Sequence[ast.AST]) -> dict[str, str]:
    """Names to the dotted names that they were imported from."""
    found: dict[str, str] = {}
    for node in own_nodes(body):
        if isinstance(node, ast.Import):
            tops = [alias.name.partition(".")[0] for alias in node.names if not alias.asname]
            found |= {alias.asname: alias.name for alias in node.names if alias.asname} | {top: top for top in tops}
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


def usual_meaning(name: str) -> str | None:
    """The dotted name of a built-in, or of a module that a snippet uses without importing it."""
    if hasattr(builtins, name) or name in ("math", "numpy", "numba", "itertools", "sys", "os"):
        return name
    return _USUAL_IMPORTS.get(name)


def set_in_every_iteration(loop: ast.AST) -> set[str]:
    """The names that an iteration certainly sets, however it ends. A `while` loop's last one ends at its test."""
    if not isinstance(loop, ast.For):
        return set()
    names = set(bound_names([loop.target]))
    for node in loop.body:
        if any(isinstance(part, ast.Break | ast.Continue) for part in ast.walk(node)):
            break
        if isinstance(node, ast.Assign):
            names.update(bound_names(node.targets))
    return names


def read_before_set(body: Sequence[ast.stmt], assigned: frozenset[str] = frozenset()) -> set[str]:
    """The names that a block may read before it has certainly set them."""

    def reads(*nodes: ast.AST) -> set[str]:
        parts = [part for node in nodes for part in ast.walk(node)]
        updated = {
            part.target.id for part in parts if isinstance(part, ast.AugAssign) and isinstance(part.target, ast.Name)
        }
        return updated | {part.id for part in parts if isinstance(part, ast.Name) and isinstance(part.ctx, ast.Load)}

    found: set[str] = set()
    for node in body:
        if isinstance(node, ast.For):
            found |= reads(node.iter) - assigned | read_before_set(node.orelse, assigned)
            found |= read_before_set(node.body, assigned.union(bound_names([node.target])))
        elif isinstance(node, ast.If | ast.While):
            found |= reads(node.test) - assigned
            found |= read_before_set(node.body, assigned) | read_before_set(node.orelse, assigned)
        else:
            found |= reads(node) - assigned
            if isinstance(node, ast.Assign):
                assigned = assigned.union(bound_names(node.targets))
    return found
