"""Polynomials in the atoms and in a polytope's variables, as flint keeps them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from typing import Any

from flint import fmpq_mpoly_ctx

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

    def adopt(self, value: Polynomial | int) -> Polynomial:
        """A number, or a polynomial of another ring that uses only generators of this one."""
        if not hasattr(value, "context"):
            return self.context.constant(value)
        return value if value.context() is self.context else value.project_to_context(self.context)


@lru_cache(maxsize=256)
def ring(width: int, dimension: int = 0) -> Ring:
    """The ring with `width` columns of atoms and `dimension` variables."""
    return Ring(width, dimension)


def total(values: Sequence[Any]) -> Any:
    """The sum of one or more polynomials, in pairs, which is much quicker for long ones."""
    if len(values) > 8:
        return total(values[: len(values) // 2]) + total(values[len(values) // 2 :])
    return sum(values[1:], values[0])
