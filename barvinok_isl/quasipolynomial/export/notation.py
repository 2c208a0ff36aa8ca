"""What the printers share: distinct names, the order of terms, and conditions as chains of comparisons."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import ClassVar

from ..._support.conversions import show
from ..model import Alternatives, Condition, Division, Linear, Monomial

Chain = tuple[list[Linear], list[str]]
"""Sides and the relations between them, as in 0 <= i < N."""

Signed = tuple[bool, str]
"""Whether a term is subtracted, and the text of its absolute value."""


def distinct(names: Sequence[str], taken: Container[str] = ()) -> list[str]:
    """`names`, with _2, _3, ... added to those that repeat or are taken."""
    wanted = set(names)
    chosen: dict[str, None] = {}
    for name in names:
        candidate, number = name, 1
        while candidate in chosen or candidate in taken or (number > 1 and candidate in wanted):
            number += 1
            candidate = f"{name.removesuffix('_')}_{number}"
        chosen[candidate] = None
    return list(chosen)


def chains(conditions: Iterable[Condition]) -> list[Chain]:
    """Each condition as a bound on its last slot, a lower and an upper bound of the same thing joined."""
    groups: dict[tuple[int, int], tuple[list[Linear], list[Linear], list[Linear]]] = {}
    for form, is_equality in conditions:
        slot, coefficient = form.terms[-1] if form.terms else (-1, 1)
        equal, lower, upper = groups.setdefault((slot, abs(coefficient)), ([], [], []))
        bound = Linear(form.terms[:-1], form.constant).times(-1 if coefficient > 0 else 1)
        (equal if is_equality else lower if coefficient > 0 else upper).append(bound)
    for (slot, coefficient), (_, lower, upper) in groups.items():  # 0 <= 2*i <= N for i >= 0 and 2*i <= N
        if coefficient > 1 and upper and not lower and groups.get((slot, 1)) == ([], [Linear(())], []):
            lower.append(groups[slot, 1][1].pop())
    result = []
    for term, (equal, lower, upper) in sorted(groups.items()):
        subject = Linear((term,) if term[0] >= 0 else ())
        result += [_comparison(subject, "=", bound) for bound in equal]
        for low, high in zip_longest(lower, upper):
            if low is not None and high is not None:
                (left, low), (right, high) = _strict("<=", low, 1), _strict("<=", high, -1)
                result.append(([low, subject, high], [left, right]))
            else:
                result.append(_comparison(subject, "<=", high) if low is None else _comparison(subject, ">=", low))
    return result


def _strict(relation: str, bound: Linear, offset: int) -> tuple[str, Linear]:
    """i < N for i <= N - 1."""
    return (relation[0], Linear(bound.terms)) if bound.terms and bound.constant == offset else (relation, bound)


def _comparison(subject: Linear, relation: str, bound: Linear) -> Chain:
    """With no negative term on either side: N + M >= 5 for M >= 5 - N."""
    left = Linear((*((slot, -c) for slot, c in bound.terms if c < 0), *subject.terms))
    right = Linear(tuple(term for term in bound.terms if term[1] > 0), bound.constant)
    if relation != "=":
        relation, right = _strict(relation, right, 1 if relation == ">=" else -1)
    return [left, right], [relation]


def signed_sum(terms: Sequence[Signed]) -> str:
    """The sum, its leading negative terms moved to the end: N - 1 for -1 + N."""
    start = next((i for i, (negative, _) in enumerate(terms) if not negative), 0)
    text = "".join(f" {'-' if negative else '+'} {term}" for negative, term in [*terms[start:], *terms[:start]])
    return text[3:] if text.startswith(" +") else "-" + text[3:] if text else "0"


class Notation(ABC):
    """Writes the parts of a model in one language. `names` has the text of each slot."""

    TIMES: ClassVar[str] = "*"
    AND: ClassVar[str] = " and "
    OR: ClassVar[str] = " or "
    RELATIONS: ClassVar[Mapping[str, str]] = {}
    SPECIAL: ClassVar[Mapping[str, str]]
    """The texts for "inf", "-inf" and "nan"."""

    def __init__(self, variables: Sequence[str]) -> None:
        self.names = dict(enumerate(variables))

    def name(self, slot: int) -> str:
        return self.names[slot]

    def number(self, number: int) -> str:
        """The text of a number that is not negative."""
        return show(number)

    @abstractmethod
    def power(self, slot: int, exponent: int) -> str:
        """The text of a slot raised to an exponent above 1."""

    @abstractmethod
    def division(self, division: Division) -> str:
        """The text of a floor or a remainder."""

    def product(self, coefficient: int, monomial: Monomial) -> str:
        factors = [self.name(slot) if power == 1 else self.power(slot, power) for slot, power in monomial]
        return self.TIMES.join(factors if coefficient == 1 and factors else [self.number(coefficient), *factors])

    def linear(self, form: Linear) -> str:
        terms = [(c < 0, self.product(abs(c), ((slot, 1),))) for slot, c in sorted(form.terms, key=lambda t: t[1] < 0)]
        return signed_sum([*terms, (form.constant < 0, self.number(abs(form.constant)))] if form.constant else terms)

    def operand(self, form: Linear) -> str:
        """`form`, in parentheses unless it is one name."""
        is_name = len(form.terms) == 1 and form.terms[0][1] == 1 and not form.constant
        return self.linear(form) if is_name else f"({self.linear(form)})"

    def side(self, form: Linear) -> str:
        return self.linear(form)

    def chain(self, chain: Chain) -> str:
        (first, *others), relations = chain
        links = (f" {self.RELATIONS.get(r, r)} {self.side(side)}" for r, side in zip(relations, others, strict=True))
        return self.side(first) + "".join(links)

    def conjuncts(self, conditions: Iterable[Condition]) -> list[str]:
        return list(map(self.chain, chains(conditions)))

    def domain(self, alternatives: Alternatives) -> str:
        parts = [self.AND.join(self.conjuncts(conditions)) for conditions in alternatives]
        return self.OR.join(f"({part})" if len(parts) > 1 and self.AND in part else part for part in parts)
