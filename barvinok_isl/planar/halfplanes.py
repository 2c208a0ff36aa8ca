"""Convex polygons given by integer rows (c, a, b), each meaning c + a*x + b*y >= 0.

The polygon must be bounded and not empty, and every row must touch it. It may be a segment or a point.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from typing import TYPE_CHECKING

from .floor_sum import floor_sum

if TYPE_CHECKING:
    from fractions import Fraction

Row = Sequence[int]


def count_halfplanes(rows: Iterable[Row]) -> int:
    """The number of integer points.

    >>> count_halfplanes([(0, 1, 0), (0, 0, 1), (100, -1, -3)])
    1751
    """
    sides = _counter_clockwise(rows)
    corners = _corners(sides)
    columns = [x // w for x, _, w in corners]
    # Column x holds 1 + floor(top) + floor(-bottom) points, and either term is floor((c + a*x)/|b|) of some side.
    first = min(columns)
    total = max(columns) - first
    for index, (c, a, b) in enumerate(sides):
        start, end = (columns[index - 1], columns[index]) if b > 0 else (columns[index], columns[index - 1])
        if end > start:
            total += floor_sum(end - start, abs(b), a, c + a * (start + 1))
    # The sides own the columns in (start, end]. That leaves a leftmost corner or side on a whole column.
    leftmost = [(y, w) for x, y, w in corners if x == first * w]
    if leftmost:
        total += 1 + max([y // w for y, w in leftmost]) + max([-y // w for y, w in leftmost])
    return total


def vertices_of_halfplanes(rows: Iterable[Row]) -> list[tuple[Fraction, Fraction]]:
    """The distinct vertices, counter-clockwise."""
    from fractions import Fraction

    return list(dict.fromkeys((Fraction(x, w), Fraction(y, w)) for x, y, w in _corners(_counter_clockwise(rows))))


def _counter_clockwise(rows: Iterable[Row]) -> list[Row]:
    """The rows by the angle of their normals, one for each direction."""
    upper: list[Row] = []
    lower: list[Row] = []
    for row in rows:
        if row[1] or row[2]:
            (upper if (row[2] or row[1]) > 0 else lower).append(row)
    sides = sorted(upper, key=_CLOCKWISE, reverse=True) + sorted(lower, key=_CLOCKWISE, reverse=True)
    return [row for index, row in enumerate(sides) if _turn(sides[index - 1], row)]


def _turn(first: Row, second: Row) -> int:
    return first[1] * second[2] - first[2] * second[1]


_CLOCKWISE = cmp_to_key(_turn)


def _corners(sides: list[Row]) -> list[tuple[int, int, int]]:
    """The point (x/w, y/w), with w > 0, where each side meets the next."""
    return [
        (b * f - e * c, d * c - a * f, a * e - b * d)
        for (c, a, b), (f, d, e) in zip(sides, sides[1:] + sides[:1], strict=True)
    ]
