"""A piecewise quasi-polynomial in plain Python values, read from isl.

Everything is written over numbered *slots*: first the variables, then the divisions. A division refers to
earlier slots only, so one pass in slot order computes them all, however deeply they nest.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import islpy as isl

from .._support.control import checkpoint
from .._support.numerals import parse_integer
from ..errors import InputError

_PARAM, _SET, _IN, _DIV = isl.dim_type.param, isl.dim_type.set, isl.dim_type.in_, isl.dim_type.div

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


class Division(NamedTuple):
    """floor(dividend / divisor), or the remainder that goes with it. The divisor is positive."""

    dividend: Linear
    divisor: int
    is_remainder: bool = False


class Condition(NamedTuple):
    """form >= 0, or form = 0."""

    form: Linear
    is_equality: bool


class Polynomial(NamedTuple):
    """The sum of coefficient * monomial, by rising degree, over a positive denominator."""

    terms: tuple[tuple[Monomial, int], ...]
    denominator: int

    def slots(self) -> set[int]:
        return {slot for monomial, _ in self.terms for slot, _ in monomial}


class Piece(NamedTuple):
    """`value` where all the conditions of one alternative hold. A float is an infinity or NaN."""

    alternatives: tuple[tuple[Condition, ...], ...]
    value: Polynomial | float

    def is_everywhere(self) -> bool:
        return () in self.alternatives

    def condition_slots(self) -> set[int]:
        return {slot for conditions in self.alternatives for c in conditions for slot, _ in c.form.terms}

    def value_slots(self) -> set[int]:
        return set() if isinstance(self.value, float) else self.value.slots()


ZERO = Polynomial((), 1)


class Model:
    """Disjoint `pieces`, and 0 outside them. `divisions` maps the slots from `arity` on to their definitions."""

    def __init__(self, pwqp: isl.PwQPolynomial, variables: Sequence[object]) -> None:
        self._sizes = pwqp.dim(_PARAM), pwqp.dim(_IN)
        self.arity = sum(self._sizes)
        if len(variables) != self.arity:
            raise InputError(f"the formula has {self.arity} variables, not {len(variables)}")
        self.divisions: dict[int, Division] = {}
        self._slots: dict[Division, int] = {}
        self.pieces: list[Piece] = []
        for domain, polynomial in pwqp.get_pieces():
            checkpoint()
            alternatives = tuple(map(self._conditions, domain.compute_divs().get_basic_sets()))
            if alternatives:
                self.pieces.append(Piece(alternatives, self._value(polynomial)))

    def everywhere(self) -> Polynomial | float | None:
        """The value, if one expression gives it without a condition."""
        return next((piece.value for piece in self.pieces if piece.is_everywhere()), None if self.pieces else ZERO)

    def needs(self, slots: Iterable[int]) -> list[int]:
        """The divisions among `slots` and those that they rest on, in an order in which they can be computed."""
        found: set[int] = set()
        pending = list(slots)
        while pending:
            if (slot := pending.pop()) >= self.arity and slot not in found:
                found.add(slot)
                pending += [inner for inner, _ in self.divisions[slot].dividend.terms]
        return sorted(found)

    def used(self) -> list[int]:
        """The divisions that some piece needs."""
        return self.needs(slot for piece in self.pieces for slot in piece.condition_slots() | piece.value_slots())

    def _slot(self, division: Division) -> int:
        slot = self._slots.setdefault(division, self.arity + len(self._slots))
        self.divisions[slot] = division
        return slot

    def _floor(self, aff: isl.Aff, local: Mapping[int, int] | None = None) -> int:
        """The slot of floor(aff). `local` has the slots of aff's own divs, as far as aff can involve them."""
        if local is None:
            local = {}
            for i in range(aff.dim(_DIV)):
                local[i] = self._floor(aff.get_div(i), local)
        divisor = aff.get_denominator_val()
        places = [(_PARAM, i, i) for i in range(self._sizes[0])]
        places += [(_IN, i, self._sizes[0] + i) for i in range(self._sizes[1])]
        places += [(_DIV, i, slot) for i, slot in local.items()]
        terms = [(slot, _integer(aff.get_coefficient_val(kind, i).mul(divisor))) for kind, i, slot in places]
        dividend = Linear.of(terms, _integer(aff.get_constant_val().mul(divisor)))
        return self._slot(Division(dividend, _integer(divisor)))

    def _value(self, polynomial: isl.QPolynomial) -> Polynomial | float:
        if polynomial.is_nan():
            return math.nan
        if polynomial.is_infty() or polynomial.is_neginfty():
            return math.inf if polynomial.is_infty() else -math.inf
        terms = polynomial.get_terms()
        if not terms:
            return ZERO
        places = [(_PARAM, i, i) for i in range(self._sizes[0])]
        places += [(_SET, i, self._sizes[0] + i) for i in range(self._sizes[1])]
        places += [(_DIV, i, self._floor(terms[0].get_div(i))) for i in range(terms[0].dim(_DIV))]
        ratios = [term.get_coefficient_val().to_str().partition("/") for term in terms]
        denominators = [parse_integer(bottom or "1") for _, _, bottom in ratios]
        common = math.lcm(*denominators)
        merged: dict[Monomial, int] = {}
        for term, (top, _, _), bottom in zip(terms, ratios, denominators, strict=True):
            checkpoint()
            monomial = Linear.of([(slot, power) for kind, i, slot in places if (power := term.get_exp(kind, i))]).terms
            merged[monomial] = merged.get(monomial, 0) + parse_integer(top) * (common // bottom)
        return Polynomial(tuple(sorted((term for term in merged.items() if term[1]), key=_rank)), common)

    def _conditions(self, part: isl.BasicSet) -> tuple[Condition, ...]:
        local: dict[int, int] = {}
        for i in range(part.dim(_DIV)):
            local[i] = self._floor(part.get_div(i), local)
        slots = [*range(self.arity), *local.values()]
        order = isl.dim_type.cst, _PARAM, _SET, _DIV
        conditions = []
        for matrix, is_equality in ((part.equalities_matrix(*order), True), (part.inequalities_matrix(*order), False)):
            for i in range(matrix.rows()):
                constant, *row = (_integer(matrix.get_element_val(i, j)) for j in range(matrix.cols()))
                form = self._with_remainders(Linear.of(zip(slots, row, strict=True), constant))
                conditions += self._tidy(Condition(form, is_equality))
        return tuple(dict.fromkeys(conditions))

    def _with_remainders(self, form: Linear) -> Linear:
        """`form` after d * floor(e/d) = e - (e mod d), wherever that shortens it."""
        for slot, _ in reversed(form.terms):
            coefficient = dict(form.terms).get(slot, 0)
            if slot < self.arity or not coefficient or coefficient % self.divisions[slot].divisor:
                continue
            dividend, divisor, _ = self.divisions[slot]
            factor = coefficient // divisor
            scaled = dividend.times(factor, form.constant)
            rest = Linear.of([*form.terms, (slot, -coefficient), *scaled.terms], scaled.constant)
            if len(rest.terms) + 1 < len(form.terms):
                if dividend.terms and dividend.terms[0][1] < 0:  # e mod d = d - 1 - ((-e - 1) mod d)
                    rest = rest.times(1, -factor * (divisor - 1))
                    dividend, factor = dividend.times(-1, -1), -factor
                remainder = Division(Linear(dividend.terms, dividend.constant % divisor), divisor, True)
                form = Linear.of([*rest.terms, (self._slot(remainder), -factor)], rest.constant)
        return form

    def _tidy(self, condition: Condition) -> list[Condition]:
        """Drop what holds of every remainder, and write a congruence with its residue alone on the right."""
        terms, constant = condition.form
        if len(terms) != 1 or terms[0][0] < self.arity or not self.divisions[terms[0][0]].is_remainder:
            return [condition]
        ((slot, coefficient),) = terms
        dividend, divisor, _ = self.divisions[slot]
        if condition.is_equality:
            low, high = -(constant // coefficient), -constant // coefficient
        elif coefficient > 0:
            low, high = -(constant // coefficient), divisor - 1
        else:
            low, high = 0, constant // -coefficient
        low, high = max(low, 0), min(high, divisor - 1)
        if high - low == divisor - 1:
            return []
        if low != high:
            return [condition]
        terms, residue = dividend.terms, low - dividend.constant
        if len(terms) == 1 and math.gcd(terms[0][1], divisor) == 1:
            terms, residue = ((terms[0][0], 1),), residue * pow(terms[0][1], -1, divisor)
        slot = self._slot(Division(Linear(terms), divisor, True))
        return [Condition(Linear(((slot, 1),), -(residue % divisor)), True)]


def _integer(value: isl.Val) -> int:
    return 0 if value.is_zero() else parse_integer(value.to_str())


def _rank(term: tuple[Monomial, int]) -> tuple[int, list[tuple[int, int]]]:
    return sum(power for _, power in term[0]), [(slot, -power) for slot, power in term[0]]
