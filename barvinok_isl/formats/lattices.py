"""Polytopes whose points lie on a sublattice, or that lack some faces."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import islpy as isl

from .._support.vectors import Vector, unit_vector
from ..geometry.half_open import HalfOpenPolytope
from ..geometry.lattice import integer_solutions, inverse, null_space, to_matrix, to_rows
from ..geometry.polytope import Polytope
from . import matrices


class Congruence(NamedTuple):
    """form . x = 0 modulo `modulus`."""

    form: Vector
    modulus: int


class LatticePolytope(NamedTuple):
    """The x in `closure` for which (1, x) meets the congruences, and is positive under each row of `strict`.

    Dilation by t puts (t, x) in the place of (1, x).
    """

    closure: Polytope
    congruences: Sequence[Congruence]
    strict: Sequence[Vector]

    def lifted(self) -> Polytope | HalfOpenPolytope:
        """A polytope with as many integer points in each dilation: every congruence adds its quotient as a variable."""
        polytope, zeros = self.closure, (0,) * len(self.congruences)
        if self.congruences:
            polytope = Polytope(
                [(*row, *zeros) for row in polytope.inequalities],
                _with_quotients(polytope.equations, self.congruences),
                names=[*polytope.names, *(f"q{i + 1}" for i in range(len(zeros)))],
            )
        return HalfOpenPolytope(polytope, tuple((*row, *zeros) for row in self.strict)) if self.strict else polytope

    def closed_points(self) -> isl.Set:
        """The lattice points of `closure`, with those on the missing faces."""
        lifted = self._replace(strict=()).lifted()
        assert isinstance(lifted, Polytope)
        points = matrices.points(matrices.flagged_rows(lifted), self.closure.dim, len(self.congruences))
        return matrices.named(points, matrices.DIM.set, self.closure.names)


def _with_quotients(equations: Sequence[Vector], congruences: Sequence[Congruence]) -> list[Vector]:
    """The equations, and form . x = modulus * q for each congruence, over x and all the q."""
    count = len(congruences)
    rows = [(*row, *(0,) * count) for row in equations]
    for i, (form, modulus) in enumerate(congruences):
        rows.append((*form, *(-modulus * entry for entry in unit_vector(i, count))))
    return rows


def lattice_basis(equations: Sequence[Vector], congruences: Sequence[Congruence], dim: int) -> list[Vector]:
    """A basis of the integer x with a.x = 0 for each of the equations that meet the congruences."""
    homogeneous = [(0, *row) for row in _with_quotients(equations, congruences)]
    _, basis = integer_solutions(homogeneous, dim + len(congruences)) or ((), [])
    return [vector[:dim] for vector in basis]


def lattice_constraints(generators: Sequence[Vector], dim: int) -> tuple[list[Vector], list[Congruence]]:
    """The equations and congruences of the lattice that some vectors generate.

    A vector of their span is fixed by its entries in the pivot columns of a basis B, and lies in the lattice
    if these entries, times the inverse of those columns of B, are integers.

    >>> lattice_constraints([(1, 1, 0), (0, 2, 0)], 3)
    ([(0, 0, -1)], [Congruence(form=(1, 1, 0), modulus=2)])
    """
    basis = [row for row in to_rows(to_matrix(generators, dim).hnf()) if any(row)]
    if not basis:
        return null_space([], dim), []
    pivots = [next(i for i, entry in enumerate(row) if entry) for row in basis]
    numerator, modulus = inverse([tuple(row[i] for i in pivots) for row in basis])
    congruences = []
    # The Hermite form spans the same forms modulo `modulus`, with fewer that are not zero.
    for column in to_rows(numerator.transpose().hnf()):
        entries = dict(zip(pivots, column, strict=True))
        if any(form := tuple(entries.get(i, 0) % modulus for i in range(dim))):
            congruences.append(Congruence(form, modulus))
    return null_space(basis, dim), congruences
