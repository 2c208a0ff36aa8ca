"""Direct sums, and the pieces of a formula. The headers in formula/ give the mathematics.

A polynomial is a list of terms and a positive denominator. A term is its columns, each as often as its exponent, and
a coefficient: (3 a1^2 a4 - 1)/2 is [((1, 1, 4), 3), ((), -1)] and 2.
"""

from collections.abc import Mapping, Sequence

from ..._count import Atoms, Cell, Factor, Point, Polyhedron

_Terms = Sequence[tuple[Sequence[int], int]]
_Floors = Sequence[tuple[Sequence[int], int]]

class Products:
    """A count or a sum, as a sum of products over shared atoms."""

    atoms: Atoms
    summed_directly: int
    """How many factors of counts needed no cones."""
    def __init__(self, parameters: int) -> None: ...
    def __len__(self) -> int: ...
    def add(
        self, context: Cell, number: int, lengths: Sequence[Sequence[int]], factors: Sequence[Factor]
    ) -> list[Factor]:
        """Add a product. Its factors without parameters come back, for the caller to count and to multiply in."""
    def add_count(self, polyhedron: Polyhedron, multiplicity: int) -> list[Factor] | None:
        """The same for the product that a polyhedron reduces to, if it is not empty. None if it is unbounded."""
    def add_direct_sum(self, polyhedron: Polyhedron, terms: _Terms, denominator: int, floors: _Floors) -> bool:
        """Add the sum of a polynomial in the polyhedron's columns and then the floors, or return False."""
    def add_sum_by_residues(
        self, polyhedron: Polyhedron, terms: _Terms, denominator: int, floors: _Floors, most_classes: int
    ) -> bool:
        """The same by tables. False if one would have more classes than this."""
    def multiply_last(self, terms: _Terms, denominator: int) -> None:
        """Multiply the latest product by a polynomial in the atoms."""
    def decompose(self) -> None:
        """Make the cones, after the last addition and before any method below is called."""
    def sizes_of_polytopes(self) -> list[tuple[int, int]]:
        """The numbers of bases and of cones."""
    def values(self, point: Point) -> list[tuple[int, int]]:
        """The numerator and the denominator of each product."""
    def pieces(
        self, cofactors: Mapping[int, Sequence[tuple[Cell, _Terms, int]]], by_residues: bool | None
    ) -> tuple[Atoms, list[tuple[list[Cell], list[tuple[tuple[int, ...], int]], int]]]:
        """The sum as disjoint cells with their polynomials, over a copy of the atoms that has more floors.

        A product with a number in `cofactors` is first multiplied by those disjoint pieces. `by_residues` forces one
        way from cones to polynomials; None picks the cheaper.
        """
