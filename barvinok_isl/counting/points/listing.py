"""The points of a set in lexicographic order.

Each convex part is scanned in plain Python. Interval arithmetic bounds each variable given the earlier ones, which is
quick but may lead into dead ends; after a few of those isl finds the next value that does lead to a point.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator, Mapping
from itertools import chain

import islpy as isl

from ..._support import control
from ..._support.conversions import int_from_val, to_val
from ..._support.shortcuts import Shortcut
from ...presburger.interruptible import run_isl
from .convex import ConvexPart, Point, parts_of, spaces_of

_MOST_DEAD_ENDS = 100
"""So many dead ends take about as long as one question to isl."""

_JUMP = Shortcut("points: jump over dead ends", "isl's least value of a variable is that of some integer point")


def points(obj: object, params: Mapping[str, int] | None = None) -> Iterator[Point]:
    """Each integer point of a bounded set once, lazily and in lexicographic order.

    It takes what `count` takes; the members of a union of several spaces come one after another.

    >>> triangle = points("[N] -> { [i, j] : 0 <= j < i < N }", {"N": 10**30})
    >>> next(triangle), next(triangle), next(triangle)
    ((1, 0), (2, 0), (2, 1))
    """
    spaces = [parts_of(each) for each in spaces_of(obj, params, "points")]
    return chain.from_iterable(heapq.merge(*map(points_of, parts)) for parts in spaces)


def points_of(part: ConvexPart) -> Iterator[Point]:
    """The points of one part, in order."""
    return _Scan(part).points() if part.dimension else iter([()])


class _Scan:
    """A row's slack is its greatest value over the variables and floors not yet fixed."""

    def __init__(self, part: ConvexPart) -> None:
        self.part = part
        self.box = part.columns.bounds(part.box)
        rows = [part.columns.padded(row) for row in (*part.rows, *part.columns.definitions())]
        self.terms = [[(r, row[k]) for r, row in enumerate(rows) if row[k]] for k in range(1, len(self.box) + 1)]
        self.first_slacks = [row[0] for row in rows]
        for terms, (low, high) in zip(self.terms, self.box, strict=True):
            for r, factor in terms:
                self.first_slacks[r] += factor * (high if factor > 0 else low)
        self.dead_ends = 0

    def points(self) -> Iterator[Point]:
        """A search in depth, with one iterator of values for each variable reached."""
        part = self.part
        prefix: list[int] = []
        slacks = [self.first_slacks]
        levels = [self._values((), self.first_slacks)]
        while levels:
            depth = len(levels) - 1
            del prefix[depth:], slacks[depth + 1 :]
            if depth == part.dimension - 1:
                yield from self._last_variable(tuple(prefix), slacks[depth])
                levels.pop()
            elif (value := next(levels[depth], None)) is None:
                levels.pop()
            else:
                prefix.append(value)
                slacks.append(self._fixed(slacks[depth], depth, value))
                levels.append(self._values(tuple(prefix), slacks[-1]))

    def _last_variable(self, prefix: Point, slacks: list[int]) -> Iterator[Point]:
        if self.part.columns.floors:
            candidates = ((*prefix, value) for value in self._values(prefix, slacks))
            for point in filter(self.part.contains, candidates):
                self.dead_ends = 0
                yield point
        elif values := self._range(len(prefix), slacks):
            self.dead_ends = 0
            yield from ((*prefix, value) for value in values)

    def _range(self, depth: int, slacks: list[int]) -> range:
        low, high = first, last = self.box[depth]
        for r, factor in self.terms[depth]:
            if factor > 0:
                first = max(first, high - slacks[r] // factor)
            else:
                last = min(last, low + slacks[r] // -factor)
        return range(first, last + 1)

    def _fixed(self, slacks: list[int], depth: int, value: int) -> list[int]:
        low, high = self.box[depth]
        slacks = slacks.copy()
        for r, factor in self.terms[depth]:
            slacks[r] += factor * (value - (high if factor > 0 else low))
        return slacks

    def _values(self, prefix: Point, slacks: list[int]) -> Iterator[int]:
        """Every value of the next variable that leads to a point, among others. Each is a dead end until it has."""
        values = self._range(len(prefix), slacks)
        value = values.start
        while value < values.stop:
            self.dead_ends += 1
            if _JUMP.when(self.dead_ends > _MOST_DEAD_ENDS):
                control.checkpoint()
                if (found := self._least_from(prefix, value)) is None:
                    return
                value = found
            yield value
            value += 1

    def _least_from(self, prefix: Point, start: int) -> int | None:
        rest, context = self.part.set, self.part.set.get_ctx()
        for k, value in enumerate(prefix):
            rest = rest.fix_val(isl.dim_type.set, k, to_val(context, value))
        rest = rest.lower_bound_val(isl.dim_type.set, len(prefix), to_val(context, start))
        least = run_isl(isl.Set.dim_min_val, rest, len(prefix))
        return int_from_val(least) if least.is_int() else None
