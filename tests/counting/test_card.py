import math
import random

import islpy as isl
import pytest
from support.piecewise import same, value_at
from support.random_sets import grid, points_at, random_affine, random_condition, random_set

import barvinok_isl as bi


def check_against_enumeration(obj, points):
    pieces, f = bi.card(obj), bi.formula(obj)
    expected = [len(points_at(obj, point)) for point in points]
    assert same([value_at(pieces, point) for point in points], expected), obj
    assert same([f(*point) for point in points], expected), obj
    return pieces


def check_form(pieces):
    """Pieces are disjoint, not empty and not zero, and no two have the same polynomial."""
    found = pieces.get_pieces()
    for i, (domain, polynomial) in enumerate(found):
        assert not domain.is_empty() and not polynomial.is_zero()
        for other_domain, other in found[:i]:
            assert domain.is_disjoint(other_domain) and not polynomial.plain_is_equal(other), pieces


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(
    ("dim", "parameters", "plain"), [(1, "NM", False), (2, "N", False), (2, "NM", True), (3, "N", True)]
)
def test_random_sets(dim, parameters, plain, seed):
    points = random_set(random.Random(seed), dim, list(parameters), plain=plain)
    check_form(check_against_enumeration(points, grid(2) if len(parameters) == 2 else grid(1, range(-6, 8))))


@pytest.mark.parametrize("seed", range(12))
def test_random_maps(seed):
    condition = random_condition(random.Random(seed), ["i", "j"], ["N", "a"], plain=seed % 3 > 0)
    check_form(check_against_enumeration(isl.Map(f"[N] -> {{ S[a] -> A[i, j] : {condition} }}"), grid(2)))


@pytest.mark.parametrize("seed", range(12))
def test_nested_floors(seed):
    rng = random.Random(seed)
    inner = f"floor(({random_affine(rng, 'NM')})/{rng.randint(2, 4)})"
    outer = f"floor(({random_affine(rng, 'NMi')} + {rng.randint(2, 3)} * {inner})/{rng.choice([5, 7])})"
    points = isl.Set(f"[N, M] -> {{ [i, j] : {inner} <= 2i <= N + 3 and -2 <= 3j <= {outer} }}")
    check_form(check_against_enumeration(points, grid(2, (-5, -1, 0, 2, 7, 12))))


@pytest.mark.parametrize("seed", range(6))
def test_far_from_the_origin_the_pieces_agree_with_count(seed):
    rng = random.Random(seed)
    points = random_set(rng, 2, ["N", "M"], plain=True)
    pieces, f = bi.card(points), bi.formula(points)
    for bits in (10, 31, 63, 127):
        for signs in grid(2, (-1, 1)):
            n, m = (sign * (2**bits + rng.randint(-9, 2**bits)) for sign in signs)
            assert value_at(pieces, [n, m]) == f(n, m) == bi.count(points, {"N": n, "M": m})


@pytest.mark.parametrize(
    "text",
    [
        "[N, T] -> { [t] -> [i, j] : 0 <= j < T and 0 <= i < N and 4t <= i + j < 4t + 4 }",
        "[N, M] -> { [x] : exists i, j : 0 <= i < N and 0 <= j < M and x = 2i + 3j }",
        "[N, M] -> { [i, j] : i, j >= 0 and 2i + 3j = N and i <= M }",
        "[N, M] -> { [i, j] : 0 <= i, j < N or M <= i, j < M + 3 }",
        "[N, M] -> { [x, y, z] : z >= 0 and z - N <= x <= N - z and z - M <= 2y <= M - z }",
        "[N, M] -> { [i] : N = 2M and 0 <= i <= N }",
    ],
)
def test_tiles_projections_and_degenerate_chambers(text):
    obj = isl.Map(text) if "] -> [" in text else isl.Set(text)
    check_form(
        check_against_enumeration(obj, grid(3, (-1, 0, 1, 3, 6)) if isinstance(obj, isl.Map) else grid(2, range(-2, 8)))
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[N] -> { [i, j] : 0 <= j <= i < N }", "[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }"),
        (
            "[N, M] -> { [a, b, i, j] : 0 <= i < N and 0 <= j < M and 32a <= i < 32a + 32 and 32b <= j < 32b + 32 }",
            "[N, M] -> { N * M : N > 0 and M > 0 }",
        ),
        ("[N] -> { [i] : 0 <= 2i < N or 0 <= -2i - 1 < N }", "[N] -> { N : N > 0 }"),
        ("[N] -> { [i] : 0 <= i < 4N and i mod 2 = 0 }", "[N] -> { 2N : N > 0 }"),
        ("[N] -> { [i] : 0 <= i < 5 and (N > 3 or N < 0) }", "[N] -> { 5 : N > 3 or N < 0 }"),
    ],
)
def test_formulas_are_as_short_as_a_person_would_write_them(text, expected):
    ((domain, polynomial),) = bi.card(text).get_pieces()
    ((expected_domain, expected_polynomial),) = isl.PwQPolynomial(expected).get_pieces()
    assert domain.is_equal(expected_domain) and polynomial.plain_is_equal(expected_polynomial)


