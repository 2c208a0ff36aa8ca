"""`points` and `sample` against a test of every point of a box."""

import itertools
import random
from collections import Counter

import islpy as isl
import pytest

import barvinok_isl as bi
from barvinok_isl._support.shortcuts import DECLARED


def random_set(seed):
    """isl text, and the same condition in Python, over x, y and z from -6 to 6."""
    choose = random.Random(seed)

    def form():
        return " + ".join(f"{choose.randint(-3, 3)}*{name}" for name in "xyz") + f" + {choose.randint(-5, 5)}"

    def condition():
        f, g, k = form(), form(), choose.randint(2, 5)
        return choose.choice(
            [
                (f"{f} >= 0",) * 2,
                (f"{f} >= 0",) * 2,
                (f"{f} = 0", f"{f} == 0"),
                (f"({f}) mod {k} = 1", f"({f}) % {k} == 1"),
                (f"floor(({f}) / {k}) <= {g}", f"({f}) // {k} <= {g}"),
                (f"exists (e : 0 <= e <= 3 and {f} = {k} * e)", f"{f} in range(0, {4 * k}, {k})"),
            ]
        )

    terms = [[condition() for _ in range(choose.randint(1, 3))] for _ in range(choose.randint(1, 3))]
    text, code = (" or ".join(" and ".join(f"({each[side]})" for each in term) for term in terms) for side in (0, 1))
    holds = eval(f"lambda x, y, z: {code}")
    inside = [point for point in itertools.product(range(-6, 7), repeat=3) if holds(*point)]
    return f"{{ [x, y, z] : -6 <= x, y, z <= 6 and ({text}) }}", inside


@pytest.mark.parametrize("seed", range(25))
def test_random_sets(seed):
    text, inside = random_set(seed)
    assert list(bi.points(text)) == inside
    if inside:
        assert set(bi.sample(text, 20, seed=seed)) <= set(inside)


def test_far_apart_points_are_reached_by_jumps():
    jump = DECLARED["points: jump over dead ends"]
    taken, passed_by = jump.taken, jump.passed_by
    big = 10**30
    found = bi.points(f"{{ [x, y] : 0 <= x, y <= {2 * big} and x mod {big} = 7 and (x + y) mod {big} = 0 }}")
    assert list(found) == [(x, y) for x in (7, big + 7) for y in (big - 7, 2 * big - 7)]
    assert jump.taken > taken and jump.passed_by > passed_by


def test_other_kinds_of_input():
    assert list(bi.points("{ [] }")) == bi.sample("{ [] }", 1) == [()]
    assert list(bi.points("{ [i] : 0 < 2i < 2 }")) == bi.sample("{ [i] : false }", 0) == []
    assert list(bi.points(isl.BasicSet("[N] -> { [[i] -> [j]] : 0 <= i < j < N }"), {"N": 2})) == [(0, 1)]
    assert list(bi.points("{ B[i] : 0 <= i < 2; A[5, 6] }")) == [(5, 6), (0,), (1,)]
    assert list(bi.points(bi.geometry.Polytope([(0, 1), ("5/2", -1)]))) == [(0,), (1,), (2,)]


def test_bad_input_is_refused_at_the_call():
    for function in (bi.points, lambda text: bi.sample(text, 1)):
        with pytest.raises(bi.UnboundedError):
            function("{ [i] : i >= 0 }")
        with pytest.raises(bi.InputError, match="N"):
            function("[N] -> { [i] : 0 <= i < N }")
    with pytest.raises(bi.InputError, match="no integer point"):
        bi.sample("{ [i] : 0 < 2i < 2 }", 1)
    with pytest.raises(bi.InputError, match="at least 0"):
        bi.sample("{ [0] }", -1)


def assert_uniform(tally, cells, draws):
    """Pearson's statistic lies within five of its standard deviations."""
    assert set(tally) <= set(cells)
    total = sum(cells.values())
    statistic = sum((tally[cell] - draws * own / total) ** 2 / (draws * own / total) for cell, own in cells.items())
    assert abs(statistic - (len(cells) - 1)) < 5 * (2 * (len(cells) - 1)) ** 0.5


@pytest.mark.parametrize(
    "text, shortcut",
    [
        ("{ [i, j] : 0 <= j <= i < 6 or (2 <= i < 9 and 3 <= j < 5) }", "sample: try points of the box"),
        ("{ [i, j, k] : 0 <= i <= j < 6 and k = 1000i + 77j }", "sample: list the region"),
    ],
)
def test_small_sets_are_drawn_uniformly(text, shortcut):
    taken = DECLARED[shortcut].taken
    assert_uniform(Counter(bi.sample(text, 3000, seed=1)), Counter(bi.points(text)), 3000)
    assert DECLARED[shortcut].taken > taken


def test_halving_is_uniform():
    listing = DECLARED["sample: list the region"]
    passed_by = listing.passed_by
    drawn = bi.sample("{ [i, j, k] : 0 <= j <= i < 64 and k = 1000i + j }", 600, seed=2)
    cells = Counter(i // 8 for i in range(64) for _ in range(i + 1))
    assert_uniform(Counter(i // 8 for i, _, _ in drawn), cells, 600)
    assert listing.passed_by > passed_by


def test_a_huge_set_is_drawn_to_the_last_digit():
    drawn = bi.sample("[N] -> { [i, j] : 0 <= j <= i < N }", 2000, {"N": 10**40}, seed=3)
    assert_uniform(Counter(i // 10**39 for i, _ in drawn), {k: 2 * k + 1 for k in range(10)}, 2000)
    assert_uniform(Counter(j % 10 for _, j in drawn), dict.fromkeys(range(10), 1), 2000)
    assert drawn == bi.sample("[N] -> { [i, j] : 0 <= j <= i < N }", 2000, {"N": 10**40}, seed=3)
