"""The cone and the lattice that the blocks of a Normaliz file describe.

Inhomogeneous input gets one more coordinate, the last, and its polyhedron is where that is 1.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..._support.vectors import Vector, clear_denominators, dot, negated, show_vector, unit_vector
from ...geometry.hulls import cone_generators
from ...geometry.lattice import null_space
from ..lattices import Congruence, lattice_basis, lattice_constraints
from ..words import Row
from .input_types import INHOMOGENEOUS_TYPES, Block
from .syntax import Input

# Each of these, even without rows, takes the place of the nonnegative orthant.
_INEQUALITY_TYPES = ("inequalities", "inhom_inequalities", "strict_inequalities", "signs", "strict_signs")
_VECTORS = ("polytope", "cone", "subspace", "vertices", "saturation", "rational_lattice", "rational_offset")
_FORMS = ("inequalities", "equations", "excluded_faces", "grading", "dehomogenization", "support_hyperplanes")


class Cone(NamedTuple):
    """The integer x in the cone of `generators`, if there are any, with a.x >= 0, a.x = 0 and the congruences.

    The `excluded` forms are among the inequalities, and cut out the faces that Normaliz's series leave out.
    """

    dim: int
    generators: list[Vector]
    inequalities: list[Vector]
    equations: list[Vector]
    congruences: list[Congruence]
    excluded: list[Vector]

    def is_generated(self) -> bool:
        """Whether it is the whole cone of its generators, so that no facets need be computed."""
        return (
            bool(self.generators)
            and all(dot(row, ray) >= 0 for row in self.inequalities for ray in self.generators)
            and not any(dot(row, ray) for row in self.equations for ray in self.generators)
        )

    def by_constraints(self) -> Cone:
        """The same cone without generators."""
        if not self.generators:
            return self
        dual = cone_generators(list(dict.fromkeys(self.generators)), (), self.dim)
        return self._replace(
            generators=[], inequalities=[*self.inequalities, *dual.rays], equations=[*self.equations, *dual.lines]
        )


def is_inhomogeneous(given: Input) -> bool:
    return any(kind in given.blocks for kind in INHOMOGENEOUS_TYPES)


def rows_of(given: Input, kind: str, *appended: int) -> list[Vector]:
    """The rows of a type, each with more entries at its end, scaled to integers."""
    rows = given.blocks[kind].rows if kind in given.blocks else []
    return [clear_denominators((*row, *appended)) for row in rows]


def cone_of(given: Input) -> Cone:
    _scale_rational_lattice(given)
    pad = (0,) * is_inhomogeneous(given)
    dim = given.dim + len(pad)
    generators = _generators(given, pad)
    excluded = rows_of(given, "excluded_faces", *pad) + rows_of(given, "inhom_excluded_faces")
    inequalities = [
        *_sign_rows(given, "signs", *pad),
        *_sign_rows(given, "strict_signs", -1),
        *rows_of(given, "inequalities", *pad),
        *rows_of(given, "support_hyperplanes", *pad),
        *rows_of(given, "strict_inequalities", -1),
        *rows_of(given, "inhom_inequalities"),
        *excluded,
    ]
    if given.default_orthant and not (generators or inequalities or given.blocks.keys() & _INEQUALITY_TYPES):
        inequalities = [unit_vector(i, dim) for i in range(given.dim)]
    equations = rows_of(given, "equations", *pad) + rows_of(given, "inhom_equations")
    congruences = [Congruence((*row[:-1], *pad), row[-1]) for row in rows_of(given, "congruences")]
    congruences += [Congruence(row[:-1], row[-1]) for row in rows_of(given, "inhom_congruences")]
    if lattice := _lattice_generators(given, pad):
        span, cosets = lattice_constraints(lattice, dim)
        equations += span
        congruences += cosets
    return Cone(dim, generators, inequalities, equations, congruences, excluded)


def _sign_rows(given: Input, kind: str, *constant: int) -> list[Vector]:
    signs = [(i, sign) for row in rows_of(given, kind) for i, sign in enumerate(row) if sign]
    return [(*(sign * entry for entry in unit_vector(i, given.dim)), *constant) for i, sign in signs]


def _generators(given: Input, pad: Vector) -> list[Vector]:
    lines = rows_of(given, "subspace", *pad)
    rays = [*rows_of(given, "cone", *pad), *rows_of(given, "cone_and_lattice", *pad), *lines, *map(negated, lines)]
    if monomials := rows_of(given, "rees_algebra", 1):
        rays += [*monomials, *(unit_vector(i, given.dim) for i in range(given.dim - 1))]
    vertices = rows_of(given, "polytope", 1) + rows_of(given, "vertices") + rows_of(given, "polyhedron")
    if pad and rays and not vertices:
        vertices = [unit_vector(given.dim, given.dim + 1)]  # the origin
    if "polytope" in given.blocks and not vertices:
        return [(0,) * given.dim]  # The hull of no point is empty.
    return vertices + rays


def _lattice_generators(given: Input, pad: Vector) -> list[Vector]:
    vectors = rows_of(given, "lattice") + rows_of(given, "rational_lattice")
    if spanning := rows_of(given, "saturation"):
        vectors += lattice_basis(null_space(spanning, given.dim), (), given.dim) or [(0,) * given.dim]
    if rays := rows_of(given, "cone_and_lattice"):
        vectors += rays + rows_of(given, "subspace")
    offsets = rows_of(given, "offset", 1) + rows_of(given, "rational_offset", 1)
    if pad and vectors and not offsets:
        offsets = [unit_vector(given.dim, given.dim + 1)]
    return [(*vector, *pad) for vector in vectors] + offsets


def _scale_rational_lattice(given: Input) -> None:
    """Stretch each axis until the lattice and its offset are integral, as Normaliz does."""
    fractional = [given.blocks[kind] for kind in ("rational_lattice", "rational_offset") if kind in given.blocks]
    columns = zip(*(row for block in fractional for row in block.rows), strict=True)
    factors = [math.lcm(*(entry.denominator for entry in column)) for column in columns]
    if max(factors, default=1) == 1:
        return
    for kind, (rows, line) in given.blocks.items():
        if kind in _VECTORS:
            given.blocks[kind] = Block([_scaled(row, factors) for row in rows], line)
        elif kind.removeprefix("inhom_") in _FORMS:
            rows = [_scaled(row, [Fraction(1, factor) for factor in factors]) for row in rows]
            if kind in ("grading", "dehomogenization") and any(entry.denominator != 1 for entry in rows[0]):
                raise given.words.error(f"the {kind} must be a multiple of {show_vector(factors)}, axis by axis", line)
            given.blocks[kind] = Block(rows, line)
    note = f"the coordinates are multiplied by {show_vector(factors)}, to make the lattice integral"
    given.words.warn(f"{note}; the count is the same", fractional[0].line)


def _scaled(row: Row, factors: Sequence[int | Fraction]) -> Row:
    """Entries past the last axis, a constant or a denominator, stay."""
    return [*(entry * factor for entry, factor in zip(row, factors, strict=False)), *row[len(factors) :]]
