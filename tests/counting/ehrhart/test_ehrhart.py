import math
import pickle
import random
from fractions import Fraction
from itertools import product

import islpy as isl
import numpy as np
import pytest
import sympy
from support.polyhedra import integer_points

from barvinok_isl import InputError, LimitError, ParseError, Polytope, Stats, UnboundedError, ehrhart
from barvinok_isl.counting.ehrhart import QuasiPolynomial
from barvinok_isl.counting.ehrhart.dilation import interpolate, sum_over_dilation
from barvinok_isl.counting.ehrhart.periodic import periodic_tail
from barvinok_isl.counting.ehrhart.shape import EhrhartShape

TRIANGLE = "{ [i, j] : i >= 0 and j >= 0 and 2i + 3j <= 1 }"


def random_hull(rng, dim, denominators=(1, 1, 2, 3)):
    """Flat about half of the time."""
    points = [[Fraction(rng.randint(-2, 3), q) for _ in range(dim)] for q in rng.choices(denominators, k=dim + 2)]
    return Polytope.from_vertices(points[: rng.randint(1, dim + 2)])


def weighted_sum(weight, points):
    return sum(c * math.prod(map(pow, point, powers)) for point in points for powers, c in weight.items())


def interior(polytope):
    """The integer points that are on no facet; the inequalities of a hull are its facets."""
    return Polytope([(c - 1, *a) for c, *a in polytope.inequalities], polytope.equations, polytope.dim)


@pytest.mark.parametrize("seed", range(30))
def test_values_and_reciprocity_on_random_polytopes(seed):
    rng = random.Random(seed)
    dim = rng.randint(1, 3)
    polytope = random_hull(rng, dim)
    weighted = seed % 2
    weight = {tuple(rng.randint(0, 1) for _ in range(dim)): Fraction(rng.randint(1, 5), 2) for _ in range(2)}
    points = ehrhart(polytope, weight if weighted else None)
    weight = weight if weighted else {(0,) * dim: 1}
    sign = (-1) ** (dim - len(polytope.equations))
    for t in range(7):
        assert points(t) == weighted_sum(weight, integer_points(polytope.dilate(t)))
        if t:
            assert points(-t) == sign * weighted_sum(weight, integer_points(interior(polytope.dilate(-t))))
    for t in (-5, 0, 7, 10**20 + 1):
        coefficients = [points.coefficient(i)(t) for i in range(points.degree + 1)]
        assert points(t) == sum(c * t**i for i, c in enumerate(coefficients))
        assert coefficients == [points.coefficient(i)(t + points.period) for i in range(points.degree + 1)]
        assert Fraction(str(points.to_isl().eval(isl.Set(f"[t] -> {{ : t = {t} }}").sample_point()))) == points(t)


def test_interpolation_and_dilation_agree():
    rng = random.Random(1)
    for _ in range(15):
        shape = EhrhartShape(random_hull(rng, rng.randint(1, 3), denominators=(1, rng.choice([2, 3]))))
        assert QuasiPolynomial(interpolate(shape)) == QuasiPolynomial(sum_over_dilation(shape, None))


def test_coefficients_of_a_rational_triangle():
    points = ehrhart(TRIANGLE)
    assert (points.degree, points.period) == (2, 6)
    assert points.coefficient(2) == Fraction(1, 12)
    assert points.coefficient(1) == Fraction(1, 2)
    assert points.coefficient(3) == 0
    assert [points.coefficient(0)(t) * 12 for t in range(6)] == [12, 5, 8, 9, 8, 5]
    assert points.coefficient(0) != 1


