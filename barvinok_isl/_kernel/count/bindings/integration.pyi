"""Volumes and integrals. Each integral comes as its numerator, its denominator, and the number of terms summed."""

from collections.abc import Sequence
from typing import TypeAlias

_Rows: TypeAlias = Sequence[Sequence[int]]
_Monomials: TypeAlias = Sequence[tuple[Sequence[int], int]]

def integrate_by_bases(rows: _Rows, polynomial: _Monomials, threads: int) -> tuple[int, int, int]:
    """Lawrence's formula, over the non-empty polytope with rows >= 0. The polynomial is (exponents, coefficient)s."""

def integrate_by_simplices(vertices: _Rows, rows: _Rows, polynomial: _Monomials, threads: int) -> tuple[int, int, int]:
    """By a triangulation of a polytope of full dimension, with these vertices (q, p) and rows >= 0."""

def examine_polyhedron(rows: _Rows, dimension: int) -> tuple[bool, list[int]] | None:
    """Whether rows >= 0 are bounded, and the positions of those that are zero throughout. None if no point is left."""
