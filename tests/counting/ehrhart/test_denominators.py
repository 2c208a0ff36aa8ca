import math
import random

import pytest

from barvinok_isl import Polytope, Stats, count, ehrhart, ehrhart_series
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.counting.ehrhart.denominators import denominator_multiples


def box(dim, top=1, step=1):
    return [(c, *(a * (i == j) for j in range(dim))) for i in range(dim) for c, a in ((0, 1), (top, -step))]


def random_normals(rng, dim):
    """Runs of ones, edges with signs, either of them transposed, or any small entries."""
    kind, rows = rng.randrange(3), []
    for _ in range(dim):
        first, second = sorted(rng.sample(range(dim), 2))
        run = [int(first <= i <= second) for i in range(dim)]
        edge = [rng.choice((1, -1)) * (i in (first, second)) for i in range(dim)]
        rows.append([run, edge, [rng.randint(-2, 2) for _ in range(dim)]][kind])
    return list(zip(*rows, strict=True)) if rng.random() < 0.5 else rows


def test_every_denominator_divides_a_multiple():
    rng, seen = random.Random(12), set()
    for _ in range(200):
        dim = rng.randint(2, 5)
        rows = box(dim, 3, rng.choice((1, 1, 1, 2)))
        rows += [(rng.randint(1, 4), *(-a for a in normal)) for normal in random_normals(rng, dim)]
        multiples = denominator_multiples(rows)
        seen.add(frozenset(multiples))
        for vertex in Polytope(rows).vertices:
            assert any(all(each % x.denominator == 0 for x in vertex) for each in multiples), rows
    assert {frozenset([1]), frozenset([2])} < seen


def test_too_many_minors():
    rng = random.Random(1)
    assert denominator_multiples([[rng.randint(-3, 3) for _ in range(13)] for _ in range(12)]) is None


def test_knapsacks_on_both_sides_of_the_thresholds():
    rng, shortcut = random.Random(5), DECLARED["ehrhart: denominators from minors"]
    before = shortcut.taken, shortcut.passed_by
    for dim, heaviest in ((8, 2), (9, 2), (10, 3), (11, 4), (12, 3)):
        weights = [heaviest, *(rng.randint(1, heaviest) for _ in range(dim - 1))]
        polytope = Polytope([*box(dim), (sum(weights) // 2, *(-w for w in weights))])
        points = ehrhart(polytope)
        for t in (1, 2, 101, 102, 103):
            assert points(t) == count(polytope.dilate(t), method="partial-sums")
        assert ehrhart_series(polytope).expand(30) == [points(t) for t in range(30)]
    assert shortcut.taken > before[0]
    assert shortcut.passed_by > before[1]


def test_a_long_period_is_interpolated_from_tables():
    polytope, stats = Polytope([*box(10), (9, -47, *[-1] * 9)]), Stats()
    assert ehrhart(polytope, stats=stats)(500) == count(polytope.dilate(500), method="partial-sums")
    assert stats.strategies["interpolation"] == 1


@pytest.mark.parametrize("dim", [24, 40])
def test_a_hypersimplex_is_not_asked_for_its_vertices(dim):
    points = ehrhart(Polytope(box(dim), [(-dim // 2, *[1] * dim)]))
    assert (points(1), points.degree, points.period) == (math.comb(dim, dim // 2), dim - 1, 1)
