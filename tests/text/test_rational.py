"""Polytopes from text: no constraint is rounded."""

import itertools
import warnings
from fractions import Fraction
from random import Random

import pytest

from barvinok_isl import InputError, Polytope, ehrhart


@pytest.mark.parametrize(
    "text",
    [
        "{ [x] : 0 <= 2x <= 1; }",
        "{ [x] : 0 <= 2x <= 1 and not (x < 0) }",
        "{ [x] : !(x < 0 or 2x > 1) } # a comment; with or",
        "{ [x] : 0 <= x <= min(0.5, 3) }",
        "{ [x] : abs(4x - 1) <= 1 }",
        "{ [x] : 0 <= 4x <= 1; [y] : 1/4 <= y <= 1/2 or false }",
        "{ [x] : x >= 0 and (x >= 0 implies 2x <= 1) }",
        "{ [x] : exists y : 0 <= y <= x and 2x <= 1 }",
        "{ [x] : exists y = 2x : 0 <= y <= 1 }",
        "{ [0:1/2] }",
        "{ rat: [x] : 0 <= x <= floor(3/2)/2 }",
        "{ [x, 2x] : 0 <= x <= 5e-1 }",
    ],
)
def test_each_spelling_of_half_a_unit(text):
    assert ehrhart(text)(10) == 6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{ [x] : 0 <= x <= 1 or 2 <= x <= 3 }", "union"),
        ("{ [x, y] : 0 <= x, y <= 2 and min(x, y) <= 1 }", "union"),
        ("{ [x] : 1 <= abs(x) <= 2 }", "union"),
        ("{ [x] : 0 <= floor(x/2) <= 3 }", "floor"),
        ("{ [x] : 0 <= x <= 3 and not exists y : 0 <= y <= x }", "existential"),
        ("{ [x] -> [y] }", "not Map"),
    ],
)
def test_what_has_no_rational_polytope_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        Polytope.from_isl(text)


@pytest.mark.parametrize(
    ("text", "words"),
    [("{ [x, y] : 0 < x < y < 1 }", "empty"), ("{ [x, y] : 0 <= x < 1 and 0 <= y < 5 }", "from 2 to 1")],
)
def test_a_strict_inequality_that_flattens_warns(text, words):
    with pytest.warns(UserWarning, match=f"strict.*{words}"):
        Polytope.from_isl(text)


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("{ [x] : 0 <= x < 5/2 }", ((0,), (2,))),
        ("{ [x] : 0 < x < 0 }", ()),
        ("{ [x, 0] : 0 <= x < 3 }", ((0, 0), (2, 0))),
    ],
)
def test_other_strict_inequalities_do_not(text, vertices):
    with warnings.catch_warnings(action="error"):
        assert Polytope.from_isl(text).vertices == vertices


def test_closed_and_with_values():
    polytope = Polytope.from_isl("[N, T] -> { [t] : 0 < T*t < N }", {"N": 10, "T": 4}, closed=True)
    assert polytope.vertices == ((0,), (Fraction(5, 2),))


def test_a_union_is_taken_exactly_if_it_is_convex():
    rng, taken = Random(0), 0
    for _ in range(150):
        boxes = [[sorted(rng.choices(range(3), k=2)) for _ in "xy"] for _ in range(rng.randint(2, 4))]
        text = " or ".join(f"{a} <= 3x <= {b} and {c} <= 3y <= {d}" for (a, b), (c, d) in boxes)
        halves = {p for box in boxes for p in itertools.product(*(range(2 * a, 2 * b + 1) for a, b in box))}
        sides = [range(min(values), max(values) + 1) for values in zip(*halves, strict=True)]
        if halves == set(itertools.product(*sides)):
            taken += 1
            corners = itertools.product(*({Fraction(side[0], 6), Fraction(side[-1], 6)} for side in sides))
            assert set(Polytope.from_isl(f"{{ [x, y] : {text} }}").vertices) == set(corners)
        else:
            with pytest.raises(InputError, match="union"):
                Polytope.from_isl(f"{{ [x, y] : {text} }}")
    assert 10 < taken < 140
