import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from barvinok_isl import LimitError, ParseError
from barvinok_isl._support.numerals import parse_integer, parse_number, show


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("10^24", 10**24),
        ("1e24", 10**24),
        ("1E+24", 10**24),
        ("10**24", 10**24),
        ("1_000_000", 10**6),
        (" 2^64-1 ", 2**64 - 1),
        ("\u22125", -5),
        ("+5", 5),
        ("007", 7),
        ("-2^2", -4),
        ("(-2)^2", 4),
        ("2^3^2", 512),
        ("2^-2*8", 2),
        ("8-2-1", 5),
        ("12/3/2", 2),
        ("3\u00d710^2", 300),
        ("1.5e3", 1500),
        ("2.", 2),
        ("0e999999999", 0),
        ("(-1)^10^30", 1),
        ("-7/3", Fraction(-7, 3)),
        ("0.1", Fraction(1, 10)),
        (".25", Fraction(1, 4)),
        ("25e-2", Fraction(1, 4)),
    ],
)
def test_values_are_exact_and_whole_ones_are_ints(text, value):
    assert parse_number(text) == value
    assert type(parse_number(text)) is type(value)


MALFORMED = "|-|.|1/0|0^-1|2^0.5|1,000|1__0|1_|(1|1)|()|1e|nan|inf|0x10|1.2.3|2(3)|\u00b2|10\u00b2|1 2"


@pytest.mark.parametrize("text", MALFORMED.split("|"))
def test_malformed_numbers_are_refused(text):
    with pytest.raises(ParseError, match=r"cannot read .* as a number: .*\(column \d+\)"):
        parse_number(text)


@pytest.mark.parametrize("text", ["10^10^10", "1e999999999", "1e-999999999", "(1/2)^1e9", "9^10^400"])
def test_huge_numbers_are_refused_before_they_are_built(text):
    with pytest.raises(LimitError, match="BARVINOK_ISL_MAX_DIGITS"):
        parse_number(text)


def test_deep_nesting_is_refused():
    with pytest.raises(LimitError, match="nesting"):
        parse_number("(" * 5000 + "1" + ")" * 5000)


def test_a_fraction_is_not_an_integer():
    with pytest.raises(ParseError, match="'7/3' is not a whole number"):
        parse_integer("7/3")


@given(st.fractions(), st.integers(0, 6000))
def test_show_round_trips_at_any_length(fraction, zeros):
    value = fraction * 10**zeros
    assert parse_number(show(value)) == value


def test_short_integers_need_no_heavy_import():
    code = "import sys, barvinok_isl._support.numerals as n; n.show(n.parse_integer('1e24')); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"flint", "fractions"} & set(modules)
