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
from ..planar.polygon_count import count_outline, count_segment
from ..planar.polygon_sum import sum_convex_polygon
from ..planar.projective import homogeneous, line_through, side
from .arguments import Points, WeightLike, exact_points, exact_weight, whole_number
from .outline import meeting_edges, sort_keys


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
        return count_segment(corners[least], corners[greatest])

    if pair := meeting_edges(corners, keys):
        first, second = (_edge_text(given, numbers[edge]) for edge in sorted(pair))
        raise InputError(f"the outline is not simple: {first} meets {second}")
    if side(line_through(corners[least - 1], corners[least]), corners[(least + 1) % len(corners)]) < 0:
        corners.reverse()
    total = count_outline(corners)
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
