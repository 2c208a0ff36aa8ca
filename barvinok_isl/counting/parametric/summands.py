"""A count or a sum as a list of summands, each a product that holds on one cell. There are no chambers yet."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._kernel._count import Atoms, Cell, GuardedCones, Point
from .cone_sums import basis_count, basis_sum
from .rings import Polynomial, Ring, ring, total


class Guarded:
    """A polytope's count, or the sum of a weight over it, as the terms of the bases whose guards hold."""

    def __init__(
        self, cones: GuardedCones, variables: Sequence[int], weight: Polynomial = None, dimension: int = 0
    ) -> None:
        """`variables` are the polytope's own among the `dimension` variables of the weight's ring."""
        self.cones, self._variables, self._weight, self._dimension = cones, variables, weight, dimension
        self._terms: dict[int, Polynomial] = {}
        self.bases = 0

    def prepare(self, width: int) -> None:
        """Make the term of every basis. A count without a weight is evaluated without them."""
        for basis in range(0 if self._weight is None else self.bases):
            self.polynomial([basis], width)

    def polynomial(self, bases: Sequence[int], width: int) -> Polynomial:
        """The sum of the terms of these bases, over `width` columns of atoms and the weight's other variables."""
        home = ring(width, self._dimension)
        for basis in bases:
            if basis not in self._terms:
                self._terms[basis] = self._term(basis, home)
        return total([self._terms[basis] for basis in bases]) if bases else home.zero

    def value(self, point: Point, width: int) -> Any:
        """The value at a point of the summand's cell."""
        if self._weight is None:
            return self.cones.count(point)
        return self.polynomial(self.cones.active(point), width)(*point.entries, *[0] * self._dimension)

    def _term(self, basis: int, home: Ring) -> Polynomial:
        if self._weight is None:
            return basis_count(self.cones, basis, len(self._variables), home)
        columns = [home.width + variable for variable in self._variables]
        return basis_sum(self.cones, basis, home.adopt(self._weight), columns, home)


class Summand(NamedTuple):
    """On `cell`: `scale`, an integer or a polynomial in the atoms, times the `lengths`, times the `factors`."""

    cell: Cell
    scale: Any
    lengths: list[list[int]]
    factors: list[Guarded]

    def times(self, other: Summand, atoms: Atoms) -> Summand | None:
        """The product, or None if the cells do not meet."""
        cell = atoms.intersect(self.cell, other.cell)
        if cell is None:
            return None
        home = ring(atoms.width)
        scale = home.adopt(self.scale) * home.adopt(other.scale)
        return Summand(cell, scale, self.lengths + other.lengths, self.factors + other.factors)

    def value(self, point: Point, atoms: Atoms) -> Any:
        """The value at a point, as an int or a flint.fmpq."""
        if not self.cell.contains(point):
            return 0
        product = self.scale
        if not isinstance(product, int):
            product = product(*point.entries[: product.context().nvars()])
        if self.lengths:
            entries = point.entries
            for row in self.lengths:
                product *= sum(a * x for a, x in zip(row, entries, strict=False))
        for factor in self.factors:
            product = product and product * factor.value(point, atoms.width)
        return product

    def pieces(self, atoms: Atoms) -> list[tuple[Cell, Polynomial]]:
        """Disjoint cells with their polynomials; the summand is zero elsewhere."""
        home = ring(atoms.width)
        common = home.adopt(self.scale)
        for row in self.lengths:
            common = common * home.linear(row)
        pieces = [(self.cell, common)]
        for factor in self.factors:
            chambers = [
                (chamber, home.adopt(factor.polynomial(bases, home.width)))
                for chamber, bases in factor.cones.chambers(atoms)
            ]
            pieces = [
                (both, value * other)
                for cell, value in pieces
                for chamber, other in chambers
                if (both := atoms.intersect(cell, chamber)) is not None
            ]
        return pieces
