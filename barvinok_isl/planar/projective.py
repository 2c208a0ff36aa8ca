"""Rational points and lines as triples of integers, which stay small however many denominators a polygon has."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .fan import Point

Triple = tuple[int, int, int]
"""The point (x/w, y/w) as (x, y, w) with w > 0, or the half-plane a*x + b*y + c >= 0 as (a, b, c)."""


def homogeneous(point: Point) -> Triple:
    """(x, y, w) with w > 0, for the point (x/w, y/w)."""
    x, y = point
    return x.numerator * y.denominator, y.numerator * x.denominator, x.denominator * y.denominator


def line_through(start: Triple, end: Triple) -> Triple:
    """(a, b, c) such that a*x + b*y + c is positive on the left of the way from `start` to `end`."""
    (x, y, w), (u, v, t) = start, end
    return y * t - w * v, w * u - x * t, x * v - y * u


def meeting_point(first: Triple, second: Triple) -> Triple:
    """Where two lines cross, if the second's normal is less than half a turn counter-clockwise from the first's."""
    return line_through(first, second)  # Points and lines are dual: both are cross products.


def side(line: Triple, point: Triple) -> int:
    """Positive on the left of the line, negative on its right."""
    return line[0] * point[0] + line[1] * point[1] + line[2] * point[2]
