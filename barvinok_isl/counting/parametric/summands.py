"""A count or a sum as a list of summands, each of which is a product. There are no chambers yet."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..._kernel._count import Atoms, Cell, Factor, Products
from ..._support import control
from ..._support.conversions import quotient
from ..fixed.dispatch import count_polytope

if TYPE_CHECKING:
    from fractions import Fraction

    from ...quasipolynomial.results import WrittenPiece
    from .cone_sums import WeightedCones


class Summands:
    """The kernel holds the products. One may have a further factor here: the sum of a weight over cones."""

    __slots__ = ("_weighted", "products")

    def __init__(self, parameters: int) -> None:
        self.products = Products(parameters)
        self._weighted: dict[int, WeightedCones] = {}

    def add(
        self,
        context: Cell,
        number: int,
        lengths: list[list[int]],
        factors: list[Factor],
        weighted: WeightedCones | None = None,
    ) -> None:
        """On the context: the number, times the lengths, times the counts of the factors, times the weighted sum."""
        if weighted is not None:
            self._weighted[len(self.products)] = weighted
        if fixed := self.products.add(context, number, lengths, factors):
            self.multiply_by_counts(fixed)

    def multiply_by_counts(self, polytopes: Sequence[Factor]) -> None:
        """Multiply the latest summand by the counts of polytopes without parameters."""
        number = 1
        for polytope in polytopes:
            number = number and number * count_polytope(polytope)
        self.products.multiply_last([((), number)], 1)

    def decompose(self) -> None:
        """Make the cones, once all summands are there: their many floors would otherwise widen every later row."""
        started = time.perf_counter()
        self.products.decompose()
        if control.current().stats is not None:
            for bases, cones in self.products.sizes_of_polytopes():
                control.record("cones", started, "guarded cones", bases=bases, cones=cones)
                started = time.perf_counter()
            for _ in range(self.products.summed_directly):
                control.record("direct sums", time.perf_counter(), "direct summation")
        for weighted in self._weighted.values():
            weighted.decompose(self.products.atoms)

    def prepare(self) -> None:
        """Do now what the first evaluations would do, so that each of them is quick."""
        for weighted in self._weighted.values():
            weighted.prepare(self.products.atoms.width)

    def value(self, parameters: Sequence[int]) -> int | Fraction:
        """The sum of the summands."""
        atoms = self.products.atoms
        point = atoms.point(parameters)
        total: int | Fraction = 0
        for number, (numerator, denominator) in enumerate(self.products.values(point)):
            if numerator:
                cofactor = self._weighted[number].value(point, atoms.width) if number in self._weighted else 1
                total += quotient(numerator * cofactor, denominator)
        return quotient(total, 1)

    def pieces(self, by_residues: bool | None) -> tuple[Atoms, Sequence[WrittenPiece]]:
        """The sum as few, short, disjoint pieces, and the atoms that these use."""
        cofactors = {}
        for number, weighted in self._weighted.items():
            cofactors[number] = weighted.chamber_sums(self.products.atoms)
        return self.products.pieces(cofactors, by_residues)
