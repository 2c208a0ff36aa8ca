"""The order of rational points, and the test that an outline does not meet itself (Shamos and Hoey, 1976)."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Sequence

from .._support import control
from ..planar.fan import Point
from ..planar.projective import Triple, line_through, side


def sort_keys(points: Sequence[Point]) -> list[tuple[int, int]]:
    """Integer pairs that compare as the points do: two fractions differ by at least 1/(their denominators' product)."""
    shift = 2 * max((number.denominator for point in points for number in point), default=1).bit_length()
    return [((x.numerator << shift) // x.denominator, (y.numerator << shift) // y.denominator) for x, y in points]


def meeting_edges(corners: Sequence[Triple], keys: Sequence[tuple[int, int]]) -> tuple[int, int] | None:
    """Two edges that share a point other than the corner between them, if any do. Edge i leaves corner i."""
    count = len(corners)
    # Each edge from its lesser end to its greater, so that "left" is "above".
    ends = [(i, (i + 1) % count) if keys[i] < keys[(i + 1) % count] else ((i + 1) % count, i) for i in range(count)]
    lines = [line_through(corners[start], corners[end]) for start, end in ends]

    def straddles(edge: int, other: int) -> bool:
        start, end = ends[edge]
        return side(lines[other], corners[start]) * side(lines[other], corners[end]) < 0

    def below_corner(edge: int) -> int:
        a, b, c = lines[edge]
        return -(a * x + b * y + c * w)

    cut: list[int] = []  # The edges that the sweep line cuts, from the bottom up.
    order = sorted(range(count), key=keys.__getitem__)
    for done, corner in enumerate(order):
        if not done % 4096:
            control.checkpoint("outline", done, count)
        if done and keys[corner] == keys[order[done - 1]]:
            return order[done - 1], corner
        x, y, w = corners[corner]
        own = ((corner - 1) % count, corner)
        low = high = bisect_left(cut, 0, key=below_corner)
        while high < len(cut) and below_corner(cut[high]) == 0:
            if cut[high] not in own:
                return cut[high], corner
            high += 1
        starting = [edge for edge in own if ends[edge][0] == corner]
        if len(starting) == 2:
            turn = side(lines[own[0]], corners[ends[own[1]][1]])
            if turn == 0:
                return own
            if turn < 0:
                starting.reverse()
        cut[low:high] = starting
        for upper in {low, low + len(starting)}:
            if 0 < upper < len(cut) and straddles(cut[upper - 1], cut[upper]) and straddles(cut[upper], cut[upper - 1]):
                return cut[upper - 1], cut[upper]
    return None
