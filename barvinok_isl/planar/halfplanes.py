"""Convex polygons given by integer rows (c, a, b), each meaning c + a*x + b*y >= 0.

The rows may be redundant or repeated, and may leave a segment, a point or nothing. They must bound every direction.

Sort the lines by the angle of their normals, and let each run from the line before it to the line after it. If
all run forwards, they close up to a convex polygon, which is the intersection. One that does not is implied by its
two neighbours, if their normals are less than half a turn apart; if they are not, the three leave no area.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Sequence
from functools import cmp_to_key
from typing import TYPE_CHECKING

from .polygon_count import count_outline, count_segment
from .projective import Triple, homogeneous, meeting_point, side

if TYPE_CHECKING:
    from fractions import Fraction

Row = Sequence[int]


def count_halfplanes(rows: Iterable[Row]) -> int:
    """The number of integer points.

    >>> count_halfplanes([(0, 1, 0), (0, 0, 1), (100, -1, -3), (500, -1, -1)])
    1751
    """
    lines, has_area = _boundary(rows)
    if has_area:
        return count_outline(_corners(lines), lines)
    ends = _vertices(lines)
    return count_segment(homogeneous(min(ends)), homogeneous(max(ends))) if ends else 0


def vertices_of_halfplanes(rows: Iterable[Row]) -> list[tuple[Fraction, Fraction]]:
    """The distinct vertices, counter-clockwise."""
    return _vertices(_boundary(rows)[0])


def _vertices(lines: list[Triple]) -> list[tuple[Fraction, Fraction]]:
    from fractions import Fraction  # Slow to import, and a count seldom needs it.

    return list(dict.fromkeys((Fraction(x, w), Fraction(y, w)) for x, y, w in _corners(lines)))


def _corners(lines: list[Triple]) -> list[Triple]:
    """Where each line starts."""
    return [meeting_point(lines[index - 1], line) for index, line in enumerate(lines)]


def _boundary(rows: Iterable[Row]) -> tuple[list[Triple], bool]:
    """The lines that are not implied, counter-clockwise, or none if no point is left; and whether they hold an area."""
    given = [(a, b, c) for c, a, b in rows]
    if any(c < 0 and not a and not b for a, b, c in given):
        return [], False
    ring = deque(_tightest_by_angle(given))
    unchecked, has_area = len(ring), True  # The lines still to check are the first of the ring.
    while unchecked:
        before, line, after = ring[-1], ring[0], ring[1]
        length = side(after, meeting_point(before, line))  # Only its sign is that of the line's length.
        if length <= 0 and _turn(before, after) > 0:
            ring.popleft()
            ring.rotate(1)
            unchecked = max(unchecked, 2)  # Both neighbours have become shorter.
        elif length < 0:
            return [], False
        else:
            has_area = has_area and length > 0
            ring.rotate(-1)
            unchecked -= 1
    return list(ring), has_area


def _tightest_by_angle(lines: list[Triple]) -> list[Triple]:
    """The tightest line of each direction, by the angle of the normals."""
    upper = [line for line in lines if (line[1] or line[0]) > 0]
    lower = [line for line in lines if (line[1] or line[0]) < 0]
    kept: list[Triple] = []
    for half in (upper, lower):
        half.sort(key=cmp_to_key(_compare_in_half))
        kept += [line for index, line in enumerate(half) if not index or _turn(half[index - 1], line)]
    if not kept or any(_turn(kept[index - 1], line) <= 0 for index, line in enumerate(kept)):
        raise ValueError("the half-planes do not bound every direction")
    return kept


def _compare_in_half(first: Triple, second: Triple) -> int:
    """Negative if `first` has the smaller angle, or the same angle and the smaller half-plane."""
    (a, b, c), (d, e, f) = first, second
    return b * d - a * e or c * (abs(d) + abs(e)) - f * (abs(a) + abs(b))


def _turn(first: Triple, second: Triple) -> int:
    return first[0] * second[1] - first[1] * second[0]
