"""Polynomials in an integer s and in floors of it, which may nest. Each slot is a rate times s plus a periodic part."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

import islpy as isl
from flint import fmpq

from ..._support.control import checkpoint
from ..._support.conversions import to_fmpq
from ...quasipolynomial.model import Condition, Division, FloorPolynomial, Linear, Slots
from ...quasipolynomial.reading import read_piecewise
from ...quasipolynomial.slot_ring import SlotRing


def constant(number: int | Fraction) -> FloorPolynomial:
    return FloorPolynomial.linear(Slots(1), Linear((), int(number.numerator)), int(number.denominator))


def floors_period(value: FloorPolynomial) -> int:
    """A step of s that leaves the periodic part of every slot as it is."""
    return math.lcm(*(rate.denominator for rate in _rates(value.slots).values()))


def periodic_coefficients(value: FloorPolynomial, scale: int) -> list[FloorPolynomial]:
    """The coefficients of the powers of t = scale * s, the constant one first."""
    ring, rates = SlotRing(value.slots, [0, *value.used()]), _rates(value.slots)
    s = ring.generator(0)
    floors = [(ring.generator(slot), to_fmpq(rates[slot]) * s) for slot in ring.columns[1:]]
    # Let each slot stand for its periodic part, sort the terms by their power of s, and go back.
    periodic = ring.from_model(value).compose(s, *(floor + drift for floor, drift in floors))
    parts: list[dict[tuple[int, ...], fmpq]] = [{} for _ in range(periodic.degrees()[0] + 1)]
    for (power, *rest), coefficient in periodic.terms():
        parts[power][(0, *rest)] = coefficient / scale ** int(power)
    back = [floor - drift for floor, drift in floors]
    result = []
    for part in parts:
        checkpoint()
        result.append(ring.to_model(ring.context.from_dict(part).compose(s, *back)))
    return result


def slowed(value: FloorPolynomial, stride: int) -> FloorPolynomial:
    """The polynomial in t that has the same values at t = stride * s."""
    slots = Slots(1)
    for (terms, offset), divisor, _ in value.slots.divisions.values():
        dividend = Linear(tuple((slot, c * stride if slot else c) for slot, c in terms), offset * stride)
        slots.add(Division(dividend, divisor * stride))
    ring = SlotRing(slots, [0, *value.used()])
    return ring.to_model(ring.replaced(ring.from_model(value), 0, ring.generator(0) / stride))


def periodic_tail(pieces: isl.PwQPolynomial) -> FloorPolynomial:
    """The quasi-polynomial that `pieces`, a finite function of one parameter, equals for all large values of it.

    For large s a condition with a rate is settled by the rate's sign. One without is periodic, and becomes a factor
    that is 1 where it holds and 0 elsewhere.
    """
    function = read_piecewise(pieces)
    slots = function.slots

    def indicator(form: Linear) -> int:
        """A slot that is 1 where the periodic `form` is at least 0, and 0 elsewhere."""
        size = math.floor(_bound(form, _bounds(slots))) + 1
        return slots.add(Division(form.times(1, size), size))

    def indicators(conditions: Sequence[Condition]) -> list[int] | None:
        forms = [form.times(sign) for form, is_equality in conditions for sign in (1, -1)[: 1 + is_equality]]
        forms = [_in_floors(form, slots) for form in forms]
        rates = _rates(slots)
        if any(_rate(form, rates) < 0 for form in forms):
            return None
        return [indicator(form) for form in forms if _rate(form, rates) == 0]

    domains = [[found for c in piece.alternatives if (found := indicators(c)) is not None] for piece in function.pieces]
    ring = SlotRing(slots, [0, *slots.divisions])
    total, one = ring.context.constant(0), ring.context.constant(1)
    for piece, alternatives in zip(function.pieces, domains, strict=True):
        if alternatives:
            assert isinstance(piece.value, FloorPolynomial)
            insides = (math.prod(map(ring.generator, factors), start=one) for factors in alternatives)
            total += (1 - math.prod((1 - inside for inside in insides), start=one)) * ring.from_model(piece.value)
    return ring.to_model(total)


def _in_floors(form: Linear, slots: Slots) -> Linear:
    """With e - d * floor(e/d) for each e mod d."""
    for slot, c in form.terms:
        if slots.is_remainder(slot):
            dividend, divisor, _ = slots.divisions[slot]
            floor = slots.add(Division(dividend, divisor))
            form = form.plus(dividend.times(c)).plus(Linear.of([(slot, -c), (floor, -c * divisor)]))
    return form


def _rate(form: Linear, rates: Mapping[int, Fraction]) -> Fraction:
    return sum((coefficient * rates[slot] for slot, coefficient in form.terms), Fraction(0))


def _rates(slots: Slots) -> dict[int, Fraction]:
    """Of s and of the floors."""
    rates = {0: Fraction(1)}
    for slot, (dividend, divisor, is_remainder) in slots.divisions.items():
        if not is_remainder:
            rates[slot] = _rate(dividend, rates) / divisor
    return rates


def _bound(form: Linear, bounds: Mapping[int, Fraction]) -> Fraction:
    return sum((abs(coefficient) * bounds[slot] for slot, coefficient in form.terms), Fraction(abs(form.constant)))


def _bounds(slots: Slots) -> dict[int, Fraction]:
    """Bounds on the absolute values of the floors' periodic parts."""
    bounds = {0: Fraction(0)}
    for slot, (dividend, divisor, is_remainder) in slots.divisions.items():
        if not is_remainder:
            bounds[slot] = _bound(dividend, bounds) / divisor + 1
    return bounds
