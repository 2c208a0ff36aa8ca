"""Points drawn exactly uniformly.

The draws are dealt out to the convex parts in proportion to their counts, and within a part to the halves of one
variable's range, and so on. That ends where a region is small enough to list, or fills enough of its box that points
of the box can be tried until one lies inside. All random choices are of whole numbers, so no rounding biases them.
"""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

import islpy as isl

from ..._support import control
from ..._support.conversions import to_val
from ..._support.shortcuts import Shortcut
from ...errors import InputError
from ...presburger.objects import as_integer
from ...presburger.rows import extremes
from ..count import count
from .convex import ConvexPart, Point, parts_of, spaces_of
from .listing import points_of

_MOST_TRIALS = 200
"""Points listed or tried for one draw. So many take about as long as a few halvings."""

_BY_TRIALS = Shortcut("sample: try points of the box", "the region is all of its part that lies in the box")
_BY_LIST = Shortcut("sample: list the region", "the list has each point once")


def sample(obj: object, size: int, params: Mapping[str, int] | None = None, *, seed: int | None = None) -> list[Point]:
    """`size` independent points of a bounded set, each exactly uniform, however many the set has.

    A point may come more than once, and the same `seed` gives the same list.

    >>> ((x, y),) = sample("{ [x, y] : x, y >= 0 and 3x + 5y = 1000000000000 }", 1)
    >>> 3 * x + 5 * y
    1000000000000
    """
    return [point for _, point in sample_by_space(spaces_of(obj, params, "sample"), size, random.Random(seed))]


def sample_by_space(spaces: Sequence[isl.Set], size: int, generator: random.Random) -> list[tuple[int, Point]]:
    """Uniform draws from all the points of some sets, each with the number of its set."""
    if (size := as_integer("size", size)) < 0:
        raise InputError(f"the size of a sample must be at least 0, not {size}")
    parts = [(number, part) for number, space in enumerate(spaces) for part in parts_of(space)]
    if size and not parts:
        raise InputError("the set has no integer point to draw")
    counts = [count(part.set) for _, part in parts]
    drawn: list[tuple[int, Point]] = []
    for (number, part), total, draws in zip(parts, counts, _dealt(size, counts, generator), strict=True):
        for point in _draw(part, total, draws, generator):
            control.checkpoint("points drawn", len(drawn), size)
            drawn.append((number, point))
    generator.shuffle(drawn)
    return drawn


def _dealt(draws: int, weights: Sequence[int], generator: random.Random) -> list[int]:
    """How many of the draws fall to each weight."""
    ends = list(accumulate(weights))
    fallen = Counter(bisect_right(ends, generator.randrange(ends[-1])) for _ in range(draws))
    return [fallen[k] for k in range(len(weights))]


def _draw(part: ConvexPart, total: int, draws: int, generator: random.Random) -> Iterator[Point]:
    regions = [(part.set, part.box, total, draws)] if draws else []
    while regions:
        control.checkpoint()
        region, box, total, draws = regions.pop()
        if _BY_TRIALS.when(math.prod(high - low + 1 for low, high in box) <= _MOST_TRIALS * total):
            yield from (_by_trials(part, box, generator) for _ in range(draws))
        elif _BY_LIST.when(total <= draws):
            listed = [point for each in parts_of(region) for point in points_of(each)]
            yield from (generator.choice(listed) for _ in range(draws))
        else:
            # One variable is narrowed to a value before the next is touched, which keeps the polytopes simple.
            _, variable = min((high - low, k) for k, (low, high) in enumerate(box) if low < high)
            halves = _halves(region, variable, sum(box[variable]) // 2)
            lower = count(halves[0])
            totals = [lower, total - lower]
            for half, own_total, own_draws in zip(halves, totals, _dealt(draws, totals, generator), strict=True):
                if own_draws:
                    regions.append((half, _narrowed(box, half, variable), own_total, own_draws))


def _by_trials(part: ConvexPart, box: Sequence[tuple[int, int]], generator: random.Random) -> Point:
    while not part.contains(point := tuple(generator.randint(low, high) for low, high in box)):
        continue
    return point


def _halves(region: isl.Set, variable: int, middle: int) -> tuple[isl.Set, isl.Set]:
    context, kind = region.get_ctx(), isl.dim_type.set
    lower = region.upper_bound_val(kind, variable, to_val(context, middle))
    upper = region.lower_bound_val(kind, variable, to_val(context, middle + 1))
    return lower, upper


def _narrowed(box: Sequence[tuple[int, int]], half: isl.Set, variable: int) -> list[tuple[int, int]]:
    """The box of a half. The other variables are looked at again only once this one is fixed."""
    low, high = extremes(half, variable)
    if low < high:
        return [*box[:variable], (low, high), *box[variable + 1 :]]
    return [extremes(half, k) if first < last else (first, last) for k, (first, last) in enumerate(box)]
