"""Polynomials in the atoms and in a polytope's variables, as flint keeps them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain, compress
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

Polynomial = Any  # a flint.fmpq_mpoly


class Ring:
    """Generator i stands for column i of a row: `width` columns of atoms, then `dimension` variables.

    Column 0 is the constant, so generator 0 is never used and `columns[0]` is 1.
    """

    def __init__(self, width: int, dimension: int) -> None:
        self.width, self.dimension = width, dimension
        self.context = fmpq_mpoly_ctx.get((*(f"a{i}" for i in range(width)), *(f"x{i}" for i in range(dimension))))
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.generators = list(self.context.gens())
        self.columns = [self.one, *self.generators[1:]]

    def sparse(self, form: Iterable[tuple[int, int]]) -> Polynomial:
        """The affine form with these (column, coefficient) pairs."""
        total, columns = None, self.columns
        for column, coefficient in form:
            if coefficient:
                term = columns[column] if coefficient == 1 else columns[column] * coefficient
                total = term if total is None else total + term
        return self.zero if total is None else total

    def linear(self, row: Sequence[int], first: int | None = None) -> Polynomial:
        """A row over the atoms or, given `first`, one whose variables start in that column."""
        if first is None or first == self.width:
            return self.sparse(enumerate(row))
        return self.sparse(chain(enumerate(row[:first]), enumerate(row[first:], self.width)))

    def replace(self, polynomial: Polynomial, relations: Sequence[tuple[int, Sequence[int], int]]) -> Polynomial:
        """With each column replaced by a row over a divisor. The rows use none of these columns."""
        # flint's general composition takes time for every generator of every term; these steps do not.
        if numbers := {column: fmpq(row[0], divisor) for column, row, divisor in relations if len(row) == 1}:
            polynomial = polynomial.subs(numbers)
        for column, row, divisor in relations:
            if len(row) > 1:
                image = self.linear(row) if divisor == 1 else self.linear(row) / divisor
                coefficients = []
                while not polynomial.is_zero():
                    polynomial, coefficient = divmod(polynomial, self.columns[column])
                    coefficients.append(coefficient)
                if coefficients:
                    polynomial = coefficients.pop()
                for coefficient in reversed(coefficients):
                    polynomial = polynomial * image + coefficient
        return polynomial

    def adopt(self, value: Any) -> Polynomial:
        """A number, or a polynomial of another ring that uses only generators of this one."""
        if isinstance(value, int | fmpq):
            return self.context.constant(value)
        return value if value.context() is self.context else value.project_to_context(self.context)


@lru_cache(maxsize=256)
def ring(width: int, dimension: int = 0) -> Ring:
    """The ring with `width` columns of atoms and `dimension` variables."""
    return Ring(width, dimension)


def columns_of(polynomial: Polynomial) -> list[int]:
    """The columns that occur."""
    if polynomial.is_zero():
        return []
    degrees = polynomial.degrees()
    return list(compress(range(len(degrees)), degrees))


def total(values: Sequence[Any]) -> Any:
    """The sum of one or more polynomials, in pairs, which is much quicker for long ones."""
    if len(values) > 8:
        return total(values[: len(values) // 2]) + total(values[len(values) // 2 :])
    return sum(values[1:], values[0])
