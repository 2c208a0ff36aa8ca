"""An image as the least of each point's preimages: all of them, if the projection is one to one."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence

from ..._kernel._count import Polyhedron, least_preimages
from ..._support import control
from ..fixed.turns import Route
from .listing import SignedPolyhedra

_PLANNING_SECONDS = 2e-4
_MOST_POLYHEDRA = 400
# To count one later. They have all the hidden variables, and most often large coefficients.
_SECONDS_PER_FIXED = 3e-4
_SECONDS_PER_PARAMETRIC = 1e-2


class LeastPreimages(Route[SignedPolyhedra]):
    """See _kernel/count/images/least_preimages.hpp. The polyhedra wait for a turn as long as their counts may take."""

    def __init__(self, pieces: Sequence[Polyhedron], visible: int, weighted: bool) -> None:
        self._pieces, self._visible = pieces, visible
        parameters = pieces[0].first_variable - 1
        # With many parameters, most of the time goes to laying the polyhedra's chambers over one another.
        self._each = _SECONDS_PER_PARAMETRIC * max(1, parameters - 1) if weighted or parameters else _SECONDS_PER_FIXED
        self._result: SignedPolyhedra | None = None
        self.expected = _PLANNING_SECONDS

    def attempt(self, seconds: float) -> SignedPolyhedra | None:
        started = time.perf_counter()
        if self._result is None:
            in_time, self._result = least_preimages(self._pieces, self._visible, _MOST_POLYHEDRA, seconds)
            if in_time:
                self.expected = math.inf if self._result is None else self._each * len(self._result)
        if self._result is None or self._each * len(self._result) > seconds:
            control.record("least preimages", started)
            return None
        one_to_one = len(self._pieces) == len(self._result) == 1 and (
            self._result[0][1].inequalities == self._pieces[0].inequalities
        )
        control.record("least preimages", started, "one to one" if one_to_one else "least preimages")
        return self._result
