"""Rows as cdd has them, and LattE after it: (b, a) for b + a.x >= 0, or (1, vertex) and (0, ray)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction

from ..geometry.polytope import Polytope
from ..geometry.vectors import unit_vector
from ._matrices import rows_text
from ._words import Number, Row, Words


def from_inequalities(rows: list[Row], linear: Collection[int], dim: int, nonnegative: Iterable[int] = ()) -> Polytope:
    """`linear` holds the positions of the rows that are equations, `nonnegative` those of variables."""
    inequalities: list[Sequence[Number]] = [row for i, row in enumerate(rows) if i not in linear]
    inequalities += [unit_vector(variable + 1, dim + 1) for variable in nonnegative]
    return Polytope(inequalities, [rows[i] for i in sorted(linear)], dim)


def read_generators(words: Words, height: int, width: int) -> list[Row]:
    """A matrix of rows (q, p): the vertex p/q for q > 0, and the ray p for q = 0."""
    rows = []
    for number in range(1, height + 1):
        rows.append(words.row(number, height, width))
        if rows[-1][0] < 0:
            raise words.error("a vertex starts with a positive number, and a ray with 0")
    words.end_matrix(height)
    return rows


def from_generators(rows: Sequence[Sequence[Number]], linear: Collection[int], dim: int) -> Polytope:
    """The points x with (1, x) in the cone of `rows`, of which those in `linear` may be negated too."""
    vertices = {i: [Fraction(x) / q for x in p] for i, (q, *p) in enumerate(rows) if q}
    rays = {i: p for i, (q, *p) in enumerate(rows) if not q}
    if rays and not vertices:
        vertices[-1] = [Fraction(0)] * dim  # Rays alone are a cone at the origin.
    if free := [i for i in linear if i in vertices]:
        # A vertex whose weight may be negative is an apex, from which the others are only directions.
        apex = vertices[free[0]]
        rays |= {i: [x - y for x, y in zip(vertex, apex, strict=True)] for i, vertex in vertices.items()}
        vertices = {free[0]: apex}
    directions = [*rays.values(), *([-x for x in rays[i]] for i in linear)]
    return Polytope.from_vertices(vertices.values(), [ray for ray in directions if any(ray)], dim)


def matrix_text(polytope: Polytope) -> tuple[str, str, str]:
    """The size, the rows and the linearity line of a polytope, with the equations first."""
    rows = [*polytope.equations, *polytope.inequalities] or [unit_vector(0, polytope.dim + 1)]
    linearity = rows_text([(len(polytope.equations), *range(1, len(polytope.equations) + 1))])
    return f"{len(rows)} {polytope.dim + 1}", rows_text(rows), f"linearity {linearity}"
