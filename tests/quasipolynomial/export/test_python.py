import math
import sys
from fractions import Fraction

import islpy as isl
import numpy as np
import pytest
from support.piecewise import (
    AWKWARD_NAMES,
    SAMPLES,
    awkward,
    many_pieces,
    many_terms,
    points,
    same,
    value_at,
    variables,
)

from barvinok_isl import InputError
from barvinok_isl.quasipolynomial.export.python import to_python


def compiled(pwqp, names=None, name="count"):
    scope = {}
    exec(to_python(pwqp, names or variables(pwqp), name), scope)
    return scope[name]


@pytest.mark.parametrize("name", SAMPLES)
def test_agrees_with_isl(name):
    pwqp = isl.PwQPolynomial(SAMPLES[name])
    count, where = compiled(pwqp), points(pwqp, 10**30)
    assert same([count(*point) for point in where], [value_at(pwqp, point) for point in where])


def test_thousands_of_terms():
    assert compiled(many_terms())(-20, 5) == (1 - 20 - 5 - 7) ** 25


def test_hundreds_of_pieces():
    pwqp, where = many_pieces(), range(-3, 910, 7)
    assert list(map(compiled(pwqp), where)) == [value_at(pwqp, [n]) for n in where]


@pytest.mark.parametrize("name", ["count", "index", "Fraction", "ratio"])
def test_awkward_names(name):
    count, point = compiled(awkward(), AWKWARD_NAMES, name), range(3, 3 + len(AWKWARD_NAMES))
    assert count(*point) == value_at(awkward(), point)
    assert count(-1, *point[1:]) == math.inf


@pytest.mark.parametrize("name", ["", "lambda", "f(x)", "a\nb", None])
def test_bad_function_name(name):
    with pytest.raises(InputError, match="name of a Python function"):
        to_python(isl.PwQPolynomial("{ 1 }"), [], name)


def test_numpy_integers_do_not_wrap_and_floats_are_refused():
    count = compiled(isl.PwQPolynomial(SAMPLES["triangle"]), ["N"])
    assert count(N=np.int64(2**40)) == 2**79 + 2**39
    with pytest.raises(TypeError):
        count(2.5)


def test_plain_division_only_where_it_is_exact():
    assert "Fraction" not in to_python(isl.PwQPolynomial("[N, M] -> { 1/6 * (N^3 - N) * M }"), ["N", "M"])
    assert compiled(isl.PwQPolynomial("[N, M] -> { 1/4 * (N^3 - N) * M }"))(2, 1) == Fraction(3, 2)


def test_literals_past_pythons_digit_limit():
    assert sys.get_int_max_str_digits() < 5000
    assert compiled(isl.PwQPolynomial(f"[N] -> {{ 1{'0' * 5000} * N }}"))(-3) == -3 * 10**5000
