"""How a route whose cost is unknown shares the time with routes whose cost can be estimated.

The cheapest estimated route is next. Before it, the unpriced route gets a share of that estimate. A route that
overruns gets a larger estimate, and the choice is made again. Turns grow geometrically, so the total stays within a
small multiple of the best route's time. The clock picks the route, never the result.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from ..._support.shortcuts import Shortcut

Result = TypeVar("Result")

_OVERRUN = 4  # a turn is this many times the estimate
_UNPRICED_TURN = Shortcut("turns: the unpriced route goes again", "every route gives the same value")


class Route(ABC, Generic[Result]):
    """One way to a result. `expected` is in seconds, and infinite once the route has given up."""

    expected: float
    head_start = 0.5  # the share of `expected` that the unpriced route gets first

    @abstractmethod
    def attempt(self, seconds: float) -> Result | None:
        """The result, or None when out of time. The route may then set `expected` by what it has learnt."""


def by_turns(
    unpriced: Callable[[float], Result | None], had: float, routes: Sequence[Route[Result]], longest: float = math.inf
) -> Result | None:
    """The first result, or None once every route is expected to take `longest` seconds or more.

    `unpriced` takes the seconds of its turn, and has already failed in a turn of `had`.
    """
    while routes and (route := min(routes, key=lambda each: each.expected)).expected < longest:
        turn = route.head_start * route.expected
        if _UNPRICED_TURN.when(turn > 2 * had):
            had = turn
            if (found := unpriced(turn)) is not None:
                return found
        route.expected = seconds = _OVERRUN * max(route.expected, had)
        if (found := route.attempt(seconds)) is not None:
            return found
    return None
