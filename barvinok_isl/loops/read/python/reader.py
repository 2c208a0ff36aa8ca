"""From Python source, or a function object, to a loop nest."""

from __future__ import annotations

import ast
import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from types import FunctionType

import numpy as np

from ....errors import InputError, ParseError
from ...model import LoopNest
from ..symbolic.assemble import assemble
from ..symbolic.assumptions import checked_values
from ..symbolic.walk import Walk
from . import dtypes
from .frames import new_frame
from .inputs import Description, Given, Inputs, Shapes, annotated, described, suggested_names
from .iteration import Interpreter
from .lessons import Lessons, StartAgain
from .machine import Machine
from .names import Function, Surroundings, own_nodes, read_before_set, rebound_elsewhere
from .statements import defaults_of

Definition = Function | ast.ClassDef
Path = list[Definition]


@dataclass(frozen=True)
class Request:
    """What the user says of the inputs. `args` and `kwargs` are example arguments."""

    params: Mapping[str, int] | None = None
    shapes: Shapes | None = None
    args: Sequence[object] | None = None
    kwargs: Mapping[str, object] | None = None


@dataclass(frozen=True)
class _Code:
    """The code to count. `function` is None for the top of a file; `objects` are the values of its globals."""

    body: Sequence[ast.stmt]
    function: Function | None
    outside: Surroundings
    source: str | None
    objects: Mapping[str, object] = field(default_factory=dict)


def read(text: str, source: str | None, name: str | None, request: Request) -> LoopNest:
    module = _parse(text, source)
    chosen = _choose(module, name, source)
    outside = Surroundings(unsteady=rebound_elsewhere(module))
    if chosen is None or isinstance(function := chosen[-1], ast.ClassDef):
        outside.add_scope(module.body)
        outside.constants.clear()
        return _nest(_Code(module.body, None, outside, source), request)
    _add_scopes(outside, module, chosen)
    return _nest(_Code(function.body, function, outside, source), request)


def read_function(given: Callable[..., object], request: Request) -> LoopNest:
    """Globals and closure variables are taken as they are now."""
    function = inspect.unwrap(getattr(given, "py_func", given))
    if inspect.ismethod(given) and (request.args is not None or request.kwargs is not None):
        request = replace(request, args=(given.__self__, *(request.args or ())))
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
        if isinstance(function, FunctionType)
        and path[-1].name == function.__code__.co_name
        and min(part.lineno for part in (path[-1], *path[-1].decorator_list)) <= first + 1 <= path[-1].lineno
    ]
    if not paths or isinstance(node := paths[0][-1], ast.ClassDef):
        raise InputError(f"{function!r} is not a function made by def, or its file has changed since")
    outside, objects = Surroundings(unsteady=rebound_elsewhere(module)), {}
    _add_scopes(outside, module, paths[0])
    outside.constants.clear()
    for name, value in _visible_objects(function):
        if inspect.ismodule(value):
            outside.imported[name] = value.__name__
        elif name not in outside.imported or isinstance(value, int | float | np.ndarray):
            outside.imported.pop(name, None)
            outside.hidden.add(name)
            objects[name] = value
            if getattr(value, "__name__", None) == "prange":
                outside.imported[name] = "numba.prange"
    return _nest(_Code(node.body, node, outside, source, objects), request)


def _visible_objects(function: FunctionType) -> Iterator[tuple[str, object]]:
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


def _functions(scope: ast.Module | Definition, path: Path) -> Iterator[Path]:
    """Each function with the classes and functions around it, outermost first."""
    for node in own_nodes(scope.body):
        if isinstance(node, Function | ast.ClassDef):
            if not isinstance(node, ast.ClassDef):
                yield [*path, node]
            yield from _functions(node, [*path, node])


def _choose(module: ast.Module, name: str | None, source: str | None) -> Path | None:
    """The path of the function to count, or None for the module's own statements."""
    paths = list(_functions(module, []))

    def dotted(path: Path) -> str:
        return ".".join(node.name for node in path)

    def has_loop(scope: ast.Module | Definition) -> bool:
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


