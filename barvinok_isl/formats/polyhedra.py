"""Rows as cdd has them, and LattE after it: (b, a) for b + a.x >= 0, or (1, vertex) and (0, ray)."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

from .._support.control import checkpoint
from .._support.vectors import Vector, clear_denominators, dot, negated, primitive, unit_vector
from ..geometry.polytope import Polytope
from .matrices import rows_text
from .words import Number, Row, Words

_FEW_GENERATORS = 16  # for each dimension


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
    generators = [clear_denominators(row) for row in rows]
    generators += [negated(generators[i]) for i in linear]
    if generators and not any(row[0] for row in generators):
        generators.append(unit_vector(0, dim + 1))  # Rays alone are a cone at the origin.
    return Polytope(*cone_constraints(generators, dim + 1), dim)


def cone_constraints(generators: Iterable[Vector], dim: int) -> tuple[list[Vector], list[Vector]]:
    """The inequalities a.x >= 0 and the equations a.x = 0 of the cone of some vectors.

    cdd's time grows fast with each vector, also with a redundant one. So a long list is fed to it in rounds,
    each of which adds for every constraint so far the vector that violates it most.
    """
    from ..geometry.hulls import cone_generators

    outside = list(dict.fromkeys(primitive(row) for row in generators if any(row)))
    if len(outside) <= _FEW_GENERATORS * dim:
        dual = cone_generators(outside, (), dim)
        return dual.rays, dual.lines
    kept: list[Vector] = []
    while True:
        dual = cone_generators(kept, (), dim)
        violators: set[Vector] = set()
        farthest: dict[Vector, None] = {}
        for constraint in (*dual.rays, *dual.lines, *map(negated, dual.lines)):
            checkpoint()
            if slacks := {row: slack for row in outside if (slack := dot(constraint, row)) < 0}:
                violators.update(slacks)
                farthest[min(slacks, key=slacks.__getitem__)] = None
        if not farthest:
            return dual.rays, dual.lines
        kept += farthest
        outside = [row for row in outside if row in violators and row not in farthest]


def matrix_text(polytope: Polytope) -> tuple[str, str, str]:
    """The size, the rows and the linearity line of a polytope, with the equations first."""
    rows = [*polytope.equations, *polytope.inequalities] or [unit_vector(0, polytope.dim + 1)]
    linearity = rows_text([(len(polytope.equations), *range(1, len(polytope.equations) + 1))])
    return f"{len(rows)} {polytope.dim + 1}", rows_text(rows), f"linearity {linearity}"
