"""Direct sums, and the pieces of a formula. The headers in formula/ give the mathematics.

A polynomial is a list of terms and a positive denominator. A term is its columns, each as often as its exponent, and
a coefficient: (3 a1^2 a4 - 1)/2 is [((1, 1, 4), 3), ((), -1)] and 2.
"""

from collections.abc import Sequence

from ..._count import Atoms, Cell, GuardedCones, Point, Polyhedron

_Terms = Sequence[tuple[Sequence[int], int]]
_Floors = Sequence[tuple[Sequence[int], int]]

class DisjointPieces:
    """A function of the atoms, with a quasi-polynomial on each of some disjoint cells and zero elsewhere."""

    def __init__(self, cell: Cell, number: int) -> None: ...
    @staticmethod
    def of_polynomials(pieces: Sequence[tuple[Cell, _Terms, int]]) -> DisjointPieces: ...
    def times(self, other: DisjointPieces, atoms: Atoms) -> DisjointPieces: ...
    def value(self, point: Point) -> tuple[int, int]:
        """A numerator and a denominator."""

def sum_directly(
    atoms: Atoms, polyhedron: Polyhedron, terms: _Terms, denominator: int, floors: _Floors
) -> DisjointPieces | None:
    """The sum of a polynomial in the polyhedron's columns and then the floors. None if it needs another route."""

def sum_by_residues(
    atoms: Atoms, polyhedron: Polyhedron, terms: _Terms, denominator: int, floors: _Floors, most_classes: int
) -> list[DisjointPieces] | None:
    """Functions that add up to the same sum. None if a table would have more classes than this."""

def simplest_pieces(
    atoms: Atoms,
    summands: Sequence[tuple[DisjointPieces, Sequence[Sequence[int]], Sequence[GuardedCones]]],
    by_residues: bool | None = None,
) -> tuple[Atoms, list[tuple[list[Cell], list[tuple[tuple[int, ...], int]], int]]]:
    """The sum of products of a function, lengths and counts, as cells with their polynomials over new atoms.

    `by_residues` forces one way from cones to polynomials; by default it is the cheaper one.
    """
