"""The one model of polynomials with floors outside the engine, in plain Python values.

Everything is written over numbered *slots*: first the variables, then the divisions. A division refers to earlier
slots only, so one pass in slot order computes them all, however deeply they nest. In n * floor((n + 1)/3), slot 0
is n and slot 1 is the floor. `reading` makes the model from isl's objects, and `writing` takes it back.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from .._support.conversions import quotient

if TYPE_CHECKING:
    from fractions import Fraction

Monomial = tuple[tuple[int, int], ...]
"""Pairs (slot, exponent), in slot order."""


class Linear(NamedTuple):
    """The constant plus the sum of coefficient * slot over the pairs (slot, coefficient), in slot order."""

    terms: tuple[tuple[int, int], ...]
    constant: int = 0

    @staticmethod
    def of(terms: Iterable[tuple[int, int]], constant: int = 0) -> Linear:
        """From pairs in any order, in which a slot may repeat."""
        merged: dict[int, int] = {}
        for slot, coefficient in terms:
            merged[slot] = merged.get(slot, 0) + coefficient
        return Linear(tuple(sorted(term for term in merged.items() if term[1])), constant)

    def times(self, factor: int, plus: int = 0) -> Linear:
        return Linear(tuple((slot, c * factor) for slot, c in self.terms), self.constant * factor + plus)

    def plus(self, other: Linear) -> Linear:
        return Linear.of([*self.terms, *other.terms], self.constant + other.constant)

    def row(self, width: int) -> list[int]:
        """The constant, and the coefficients of the first `width` slots, which hold all of the form's."""
        row = [self.constant, *[0] * width]
        for slot, coefficient in self.terms:
            row[1 + slot] = coefficient
        return row

    def at(self, values: Sequence[int]) -> int:
        return self.constant + sum([coefficient * values[slot] for slot, coefficient in self.terms])


class Division(NamedTuple):
    """floor(dividend / divisor), or the remainder that goes with it. The divisor is positive."""

    dividend: Linear
    divisor: int
    is_remainder: bool = False


class Extremum(NamedTuple):
    """The "min" or the "max" of some forms. isl has none in its polynomials; only formulas for people do."""

    kind: str
    arguments: tuple[Linear, ...]


class Slots:
    """`arity` variables, and the `divisions` and `extrema` that define the later slots."""

    __slots__ = ("_numbers", "arity", "divisions", "extrema")

    def __init__(self, arity: int) -> None:
        self.arity = arity
        self.divisions: dict[int, Division] = {}
        self.extrema: dict[int, Extremum] = {}
        self._numbers: dict[Division | Extremum, int] = {}

    def add(self, definition: Division | Extremum) -> int:
        """The slot with this definition, which is a new one only if there is none yet."""
        slot = self._numbers.setdefault(definition, self.arity + len(self._numbers))
        if isinstance(definition, Division):
            self.divisions[slot] = definition
        else:
            self.extrema[slot] = definition
        return slot

    def is_remainder(self, slot: int) -> bool:
        return slot in self.divisions and self.divisions[slot].is_remainder

    def forms(self, slot: int) -> tuple[Linear, ...]:
        """What a slot that is no variable is made of."""
        return (self.divisions[slot].dividend,) if slot in self.divisions else self.extrema[slot].arguments

    def needs(self, slots: Iterable[int]) -> list[int]:
        """Those of `slots` that are no variables, and all such that they rest on, in an order to compute them in."""
        found: set[int] = set()
        pending = list(slots)
        while pending:
            if (slot := pending.pop()) >= self.arity and slot not in found:
                found.add(slot)
                pending += [inner for form in self.forms(slot) for inner, _ in form.terms]
        return sorted(found)

    def values(self, point: Sequence[int]) -> list[int]:
        """The value of every slot, from those of the variables."""
        values = list(point)
        for definition in self._numbers:
            if isinstance(definition, Division):
                values.append(divmod(definition.dividend.at(values), definition.divisor)[definition.is_remainder])
            else:
                values.append((min if definition.kind == "min" else max)(e.at(values) for e in definition.arguments))
        return values


class FloorPolynomial(NamedTuple):
    """The sum of coefficient * monomial over the `terms`, divided by a positive denominator. No coefficient is 0."""

    slots: Slots
    terms: tuple[tuple[Monomial, int], ...] = ()
    denominator: int = 1

    @staticmethod
    def linear(slots: Slots, form: Linear, denominator: int = 1) -> FloorPolynomial:
        terms: list[tuple[Monomial, int]] = [(((slot, 1),), coefficient) for slot, coefficient in form.terms]
        return FloorPolynomial(slots, (*terms, ((), form.constant)) if form.constant else tuple(terms), denominator)

    def used(self) -> set[int]:
        """The slots in the terms."""
        return {slot for monomial, _ in self.terms for slot, _ in monomial}

    def degree(self) -> int:
        return max((degree_of(monomial) for monomial, _ in self.terms), default=0)

    def compact(self) -> FloorPolynomial:
        """The same over slots of its own, which hold only the divisions that it needs."""
        slots = Slots(self.slots.arity)
        new = {slot: slot for slot in range(slots.arity)}
        for slot in self.slots.needs(self.used()):
            (terms, constant), divisor, is_remainder = self.slots.divisions[slot]
            dividend = Linear(tuple((new[inner], c) for inner, c in terms), constant)
            new[slot] = slots.add(Division(dividend, divisor, is_remainder))
        renumbered = [(tuple([(new[slot], n) for slot, n in monomial]), c) for monomial, c in self.terms]
        return FloorPolynomial(slots, tuple(sorted(renumbered)), self.denominator)

    def at(self, values: Sequence[int]) -> int | Fraction:
        """The value, from those of all slots."""
        products = [math.prod([values[slot] ** n for slot, n in monomial], start=c) for monomial, c in self.terms]
        return quotient(sum(products), self.denominator)


def degree_of(monomial: Monomial) -> int:
    return sum([power for _, power in monomial])


class Condition(NamedTuple):
    """form >= 0, or form = 0."""

    form: Linear
    is_equality: bool


Alternatives = tuple[tuple[Condition, ...], ...]
"""The points at which all the conditions of some alternative hold."""


class Piece(NamedTuple):
    """`value` on the `alternatives`. A float is an infinity or NaN."""

    alternatives: Alternatives
    value: FloorPolynomial | float

    def is_everywhere(self) -> bool:
        return () in self.alternatives

    def condition_slots(self) -> set[int]:
        return {slot for conditions in self.alternatives for c in conditions for slot, _ in c.form.terms}

    def value_slots(self) -> set[int]:
        return set() if isinstance(self.value, float) else self.value.used()


class Piecewise(NamedTuple):
    """Disjoint `pieces` over the same slots, and 0 outside them."""

    slots: Slots
    pieces: list[Piece]

    def everywhere(self) -> FloorPolynomial | float | None:
        """The value, if one expression gives it without a condition."""
        if not self.pieces:
            return FloorPolynomial(self.slots)
        return next((piece.value for piece in self.pieces if piece.is_everywhere()), None)

    def used(self) -> list[int]:
        """The slots past the variables that some piece needs."""
        return self.slots.needs(slot for piece in self.pieces for slot in piece.condition_slots() | piece.value_slots())
