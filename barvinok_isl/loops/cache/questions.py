"""A convex set of accesses and their window, as the rows that the kernel sorts by distance."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import NamedTuple

import islpy as isl

from ..._support import control
from ...presburger.interruptible import run_isl
from ...presburger.rows import FloorColumns, Row, convex_parts, extremes
from .layout import Layout
from .program import Leaf
from .workers import require_words

_Bounds = list[tuple[int, int]]


class Patch(NamedTuple):
    """A convex part of a window. `rows` are over the question's variables and then its own, which `bounds` bound."""

    rows: list[Row]
    bounds: _Bounds
    weights: Row
    line: int
    column: int


class Question(NamedTuple):
    """The accesses are the points of `rows` at which `form` is a multiple of `line`."""

    rows: list[Row]
    bounds: _Bounds
    form: Row
    line: int
    patches: list[Patch]


class Questions:
    """Writes the questions of one program."""

    def __init__(self, leaves: Sequence[Leaf]) -> None:
        self._leaves = leaves
        self._starts = cache(self._bounds_of_starts)
        self._counters = cache(lambda leaf: [extremes(leaf.elements.domain(), k) for k in range(leaf.depth)])

    def about(self, leaf: Leaf, points: isl.BasicSet, start: isl.Aff, window: Mapping[Layout, isl.Map]) -> Question:
        """`start` is the address at which a point's line starts. The variables are the points' own, and then floors."""
        line, shared = leaf.layout.line, FloorColumns(leaf.depth + 1)
        bounds = [*self._counters(leaf), (0, line - 1)]
        rows, form = shared.constraints(points), shared.row(start.floor())
        parts = [(layout, part) for layout, lines in window.items() for part in _convex_patches(lines, points)]
        halves = [self._patch(layout, part, shared, bounds) for layout, part in parts]
        patches = [
            patch._replace(rows=[shared.padded(left) + right for left, right in zip(lefts, patch.rows, strict=True)])
            for lefts, patch in halves
        ]
        question = Question(
            [shared.padded(row) for row in (*rows, *shared.definitions())],
            shared.bounds(bounds),
            [weight % line for weight in shared.padded(form)],
            line,
            patches,
        )
        require_words([*question.rows, *question.bounds])
        for patch in patches:
            require_words([*patch.rows, *patch.bounds])
        return question

    def _patch(
        self, layout: Layout, part: isl.BasicSet, shared: FloorColumns, around: _Bounds
    ) -> tuple[list[Row], Patch]:
        """Each row is cut in two: over the question's variables, and over the patch's own.

        A floor that does not depend on the line start is added to `shared`, so that the kernel can split by it.
        `around` bounds the question's variables.
        """
        first = 1 + shared.variables
        local = FloorColumns(shared.variables + layout.rank)
        rows = local.constraints(part)
        own_columns = list(range(first, first + layout.rank))
        shared_columns: dict[int, int] = {}

        def left(row: Row) -> Row:
            moved = shared.padded(row[:first])
            for column, target in shared_columns.items():
                moved[target] += row[column]
            return moved

        for column, (numerator, divisor) in enumerate(local.floors, first + layout.rank):
            numerator = local.padded(numerator)
            if any(numerator[own] for own in own_columns):
                own_columns.append(column)
            else:
                shared_columns[column] = shared.column(left(numerator), divisor)
        rows += [row for row in local.definitions() if any(row[own] for own in own_columns)]
        rows = [local.padded(row) for row in rows]
        bounds = self._starts(layout)
        if floors := own_columns[layout.rank :]:
            every = local.bounds([*around, *bounds])
            bounds = [*bounds, *(every[column - 1] for column in floors)]
        weights = [stride % layout.line for stride in layout.strides] + [0] * len(floors)
        rights = [[row[own] for own in own_columns] for row in rows]
        return list(map(left, rows)), Patch(rights, bounds, weights, layout.line, layout.rank - 1)

    def _bounds_of_starts(self, layout: Layout) -> _Bounds:
        """A line may start before the first element touched: in the row above, or earlier in the only row."""
        ends = [extremes(leaf.elements.wrap(), leaf.depth) for leaf in self._leaves if leaf.layout is layout]
        low, high = min(low for low, _ in ends) - layout.line, max(high for _, high in ends)
        return [(low, high), *((0, extent - 1) for extent in layout.extents)]


def _convex_patches(lines: isl.Map, points: isl.BasicSet) -> list[isl.BasicSet]:
    """Disjoint parts of a window, without the constraints that hold on all the points."""
    patches = []
    for part in convex_parts(lines.wrap()):
        control.checkpoint()
        bare = run_isl(isl.BasicMap.gist_domain, part.unwrap(), points).wrap().flatten()
        patches += convex_parts(isl.Set.from_basic_set(bare)) if bare.dim(isl.dim_type.div) else [bare]
    return patches
