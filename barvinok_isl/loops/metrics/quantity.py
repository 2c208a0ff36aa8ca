"""A counted quantity, and how it is computed within a budget of time."""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeVar, cast

import islpy as isl

from ..._support import control
from ..._support.conversions import to_val
from ...counting.card import card
from ...counting.count import count
from ...errors import LimitError, UnboundedError
from ...presburger.combining import coalesced, in_pairs
from ...presburger.interruptible import run_isl
from ...presburger.objects import without_parameters
from ...quasipolynomial.maximum import largest_value
from ...quasipolynomial.piecewise import added, has_nested_floors, restricted
from ..model import Derived, parameter_names
from .products import multiplied_out

_Part = TypeVar("_Part", isl.Set, isl.Map)
_Result = TypeVar("_Result")
_ITEMS_PER_KIND = 3
_NOT_GENERAL = "the general formula is a bound or rests on an assumption; give no parameter values to see it"
OVER_BUDGET = "it takes longer than the budget; raise that with --budget or budget="


@dataclass(frozen=True)
class Quantity:
    """A count, as a formula in the parameters, and as a number once they are given. Either is None where unknown.

    Where data decide, `exact` is false and both are upper bounds. `note` says what is assumed, or why one is unknown.
    """

    formula: isl.PwQPolynomial | None = None
    value: int | float | None = None
    exact: bool = True
    note: str | None = None


class Unknown(Exception):
    """The model does not determine a quantity; the argument says why."""


@dataclass
class Sum:
    """A weighted sum of the sizes of sets, or of the images of maps. Equal ones are counted once."""

    exact: bool = True
    note: str | None = None
    weights: Counter[str] = field(default_factory=Counter)
    parts: dict[str, isl.Set | isl.Map] = field(default_factory=dict)

    def add(self, part: isl.Set | isl.Map, weight: int = 1) -> Sum:
        if isinstance(part, isl.Set):
            part = part.flatten().reset_tuple_id()
        if weight:
            self.weights[key := str(part)] += weight
            self.parts[key] = part
        return self

    def include(self, other: Sum, weight: int = 1) -> Sum:
        self.exact = self.exact and other.exact
        self.note = self.note or other.note
        self.parts |= other.parts
        self.weights.update({key: weight * own for key, own in other.weights.items()})
        return self


@dataclass(eq=False)
class View:
    """The parameter values looked at: the whole context, or only the point `values`."""

    context: isl.Set
    values: Mapping[str, int] | None = None
    unions: dict[tuple[str, str], tuple[isl.Set, Sum]] = field(default_factory=dict)  # elements, by kind and array
    _cards: dict[str, isl.PwQPolynomial] = field(default_factory=dict)
    _counts: dict[str, int | float] = field(default_factory=dict)

    def fix(self, obj: _Part) -> _Part:
        """A set or map with the values put in for their parameters."""
        return without_parameters(obj, self.values or {})

    @cached_property
    def _is_restricted(self) -> bool:
        return not self.context.plain_is_universe()

    @cached_property
    def _convex_context(self) -> isl.Set:
        """A formula need hold only in the context. The cases of one that is not convex would show in every piece."""
        return self.context if self.context.n_basic_set() == 1 else isl.Set.from_basic_set(self.context.simple_hull())

    def formula(self, total: Sum) -> isl.PwQPolynomial:
        terms = [self._card(key, total.parts[key], weight) for key, weight in total.weights.items()]
        if not terms:
            return isl.PwQPolynomial.read_from_str(self.context.get_ctx(), "{ 0 }")
        return coalesced(in_pairs(added, terms)) if len(terms) > 1 else terms[0]

    def _card(self, key: str, part: isl.Set | isl.Map, weight: int) -> isl.PwQPolynomial:
        if key not in self._cards:
            size = card(part)
            if self._is_restricted and self.values is None:
                size = restricted(size, self._convex_context)
                if not has_nested_floors(size):
                    size = run_isl(isl.PwQPolynomial.gist_params, size, self._convex_context)
            self._cards[key] = size
        size = self._cards[key]
        return size if weight == 1 else size.scale_val(to_val(part.get_ctx(), weight))

    def number(self, total: Sum) -> int | float:
        """The sum at the values. For maps it is the largest over their domain."""
        fixed = Sum(weights=total.weights)
        for key, part in total.parts.items():
            if key not in self._counts:
                fixed.parts[key] = self.fix(cast(isl.Set, part)).drop_unused_params()
                if missing := parameter_names(fixed.parts[key]):
                    raise Unknown(f"a number needs a value for {', '.join(missing)}")
        sets = {key: part for key, part in fixed.parts.items() if isinstance(part, isl.Set)}
        if len(sets) < len(fixed.parts):
            return _largest(self.formula(fixed))
        for key, part in sets.items():
            try:
                self._counts[key] = count(part)
            except UnboundedError:
                self._counts[key] = math.inf
        sizes = [(self._counts[key], weight) for key, weight in total.weights.items()]
        return math.inf if any(size == math.inf for size, _ in sizes) else sum(size * weight for size, weight in sizes)


