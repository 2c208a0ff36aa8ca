"""The values of the variables that a loop changes, such as a running index or a walking pointer.

One trial trip from the values on entry suggests how much each variable grows: v = start + trips * growth.
A second trial, of an arbitrary trip, proves those guesses by induction. Both are made only when a value is asked for.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property, partial

import islpy as isl

from . import products, strides, values, wrapping
from .affine import Binding, unknown
from .paths import Live
from .strides import NotAffine, Number
from .syntax import Node, Place, Read, Variable
from .values import Value
from .walker import Walker

_SET = isl.dim_type.set


class Induction:
    """`trip` is the body and the advance of a loop that is entered at `outer`, and makes a trip at `first`."""

    def __init__(
        self,
        walker: Walker,
        trip: Sequence[Node],
        outer: isl.Set,
        first: isl.Set,
        changed: Mapping[Variable, list[Place]],
    ) -> None:
        self._entry = walker.trial(walker.bindings)
        self._trip, self._first, self._changed, self._outer = trip, first, changed, outer
        self._growths: dict[Variable, Number] = {}
        self._proved: set[Variable] = set()
        self._refuted: set[Variable] = set()
        self._fixed: dict[Variable, Binding] = {}
        self._trips: Value = 0
        self.domain = first

    def start(self, variable: Variable) -> Number:
        return self._entry.scope(self._outer).number(Read(variable))

    def growth(self, variable: Variable) -> Number:
        """What the first trip adds to a variable."""
        if variable not in self._growths:
            after, live = self._first_trip
            if live.dead:
                return 0
            growth = strides.subtract(after.scope(live.points).number(Read(variable)), self.start(variable))
            self._growths[variable] = self._simplified(growth, variable.bounds, live.points)
        return self._growths[variable]

    def number_trips(self, trips: Value, domain: isl.Set, fixed: Mapping[Variable, Binding]) -> None:
        """Say how many `trips` lie before each point of `domain`, and which values need no proof."""
        self._trips, self.domain, self._fixed = trips, domain, dict(fixed)
        self._proved, self._refuted = set(), set()

    def bindings(self) -> dict[Variable, Binding]:
        """The values at the start of a trip, or just after the last."""
        return {variable: partial(self.value, variable) for variable in self._changed} | self._fixed

    def value(self, variable: Variable) -> Number:
        while variable not in self._proved:
            if variable in self._refuted:
                return self._changing(variable)()
            self._prove(variable)
        return self._guess(variable, 0, self.domain)

    def prove_iterator(self, variable: Variable) -> None:
        """Show that a variable has the value of the loop's dimension, or raise NotAffine."""
        self.value(variable)
        position = values.iterator(self.domain.get_space(), self.domain.dim(_SET) - 1)
        self._fixed[variable] = lambda: position

    def after(self, variable: Variable, trips: Value, where: isl.Set) -> Number:
        """The value after a number of trips, at points outside the loop."""
        self.value(variable)
        return self._advanced(variable, trips, where)

    @cached_property
    def _first_trip(self) -> tuple[Walker, Live]:
        walker = self._entry.trial(self._entry.bindings)
        return walker, walker.block(self._trip, Live(self._first, dead=self._first.is_empty()))

    def _simplified(self, growth: Number, bounds: tuple[int, int] | None, where: isl.Set) -> Number:
        """A growth that is one constant, but for wrap-around, as that constant."""
        parameters = self._entry.parameters
        growth = products.settled(growth, where, parameters, derive=False)
        cases = None if isinstance(growth, strides.Strided) else strides.split(growth, parameters.valid(where))
        if cases is None or any(case.symbols for case in cases):
            return growth
        size = bounds[1] - bounds[0] + 1 if bounds else 0
        steps = {(case.factor + size // 2) % size - size // 2 if size else case.factor for case in cases}
        if len(steps) == 1 and (size or products.is_zero(strides.add(growth, -min(steps)), where, parameters)):
            return min(steps)
        return growth if steps else 0

    def _advanced(self, variable: Variable, trips: Value, where: isl.Set) -> Number:
        parameters, depth = self._entry.parameters, where.dim(_SET)
        growth = strides.each(strides.deepen(self.growth(variable), depth), partial(_total, where.get_space()))
        gain = strides.multiply(trips, growth, parameters.valid(where))
        if isinstance(gain, strides.Strided):
            parameters.could_use_values()
        value = strides.add(strides.deepen(self.start(variable), depth), gain)
        return wrapping.wrap(value, variable.bounds, where, parameters) if variable.bounds else value

    def _guess(self, variable: Variable, ahead: int, where: isl.Set) -> Number:
        return self._advanced(variable, values.add(self._trips, ahead), where)

    def _prove(self, wanted: Variable) -> None:
        """Prove the guess for `wanted` together with all that the proof uses, or else refute one of them."""
        used = [wanted]

        def supposed(variable: Variable) -> Number:
            guess = self._guess(variable, 0, self.domain)
            if variable not in used and variable not in self._proved:
                used.append(variable)
            return guess

        bindings = {
            variable: self._changing(variable) if variable in self._refuted else partial(supposed, variable)
            for variable in self._changed
        }
        current = wanted
        try:
            self._guess(wanted, 0, self.domain)
            walker = self._entry.trial({**self._entry.bindings, **bindings, **self._fixed})
            end = walker.block(self._trip, Live(self.domain))
            for current in used if not end.dead else ():
                reached = walker.scope(end.points).number(Read(current))
                error = strides.subtract(reached, self._guess(current, 1, end.points))
                if not products.is_zero(error, end.points, walker.parameters):
                    raise NotAffine("the guess is wrong")
        except NotAffine:
            self._refuted.add(current)
        else:
            self._proved.update(used)

    def _changing(self, variable: Variable) -> Binding:
        try:
            start = self.start(variable)
        except NotAffine as cause:
            return unknown(cause.reason, cause.place)
        for symbol in (symbol for monomial in strides.terms_of(start) for symbol in monomial):
            if isinstance(symbol, strides.Datum):
                return unknown(symbol.reason, symbol.place)
        line = self._changed[variable][0].line
        reason = f"{variable.name} is written on line {line}, and does not advance by a constant in the loop"
        return unknown(reason)


def _total(space: isl.Space, value: Value) -> Value:
    """A value that is 0 where it was not defined: where the loop makes no whole trip, nothing grows."""
    return value.union_add(values.function_of(0, space)) if isinstance(value, isl.PwAff) else value
