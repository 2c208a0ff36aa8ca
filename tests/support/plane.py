"""Strategies and brute-force references for polygons."""

import math
from fractions import Fraction
from itertools import product

from hypothesis import strategies as st

coordinates = st.builds(Fraction, st.integers(-12, 12), st.sampled_from([1, 1, 2, 3, 7]))
points = st.tuples(coordinates, coordinates)
clouds = st.lists(points, min_size=1, max_size=7)
weights = st.dictionaries(st.tuples(st.integers(0, 4), st.integers(0, 4)), coordinates, max_size=4)

TRIANGLE = [
    (Fraction(-567337, 102495), Fraction(-1414975, 95662)),
    (Fraction(1, 3), Fraction(1, 5)),
    (Fraction(-88141, 20499), Fraction(12732, 47831)),
]


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def on_segment(point, a, b):
    return min(a, b) <= point <= max(a, b) and turn(a, b, point) == 0


def edges_of(vertices):
    return list(zip(vertices, [*vertices[1:], vertices[0]], strict=True))


def points_in(vertices):
    """The integer points of a closed simple polygon, by casting a ray from each point of its bounding box."""
    edges = edges_of(vertices)

    def covers(point):
        if any(on_segment(point, *edge) for edge in edges):
            return True
        return sum(min(e)[0] <= point[0] < max(e)[0] and turn(min(e), max(e), point) > 0 for e in edges) % 2

    box = (range(math.ceil(min(axis)), math.floor(max(axis)) + 1) for axis in zip(*vertices, strict=True))
    return list(filter(covers, product(*box)))


def sum_over(lattice_points, weight):
    return sum(c * sum(x**a * y**b for x, y in lattice_points) for (a, b), c in weight.items())
