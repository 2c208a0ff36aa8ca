"""Periodic functions as Bernoulli polynomials at fractional parts, and their way to the floors that `ehrhart` uses."""

from __future__ import annotations

import math
import numbers
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property, reduce
from typing import TYPE_CHECKING

from flint import fmpq, fmpq_mpoly

from .._support import control
from .._support.conversions import from_fmpq, show
from ..planar.forms import power_sum
from ..quasipolynomial.export import Convertible
from ..quasipolynomial.model import Division, Linear, Slots
from ..quasipolynomial.slot_ring import SlotRing
from .arguments import whole_number

if TYPE_CHECKING:
    import islpy as isl

    from ..counting.ehrhart import QuasiPolynomial

Rate = tuple[int, int]
Factor = tuple[Rate, int]
"""((p, q), k) stands for power_sum(k) at the fractional part of p*t/q."""
BernoulliTerm = tuple[fmpq, tuple[Factor, ...]]


class InBernoulliForm(Convertible, ABC):
    """A function of t that is kept in Bernoulli polynomials, and is written in floors only when that is needed."""

    variables = ("t",)

    @abstractmethod
    def _in_floors(self) -> QuasiPolynomial: ...

    @cached_property
    def _expanded(self) -> QuasiPolynomial:
        return self._in_floors()

    def to_quasi_polynomial(self) -> QuasiPolynomial:
        """The same function as `ehrhart` returns it, in floors."""
        return self._expanded

    def to_isl(self) -> isl.PwQPolynomial:
        """An islpy object with the parameter t."""
        return self._expanded.to_isl()

    def __eq__(self, other: object) -> bool:
        """Whether the values agree at every t."""
        return self._expanded.__eq__(other._expanded if isinstance(other, InBernoulliForm) else other)


class PeriodicCoefficient(InBernoulliForm):
    """A periodic function of t, callable at any integer, and equal to a number if it is constant.

    It prints as a sum of products of Bernoulli polynomials B1, B2, ... at fractional parts.

    >>> from barvinok_isl.plane import ehrhart_polygon
    >>> print(ehrhart_polygon([(0, 0), ("1/2", 0), ("1/2", 1), (0, 1)]).coefficient(1))
    1 - B1(frac(t/2))
    """

    def __init__(self, terms: Iterator[BernoulliTerm], origin: Hashable = None) -> None:
        self._origin = origin
        merged: dict[tuple[Factor, ...], fmpq] = defaultdict(fmpq)
        for number, factors in terms:
            for rate, k in factors:
                if rate[1] == 1:
                    number = number * power_sum(k)[0]
            merged[tuple(sorted(factor for factor in factors if factor[0][1] != 1))] += number
        self.terms = {factors: number for factors, number in sorted(merged.items()) if number}

    @cached_property
    def period(self) -> int:
        """A period, not always the least."""
        return math.lcm(*{q for factors in self.terms for (_, q), _ in factors})

    def __call__(self, t: int) -> int | Fraction:
        t = whole_number(t, "t")

        @cache
        def value(factor: Factor) -> fmpq:
            control.checkpoint()
            (p, q), k = factor
            return power_sum(k)(fmpq(p * t % q, q))

        terms = (math.prod(map(value, factors), start=number) for factors, number in self.terms.items())
        return from_fmpq(sum(terms, fmpq(0)))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, numbers.Rational):
            return all(self(t) == other for t in range(self.period))
        if not isinstance(other, PeriodicCoefficient):
            return super().__eq__(other)
        period = math.lcm(self.period, other.period)
        return self.terms == other.terms or all(self(t) == other(t) for t in range(period))

    def __str__(self) -> str:
        return sum_text([self._term_text(factors) for factors in self.terms])

    def _in_floors(self) -> QuasiPolynomial:
        return bernoulli_in_floors([self.terms], self.period, self._origin)

    def _term_text(self, factors: tuple[Factor, ...]) -> str:
        number = from_fmpq(self.terms[factors] / math.prod(k + 1 for _, k in factors))
        names = [f"B{k + 1}(frac({'' if p == 1 else show(p) + '*'}t/{show(q)}))" for (p, q), k in factors]
        size = show(number).removeprefix("-")
        return "-" * (number < 0) + "*".join(names if names and size == "1" else [size, *names])

    def __repr__(self) -> str:
        return f"<PeriodicCoefficient {self if len(self.terms) <= 4 else f'of {len(self.terms)} terms'}>"


def bernoulli_in_floors(
    parts: Sequence[dict[tuple[Factor, ...], fmpq]], period: int, origin: Hashable
) -> QuasiPolynomial:
    """The sum of t^i times part i, with p*t/q - floor(p*t/q) for each fractional part."""
    from ..counting.ehrhart import QuasiPolynomial  # brings in isl, which the rest of `plane` does without

    slots = Slots(1)
    rates = sorted({rate for part in parts for factors in part for rate, _ in factors})
    floors = {(p, q): slots.add(Division(Linear(((0, p),)), q)) for p, q in rates}
    ring = SlotRing(slots, [0, *floors.values()])
    t, zero = ring.generator(0), ring.context.constant(0)

    @cache
    def expanded(factor: Factor) -> fmpq_mpoly:
        (p, q), k = factor
        fractional_part = t * fmpq(p, q) - ring.generator(floors[p, q])
        return reduce(lambda total, c: total * fractional_part + c, reversed(power_sum(k).coeffs()), zero)

    total = zero
    for power, part in enumerate(parts):
        for factors, number in part.items():
            control.checkpoint()
            total += math.prod(map(expanded, factors), start=t**power * number)
    return QuasiPolynomial(ring.to_model(total), 1, period, origin)


def sum_text(terms: list[str]) -> str:
    return " + ".join(terms).replace("+ -", "- ") or "0"