@pytest.mark.parametrize("kind", [isl.BasicSet, isl.Set, isl.UnionSet, isl.BasicMap, isl.Map, isl.UnionMap])
def test_each_class_gives_its_kind_of_result_in_its_own_context(kind):
    context, domain = isl.Context(), "S[a] -> " * ("Map" in kind.__name__)
    result = bi.card(kind(f"[M, N] -> {{ {domain}A[i] : 0 <= i < N }}", context=context))
    result_kind = isl.UnionPwQPolynomial if "Union" in kind.__name__ else isl.PwQPolynomial
    assert type(result) is result_kind and result.get_ctx() == context
    assert result.plain_is_equal(result_kind(f"[M, N] -> {{ {domain}N : N > 0 }}", context=context))


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("[N] -> { W[A[i] -> B[j]] : 0 <= j <= i < N }", "[N] -> { : }"),
        ("[N] -> { A[i] : false }", "[N] -> { : }"),
        ("[N] -> { [] -> [j] : 0 <= j < N }", "[N] -> { [] }"),
        ("{ S[i] -> [j] : false }", "{ S[i] }"),
        ("{ W[S[i] -> T[k]] -> [A[j] -> B[]] : k <= j < i }", "{ W[S[i] -> T[k]] }"),
    ],
)
def test_the_domain_is_the_one_that_barvinok_gives(text, domain):
    obj = isl.Map(text) if "] -> [" in text else isl.Set(text)
    assert bi.card(obj).get_domain_space().is_equal(isl.Set(domain).get_space())


def test_a_union_adds_up_over_each_domain():
    sets = bi.card(isl.UnionSet("[N] -> { A[i] : 0 <= i < N; B[i, j] : 0 <= i, j < N }"))
    assert sets.plain_is_equal(isl.UnionPwQPolynomial("[N] -> { N + N^2 : N > 0 }"))
    maps = bi.card("{ S[i] -> A[j] : 0 <= j < i; S[i] -> B[j] : 0 < j <= i; T[i] -> A[0]; S[i, k] -> A[0:1] }")
    assert maps.plain_is_equal(isl.UnionPwQPolynomial("{ S[i] -> 2i : i > 0; T[i] -> 1; S[i, k] -> 2 }"))
    assert bi.card(isl.UnionMap("[N] -> { }")).n_pw_qpolynomial() == 0


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[N] -> { [i] : i >= N }", lambda n: math.inf),
        ("[N] -> { [i, j] : 2i = 2j + N }", lambda n: 0 if n % 2 else math.inf),
        ("[N] -> { [i] : 0 <= i < N + 2 or (i < 0 and N > 2) }", lambda n: math.inf if n > 2 else max(n + 2, 0)),
        ("[N] -> { [i, j] : j >= 0 and N <= 3i <= N + 1 }", lambda n: 0 if n % 3 == 1 else math.inf),
        ("{ S[a] -> [j] : j > a > 0 or j = a }", lambda a: math.inf if a > 0 else 1),
    ],
)
def test_infinite_counts_are_infty_pieces(text, expected):
    pieces, f = bi.card(text), bi.formula(text)
    check_form(pieces)
    for n in range(-4, 7):
        assert same([value_at(pieces, [n]), f(n)], [expected(n)] * 2)


@pytest.mark.parametrize("obj", [None, "{ [i] -> i : 0 <= i < 3 }"])
def test_only_sets_and_maps_are_counted(obj):
    with pytest.raises(bi.InputError, match=r"card\(\) takes"):
        bi.card(obj)


def test_a_dilated_polytope_whose_bases_all_meet_at_zero():
    cells = [[f"x{i}{j}" for j in range(4)] for i in range(4)]
    lines = " and ".join(f"{' + '.join(line)} = N" for line in (*cells, *zip(*cells, strict=True)))
    names = ", ".join(name for row in cells for name in row)
    stats = bi.Stats()
    birkhoff = bi.card(f"[N] -> {{ [{names}] : {names} >= 0 and {lines} }}", stats=stats)
    assert [value_at(birkhoff, [n]) for n in range(-1, 5)] == [0, 1, 24, 282, 2008, 10147]
    assert stats.counts["bases"] < 500
