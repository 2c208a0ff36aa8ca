"""The values of a script: how they are written, named and printed."""

from __future__ import annotations

import re
from functools import reduce
from typing import TypeAlias

import islpy as isl

from .._support.conversions import show
from ..errors import InputError
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from ..text.parse import parse

# The kinds of value, as the manual of iscc calls them.
Set = isl.UnionSet
Map = isl.UnionMap
Function = isl.UnionPwQPolynomial
Fold = isl.UnionPwQPolynomialFold
Value: TypeAlias = "bool | int | str | tuple[Value, ...] | Set | Map | Function | Fold | isl.Schedule | isl.PwMultiAff"

_TYPE_NAMES: dict[type, str] = {
    bool: "boolean",
    int: "value",
    str: "string",
    tuple: "list",
    Set: "set",
    Map: "map",
    Function: "piecewise quasipolynomial",
    Fold: "piecewise quasipolynomial fold",
    isl.Schedule: "schedule",
    isl.PwMultiAff: "piecewise multi-quasiaffine expression",
}
_SCHEDULE = re.compile(r'\{\s*"?domain"?\s*:')
_FOLD = re.compile(r"(?:->|[{;])\s*(?:max|min)\s*\(")
_RATIONAL = re.compile(r"[{;]\s*rat\s*:")


def type_name(value: Value) -> str:
    """What `typeof` says."""
    return _TYPE_NAMES[type(value)]


def text_of(value: Value, *, as_input: bool = False) -> str:
    """A value as iscc prints it. With `as_input`, a schedule takes the one line that a script can read back.

    >>> print(text_of((from_isl_text("{ [i] -> max(i, 2) }"), True, "a")))
    ({ [i] -> max(i, 2) }, True, "a")
    """
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, tuple):
        return f"({', '.join(text_of(entry, as_input=True) for entry in value)})"
    if isinstance(value, int):
        return str(value) if isinstance(value, bool) else show(value)
    if isinstance(value, isl.Schedule) and not as_input:
        return isl.Printer.to_str(value.get_ctx()).set_yaml_style(isl.yaml_style.BLOCK).print_schedule(value).get_str()
    return str(value)


def from_isl_text(text: str) -> Value:
    """The value of a constant in braces."""
    context = isl.DEFAULT_CONTEXT
    try:
        if _SCHEDULE.match(text):
            return run_isl(isl.Schedule.read_from_str, context, text)
        if _FOLD.search(text):
            return _fold(text)
        if _RATIONAL.search(text):
            is_map = isinstance(parse(_RATIONAL.sub(lambda mark: mark[0][0], text)), isl.Map | Map)
            return run_isl(Map.read_from_str, context, text) if is_map else run_isl(Set.read_from_str, context, text)
    except isl.Error:
        raise InputError("isl cannot read this constant") from None
    parsed = parse(text)
    if isinstance(parsed, isl.Set):
        return Set.from_set(parsed)
    if isinstance(parsed, isl.Map):
        return Map.from_map(parsed)
    return Function.from_pw_qpolynomial(parsed) if isinstance(parsed, isl.PwQPolynomial) else parsed


def _fold(text: str) -> Fold:
    """isl reads a fold in one space only, so each piece is read by itself."""
    parameters, _, body = re.sub("#.*", "", text).partition("{")
    pieces = [piece for piece in body.removesuffix("}").split(";") if piece.strip()]
    read = isl.PwQPolynomialFold.read_from_str
    folds = (run_isl(read, isl.DEFAULT_CONTEXT, f"{parameters}{{{piece}}}") for piece in pieces)
    return reduce(Fold.fold, map(Fold.from_pw_qpolynomial_fold, folds))


def from_matrices(text: str) -> Set | Map:
    """The value of a PolyLib matrix, or of a union of them."""
    from ..formats import matrices
    from ..formats.words import Words

    words = Words(text, None)
    union = matrices.read_union(words, "the matrix")
    words.end_matrix(len(union[-1].rows))
    layouts = [matrix.columns or matrices.Columns(matrix.variables, 0, 0, 0) for matrix in union]
    whole = unite(matrices.relation(matrix.rows, columns) for matrix, columns in zip(union, layouts, strict=True))
    whole = matrices.named(whole, isl.dim_type.param, (f"p{i}" for i in range(layouts[0].parameters)))
    return Map.from_map(whole) if layouts[0].inputs else Set.from_set(whole.range())


def converted(value: Value, kind: type) -> Value | None:
    """`value` where an operator wants a `kind`; None if it cannot stand for one.

    A list of two stands for its first entry, a schedule for its map, and `{ }` for nothing of any kind.
    """
    if isinstance(value, tuple) and len(value) == 2:
        value = value[0]
    if type(value) is kind:
        return value
    if isinstance(value, isl.Schedule) and kind is Map:
        return value.get_map()
    if isinstance(value, Set) and not value.n_set():
        space = value.get_space()
        if kind is Fold:
            return Fold.zero(space, isl.fold.max)
        return Map.empty(space) if kind is Map else Function.zero(space) if kind is Function else None
    return None
