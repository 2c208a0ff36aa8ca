"""The distinct elements and cache lines of an array.

Where data decide which element an access touches, there are two upper bounds: all that it could reach, and one
new element for each access. The smaller is taken where both are numbers.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import islpy as isl

from ..._support.conversions import to_val
from ...presburger.interruptible import run_isl
from ..model import Array, value_at
from . import sizes
from .quantity import Sum, Unknown, View
from .sizes import Use

_SET = isl.dim_type.set


def elements(uses: Sequence[Use], array: Array, view: View) -> Sum:
    """The number of distinct elements."""
    return _distinct(uses, array, view, Sum.add, 1)


def cache_lines(uses: Sequence[Use], array: Array, size: int, line_size: int, view: View) -> Sum:
    """The number of distinct lines, for a row-major array of elements of `size` bytes that starts on a line."""
    if array.strided:
        raise Unknown(f"{array.name} shares its cache lines with the other members of a structure")

    def add_lines(total: Sum, touched: isl.Set) -> Sum:
        to_lines, assumed = _to_lines(touched, array, size, line_size, view)
        if assumed:
            total.note = total.note or "each row is taken to start on a line, as its length is not a known number"
        return total.add(run_isl(isl.Set.apply, touched.reset_tuple_id(), to_lines))

    aligned = line_size % size == 0 or size % line_size == 0
    return _distinct(uses, array, view, add_lines, -(-size // line_size) + (not aligned))


def _distinct(uses: Sequence[Use], array: Array, view: View, add: Callable[[Sum, isl.Set], Sum], span: int) -> Sum:
    """`add` adds the size of a set of elements to a sum; one element adds `span` at most."""

    def total_of(kind: str, chosen: Sequence[Use]) -> Sum:
        if (key := (kind, array.name)) not in view.unions:
            view.unions[key] = sizes.united(chosen, [relation.range() for relation in sizes.relations(chosen, view)])
        touched, verdict = view.unions[key]
        endless = next((statement.doubt for statement, _ in chosen if statement.unbounded), None)
        if endless and not verdict.exact and not touched.is_bounded():
            raise Unknown(endless)
        return add(Sum().include(verdict), touched)

    loose = [use for use in uses if sizes.is_loose(use)]
    if not loose:
        return total_of("placed", uses)
    reason = sizes.looseness(loose[0])
    by_reach = None
    with suppress(Unknown):
        by_reach = total_of("reachable", [_anywhere(use, array) for use in uses])
        if by_reach.exact:
            return by_reach
        by_reach.note = f"{reason}; all that it can reach is counted"
    try:
        by_number = Sum(False, reason).include(sizes.references([use for use in loose if not use[1].repeated]), span)
    except Unknown:
        if by_reach is None:
            raise
        return by_reach
    if placed := [use for use in uses if not sizes.is_loose(use)]:
        by_number.include(total_of("placed", placed))
    with suppress(Unknown):
        if by_reach is not None and view.number(by_reach) < view.number(by_number):
            return by_reach
    return by_number


def _anywhere(use: Use, array: Array) -> Use:
    """An access without a relation as one that may touch any element of the array."""
    statement, access = use
    if access.relation is not None:
        return use
    box = isl.Set.universe(isl.Space.set_alloc(statement.domain.get_ctx(), 0, 0))
    for extent in array.shape or (None,):
        if extent is None:
            raise Unknown(sizes.looseness(use))
        if isinstance(extent, int):
            last = isl.Set("{ [i] }").fix_val(_SET, 0, to_val(box.get_ctx(), extent))
        else:
            last = isl.Set.from_pw_aff(extent) if extent.get_space().is_set() else isl.Map.from_pw_aff(extent).range()
        box = box.flat_product(last.apply(isl.Map("{ [extent] -> [i] : 0 <= i < extent }")))
    everywhere = isl.Set.universe(statement.domain.get_space())
    return statement, replace(access, relation=isl.Map.from_domain_and_range(everywhere, box), indirect=True)


def _to_lines(touched: isl.Set, array: Array, size: int, line_size: int, view: View) -> tuple[isl.Map, bool]:
    """The map from elements to lines, and whether it assumes that rows start on a line."""
    rank = touched.dim(_SET)
    shape = array.shape if array.shape is not None and len(array.shape) == rank else (None,) * rank
    # Inner dimensions are laid end to end, until a block of them is a whole number of lines or its length is unknown.
    strides, first, assumed = [size], rank - 1, False
    while first > 0:
        extent = shape[first]
        length = value_at(extent, view.values or {}) if isinstance(extent, isl.PwAff) else extent
        assumed = length is None
        if length is None or length * strides[0] % line_size == 0:
            break
        strides.insert(0, length * strides[0])
        first -= 1
    names = [f"i{position}" for position in range(rank)]
    offset = " + ".join(f"{stride} * {name}" for stride, name in zip(strides, names[first:], strict=False)) or "0"
    image = ", ".join([*names[: max(first, 0)], "l"])
    overlap = f"{offset} - {line_size} < {line_size} * l < {offset} + {size}"
    return isl.Map.read_from_str(touched.get_ctx(), f"{{ [{', '.join(names)}] -> [{image}] : {overlap} }}"), assumed
