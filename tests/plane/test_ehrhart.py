from fractions import Fraction

import sympy
from hypothesis import given, settings
from support.plane import TRIANGLE, clouds, points_in, sum_over, weights

from barvinok_isl import Polytope, ehrhart
from barvinok_isl.plane import convex_hull, ehrhart_polygon

SQUARE = [("-1/2", "-1/2"), ("1/2", "-1/2"), ("1/2", "1/2"), ("-1/2", "1/2")]


def from_coefficients(function, t):
    return sum(function.coefficient(i)(t) * t**i for i in range(function.degree + 1))


@settings(max_examples=50)
@given(clouds, weights)
def test_the_coefficients_add_up_to_the_values(cloud, weight):
    function = ehrhart_polygon(cloud, weight)
    assert function(1) == sum_over(points_in(convex_hull(cloud)), weight)
    for t in (0, 1, 2, 5, 10**9 + 7):
        assert from_coefficients(function, t) == function(t)


def test_large_denominators_and_a_high_degree():
    function = ehrhart_polygon(TRIANGLE, "x^9 y^7 - x/3")
    assert from_coefficients(function, 12345) == function(12345)
    assert function.coefficient(2)(5) == function.coefficient(2)(5 + function.period) != function.coefficient(2)(6)


def test_the_centred_square():
    function = ehrhart_polygon(SQUARE)
    assert [[function.coefficient(i)(t) for i in range(4)] for t in (0, 1)] == [[1, 2, 1, 0], [0, 0, 1, 0]]
    assert function.coefficient(2) == 1 != function.coefficient(0)
    assert function.coefficient(1) == ehrhart_polygon(SQUARE).coefficient(1) != function.coefficient(0)
    assert function.period == function.coefficient(0).period == 2


def test_negative_dilations_count_the_interior():
    assert [ehrhart_polygon(SQUARE)(-t) for t in (1, 2, 3, 4)] == [1, 1, 9, 9]


def test_nothing_to_sum():
    assert ehrhart_polygon([])(3) == 0 == ehrhart_polygon(SQUARE, {})(3)
    assert str(ehrhart_polygon([])) == "0"


def test_the_printed_formula_has_the_same_values():
    function = ehrhart_polygon([(0, 0), ("5/3", "1/2"), (-1, 2)], "x - y^2")
    names = {f"B{k}": lambda x, k=k: sympy.bernoulli(k, x) for k in range(1, 5)}
    for t in (1, 2, 7):
        assert sympy.sympify(str(function), {**names, "t": sympy.Integer(t)}) == Fraction(function(t))


@settings(max_examples=10, deadline=None)
@given(clouds, weights)
def test_it_equals_the_general_result(cloud, weight):
    ours, general = ehrhart_polygon(cloud, weight), ehrhart(Polytope.from_vertices(convex_hull(cloud), dim=2), weight)
    assert ours == general
    assert general == ours
    assert hash(ours) == hash(general)
    assert ours.coefficient(1) == general.coefficient(1)
    assert general.coefficient(0) == ours.coefficient(0)
    assert ours([-3, 0, 7]).tolist() == [ours(t) for t in (-3, 0, 7)] == [general(t) for t in (-3, 0, 7)]


def test_equality_with_a_period_too_long_to_try():
    corners = [(0, 0), ("1000003/10007", "1/3"), ("1/101", "77/1009")]
    general = ehrhart(Polytope.from_vertices(corners))
    assert ehrhart_polygon(corners) == general == ehrhart_polygon(corners[::-1])
    assert ehrhart_polygon(corners).coefficient(0) == general.coefficient(0)
    assert general != ehrhart_polygon([*corners[:2], ("1/101", "78/1009")])
    assert ehrhart_polygon(corners) != ehrhart_polygon(corners, 2)


def test_conversions():
    square, namespace = ehrhart_polygon(SQUARE), {}
    exec(square.to_python("points"), namespace)
    assert [namespace["points"](t) for t in range(5)] == [1, 1, 9, 9, 25]
    assert square.to_sympy().subs("t", 4) == square.to_isl().eval_with_dict({"t": 4}) == 25
    assert square.to_latex() == ehrhart(Polytope.from_vertices(SQUARE)).to_latex()
    assert "int64_t t" in square.to_c()
    assert square.coefficient(1).to_sympy().subs("t", 4) == 2
