"""The iterations of one loop.

The iterator runs over start, start + step, ... and stops for good at the first value that fails the condition,
even if later values would pass it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import islpy as isl

from ....presburger.combining import coalesced
from . import strides, values
from .affine import Scope
from .syntax import Expression, Variable, Wrap
from .values import Value

_SET = isl.dim_type.set


@dataclass(frozen=True)
class Iterations:
    """`endless` holds the points outside the loop from which it never ends.

    `last` gives the value that fails the condition, before any wrap-around.
    """

    domain: isl.Set
    endless: isl.Set
    last: Callable[[], Value]

    def stopping_at(self, stops: isl.Set, step: int) -> Iterations:
        """The iterations up to the first one in `stops`, which is the last to start."""
        stops = coalesced(stops)
        ended = stops.project_out(_SET, stops.dim(_SET) - 1, 1).compute_divs()
        domain = self.domain.subtract(_from_on(stops, step, strictly=True))
        return Iterations(coalesced(domain), self.endless.subtract(ended), self.last)


def step_of(outer: Scope, variable: Variable, advanced: Expression) -> int | None:
    """The constant by which `advanced` exceeds `variable`, whatever value that has."""
    bounds = None
    if isinstance(advanced, Wrap):
        bounds, advanced = advanced.bounds, advanced.operand
    inside = outer.where.add_dims(_SET, 1)
    position = values.iterator(inside.get_space(), outer.where.dim(_SET))
    growth = strides.subtract(outer.at(inside).binding(variable, lambda: position).number(advanced), position)
    step = strides.constant_of(growth)
    if bounds and step is not None:
        size = bounds[1] - bounds[0] + 1
        step = (step + size // 2) % size - size // 2
    return step


def sequence_of(inside: isl.Set, start: Value, step: int) -> isl.Set:
    """The points of `inside` whose last coordinate is one of start, start + step, ..."""
    space, depth = inside.get_space(), inside.dim(_SET)
    position, start = values.iterator(space, depth - 1), values.deepen(start, depth)
    sequence = inside.intersect(values.compare(position, ">=" if step > 0 else "<=", start, space))
    if abs(step) > 1:
        offset = values.remainder(values.subtract(position, start), abs(step), space)
        sequence = sequence.intersect(values.compare(offset, "==", 0, space))
    return sequence


def iterate(inner: Scope, variable: Variable | None, start: Value, step: int, condition: Expression) -> Iterations:
    """`inner.where` has the loop's dimension last and unconstrained, and `inner` binds `variable` to it."""
    space, depth = inner.where.get_space(), inner.where.dim(_SET) - 1
    position = values.iterator(space, depth)
    outer = inner.where.project_out(_SET, depth, 1)
    tried = sequence = sequence_of(inner.where, start, step)
    bounds = variable.bounds if variable else None
    if bounds:
        edge, within = (bounds[1], "<=") if step > 0 else (bounds[0], ">=")
        tried = sequence.intersect(values.compare(position, within, edge, space))
    passing = inner.at(tried).condition(condition)
    monotone, bounded = _shape(passing, depth, step)
    domain = tried.intersect(passing)
    if not monotone:
        domain = domain.subtract(_from_on(tried.subtract(passing), step, strictly=False))

    @cache
    def failing() -> isl.Set:
        failed = tried.subtract(passing)
        if variable and bounds:
            # The one step past the edge of the type wraps around; idioms such as `i < n; i--` end there.
            past = sequence.subtract(tried).intersect(values.compare(position, within, edge + step, space))
            size = bounds[1] - bounds[0] + 1
            beyond = values.add(position, -size if step > 0 else size)
            failed = failed.union(past.subtract(inner.at(past).binding(variable, lambda: beyond).condition(condition)))
        return failed

    @cache
    def last() -> Value:
        ends = isl.Map.from_range(failing()).move_dims(isl.dim_type.in_, 0, isl.dim_type.out, 0, depth)
        return (ends.lexmin_pw_multi_aff() if step > 0 else ends.lexmax_pw_multi_aff()).get_pw_aff(0)

    if bounded and not bounds:
        endless = isl.Set.empty(outer.get_space())
    else:
        endless = outer.subtract(failing().project_out(_SET, depth, 1).compute_divs())
    return Iterations(coalesced(domain), endless, last)


def _from_on(points: isl.Set, step: int, strictly: bool) -> isl.Set:
    """The points that come after one of `points` in the same run of the innermost loop."""
    space = points.get_space()
    forward, backward = (isl.Map.lex_lt, isl.Map.lex_gt) if strictly else (isl.Map.lex_le, isl.Map.lex_ge)
    later = forward(space) if step > 0 else backward(space)
    for outside in range(points.dim(_SET) - 1):
        later = later.equate(isl.dim_type.in_, outside, isl.dim_type.out, outside)
    return points.apply(later).compute_divs()


def _shape(passing: isl.Set, depth: int, step: int) -> tuple[bool, bool]:
    """Whether the constraints show at sight that a failed condition stays failed, and that it fails in the end."""
    bounded = True
    for part in passing.get_basic_sets():
        if any(part.get_div(k).involves_dims(isl.dim_type.in_, depth, 1) for k in range(part.dim(isl.dim_type.div))):
            return False, False
        limits = [constraint for constraint in part.get_constraints() if constraint.involves_dims(_SET, depth, 1)]
        if not all(
            limit.is_upper_bound(_SET, depth) if step > 0 else limit.is_lower_bound(_SET, depth) for limit in limits
        ):
            return False, False
        if any(limit.is_equality() for limit in limits):
            return False, False
        bounded = bounded and bool(limits)
    return True, bounded
