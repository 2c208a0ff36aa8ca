"""From a reduced polyhedron to the summand that counts it: a route for each of its factors."""

from __future__ import annotations

import time

from ..._kernel._count import Atoms, Cell, DisjointPieces, Factor, GuardedCones, Reduced, sum_directly
from ..._support import control
from ..fixed.dispatch import count_polytope
from .summands import Summand

_ONE = [((), 1)]


def counted(atoms: Atoms, reduced: Reduced, multiplicity: int = 1) -> Summand:
    """A multiple of the count of a bounded polyhedron."""
    return product_of_counts(
        atoms, reduced.context, multiplicity * reduced.multiplier, reduced.lengths, reduced.factors
    )


def product_of_counts(
    atoms: Atoms, context: Cell, number: int, lengths: list[list[int]], factors: list[Factor]
) -> Summand:
    """On the context: the number, times the lengths, times the counts of the factors."""
    polytopes, direct = [], []
    for factor in factors:
        if not factor.parametric:
            number = number and number * count_polytope(factor)
            continue
        cones = GuardedCones(atoms, factor, context)
        # Cones with an index have a floor for each of their rays. Direct summation gives the fewest.
        if cones.unimodular or factor.dimension == 1 or (pieces := _count_directly(atoms, factor)) is None:
            polytopes.append(cones)
        else:
            direct.append(pieces)
    scale = DisjointPieces(context, number)
    for pieces in direct:
        scale = scale.times(pieces, atoms)
    return Summand(scale, lengths, polytopes)


def _count_directly(atoms: Atoms, factor: Factor) -> DisjointPieces | None:
    started = time.perf_counter()
    pieces = sum_directly(atoms, factor, _ONE, 1, ())
    control.record("direct sums", started, None if pieces is None else "direct summation")
    return pieces
