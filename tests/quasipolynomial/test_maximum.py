import itertools
import math
import random
from fractions import Fraction

import islpy as isl
import pytest
from support.piecewise import value_at
from support.random_sets import random_affine, random_set, random_weight

import barvinok_isl as bi
from barvinok_isl.quasipolynomial.maximum import largest_value

G = 10**9


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (f"[i, j] -> i * j * ({3 * G} - i - j) : i, j >= 0 and i + j <= {3 * G}", G**3),
        (f"[i, j] -> (i - j) * (101 - i + j) : 0 <= i, j <= {G}", 2550),  # a ridge
        (f"[i] -> (i - 32 * floor(i/32)) * (32 - (i - 32 * floor(i/32))) : 0 <= i <= {G}", 256),
        (f"[i] -> i * (7 - (i - 8 * floor(i/8))) : 0 <= i <= {G + 5}", 7 * G),
        (f"[i, j] -> i * j : i, j >= 0 and 3i + 5j <= {30 * G}", 15 * G * G),
        ("[i] -> (i - 1000 * floor(i/1000)) * floor((i - 1000 * floor(i/1000))/7)", 999 * 142),
        ("[n, t] -> (n - 32t)^2 : 0 <= 32t < n <= 32t + 32", 1024),
        ("[i] -> 2000 * i - i^2", 10**6),
        ("[i, j] -> 5 - (i - 7)^2 - (j + 3)^4", 5),
        ("[i, j] -> i - 2j : i <= j + 4 and j >= 1", 3),
        ("[i, j] -> 9 + i * (j - 5) : i >= 1 and 0 <= j <= 3", 7),
        ("[i] -> -1 - i^2", -1),
        ("[i] -> -1 - i^2 : i > 0", 0),
        ("[i] -> 1/3 * i : i <= 4", Fraction(4, 3)),
        ("[i] -> i : i > 0; [i] -> infty : i = -7", math.inf),
        ("[i] -> -infty", -math.inf),
        ("[i] -> 0", 0),
    ],
)
def test_known_maxima(source, value):
    function = isl.PwQPolynomial(f"{{ {source} }}")
    found, point = largest_value(function)
    assert (found, type(found)) == (value, type(value))
    assert value_at(function, point) == value


@pytest.mark.parametrize(
    "source",
    ["[i] -> floor(i/7)", "[i, j] -> i * j - i^2 : i, j >= 0", f"[i] -> i^2 - {G} * i : i >= 0", "[i] -> NaN : i = 1"],
)
def test_no_maximum(source):
    with pytest.raises(bi.UnboundedError, match="no maximum"):
        largest_value(isl.PwQPolynomial(f"{{ {source} }}"))


def test_a_question_of_number_theory_is_given_up(monkeypatch):
    monkeypatch.setattr("barvinok_isl.quasipolynomial.maximum._MOST_UNBOUNDED_CUTS", 20)
    with pytest.raises(bi.LimitError, match="unbounded domain"):
        largest_value(isl.PwQPolynomial("{ [i, j] -> -(i^2 - 2j^2)^2 : i, j >= 1; [i, j] -> -9 : i < 1 or j < 1 }"))


def test_random_polynomials_against_every_point():
    rng, box = random.Random(14), list(itertools.product(range(-9, 10), repeat=2))
    for _ in range(35):
        value = f"({random_weight(rng, 'ij')}) * ({random_affine(rng, 'ij')})"
        function = isl.PwQPolynomial(f"{{ [i, j] -> {value} : -8 <= i, j <= 8 and {random_affine(rng, 'ij')} >= 0 }}")
        found, point = largest_value(function)
        assert found == value_at(function, point) == max(value_at(function, each) for each in box), function


def test_random_counts_against_every_point():
    rng, window = random.Random(15), bi.formula("[n, m] -> { [] : -6 <= m <= 12 }")
    for _ in range(15):
        f = bi.formula(random_set(rng, 2, ["n", "m"])) * window
        value, point = f.maximum(n=5)
        assert value == f(n=5, **point) == max(f(5, m) for m in range(-7, 14))


def test_the_largest_tile():
    tile = bi.formula("[n] -> { [s, t] -> [i, j] : 0 <= j <= i < n and 32s <= i < 32s + 32 and 32t <= j < 32t + 32 }")
    for fixed, wanted in (({}, 1024), ({"n": 40}, 528), ({"n": 10**18}, 1024), ({"n": 50, "s": 1, "t": 0}, 576)):
        value, point = tile.maximum(**fixed)
        assert value == tile(**fixed, **point) == wanted
    with pytest.raises(bi.InputError):
        tile.maximum(N=3)
