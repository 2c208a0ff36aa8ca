"""The integer points of a polygon with rational corners: one floor sum for each edge."""

from __future__ import annotations

from collections.abc import Sequence

from .._support import control
from .floor_sum import floor_sum
from .projective import Triple, line_through, side

_EDGES_PER_CHECKPOINT = 4096


def count_outline(corners: Sequence[Triple], lines: Sequence[Triple] | None = None) -> int:
    """The points of a simple polygon with distinct counter-clockwise corners, boundary included: those under the
    upper edges, less those strictly under the lower edges. `lines`, if known, has the edge that leaves each corner.

    >>> count_outline([(0, 0, 1), (100, 0, 1), (0, 100, 3)])
    1751
    """
    total = 0
    incoming = lines[-1] if lines else line_through(corners[-1], corners[0])
    for index, start in enumerate(corners):
        if not index % _EDGES_PER_CHECKPOINT:
            control.checkpoint("edges", index, len(corners))
        end = corners[(index + 1) % len(corners)]
        a, b, c = outgoing = lines[index] if lines else line_through(start, end)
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


def count_segment(start: Triple, end: Triple) -> int:
    """For ends in increasing order, which may be equal."""
    a, b, c = line_through(start, end)
    if b == 0:
        return end[1] // end[2] + -start[1] // start[2] + 1 if start[0] % start[2] == 0 else 0
    last = (end[0] + end[2] - end[0] % end[2], 0, end[2])
    return _under_edge(start, last, b, -a, -c) - _under_edge(start, last, b, -a, -c - 1)


def _under_edge(left: Triple, right: Triple, m: int, a: int, b: int) -> int:
    """The sum of floor((a*x + b)/m) over the whole x in [left, right)."""
    first, end = -(-left[0] // left[2]), -(-right[0] // right[2])
    return floor_sum(end - first, m, a, a * first + b) if end > first else 0
