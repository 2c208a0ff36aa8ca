"""Dynamic programming, for polytopes with many variables of short range. _kernel/count/tables/ has the methods."""

from __future__ import annotations

import math
import time

from ..._kernel._count import BoxedSystem, PartialSums, Polyhedron, TreeSearch
from ..._support import control
from ..._support.limits import DEFAULTS, limit
from .turns import Route

DEFAULTS.setdefault("table_bytes", 2**30)

_SECONDS_PER_WORD = 1e-9
# A link takes some nanoseconds, but the plan's work is an upper estimate, most often by a factor of ten or more.
_SECONDS_PER_LINK = 2e-10
_HOPELESS_SECONDS = 1e5
_QUICK_SECONDS = 1e-3  # a table this quick is not worth planning a search against
# A polytope with this many more rows than variables has too many vertices for cones to be likely to win.
_MANY_EXTRA_ROWS = 10
_SMALL_HEAD_START = 0.1


class SummingRows(Route[int]):
    """One dense table over the partial sums of the open rows. Its time and memory are known beforehand."""

    def __init__(self, system: BoxedSystem) -> None:
        self._plan = PartialSums(system)
        fits = self._plan.bytes <= limit("table_bytes")
        self.expected = _SECONDS_PER_WORD * self._plan.work if fits else math.inf

    def attempt(self, seconds: float) -> int | None:
        """Runs to the end: only a busy machine makes it late, and that would slow any other route as much."""
        started = time.perf_counter()
        found = self._plan.count(control.thread_count(), math.inf)
        control.record("partial sums", started, "partial sums", table_bytes=int(self._plan.bytes))
        return found


class SearchingTree(Route[int]):
    """A search that splits into independent parts and remembers their counts, also from one turn to the next."""

    def __init__(self, system: BoxedSystem) -> None:
        self._plan = TreeSearch(system, min(limit("table_bytes"), 2**62))
        self.expected = _SECONDS_PER_LINK * self._plan.work

    def attempt(self, seconds: float) -> int | None:
        started = time.perf_counter()
        found = self._plan.count(control.thread_count(), seconds)
        control.record("tree search", started, None if found is None else "tree search")
        return found


def table_routes(polytope: Polyhedron, seconds: float) -> list[Route[int]]:
    """Those that have a chance on a polytope without parameters, if its box is found within `seconds`."""
    started = time.perf_counter()
    routes: list[Route[int]] = []
    if (system := BoxedSystem.of(polytope, seconds)) is not None:
        routes.append(SummingRows(system))
        if routes[0].expected > _QUICK_SECONDS:
            routes.append(SearchingTree(system))
    routes = [route for route in routes if route.expected < _HOPELESS_SECONDS]
    if routes and len(polytope.inequalities) >= polytope.dimension + _MANY_EXTRA_ROWS:
        for route in routes:
            route.head_start = _SMALL_HEAD_START
    control.record("planning tables", started)
    return routes


def by_table(polytope: Polyhedron, method: str) -> int | None:
    """By "partial-sums" or "tree-search", however long it takes. None if the polytope does not fit that method."""
    if (system := BoxedSystem.of(polytope, math.inf)) is None:
        return None
    route = SummingRows(system) if method == "partial-sums" else SearchingTree(system)
    return route.attempt(math.inf) if route.expected < _HOPELESS_SECONDS else None
