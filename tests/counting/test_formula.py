import base64
import copy
import math
import pickle
import random
import subprocess
import sys
from fractions import Fraction

import islpy as isl
import numpy as np
import pytest
from support.command import ENVIRONMENT
from support.piecewise import same, value_at
from support.random_sets import grid, points_at, random_set

import barvinok_isl as bi
from barvinok_isl._support import control
from barvinok_isl.counting.parametric.expansion import Expansion

TRIANGLE = "[N] -> { [i, j] : 0 <= j <= i < N }"
ROW = "[N] -> { S[i] -> [j] : 0 <= i <= j < N }"
SKEWED = "[N, M] -> { [i, j] : i >= 0 and j >= 0 and 2i + 3j <= N and i - 2j <= M }"
RAY = "[N] -> { [i] : i >= 0 and N >= 2 }"
INPUTS = {
    "triangle": TRIANGLE,
    "map": ROW,
    "floors": SKEWED,
    "parameters in another order": "[M, N] -> { [i] : M <= 3i <= N + 2 }",
    "wrapped domain": "[N] -> { [A[i] -> B[k]] -> [j] : i <= 2j <= k + N }",
    "union": "[N] -> { A[i] : 0 <= i < N; B[i] : 0 <= 2i < N }",
    "union of maps": "{ S[i] -> A[j] : 0 <= j < i; S[i] -> B[0] }",
    "weighted": "[M] -> { [i] -> 1/2 * i - floor(i/3) : -2 <= i < M }",
    "infinite": RAY,
    "empty": "[K] -> { [i] : false }",
    "empty union": isl.UnionSet("[K] -> { }"),
    "no variables": "{ [i] : 0 <= i < 7 }",
}


def check(f, expected, points=None):
    """A formula has three evaluators: its own, its isl pieces and numpy's."""
    points = points or grid(len(f.variables), (-3, 0, 1, 2, 7) if len(f.variables) < 3 else (-2, 1, 5))
    values = [expected(**dict(zip(f.variables, point, strict=True))) for point in points]
    values = [int(x) if isinstance(x, Fraction) and x.denominator == 1 else x for x in values]
    assert same([f(*point) for point in points], values)
    assert same([value_at(f.to_isl(), point) for point in points], values)
    if f.variables:
        assert same(f(*zip(*points, strict=True)).tolist(), values)


def at(f, values):
    return f(*(values[name] for name in f.variables))


def times(a, b):
    return a * b if a and b else 0


def test_arguments_go_by_position_or_by_name():
    row = bi.formula(ROW)
    assert isinstance(row, bi.Formula) and row.variables == ("N", "i")
    assert same([row(10, 3), row(10, i=3), row(i=3, N=10), row(np.int8(10), isl.Val(3))], [7] * 4)


@pytest.mark.parametrize(
    ("args", "named", "message"),
    [
        ((1,), {}, "no value for i; the variables are N, i"),
        ((1, 2, 3), {}, "too many; the variables are N, i"),
        ((1, 2), {"K": 3}, "unknown parameter K.*N, i"),
        ((1,), {"N": 1, "i": 2}, "two values for N"),
        ((1.5, 2), {}, "N must be an integer"),
        ((1, "2"), {}, "i must be an integer"),
        ((np.array([1.0]), 2), {}, "array of integers"),
        (([1, 2], [1, 2, 3]), {}, "cannot be broadcast"),
    ],
)
def test_bad_arguments(args, named, message):
    with pytest.raises(bi.InputError, match=message):
        bi.formula(ROW)(*args, **named)


def test_every_variable_has_a_name_of_its_own():
    clash = isl.Map("[N] -> { [a, b] -> [j] : a <= j < N + b }").set_dim_name(isl.dim_type.in_, 0, "N")
    f = bi.formula(clash)
    assert len(set(f.variables)) == 3 and f.variables[0] == "N"
    assert f(**dict(zip(f.variables, (5, 1, 2), strict=True))) == 6
    assert bi.formula("[self] -> { [i] : 0 <= i < self }").fix(self=3)() == 3


def test_a_formula_has_one_domain():
    with pytest.raises(bi.InputError, match="one domain"):
        bi.formula("{ S[i] -> [0]; T[i] -> [0] }")


def test_a_polytope_has_a_formula_without_variables():
    assert bi.formula(bi.Polytope([[0, 1], [9, -2]], [], 1))() == 5


