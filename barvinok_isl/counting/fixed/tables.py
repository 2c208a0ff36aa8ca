"""Dynamic programming, for polytopes with many variables of short range. _kernel/count/tables/ has the methods."""

from __future__ import annotations

import math
import time

from ..._kernel._count import BoxedSystem, PartialSums, Polyhedron, TreeSearch
from ..._support import control
from ..._support.limits import limit
from ..._support.shortcuts import Shortcut
from .turns import Route

_SECONDS_PER_WORD = 1.5e-9
_SECONDS_PER_LINK = 6e-9
_LINKS_PER_LINK_FOLLOWED = 20  # A search's work is an upper estimate, most often by this factor or more.
_SHARE_FOR_SEARCH = 0.15  # of a dense table's time, for a search that beats it only if its estimate is that loose
_HOPELESS_SECONDS = 1e5
_QUICK_SECONDS = 1e-3  # a table this quick is not worth planning a search against
_SECONDS_PER_CORNER = 1e-5  # of a box, for cones
_SMALL_HEAD_START = 0.1
_SEARCH_PLANNED = Shortcut("tables: a search is planned too", "every route gives the same value")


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

    def __init__(self, system: BoxedSystem, seconds_to_beat: float = math.inf) -> None:
        self._plan = TreeSearch(system, min(limit("table_bytes"), 2**62))
        at_worst = _SECONDS_PER_LINK * self._plan.work
        self.expected = at_worst / _LINKS_PER_LINK_FOLLOWED
        self._patience = math.inf if at_worst < seconds_to_beat else _SHARE_FOR_SEARCH * seconds_to_beat
        if self.expected > self._patience:
            self.expected = math.inf

    def attempt(self, seconds: float) -> int | None:
        started = time.perf_counter()
        found = self._plan.count(control.thread_count(), min(seconds, self._patience))
        self._patience -= seconds if self._patience < math.inf else 0
        if self._patience <= 0:
            self.expected = math.inf
        control.record("tree search", started, None if found is None else "tree search")
        return found


def table_routes(polytope: Polyhedron, seconds: float) -> list[Route[int]]:
    """Those that have a chance on a polytope without parameters, if its box is found within `seconds`."""
    started = time.perf_counter()
    routes: list[Route[int]] = []
    if (system := BoxedSystem.of(polytope, seconds)) is not None:
        routes.append(SummingRows(system))
        if _SEARCH_PLANNED.when(routes[0].expected > _QUICK_SECONDS):
            routes.append(SearchingTree(system, routes[0].expected))
    routes = [route for route in routes if route.expected < _HOPELESS_SECONDS]
    for route in routes:
        if route.expected < seconds_for_cones(polytope):
            route.head_start = _SMALL_HEAD_START
    control.record("planning tables", started)
    return routes


def seconds_for_cones(polytope: Polyhedron) -> float:
    """A rough guess for a polytope that is mostly a box: each row beyond a simplex's may double the vertices."""
    return _SECONDS_PER_CORNER * 2 ** min(len(polytope.inequalities) - polytope.dimension, polytope.dimension, 60)


def by_table(polytope: Polyhedron, method: str) -> int | None:
    """By "partial-sums" or "tree-search", however long it takes. None if the polytope does not fit that method."""
    if (system := BoxedSystem.of(polytope, math.inf)) is None:
        return None
    route = SummingRows(system) if method == "partial-sums" else SearchingTree(system)
    return route.attempt(math.inf) if route.expected < _HOPELESS_SECONDS else None
