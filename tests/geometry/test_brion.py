import math
import random
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest
from support.polyhedra import integer_points, monomial_sum, random_polytope

from barvinok_isl import Cone, InputError, LimitError, Polytope, UnboundedError
from barvinok_isl._support.control import Run
from barvinok_isl.geometry import count_integer_points, polytope_gen_func, supporting_cone, unimodular_gen_func


def test_counts_agree_with_enumeration():
    rng = random.Random(7)
    kinds = Counter()
    for _ in range(400):
        polytope = random_polytope(rng, rng.randint(0, 4), boxed=rng.random() < 0.5)
        points = polytope.to_isl()
        if points.is_empty() or points.is_bounded():
            expected = 0 if points.is_empty() else len(integer_points(polytope))
            assert count_integer_points(polytope) == expected, polytope
            kinds[min(expected, 2)] += 1
        else:
            with pytest.raises(UnboundedError):
                count_integer_points(polytope)
            kinds["infinite"] += 1
    assert len(kinds) == 4 and min(kinds.values()) >= 20


def test_generating_function_is_the_sum_of_the_monomials():
    rng = random.Random(8)
    for _ in range(120):
        polytope = random_polytope(rng, rng.randint(0, 3))
        at = [Fraction(rng.choice([1, -1, 2, -2, 3]), rng.choice([1, 1, 2])) for _ in range(polytope.dim)]
        assert polytope_gen_func(polytope)(at) == monomial_sum(integer_points(polytope), at), (polytope, at)


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("{ [i] : 1 <= i <= 0 }", "0"),
        ("{ [i, j] : 2i + 4j = 1 and 0 <= i <= 9 }", "0"),
        ("{ [] }", "1"),
        ("{ [i, j] : i = 3 and j = -1 }", "i^3*j^-1"),
        ("{ [i] : i >= 2 }", "i^2/(1 - i)"),
        ("{ [i, j] : j = 2i + 1 and i >= 0 }", "j/(1 - i*j^2)"),
    ],
)
def test_small_generating_functions(text, printed):
    assert str(polytope_gen_func(Polytope.from_isl(text))) == printed


def test_a_point_that_inequalities_pin_down_is_one_monomial():
    assert list(polytope_gen_func(Polytope([(-2, 1, 0), (-3, 0, 1), (5, -1, -1)]))) == [(1, (2, 3), [])]


@pytest.mark.parametrize(
    "polyhedron",
    [
        Polytope([(-1, 3, -3), (2, -3, 3)]),
        Polytope([(-1, 3, -3), (2, -3, 3), (0, 1, 0)]),
        Polytope([(0, 1, 0)], [(1, 2, -2)]),
        # A prism, along (1, 1, 1), over a triangle without a lattice point.
        Polytope.from_vertices([("1/2", "-1/3", 0), ("4/3", "1/2", 0), ("1/9", "8/9", 0)], rays=[(1, 1, 1)]),
    ],
)
def test_unbounded_without_integer_points(polyhedron):
    assert not polyhedron.is_bounded()
    assert count_integer_points(polyhedron) == 0


def test_a_line_of_points_has_no_generating_function():
    with pytest.raises(UnboundedError, match="line"):
        polytope_gen_func(Polytope([(0, 1, 0), (1, -1, 0)]))
    assert len(polytope_gen_func(Polytope([(-1, 3, 0), (2, -3, 0)]))) == 0


@pytest.mark.parametrize(("dim", "radius"), [(3, 1), (3, 10**20), (4, 7)])
def test_cross_polytope_whose_lifts_are_all_degenerate(dim, radius):
    polytope = Polytope([(radius, *signs) for signs in product((1, -1), repeat=dim)])
    assert count_integer_points(polytope) == sum(
        2**k * math.comb(dim, k) * math.comb(radius, k) for k in range(dim + 1)
    )


@pytest.mark.parametrize("bits", [31, 63, 127])
def test_large_coefficients_against_picks_theorem(bits):
    rng = random.Random(bits)
    a, b, c, d = (2**bits + rng.randint(-(2 ** (bits - 1)), 9) for _ in range(4))
    boundary = math.gcd(a, b) + math.gcd(c, d) + math.gcd(a + c, b - d)
    triangle = Polytope.from_vertices([(0, 0), (a, b), (-c, d)])
    assert count_integer_points(triangle) == (a * d + b * c + boundary) // 2 + 1


def test_counts_are_invariant_under_huge_shears():
    rng = random.Random(9)
    for _ in range(15):
        polytope = random_polytope(rng, 3)
        rows = [[list(row) for row in part] for part in (polytope.inequalities, polytope.equations)]
        for target, source in [(1, 2), (2, 3), (3, 1), (0, 2)]:
            factor = 2**127 + rng.randint(-5, 5)
            for row in rows[0] + rows[1]:
                row[target] += factor * row[source]
        assert count_integer_points(Polytope(*rows)) == len(integer_points(polytope))


def test_steps_refuse_what_they_cannot_use():
    with pytest.raises(InputError, match="index 2"):
        unimodular_gen_func((0, 0), Cone([(1, 0), (1, 2)]))
    with pytest.raises(InputError, match="not in the polytope"):
        supporting_cone(Polytope([(0, 1)]), [-1])
    with pytest.raises(InputError, match="from_isl"):
        count_integer_points("{ [i] : 0 <= i < 3 }")


def test_a_timeout_stops_the_decomposition():
    rng = random.Random(10)
    axes = [[0, *(i == j for j in range(6))] for i in range(6)]
    with Run(timeout=0.05), pytest.raises(LimitError, match="timeout"):
        count_integer_points(Polytope([*axes, [2**210, *(-rng.getrandbits(200) for _ in range(6))]]))
