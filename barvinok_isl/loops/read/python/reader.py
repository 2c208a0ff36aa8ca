"""From Python source, or a function object, to a loop nest."""

from __future__ import annotations

import ast
import inspect
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ....errors import InputError, ParseError
from ...model import LoopNest
from ..source import syntax
from ..source.build import build
from ..source.syntax import Element, Escape, Execute, Node, Read, Region, Variable
from .expressions import Expressions
from .names import Function, Names, Surroundings, own_nodes, rebound_elsewhere
from .statements import Statements


def read(text: str, source: str | None, name: str | None) -> LoopNest:
    module = _parse(text, source)
    chosen = _choose(module, name, source)
    outside = Surroundings(unsteady=rebound_elsewhere(module))
    if chosen is None:
        outside.add_scope(module.body)
        outside.constants.clear()
        return _nest(module.body, None, outside, source)
    _add_scopes(outside, module, chosen)
    return _nest(chosen[-1].body, chosen[-1], outside, source)


def read_function(function: Callable[..., Any]) -> LoopNest:
    """Globals and closure variables that hold an int now are constants."""
    function = inspect.unwrap(getattr(function, "py_func", function))
    function = getattr(function, "__func__", function)
    try:
        lines, first = inspect.findsource(function)
    except (OSError, TypeError) as error:
        raise InputError(f"cannot find the source of {function!r}: {error}; give it as text or as a file") from None
    source = inspect.getsourcefile(function)
    module = _parse("".join(lines), source)
    paths = [
        path
        for path in _functions(module, [])
        if path[-1].name == function.__code__.co_name
        and min(part.lineno for part in (path[-1], *path[-1].decorator_list)) <= first + 1 <= path[-1].lineno
    ]
    if not paths:
        raise InputError(f"{function!r} is not a function made by def, or its file has changed since")
    outside = Surroundings(unsteady=rebound_elsewhere(module))
    _add_scopes(outside, module, paths[0])
    outside.constants.clear()
    for name, value in _visible_objects(function):
        if isinstance(value, int | float):
            outside.constants[name] = ast.Constant(value)
        elif inspect.ismodule(value):
            outside.imported[name] = value.__name__
        elif name not in outside.imported:
            outside.hidden.add(name)
            if getattr(value, "__name__", None) == "prange":
                outside.imported[name] = "numba.prange"
    return _nest(paths[0][-1].body, paths[0][-1], outside, source)


def _visible_objects(function: Any) -> Iterator[tuple[str, object]]:
    yield from (
        (name, value) for name, value in function.__globals__.items() if name not in function.__code__.co_freevars
    )
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        try:
            yield name, cell.cell_contents
        except ValueError:  # The enclosing function has not bound it yet.
            continue


def _parse(text: str, source: str | None) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text)
    except SyntaxError as error:
        raise ParseError(f"cannot parse this as Python: {error.msg}", source, error.lineno, error.offset) from None
    except (ValueError, MemoryError) as error:
        raise ParseError(f"cannot parse this as Python: {error or 'it is nested too deeply'}", source) from None


def _functions(scope: Any, path: list[Any]) -> Iterator[list[Any]]:
    """Each function with the classes and functions around it, outermost first."""
    for node in own_nodes(scope.body):
        if isinstance(node, Function | ast.ClassDef):
            if not isinstance(node, ast.ClassDef):
                yield [*path, node]
            yield from _functions(node, [*path, node])


def _choose(module: ast.Module, name: str | None, source: str | None) -> list[Any] | None:
    """The path of the function to count, or None for the module's own statements."""
    paths = list(_functions(module, []))

    def dotted(path: list[Any]) -> str:
        return ".".join(node.name for node in path)

    def has_loop(scope: Any) -> bool:
        return any(isinstance(node, ast.For | ast.While) for node in own_nodes(scope.body))

    if name is not None:
        # Of two definitions with one name, the later one stands.
        named = {dotted(path): path for path in paths if name in (dotted(path), path[-1].name)}
        candidates = [named[name]] if name in named else list(named.values())
        if not candidates:
            listing = ", ".join(map(dotted, paths)) or "none"
            raise InputError(f"{source or 'the source'} defines no function {name}; it defines: {listing}")
    else:
        candidates = [path for path in paths if has_loop(path[-1])]
        if not candidates and (has_loop(module) or not paths):
            return None
        candidates = candidates or paths
    if len(candidates) > 1:
        raise ParseError(
            f"choose a function with --function or function=: {', '.join(map(dotted, candidates))}", source
        )
    return candidates[0]


