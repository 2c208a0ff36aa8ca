import math
from fractions import Fraction

import islpy as isl
import numpy as np
import pytest
from support.piecewise import SAMPLES, many_pieces, many_terms, points, same, value_at

from barvinok_isl import InputError
from barvinok_isl.quasipolynomial.export.arrays import evaluate_arrays

PRODUCT = isl.PwQPolynomial("[N, M] -> { N * M }")
TRIANGLE = isl.PwQPolynomial(SAMPLES["triangle"])


@pytest.mark.parametrize("reach", [12, 2**20, 2**31, 2**62, 2**63 - 1, 10**30])
@pytest.mark.parametrize("name", SAMPLES)
def test_agrees_with_isl(name, reach):
    pwqp = isl.PwQPolynomial(SAMPLES[name])
    where = points(pwqp, reach, 60)
    expected = [value_at(pwqp, point) for point in where]
    values = evaluate_arrays(pwqp, list(zip(*where, strict=True)))
    assert same(values.reshape(-1).tolist(), expected)
    assert values.dtype == (np.int64 if all(type(x) is int and -(2**63) <= x < 2**63 for x in expected) else object)


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.uint32, np.int64, np.uint64])
def test_the_extremes_of_each_type_do_not_wrap(dtype):
    ends = [int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)]
    array = np.array(ends, dtype=dtype)
    assert evaluate_arrays(PRODUCT, [array[:, None], array]).tolist() == [[a * b for b in ends] for a in ends]
    assert evaluate_arrays(PRODUCT, [array, -1]).tolist() == [-a for a in ends]


def test_numpy_integers_inside_an_object_array_do_not_wrap():
    array = np.array([np.int64(2**62), 2**70], dtype=object)
    assert evaluate_arrays(PRODUCT, [array, array]).tolist() == [2**124, 2**140]


def test_a_list_that_numpy_would_round():
    assert evaluate_arrays(PRODUCT, [[-1, 2**63 + 1], 1]).tolist() == [-1, 2**63 + 1]


def test_shapes():
    assert evaluate_arrays(PRODUCT, [3, np.array(4)]).shape == ()
    assert evaluate_arrays(TRIANGLE, [[]]).shape == (0,)
    rows, columns = np.arange(-150, 150)[:, None], np.arange(500)[::-2]
    assert np.array_equal(evaluate_arrays(PRODUCT, [rows, columns]), rows * columns)
    assert np.array_equal(evaluate_arrays(PRODUCT, [(rows + columns).T, 1]), (rows + columns).T)
    with pytest.raises(InputError, match=r"shapes \(2,\), \(3,\)"):
        evaluate_arrays(PRODUCT, [[1, 2], [1, 2, 3]])


def test_a_late_large_value_widens_the_whole_result():
    sizes = [*range(70_000), 2**40]
    assert same(evaluate_arrays(TRIANGLE, [sizes]).tolist(), [n * (n + 1) // 2 for n in sizes])


def test_fractions_and_infinity():
    values = evaluate_arrays(isl.PwQPolynomial("[N] -> { 1/2 * N : N >= 0; infty : N < 0 }"), [[-1, 1, 2]])
    assert same(values.tolist(), [math.inf, Fraction(1, 2), 1])


@pytest.mark.parametrize("bad", [np.array([1.0]), [1, 2.5], ["1"], [Fraction(1, 2)], [[1], [1, 2]], None, 1.0])
def test_only_integers_are_taken(bad):
    with pytest.raises(InputError, match="argument 2 must be an array of integers"):
        evaluate_arrays(PRODUCT, [[1], bad])


def test_long_formulas():
    pieces, where = many_pieces(), range(-3, 910)
    assert evaluate_arrays(pieces, [where]).tolist() == [value_at(pieces, [n]) for n in where]
    assert evaluate_arrays(many_terms(), [[-20, 0], 5]).tolist() == [-(31**25), -(4**25)]
