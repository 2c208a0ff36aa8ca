"""The shortest way to write one polynomial: factored or not, and with each floor in the form that suits it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ..._support.control import checkpoint
from ..._support.shortcuts import Shortcut
from ..model import Division, FloorPolynomial, Linear
from ..slot_ring import SlotRing
from .display import Display, Factored

# flint cannot be interrupted, and takes milliseconds up to these sizes.
_MOST_FACTORED_TERMS = 400
_MOST_FACTORED_SLOTS = 12
_HIGHEST_FACTORED_DEGREE = 64
# Each floor has about ten forms, and each form is factored. A longer formula stays long whatever is chosen.
_MOST_REWRITTEN_TERMS = 40
_MOST_REWRITTEN_FLOORS = 4

_TOO_LONG_TO_FACTOR = Shortcut("printing: not factored", "nothing: the expanded polynomial is printed")
_TOO_LONG_TO_REWRITE = Shortcut("printing: floors as isl has them", "nothing: the same floors are printed")


def shortest(value: FloorPolynomial, text: Display, point: Sequence[int] | None) -> FloorPolynomial | Factored:
    """Tries the forms of one floor after another, and keeps each that shortens the whole."""
    floors = [slot for slot in sorted(value.used()) if slot in value.slots.divisions]
    best = factored_if_shorter(value, text, point)
    if _TOO_LONG_TO_REWRITE.when(len(floors) > _MOST_REWRITTEN_FLOORS or len(value.terms) > _MOST_REWRITTEN_TERMS):
        return best
    for slot in floors:
        forms = [(factored_if_shorter(each, text, point), each) for each in _with_other_forms(value, slot)]
        if not _is_negative(value.slots.divisions[slot].dividend) or not forms:
            forms.insert(0, (best, value))
        best, value = min(forms, key=lambda form: _length(form[0], text))
    return best


def factored_if_shorter(
    value: FloorPolynomial, text: Display, point: Sequence[int] | None = None
) -> FloorPolynomial | Factored:
    """A product also wins a tie, since it shows where the value is zero. `point` is one of the piece."""
    checkpoint()
    if len(value.terms) < 2 or _TOO_LONG_TO_FACTOR.when(
        len(value.terms) > _MOST_FACTORED_TERMS
        or len(value.used()) > _MOST_FACTORED_SLOTS
        or value.degree() > _HIGHEST_FACTORED_DEGREE
    ):
        return value
    product = _factored(value, text, point)
    saved = _length(value, text) - _length(product, text)
    return product if saved > 0 or (saved == 0 and sum(n for _, n in product.factors) > 1) else value


def _length(value: FloorPolynomial | Factored, text: Display) -> int:
    """A fraction weighs more than its one character, and a ceiling or a remainder no less than a floor."""
    written = text.value(value)
    return len(written) + written.count("/") + written.count("ceil(") + 3 * written.count(" mod ")


def _factored(value: FloorPolynomial, text: Display, point: Sequence[int] | None) -> Factored:
    """As in n*(n + 1)*(n - 2)*(m - 2)/2: bare slots first, then by slot, degree and size."""
    ring = SlotRing(value.slots, value.used())
    content, found = ring.from_model(value).factor()
    numerator, denominator, keyed = int(content.p), int(content.q), []
    for polynomial, exponent in found:
        factor = ring.to_model(polynomial)
        denominator *= factor.denominator**exponent
        terms = text.ordered(factor)
        # A count is a product of positive numbers: m - n + 1 where m >= n. Without a point, the first term decides.
        sign = terms[0][1]
        if point is not None and len({c > 0 for monomial, c in terms if monomial}) > 1:
            sign = factor.at(value.slots.values(point)).numerator or sign
        if sign < 0:
            terms = [(monomial, -c) for monomial, c in terms]
            numerator *= (-1) ** exponent
        ranks = sorted(map(text.rank, factor.used()))
        key = len(terms) > 1, factor.degree(), ranks, [(abs(c), c) for _, c in terms]
        keyed.append((key, FloorPolynomial(value.slots, tuple(terms)), int(exponent)))
    factors = [(factor, exponent) for _, factor, exponent in sorted(keyed, key=lambda each: each[0])]
    mixed = [i for i, (factor, n) in enumerate(factors) if n % 2 and any(c < 0 for _, c in factor.terms)]
    if numerator < 0 and mixed:
        i = max(mixed, key=lambda i: sum(c < 0 for monomial, c in factors[i][0].terms if monomial))
        factor, exponent = factors[i]
        factors[i] = factor._replace(terms=tuple((monomial, -c) for monomial, c in factor.terms)), exponent
        numerator = -numerator
    common = math.gcd(numerator, denominator)
    return Factored(numerator // common, denominator // common, tuple(factors))


def _with_other_forms(value: FloorPolynomial, slot: int) -> Iterator[FloorPolynomial]:
    """`value`, each time with one floor written by another division. A remainder must save a term."""
    for division, offset, sign, divisor in _other_forms(value.slots.divisions[slot]):
        other = value.slots.add(division)
        ring = SlotRing(value.slots, [other, *value.used(), *(each for each, _ in offset.terms)])
        image = (ring.linear(offset) + ring.generator(other) * sign) / divisor
        rewritten = ring.replaced(ring.from_model(value), slot, image)
        if division.is_remainder and division.divisor == 2:  # 0 and 1 are their own powers
            rewritten %= ring.generator(other) ** 2 - ring.generator(other)
        if not division.is_remainder or len(rewritten) < len(value.terms):
            yield ring.to_model(rewritten)


def _other_forms(floor: Division) -> Iterator[tuple[Division, Linear, int, int]]:
    """Each (other, offset, sign, divisor) stands for floor = (offset + sign * other)/divisor.

    floor(e/d) = -floor((d - 1 - e)/d) = floor((e + d*k)/d) - k = (e - e mod d)/d, for any form k.
    """
    divisor = floor.divisor
    for sign, dividend in ((1, floor.dividend), (-1, floor.dividend.times(-1, divisor - 1))):
        lift = Linear(tuple((slot, 1) for slot, c in dividend.terms if c < 0))
        for shift in dict.fromkeys([Linear(()), lift]):
            for k in (shift, shift.times(1, -1), shift.times(1, 1)):
                shifted = dividend.plus(k.times(divisor))
                if shifted != floor.dividend and not _is_negative(shifted):
                    yield Division(shifted, divisor), k.times(-sign), sign, 1
        if not _is_negative(dividend):
            remainder = Division(Linear(dividend.terms, dividend.constant % divisor), divisor, True)
            yield remainder, dividend.times(sign), -sign, divisor


def _is_negative(form: Linear) -> bool:
    """Nobody writes floor(-n/4)."""
    return all(coefficient < 0 for _, coefficient in form.terms)
