"""Loop nests from MLIR."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence

from ...._support import textfile
from ....errors import InputError, ParseError
from ...model import LoopNest
from ..recursion import stack_guard
from ..symbolic.assemble import assemble
from ..symbolic.assumptions import checked_values
from ..symbolic.walk import Walk
from . import forms
from .program import LOOPS, Program
from .syntax import Block, Operation, parse

_FUNCTIONS = ("func.func", "llvm.func", "gpu.func")


def from_mlir(
    path: str | os.PathLike[str], *, function: str | None = None, params: Mapping[str, int] | None = None
) -> LoopNest:
    """The loops of the function named `function` in an MLIR file, or of the only one with loops that none calls.

    `params` gives values to integer arguments, and to open extents such as `A_shape_0`, before bounds are read.

    >>> from_mlir("examples/triangle.mlir").parameters
    ('n',)
    """
    return from_mlir_source(textfile.read_text(path), os.fspath(path), function=function, params=params)


def from_mlir_source(
    text: str, source: str | None = None, *, function: str | None = None, params: Mapping[str, int] | None = None
) -> LoopNest:
    """Like `from_mlir`, for text. `source` names it in errors.

    >>> loop = "affine.for %i = 1 to %n { affine.store %v, %x[%i] : memref<?xf32> }"
    >>> from_mlir_source("func.func @f(%n: index, %v: f32, %x: memref<?xf32>) { " + loop + " return }").domain
    UnionSet("[n] -> { S0[i] : 0 < i < n }")
    """
    with stack_guard(source):
        operations = list(_outside_modules(parse(textfile.clean(text), source)))
        functions = _functions(operations, source)
        if function is None and not functions:
            if not operations:
                raise ParseError("there is no MLIR operation in this", source)
            chosen = Operation("module", [], [], [[Block((), operations)]], True, 1, "")
        else:
            chosen = functions[_chosen(functions, function, source)]
        walk = Walk(source, checked_values(params))
        Program(walk, functions).enter(chosen)
        return assemble(walk, {}, lambda values: from_mlir_source(text, source, function=function, params=values))


def _outside_modules(operations: Sequence[Operation]) -> Iterator[Operation]:
    for operation in operations:
        if forms.current_name(operation).endswith(".module"):
            for block in (block for region in operation.regions for block in region):
                yield from _outside_modules(block.operations)
        else:
            yield operation


def _functions(operations: Sequence[Operation], source: str | None) -> dict[str, Operation]:
    """Those that have a body. A name that several modules define stands for the first."""
    functions: dict[str, Operation] = {}
    for operation in operations:
        if forms.current_name(operation) in _FUNCTIONS and any(operation.nested()):
            try:
                name = forms.symbol_name(operation)
            except forms.Malformed as error:
                raise ParseError(f"cannot read this function: {error}", source, operation.line) from None
            functions.setdefault(name, operation)
    return functions


def _chosen(functions: Mapping[str, Operation], name: str | None, source: str | None) -> str:
    if name is not None:
        if name.removeprefix("@") not in functions:
            listing = ", ".join(functions) or "none"
            raise InputError(f"{source or 'the source'} defines no function {name}; it defines: {listing}")
        return name.removeprefix("@")
    callees = {caller: _callees(body) - {caller} for caller, body in functions.items()}
    looping = {
        caller
        for caller, body in functions.items()
        if any(forms.current_name(operation) in (*LOOPS, "scf.while") for operation in body.nested())
    }
    while more := {caller for caller in functions.keys() - looping if callees[caller] & looping}:
        looping |= more
    candidates = [caller for caller in functions if caller in looping] or list(functions)
    called = set().union(*callees.values())
    candidates = [caller for caller in candidates if caller not in called] or candidates
    if len(candidates) > 1:
        raise ParseError(f"choose a function with --function or function=: {', '.join(candidates)}", source)
    return candidates[0]


def _callees(function: Operation) -> set[str]:
    calls = (operation for operation in function.nested() if forms.current_name(operation) == "func.call")
    return {word[1:].strip('"') for call in calls for word in forms.words(call.header) if word[0] == "@"}
