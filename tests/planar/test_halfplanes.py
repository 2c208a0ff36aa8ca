import itertools
import random
from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.plane import clouds, points_in

import barvinok_isl as bi
from barvinok_isl._support.vectors import clear_denominators
from barvinok_isl.planar.fan import level, signed_cones
from barvinok_isl.planar.halfplanes import count_halfplanes, vertices_of_halfplanes
from barvinok_isl.plane import convex_hull


@settings(max_examples=80)
@given(clouds, st.randoms(use_true_random=False))
def test_rows_in_any_order_with_repeats_and_rows_that_only_touch(cloud, rng):
    hull = convex_hull(cloud)
    normals = [cone.first for cone in signed_cones(hull)]
    rows = [clear_denominators((-min(level(normal, vertex) for vertex in hull), *normal)) for normal in normals]
    rows.append(tuple(3 * entry for entry in rows[0]))
    rng.shuffle(rows)
    assert count_halfplanes(rows) == len(points_in(hull))
    vertices = vertices_of_halfplanes(rows)
    start = vertices.index(hull[0])
    assert vertices[start:] + vertices[:start] == hull


def holds(rows, x, y):
    return all(c + a * x + b * y >= 0 for c, a, b in rows)


def test_any_rows_against_all_points_and_all_crossings():
    rng, shapes = random.Random(0), Counter()
    for _ in range(1200):
        size = rng.choice((1, 2, 5))
        rows = [(6, 1, 0), (6, 0, 1), (2, -1, -1)]
        rows += [(rng.randint(-1, 2 * size), rng.randint(-size, size), rng.randint(-size, size)) for _ in range(5)]
        rows += [[-entry for entry in row] for row in rng.sample(rows, rng.choice((0, 0, 0, 1)))]
        rng.shuffle(rows)
        assert count_halfplanes(rows) == sum(holds(rows, x, y) for x in range(-6, 9) for y in range(-6, 3 - x)), rows
        crossings = [
            (Fraction(b * f - e * c, w), Fraction(d * c - a * f, w))
            for (c, a, b), (f, d, e) in itertools.combinations(rows, 2)
            if (w := a * e - b * d)
            and holds([(g * w * w, h * w, i * w) for g, h, i in rows], b * f - e * c, d * c - a * f)
        ]
        vertices = vertices_of_halfplanes(rows)
        start = vertices.index(min(vertices)) if vertices else 0
        assert vertices[start:] + vertices[:start] == convex_hull(crossings), rows
        shapes[min(len(vertices), 3)] += 1
    assert all(shapes[corners] > 20 for corners in range(4)), shapes


@pytest.mark.parametrize("rows", [[], [(0, 1, 0)], [(0, 1, 0), (5, -1, 0)], [(0, 1, 0), (5, -1, 0), (0, 0, 1)]])
def test_rows_that_leave_a_direction_open_are_refused(rows):
    with pytest.raises(ValueError, match="do not bound"):
        count_halfplanes(rows)


@pytest.mark.parametrize("seed", range(3))
def test_a_long_system_whose_redundant_rows_the_reduction_keeps(seed):
    """Tangents of a circle, with long coefficients, some of them moved outwards until they miss the polygon."""
    rng, rows = random.Random(seed), []
    for step in range(-30, 30):
        m, n = 2**20 * step + rng.randrange(2**18), 2**20 * 30
        radius = 20 * (m * m + n * n)
        for sign in (1, -1):
            rows.append((radius + radius // rng.choice((10**9, 10**9, 500)), sign * (n * n - m * m), sign * 2 * m * n))
    points = [(x, y) for x in range(-22, 23) for y in range(-22, 23) if holds(rows, x, y)]
    assert len(vertices_of_halfplanes(rows)) < len(rows)
    condition = " and ".join(f"{c} + {a}x + {b}y >= 0" for c, a, b in rows)
    assert bi.count(bi.Polytope(rows)) == count_halfplanes(rows) == len(points)
    assert bi.formula(f"{{ [x, y] -> x^2 * y^2 : {condition} }}")() == sum(x * x * y * y for x, y in points)
