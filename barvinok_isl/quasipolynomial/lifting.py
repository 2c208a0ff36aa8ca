"""Conditions with floors as plain polyhedra, in which each slot is a variable of its own.

floor(e/d) becomes q with 0 <= e - d*q < d. The integer points then match one to one, and a polynomial with floors
is an ordinary polynomial on them.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence

import islpy as isl

from .._support.conversions import int_from_val, to_val
from ..presburger.interruptible import run_isl
from .model import Condition, Division, Linear, Slots
from .reading import constraint_rows

_PARAM, _SET = isl.dim_type.param, isl.dim_type.set
_FAR = 2**20  # times the largest number in the constraints: what is this wide is not thin


class Lifting:
    """The space whose `columns` are the variables, then the slots that some conditions and `others` need."""

    def __init__(self, slots: Slots, conditions: Sequence[Condition], others: Iterable[int] = ()) -> None:
        self.slots, self._conditions = slots, conditions
        needed = slots.needs([*others, *(slot for form, _ in conditions for slot, _ in form.terms)])
        quotients = [self._quotient(slot) for slot in needed if slots.is_remainder(slot)]
        self.columns = sorted({*range(slots.arity), *needed, *quotients})
        self._places = {slot: place for place, slot in enumerate(self.columns)}
        self._space = isl.Space.set_alloc(isl.DEFAULT_CONTEXT, 0, len(self.columns))

    def polyhedra(self) -> list[isl.BasicSet]:
        """One polyhedron, or with extrema one for each choice of the arguments that they equal."""
        choices = [self._definitions(slot) for slot in self.columns[self.slots.arity :]]
        return [self.polyhedron(itertools.chain(self._conditions, *choice)) for choice in itertools.product(*choices)]

    def polyhedron(self, conditions: Iterable[Condition]) -> isl.BasicSet:
        result = isl.BasicSet.universe(self._space)
        for form, is_equality in conditions:
            constraint = isl.Constraint.equality_from_aff if is_equality else isl.Constraint.inequality_from_aff
            result = result.add_constraint(constraint(self.affine(form)))
        return result

    def affine(self, form: Linear) -> isl.Aff:
        context = isl.DEFAULT_CONTEXT
        result = isl.Aff.zero_on_domain_space(self._space).set_constant_val(to_val(context, form.constant))
        for slot, coefficient in form.terms:
            result = result.set_coefficient_val(isl.dim_type.in_, self._places[slot], to_val(context, coefficient))
        return result

    def form(self, row: Sequence[int]) -> Linear:
        """From a constant and a coefficient for each column."""
        return Linear.of(zip(self.columns, row[1:], strict=True), row[0])

    def extent(self, polyhedron: isl.BasicSet, form: Linear) -> tuple[int | None, int | None]:
        """The least and the greatest value at the integer points, of which there must be some. None is unbounded."""
        negated_least = self.largest(polyhedron, form.times(-1))
        return None if negated_least is None else -negated_least, self.largest(polyhedron, form)

    def largest(self, polyhedron: isl.BasicSet, form: Linear) -> int | None:
        value = run_isl(isl.BasicSet.max_val, polyhedron, self.affine(form))
        return int_from_val(value) if value.is_int() else None

    def thin_rows(self, polyhedron: isl.BasicSet) -> list[list[int]]:
        """A basis of the integer forms, reduced so that the first ones take few values on the polyhedron.

        isl reduces only against a bounded one, so it is cut off far from one of its points, which must exist.
        """
        point = some_point(polyhedron)
        assert point is not None
        reach = _FAR * max([abs(entry) for row, _ in constraint_rows(polyhedron) for entry in row], default=1)
        for slot, x in zip(self.columns, point, strict=True):
            for sign in (1, -1):
                polyhedron = self.at_least(polyhedron, Linear(((slot, sign),)), sign * x - reach)
        basis = run_isl(isl.BasicSet.reduced_basis, polyhedron)
        indices = range(1, basis.rows())
        return [[int_from_val(basis.get_element_val(i, j)) for j in indices] for i in indices]

    def at_least(self, polyhedron: isl.BasicSet, form: Linear, least: int) -> isl.BasicSet:
        return polyhedron.add_constraint(isl.Constraint.inequality_from_aff(self.affine(form.times(1, -least))))

    def halves(self, polyhedron: isl.BasicSet, form: Linear, middle: int) -> list[isl.BasicSet]:
        """The parts on which `form` is at most `middle`, and above it."""
        return [self.at_least(polyhedron, form.times(-1), -middle), self.at_least(polyhedron, form, middle + 1)]

    def _quotient(self, slot: int) -> int:
        return self.slots.add(Division(*self.slots.divisions[slot][:2]))

    def _definitions(self, slot: int) -> list[list[Condition]]:
        own = Linear(((slot, 1),))
        if slot in self.slots.extrema:
            kind, arguments = self.slots.extrema[slot]
            gaps = [form.plus(own.times(-1)).times(1 if kind == "min" else -1) for form in arguments]
            return [[Condition(gap, gap is closed) for gap in gaps] for closed in gaps]
        dividend, divisor, is_remainder = self.slots.divisions[slot]
        rest = dividend.plus(Linear(((self._quotient(slot), -divisor),)))
        if is_remainder:
            return [[Condition(rest.plus(own.times(-1)), True)]]
        return [[Condition(rest, False), Condition(rest.times(-1, divisor - 1), False)]]


def some_point(points: isl.BasicSet) -> list[int] | None:
    """The parameters and then the coordinates of an integer point, if there is one."""
    point = run_isl(isl.BasicSet.sample_point, points)
    if point.is_void():
        return None
    places = [(kind, i) for kind in (_PARAM, _SET) for i in range(points.dim(kind))]
    return [int_from_val(point.get_coordinate_val(kind, i)) for kind, i in places]
