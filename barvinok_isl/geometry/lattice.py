"""Lattices and exact linear algebra, on flint. A matrix is a sequence of rows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

from flint import fmpq_mat, fmpz_mat

from .._support.vectors import Vector, primitive, unit_vector


def to_matrix(rows: Sequence[Sequence[int]], columns: int) -> fmpz_mat:
    return fmpz_mat(len(rows), columns, [entry for row in rows for entry in row])


def to_rows(matrix: fmpz_mat) -> list[Vector]:
    return [tuple(map(int, row)) for row in matrix.tolist()]


def rank(rows: Sequence[Vector]) -> int:
    return fmpz_mat(list(rows)).rank() if rows else 0


def null_space(rows: Sequence[Vector], columns: int) -> list[Vector]:
    """Primitive vectors that span the rational solutions of `rows` x = 0."""
    if not rows:
        return [unit_vector(i, columns) for i in range(columns)]
    basis, nullity = to_matrix(rows, columns).nullspace()
    return [primitive(row) for row in to_rows(basis.transpose())[:nullity]]


def inverse(rows: Sequence[Vector]) -> tuple[fmpz_mat, int]:
    """The inverse of a regular matrix, as an integer matrix and its least positive denominator."""
    numerator, denominator = cast(fmpq_mat, to_matrix(rows, len(rows)).inv()).numer_denom()
    return numerator, int(denominator)


def reduced_basis(vectors: Sequence[Vector], length: int) -> list[Vector]:
    """A short basis of the lattice that `vectors` generate."""
    basis = [row for row in to_rows(to_matrix(vectors, length).hnf()) if any(row)]
    return to_rows(fmpz_mat(basis).lll()) if basis else []


def integer_solutions(equations: Sequence[Vector], dim: int) -> tuple[Vector, list[Vector]] | None:
    """The integer solutions of c + a.x = 0 for all rows (c, a), as one of them and a lattice basis; None if none."""
    if not equations:
        return (0,) * dim, [unit_vector(i, dim) for i in range(dim)]
    kernel = _kernel(equations, dim)
    if not kernel or kernel[0][0] != 1:
        return None
    return kernel[0][1:], reduced_basis([row[1:] for row in kernel[1:]], dim)


def least_dilation(equations: Sequence[Vector], dim: int) -> int:
    """The least t >= 1 for which the consistent equations t*c + a.x = 0 have an integer solution."""
    return _kernel(equations, dim)[0][0] if equations else 1


def _kernel(equations: Sequence[Vector], dim: int) -> list[Vector]:
    """A basis of the integer (t, x) with t*c + a.x = 0, in which only the first vector can have t != 0.

    These are the rows of the Hermite form of [E^T | I] that start with zeros.
    """
    count = len(equations)
    augmented = [(*column, *unit_vector(i, dim + 1)) for i, column in enumerate(zip(*equations, strict=True))]
    return [row[count:] for row in to_rows(fmpz_mat(augmented).hnf()) if not any(row[:count])]
