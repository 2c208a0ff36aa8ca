import math
import random
from fractions import Fraction

import islpy as isl
import pytest
from support.piecewise import value_at
from support.random_sets import grid, random_condition, random_weight, sum_at

import barvinok_isl as bi
from barvinok_isl.counting.parametric import outer_weight


def check_term_by_term(text, points):
    weight = isl.PwQPolynomial(text)
    pieces, f = bi.summate(weight), bi.formula(weight)
    expected = [sum_at(weight, point) for point in points]
    assert [value_at(pieces, point) for point in points] == expected, text
    assert [f(*point) for point in points] == expected, text


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("variables", ["i", "ij"])
def test_random_weights_with_floors_and_parameters(variables, seed):
    rng = random.Random(seed)
    weight, condition = random_weight(rng, [*variables, "N"]), random_condition(rng, variables, "N", plain=seed % 3 > 0)
    check_term_by_term(f"[N] -> {{ [{', '.join(variables)}] -> {weight} : {condition} }}", grid(1, range(-5, 7)))


@pytest.mark.parametrize("seed", range(10))
def test_a_wrapped_domain_is_summed_over_its_range(seed):
    rng = random.Random(seed)
    weight, condition = random_weight(rng, "Nai"), random_condition(rng, "i", "Na")
    check_term_by_term(f"[N] -> {{ [S[a] -> T[i]] -> {weight} : {condition} }}", grid(2))


@pytest.mark.parametrize("seed", range(15))
def test_a_weight_of_the_domain_alone_multiplies_the_count(seed):
    rng, factored = random.Random(seed), outer_weight._FACTORED
    weight, condition = f"a * ({random_weight(rng, 'Na')}) + a^5", random_condition(rng, "i", "Na")
    taken = factored.taken
    check_term_by_term(f"[N] -> {{ [S[a] -> T[i]] -> {weight} : {condition} }}", grid(2))
    assert factored.taken > taken or isl.Set(f"[N, a] -> {{ [i] : {condition} }}").is_empty()


def test_a_weight_of_the_domain_alone_has_no_sum_over_infinitely_many():
    assert "NaN" in str(bi.summate("{ [[a] -> [i]] -> a : i >= a > 0 }"))


@pytest.mark.parametrize(
    "body",
    [
        "[i] -> i^2 : -N < i < 0; [i] -> 1/2 * i : 0 <= i < N",
        "[i] -> floor((N + 2 * floor(i/3))/5) * (i - 2 * floor(i/2)) : -3 <= i <= 2N",
        "[i, j] -> i^3 * j^2 : i, j >= 0 and 2i + 3j <= 2N",
        "[i, j, k] -> i * k - N : 0 <= i, j, k and 2i + 3j + 5k = 3N",
        "[i, j] -> floor(N/2) : 0 <= j <= i < N",
        "[i] -> i : exists a, b : 0 <= a, b <= N and i = 3a + 5b",
        "[] -> N^2 : N mod 2 = 1",
    ],
)
def test_weights_of_each_kind(body):
    check_term_by_term(f"[N] -> {{ {body} }}", grid(1, range(-2, 8)))


def test_sums_of_any_size():
    n = 10**30
    assert bi.formula("[N] -> { [i] -> i^3 : 0 <= i <= N }")(n) == (n * (n + 1) // 2) ** 2
    assert value_at(bi.summate(f"{{ [i] -> 1/7 * i : 0 <= i <= {n} }}"), []) == Fraction(n * (n + 1), 14)


def test_terms_that_cancel_leave_nothing():
    assert bi.summate("[N] -> { [i] -> i^3 : -N <= i <= N }").is_zero()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[M, N] -> { A[i] -> 2i : 0 < i <= N }", "[M, N] -> { N + N^2 : N > 0 }"),
        ("{ W[S[a] -> T[i]] -> 2i : 0 < i <= a }", "{ S[a] -> a + a^2 : a > 0 }"),
        ("{ [[S[a] -> U[b]] -> T[i]] -> b : 0 <= i < a }", "{ [S[a] -> U[b]] -> a * b : a > 0 }"),
        ("[N] -> { [[] -> [i]] -> 1 : 0 <= i < N }", "[N] -> { [] -> N : N > 0 }"),
        ("[N] -> { [i] -> 0 }", "[N] -> { 0 }"),
    ],
)
def test_the_result_has_barvinoks_space_and_the_arguments_context(text, expected):
    context = isl.Context()
    result, expected = (
        bi.summate(isl.PwQPolynomial(text, context=context)),
        isl.PwQPolynomial(expected, context=context),
    )
    assert result.get_ctx() == context and result.get_space().is_equal(expected.get_space())
    assert result.plain_is_equal(expected)


def test_a_union_adds_up_over_each_domain():
    weights = "{ A[i] -> i : 0 <= i < 5; B[] -> 2; [S[a] -> T[i]] -> a : 0 <= i < 3; [S[a] -> U[]] -> a }"
    assert bi.summate(isl.UnionPwQPolynomial(weights)).plain_is_equal(isl.UnionPwQPolynomial("{ 12; S[a] -> 4a }"))


def test_infinitely_many_terms_give_nan_as_in_barvinok():
    pieces = bi.summate("[N] -> { [i] -> 1 : i > N > 0 or (0 <= i < 3 and N <= 0) }")
    assert value_at(pieces, [0]) == 3 and math.isnan(value_at(pieces, [1]))


@pytest.mark.parametrize(
    ("obj", "message"),
    [
        ("[N] -> { N : N > 0 }", "nothing to sum over"),
        ("{ [i] -> infty : 0 <= i < 3 }", "not finite"),
        ("{ [i] : 0 <= i < 3 }", r"summate\(\) takes"),
    ],
)
def test_what_cannot_be_summed(obj, message):
    with pytest.raises(bi.InputError, match=message):
        bi.summate(obj)
