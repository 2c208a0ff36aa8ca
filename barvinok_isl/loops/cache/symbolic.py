"""Misses without a trace, in a time that follows the code.

isl finds the previous use of each line (`reuse`) and the lines touched since (`windows`). The kernel sorts the
accesses by the size of that window (_kernel/cache/bisection.hpp), and the counting engine counts the large regions.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from operator import add, mul

import islpy as isl

from ..._kernel._cache import Sorted, Unsorted, sort_by_distance, unsorted
from ..._support import control
from ..._support.shortcuts import Shortcut
from ...counting.count import count
from ...presburger.interruptible import run_isl
from ...presburger.rows import Row, convex_parts, pieces_of
from .accesses import Program
from .footprints import Footprints
from .program import Leaf, leaves_of
from .questions import Questions
from .reuse import Reuse, history
from .tally import Tally
from .windows import Windows
from .workers import result_of, workers

MOST_RUNS = 30_000
"""A settled region is scanned if it has no more runs than this, which take about as long as one call of `count`."""

MOST_BOXES = 10_000
"""After about a twentieth of a second the kernel hands back the rest of a task, so that all threads can share it."""

_SHARED = Shortcut("cache: a task shared by threads", "the parts handed back are disjoint from all that was counted")
_BY_ENGINE = Shortcut("cache: regions counted by the engine", "a region's rows, box and congruence define it alone")


def by_geometry(program: Program, capacities: Sequence[int]) -> list[Tally]:
    """One tally a reference. `capacities` are numbers of lines, positive and increasing."""
    leaves, footprints = leaves_of(program.root), Footprints(program.root)
    windows, questions = Windows(footprints), Questions(leaves)
    compulsory = [0] * len(program.references)
    by_reach = [[0] * (len(capacities) + 1) for _ in program.references]
    with workers() as (pool, stop):
        pending: deque[tuple[int, Future[Sorted]]] = deque()

        def ask(reference: int, task: Unsorted) -> None:
            pending.append((reference, pool.submit(sort_by_distance, task, capacities, MOST_BOXES, MOST_RUNS, stop)))

        started = time.perf_counter()
        for done, leaf in enumerate(leaves):
            control.checkpoint("references", done, len(leaves))
            past = history(leaf, footprints, capacities[0])
            compulsory[leaf.reference] = count(past.first.intersect(_real_points(leaf)))
            for reuse, points, start in _convex_reuses(leaf, past.reuses):
                question = questions.about(leaf, points, start, windows.window(leaf, reuse, points))
                ask(leaf.reference, unsorted(*question, capacities))
        control.record("windows", started, "symbolic", windows=len(pending))
        boxes = 0
        while pending:
            control.checkpoint("boxes", boxes)
            started = time.perf_counter()
            reference, answer = pending.popleft()
            found = result_of(answer)
            for task in found.left if _SHARED.when(found.boxes == MOST_BOXES) else ():
                ask(reference, task)
            by_reach[reference] = list(map(add, by_reach[reference], _counts(found)))
            boxes += found.boxes
            control.record("distances", started, boxes=found.boxes, folds=found.folds)
    return [Tally.of(first, own) for first, own in zip(compulsory, by_reach, strict=True)]


def _counts(found: Sorted) -> list[int]:
    """The kernel's counts, with those of the regions that it left to the engine."""
    counts, regions = found.counts, found.regions
    if _BY_ENGINE.when(bool(regions)):
        for reached, rows, form, line, box in regions:
            counts[reached] += _count_region(rows, form, line, box)
    return counts


def _real_points(leaf: Leaf) -> isl.Set:
    """The points (counters..., p) at which p is the element's true place in its line."""
    place = isl.Map(f"{{ [address] -> [address mod {leaf.layout.line}] }}")
    return leaf.elements.apply_range(leaf.layout.small_address).apply_range(place).wrap().flatten()


def _convex_reuses(leaf: Leaf, reuses: Sequence[Reuse]) -> Iterator[tuple[Reuse, isl.BasicSet, isl.Aff]]:
    """The convex parts that have a real point, each with the address of its line's start, modulo the line."""
    real = _real_points(leaf)
    addresses = leaf.elements.apply_range(leaf.layout.small_address).flat_product(isl.Map("{ [p] -> [p] }"))
    for domain, start in pieces_of(addresses.apply_range(isl.Map("{ [address, p] -> [address - p] }"))):
        for reuse in reuses:
            for part in convex_parts(reuse.points.intersect(domain)):
                if not run_isl(isl.Set.is_empty, real.intersect(part)):
                    yield reuse, part, start.get_at(0)


def _count_region(rows: Sequence[Row], form: Row, line: int, box: Sequence[tuple[int, int, int]]) -> int:
    """Each variable is counted in steps from its least value, and one more is the form's quotient by the line."""
    from ...geometry import Polytope

    lows, _, steps = zip(*box, strict=True)

    def in_steps(row: Row) -> Row:
        return [row[0] + sum(map(mul, row[1:], lows)), *map(mul, row[1:], steps)]

    bounds = []
    for k, (low, high, step) in enumerate(box):
        unit = [int(j == k) for j in range(len(box) + 1)]
        bounds += [[0, *unit], [(high - low) // step, *(-entry for entry in unit)]]
    congruence = [*(weight % line for weight in in_steps(form)), -line]
    return count(Polytope([*bounds, *([*in_steps(row), 0] for row in rows)], [congruence], len(box) + 1))