def test_a_huge_period_stays_in_floors():
    a, b = 10**9 + 7, 10**9 + 9
    points = ehrhart(f"{{ [x, y] : x >= 0 and y >= 0 and {a}x + {b}y <= 1 }}")
    assert (points.degree, points.period, points.coefficient(2)) == (2, a * b, Fraction(1, 2 * a * b))
    t = 1234 * a + 5
    assert points(t) == sum((t - a * x) // b + 1 for x in range(1235))
    assert points(-t) == sum((t - 1 - a * x) // b for x in range(1, 1235))
    assert len(str(points)) < 5000


def test_period_collapse():
    triangle = Polytope.from_vertices([(0, 0), (1, "4/5"), (5, 0)])
    points = ehrhart(triangle)
    assert points.period == 1
    assert [points.coefficient(i) for i in range(3)] == [1, 3, 2]


def test_an_odd_weight_on_a_symmetric_polytope_cancels():
    points = ehrhart("{ [x] : -1 <= 3x <= 1 }", "x^3 + 1")
    assert (points.degree, points.period) == (1, 3)
    assert points == ehrhart("{ [x] : -1 <= 3x <= 1 }")


def test_a_flat_polytope_misses_the_lattice_at_most_dilations():
    points = ehrhart("{ [x, y] : 3y = 1 and 0 <= x <= 1 }")
    assert [points(t) for t in range(-3, 7)] == [-2, 0, 0, 1, 0, 0, 4, 0, 0, 7]
    assert (points.degree, points.period) == (1, 3)
    assert str(points) == "t + 1  if t mod 3 = 0\n0      otherwise"


@pytest.mark.parametrize(
    ("polytope", "values", "degree"),
    [
        ("{ [x] : 1 <= x <= 0 }", [0, 0, 0], -1),
        ("{ [x, y] : 1 <= x <= 0 and y >= 0 }", [0, 0, 0], -1),
        (Polytope([(-1,)]), [0, 0, 0], -1),
        ("{ [] }", [1, 1, 1], 0),
        ("{ [x] : 2x = 1 }", [1, 0, 1], 0),
        ("{ [x] : 1 <= 3x <= 2 }", [1, 0, 1], 1),
        (isl.BasicSet("{ [t] : 1 <= t <= 3 }"), [1, 3, 5], 1),
        (Polytope([(0, 1), (0, -1), (0, 0), (5, 0)]), [1, 1, 1], 0),
    ],
)
def test_small_cases_from_zero_on(polytope, values, degree):
    for weight in (None, "1"):
        points = ehrhart(polytope, weight)
        assert ([points(t) for t in range(3)], points.degree) == (values, degree)


def test_weights_use_the_names_of_the_set():
    assert ehrhart(TRIANGLE, "i^2 j + 1/2") == ehrhart(TRIANGLE, {(2, 1): 1, (0, 0): "1/2"})
    assert ehrhart("{ [t] : 0 <= t <= 1 }", "t")(100) == 5050
    assert ehrhart(TRIANGLE, "0") == 0


def test_a_cube_is_not_asked_for_its_vertices():
    axes = [(c, *(a * (i == j) for j in range(30))) for i in range(30) for c, a in ((0, 1), (1, -1))]
    assert ehrhart(Polytope(axes))(9) == 10**30


def test_lattice_polytopes_are_interpolated():
    stats = Stats()
    octahedron = ehrhart(Polytope([(1, *signs) for signs in product((1, -1), repeat=3)]), stats=stats)
    assert str(octahedron) == "4*t^3/3 + 2*t^2 + 8*t/3 + 1"
    assert stats.strategies["interpolation"] == 1


def test_conversions():
    points = ehrhart(TRIANGLE, "i")
    expected = [points(t) for t in range(-8, 9)]
    namespace = {}
    exec(points.to_python("moment"), namespace)
    assert [namespace["moment"](t) for t in range(-8, 9)] == expected
    assert [points.to_sympy().subs(sympy.Symbol("t"), t) for t in range(-8, 9)] == expected
    assert points(np.arange(-8, 9)).tolist() == expected
    assert [pickle.loads(pickle.dumps(points))(t=t) for t in np.arange(-8, 9)] == expected
    assert "lfloor" in points.to_latex()
    assert "int64_t t" in points.to_c()


def test_tail_of_a_function_in_pieces():
    pieces = isl.PwQPolynomial(
        "[s] -> { 99 : s < 20; s^2 : s >= 20 and (s mod 3 = 0 or s mod 5 >= 3);"
        "floor((s + floor(s/2))/4) : s >= 20 and s mod 3 = 1 and s mod 5 < 3 }"
    )
    tail = QuasiPolynomial(periodic_tail(pieces))
    for s in range(-70, 70):
        assert tail(s) == (s * s if s % 3 == 0 or s % 5 >= 3 else (s + s // 2) // 4 if s % 3 == 1 else 0)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (["{ [x] : x >= 0 }"], UnboundedError, "unbounded"),
        (["[N] -> { [x] : 0 <= x <= N }"], InputError, "depends on N"),
        (["{ [x] -> [y] }"], InputError, "a set, not Map"),
        (["{ [x] : 0 <= x <= }"], ParseError, "1:19"),
        ([[(0, 1)]], InputError, "a set, not list"),
        ([TRIANGLE, "x"], ParseError, "the variables are i, j"),
        ([TRIANGLE, {(1,): 1}], InputError, "1 entries, not 2"),
        ([TRIANGLE, {(1, -1): 1}], InputError, "negative"),
        ([TRIANGLE, {(10**6, 0): 1}], LimitError, "degree"),
        ([TRIANGLE, [1]], InputError, "text or a dict"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        ehrhart(*arguments)


def test_only_whole_dilations_and_powers():
    points = ehrhart(TRIANGLE)
    with pytest.raises(InputError, match="integers"):
        points(Fraction(1, 2))
    with pytest.raises(InputError, match="at least 0"):
        points.coefficient(-1)
