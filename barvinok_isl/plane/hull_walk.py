"""The integer hull of a convex or concave decreasing curve, found by a walk on the Stern-Brocot tree of slopes.

The walk keeps the slopes that may yet be edges on a stack. Neighbours on it are neighbours in the tree, so a slope
between two of them stays in the region only if the older of the two does. Slopes in arithmetic progression share one
entry, which keeps the stack logarithmic.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._support import control
from ..errors import InputError
from .arguments import whole_number

Inside = Callable[[int, int], bool]
Prune = Callable[[int, int, int, int], bool]
Step = tuple[int, int]


class HullEdge(NamedTuple):
    """An edge that leaves (x, y) by the primitive step (dx, -dy), `steps` times."""

    x: int
    y: int
    dx: int
    dy: int
    steps: int


class _Progression(NamedTuple):
    """The steps base + k*gap for 1 <= k <= length."""

    base: Step
    gap: Step
    length: int

    def at(self, k: int) -> Step:
        return self.base[0] + k * self.gap[0], self.base[1] + k * self.gap[1]


def walk_hull(
    first: int, last: int, inside: Inside, prune: Prune, *, convex: bool = False, sharp: bool = False
) -> Iterator[HullEdge]:
    """The edges of the integer hull along a decreasing curve y = f(x) >= 0, for first <= x <= last.

    A concave curve has the hull of the points on or under it; with `convex`, it is that of the points above it.
    `inside(x, y)` says whether y <= f(x). `prune(x, y, dx, dy)` gets a point on the wrong side of the curve, and says
    whether going on by (dx, -dy) can never cross it: f'(x) <= -dy/dx if concave, f'(x) >= -dy/dx if convex.
    It may answer False when in doubt. `sharp` promises that it is true wherever the line has already been across
    the curve, which lets the walk search by halving where the slope is close to a simple fraction.

    >>> disc = lambda x, y: x * x + y * y <= 50
    >>> [tuple(edge) for edge in walk_hull(0, 7, disc, lambda x, y, dx, dy: x * dx >= y * dy)]
    [(0, 7, 1, 0, 1), (1, 7, 2, 1, 2), (5, 5, 1, 2, 2)]
    """
    first, last = whole_number(first, "first"), whole_number(last, "last")
    if first > last:
        return iter(())
    if not inside(first, 0):
        raise InputError("the curve must start at or above y = 0, but inside(first, 0) is false")
    return _Walk(first, _height(first, inside) + bool(convex), last, inside, prune, bool(convex), sharp).edges()


def count_under_curve(
    first: int, last: int, inside: Inside, prune: Prune, *, convex: bool = False, sharp: bool = False
) -> int:
    """The points with first <= x <= last and 1 <= y <= f(x). The arguments are those of `walk_hull`.

    >>> below_parabola = lambda x, y: 1000 * y <= 10**9 - x * x
    >>> count_under_curve(0, 31622, below_parabola, lambda x, y, dx, dy: 2 * x * dx >= 1000 * dy)
    21082334353
    """
    first, last = whole_number(first, "first"), whole_number(last, "last")
    edges = walk_hull(first, last, inside, prune, convex=convex, sharp=sharp)
    total = _height(first, inside) if first <= last else 0
    for _, y, dx, dy, steps in edges:
        # Each step has a rectangle and half of another under it. Above a convex curve its end is not counted.
        total += dx * (steps * y - dy * steps * (steps + 1) // 2) + steps * ((dx - 1) * (dy - 1) // 2 - bool(convex))
    return total


def _height(x: int, inside: Inside) -> int:
    return _last_true(lambda y: inside(x, y))


def _last_true(holds: Callable[[int], bool]) -> int:
    """The last k of the run 1, 2, ... on which `holds` is true, or 0, in a logarithmic number of tests."""
    low, high = 0, 1
    while holds(high):
        low, high = high, 2 * high
        if high >> 64:
            control.checkpoint()
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


class _Walk:
    def __init__(self, x: int, y: int, last: int, inside: Inside, prune: Prune, convex: bool, sharp: bool) -> None:
        self.x, self.y, self.last = x, y, last
        self.inside, self.prune, self.convex, self.sharp = inside, prune, convex, sharp
        self.stack: list[_Progression] = []
        # The first and the last direction that an edge can have.
        self.boldest, self.safest = ((0, 1), (1, 0)) if convex else ((1, 0), (0, 1))

    def in_range(self, dx: int, dy: int) -> bool:
        return self.x + dx <= self.last and self.y - dy >= self.convex

    def fits(self, dx: int, dy: int) -> bool:
        return self.in_range(dx, dy) and bool(self.inside(self.x + dx, self.y - dy)) != self.convex

    def repeats(self, base: Step, gap: Step) -> int:
        return _last_true(lambda k: self.fits(base[0] + k * gap[0], base[1] + k * gap[1]))

    def edges(self) -> Iterator[HullEdge]:
        step = self.boldest
        while True:
            control.checkpoint()
            if steps := self.repeats((0, 0), step):
                yield HullEdge(self.x, self.y, *step, steps)
                self.x, self.y = self.x + steps * step[0], self.y - steps * step[1]
            elif step == (1, 0) and self.convex:
                raise InputError("the curve must not rise, but `inside` holds to the right of a point where it fails")
            if self.x == self.last:
                return
            step = self.boldest_fit(self.unwind(step))
            if step == (0, 1):
                return  # The curve has ended, or come down to the axis, before the last column.

    def top(self) -> Step:
        return self.stack[-1].at(self.stack[-1].length) if self.stack else self.safest

    def unwind(self, spent: Step) -> Step:
        """Drop the slopes from the top of the stack that no longer fit, and return the last one dropped."""
        while self.stack:
            run = self.stack.pop()
            if dropped := self.misfits(run):
                spent = run.at(run.length - dropped + 1)
            if dropped < run.length:
                self.stack.append(run._replace(length=run.length - dropped))
                break
        return spent

    def misfits(self, run: _Progression) -> int:
        return _last_true(lambda k: k <= run.length and not self.fits(*run.at(run.length + 1 - k)))

    def boldest_fit(self, spent: Step) -> Step:
        """Search between the top of the stack, which fits, and its neighbour `spent`, which does not."""
        good = self.top()
        while True:
            if length := self.repeats(good, spent):
                self.stack.append(_Progression(good, spent, length))
                good = self.top()
            spent = good[0] + spent[0], good[1] + spent[1]
            if self.is_hopeless(spent, good):
                return good
            if self.sharp:
                spent = self.last_miss(spent, good)
            control.checkpoint()

    def is_hopeless(self, miss: Step, onward: Step) -> bool:
        return not self.in_range(*miss) or self.prune(self.x + miss[0], self.y - miss[1], *onward)

    def last_miss(self, miss: Step, onward: Step) -> Step:
        """The last of the steps miss + k*onward before one that fits or is hopeless."""
        line = _Progression(miss, onward, 0)
        return line.at(_last_true(lambda k: not self.fits(*line.at(k)) and not self.is_hopeless(line.at(k), onward)))
