import math
from fractions import Fraction

import islpy as isl
import numpy as np
import pytest

import barvinok_isl as bi

METHODS = ["auto", "kernel", "enumerate", "reference"]
TRIANGLE = "[N] -> { [i, j] : 0 <= j <= i < N }"

FINITE = {
    "no variables": ("{ [] }", 1),
    "one point": ("{ [3, -4, 5] }", 1),
    "false": ("{ [i, j] : 1 = 0 }", 0),
    "triangle": ("{ [i, j] : 0 <= j <= i < 100 }", 5050),
    "octahedron": ("{ [x, y, z] : -3 <= x + y + z, x + y - z, x - y + z, x - y - z <= 3 }", 63),
    "square pyramid": ("{ [x, y, z] : z >= 0 and z - 3 <= x, y <= 3 - z }", 49 + 25 + 9 + 1),
    "change for a dollar": ("{ [a, b, c, d] : a, b, c, d >= 0 and a + 5b + 10c + 25d = 100 }", 242),
    "rational points only": ("{ [x, y] : 1 <= 11x + 13y <= 2 and 1 <= 7x - 9y <= 3 }", 0),
    "stride": ("{ [i] : -10 <= i <= 10 and i mod 3 = 1 }", 7),
    "floor": ("{ [i, j] : 0 <= i < 10 and 0 <= j <= floor(i/3) }", 22),
    "overlapping union": ("{ [i, j] : 0 <= i, j < 4 or 2 <= i, j < 6 or i = j = 3 }", 28),
    "hole": ("{ [i, j] : 0 <= i, j < 5 and not (1 <= i, j < 4) }", 16),
    "existential with many witnesses": ("{ [x] : exists a, b : a, b >= 0 and x = 3a + 5b <= 20 }", 17),
    "existential without a bound": ("{ [x] : exists a : a >= x and 0 <= x < 4 }", 4),
    "wrapped": ("{ [A[i] -> B[j]] : 0 <= j <= i < 4 }", 10),
    "several spaces": ("{ A[i] : 0 <= i < 3; B[i] : 0 <= i < 3; A[i, j] : 0 <= i, j < 2 }", 10),
    "empty union": ("{ }", 0),
    "line without points": ("{ [x, y] : 2x = 4y + 1 }", 0),
    "prism without points": ("{ [x, y, z] : 1 <= 11x + 13y - 24z <= 2 and 1 <= 7x - 9y + 2z <= 3 }", 0),
    "ray times nothing": ("{ [x, y, z] : 1 <= 11x + 13y <= 2 and 1 <= 7x - 9y <= 3 and z >= 0 }", 0),
}
INFINITE = [
    "{ [i] }",
    "{ [i] : i < 0 and i mod 7 = 2 }",
    "{ [x, y] : 0 <= x <= 3 }",
    "{ [x, y] : 3x = 5y + 1 }",
    "{ [x, y, z] : 0 <= 11x + 13y - 24z <= 2 and 0 <= 7x - 9y + 2z <= 3 and z >= 100 }",
    "{ [i] : 0 <= i < 3 or i > 10 }",
    "{ A[0]; B[i] : i > 0 }",
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", FINITE)
def test_known_counts(name, method):
    text, expected = FINITE[name]
    found = bi.count(text, method=method)
    assert type(found) is int and found == expected


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("text", INFINITE)
def test_infinitely_many_points_are_an_error(text, method):
    with pytest.raises(bi.UnboundedError):
        bi.count(text, method=method)


def test_the_parameters_decide_whether_a_set_is_infinite():
    text = "[N] -> { [i, j] : 2i = 2j + N }"
    assert bi.count(text, {"N": 3}) == 0
    with pytest.raises(bi.UnboundedError):
        bi.count(text, {"N": 4})


@pytest.mark.parametrize("kind", [str, isl.BasicSet, isl.Set, isl.UnionSet])
def test_kinds_of_argument(kind):
    assert bi.count(kind(TRIANGLE), {"N": 10}) == 55


@pytest.mark.parametrize("method", METHODS)
def test_a_polytope_with_rational_data(method):
    assert bi.count(bi.Polytope.from_vertices([(0, 0), (Fraction(7, 2), 0), (0, Fraction(7, 2))]), method=method) == 10


def test_a_set_of_another_context_is_counted_and_left_as_it_was():
    points = isl.Set("[N] -> { [i] : 0 <= i < N and (i mod 2 = 0 or i mod 3 = 0) }", context=isl.Context())
    before = str(points)
    assert bi.count(points, {"N": 60}) == 40 and str(points) == before


@pytest.mark.parametrize("method", ["auto", "kernel"])
def test_counts_beyond_any_enumeration(method):
    n = 10**40
    simplex = "[N] -> { [a, b, c, d, e] : a, b, c, d, e >= 0 and a + b + c + d + e <= N }"
    assert bi.count(simplex, {"N": n}, method=method) == math.comb(n + 5, 5)
    partitions = "[N] -> { [a, b, c] : a, b, c >= 0 and a + 2b + 3c = N }"
    assert bi.count(partitions, {"N": n}, method=method) == ((n + 3) ** 2 + 6) // 12


@pytest.mark.parametrize("method", ["auto", "kernel", "reference"])
def test_products_of_coefficients_just_past_a_machine_word(method):
    text = (
        "{ [u, v, x, y, z] : u = 81604378651 and v = 8 and 0 <= x <= 81604378652 and -1 <= y <= 81604378655 and "
        "2863311531y >= 4294967298 - 1431655765x and z <= 6 + x and 8589934595z >= -12884901892 - 8589934594y }"
    )
    assert bi.count(text, method=method) == 543425967313063345879001535117102


def test_more_digits_than_python_converts_to_text():
    n = 10**5000
    assert bi.count(TRIANGLE, {"N": n}) - n * (n + 1) // 2 == 0


def test_parameters_go_by_name():
    text = "[N, M] -> { [i] : M <= i < N }"
    assert bi.count(text, {"M": -3, "N": 4}) == 7
    assert bi.count(text, {"M": 4, "N": -3}) == 0
    assert bi.count(text, {"M": np.int8(-128), "N": np.uint64(2**64 - 1)}) == 2**64 + 127
    assert bi.count("[N] -> { : N > 2 }", {"N": 3}) == 1


@pytest.mark.parametrize(
    ("params", "message"),
    [
        (None, "no value for N, M"),
        ({"N": 1}, "no value for M; the parameters are N, M"),
        ({"N": 1, "M": 1, "K": 1}, "unknown parameter K; the parameters are N, M"),
        ({"N": 1, "M": 2.5}, "M must be an integer"),
        ({"N": Fraction(1, 2), "M": 1}, "N must be an integer"),
        ({"N": "1", "M": 1}, "N must be an integer"),
        ([1, 2], "mapping"),
    ],
)
def test_bad_parameters(params, message):
    with pytest.raises(bi.InputError, match=message):
        bi.count("[N, M] -> { [i] : M <= i < N }", params)


@pytest.mark.parametrize("obj", ["{ [0] }", bi.Polytope([[0, 1], [1, -1]], [], 1)])
def test_a_value_for_a_set_without_parameters_is_an_error(obj):
    with pytest.raises(bi.InputError, match="unknown parameter N"):
        bi.count(obj, {"N": 1})


@pytest.mark.parametrize("obj", [None, 7, "{ [i] -> [j] }", isl.Map("{ [0] -> [1] }"), "{ [i] -> i }"])
def test_only_sets_are_counted(obj):
    with pytest.raises(bi.InputError, match=r"count\(\) takes"):
        bi.count(obj)


@pytest.mark.parametrize(("option", "value"), [("method", "fast"), ("threads", 0), ("timeout", -1), ("executor", 3)])
def test_bad_options(option, value):
    with pytest.raises(bi.InputError, match=option):
        bi.count("{ [0] }", **{option: value})


def test_a_syntax_error_has_a_place_and_isl_stays_silent(capfd):
    with pytest.raises(bi.ParseError) as caught:
        bi.count("{ [i] :\n 0 <= i < < 3 }")
    assert caught.value.line == 2
    assert capfd.readouterr() == ("", "")


def test_a_parameter_of_a_hundred_thousand_digits():
    n = 10**100_000 + 7
    assert bi.count(TRIANGLE, {"N": n}) == n * (n + 1) // 2
