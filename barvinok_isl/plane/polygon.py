"""Floor sums, and the integer points of polygons with rational vertices."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from fractions import Fraction

from .._support import control
from .._support.vectors import show_vector
from ..errors import InputError
from ..planar import floor_sum as euclid
from ..planar.fan import Point
from ..planar.polygon_sum import sum_convex_polygon
from .arguments import Points, WeightLike, exact_points, exact_weight, whole_number
from .outline import Triple, homogeneous, line_through, meeting_edges, side, sort_keys


def floor_sum(n: int, m: int, a: int, b: int) -> int:
    """The sum of floor((a*i + b)/m) for 0 <= i < n, in a logarithmic number of steps. Only m = 0 is refused.

    >>> floor_sum(10**12, 7, -3, 5)
    -214285714285214285714286
    """
    n, m, a, b = map(whole_number, (n, m, a, b), "nmab")
    if m == 0:
        raise InputError("the divisor m must not be 0")
    if n <= 0:
        return 0
    return euclid.floor_sum(n, m, a, b) if m > 0 else euclid.floor_sum(n, -m, -a, -b)


def convex_hull(points: Points) -> list[Point]:
    """The vertices of the convex hull, counter-clockwise from the least. Points inside an edge are left out.

    >>> convex_hull([(0, 2), (1, 1), (2, 0), (0, 0), ("1/2", "1/2")])
    [(0, 0), (2, 0), (0, 2)]
    """
    exact = exact_points(points)
    distinct = [point for _, point in sorted(dict(zip(sort_keys(exact), exact, strict=True)).items())]
    if len(distinct) < 3:
        return distinct
    corners = list(map(homogeneous, distinct))

    def chain(order: Iterable[int]) -> list[int]:
        kept: list[int] = []
        for index in order:
            if not index % 4096:
                control.checkpoint()
            while len(kept) > 1 and side(line_through(corners[kept[-2]], corners[kept[-1]]), corners[index]) <= 0:
                kept.pop()
            kept.append(index)
        return kept[:-1]

    indices = range(len(distinct))
    return [distinct[index] for index in chain(indices) + chain(reversed(indices))]


def count_polygon(vertices: Points) -> int:
    """The integer points of a simple polygon, boundary included. It need not be convex, and may run either way.

    >>> count_polygon([(0, 0), (4, 0), (4, 4), (2, "1/2"), (0, 4)])
    17
    """
    started = time.perf_counter()
    given = exact_points(vertices, "vertex")
    if not given:
        return 0
    numbers = [i for i, point in enumerate(given) if point != given[(i + 1) % len(given)]] or [0]
    points = [given[i] for i in numbers]
    corners, keys = list(map(homogeneous, points)), sort_keys(points)
    least, greatest = keys.index(min(keys)), keys.index(max(keys))
    chord = line_through(corners[least], corners[greatest])
    if not any(side(chord, corner) for corner in corners):
        return _count_segment(corners[least], corners[greatest])

    if pair := meeting_edges(corners, keys):
        first, second = (_edge_text(given, numbers[edge]) for edge in sorted(pair))
        raise InputError(f"the outline is not simple: {first} meets {second}")
    if side(line_through(corners[least - 1], corners[least]), corners[(least + 1) % len(corners)]) < 0:
        corners.reverse()
    total = _count_simple(corners)
    control.record("polygon", started, "floor sums", vertices=len(corners))
    return total


def sum_polygon(points: Points, weight: WeightLike) -> int | Fraction:
    """The sum of a polynomial over the integer points in the convex hull of `points`.

    `weight` is text in x and y, or maps (a, b) to the coefficient of x^a * y^b.

    >>> sum_polygon([(0, 0), (1000, 0), (0, "1000/3")], "x^2*y + 7")
    1856457920999
    """
    started = time.perf_counter()
    hull = convex_hull(points)
    total = sum_convex_polygon(hull, exact_weight(weight))
    control.record("polygon", started, "planar cones", vertices=len(hull))
    return total


def _edge_text(vertices: Sequence[Point], index: int) -> str:
    start, end = vertices[index], vertices[(index + 1) % len(vertices)]
    return f"edge {index + 1} from {show_vector(start)} to {show_vector(end)}"


def _count_simple(corners: Sequence[Triple]) -> int:
    """For counter-clockwise corners: the points under the upper edges, less those strictly under the lower edges."""
    total = 0
    incoming = line_through(corners[-1], corners[0])
    for index, start in enumerate(corners):
        if not index % 4096:
            control.checkpoint("edges", index, len(corners))
        end = corners[(index + 1) % len(corners)]
        a, b, c = outgoing = line_through(start, end)
        if b > 0:
            total -= _under_edge(start, end, b, -a, -c - 1)
        elif b < 0:
            total += _under_edge(end, start, -b, a, c)
        elif a < 0 and start[0] % start[2] == 0:
            # An edge owns its left column and not its right one, which leaves out the upright edges on the right.
            total += -(-end[1] // end[2]) - start[1] // start[2] - 1
        if start[0] % start[2] == 0 == start[1] % start[2]:
            # The sums hold a corner once if the inside is just below it, a hair to the right, and once more if a
            # lower edge starts there.
            below = [(line[1] or -line[0]) < 0 for line in (incoming, outgoing)]
            total += 1 - (all(below) if side(incoming, end) > 0 else any(below)) - (b > 0)
        incoming = outgoing
    return total


def _under_edge(left: Triple, right: Triple, m: int, a: int, b: int) -> int:
    """The sum of floor((a*x + b)/m) over the whole x in [left, right)."""
    first, end = -(-left[0] // left[2]), -(-right[0] // right[2])
    return euclid.floor_sum(end - first, m, a, a * first + b)


def _count_segment(start: Triple, end: Triple) -> int:
    """For ends in increasing order, which may be equal."""
    a, b, c = line_through(start, end)
    if b == 0:
        return end[1] // end[2] + -start[1] // start[2] + 1 if start[0] % start[2] == 0 else 0
    last = (end[0] + end[2] - end[0] % end[2], 0, end[2])
    return _under_edge(start, last, b, -a, -c) - _under_edge(start, last, b, -a, -c - 1)
