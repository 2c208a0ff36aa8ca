"""A parametric polytope with many short-ranged variables, counted by tables at every value of its parameters.

The variables stay in a box, so a row with one parameter holds everywhere or nowhere once that parameter is far enough
out. Only finitely many values then matter, and one value at each end stands for all beyond it.
"""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from ..._kernel._count import Polyhedron, sparse_with_bounds
from ..._support import control
from ..._support.shortcuts import Shortcut
from .boxes import as_polyhedron, strided_boxes
from .dispatch import count_polyhedron
from .tables import seconds_for_cones, table_routes

Row = list[int]

_MOST_VALUES = 20_000  # Each may become a piece of the result.
_SECONDS_PER_VALUE = 5e-4  # to plan its table, and later to make its piece
_PARAMETRIC_SLOWDOWN = 10  # of cones, against those of a polytope without parameters
_BY_VALUES = Shortcut("parameters: counted at every value", "the variables are bounded whatever the parameters are")


class _Values(NamedTuple):
    """The values of one parameter that matter. An open end stands for all values beyond it too."""

    low: int
    high: int
    open_below: bool
    open_above: bool


def by_parameter_values(polyhedron: Polyhedron) -> list[tuple[int, Polyhedron]] | None:
    """Disjoint regions of the parameters, each with its count. None unless that promises to beat cones."""
    started = time.perf_counter()
    first, dimension = polyhedron.first_variable, polyhedron.dimension
    sparse, bounds = sparse_with_bounds(polyhedron)
    box = [(low, high) for low, high in bounds[first:] if low is not None and high is not None]
    if len(box) < dimension:
        return None
    rows = [*sparse.inequalities, *sparse.equalities, *([-entry for entry in row] for row in sparse.equalities)]
    context, rows = [row[:first] for row in rows if not any(row[first:])], [row for row in rows if any(row[first:])]
    axes = [axis for column in range(1, first) if (axis := _values_of(column, rows, bounds[column], box))]
    if len(axes) < first - 1:
        return None

    def fixed_at(point: Sequence[int]) -> Polyhedron:
        def fix(given: list[Row]) -> list[Row]:
            with_variables = (row for row in given if any(row[first:]))
            return [[sum(map(math.prod, zip(row, (1, *point), strict=False))), *row[first:]] for row in with_variables]

        walls = [
            [side * -end, *[0] * j, side] for j, ends in enumerate(box) for side, end in zip((1, -1), ends, strict=True)
        ]
        return Polyhedron(fix(sparse.equalities), fix(sparse.inequalities) + walls, 1, dimension)

    total = math.prod(max(axis.high - axis.low + 1, 0) for axis in axes)
    if not _BY_VALUES.when(_pays(total, fixed_at([(axis.low + axis.high) // 2 for axis in axes]), polyhedron)):
        return None
    counts = []
    for done, point in enumerate(itertools.product(*(range(axis.low, axis.high + 1) for axis in axes))):
        control.checkpoint("values of the parameters", done, total)
        if count := count_polyhedron(fixed_at(point)):
            counts.append((point, (count, _open_sides(point, axes))))
    regions = []
    for (count, is_open), ranges in strided_boxes(counts, len(axes)):
        region = as_polyhedron(ranges, first)
        walls = [row for row, dropped in zip(region.inequalities, is_open, strict=True) if not dropped]
        regions.append((count, Polyhedron(region.equalities, walls + context, first, region.dimension)))
    control.record("values of the parameters", started, "tables at every value")
    return regions


def _values_of(
    column: int, rows: list[Row], bounds: tuple[int | None, int | None], box: list[tuple[int, int]]
) -> _Values | None:
    """None if the parameter is unbounded and shares a row with another."""
    low, high = bounds
    first, turning = len(rows[0]) - len(box), []
    for row in (row for row in rows if row[column]):
        if sum(map(bool, row[1:first])) > 1:
            return None if low is None or high is None else _Values(low, high, False, False)
        for extreme in (min, max):
            rest = row[0] + sum(extreme(a * ends[0], a * ends[1]) for a, ends in zip(row[first:], box, strict=True))
            turning.append(-rest // row[column])
    if not turning:
        return _Values(0, 0, True, True)
    return _Values(min(turning) - 1, max(turning) + 1, True, True)


def _open_sides(point: Sequence[int], axes: Sequence[_Values]) -> tuple[bool, ...]:
    pairs = zip(point, axes, strict=True)
    return tuple(
        side for x, axis in pairs for side in (axis.open_below and x == axis.low, axis.open_above and x == axis.high)
    )


def _pays(values: int, typical: Polyhedron, parametric: Polyhedron) -> bool:
    to_beat = _PARAMETRIC_SLOWDOWN * seconds_for_cones(parametric)
    if values > _MOST_VALUES or values * _SECONDS_PER_VALUE > to_beat:
        return False
    each = min((route.expected for route in table_routes(typical, math.inf)), default=math.inf)
    return values * (each + _SECONDS_PER_VALUE) < to_beat
