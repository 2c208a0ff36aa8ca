"""Polynomials in the atoms and in a polytope's variables, as flint keeps them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain

from flint import fmpq_mpoly, fmpq_mpoly_ctx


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

    def sparse(self, form: Iterable[tuple[int, int]]) -> fmpq_mpoly:
        """The affine form with these (column, coefficient) pairs."""
        total, columns = None, self.columns
        for column, coefficient in form:
            if coefficient:
                term = columns[column] if coefficient == 1 else columns[column] * coefficient
                total = term if total is None else total + term
        return self.zero if total is None else total

    def linear(self, row: Sequence[int], first: int | None = None) -> fmpq_mpoly:
        """A row over the atoms or, given `first`, one whose variables start in that column."""
        if first is None or first == self.width:
            return self.sparse(enumerate(row))
        return self.sparse(chain(enumerate(row[:first]), enumerate(row[first:], self.width)))

    def from_terms(self, terms: Iterable[tuple[Sequence[int], int]]) -> fmpq_mpoly:
        """From the kernel's terms: the columns, each as often as its exponent, and a coefficient."""
        coefficients: dict[tuple[int, ...], int] = defaultdict(int)
        for columns, coefficient in terms:
            coefficients[tuple(map(columns.count, range(len(self.generators))))] += coefficient
        return self.context.from_dict(coefficients)

    def adopt(self, polynomial: fmpq_mpoly) -> fmpq_mpoly:
        """A polynomial of another ring that uses only generators of this one."""
        return polynomial if polynomial.context() is self.context else polynomial.project_to_context(self.context)


@lru_cache(maxsize=256)
def ring(width: int, dimension: int = 0) -> Ring:
    """The ring with `width` columns of atoms and `dimension` variables."""
    return Ring(width, dimension)


def terms_of(polynomial: fmpq_mpoly) -> tuple[list[tuple[list[int], int]], int]:
    """The terms, as the kernel takes them, and their denominator."""
    coefficients = polynomial.coeffs()
    denominator = math.lcm(*[int(coefficient.q) for coefficient in coefficients])
    used = [column for column, degree in enumerate(polynomial.degrees()) if degree > 0]
    terms = [
        ([column for column in used for _ in range(exponents[column])], int((coefficient * denominator).p))
        for exponents, coefficient in zip(polynomial.monoms(), coefficients, strict=True)
    ]
    return terms, denominator


def total(values: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """The sum of one or more polynomials, in pairs, which is much quicker for long ones."""
    if len(values) > 8:
        return total(values[: len(values) // 2]) + total(values[len(values) // 2 :])
    return sum(values[1:], values[0])
