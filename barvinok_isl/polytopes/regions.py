"""The regions behind the problems of `barvinok_isl.plane`, which counts them in its own ways."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from itertools import product

from .. import plane
from .._support import limits
from .._support.vectors import Vector, integer_vector
from ..errors import InputError
from ..plane.arguments import whole_number
from .reference import ReferencePolytope

Ranges = list[tuple[int, int]]


def trapezoid(n: int, m: int, a: int, b: int) -> ReferencePolytope:
    """0 <= x < n and 1 <= y <= (a*x + b)/m: the points that `plane.floor_sum(n, m, a, b)` counts.

    >>> trapezoid(4, 10, 6, 3).count
    3
    """
    n, m, a, b = whole_number(n, "n", 0), whole_number(m, "m", 1), whole_number(a, "a"), whole_number(b, "b")
    if n and min(b, a * (n - 1) + b) < 0:
        raise InputError("a floor sum counts points only if a*x + b >= 0 for all 0 <= x < n")
    rows = [(0, 1, 0), (n - 1, -1, 0), (-1, 0, 1), (b, a, -m)]
    return ReferencePolytope(rows, counter=partial(plane.floor_sum, n, m, a, b))


def disc_hull(n: int) -> ReferencePolytope:
    """The convex hull of the integer points with x*x + y*y <= n. It has some n^(1/3) edges.

    >>> disc_hull(25).count, len(disc_hull(25).vertices)
    (81, 12)
    """
    n = _curve_size(n)
    radius = math.isqrt(n)
    edges = plane.walk_hull(0, radius, lambda x, y: x * x + y * y <= n, lambda x, y, dx, dy: x * dx >= y * dy)
    quadrant = [(dy * x + dx * y, dy, dx) for x, y, dx, dy, _ in edges] + [(radius, 1, 0), (radius, 0, 1)]
    rows = {(c, a * i, b * j) for c, a, b in quadrant for i, j in product((1, -1), repeat=2)}
    return ReferencePolytope(sorted(rows), counter=partial(plane.circle, n))


def hyperbola_complement(n: int) -> ReferencePolytope:
    """The convex hull of the integer points with x*y > n and 1 <= x, y <= n + 1.

    >>> hyperbola_complement(10).count == 11**2 - plane.hyperbola(10)
    True
    """
    n = _curve_size(n)
    edges = plane.walk_hull(1, n + 1, lambda x, y: x * y <= n, lambda x, y, dx, dy: y * dx <= x * dy, convex=True)
    rows = [(-dy * x - dx * y, dy, dx) for x, y, dx, dy, _ in edges]
    return ReferencePolytope(rows + _box([(1, n + 1)] * 2), counter=partial(_count_over_hyperbola, n))


def _count_over_hyperbola(n: int) -> int:
    return (n + 1) ** 2 - plane.hyperbola(n)


def _curve_size(n: int) -> int:
    n = whole_number(n, "n", 0)
    limits.enforce("matrix_entries", 16 << n.bit_length() // 3, "the estimated number of entries in the hull's rows")
    return n


def chebyshev_window(d: int, corner: Iterable[int] = (0, 0), *, grid: Iterable[int] | None = None) -> ReferencePolytope:
    """The square with x and y from those of `corner` to `d` more, clipped to a `grid` of (u, v) points from (0, 0).

    Each set of Chebyshev diameter `d` lies in such a window.

    >>> chebyshev_window(2).count, chebyshev_window(2, (-1, 0), grid=(5, 2)).count
    (9, 4)
    """
    ranges, clip = _window(d, corner), _grid(grid)
    rows = _box(ranges) + _box(clip)
    if clip:
        ranges = [(max(low, 0), min(high, last)) for (low, high), (_, last) in zip(ranges, clip, strict=True)]
    return ReferencePolytope(rows, counter=partial(math.prod, [max(high - low + 1, 0) for low, high in ranges]))


def manhattan_window(d: int, corner: Iterable[int] = (0, 0), *, grid: Iterable[int] | None = None) -> ReferencePolytope:
    """The square with x - y and x + y from the two numbers of `corner` to `d` more, clipped like `chebyshev_window`.

    Each set of Manhattan diameter `d` lies in such a window.

    >>> manhattan_window(2).count, manhattan_window(2, (0, 1)).count
    (5, 4)
    """
    ranges, clip = _window(d, corner), _grid(grid)
    rows = [(c, a + b, b - a) for c, a, b in _box(ranges)] + _box(clip)
    return ReferencePolytope(rows, counter=partial(_count_clipped, rows) if clip else partial(_count_diagonals, ranges))


def _count_diagonals(ranges: Ranges) -> int:
    """Two diagonals meet in an integer point if their numbers have the same parity."""
    return sum(math.prod((high - r) // 2 - (low - 1 - r) // 2 for low, high in ranges) for r in (0, 1))


def _count_clipped(rows: list[Vector]) -> int:
    vertices = ReferencePolytope(rows).vertices
    return plane.count_polygon(plane.convex_hull(vertices)) if vertices else 0


def _window(d: int, corner: Iterable[int]) -> Ranges:
    d = whole_number(d, "d", 0)
    return [(low, low + d) for low in integer_vector(corner, "corner", 2)]


def _grid(grid: Iterable[int] | None) -> Ranges:
    sizes = () if grid is None else integer_vector(grid, "grid", 2)
    return [(0, whole_number(size, "a side of the grid", 0) - 1) for size in sizes]


def _box(ranges: Ranges) -> list[Vector]:
    return [
        row
        for (low, high), (a, b) in zip(ranges, ((1, 0), (0, 1)), strict=False)
        for row in ((-low, a, b), (high, -a, -b))
    ]
