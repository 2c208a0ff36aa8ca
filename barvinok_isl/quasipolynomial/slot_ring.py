"""Arithmetic on the model's polynomials, by flint."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .model import FloorPolynomial, Linear, Slots


class SlotRing:
    """flint's polynomials with a generator for each of some slots, the `columns`. They are independent there."""

    def __init__(self, slots: Slots, columns: Iterable[int]) -> None:
        self.slots, self.columns = slots, sorted(set(columns))
        self.places = {slot: place for place, slot in enumerate(self.columns)}
        self.context = fmpq_mpoly_ctx.get(("slot", len(self.columns)), "lex")

    def generator(self, slot: int) -> fmpq_mpoly:
        return self.context.gen(self.places[slot])

    def linear(self, form: Linear) -> fmpq_mpoly:
        return sum((self.generator(slot) * c for slot, c in form.terms), self.context.constant(form.constant))

    def from_model(self, polynomial: FloorPolynomial) -> fmpq_mpoly:
        terms = {}
        for monomial, coefficient in polynomial.terms:
            exponents = [0] * len(self.columns)
            for slot, power in monomial:
                exponents[self.places[slot]] = power
            terms[tuple(exponents)] = coefficient
        return self.context.from_dict(terms) / polynomial.denominator

    def to_model(self, polynomial: fmpq_mpoly) -> FloorPolynomial:
        denominator = math.lcm(*[int(coefficient.q) for coefficient in polynomial.coeffs()])
        terms = [
            (tuple([(slot, int(n)) for slot, n in zip(self.columns, exponents, strict=True) if n]), int(coefficient.p))
            for exponents, coefficient in (polynomial * denominator).terms()
        ]
        return FloorPolynomial(self.slots, tuple(terms), denominator)

    def value(self, polynomial: fmpq_mpoly, point: Sequence[int]) -> fmpq:
        """At a value for each column."""
        return polynomial(*point) if point else sum(polynomial.coeffs(), fmpq(0))

    def replaced(self, polynomial: fmpq_mpoly, slot: int, image: fmpq_mpoly) -> fmpq_mpoly:
        """`polynomial` with `image` in the place of one slot."""
        images = list(self.context.gens())
        images[self.places[slot]] = image
        return polynomial.compose(*images)


def difference(first: FloorPolynomial, second: FloorPolynomial) -> FloorPolynomial:
    """For two polynomials over the same slots."""
    ring = SlotRing(first.slots, first.used() | second.used())
    return ring.to_model(ring.from_model(first) - ring.from_model(second))