def _add_scopes(outside: Surroundings, module: ast.Module, path: Path) -> None:
    outside.add_scope(module.body)
    for scope in path[:-1]:
        if isinstance(scope, Function):
            outside.add_scope(scope.body, [formal.arg for formal in _formals(scope)])


def _formals(function: Function | None) -> list[ast.arg]:
    if function is None:
        return []
    formals = function.args
    return [*formals.posonlyargs, *formals.args, *formals.kwonlyargs, *filter(None, (formals.vararg, formals.kwarg))]


def _examples(function: Function | None, request: Request) -> dict[str, object]:
    """The example arguments by name. With any, an argument that is left out has its default."""
    if request.args is None and request.kwargs is None:
        return {}
    if function is None:
        raise InputError("example arguments need a function; choose one with function=")
    if request.args is not None and not isinstance(request.args, tuple | list):
        raise InputError("args= takes a tuple with one example for each argument; kwargs= takes them by name")
    positional = [formal.arg for formal in (*function.args.posonlyargs, *function.args.args)]
    if len(request.args or ()) > len(positional):
        raise InputError(f"{function.name} takes {len(positional)} arguments, not {len(request.args or ())}")
    examples = dict(zip(positional, request.args or (), strict=False))
    for name, value in (request.kwargs or {}).items():
        if name in examples or name not in (formal.arg for formal in _formals(function)):
            raise InputError(f"{function.name} has no argument {name}, or it is given twice")
        examples[name] = value
    for name, default in defaults_of(function).items():
        if isinstance(default, ast.Constant) and name not in (*(request.params or ()), *(request.shapes or ())):
            examples.setdefault(name, default.value)
    return examples


def _given(code: _Code, request: Request) -> Given:
    formals, examples = _formals(code.function), _examples(code.function, request)
    names = {formal.arg for formal in formals}
    descriptions = {formal.arg: annotated(formal.annotation) for formal in formals if formal.arg not in examples}
    for name, default in (defaults_of(code.function) if code.function else {}).items():
        if isinstance(getattr(default, "value", None), float) and descriptions.get(name) == Description():
            descriptions[name] = Description((), dtypes.FLOAT)
    for name, entries in (request.shapes or {}).items():
        shape, before = described(name, entries), descriptions.get(name, Description())
        descriptions[name] = replace(shape, type=before.type) if shape.type == dtypes.UNKNOWN else shape
    objects = {name: value for name, value in code.objects.items() if name not in names}
    return Given(descriptions, objects | examples, suggested_names(code.body, frozenset(names)))


def _nest(code: _Code, request: Request) -> LoopNest:
    given, params, lessons = _given(code, request), checked_values(request.params), Lessons()
    while True:
        try:
            walk, inputs = _walk(code, given, params, lessons)
            break
        except StartAgain:
            continue
    if unused := [name for name in request.shapes or () if name not in inputs.values]:
        raise InputError(f"a shape is given for {unused[0]}, but the inputs are: {', '.join(inputs.values) or 'none'}")
    return assemble(walk, inputs.constants, lambda values: _nest(code, replace(request, params=values)))


def _walk(code: _Code, given: Given, params: Mapping[str, int], lessons: Lessons) -> tuple[Walk, Inputs]:
    walk = Walk(code.source, params)
    machine, names = Machine(walk, lessons), [formal.arg for formal in _formals(code.function)]
    inputs, frame = Inputs(machine, given), new_frame(code.function, code.body, names)
    walk.draft.line = code.function.lineno if code.function else 1
    frame.variables.update({name: inputs[name] for name in names})
    if code.function is None:  # A snippet may update names that it takes from elsewhere.
        frame.variables.update({name: inputs[name] for name in sorted(read_before_set(code.body) & frame.local)})
    interpreter = Interpreter(machine, inputs, code.outside, frame)
    interpreter.active = (code.function or ast.Pass(),)
    with walk.at(walk.cursor):
        interpreter.block(code.body)
    with walk.statement(optional=True):
        inputs.finish()
    return walk, inputs
