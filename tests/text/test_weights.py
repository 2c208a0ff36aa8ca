from fractions import Fraction

import pytest

from barvinok_isl import LimitError, ParseError
from barvinok_isl.text.weights import parse_weight


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("i^2*j' + 7", {(2, 1): 1, (0, 0): 7}),
        ("3i j'**2 / 6", {(1, 2): Fraction(1, 2)}),
        ("-i^2", {(2, 0): -1}),
        ("(i + 1)(i - 1) + 0.5", {(2, 0): 1, (0, 0): Fraction(-1, 2)}),
        ("i^(j' - j' + 2) * 1e3", {(2, 0): 1000}),
        ("i - i", {}),
    ],
)
def test_polynomials(text, terms):
    assert parse_weight(text, ["i", "j'"]) == terms


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x + z", r"unknown name 'z'; the variables are x, y \(column 5\)"),
        ("1/x", "only a number"),
        ("x/0", "division by zero"),
        ("x^-1", "exponent"),
        ("2^x", "exponent"),
        ("x +", "missing"),
        ("__import__('os')", "unexpected"),
    ],
)
def test_what_is_not_a_polynomial_is_refused(text, message):
    with pytest.raises(ParseError, match=message):
        parse_weight(text, "xy")


@pytest.mark.parametrize("text", ["a^10^9", "a^600 * b^600", "(a + b + c + d + e + 1)^900", "(10^900000 a + b)^900"])
def test_huge_expansions_are_refused_before_they_are_made(text):
    with pytest.raises(LimitError):
        parse_weight(text, "abcde")
