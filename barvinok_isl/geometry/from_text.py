"""The rows of the rational polytope that isl text describes."""

from __future__ import annotations

import warnings
from collections.abc import Mapping

from .._support.vectors import Vector, negated, unit_vector
from ..errors import InputError
from ..text.rational import RationalPolyhedron, read_polyhedra
from .convex_union import convex_union
from .hulls import affine_dimension

_STRICT = "a strict inequality is tightened by 1, so that i < 3 is i <= 2, and that"


def read_text(
    text: str, source: str | None, params: Mapping[str, int] | None, *, closed: bool
) -> tuple[list[Vector], list[Vector], tuple[str, ...]]:
    """The inequalities, equations and variable names. A strict row is tightened by 1, or if `closed`, made weak."""
    parts, names = read_polyhedra(text, source, params)
    dim = len(names)
    rows = [_inequalities(part, 0 if closed else 1) for part in parts]
    if len(parts) == 1:
        inequalities, equations = rows[0], parts[0].equations
    else:
        both_ways = [[*part.equations, *map(negated, part.equations)] for part in parts]
        united = convex_union([own + more for own, more in zip(rows, both_ways, strict=True)], dim)
        if united is None:
            raise InputError(f"a polytope is convex, but this set is a union of {len(parts)} parts that is not")
        inequalities, equations = united, []
    if not closed and any(part.strict for part in parts):
        _warn_of_collapse(affine_dimension(inequalities, equations, dim), parts, dim)
    return inequalities, equations, names


def _inequalities(part: RationalPolyhedron, gap: int) -> list[Vector]:
    return [*part.weak, *((c - gap, *a) for c, *a in part.strict)]


def _warn_of_collapse(tightened: int, parts: list[RationalPolyhedron], dim: int) -> None:
    """Warn if the polytope has a lower dimension than the set as it was typed."""
    if tightened == dim or tightened >= (typed := max(_open_dimension(part, dim) for part in parts)):
        return
    effect = "leaves the polytope empty" if tightened < 0 else f"lowers the dimension from {typed} to {tightened}"
    warnings.warn(f"{_STRICT} {effect}; write <= for the closed polytope", stacklevel=4)


def _open_dimension(part: RationalPolyhedron, dim: int) -> int:
    """That of its closure, if the strict rows can all be positive: if rows >= s >= 0 leaves room for s > 0."""
    closure = affine_dimension(_inequalities(part, 0), part.equations, dim)
    lifted = [*((*row, 0) for row in part.weak), *((*row, -1) for row in part.strict), unit_vector(dim + 1, dim + 2)]
    return closure if affine_dimension(lifted, [(*row, 0) for row in part.equations], dim + 1) > closure else -1