def test_values_of_any_size():
    n = 10**3000
    assert bi.formula(TRIANGLE)(n) == n * (n + 1) // 2
    for n in (2**31, 2**63 - 1, 2**64, 2**127 + 1):
        assert bi.formula(SKEWED)(n, n // 7) == bi.count(SKEWED, {"N": n, "M": n // 7})
        assert bi.formula(SKEWED)(-n, n) == 0


@pytest.mark.parametrize("dtype", [np.int8, np.uint8, np.int32, np.int64, np.uint64])
def test_arrays_never_wrap_around(dtype):
    ends = [np.iinfo(dtype).min, 0, 5, np.iinfo(dtype).max]
    triangle = bi.formula(TRIANGLE)
    assert triangle(np.array(ends, dtype)).tolist() == [max(n, 0) * (n + 1) // 2 for n in ends]
    assert triangle(dtype(ends[-1])) == ends[-1] * (ends[-1] + 1) // 2


def test_arrays_broadcast():
    values = bi.formula(ROW)(i=np.arange(3), N=np.array([[2], [4]]))
    assert values.dtype == np.int64 and values.tolist() == [[2, 1, 0], [4, 3, 2]]


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_on_random_sets_against_enumeration(seed):
    rng = random.Random(seed)
    first, second = random_set(rng, 2, ["N", "M"], plain=True), random_set(rng, 1, rng.choice([["M", "N"], ["M"]]))
    f, g = bi.formula(first), bi.formula(second)
    a = {point: len(points_at(first, point)) for point in grid(2, (-3, 0, 1, 2, 7))}
    b = {(n, m): len(points_at(second, (m, n)[: len(g.variables)])) for n, m in a}
    check(f + g, lambda N, M: a[N, M] + b[N, M])
    check(g * f, lambda N, M: a[N, M] * b[N, M])
    check((f - g).fix(N=2), lambda M: a[2, M] - b[2, M])


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("other", ["map", "parameters in another order", "empty"])
def test_formulas_combine_by_the_names_of_their_variables(name, other):
    f, g = bi.formula(INPUTS[name]), bi.formula(INPUTS[other])
    assert (f + g).variables == tuple(dict.fromkeys(f.variables + g.variables))
    check(f + g, lambda **values: at(f, values) + at(g, values))
    check(g - f, lambda **values: at(g, values) - at(f, values))
    check(f * g, lambda **values: times(at(f, values), at(g, values)))


@pytest.mark.parametrize("name", INPUTS)
def test_formulas_combine_with_numbers(name):
    f = bi.formula(INPUTS[name])
    check(1 - Fraction(2, 3) * f * 3 + np.int64(4), lambda **values: 5 - 2 * at(f, values))
    check(np.int64(2**62) * -f - np.uint8(1), lambda **values: -(2**62) * at(f, values) - 1)
    check(0 * f, lambda **_: 0)
    assert (2 * f).to_isl().get_space().is_equal(f.to_isl().get_space())


@pytest.mark.parametrize("other", [0.5, "1", None])
def test_inexact_operands_are_refused(other):
    f = bi.formula(TRIANGLE)
    for operation in (lambda: f + other, lambda: other - f, lambda: f - other, lambda: f * other):
        with pytest.raises(TypeError):
            operation()


def test_results_of_arithmetic_are_simplified():
    f = bi.formula(SKEWED)
    assert str(f - f) == "0"
    halves = bi.formula("[N] -> { [i] : 0 <= 2i < N }") + bi.formula("[N] -> { [i] : 0 <= 2i + 1 < N }")
    assert "floor" not in str(halves) and halves.to_isl().n_piece() == 1


def test_a_long_sum_needs_no_deep_recursion():
    triangle = bi.formula(TRIANGLE)
    total = sum([triangle] * 1500)
    assert total(3) == pickle.loads(pickle.dumps(total))(3) == value_at(total.to_isl(), [3]) == 9000


@pytest.mark.parametrize(
    ("step", "value"),
    [
        (lambda g: g * 2 + 1, 7 * 2**1000 - 1),
        (lambda g: 1 - g.fix(), 6),
        (lambda g: (g + g) * Fraction(1, 2), 6),  # 2^1000 paths lead to the count
    ],
)
def test_a_deep_chain_evaluates_and_pickles(step, value):
    g = bi.formula(TRIANGLE)
    for _ in range(1000):
        g = step(g)
    assert g(3) == pickle.loads(pickle.dumps(g))(3) == copy.deepcopy(g)(3) == value


def test_a_deep_chain_prints():
    g = bi.formula("[N] -> { [i] : 0 <= i < N }")
    for _ in range(550):
        g = g * 2 + 1
    assert str(2**550 - 1) in str(g)
    assert value_at(g.to_isl(), [3]) == 4 * 2**550 - 1


def test_one_formula_at_two_values_in_one_chain():
    triangle = bi.formula(TRIANGLE)
    mixed = (triangle.fix(N=4) + triangle).fix(N=2) * triangle
    assert mixed(3) == pickle.loads(pickle.dumps(mixed))(3) == (10 + 3) * 6


def test_the_timeout_covers_the_work_of_a_weighted_sum(monkeypatch):
    text = "[N] -> { [i, j] -> i^2 * j : i, j >= 0 and 7i + 11j <= N and 5j - 3i <= N }"
    limits, prepare = [], Expansion.prepare
    monkeypatch.setattr(Expansion, "prepare", lambda self: limits.append(control.current().timeout) or prepare(self))
    f = bi.formula(text, timeout=600)
    assert limits == [600]
    points = [(i, j) for i in range(15) for j in range(10) if 7 * i + 11 * j <= 100]
    assert f(100) == sum(i * i * j for i, j in points)


def test_formulas_of_different_isl_contexts_combine():
    context = isl.Context()
    own = bi.formula(isl.Set(SKEWED, context=context))
    total = own + bi.formula(TRIANGLE)
    assert total.to_isl().get_ctx() == context
    assert value_at(total.to_isl(), [9, 2]) == total(9, 2) == own(9, 2) + 45


@pytest.mark.parametrize("name", INPUTS)
def test_fix(name):
    f = bi.formula(INPUTS[name])
    choices = [{}, dict.fromkeys(f.variables, 5), *({each: value} for each in f.variables for value in (-1, 4, 2**70))]
    for fixed in choices:
        assert f.fix(**fixed).variables == tuple(each for each in f.variables if each not in fixed)
        check(f.fix(**fixed), lambda fixed=fixed, **values: at(f, values | fixed))


def test_fix_keeps_the_domain_of_a_map():
    row = bi.formula(ROW)
    assert row.fix(N=10).to_isl().plain_is_equal(isl.PwQPolynomial("{ S[i] -> 10 - i : 0 <= i <= 9 }"))
    assert row.fix(i=3).to_isl().plain_is_equal(isl.PwQPolynomial("[N] -> { N - 3 : N >= 4 }"))


def test_fix_checks_its_arguments():
    with pytest.raises(bi.InputError, match=r"unknown parameter M.*N"):
        bi.formula(TRIANGLE).fix(M=1)
    with pytest.raises(bi.InputError, match="N must be an integer"):
        bi.formula(TRIANGLE).fix(N=0.5)


def test_infinite_pieces():
    ray, triangle = bi.formula(RAY), bi.formula(TRIANGLE)
    check(ray, lambda N: math.inf if N >= 2 else 0)
    check(ray + ray + triangle, lambda N: math.inf if N >= 2 else triangle(N))
    check(ray * -ray, lambda N: -math.inf if N >= 2 else 0)
    check(ray * triangle, lambda N: math.inf if N >= 2 else 0)
    assert (triangle + ray)(10**400) == (triangle * ray)(10**400) == math.inf


def test_infinity_times_a_polynomial_of_both_signs_has_values_but_no_pieces():
    product = bi.formula(RAY) * (bi.formula(TRIANGLE) - 6)
    assert [product(n) for n in range(1, 5)] == product(np.arange(1, 5)).tolist() == [0, -math.inf, 0, math.inf]
    with pytest.raises(bi.UnboundedError, match="unknown sign"):
        product.to_isl()
    assert repr(product).startswith("Formula(N)")


def test_a_value_that_is_undefined_is_an_error():
    ray = bi.formula(RAY)
    for undefined in (ray - ray, 0 * (ray - ray), bi.formula("[N] -> { [i] -> i : i >= 0 and N >= 2 }")):
        assert undefined(1) == 0 and undefined([0, 1]).tolist() == [0, 0]
        assert math.isnan(value_at(undefined.to_isl(), [2]))
        for argument in (2, [1, 2]):
            with pytest.raises(bi.UnboundedError):
                undefined(argument)


@pytest.mark.parametrize("name", INPUTS)
def test_pickling(name):
    f = bi.formula(INPUTS[name])
    for original in (f, (3 * f + bi.formula(SKEWED)).fix(M=2)):
        restored = pickle.loads(pickle.dumps(original))
        assert restored.variables == original.variables
        assert restored.to_isl().get_space().is_equal(original.to_isl().get_space())
        check(restored, original)
    check(copy.deepcopy(f), f)


def test_pickling_keeps_names_that_isl_cannot_read():
    relation = isl.Map("[A, B, C] -> { [a] -> [j] : A <= j < 2B + 3C + a }")
    for position, name in enumerate(["N", "N'", "floor"]):
        relation = relation.set_dim_name(isl.dim_type.param, position, name)
    f = bi.formula(relation.set_dim_name(isl.dim_type.in_, 0, "a b"))
    restored = pickle.loads(pickle.dumps(f))
    assert restored.variables == ("N", "N'", "floor", "a b")
    check(restored + 1, lambda **values: f(**values) + 1)


def test_a_formula_survives_a_timeout_on_its_pieces():
    f = bi.formula(SKEWED)
    with pytest.raises(bi.LimitError):
        f.to_isl(timeout=1e-9)
    assert str(f) == str(bi.formula(SKEWED))


def test_printing():
    triangle = bi.formula(TRIANGLE)
    assert str(triangle) == "N*(N + 1)/2  if N >= 1\n0            otherwise"
    assert repr(triangle).startswith("Formula(N): N*(N + 1)/2")
    assert triangle.to_latex() in triangle._repr_latex_()


def test_exported_forms_have_the_same_values():
    f, names = bi.formula(SKEWED), {}
    exec(f.to_python("points"), names)
    check(f, names["points"])
    expression = f.to_sympy()
    assert [expression.subs({"N": n, "M": m}) for n, m in grid(2, (-3, 7))] == [f(*p) for p in grid(2, (-3, 7))]


def test_the_same_input_prints_the_same_formula_in_any_process():
    texts = [text for text in INPUTS.values() if isinstance(text, str)]
    texts += [str(random_set(random.Random(seed), 2, ["N", "M"])) for seed in range(6)]
    printed = [str(bi.formula(text)) for text in texts]
    assert [str(bi.formula(text, threads=3)) for text in reversed(texts)] == printed[::-1]
    program = "import sys, barvinok_isl as bi; print([str(bi.formula(text, threads=1)) for text in sys.argv[1:]])"
    environment = {**ENVIRONMENT, "PYTHONHASHSEED": "12345"}
    elsewhere = subprocess.check_output([sys.executable, "-c", program, *texts[::-1]], text=True, env=environment)
    assert elsewhere == f"{printed[::-1]}\n"


PICKLED_BY_0_1_0 = """
gASVjwEAAAAAAACMHWJhcnZpbm9rX2lzbC5jb3VudGluZy5mb3JtdWxhlIwGX2ZpeGVklJOUaACMCV9jb21iaW5lZJSTlIwBK5RoBIwBKpRoAIwJX2V4
cGFuZGVklJOUaACMDF9yZWFkX3NvdXJjZZSTlF2UKIwDU2V0lIwTW3BhcmFtMF0gLT4geyAgOiAgfZSGlGgMjEJbcGFyYW0wXSAtPiB7IFtzZXQwLCBz
ZXQxXSA6IHNldDAgPCBwYXJhbTAgYW5kIDAgPD0gc2V0MSA8PSBzZXQwIH2UhpRlXZSMAU6UYYaUUpSFlFKUhZRLA4WUh5RSlGgIaApdlChoDIwWW3Bh
cmFtMF0gLT4geyBbc2V0MF0gfZSGlIwNUHdRUG9seW5vbWlhbJSMQltwYXJhbTBdIC0+IHsgW1tpbl8wXSAtPiBbaW5fMV1dIC0+IGluXzEgOiBpbl8w
IDw9IGluXzEgPCBwYXJhbTAgfZSGlGVdlCiMAU2UjAF0lGWGlFKUhZRSlIaUKYeUUpR9lGgiSwZzhpRSlC4=
"""


def test_a_pickle_of_the_first_release_opens():
    """It holds (3 * triangle + the sum of i over t <= i < M).fix(M=6)."""
    restored = pickle.loads(base64.b64decode(PICKLED_BY_0_1_0))
    assert restored.variables == ("N", "t")
    assert restored(10, 2) == 3 * 55 + (2 + 3 + 4 + 5)
