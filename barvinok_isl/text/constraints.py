"""Affine forms and conditions on them, exact over the rationals, and their spelling in plain isl text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from .._support import limits
from .._support.conversions import quotient, show
from .._support.vectors import Rational, simplest


@dataclass(frozen=True)
class Call:
    """A floor, min or max of forms. Two calls with the same isl `text` are equal."""

    text: str
    function: str = field(compare=False)
    arguments: tuple[Form, ...] = field(compare=False)
    offset: int = field(compare=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True)
class Form:
    """The constant, plus each variable or call times its coefficient, which is not zero."""

    terms: Mapping[str | Call, Rational]
    constant: Rational = 0

    @classmethod
    def call(cls, function: str, arguments: Iterable[Form], offset: int) -> Form:
        """A min or max of fractions is a fraction of one of integers, since isl takes a < b for a <= b - 1."""
        forms = tuple(arguments)
        scale = 1 if function == "floor" else math.lcm(*(form.denominator for form in forms))
        forms = tuple(form.times(scale) for form in forms)
        text = f"{function}({', '.join(map(str, forms))})"
        limits.enforce("output_digits", len(text), "the length of an expression, with each abs and mod written out,")
        return cls({Call(text, function, forms, offset): quotient(1, scale)})

    def plus(self, other: Form, factor: Rational = 1) -> Form:
        """This form plus `factor` times the other."""
        terms = dict(self.terms)
        for atom, coefficient in other.terms.items():
            terms[atom] = terms.get(atom, 0) + factor * coefficient
            if not terms[atom]:
                del terms[atom]
        return Form(terms, simplest(self.constant + factor * other.constant))

    def times(self, factor: Rational) -> Form:
        return Form({}).plus(self, factor)

    @property
    def denominator(self) -> int:
        return math.lcm(self.constant.denominator, *(c.denominator for c in self.terms.values()))

    def __str__(self) -> str:
        scale = self.denominator
        parts = [f"{show(c * scale)}*{atom}" for atom, c in self.terms.items()] + [show(self.constant * scale)]
        return " + ".join(parts) if scale == 1 else f"({' + '.join(parts)})/{show(scale)}"


@dataclass(frozen=True)
class Comparison:
    """`form` >= 0, > 0 or = 0."""

    form: Form
    relation: str

    def __str__(self) -> str:
        return f"{self.form.times(self.form.denominator)} {self.relation} 0"


@dataclass(frozen=True)
class Junction:
    """The "and" or the "or" of its parts. Without parts, these are true and false."""

    word: str
    parts: tuple[Condition, ...]

    def __str__(self) -> str:
        if not self.parts:
            return "true" if self.word == "and" else "false"
        return f" {self.word} ".join([f"({part})" if isinstance(part, Junction) else str(part) for part in self.parts])


@dataclass(frozen=True)
class Exists:
    """There are integers `names` that satisfy `body`, or if it is `denied`, there are none."""

    names: tuple[str, ...]
    body: Condition
    offset: int
    denied: bool = False

    def __str__(self) -> str:
        return f"{'not ' * self.denied}exists ({', '.join(self.names)} : {self.body})"


Condition = Comparison | Junction | Exists


def joined(word: str, conditions: Iterable[Condition]) -> Condition:
    """The "and" or the "or" of the conditions, kept flat."""
    parts: list[Condition] = []
    for condition in conditions:
        parts += condition.parts if isinstance(condition, Junction) and condition.word == word else [condition]
    return parts[0] if len(parts) == 1 else Junction(word, tuple(parts))


def compared(left: Form, relation: str, right: Form) -> Condition:
    """`relation` is one of < <= = != >= >."""
    if relation == "!=":
        return denied(compared(left, "=", right))
    if relation[0] == "<":
        return Comparison(right.plus(left, -1), relation.replace("<", ">"))
    return Comparison(left.plus(right, -1), relation)


def denied(condition: Condition) -> Condition:
    """The opposite condition, with the `not` moved inwards: not x < 0 is x >= 0, over the rationals too."""
    if isinstance(condition, Exists):
        return Exists(condition.names, condition.body, condition.offset, not condition.denied)
    if isinstance(condition, Junction):
        return joined("or" if condition.word == "and" else "and", map(denied, condition.parts))
    below = Comparison(condition.form.times(-1), ">=" if condition.relation == ">" else ">")
    return Junction("or", (below, Comparison(condition.form, ">"))) if condition.relation == "=" else below
