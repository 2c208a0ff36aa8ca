"""The parameters of a nest, what is assumed of them, and the arithmetic that needs new ones."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import islpy as isl

from ....errors import InputError
from ....presburger.combining import coalesced
from ....presburger.objects import without_parameters
from ...model import Derived
from ..source.parameters import plain_name
from .integers import ALWAYS, Integer, Symbolic, at_least, counters_in, for_some, symbol, symbols_in, to_function

# Stands for any size in deciding which case of a program is the ordinary one. It decides no count.
_TYPICAL_SIZE = 5040
_DEEPEST_DERIVED = 5  # Euclid's algorithm would derive each parameter from the last, without end.


def checked_values(params: Mapping[str, int] | None) -> dict[str, int]:
    values = {}
    for name, value in (params or {}).items():
        try:
            values[name] = operator.index(value)
        except TypeError:
            raise InputError(f"parameter {name} must be an integer, not {value!r}") from None
    return values


@dataclass
class Assumptions:
    """`given` holds the values that the user gave, and `used` those of them that the program has asked for."""

    given: Mapping[str, int]
    context: isl.Set = ALWAYS
    notes: dict[str, None] = field(default_factory=dict)
    used: dict[str, int] = field(default_factory=dict)
    declared: dict[str, None] = field(default_factory=dict)
    derived: dict[str, Derived] = field(default_factory=dict)
    sizes: set[str] = field(default_factory=set)
    has_excluded: bool = False

    def copy(self) -> Assumptions:
        """One whose context and notes can change on their own."""
        return replace(self, notes=dict(self.notes))

    def parameter(self, name: str, *, is_size: bool = False) -> Integer:
        name = plain_name(name)
        self.declared[name] = None
        if name in self.given:
            if is_size and self.given[name] < 0:
                raise InputError(f"{name} is the extent of an array, and cannot be {self.given[name]}")
            self.used[name] = self.given[name]
            return self.given[name]
        if is_size:
            self.sizes.add(name)
            self.context = self.context.intersect(at_least(symbol(name), 0))
        return symbol(name)

    def exclude(self, points: isl.Set, what: str) -> None:
        """Give up the parameter values for which there are such points."""
        values = for_some(points, counters_in(points))
        self.context, self.has_excluded = coalesced(self.context.subtract(values)), True
        self.notes[f"parameter values for which {what} are left out"] = None

    def is_unusual(self, points: isl.Set) -> bool:
        """Whether there are no such points when all the parameters are large and equal."""
        points = points.intersect(self.context)
        names = symbols_in(points) - counters_in(points)
        typical = dict.fromkeys(names - self.derived.keys(), _TYPICAL_SIZE)
        if without_parameters(self.context, typical).is_empty():
            return False
        return without_parameters(points, typical).is_empty()

    def product(self, left: Integer, right: Integer) -> Integer | None:
        """None where the product is not affine in the loop counters."""
        if isinstance(left, int):
            return left * right
        if isinstance(right, int):
            return left * right
        if not self._can_derive(left, right):
            return None
        left, right = sorted((left, right), key=_text)
        factors = (to_function(left), to_function(right))
        result = self._derive(Derived(f"{_text(left)}*{_text(right)}", factors))
        if all(self.context.is_subset(at_least(factor, 0)) for factor in (left, right)):
            self.context = self.context.intersect(at_least(result, 0))
        return result

    def quotient(self, dividend: Integer, divisor: Integer, where: isl.Set) -> Integer | None:
        """The quotient rounded down; None where it is not affine in the loop counters, or the divisor is 0."""
        if isinstance(divisor, int):
            return dividend // divisor if divisor else None
        if not self._can_derive(dividend, divisor):
            return None
        if not (zero := where.intersect(divisor.function.zero_set())).intersect(self.context).is_empty():
            self.exclude(zero, "a divisor is 0")
        text = f"floor({_text(dividend)}/{_text(divisor)})"
        return self._derive(Derived(text, (to_function(dividend),), (divisor.function,)))

    def _can_derive(self, *operands: Integer) -> bool:
        names = symbols_in(*operands)
        for _ in range(_DEEPEST_DERIVED - 1):
            below = (self.derived[name] for name in names & self.derived.keys())
            names = symbols_in(*(Symbolic(part) for each in below for part in (*each.factors, *each.divisors)))
        return not counters_in(*operands) and names.isdisjoint(self.derived)

    def _derive(self, derived: Derived) -> Integer:
        name = next((name for name, known in self.derived.items() if known.text == derived.text), None)
        if name is None:
            name = f"{'quotient' if derived.divisors else 'product'}__{len(self.derived)}"
            self.derived[name] = derived
        return symbol(name)


def _text(value: Integer) -> str:
    if isinstance(value, int):
        return str(value)
    text = str(value.function).partition("{ ")[2].removesuffix(" }")
    if not value.function.isa_aff():
        return f"({text})"
    text = text.removeprefix("[(").removesuffix(")]")
    return text if text.isidentifier() else f"({text})"
