import math
import shlex
from random import Random
from types import SimpleNamespace

import islpy as isl
import pytest
from support.long_work import MANY_CONES

import barvinok_isl as bi
from barvinok_isl.cli import main
from barvinok_isl.crosscheck import check_random, checker, oracles
from barvinok_isl.crosscheck.families.small import generate
from barvinok_isl.crosscheck.question import Part
from barvinok_isl.crosscheck.report import ENUMERATION
from barvinok_isl.text.parse import parse

TRIANGLE = "[N] -> { [i, j] : 0 <= j <= i < N }"
HUGE = "{ [i, j, k] : i, j, k >= 0 and 3i + 5j + 7k <= 10^12 }"


@pytest.mark.parametrize(
    ("obj", "subjects"),
    [
        (TRIANGLE, {"count", "count[kernel]", "count[enumerate]", "count[reference]", "formula", "card"}),
        ("[N] -> { S[u] -> A[i] : 0 <= 7i <= u < N }", {"count", "formula", "card"}),
        ("{ A[i] -> [j] : 0 <= j < i; A[i] -> B[j] : j = i; C[] -> [j] : j > 0 }", {"count", "formula", "card"}),
        ("[N] -> { [i] -> i * floor(i/3) : 0 <= i < N }", {"formula", "summate"}),
        ("[N] -> { [[u] -> [i]] -> i * u : 0 <= 2i <= u < N }", {"formula", "summate"}),
        ("[N] -> { : N > 0 }", {"count"}),
        ("{ }", {"count"}),
        (isl.BasicSet("{ [i] : 0 <= i < 9 }", isl.Context()), {"count"}),
        (isl.BasicMap("{ [i] -> [j] : 0 <= j < i }", isl.Context()), {"card"}),
        (bi.Polytope.from_vertices([(0, 0), (5, 1), (2, 7)]), {"count"}),
        (SimpleNamespace(domain=isl.UnionSet("[N] -> { A[i] : 0 <= i < N; B[i, j] : 0 <= i, j < N }")), {"card"}),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value)[:30],
)
def test_right_answers_pass(obj, subjects):
    report = bi.cross_check(obj, samples=15)
    assert report, str(report)
    assert subjects <= {subject for subject, route in report.comparisons if route == ENUMERATION}


def test_what_is_too_large_is_checked_by_other_routes_and_says_so():
    report = bi.cross_check(HUGE, max_steps=1000)
    assert report.ok
    assert {route for _, route in report.comparisons} == set(oracles.COUNT_ROUTES)
    assert "too large" in str(report)
    assert "not enumerated" in str(report)


def test_a_check_that_compared_nothing_does_not_pass():
    report = bi.cross_check("{ [i] -> i : i > 0 }")
    assert (report.ok, bool(report), report.compared, report.mismatches) == (False, False, 0, [])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("{ [i, j] : 0 <= i, j < 3 or 2 <= i, j < 4 }", 12),
        ("{ [i] : exists a, b : a, b >= 0 and i = 3a + 5b and i < 9 }", 5),
        ("{ [i] : exists a : a > 2i and 0 <= i < 4 }", 4),
        ("{ [i, j] : 0 < 5i - 5j < 5 }", 0),
        ("{ [i, j] : i = 2j }", math.inf),
        ("{ [] }", 1),
    ],
)
def test_the_enumeration(text, value):
    assert oracles.enumerate_fibre([Part(isl.Set(text))], 10**5) == value


@pytest.mark.parametrize("route", oracles.COUNT_ROUTES.values())
def test_routes_change_the_set_and_keep_its_size(route):
    points = isl.Set("{ [i, j, k] : i, j, k >= 0 and 3i + 5j + 7k <= 40 and i mod 2 = 0 }")
    for seed in range(5):
        parts = route(Part(points), Random(seed))
        assert all(part.points != points for part in parts)
        assert sum(part.points.count_val().to_python() for part in parts) == points.count_val().to_python()


@pytest.mark.parametrize(
    ("text", "right", "wrong"),
    [
        (TRIANGLE, "N*(N+1)/2 : N >= 0", "N*(N+1)/2"),
        (TRIANGLE, "N*(N+1)/2 : N >= -1", "N*(N+1)/2 : N >= 2"),
        (TRIANGLE, "N*(N+1)/2 : N >= 1", "N*(N+1)/2 : 1 <= N <= 123456789"),
        (TRIANGLE, "N*(N+1)/2 : N >= 1", "N*(N+1)/2 : N >= 1 and N != 777"),
        ("[N] -> { [i] : 0 <= 997i <= N }", "floor(N/997) + 1 : N >= 0", "floor((N + 1)/997) + 1 : N >= 0"),
        ("[N] -> { [i] : -5000 > i >= N }", "-5000 - N : N < -5000", "0"),
        (
            "[N, M] -> { [i] : 0 <= i < N, M + 500 }",
            "[M, N] -> { N : 0 < N <= M + 500; M + 500 : 0 < M + 500 < N }",
            "[M, N] -> { N : 0 < N <= M + 501; M + 500 : 0 < M + 500 < N - 1 }",
        ),
        ("[N, M] -> { [i] : 0 <= i < N, M + 500 }", "max(0, min(N, M + 500))", "min(N, M + 500) : N > 0"),
        ("{ [u] -> [i] : 0 <= i < u }", "u : u > 0", "u : u > -2"),
        ("[N] -> { [i] : i >= 0 and N > 3 }", "infty : N > 3", "infty : N > 4"),
        ("{ [i] -> i^2 : 0 <= i < 4 }", 14, 15),
    ],
)
def test_claims(text, right, wrong, capsys):
    assert bi.cross_check(text, claim=right, max_steps=20_000).ok
    (mismatch,) = bi.cross_check(text, claim=wrong, max_steps=20_000).mismatches
    assert main(shlex.split(mismatch.command)[1:]) == 1
    assert str(mismatch).splitlines()[0] in capsys.readouterr().out


