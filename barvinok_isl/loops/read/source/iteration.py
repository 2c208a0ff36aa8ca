"""The iterations of one loop.

The iterator runs over start, start + step, ... and stops for good at the first value that fails the condition,
even if later values would pass it.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import islpy as isl

from ....presburger.combining import coalesced
from . import values
from .affine import Binding, NotAffine, Scope
from .syntax import Expression, Variable, Wrap
from .values import Value

_SET = isl.dim_type.set


@dataclass(frozen=True)
class Iterations:
    """`endless` holds the points outside the loop from which it never ends; `last` is the value that ends it."""

    domain: isl.Set
    endless: isl.Set
    last: Binding


def step_of(inner: Scope, variable: Variable, advanced: Expression) -> int:
    """The constant by which `advanced` exceeds `variable`, which `inner` binds."""
    bounds = None
    if isinstance(advanced, Wrap):
        bounds, advanced = advanced.bounds, advanced.operand
    current = values.deepen(inner.bindings[variable](), inner.where.dim(_SET))
    step = values.constant_of(values.subtract(inner.value(advanced), current))
    if step is None:
        raise NotAffine(f"{variable.name} does not advance by a constant")
    if bounds:
        size = bounds[1] - bounds[0] + 1
        step = (step + size // 2) % size - size // 2
    return step


def iterate(inner: Scope, variable: Variable, start: Value, step: int, condition: Expression) -> Iterations:
    """`inner.where` has the loop's dimension last and unconstrained, and `inner` binds `variable` to it."""
    space, depth = inner.where.get_space(), inner.where.dim(_SET) - 1
    position = values.iterator(space, depth)
    start = values.deepen(start, depth + 1)
    outer = inner.where.project_out(_SET, depth, 1)
    sequence = inner.where.intersect(values.compare(position, ">=" if step > 0 else "<=", start, space))
    if abs(step) > 1:
        offset = values.remainder(values.subtract(position, start), abs(step), space)
        sequence = sequence.intersect(values.compare(offset, "==", 0, space))

    tried = sequence
    if variable.bounds:
        edge, within = (variable.bounds[1], "<=") if step > 0 else (variable.bounds[0], ">=")
        tried = sequence.intersect(values.compare(position, within, edge, space))
    passing = inner.at(tried).condition(condition)
    monotone, bounded = _shape(passing, depth, step)
    domain = tried.intersect(passing)
    if not monotone:
        earlier = isl.Map.lex_le(space) if step > 0 else isl.Map.lex_ge(space)
        for outside in range(depth):
            earlier = earlier.equate(isl.dim_type.in_, outside, isl.dim_type.out, outside)
        domain = domain.subtract(tried.subtract(passing).apply(earlier).compute_divs())

    @cache
    def failing() -> isl.Set:
        failed = tried.subtract(passing)
        if variable.bounds:
            # The one step past the edge of the type wraps around; idioms such as `i < n; i--` end there.
            past = sequence.subtract(tried).intersect(values.compare(position, within, edge + step, space))
            size = variable.bounds[1] - variable.bounds[0] + 1
            wrapped = values.add(position, -size if step > 0 else size)
            failed = failed.union(past.subtract(inner.at(past).binding(variable, lambda: wrapped).condition(condition)))
        return failed

    @cache
    def last() -> Value:
        ends = isl.Map.from_range(failing()).move_dims(isl.dim_type.in_, 0, isl.dim_type.out, 0, depth)
        first = (ends.lexmin_pw_multi_aff() if step > 0 else ends.lexmax_pw_multi_aff()).get_pw_aff(0)
        return inner.at(outer).wrap(first, variable.bounds) if variable.bounds else first

    if bounded and not variable.bounds:
        endless = isl.Set.empty(outer.get_space())
    else:
        endless = outer.subtract(failing().project_out(_SET, depth, 1).compute_divs())
    return Iterations(coalesced(domain), endless, last)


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
