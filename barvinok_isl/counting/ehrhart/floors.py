"""Polynomials in one integer s and in floors and remainders of it, which may nest.

Slot 0 is s and slot j is division j - 1. Each slot is a rate times s plus a periodic part.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import islpy as isl
from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ..._support.control import checkpoint
from ..._support.conversions import from_fmpq, to_fmpq, to_val
from ..._support.vectors import Rational, Vector, simplest
from ...presburger.combining import in_pairs
from ...quasipolynomial.model import Condition, Division, FloorPolynomial, Linear
from ...quasipolynomial.piecewise import from_affine
from ...quasipolynomial.reading import read_piecewise


class Floors(NamedTuple):
    """The sum of coefficient * the product of slot^exponent, over the items of `terms`."""

    divisions: tuple[Division, ...]
    terms: dict[Vector, Rational]

    @staticmethod
    def ring(divisions: int) -> fmpq_mpoly_ctx:
        return fmpq_mpoly_ctx.get(("slot", divisions + 1), "lex")

    @staticmethod
    def from_flint(divisions: Sequence[Division], polynomial: fmpq_mpoly) -> Floors:
        """Without the divisions that the polynomial does not need."""
        needed = {0, *(slot for slot, degree in enumerate(polynomial.degrees()) if degree > 0)}
        for slot in range(len(divisions), 0, -1):
            if slot in needed:
                needed.update(inner for inner, _ in divisions[slot - 1].dividend.terms)
        new = {slot: place for place, slot in enumerate(sorted(needed))}
        kept = [
            Division(Linear(tuple((new[inner], c) for inner, c in terms), constant), divisor, is_remainder)
            for slot, ((terms, constant), divisor, is_remainder) in enumerate(divisions, 1)
            if slot in new
        ]
        terms = {tuple([int(powers[slot]) for slot in new]): from_fmpq(c) for powers, c in polynomial.terms()}
        return Floors(tuple(kept), terms)

    def evaluator(self) -> Callable[[int], Rational]:
        """The value as a function of s, in integer arithmetic up to one last division."""
        scale = math.lcm(*[c.denominator for c in self.terms.values()])
        terms = [(int(c * scale), [(i, e) for i, e in enumerate(powers) if e]) for powers, c in self.terms.items()]

        def value(s: int) -> Rational:
            slots = [s]
            for dividend, divisor, is_remainder in self.divisions:
                slots.append(divmod(_apply(dividend, slots), divisor)[is_remainder])
            return simplest(Fraction(sum(math.prod([slots[i] ** e for i, e in m], start=c) for c, m in terms), scale))

        return value

    def period(self) -> int:
        """A step of s that leaves the periodic part of every slot as it is."""
        rates = _rates(self.divisions)
        return math.lcm(*((_rate(dividend, rates) / divisor).denominator for dividend, divisor, _ in self.divisions))

    def coefficients(self, scale: int) -> list[Floors]:
        """The periodic coefficients of the powers of t = scale * s, the constant one first."""
        ring = self.ring(len(self.divisions))
        s, *slots = ring.gens()
        drifts = [to_fmpq(rate) * s for rate in _rates(self.divisions)[1:]]
        polynomial = ring.from_dict({powers: to_fmpq(c) for powers, c in self.terms.items()})
        # Let each slot stand for its periodic part, sort the terms by their power of s, and go back.
        periodic = polynomial.compose(s, *(slot + drift for slot, drift in zip(slots, drifts, strict=True)))
        parts: list[dict[Vector, fmpq]] = [{} for _ in range(periodic.degrees()[0] + 1)]
        for (power, *rest), coefficient in periodic.terms():
            parts[power][(0, *rest)] = coefficient / scale ** int(power)
        back = [slot - drift for slot, drift in zip(slots, drifts, strict=True)]
        result = []
        for part in parts:
            checkpoint()
            result.append(Floors.from_flint(self.divisions, ring.from_dict(part).compose(s, *back)))
        return result

    def to_isl(self, s: isl.Aff) -> isl.QPolynomial:
        """With the affine expression `s` in slot 0."""
        slots = [s]
        for (terms, constant), divisor, is_remainder in self.divisions:
            dividend = isl.Aff.val_on_domain(s.get_domain_local_space(), to_val(s.get_ctx(), constant))
            for slot, coefficient in terms:
                dividend = dividend.add(slots[slot].scale_val(to_val(s.get_ctx(), coefficient)))
            quotient = dividend.scale_down_val(to_val(s.get_ctx(), divisor)).floor()
            slots.append(dividend.sub(quotient.scale_val(to_val(s.get_ctx(), divisor))) if is_remainder else quotient)
        return isl_polynomial(self.terms, list(map(from_affine, slots)), s.get_domain_space())


def isl_polynomial(
    terms: Mapping[Vector, Rational], variables: Sequence[isl.QPolynomial], space: isl.Space
) -> isl.QPolynomial:
    """The polynomial with the given terms in `variables`, on the domain `space`."""
    summands = [isl.QPolynomial.zero_on_domain(space)]
    for exponents, coefficient in terms.items():
        checkpoint()
        summands.append(isl.QPolynomial.val_on_domain(space, to_val(space.get_ctx(), coefficient)))
        for variable, exponent in zip(variables, exponents, strict=True):
            if exponent:
                summands[-1] = summands[-1].mul(variable.pow(exponent))
    return in_pairs(isl.QPolynomial.add, summands)


def periodic_tail(pieces: isl.PwQPolynomial) -> Floors:
    """The quasi-polynomial that `pieces`, a function of one parameter, equals for all large values of it.

    For large s a condition with a rate is settled by the rate's sign. One without is periodic, and becomes a factor
    that is 1 where it holds and 0 elsewhere.
    """
    model = read_piecewise(pieces)
    divisions = list(model.slots.divisions.values())
    rates, bounds = _rates(divisions), _bounds(divisions)

    def indicator(form: Linear) -> int:
        """A new slot that is 1 where the periodic `form` is at least 0, and 0 elsewhere."""
        size = math.floor(_bound(form, bounds)) + 1
        divisions.append(Division(form.times(1, size), size))
        return len(divisions)

    def indicators(conditions: Sequence[Condition]) -> list[int] | None:
        forms = [form.times(sign) for form, is_equality in conditions for sign in (1, -1)[: 1 + is_equality]]
        if any(_rate(form, rates) < 0 for form in forms):
            return None
        return [indicator(form) for form in forms if _rate(form, rates) == 0]

    domains = [[slots for c in piece.alternatives if (slots := indicators(c)) is not None] for piece in model.pieces]
    ring = Floors.ring(len(divisions))
    slot, total = ring.gens(), ring.constant(0)
    for piece, alternatives in zip(model.pieces, domains, strict=True):
        if alternatives:
            outside = math.prod(1 - math.prod(slot[i] for i in slots) for slots in alternatives)
            total += (1 - outside) * _to_flint(piece.value, ring)
    return Floors.from_flint(divisions, total)


def _to_flint(value: FloorPolynomial | float, ring: fmpq_mpoly_ctx) -> fmpq_mpoly:
    assert isinstance(value, FloorPolynomial), "a bounded polytope has a finite count"
    terms = {}
    for monomial, coefficient in value.terms:
        powers = dict(monomial)
        terms[tuple(powers.get(slot, 0) for slot in range(ring.nvars()))] = fmpq(coefficient, value.denominator)
    return ring.from_dict(terms)


def _apply(form: Linear, slots: Sequence[Any]) -> Any:
    return form.constant + sum(coefficient * slots[slot] for slot, coefficient in form.terms)


def _rate(form: Linear, rates: Sequence[Fraction]) -> Fraction:
    return Fraction(_apply(form, rates) - form.constant)


def _rates(divisions: Sequence[Division]) -> list[Fraction]:
    rates = [Fraction(1)]
    for dividend, divisor, is_remainder in divisions:
        rates.append(Fraction(0) if is_remainder else _rate(dividend, rates) / divisor)
    return rates


def _bound(form: Linear, bounds: Sequence[Fraction]) -> Fraction:
    return sum((abs(coefficient) * bounds[slot] for slot, coefficient in form.terms), Fraction(abs(form.constant)))


def _bounds(divisions: Sequence[Division]) -> list[Fraction]:
    """Bounds on the absolute values of the slots' periodic parts."""
    bounds = [Fraction(0)]
    for dividend, divisor, is_remainder in divisions:
        bounds.append(Fraction(divisor) if is_remainder else _bound(dividend, bounds) / divisor + 1)
    return bounds
