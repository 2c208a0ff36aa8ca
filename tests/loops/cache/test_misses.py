"""`cache_misses`: its report, its choice of a route, the inputs it takes and those it refuses."""

from fractions import Fraction
from pathlib import Path

import islpy as isl
import pytest

import barvinok_isl as bi
from barvinok_isl import formats, loops
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.loops.cache import misses

ROOT = Path(__file__).parents[3]
COLUMNS = """void f(int n, double A[n][n], double x[n]) {
  double s = 0;
  for (int j = 0; j < n; j++)
    for (int i = 0; i < n; i++)
      s += A[i][j] * x[i];
}"""


def columns(n, sizes="32K", **options):
    return loops.cache_misses(loops.from_c_source(COLUMNS), sizes, {"n": n}, **options)


def totals(counts):
    return counts.accesses, counts.compulsory, [level.misses for level in counts.levels]


@pytest.mark.parametrize("n", [1000, 10**6, 10**9])
def test_a_walk_down_columns_has_its_closed_form(n):
    """A column and the vector are n + n/8 lines, of which all but the line in hand lie between two uses."""
    fits = 64 * (n + n // 8 + n // 8)
    report = columns(n, [fits, "32K", fits], method="symbolic", budget=None)
    first = n * n // 8 + n // 8
    assert totals(report) == (2 * n * n, first, [first, n * n + n * n // 8, first])
    assert totals(report.arrays["x"]) == (n * n, n // 8, [n // 8, n * n // 8, n // 8])
    assert [(each.element, each.write) for each in report.references] == [("A[i][j]", False), ("x[i]", False)]
    assert [each.accesses for each in report.statements.values()] == [0, 2 * n * n]
    assert (report.levels[0].bytes, report.operations) == (64 * first, 2 * n * n)
    assert report.levels[0].operations_per_byte == Fraction(2 * n * n, 64 * first)


def test_rows_share_lines_unless_they_are_aligned():
    assert columns(10).arrays["A"].compulsory == 13
    assert columns(10, aligned_rows=True).arrays["A"].compulsory == 20
    assert columns(10, line_size=16).arrays["A"].compulsory == 50


def test_the_route_follows_the_length_of_the_trace():
    shortcut = DECLARED["cache: short trace"]
    taken, passed_by = shortcut.taken, shortcut.passed_by
    assert (columns(100, budget=None).method, columns(10**6, budget=None).method) == ("trace", "symbolic")
    assert shortcut.taken > taken and shortcut.passed_by > passed_by


def test_the_trace_takes_over_when_the_symbolic_turn_runs_out(monkeypatch):
    expected = columns(300)
    monkeypatch.setattr(misses, "_SHORT_TRACE", 0)
    monkeypatch.setattr(misses, "_TRACED_IN_A_SECOND", 10**18)
    report = columns(300, budget=None)
    assert report.method == "trace" and report.references == expected.references


def test_a_spent_budget_gives_an_estimate_but_a_timeout_is_an_error():
    report = columns(1000, budget=1e-9)
    (level,) = report.levels
    assert not report.exact and (level.misses, level.bytes, report.compulsory) == (None, None, None)
    assert level.estimate.low <= 1_125_000 <= level.estimate.high
    assert str(report).startswith("ESTIMATE")
    with pytest.raises(bi.LimitError, match="timeout"):
        columns(10**6, method="trace", timeout=0.3)


def test_a_nest_that_never_runs():
    for method in misses.METHODS:
        report = columns(0, method=method, curve=True)
        assert totals(report) == (0, 0, [0]) and "total" in str(report)


def test_every_front_end_describes_the_same_product():
    python = "def f(n, A, x):\n    for j in range(n):\n        for i in range(n):\n            s = A[i, j] * x[i]\n"
    mlir = """func.func @f(%A: memref<21x21xf64>, %x: memref<21xf64>) {
      affine.for %j = 0 to 21 { affine.for %i = 0 to 21 {
        %a = affine.load %A[%i, %j] : memref<21x21xf64>
        %b = affine.load %x[%i] : memref<21xf64>
      } }
      return
    }"""
    expected = totals(columns(21, "1K,2K"))
    nest = loops.from_python_source(python, shapes={"A": ("n", "n"), "x": ("n",)})
    assert totals(loops.cache_misses(nest, "1K,2K", {"n": 21})) == expected
    assert totals(loops.cache_misses(loops.from_mlir_source(mlir), "1K,2K")) == expected


@pytest.mark.parametrize(
    "path", ["examples/files/matvec.scop", "tests/formats/samples/matvec.jscop", "tests/formats/samples/matvec.yaml"]
)
def test_the_files_of_polyhedral_tools(path):
    nest = formats.load_nest((ROOT / path).read_text(), None, path)
    by_trace, by_geometry = (
        loops.cache_misses(nest, "128,512", dict.fromkeys(nest.parameters, 30), method=method, budget=None)
        for method in ("trace", "symbolic")
    )
    assert by_trace.references == by_geometry.references
    assert by_trace.levels[0].misses > by_trace.levels[1].misses >= by_trace.compulsory > 0


@pytest.mark.parametrize("method", ["trace", "symbolic"])
@pytest.mark.parametrize(
    "schedule, expected", [("[i, j]", 64), ("[j, i]", 256), ("[0]", 64), ("[floor(j/4), i, j]", 64), ("[i + j]", 250)]
)
def test_the_schedule_decides_the_order(method, schedule, expected):
    """By diagonals, a line is used again before two others only three times in each of two corners."""
    read = loops.Access("A", False, isl.Map("{ S[i, j] -> A[i, j] }"))
    domain, order = isl.Set("{ S[i, j] : 0 <= i, j < 16 }"), isl.Map(f"{{ S[i, j] -> {schedule} }}")
    nest = loops.LoopNest((loops.Statement("S", domain, schedule=order, accesses=(read,)),))
    report = loops.cache_misses(nest, 64, line_size=32, method=method, budget=None)
    assert report.levels[0].misses == expected
    assert any("row of A" in note for note in report.notes) and any("8 bytes" in note for note in report.notes)


@pytest.mark.parametrize("method", ["trace", "symbolic"])
def test_a_copy_touches_its_elements_in_order(method):
    relations = {name: isl.Map(f"{{ S[t] -> {name}[i] : 0 <= i < 160 }}") for name in "ab"}
    accesses = tuple(loops.Access(name, name == "a", relation) for name, relation in relations.items())
    copy = loops.Statement("S", isl.Set("{ S[t] : 0 <= t < 3 }"), None, isl.Map("{ S[t] -> [t] }"), accesses)
    report = loops.cache_misses(loops.LoopNest((copy,)), [19 * 64, 20 * 64], element_size=4, method=method, budget=None)
    assert totals(report) == (960, 20, [60, 20])


def test_the_curve_runs_until_all_fits():
    curve = columns(64, "2K", curve=True).curve
    assert curve.exact and curve.sizes[0] == 1024 and curve.sizes[-1] >= 8 * 64 * 65
    assert (curve.ratios["A"][0], curve.ratios["A"][-1]) == (1 / 2, 1 / 16)


@pytest.mark.parametrize(
    "sizes, options, message",
    [
        ("32Q", {}, "48K"),
        ([], {}, "at least one"),
        (32, {}, "holds no line"),
        (1.5, {}, "whole number"),
        ("1K", {"line_size": 0}, "line size"),
        ("1K", {"element_size": 0}, "element size"),
        ("1K", {"method": "guess"}, "method"),
        ("1K", {"budget": -1}, "budget"),
    ],
)
def test_bad_options(sizes, options, message):
    with pytest.raises(bi.InputError, match=message):
        columns(10, sizes, **options)


def test_what_the_model_cannot_place_is_refused():
    with pytest.raises(bi.InputError, match="value for n"):
        loops.cache_misses(loops.from_c_source(COLUMNS), "1K")
    with pytest.raises(bi.InputError, match="unknown parameter m"):
        loops.cache_misses(loops.from_c_source(COLUMNS), "1K", {"n": 1, "m": 2})
    gather = "void f(int *p, float *x) { for (int i = 0; i < 9; i++) x[p[i]] = 0; }"
    with pytest.raises(bi.InputError, match="which element of x"):
        loops.cache_misses(loops.from_c_source(gather), "1K")
    huge = loops.from_python_source("def f(n, x):\n    for i in range(n):\n        x[i] = x[n - i]\n")
    with pytest.raises(bi.LimitError, match="63 bits"):
        loops.cache_misses(huge, "1K", {"n": 10**30})


@pytest.mark.parametrize(("subscript", "lines"), [("i*n + j*m", 18), ("i*ld + j", 3)])
def test_values_make_flat_subscripts_affine(subscript, lines):
    loop = f"for (int i = 0; i < n; i++) for (int j = 0; j < m; j++) A[{subscript}] = 0;"
    nest = loops.from_c_source(f"void f(int n, int m, int ld, float *A) {{ {loop} }}")
    values = {"n": 10, "m": 14, "ld": 3}
    touched = {(10 * i + 14 * j if "n" in subscript else 3 * i + j) // 16 for i in range(10) for j in range(14)}
    assert loops.cache_misses(nest, "32K", values).compulsory == len(touched) == lines


@pytest.mark.parametrize("call", [loops.analyze, lambda nest: loops.cache_misses(nest, "32K")])
def test_a_path_is_no_nest(call):
    with pytest.raises(bi.InputError, match="from_c"):
        call("kernel.c")
