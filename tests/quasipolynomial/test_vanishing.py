import random
from fractions import Fraction

import islpy as isl
import pytest
from support.random_sets import random_affine, random_set

import barvinok_isl as bi
from barvinok_isl.quasipolynomial.vanishing import are_equal

G = 10**9
STEP = f"(floor((n + m + 12345)/{G}) - floor((n + m)/{G}))"


@pytest.mark.parametrize(
    ("first", "second", "equal"),
    [
        (f"floor(n/{2 * G}) + floor((n + {G})/{2 * G})", f"floor(n/{G})", True),
        (f"floor(n/{2 * G}) + floor((n + {G + 1})/{2 * G})", f"floor(n/{G})", False),
        (f"{STEP}^2 * floor((m + 5)/77777)", f"{STEP} * floor((m + 5)/77777)", True),
        ("floor(floor(n/3)/5)", "floor(n/15)", True),
        ("n^3 * m : -1 <= n <= 1", "n * m : -1 <= n <= 1", True),
        ("n^3 * m : -1 <= n <= 2", "n * m : -1 <= n <= 2", False),
        ("n * (n - 1) : n >= 0", "n * (n - 1) : n >= 2", True),
        (f"n : n != {G}", "n", False),
        ("n * m : n, m >= 0", "0", False),
        ("infty : n > 0; 3 : n = 0", "infty : n = 1; infty : n > 1; n + 3 : n = 0", True),
        ("infty : n > 0", "-infty : n > 0", False),
        ("NaN : n > 0", "NaN : n >= 1", True),
    ],
)
def test_pairs(first, second, equal):
    first, second = (isl.PwQPolynomial(f"[n, m] -> {{ {each} }}") for each in (first, second))
    assert are_equal(first, second) is are_equal(second, first) is equal


def test_a_random_set_equals_its_two_halves_and_not_a_point_more():
    rng = random.Random(3)
    for _ in range(12):
        whole = random_set(rng, 2, ["n"], plain=True)
        side = isl.Set(f"[n] -> {{ [x0, x1] : {random_affine(rng, ['x0', 'x1', 'n'])} >= 0 }}")
        halves = bi.formula(whole.intersect(side)) + bi.formula(whole.subtract(side))
        assert halves.equals(bi.formula(whole))
        assert not halves.equals(bi.formula(whole) + bi.formula(f"[n] -> {{ [] : n = {rng.randint(-G, G)} }}"))


def test_variables_go_by_name_and_numbers_are_constants():
    box = bi.formula("[n, m] -> { [i, j] : 0 <= i < n and 0 <= j < 2m }")
    assert box.equals(bi.formula("[m, k] -> { [n] -> [i, j] : 0 <= j < n and 0 <= i < 2m }"))
    assert not box.equals(bi.formula("[m, n] -> { [i, j] : 0 <= i < m and 0 <= j < 2n + 1 }"))
    assert (box - box + Fraction(1, 2)).equals(Fraction(1, 2))
    assert not box.equals(0)
    with pytest.raises(bi.InputError, match="not str"):
        box.equals("n*m")
