import itertools
import math
from fractions import Fraction
from random import Random

import pytest

from barvinok_isl import InputError, LimitError, Polytope, Stats, UnboundedError, ehrhart, integrate, volume
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.counting.integration.dispatch import by_bases, by_simplices
from barvinok_isl.geometry.lawrence import integrate_polynomial
from barvinok_isl.geometry.polytope import homogeneous_vertices


def random_polytope(rng, dim, size=3):
    """By points or by rows, with small entries, so that many are degenerate, flat or empty."""
    if rng.random() < 0.5:
        count = rng.randint(1, 2 * dim + 4)
        return Polytope.from_vertices(
            [[Fraction(rng.randint(-size, size), rng.choice([1, 1, 2, 3])) for _ in range(dim)] for _ in range(count)]
        )
    box = [(2, *(sign * (i == j) for j in range(dim))) for i in range(dim) for sign in (1, -1)]
    cuts = [
        [rng.randint(-1, 2 * size), *(rng.randint(-size, size) for _ in range(dim))] for _ in range(rng.randint(0, 9))
    ]
    return Polytope(box + cuts)


def random_weight(rng, dim):
    exponents = [tuple(rng.choice([0, 0, 1, 2]) for _ in range(dim)) for _ in range(rng.randint(1, 3))]
    return {each: Fraction(rng.randint(1, 9), rng.choice([-2, 1, 3])) for each in exponents}


def test_both_sums_agree_with_the_readable_one():
    rng, shortcut = Random(1), DECLARED["integral by simplices"]
    taken, passed_by = shortcut.taken, shortcut.passed_by
    for _ in range(120):
        dim = rng.randint(1, 3)
        polytope, weight = random_polytope(rng, dim, rng.choice([1, 3, 3, 10**12])), random_weight(rng, dim)
        expected = integrate_polynomial(polytope, weight)
        assert integrate(polytope, weight) == expected
        if volume(polytope):
            assert by_bases(polytope.inequalities, weight) == expected
            assert by_simplices(homogeneous_vertices(polytope), polytope.inequalities, weight) == expected
    assert shortcut.taken > taken + 10
    assert shortcut.passed_by > passed_by + 10


def test_a_cut_by_a_random_hyperplane_loses_nothing():
    rng = Random(2)
    for _ in range(30):
        dim = rng.randint(3, 5)
        polytope, weight = random_polytope(rng, dim), random_weight(rng, dim)
        cut = [rng.randint(-1, 1), *(rng.randint(1, 5) for _ in range(dim))]
        halves = [Polytope([*polytope.inequalities, [s * c for c in cut]], polytope.equations) for s in (1, -1)]
        assert sum(integrate(half, weight, threads=3) for half in halves) == integrate(polytope, weight, threads=1)


def test_the_relative_integral_is_the_top_coefficient_of_ehrhart():
    rng, flat = Random(3), 0
    for _ in range(25):
        points = [[rng.randint(-2, 2) for _ in range(3)] for _ in range(rng.randint(1, 5))]
        polytope, exponents = Polytope.from_vertices(points), (rng.randint(0, 1), rng.randint(0, 1), 0)
        flat += bool(polytope.equations)
        top, sums = 3 - len(polytope.equations) + sum(exponents), ehrhart(polytope, {exponents: 1})
        difference = sum((-1) ** (top - k) * math.comb(top, k) * sums(k + 1) for k in range(top + 1))
        assert integrate(polytope, {exponents: 1}, relative=True) * math.factorial(top) == difference
    assert flat > 5


@pytest.mark.parametrize(("n", "normalised"), [(2, 1), (3, 3), (4, 352), (5, 4718075)])
def test_birkhoff_polytopes(n, normalised):
    sums = [[-1, *(divmod(k, n)[side] == i for k in range(n * n))] for side in (0, 1) for i in range(n)]
    birkhoff = Polytope([[0, *(k == i for k in range(n * n))] for i in range(n * n)], sums)
    assert volume(birkhoff) == 0
    assert volume(birkhoff, relative=True, threads=2) * math.factorial((n - 1) ** 2) == normalised


def test_condorcet_winner_among_four_candidates():
    orders = list(itertools.permutations(range(4)))
    wins = [[0, *(1 if order.index(0) < order.index(rival) else -1 for order in orders)] for rival in (1, 2, 3)]
    shares, total = [[0, *(i == j for j in range(24))] for i in range(24)], [[-1] + [1] * 24]
    winning, simplex = (volume(Polytope(rows, total), relative=True) for rows in (shares + wins, shares))
    assert winning / simplex == Fraction(1717, 8192)


@pytest.mark.parametrize(
    ("text", "euclidean", "relative"),
    [
        ("{ [x, y] : 0 < x < y < 1 }", Fraction(1, 2), Fraction(1, 2)),
        ("{ [x] : 1 <= x <= 0 }", 0, 0),
        ("{ [x, y] : x >= 0 and 1 <= y <= 0 }", 0, 0),
        ("{ [] }", 1, 1),
        ("{ [x] : 2x = 1 }", 0, 1),
        ("{ [x, y] : 2x + 4y = 1 and 0 <= y <= 3 }", 0, 3),
        ("{ [x, y] : 0 <= x <= 0 and 0 <= y <= 2.5 and 0 = 0 }", 0, Fraction(5, 2)),
        ("{ [x, y, z] : abs(x) + abs(y) + abs(z) <= 1 }", Fraction(4, 3), Fraction(4, 3)),
    ],
)
def test_corner_cases(text, euclidean, relative):
    assert (volume(text), volume(text, relative=True)) == (euclidean, relative)
    assert type(volume(text)) is Fraction


def test_a_product_is_integrated_factor_by_factor():
    cube = Polytope([(1 + (s < 0), *(s * (i == j) for j in range(40))) for i in range(40) for s in (1, -1)])
    assert integrate(cube, "x1^2*x2 + 1") == 3**40 + 3 * Fraction(3, 2) * 3**38


def test_many_facets_go_by_simplices():
    stats = Stats()
    cross = Polytope([(1, *signs) for signs in itertools.product((1, -1), repeat=9)])
    assert volume(cross, stats=stats) == Fraction(2**9, math.factorial(9))
    assert stats.counts == {"simplices": 2**8}


def test_parameters():
    assert integrate("[N] -> { [x] : 0 <= N*x <= 1 }", "N*x", params={"N": 4}) == Fraction(1, 8)
    with pytest.raises(InputError, match="depends on N"):
        volume("[N] -> { [x] : 0 <= x <= N }")


@pytest.mark.parametrize("text", ["{ [x] : x >= 0 }", "{ [x, y] : x = 0 }", "{ [x] }"])
def test_unbounded(text):
    with pytest.raises(UnboundedError):
        volume(text)


def test_timeout_and_progress():
    rng, phases = Random(4), set()
    rows = [[50, *(rng.randint(-9, 9) for _ in range(30))] for _ in range(110)]
    with pytest.raises(LimitError, match="timeout"):
        volume(Polytope(rows), timeout=0.3, progress=lambda phase, *_: phases.add(phase))
    assert phases
