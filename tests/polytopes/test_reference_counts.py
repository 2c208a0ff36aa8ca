"""The reference counts against enumeration, and the general engine against the reference counts."""

import pickle
import random
from itertools import product

import pytest
from support.polyhedra import integer_points

from barvinok_isl import InputError, LimitError, count
from barvinok_isl import polytopes as reference

SMALL = {
    "cube": list(product(range(4), range(3))),
    "simplex": list(product(range(5), range(4))),
    "cross_polytope": list(product(range(5), range(4))),
    "knapsack": list(product([(), (4,), (2, 3), (6, 10, 15), (1, 4, 4, 8)], (0, 1, 7, 32, 61))),
    "contingency_table": [
        ([5], [2, 3]),
        ([4, 6], [1, 2, 3, 4]),
        ([3, 3, 3], [4, 5]),
        ([3, 0, 5], [2, 2, 4]),
        ([2, 3, 1, 2], [4, 1, 3]),
        ([1, 2], [1, 1]),
    ],
    "birkhoff": [*product((1, 2, 3), range(5)), (4, 2), (4, 4)],
    "magic_square": [*product((1, 2, 3), range(10)), *product([4], range(6)), (5, 0)],
    "trapezoid": [(0, 1, -1, -1), (9, 7, 3, 2), (9, 4, -3, 24), (5, 100, 1, 0)],
    "disc_hull": [(n,) for n in (*range(30), 325)],
    "hyperbola_complement": [(n,) for n in range(25)],
}

LARGE = [
    ("cube", 12, 10**30),
    ("simplex", 15, 2**127),
    ("cross_polytope", 5, 10**18 + 1),
    ("knapsack", [97, 131, 173, 211, 263], 10**25 + 7),
    ("knapsack", [2, 4, 6, 9, 12, 15, 32], 2**64),
    ("contingency_table", [10**12, 3 * 10**12 + 6], [10**12, 10**12 + 1, 10**12 + 2, 10**12 + 3]),
    ("contingency_table", [100, 2001, 3002], [150, 2400, 2553]),
    ("birkhoff", 3, 10**40),
    ("birkhoff", 4, 10**15),
    ("magic_square", 3, 3 * 10**20),
    ("magic_square", 3, 3 * 10**20 + 1),
    ("magic_square", 4, 10**12),
    ("magic_square", 4, 10**12 + 1),
    ("trapezoid", 10**30, 2**127 - 1, 3**70, 5**40),
    ("trapezoid", 10**18, 2**63 + 9, -(2**31) - 11, 10**28),
    ("disc_hull", 10**5 + 3),
    ("hyperbola_complement", 10**5 + 3),
    ("chebyshev_window", 10**25, (-(10**24), 7)),
    ("manhattan_window", 10**25, (-(10**24), 7)),
]


@pytest.mark.parametrize("family", SMALL)
def test_reference_counts_agree_with_enumeration(family):
    for arguments in SMALL[family]:
        polytope = getattr(reference, family)(*arguments)
        assert polytope.count == len(integer_points(polytope)), arguments


@pytest.mark.parametrize("window", [reference.chebyshev_window, reference.manhattan_window])
def test_windows_agree_with_enumeration(window):
    rng = random.Random(1)
    for _ in range(60):
        grid = rng.choice([None, (rng.randint(0, 6), rng.randint(0, 6))])
        polytope = window(rng.randint(0, 6), (rng.randint(-4, 4), rng.randint(-4, 4)), grid=grid)
        assert polytope.count == len(integer_points(polytope)), polytope


def test_hulls_hold_exactly_the_points_of_their_curves():
    box = list(product(range(-8, 52), repeat=2))
    assert set(integer_points(reference.disc_hull(50))) == {(x, y) for x, y in box if x * x + y * y <= 50}
    above = {(x, y) for x, y in box if x > 0 and x * y > 50}
    assert set(integer_points(reference.hyperbola_complement(50))) == above


@pytest.mark.parametrize("case", LARGE, ids=lambda case: case[0])
def test_the_kernel_at_sizes_beyond_enumeration(case):
    polytope = getattr(reference, case[0])(*case[1:])
    assert count(polytope, method="kernel") == polytope.count


def test_the_kernel_on_a_clipped_window():
    window = reference.manhattan_window(10**20, (-(10**19), 3), grid=(7 * 10**19, 4 * 10**19 + 1))
    assert count(window, method="kernel") == window.count


def test_unknown_counts_are_none():
    assert reference.magic_square(5, 3).count is None
    assert reference.knapsack([10**9, 10**9 + 1], 10**20).count is None
    assert reference.ReferencePolytope.from_vertices([(0,), (3,)]).count is None


def test_pickling_keeps_the_count():
    for family, cases in SMALL.items():
        polytope = getattr(reference, family)(*cases[-1])
        assert pickle.loads(pickle.dumps(polytope)).count == polytope.count


@pytest.mark.parametrize(
    ("family", "arguments", "error", "message"),
    [
        ("cube", (-1,), InputError, "dim must be at least 0"),
        ("simplex", (2, "1/2"), InputError, "size must be a whole number"),
        ("knapsack", ([3, 0], 5), InputError, "at least 1"),
        ("contingency_table", ([], [1]), InputError, "at least one row"),
        ("trapezoid", (5, 1, -1, 2), InputError, "only if"),
        ("cross_polytope", (60,), LimitError, "matrix_entries"),
        ("birkhoff", (10**6,), LimitError, "dimension"),
        ("disc_hull", (10**40,), LimitError, "matrix_entries"),
    ],
)
def test_refusals(family, arguments, error, message):
    with pytest.raises(error, match=message):
        getattr(reference, family)(*arguments)
