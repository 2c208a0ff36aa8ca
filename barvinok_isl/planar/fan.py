"""The signed decomposition of a convex polygon's vertex cones into unimodular ones.

It is made in the dual, where cones of lower dimension may be dropped. Between the normals of two neighbouring sides
go further normals, so that any two in a row have determinant 1 or -1. Each such pair, put at the vertex, bounds one
unimodular cone, and the determinant is its sign.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

Point = tuple[int | Fraction, int | Fraction]
Normal = tuple[int, int]


class UnimodularCone(NamedTuple):
    """The points p with first.(p - vertex) >= 0 and second.(p - vertex) >= 0."""

    vertex: Point
    first: Normal
    second: Normal

    @property
    def sign(self) -> int:
        return cross(self.first, self.second)

    @property
    def rays(self) -> tuple[Normal, Normal]:
        """The basis dual to the normals."""
        (a, b), (c, d), sign = self.first, self.second, self.sign
        return (sign * d, -sign * c), (-sign * b, sign * a)


def cross(first: Normal, second: Normal) -> int:
    return first[0] * second[1] - first[1] * second[0]


def level(normal: Normal, point: Point) -> int | Fraction:
    return normal[0] * point[0] + normal[1] * point[1]


def inward_normal(start: Point, end: Point) -> Normal:
    """The primitive normal that points to the left of the way from `start` to `end`."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    a, b = -dy.numerator * dx.denominator, dx.numerator * dy.denominator
    divisor = math.gcd(a, b)
    return a // divisor, b // divisor


def signed_cones(vertices: Sequence[Point]) -> Iterator[UnimodularCone]:
    """The cones of a polygon with these distinct counter-clockwise vertices, in a cycle: each shares its second
    normal with the next. A segment or a point is treated as a flat rectangle."""
    if len(vertices) >= 3:
        corners = list(vertices)
        normals = [inward_normal(vertices[index - 1], vertex) for index, vertex in enumerate(vertices)]
    else:
        start, end = vertices[0], vertices[-1]
        a, b = inward_normal(start, end) if start != end else (0, 1)
        corners, normals = [end, end, start, start], [(a, b), (-b, a), (-a, -b), (b, -a)]
    for vertex, sides in zip(corners, pairwise(normals + normals[:1]), strict=True):
        for first, second in pairwise(unimodular_path(*sides)):
            yield UnimodularCone(vertex, first, second)


def unimodular_path(start: Normal, end: Normal) -> list[Normal]:
    """A path between two independent primitive vectors. Each step at least halves the determinant with `end`."""
    a, b = start
    # `before` is any vector that makes a basis with `start`.
    inverse = pow(a, -1, abs(b)) if b else a
    before = ((a * inverse - 1) // b if b else 0, inverse)
    path = [start]
    while abs(index := cross(path[-1], end)) != 1:
        # Euclid's step with the nearest quotient. Of the vector and its negative, the one nearer to the cone is
        # taken, so the path stays in a half-plane and cannot wind round the origin.
        last = path[-1]
        quotient = (2 * cross(before, end) + index) // (2 * index)
        x, y = before[0] - quotient * last[0], before[1] - quotient * last[1]
        if cross(start, (x, y)) * cross(start, end) < 0:
            x, y = -x, -y
        before = last
        path.append((x, y))
    return [*path, end]