def _add_scopes(outside: Surroundings, module: ast.Module, path: list[Any]) -> None:
    outside.add_scope(module.body)
    for scope in path[:-1]:
        if isinstance(scope, Function):
            outside.add_scope(scope.body, list(_arguments(scope)))


def _arguments(function: Function) -> dict[str, Variable]:
    formals = function.args
    positional = [*formals.posonlyargs, *formals.args]
    defaults = dict(zip(reversed(positional), reversed(formals.defaults), strict=False))
    defaults |= {formal: value for formal, value in zip(formals.kwonlyargs, formals.kw_defaults, strict=True) if value}
    variables = {}
    for formal in (*positional, *formals.kwonlyargs, *filter(None, (formals.vararg, formals.kwarg))):
        variable = variables[formal.arg] = Variable(formal.arg, "argument")
        default = getattr(defaults.get(formal), "value", 0)
        if isinstance(default, float | str) or (formal.annotation and "float" in ast.unparse(formal.annotation)):
            variable.unusable = "is not an integer"
    return variables


def _nest(body: list[ast.stmt], function: Function | None, outside: Surroundings, source: str | None) -> LoopNest:
    names = Names(outside, body, _arguments(function) if function else {})
    expressions = Expressions(names)
    statements = Statements(expressions, source)
    nodes = statements.block(body)
    for variable, value, line in statements.overlaps:
        _note_view(variable, value, line)
    _forget_array_arithmetic(nodes)
    notes = []
    if expressions.unseen:
        called = ", ".join(list(expressions.unseen)[:8]) + ", ..." * (len(expressions.unseen) > 8)
        notes.append(f"calls ({called}) are taken to return, to touch only their arguments and to resize nothing")
    if any(isinstance(node, ast.Slice) for node in own_nodes(body)):
        notes.append("slices are taken to end inside their arrays")
    declared = [part for variable in names.variables.values() for part in (variable, *variable.parts)]
    nest = build([Region(nodes)], source, declared, notes)
    return replace(nest, spare={**{part.name: None for part in declared if part.kind == "extent"}, **nest.spare})


def _note_view(variable: Variable, value: syntax.Expression, line: int) -> None:
    """After `row = A[i]` or `B = A`, the elements of one may be those of the other."""
    if variable.is_array:
        for part in syntax.subexpressions(value):
            array = part.array if isinstance(part, Element) else part.variable if isinstance(part, Read) else None
            if array and array is not variable and (array.is_array or part is value):
                reason = f"{variable.name} may be a view of {array.name} from line {line} on"
                array.is_array, array.overlap = True, array.overlap or reason
                variable.overlap = variable.overlap or reason


def _forget_array_arithmetic(nodes: list[Node]) -> None:
    """An operator on a slice or a whole array stands for a number of operations that is not followed."""
    for node in nodes:
        if isinstance(node, Execute):
            parts = list(syntax.subexpressions(*node.expressions))
            whole = any(
                isinstance(part, syntax.Slice) or (isinstance(part, Read | Escape) and part.variable.is_array)
                for part in parts
            )
            if whole and any(isinstance(part, syntax.Operation) and part.cost for part in parts):
                node.expressions = [*node.expressions, syntax.Operation("arithmetic on arrays", cost=None)]
        elif isinstance(node, syntax.If):
            _forget_array_arithmetic([*node.then, *node.otherwise])
        elif isinstance(node, syntax.Loop):
            _forget_array_arithmetic(list(node.body))
