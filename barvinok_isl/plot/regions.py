"""The exact geometry behind a picture: outlines, windows and lattice points."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

import islpy as isl

from .._support import control
from .._support.conversions import from_val, int_from_val, to_val
from .._support.vectors import Rational
from ..errors import InputError
from ..planar.fan import Point

Row = Sequence[Rational]
"""(c, a, b) means c + a*x + b*y >= 0."""

_MOST_DOTS = 10_000


class Window(NamedTuple):
    left: Rational
    right: Rational
    bottom: Rational
    top: Rational

    def corners(self) -> list[Point]:
        return [(self.left, self.bottom), (self.right, self.bottom), (self.right, self.top), (self.left, self.top)]

    def columns(self) -> range:
        return range(math.ceil(self.left), math.floor(self.right) + 1)

    def rows(self) -> range:
        return range(math.ceil(self.bottom), math.floor(self.top) + 1)

    def shows_dots(self) -> bool:
        return (self.right - self.left + 1) * (self.top - self.bottom + 1) <= _MOST_DOTS

    def checked(self) -> Window:
        for low, high in (self[:2], self[2:]):
            if low >= high:
                raise InputError("each range of the window must go from a smaller number to a larger one")
            if max(-low, high) > min(10**12 * (high - low), 10**300):
                raise InputError("the coordinates are too large for a picture's floating point; translate the input")
        return self


def convex_parts(points: isl.Set) -> list[list[Row]]:
    """For each conjunction of a set in the plane, the inequalities that remain without its floors and strides."""
    parts = []
    for conjunction in points.remove_divs().get_basic_sets():
        rows: list[Row] = []
        for constraint in conjunction.get_constraints():
            values = [constraint.get_coefficient_val(isl.dim_type.set, i) for i in range(2)]
            rows.append([from_val(value) for value in (constraint.get_constant_val(), *values)])
            if constraint.is_equality():
                rows.append([-entry for entry in rows[-1]])
        parts.append(rows)
    return parts


def clip(window: Window, rows: Iterable[Row]) -> list[Point]:
    """The counter-clockwise outline of the part of `window` where the rows hold."""
    outline = window.corners()
    for c, a, b in rows:
        control.checkpoint()
        kept: list[Point] = []
        for (x, y), (u, v) in zip(outline, outline[1:] + outline[:1], strict=True):
            here, there = c + a * x + b * y, c + a * u + b * v
            if here >= 0:
                kept.append((x, y))
            if here * there < 0:
                share = Fraction(here) / (here - there)
                kept.append((x + share * (u - x), y + share * (v - y)))
        outline = list(dict.fromkeys(kept))
    return outline


def far_outline(rows: Sequence[Row]) -> tuple[list[Point], list[bool]]:
    """The outline in a window that holds every vertex of these integer rows, and which of its corners are vertices."""
    far = 2 * max((entry * entry for row in rows for entry in row), default=0) + 1  # By Cramer's rule.
    outline = clip(Window(-far, far, -far, far), rows)
    return outline, [-far < x < far and -far < y < far for x, y in outline]


def fitting_window(parts: Sequence[Sequence[Row]]) -> Window:
    """A window round all vertices, with room on the sides where a part is unbounded."""
    anchors: list[Point] = []
    escapes: list[Point] = []
    for rows in parts:
        outline, is_vertex = far_outline(rows)
        for corner, real in zip(outline, is_vertex, strict=True):
            (anchors if real else escapes).append(corner)
        if outline and not any(is_vertex):
            anchors += [
                (Fraction(-a * c, a * a + b * b), Fraction(-b * c, a * a + b * b)) for c, a, b in rows if a or b
            ]
    spans = [(min(axis), max(axis)) for axis in zip(*anchors or [(0, 0)], strict=True)]
    sides: list[Rational] = []
    for axis, (low, high) in enumerate(spans):
        margin, room = max(Fraction(high - low) / 25, Fraction(3, 4)), max(Fraction(high - low) / 2, Fraction(12))
        sides.append(low - margin - room * any(corner[axis] < low for corner in escapes))
        sides.append(high + margin + room * any(corner[axis] > high for corner in escapes))
    return Window(*sides)


def lattice_points(points: isl.Set, window: Window) -> list[tuple[int, int]]:
    """The points of a set that lie in a window."""
    context, kind = points.get_ctx(), isl.dim_type.set
    for axis, whole in enumerate((window.columns(), window.rows())):
        points = points.lower_bound_val(kind, axis, to_val(context, whole.start))
        points = points.upper_bound_val(kind, axis, to_val(context, whole.stop - 1))
    found: list[isl.Point] = []
    points.foreach_point(found.append)
    return [(int_from_val(p.get_coordinate_val(kind, 0)), int_from_val(p.get_coordinate_val(kind, 1))) for p in found]
