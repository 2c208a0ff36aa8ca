"""A bounded image, by listing its preimages in the kernel and dropping repeats."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from ..._kernel._count import Listing, Polyhedron
from ..._support import control
from ..._support.limits import limit
from ..fixed.boxes import as_polyhedron, strided_boxes
from ..fixed.enumeration import SECONDS_PER_ROW
from ..fixed.turns import Route

SignedPolyhedra = list[tuple[int, Polyhedron]]
POINT = Polyhedron([], [], 1, 0)
"""It has one point, so its multiplicity can be a count that is already known."""

_PLANNING_SECONDS = 3e-4
_PLANNING_SECONDS_FOR_BOXES = 5e-3  # A formula from isl's floors is most often shorter, so isl gets longer.
_SECONDS_PER_BIT = 2e-9
_SECONDS_PER_HASH = 3e-8
_SECONDS_PER_BYTE = 5e-10
_MOST_VALUES = 300_000  # that Python joins into boxes, in about a second
_SECONDS_PER_BOX = 2e-4  # to count or sum one later
_SECONDS_PER_PAIR = 2e-6  # of boxes, when their parameters are cut into pieces


class ListingImage(Route[SignedPolyhedra]):
    """With parameters, which must be bounded too, the counts at all their values are joined into strided boxes.

    So are the points themselves, if they are to be `weighted`. Each turn goes as far as is expected to fit into it.
    """

    def __init__(self, pieces: Sequence[Polyhedron], visible: int, weighted: bool) -> None:
        self._pieces, self._visible = pieces, visible
        self._first_variable = pieces[0].first_variable
        self._leading = self._first_variable - 1 + (visible if weighted else 0)
        self._plan: Listing | None = None
        self._preimages: int | None = None
        self._result: SignedPolyhedra | None = None
        self.expected = _PLANNING_SECONDS_FOR_BOXES if self._leading else _PLANNING_SECONDS

    def attempt(self, seconds: float) -> SignedPolyhedra | None:
        started = time.perf_counter()
        done = self._advance(seconds)
        control.record("listing", started, "listing" if done else None)
        return self._result if done else None

    def _advance(self, seconds: float) -> bool:
        if self._result is None and not self._list(seconds):
            return False
        assert self._result is not None
        boxes = len(self._result)
        return self._fits(_SECONDS_PER_BOX * boxes + _SECONDS_PER_PAIR * boxes**2 * (self._first_variable > 1), seconds)

    def _list(self, seconds: float) -> bool:
        plan = self._plan = self._plan or Listing.of(self._pieces, self._visible)
        if plan is None:
            return self._fits(math.inf, seconds)
        threads, walk = control.thread_count(), SECONDS_PER_ROW * plan.work()
        if self._preimages is None and self._fits(walk, seconds):
            self._preimages = plan.preimages(threads, seconds)
        if self._preimages is None or not self._fits(walk + self._seconds_for_keys(plan, self._preimages), seconds):
            return False
        in_time, tally = plan.tally(self._preimages, self._leading, _MOST_VALUES, threads, 4 * seconds)
        if tally is None:
            return in_time and self._fits(math.inf, seconds)
        boxes = strided_boxes(tally, self._leading)
        self._result = [(count, as_polyhedron(box, self._first_variable)) for count, box in boxes]
        return True

    def _fits(self, expected: float, seconds: float) -> bool:
        """Whether the next step belongs in this turn. If not, the route is now expected to take that long."""
        if expected < seconds:
            return True
        self.expected = expected
        return False

    @staticmethod
    def _seconds_for_keys(plan: Listing, preimages: int) -> float:
        if preimages.bit_length() > 60 or (size := plan.bytes(preimages)) > limit("table_bytes"):
            return math.inf
        return _SECONDS_PER_BYTE * size + preimages * (_SECONDS_PER_BIT if plan.dense(preimages) else _SECONDS_PER_HASH)
