"""The constants of a script: isl text and PolyLib matrices."""

from __future__ import annotations

import re

import islpy as isl

from ..errors import InputError
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from ..text.parse import parse
from . import folds
from .values import Function, Map, Set, Value

_SCHEDULE = re.compile(r'\{\s*"?domain"?\s*:')
_FOLD = re.compile(r"(?:->|[{;])\s*(?:max|min)\s*\(")
_RATIONAL = re.compile(r"[{;]\s*rat\s*:")


def from_isl_text(text: str) -> Value:
    """The value of a constant in braces."""
    context = isl.DEFAULT_CONTEXT
    try:
        if _SCHEDULE.match(text):
            return run_isl(isl.Schedule.read_from_str, context, text)
        if _FOLD.search(text):
            return folds.read(text)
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