def _largest(formula: isl.PwQPolynomial) -> int | float:
    try:
        largest, _ = largest_value(formula)
    except UnboundedError:
        return math.inf
    return largest if isinstance(largest, float) else int(largest)


class Meter:
    """Computes quantities. Each number and each formula may take `budget` seconds, and those of one kind together
    a few times that, so that a costly one neither hangs a report nor starves the rest of it."""

    def __init__(
        self, context: isl.Set, values: Mapping[str, int] | None, budget: float | None, derived: Mapping[str, Derived]
    ) -> None:
        self.derived = derived
        self.general = View(context)
        self.fixed = None if values is None else View(context, values)
        self.budget = budget
        self._spent: dict[tuple[str, View], float] = {}

    def essential(self, terms: Sum, seconds: float | None) -> Quantity:
        """A quantity whose number has no budget, and whose formula has `seconds`."""
        value = self.fixed.number(terms) if self.fixed else None
        try:
            return Quantity(within(seconds, partial(self._formula, terms)), value, terms.exact, terms.note)
        except Unknown as unknown:
            return Quantity(None, value, terms.exact, "; ".join(filter(None, [terms.note, f"no formula: {unknown}"])))

    def _formula(self, terms: Sum) -> isl.PwQPolynomial:
        return multiplied_out(self.general.formula(terms), self.derived)

    def measure(self, kind: str, terms: Callable[[View], Sum], *, like_executions: bool = False) -> Quantity:
        """A number that is `like_executions`, a sum over parts of the domains, is not cut short by the budget."""
        result = Quantity()
        notes: dict[str, None] = {}
        sums: list[Sum] = []

        def evaluate(view: View) -> Quantity:
            total = terms(view)
            if sums and (total.exact, total.note) != (sums[0].exact, sums[0].note):
                raise Unknown(_NOT_GENERAL)
            found = (
                replace(result, formula=self._formula(total))
                if view.values is None
                else Quantity(value=view.number(total))
            )
            sums.append(total)
            return found

        for view in filter(None, (self.fixed, self.general)):
            started, spent = time.monotonic(), self._spent.get((kind, view), 0.0)
            seconds = self.budget and min(self.budget, _ITEMS_PER_KIND * self.budget - spent)
            if like_executions and self.budget and view is self.fixed:
                seconds = None
            try:
                result = within(seconds, partial(evaluate, view))
            except Unknown as unknown:
                notes[f"no formula: {unknown}" if sums and str(unknown) == OVER_BUDGET else str(unknown)] = None
            self._spent[kind, view] = spent + time.monotonic() - started
            if OVER_BUDGET in notes:
                break  # A formula costs more than a number.
        note = "; ".join(filter(None, [sums[0].note if sums else None, *notes]))
        return Quantity(result.formula, result.value, not sums or sums[0].exact, note or None)


def within(seconds: float | None, work: Callable[[], _Result]) -> _Result:
    """The result of `work`, which is `Unknown` if it takes longer than `seconds`."""
    over = Unknown(OVER_BUDGET)
    if seconds is not None and seconds <= 0:
        raise over
    started = time.monotonic()
    try:
        with control.Run(timeout=seconds):
            return work()
    except LimitError as error:
        control.checkpoint()  # The caller's own deadline ends the whole report.
        raise over if seconds is not None and time.monotonic() - started >= seconds else Unknown(str(error)) from None
