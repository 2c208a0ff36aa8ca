import random

import islpy as isl
import pytest

import barvinok_isl as bi


def scattered(number, stride):
    rng = random.Random(number)
    corners = [(rng.randint(0, number), rng.randint(0, 60)) for _ in range(number)]
    pieces = [
        f"{a} <= i < {a + 9} and {b} <= j < {b + 9} and i + j < {a + b + 12} and (i + j) mod {stride} = 0"
        for a, b in corners
    ]
    steps = [(i, j) for i in range(9) for j in range(9) if i + j < 12]
    points = {(a + i, b + j) for a, b in corners for i, j in steps if (a + i + b + j) % stride == 0}
    return " or ".join(f"({piece})" for piece in pieces), points


@pytest.mark.parametrize(("number", "stride"), [(1000, 1), (60, 3)])
def test_a_long_union_of_overlapping_pieces(number, stride):
    condition, points = scattered(number, stride)
    assert bi.count(f"{{ [i, j] : {condition} }}") == len(points)


def test_a_long_union_with_a_parameter_or_an_input():
    condition, points = scattered(60, 1)
    columns = [sum(i == n for i, _ in points) for n in range(70)]
    by_parameter = isl.Set(f"[i] -> {{ [j] : {condition} }}")
    for counted in (bi.formula(by_parameter), bi.formula(f"{{ [i] -> [j] : {condition} }}")):
        assert list(map(counted, range(70))) == columns
    assert bi.count(by_parameter, {"i": 30}) == columns[30]


def test_five_thousand_redundant_rows():
    rng = random.Random(0)
    slopes = [(rng.randint(1, 999), rng.randint(1, 999)) for _ in range(5000)]
    rows = " and ".join(f"{a}i + {b}j <= {100 * (a + b)}" for a, b in slopes)
    assert bi.count(f"{{ [i, j] : 0 <= j <= i < 100 and {rows} }}") == 5050