def test_a_formula_can_be_a_claim():
    assert bi.cross_check(TRIANGLE, claim=bi.formula(TRIANGLE), samples=9).ok


@pytest.mark.parametrize(
    "options", [{"claim": "[K] -> { K }"}, {"claim": "{ [i] }"}, {"params": {"K": 1}}, {"params": {"N": 0.5}}]
)
def test_what_does_not_fit_the_input_is_refused(options):
    with pytest.raises(bi.InputError):
        bi.cross_check(TRIANGLE, **options)


def test_a_timeout_is_an_error_not_a_pass():
    with pytest.raises(bi.LimitError):
        bi.cross_check(MANY_CONES, timeout=0.3)


@pytest.mark.parametrize("faulty", ["auto", "kernel", "enumerate", "reference"])
def test_a_planted_fault_in_one_method_is_found(faulty, monkeypatch):
    monkeypatch.setattr(checker, "count", lambda *given, method="auto": bi.count(*given) + (method == faulty))
    (mismatch,) = bi.cross_check("{ [i] : 0 <= i < 5 }").mismatches
    assert mismatch.subject == ("count" if faulty == "auto" else f"count[{faulty}]")
    assert (mismatch.got, mismatch.expected) == (6, 5)


def test_a_planted_fault_on_one_border_is_found(monkeypatch):
    without_border = isl.Set("[N, M] -> { : N != M + 1000 }")
    monkeypatch.setattr(checker, "card", lambda obj: bi.card(obj).intersect_params(without_border))
    (mismatch,) = bi.cross_check("[N, M] -> { [i] : 0 <= i < N, M + 1000 }").mismatches
    assert (mismatch.subject, mismatch.point["N"] - mismatch.point["M"]) == ("card", 1000)


def test_a_planted_fault_in_a_sum_is_found(monkeypatch):
    monkeypatch.setattr(checker, "formula", lambda obj: lambda *point: math.floor(bi.formula(obj)(*point)))
    (mismatch,) = bi.cross_check("[N] -> { [i] -> 1/2 * i : 0 <= i < N }").mismatches
    assert mismatch.subject == "formula"


def test_a_planted_fault_in_the_footprint_of_a_loop_nest_is_found(monkeypatch, tmp_path, capsys):
    path = tmp_path / "nest.c"
    path.write_text("void f(int n, int m, float *a) { for (int i = 0; i < n; i++) a[STEP * i] = a[i + m]; }")
    arguments = ["check", str(path), "-D", "STEP=2", "--samples", "8"]
    assert main(arguments) == 0
    monkeypatch.setattr(checker, "count", lambda obj, *given, **_: bi.count(obj, *given) + ("a[" in str(obj)))
    assert main(arguments) == 1
    assert "{ a[" in capsys.readouterr().out


def test_few_samples_still_reach_every_kind_of_point():
    text = "[N, M] -> { [i] : 0 <= 3i < N, M }"
    kinds = {kind for seed in range(12) for kind in bi.cross_check(text, samples=5, seed=seed).points}
    assert kinds >= {"inside a piece", "on a border", "across a border", "over residues", "negative", "large"}


def test_a_planted_wraparound_is_found_without_enumeration(monkeypatch):
    monkeypatch.setattr(checker, "count", lambda *given, **options: bi.count(*given) % 2**64)
    (mismatch,) = bi.cross_check(HUGE, max_steps=1000).mismatches
    assert mismatch.route in oracles.COUNT_ROUTES


def test_a_planted_crash_is_a_mismatch(monkeypatch):
    monkeypatch.setattr(checker, "card", lambda obj: 1 // 0)
    assert "ZeroDivisionError" in bi.cross_check(TRIANGLE).mismatches[0].got


def test_the_reproducer_is_small_and_reproduces(monkeypatch):
    def blind_to_strides(points, params=None, **options):
        return bi.count(points.remove_divs() if points.is_bounded() else points, params)

    monkeypatch.setattr(checker, "count", blind_to_strides)
    text = "{ [i, j] : (0 <= i, j < 9 and i + j < 12 and i - j < 7 and i mod 2 = 0) or 20 <= i <= j < 25 }"
    (mismatch,) = bi.cross_check(text).mismatches
    assert " or " not in mismatch.input
    assert len(mismatch.input) < len(text) * 2 // 3
    assert main(shlex.split(mismatch.command)[1:]) == 1


def test_generated_cases_agree():
    report = check_random(150, seed=2024, family="small", case_timeout=60)
    assert report.ok, str(report)
    assert report.comparisons["summate", ENUMERATION] > 10


def test_generated_cases_find_a_planted_fault_and_can_be_run_alone(monkeypatch):
    monkeypatch.setattr(checker, "count", lambda *given, **options: bi.count(*given) | 1)
    news, again = [], []
    assert not check_random(6, seed=1, notify=news.append).ok
    check_random(1, seed=1, first=int(news[-1].split()[1]), notify=again.append)
    assert again == news[-1:]


def test_a_case_that_times_out_is_reported():
    news = []
    report = check_random(2, case_timeout=1e-9, notify=news.append)
    assert not report.ok
    assert report.skipped.total() == len(news) == 2


def test_the_generator_has_everything():
    cases = [generate(Random(seed)) for seed in range(400)]
    assert {case.dimension for case in cases} == set(range(7))
    assert len({type(parse(case.text)) for case in cases}) == 5
    for feature in ("[N, M]", " mod ", " or ", "exists", " = 0", "floor", str(2**127)[:30], "[[u]"):
        assert any(feature in case.text for case in cases), feature
