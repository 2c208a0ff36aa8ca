"""Rows as cdd has them, and LattE after it: (b, a) for b + a.x >= 0, or (1, vertex) and (0, ray)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from .._support.conversions import quotient
from .._support.vectors import clear_denominators, negated, unit_vector
from ..geometry.polytope import Polytope
from .matrices import rows_text
from .words import Number, Row, Words


def from_inequalities(rows: list[Row], linear: Collection[int], dim: int, nonnegative: Iterable[int] = ()) -> Polytope:
    """`linear` holds the positions of the rows that are equations, `nonnegative` those of variables."""
    inequalities: list[Sequence[Number]] = [row for i, row in enumerate(rows) if i not in linear]
    inequalities += [unit_vector(variable + 1, dim + 1) for variable in nonnegative]
    return Polytope(inequalities, [rows[i] for i in sorted(linear)], dim)


def check_generators(words: Words, rows: list[Row], lines: list[int]) -> None:
    """Each row must be (q, p): the vertex p/q for q > 0, or the ray p for q = 0."""
    for row, line in zip(rows, lines, strict=True):
        if row[0] < 0:
            raise words.error("a vertex starts with a positive number, and a ray with 0", line)


def from_generators(rows: Sequence[Sequence[Number]], linear: Collection[int], dim: int) -> Polytope:
    """The points x with (1, x) in the cone of `rows`, of which those in `linear` may be negated too."""
    if any(rows[i][0] for i in linear):
        from ..geometry.hulls import cone_generators

        # A vertex with weights of either sign. The cone's dual holds the constraints.
        generators = [clear_denominators(row) for row in rows]
        dual = cone_generators([*generators, *(negated(generators[i]) for i in linear)], (), dim + 1)
        return Polytope(dual.rays, dual.lines, dim)
    points = [point if q == 1 else [quotient(x, q) for x in point] for q, *point in rows if q]
    rays = [ray for q, *ray in rows if not q and any(ray)] + [[-x for x in rows[i][1:]] for i in linear if any(rows[i])]
    if rows and not points:
        points = [[0] * dim]  # Rays alone are a cone at the origin.
    return Polytope.from_vertices(points, rays, dim)


def matrix_text(polytope: Polytope) -> tuple[str, str, str]:
    """The size, the rows and the linearity line of a polytope, with the equations first."""
    rows = [*polytope.equations, *polytope.inequalities] or [unit_vector(0, polytope.dim + 1)]
    linearity = rows_text([(len(polytope.equations), *range(1, len(polytope.equations) + 1))])
    return f"{len(rows)} {polytope.dim + 1}", rows_text(rows), f"linearity {linearity}"
