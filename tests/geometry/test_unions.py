import random
from fractions import Fraction

import islpy as isl
import pytest
from support.polyhedra import integer_points, monomial_sum

from barvinok_isl import InputError, LimitError, UnboundedError
from barvinok_isl.geometry import set_gen_func


def random_set(rng):
    def form():
        return f"{rng.randint(-3, 3)}i + {rng.randint(-3, 3)}j + {rng.randint(0, 5)}"

    def condition():
        modulus = rng.randint(2, 5)
        return rng.choice(
            [
                f"{form()} >= 0",
                f"({form()}) mod {modulus} = 1",
                f"({form()}) mod {modulus} <= 1",
                f"floor(({form()} + floor(i/2))/{modulus}) >= j",
                f"exists k : 0 <= k <= 3 and {form()} = {modulus}k",
            ]
        )

    return isl.Set(f"{{ [i, j] : -4 <= i, j <= 6 and (({condition()}) {rng.choice(['and', 'or'])} ({condition()})) }}")


def test_random_presburger_sets():
    rng = random.Random(11)
    for _ in range(40):
        points = random_set(rng)
        function, listed = set_gen_func(points), integer_points(points)
        assert function(1, 1) == len(listed), points
        assert function(2, "-1/3") == monomial_sum(listed, (Fraction(2), Fraction(-1, 3))), points


def test_an_infinite_set_with_a_stride():
    function = set_gen_func(isl.Set("{ [n] : exists a, b : a >= 0 and b >= 0 and n = 3a + 5b }"))
    assert function("1/2") == 2 - sum(Fraction(1, 2**gap) for gap in (1, 2, 4, 7))


def test_a_long_stride_is_not_split():
    assert str(set_gen_func(isl.Set("{ [i] : i >= 0 and i mod 1000000007 = 5 }"))) == "i^5/(1 - i^1000000007)"


def test_refusals(monkeypatch):
    with pytest.raises(UnboundedError, match="opposite directions"):
        set_gen_func(isl.Set("{ [i] : i > 3 or i < 0 }"))
    with pytest.raises(InputError, match="parameters N"):
        set_gen_func(isl.Set("[N] -> { [i] : 0 <= i < N }"))
    monkeypatch.setenv("BARVINOK_ISL_MAX_RESIDUE_CLASSES", "5")
    with pytest.raises(LimitError, match="residue_classes"):
        set_gen_func(isl.Set("{ [i] : 0 <= i <= 100 and i mod 16 <= 4 }"))
