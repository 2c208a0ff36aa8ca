import math
import pickle
import random
from fractions import Fraction

import pytest
import sympy
from support.polyhedra import integer_points

from barvinok_isl import LimitError, Polytope, UnboundedError, ehrhart, ehrhart_series, polytopes
from barvinok_isl.geometry.half_open import HalfOpenPolytope


def test_expansion_gives_the_counts_of_random_polytopes():
    rng = random.Random(2)
    for _ in range(25):
        dim = rng.randint(1, 3)
        denominators = rng.choices([1, 2, 3, 4], k=rng.randint(1, dim + 2))
        polytope = Polytope.from_vertices([[Fraction(rng.randint(-1, 2), q) for _ in range(dim)] for q in denominators])
        counts, points = ehrhart_series(polytope).expand(200), ehrhart(polytope)
        assert counts[:6] == [len(integer_points(polytope.dilate(t))) for t in range(6)]
        assert counts == [points(t) for t in range(200)]


def test_the_denominator_follows_the_vertices_and_not_the_period():
    series = ehrhart_series("{ [x, y, z] : x >= 0 and y >= 0 and z >= 0 and 97x + 101y + 103z <= 1 }")
    assert str(series) == "1/((1 - z)*(1 - z^97)*(1 - z^101)*(1 - z^103))"


def test_common_factors_cancel():
    assert str(ehrhart_series(Polytope.from_vertices([(0, 0), (1, "4/5"), (5, 0)]))) == "(1 + 3*z)/(1 - z)^3"


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("{ [x] : false }", "0"),
        ("{ [] }", "1/(1 - z)"),
        ("{ [x, y] : 3y = 1 and 0 <= x <= 1 }", "(1 + 2*z^3)/(1 - z^3)^2"),
        ("{ [x] : 1 <= 3x <= 2 }", "(1 - z + z^2)/((1 - z)*(1 - z^3))"),
    ],
)
def test_small_cases(text, printed):
    assert str(ehrhart_series(text)) == printed


def test_values_and_conversions():
    series = ehrhart_series("{ [x] : 0 <= 2x <= 3 }")
    z = sympy.Symbol("z")
    assert (series.numerator, series.denominator) == ((1, 1, 1), (1, -1, -1, 1))
    assert series("1/2") == Fraction(14, 3) == series.to_sympy().subs(z, sympy.Rational(1, 2))
    assert series.to_latex() == r"\frac{1 + z + z^{2}}{(1 - z) (1 - z^{2})}"
    assert series.to_python() == "(1 + z + z**2)/((1 - z)*(1 - z**2))"
    assert pickle.loads(pickle.dumps(series)) == series != ehrhart_series("{ [] }")
    with pytest.raises(UnboundedError, match="pole"):
        series(-1)


def test_a_huge_denominator_is_refused():
    with pytest.raises(LimitError, match="series_degree"):
        ehrhart_series("{ [x] : 0 <= 1000000007x <= 1 }")


def test_birkhoff_polytopes():
    assert str(ehrhart_series(polytopes.birkhoff(3))) == "(1 + z + z^2)/(1 - z)^5"
    series = ehrhart_series(polytopes.birkhoff(4))
    assert (series.numerator, series.factors) == ((1, 14, 87, 148, 87, 14, 1), {1: 10})
    points = ehrhart(polytopes.birkhoff(4))
    assert points.coefficient(9) == Fraction(11, 11340)
    assert points(10**9) == polytopes.birkhoff(4, 10**9).count == -points(-(10**9) - 4)


@pytest.mark.parametrize("dim", range(6))
def test_cross_polytopes(dim):
    series = ehrhart_series(polytopes.cross_polytope(dim))
    assert (series.numerator, series.factors) == (tuple(math.comb(dim, k) for k in range(dim + 1)), {1: dim + 1})


def test_magic_squares():
    series = ehrhart_series(polytopes.magic_square(4))
    assert (series.numerator, series.factors) == ((1, 4, 18, 36, 50, 36, 18, 4, 1), {1: 4, 2: 4})
    points = ehrhart(polytopes.magic_square(4))
    assert (points.degree, points.period, points.coefficient(7)) == (7, 2, Fraction(1, 480))
    assert ehrhart_series(polytopes.magic_square(3)).expand(20) == [
        polytopes.magic_square(3, t).count for t in range(20)
    ]


def test_half_open_polytopes():
    triangle = HalfOpenPolytope(Polytope.from_vertices([(0, 0), (4, 0), (0, 4)]), ((0, 1, 0),))
    assert ehrhart(triangle)(10) == 820
    assert ehrhart_series(triangle).expand(4) == [0, 10, 36, 78]
    segment = HalfOpenPolytope(Polytope.from_vertices([(0,), (1,)]), ((0, 1), (1, -1)))
    assert str(ehrhart_series(segment)) == "z^2/(1 - z)^2"
    nothing = HalfOpenPolytope(Polytope.from_vertices([(0, 0), (1, 0)]), ((0, 0, 1),))
    assert ehrhart(nothing) == 0
    assert str(ehrhart_series(nothing)) == "0"
