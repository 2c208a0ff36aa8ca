"""An array's declared shape and its subscripts, brought into the form that `Layout` needs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import islpy as isl

from ..._support.conversions import int_from_val
from ...errors import InputError
from ...presburger.interruptible import run_isl
from ...presburger.rows import extremes, pieces_of
from ..model import Array, value_at
from .layout import Layout, linear_text, strides_of
from .program import IN, OUT

ASSUMED_ELEMENT_SIZE = 8


@dataclass(frozen=True)
class Placement:
    """The options that decide addresses. `element_size` is for arrays whose own is unknown."""

    line_size: int
    aligned_rows: bool = False
    element_size: int | None = None


def place(
    array: Array, maps: Sequence[isl.Map], params: Mapping[str, int], placement: Placement, notes: list[str]
) -> tuple[Layout, list[isl.Map]]:
    """The layout, and `maps` (from times to elements) rewritten for it. What is assumed is added to `notes`."""
    if array.strided:
        raise InputError(f"cache misses need addresses, and those of the structures that hold {array.name} are unknown")
    if array.unsized:
        raise InputError(f"cache misses need the size of an element of {array.name}: {array.unsized}")
    if len({each.dim(OUT) for each in maps}) > 1:
        raise InputError(f"{array.name} is used with different numbers of subscripts")
    size = array.element_size or placement.element_size or ASSUMED_ELEMENT_SIZE
    if not (array.element_size or placement.element_size):
        notes.append(f"elements of unknown type are taken to have {ASSUMED_ELEMENT_SIZE} bytes")
    ranges = _ranges(maps)
    extents, maps = _extents(array, maps, ranges, params, placement, size, notes)
    # Addresses count in units that divide both an element and a line.
    unit = math.gcd(size, placement.line_size)
    line, units = placement.line_size // unit, size // unit
    if extents:
        row = extents[-1] * units
        extents[-1] = _round_up(row, line) if placement.aligned_rows else row
    if units > 1:
        maps = [_line_by_line(each, strides_of(extents), units, line) for each in maps]
    inside = all(low >= 0 and high < extent for (low, high), extent in zip(_ranges(maps)[1:], extents, strict=True))
    while extents and (extents[-1] < line or not inside):
        extents, maps = _last_two_merged(extents, maps)
    if not extents:
        extents, maps = _rows_recovered(maps, line)
    return Layout(array.name, tuple(extents), line), list(maps)


def _round_up(number: int, multiple: int) -> int:
    return -(-number // multiple) * multiple


def _ranges(maps: Sequence[isl.Map]) -> list[tuple[int, int]]:
    """The least and the greatest value of each subscript."""
    ends = [[extremes(each.wrap(), each.dim(IN) + k) for each in maps] for k in range(maps[0].dim(OUT))]
    return [(min(low for low, _ in own), max(high for _, high in own)) for own in ends]


def _mapped(maps: Sequence[isl.Map], subscripts: Sequence[str]) -> list[isl.Map]:
    """The maps with new subscripts, which are expressions in the old ones, c0, c1 and so on."""
    old = ", ".join(f"c{k}" for k in range(maps[0].dim(OUT)))
    change = isl.Map(f"{{ [{old}] -> [{', '.join(subscripts)}] }}")
    return [each.apply_range(change) for each in maps]


def _extents(
    array: Array,
    maps: Sequence[isl.Map],
    ranges: Sequence[tuple[int, int]],
    params: Mapping[str, int],
    placement: Placement,
    size: int,
    notes: list[str],
) -> tuple[list[int], Sequence[isl.Map]]:
    """The extents but the first. An unknown one is made large enough, and such that each block starts on a line."""
    rank = len(ranges)
    shape = array.shape if array.shape is not None and len(array.shape) == rank else (None,) * rank
    whole_lines = placement.line_size // math.gcd(size, placement.line_size)
    extents, shifts = [], [0] * rank
    for k in range(1, rank):
        declared = shape[k]
        extent = value_at(declared, params) if isinstance(declared, isl.PwAff) else declared
        if extent is None or extent < 1:
            low, high = ranges[k]
            shifts[k] = _round_up(max(-low, 0), whole_lines)
            extent = _round_up(high + shifts[k] + 1, whole_lines)
            if not placement.aligned_rows:
                notes.append(f"each row of {array.name} is taken to start on a line, as its length is not known")
        extents.append(extent)
    return extents, _mapped(maps, [f"c{k} + {shift}" for k, shift in enumerate(shifts)]) if any(shifts) else maps


def _line_by_line(elements: isl.Map, strides: Sequence[int], units: int, line: int) -> isl.Map:
    """An element of several units may lie in several lines. Each is touched in turn, at its first unit there."""
    times = [f"t{k}" for k in range(elements.dim(IN))]
    old = [f"c{k}" for k in range(elements.dim(OUT))]
    new = [*old[:-1], f"({units} * {old[-1]} + u)"]
    first_in_line = f"0 <= u < {units} and (u = 0 or ({linear_text(strides, new)}) mod {line} = 0)"
    source, target = ", ".join([*times, *old]), ", ".join([*times, "u", *new])
    graph = elements.wrap().flatten().apply(isl.Map(f"{{ [{source}] -> [{target}] : {first_in_line} }}"))
    return isl.Map.from_range(graph).move_dims(IN, 0, OUT, 0, len(times) + 1)


def _last_two_merged(extents: list[int], maps: Sequence[isl.Map]) -> tuple[list[int], list[isl.Map]]:
    last = len(extents)
    merged = _mapped(maps, [*(f"c{k}" for k in range(last - 1)), f"{extents[-1]} * c{last - 1} + c{last}"])
    return ([*extents[:-2], extents[-2] * extents[-1]] if last > 1 else []), merged


def _rows_recovered(maps: Sequence[isl.Map], line: int) -> tuple[list[int], Sequence[isl.Map]]:
    """`A[i * m + j]` as `A[i][j]`. The addresses stay, but isl needs no floor to tell what a loop touches."""
    pieces = [(domain, subscripts.get_at(0)) for each in maps for domain, subscripts in pieces_of(each)]
    if any(subscript.dim(isl.dim_type.div) or not subscript.get_denominator_val().is_one() for _, subscript in pieces):
        return [], maps
    factors = {abs(factor) for _, subscript in pieces for factor in _factors(subscript)}
    for row in sorted((factor for factor in factors if factor >= max(line, 2)), reverse=True):
        if all(_stays_in_a_row(domain, subscript, row) for domain, subscript in pieces):
            split = _mapped(maps, [f"floor(c0 / {row})", f"c0 mod {row}"])
            return [row], [run_isl(isl.Map.detect_equalities, each) for each in split]
    return [], maps


def _factors(subscript: isl.Aff) -> list[int]:
    return [int_from_val(subscript.get_coefficient_val(IN, k)) for k in range(subscript.dim(IN))]


def _stays_in_a_row(domain: isl.Set, subscript: isl.Aff, row: int) -> bool:
    """Whether the terms that are no multiples of `row` never carry into the next row."""
    for k, factor in enumerate(_factors(subscript)):
        if factor % row == 0:
            subscript = subscript.set_coefficient_val(IN, k, 0)
    low, high = (int_from_val(run_isl(end, domain, subscript)) for end in (isl.Set.min_val, isl.Set.max_val))
    return low // row == high // row
