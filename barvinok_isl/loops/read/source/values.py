"""Integer values as functions of iterators and parameters.

A minimum or maximum stays a tree, so that `i <= min(a, b)` becomes two constraints and not two cases.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import islpy as isl

from ...._support.conversions import to_val


@dataclass(frozen=True)
class Extremum:
    largest: bool
    operands: tuple[Value, ...]


Value = int | isl.PwAff | Extremum


def iterator(space: isl.Space, position: int) -> isl.PwAff:
    return isl.PwAff.var_on_domain(isl.LocalSpace.from_space(space), isl.dim_type.set, position)


def function_of(value: Value, space: isl.Space) -> isl.PwAff:
    """The value as one piecewise function on `space`."""
    if isinstance(value, int):
        constant = isl.Aff.val_on_domain(isl.LocalSpace.from_space(space), to_val(space.get_ctx(), value))
        return isl.PwAff.from_aff(constant)
    if isinstance(value, Extremum):
        parts = [function_of(operand, space) for operand in value.operands]
        return reduce(isl.PwAff.max if value.largest else isl.PwAff.min, parts)
    return value


def constant_of(value: Value) -> int | None:
    if isinstance(value, isl.PwAff) and value.n_piece() == 1 and value.is_cst():
        return value.get_pieces()[0][1].get_constant_val().to_python()
    return value if isinstance(value, int) else None


def _inside(value: Extremum, change: Callable[[Value], Value], decreasing: bool = False) -> Extremum:
    """A monotone function of an extremum."""
    return Extremum(value.largest != decreasing, tuple(map(change, value.operands)))


def extremum(largest: bool, operands: list[Value]) -> Value:
    numbers = [operand for operand in operands if isinstance(operand, int)]
    if len(numbers) == len(operands):
        return max(numbers) if largest else min(numbers)
    return Extremum(largest, tuple(operands))


def deepen(value: Value, depth: int) -> Value:
    """The same value, seen from inside `depth` loops."""
    if isinstance(value, int):
        return value
    if isinstance(value, Extremum):
        return _inside(value, lambda operand: deepen(operand, depth))
    missing = depth - value.dim(isl.dim_type.in_)
    return value.add_dims(isl.dim_type.in_, missing) if missing else value


def add(left: Value, right: Value) -> Value:
    if isinstance(left, Extremum):
        return _inside(left, lambda operand: add(operand, right))
    if isinstance(right, Extremum):
        return add(right, left)
    if isinstance(left, int):
        return left + right if isinstance(right, int) else add(right, left)
    if isinstance(right, int):
        return left.add_constant_val(to_val(left.get_ctx(), right)) if right else left
    return left.add(right)


def scale(value: Value, factor: int) -> Value:
    if isinstance(value, int):
        return value * factor
    if isinstance(value, Extremum):
        return _inside(value, lambda operand: scale(operand, factor), factor < 0)
    return value.scale_val(to_val(value.get_ctx(), factor))


def subtract(left: Value, right: Value) -> Value:
    return add(left, scale(right, -1))


def floor_divide(value: Value, divisor: int) -> Value:
    if divisor < 0:
        return floor_divide(scale(value, -1), -divisor)
    if isinstance(value, int):
        return value // divisor
    if isinstance(value, Extremum):
        return _inside(value, lambda operand: floor_divide(operand, divisor))
    return value.scale_down_val(to_val(value.get_ctx(), divisor)).floor()


def ceil_divide(value: Value, divisor: int) -> Value:
    return scale(floor_divide(scale(value, -1), divisor), -1)


def remainder(value: Value, divisor: int, space: isl.Space) -> Value:
    """The remainder that has the sign of the divisor."""
    if isinstance(value, Extremum):
        value = function_of(value, space)
    return subtract(value, scale(floor_divide(value, divisor), divisor))


def everywhere_if(truth: bool, space: isl.Space) -> isl.Set:
    return isl.Set.universe(space) if truth else isl.Set.empty(space)


def nonnegative(value: Value, space: isl.Space) -> isl.Set:
    if isinstance(value, int):
        return everywhere_if(value >= 0, space)
    if isinstance(value, Extremum):
        parts = [nonnegative(operand, space) for operand in value.operands]
        return reduce(isl.Set.union if value.largest else isl.Set.intersect, parts)
    return value.nonneg_set()


def compare(left: Value, relation: str, right: Value, space: isl.Space) -> isl.Set:
    """The points at which `left relation right` holds."""
    if relation in ("<", "<="):
        left, right = right, left
    difference = subtract(left, right)
    if relation not in ("==", "!="):
        return nonnegative(add(difference, -1) if relation in ("<", ">") else difference, space)
    if isinstance(difference, int):
        return everywhere_if((operator.eq if relation == "==" else operator.ne)(difference, 0), space)
    function = function_of(difference, space)
    return function.zero_set() if relation == "==" else function.non_zero_set()


def choose(chosen: isl.Set, then: Value, otherwise: Value, where: isl.Set) -> Value:
    """`then` on `chosen` and `otherwise` off it, as simply as can be said for the points of `where`."""
    outside = where.subtract(chosen)
    if outside.is_empty():
        return then
    inside = where.intersect(chosen)
    if inside.is_empty():
        return otherwise
    space = where.get_space()
    first, second = function_of(then, space), function_of(otherwise, space)
    # The usual macros for floord and ceild have two arms that are the same function.
    if first.isa_aff() and second.isa_aff() and inside.is_subset(first.eq_set(second)):
        return otherwise
    return first.intersect_domain(chosen).union_add(second.subtract_domain(chosen))
