"""The count of a reduced polytope point by point."""

from __future__ import annotations

import math
import time

from ..._kernel._count import Enumeration, Polyhedron
from ..._support import control
from .turns import Route

SECONDS_PER_ROW = 4e-9
_HOPELESS_LOG2_WORK = 44  # most of a day


class Enumerating(Route[int]):
    """Its time follows the number of points. The plan is made in the first turn, which then only sets `expected`."""

    def __init__(self, polytope: Polyhedron, planning_seconds: float) -> None:
        self._polytope = polytope
        self._plan: Enumeration | None = None
        self.expected = planning_seconds

    def attempt(self, seconds: float) -> int | None:
        started = time.perf_counter()
        found = None
        if self._plan is not None:
            found = self._plan.count(control.thread_count(), seconds)
        elif (plan := Enumeration.prepare(self._polytope, seconds)) is not None:
            self._plan, log2_work = plan, plan.log2_work()
            self.expected = SECONDS_PER_ROW * 2**log2_work if log2_work < _HOPELESS_LOG2_WORK else math.inf
        control.record("enumeration", started, None if found is None else "enumeration")
        return found


def by_enumeration(polytope: Polyhedron) -> int:
    """However long it takes."""
    started = time.perf_counter()
    plan = Enumeration.prepare(polytope, math.inf)
    assert plan is not None
    found = plan.count(control.thread_count(), math.inf)
    assert found is not None
    control.record("enumeration", started, "enumeration")
    return found
