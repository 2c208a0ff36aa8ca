"""A count or a sum as a list of summands, each of which is a product. There are no chambers yet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..._kernel._count import Atoms, DisjointPieces, GuardedCones, Point
from ..._support.conversions import quotient

if TYPE_CHECKING:
    from fractions import Fraction

    from .cone_sums import WeightedCones


class Summand(NamedTuple):
    """The product of `scale`, the `lengths` of intervals, the counts of the `polytopes`, and perhaps one sum.

    The factors after the first are valid only where `scale` is not zero.
    """

    scale: DisjointPieces
    lengths: Sequence[Sequence[int]] = ()
    polytopes: Sequence[GuardedCones] = ()
    weighted: WeightedCones | None = None

    def value(self, point: Point, atoms: Atoms) -> int | Fraction:
        """The value at a point of the atoms."""
        product, denominator = self.scale.value(point)
        if product and self.lengths:
            entries = point.entries
            for row in self.lengths:
                product *= sum(a * x for a, x in zip(row, entries, strict=False))
        for polytope in self.polytopes:
            product = product and product * polytope.count(point)
        if product and self.weighted:
            return quotient(product * self.weighted.value(point, atoms.width), denominator)
        return quotient(product, denominator)

    def factors(self, atoms: Atoms) -> tuple[DisjointPieces, Sequence[Sequence[int]], Sequence[GuardedCones]]:
        """As the kernel takes a product."""
        if self.weighted is None:
            return self.scale, self.lengths, self.polytopes
        sums = DisjointPieces.of_polynomials(self.weighted.chamber_sums(atoms))
        return self.scale.times(sums, atoms), self.lengths, self.polytopes
