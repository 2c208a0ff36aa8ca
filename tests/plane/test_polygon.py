import math
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.plane import TRIANGLE, clouds, edges_of, on_segment, points_in, sum_over, turn, weights

from barvinok_isl import InputError, LimitError
from barvinok_isl.plane import convex_hull, count_polygon, floor_sum, sum_polygon

sizes = st.integers(-(10**30), 10**30) | st.integers(-20, 20)


@given(st.integers(-3, 60), sizes.filter(bool), sizes, sizes)
def test_floor_sum_adds_up_the_floors(n, m, a, b):
    assert floor_sum(n, m, a, b) == sum((a * i + b) // m for i in range(n))


def test_floor_sum_takes_thousands_of_euclid_steps():
    a, m = 1, 1
    for _ in range(5000):
        a, m = m, a + m
    assert floor_sum(m, m, a, 0) == (a - 1) * (m - 1) // 2


def edges_meet(first, second, neighbours):
    (a, b), (c, d) = first, second
    shared = {p for p in first if on_segment(p, c, d)} | {p for p in second if on_segment(p, a, b)}
    crossing = turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0
    return crossing or len(shared) > neighbours


def random_outline(rng):
    """Few distinct coordinates make touching, upright and collinear edges common."""
    scale = rng.choice([1, 1, 2, Fraction(1, 2), Fraction(3, 2), Fraction(7, 3)])
    outline = [(scale * rng.randint(-3, 3), scale * rng.randint(-3, 3)) for _ in range(rng.randint(3, 9))]
    if rng.random() < 0.6:
        outline.sort(key=lambda p: math.atan2(p[1] - 0.1, p[0] - 0.2), reverse=rng.random() < 0.5)
    return [point for point, following in edges_of(outline) if point != following]


def test_outlines_are_counted_if_simple_and_else_refused_with_edges_that_meet():
    rng, counted, refused = random.Random(1), 0, 0
    for _ in range(500):
        outline = random_outline(rng)
        if len(convex_hull(outline)) < 3:
            continue
        edges = edges_of(outline)
        meeting = [
            rf"edge {i + 1} from .* meets edge {j + 1} from"
            for i, j in combinations(range(len(edges)), 2)
            if edges_meet(edges[i], edges[j], j - i in (1, len(edges) - 1))
        ]
        if meeting:
            refused += 1
            with pytest.raises(InputError, match="|".join(meeting)):
                count_polygon(outline)
        else:
            counted += 1
            assert count_polygon(outline) == len(points_in(outline)), outline
    assert min(counted, refused) > 100


def test_a_crossing_is_named_by_the_numbers_and_ends_of_the_edges_as_given():
    with pytest.raises(InputError, match=r"edge 2 from \(0, 0\) to \(2, 2\) meets edge 4 from \(2, 0\) to \(0, 5/2\)"):
        count_polygon([(0, 0), (0, 0), (2, 2), (2, 0), (0, "5/2")])


@pytest.mark.parametrize(
    ("vertices", "count"),
    [
        ([], 0),
        ([(3, 4)] * 3, 1),
        ([("1/2", 4)], 0),
        ([(0, 0), (6, 4)], 3),
        ([(3, 2), (0, 0), (9, 6), (6, 4)], 4),
        ([(1, "-1/2"), (1, "7/2")], 4),
        ([("1/2", 0), ("1/2", 9)], 0),
        ([(0, 0), (1, 0), (2, 0), (2, 0), (2, 2), (0, 2), (0, 0)], 9),
        ([(0, 0), ("3/2", 0), ("3/2", 5), (0, 5)], 12),
        (np.array([[0, 0], [2**62, 0], [0, 2**62]]), math.comb(2**62 + 2, 2)),
        (TRIANGLE, 36),
    ],
)
def test_degenerate_and_unusual_outlines(vertices, count):
    assert count_polygon(vertices) == count


def test_a_comb_of_many_teeth():
    teeth = 5000
    outline = [point for i in range(teeth) for point in ((0, 4 * i), (9, 4 * i), (9, 4 * i + 2), (0, 4 * i + 2))]
    assert count_polygon([*outline, (-1, 4 * teeth - 2), (-1, 0)]) == 27 * teeth + 2 * (4 * teeth - 1)


@given(clouds)
def test_the_hull_turns_left_and_holds_every_point(cloud):
    hull = convex_hull(cloud)
    assert hull[0] == min(cloud) and set(hull) <= set(cloud) and len(set(hull)) == len(hull)
    if len(hull) < 3:
        assert all(on_segment(point, hull[0], hull[-1]) for point in cloud)
    else:
        assert all(turn(hull[i - 2], hull[i - 1], hull[i]) > 0 for i in range(len(hull)))
        assert all(turn(*edge, point) >= 0 for edge in edges_of(hull) for point in cloud)


@settings(max_examples=60)
@given(clouds, weights)
def test_sums_and_counts_match_enumeration(cloud, weight):
    hull = convex_hull(cloud)
    inside = points_in(hull)
    assert count_polygon(hull) == len(inside)
    assert sum_polygon(cloud, weight) == sum_over(inside, weight)


def test_degree_128():
    assert sum_polygon(TRIANGLE, "x^64 y^64") == sum_over(points_in(TRIANGLE), {(64, 64): 1})


def test_cones_and_floor_sums_agree_beyond_enumeration():
    large = [(x * 10**40, y * 10**40) for x, y in TRIANGLE]
    assert sum_polygon(large, 1) == count_polygon(large)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: floor_sum(3, 0, 1, 1), InputError, "must not be 0"),
        (lambda: floor_sum(3, 2, "1/2", 1), InputError, "a must be a whole number"),
        (lambda: count_polygon([(0, 0), (1, 2, 3)]), InputError, "vertex 2 has 3 entries"),
        (lambda: count_polygon([(0.1, 0)]), InputError, "not exact"),
        (lambda: count_polygon(5), InputError, "must be a sequence"),
        (lambda: sum_polygon(TRIANGLE, "z"), InputError, "unknown name 'z'"),
        (lambda: sum_polygon(TRIANGLE, {(-1, 0): 1}), InputError, "negative exponents"),
        (lambda: sum_polygon(TRIANGLE, {(10**9, 0): 1}), LimitError, "degree"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
