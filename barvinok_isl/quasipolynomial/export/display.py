"""Notations for people: divisions written in place, terms by falling degree, and products left as products."""

from __future__ import annotations

import json
import math
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from ..model import Alternatives, Condition, Division, FloorPolynomial, Linear, Monomial, Slots, degree_of
from .notation import Notation, chains, distinct

_WORDS = frozenset("NaN abs and binomial ceil else floor if infinity max min mod not or otherwise".split())  # noqa: SIM905


class Factored(NamedTuple):
    """numerator/denominator times the `factors`, each a polynomial with whole coefficients and its exponent."""

    numerator: int
    denominator: int
    factors: tuple[tuple[FloorPolynomial, int], ...]


Phrase = FloorPolynomial | Factored | float
"""A value in the form in which it is printed."""


def rounding(division: Division) -> tuple[str, Linear]:
    """The word floor or ceil, and a dividend, whichever has the smaller constant: ceil(n/4) for floor((n + 3)/4)."""
    dividend, lowered = division.dividend, division.dividend.times(1, 1 - division.divisor)
    return ("ceil", lowered) if abs(lowered.constant) < abs(dividend.constant) else ("floor", dividend)


class Display(Notation):
    """What text and LaTeX share."""

    PARENTHESES: ClassVar[tuple[str, str]] = ("(", ")")

    def __init__(self, slots: Slots, variables: Sequence[str]) -> None:
        super().__init__(variables)
        self.slots = slots
        self._ranks = {slot: (0, slot) for slot in range(slots.arity)}

    @abstractmethod
    def fraction(self, top: str, bottom: str) -> str:
        """The text of a product over its denominator."""

    @abstractmethod
    def raised(self, base: str, exponent: int) -> str:
        """The text of a power."""

    @abstractmethod
    def function(self, name: str, arguments: str) -> str:
        """The text of a min or a max."""

    def power(self, slot: int, exponent: int) -> str:
        return self.raised(self.name(slot), exponent)

    def name(self, slot: int) -> str:
        if slot in self.names:
            return self.names[slot]
        if slot in self.slots.extrema:
            kind, arguments = self.slots.extrema[slot]
            text = self.function(kind, ", ".join(map(self.side, arguments)))
        else:
            text = self.division(self.slots.divisions[slot])
        self.names[slot] = text.join(self.PARENTHESES) if self.slots.is_remainder(slot) else text
        return self.names[slot]

    def rank(self, slot: int) -> tuple[int, int]:
        """Variables come first, in their order, and the other slots in the order of the first variable in them."""
        if slot not in self._ranks:
            inner = [self.rank(each)[1] for form in self.slots.forms(slot) for each, _ in form.terms]
            self._ranks[slot] = 1, min(inner, default=0)
        return self._ranks[slot]

    def side(self, form: Linear) -> str:
        """A remainder that stands alone needs no parentheses."""
        if len(form.terms) == 1 and form.terms[0][1] == 1 and not form.constant:
            slot = form.terms[0][0]
            return self.division(self.slots.divisions[slot]) if self.slots.is_remainder(slot) else self.name(slot)
        return self.linear(form)

    def conjuncts(self, conditions: Iterable[Condition]) -> list[str]:
        """Variables with the same constant bound share it: n, m >= 1."""
        lists: list[tuple[list[str], str]] = []
        sharing: dict[str, list[str]] = {}
        for chain in chains(conditions):
            (subject, *bounds), relations = chain
            text, first = self.chain(chain), self.side(subject)
            is_variable = len(subject.terms) == 1 and subject.terms[0] in ((i, 1) for i in range(self.slots.arity))
            rest = text[len(first) :]
            is_bound = relations in ([">="], ["<="]) and not bounds[0].terms
            if subject.constant or not (is_variable and is_bound):
                lists.append(([first], rest))
            elif rest in sharing:
                sharing[rest].append(first)
            else:
                lists.append((sharing.setdefault(rest, [first]), rest))
        return [", ".join(subjects) + rest for subjects, rest in lists]

    def domain(self, alternatives: Alternatives) -> str:
        return super().domain(tuple(sorted(alternatives, key=sorted)))

    def value(self, value: Phrase) -> str:
        if isinstance(value, float):
            return self.SPECIAL[str(value)]
        if isinstance(value, Factored):
            return self._factored(value)
        if value.denominator == 1 and len(value.terms) == 1 and degree_of(value.terms[0][0]) == value.terms[0][1] == 1:
            return self.side(Linear(value.terms[0][0]))
        terms = self.ordered(value)
        # A sum starts with a positive term where the degrees allow it, or where it is linear: 10 - i.
        top = degree_of(terms[0][0]) if terms else 0
        start = next((i for i, (m, c) in enumerate(terms) if c > 0 and (top == 1 or degree_of(m) == top)), 0)
        text = ""
        for monomial, coefficient in [*terms[start : start + 1], *terms[:start], *terms[start + 1 :]]:
            common = math.gcd(coefficient, value.denominator)
            text += (" - " if coefficient < 0 else " + ") if text else "-" * (coefficient < 0)
            text += self._over(self.product(abs(coefficient) // common, monomial), value.denominator // common)
        return text or "0"

    def ordered(self, value: FloorPolynomial) -> list[tuple[Monomial, int]]:
        """The terms by falling degree, with the factors of each in the order of their ranks."""
        places = {slot: place for place, slot in enumerate(sorted(sorted(value.used()), key=self.rank))}
        terms = [(tuple(sorted(monomial, key=lambda f: places[f[0]])), c) for monomial, c in value.terms]
        return sorted(terms, key=lambda term: (-degree_of(term[0]), [(places[slot], -n) for slot, n in term[0]]))

    def _factored(self, value: Factored) -> str:
        words = [self.number(abs(value.numerator))] if abs(value.numerator) != 1 else []
        for factor, exponent in value.factors:
            if len(factor.terms) == 1:
                base = self.product(1, factor.terms[0][0])
            elif len(value.factors) == exponent == abs(value.numerator) == 1:
                return "-" * (value.numerator < 0) + self.sum_over(self.value(factor), value.denominator)
            else:
                base = self.value(factor).join(self.PARENTHESES)
            words.append(base if exponent == 1 else self.raised(base, exponent))
        return "-" * (value.numerator < 0) + self._over(self.TIMES.join(words), value.denominator)

    def sum_over(self, top: str, denominator: int) -> str:
        """The text of a sum over its denominator."""
        return self._over(top.join(self.PARENTHESES), denominator)

    def _over(self, top: str, denominator: int) -> str:
        return top if denominator == 1 else self.fraction(top, self.number(denominator))


class PlainText(Display):
    """The notation of `str`, which `--claim` reads back. Its length decides between equal forms in every notation."""

    SPECIAL: ClassVar[Mapping[str, str]] = {"inf": "infinity", "-inf": "-infinity", "nan": "NaN"}

    def __init__(self, slots: Slots, variables: Sequence[str]) -> None:
        super().__init__(slots, [_quoted(name) for name in distinct(variables)])

    def raised(self, base: str, exponent: int) -> str:
        return f"{base}^{exponent}"

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def function(self, name: str, arguments: str) -> str:
        return f"{name}({arguments})"

    def division(self, division: Division) -> str:
        divisor = self.number(division.divisor)
        if division.is_remainder:
            return f"{self.operand(division.dividend)} mod {divisor}"
        kind, dividend = rounding(division)
        is_product = len(dividend.terms) == 1 and not dividend.constant
        return f"{kind}({self.linear(dividend) if is_product else self.operand(dividend)}/{divisor})"


def _quoted(name: str) -> str:
    """In quotes, if it could be read as anything but one name."""
    if name.rstrip("'").isidentifier() and name not in _WORDS:
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())
