"""Every metric against a recorded run of the same code."""

import math
from fractions import Fraction

import islpy as isl
import pytest
from support.counters import evaluate, run_python
from support.random_nests import PythonNests

import barvinok_isl as bi
from barvinok_isl import InputError, LimitError, loops
from barvinok_isl.loops import Access, LoopNest, Statement


def c_report(body, params=None, declared="int n, double *x, double *y, double A[n][n]", **options):
    nest = loops.from_c_source(f"void f({declared}) {{ {body} }}")
    return loops.analyze(nest, params, **{"budget": None, **options})


def flow_pairs(trace):
    last, pairs = {}, set()
    for array, index, write, clock in trace.accesses:
        if write:
            last[array, index] = clock
        elif (array, index) in last:
            pairs.add((last[array, index], clock))
    return len(pairs)


def assert_agrees_with_a_run(source, n, m, *, budget=None):
    trace, row = run_python(source, n, m), 2003
    nest = loops.from_python_source(source)
    extents = {name: row for name in ("A_shape_0", "A_shape_1", "x_shape_0") if name in nest.spare}
    report = loops.analyze(nest, {"n": n, "m": m, **extents}, line_size=24, element_size=16, budget=budget)
    expected = [(report.statements[each.name], trace.executions.get(each.line, 0)) for each in nest.statements]
    expected += [(report.executions, trace.clock), (report.operations, trace.operations)]
    expected += [(report.flow_dependences, flow_pairs(trace))]
    expected += [(report.bytes, 16 * len({access[:2] for access in trace.accesses}))]
    for name, counts in report.arrays.items():
        own = [access for access in trace.accesses if access[0] == name]
        offsets = {index[0] * row + index[1] if name == "A" else index for _, index, _, _ in own}
        writes = sum(write for _, _, write, _ in own)
        expected += [(counts.reads, len(own) - writes), (counts.writes, writes), (counts.elements, len(offsets))]
        expected += [(counts.cache_lines, len({(16 * offset + byte) // 24 for offset in offsets for byte in (0, 15)}))]
    for quantity, value in expected:
        assert quantity.exact
        assert quantity.value == value or (budget and "budget" in quantity.note and quantity.value is None)
        assert quantity.formula is None or evaluate(quantity.formula, n=n, m=m, **extents) == value
    return [quantity for quantity, _ in expected]


@pytest.mark.parametrize(
    "body",
    [
        "for i in range(n):| x[i] = A[i, i]| for j in range(i):|  x[i] += A[i, j] * x[j]",
        "for t in range(m):| for i in range(n - 2, 0, -1):|  x[i] = x[i - 1] + x[i + 1]| A[t, 0] = x[1]",
        "for i in range(0, n, 2):| for j in range(m):|  A[j, i] = A[j, i // 2] * x[j] if j < i else x[3 * j]",
    ],
)
@pytest.mark.parametrize(("n", "m"), [(9, 4), (1, 0)])
def test_metrics_agree_with_a_run(body, n, m):
    quantities = assert_agrees_with_a_run("def f(n, m, A, x):\n " + body.replace("|", "\n "), n, m)
    assert sum(quantity.formula is None for quantity in quantities) <= 1  # the lines of A, whose rows vary in length


@pytest.mark.parametrize("seed", range(4))
def test_random_nests_agree_with_a_run(seed):
    assert_agrees_with_a_run(PythonNests(seed).function("f", depth=1), 6, 4, budget=0.25)


def test_negative_indices_and_slices():
    nest = loops.from_python_source("def f(x, y):\n for i in range(len(x)):\n  y[:i:2] = x[i - 1] + x[-1]")
    report = loops.analyze(nest, {"x_shape_0": 7}, budget=None)
    assert (report.arrays["x"].elements.value, report.arrays["y"].writes.value) == (7, 12)
    assert report.operations.value == 7


@pytest.mark.parametrize(("index", "writes"), [("..., i", None), ("None, i", 5), ("np.newaxis, i", 5), ("[0, i]", 10)])
def test_an_index_of_many_elements_is_not_taken_for_one(index, writes):
    report = loops.analyze(loops.from_python_source(f"for i in range(5):\n A[{index}] = 0"), budget=None)
    assert report.arrays["A"].writes.value == writes


def test_reads_need_no_extent_where_an_index_may_be_negative():
    x = loops.analyze(loops.from_python_source("for i in range(5):\n y[i] = x[i - 1]"), budget=None).arrays["x"]
    assert (x.reads.value, x.elements.value) == (5, None)
    assert "x_shape_0" in x.elements.note


def test_arithmetic_counts_in_a_condition_on_data_but_not_in_an_affine_one():
    loop = "for (int i = 0; i < n; i++) x[i + 1] = {} > 3 ? 1 : 0;"
    assert [c_report(loop.format(test), {"n": 10}).operations.value for test in ("2 * i", "2 * y[i]")] == [0, 10]


def test_cache_lines_of_rows_with_parametric_length():
    body = "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) A[i][j] = 0;"
    assumed = c_report(body).arrays["A"].cache_lines
    assert evaluate(assumed.formula, n=9) == 18
    assert "each row is taken to start on a line" in assumed.note
    known = c_report(body, {"n": 9}).arrays["A"].cache_lines
    assert (known.value, known.formula) == (11, None)
    fixed = c_report(body, {"n": 9}, "int n, float A[][10]").arrays["A"].cache_lines
    assert (fixed.value, evaluate(fixed.formula, n=9), fixed.note) == (6, 6, None)


def test_a_subscript_that_is_not_affine_spoils_only_its_array():
    report = c_report("for (int i = 0; i < n; i++) y[i] += 2 * 3 * x[i * i];", {"n": 10})
    x, y = report.arrays["x"], report.arrays["y"]
    assert (x.reads.value, x.elements.value, x.cache_lines.value, y.elements.value) == (10, 10, 10, 10)
    assert x.reads.exact and y.elements.exact and not x.elements.exact
    assert "product of variables" in x.elements.note
    assert (report.executions.value, report.operations.value, report.flow_dependences.value) == (10, 20, 0)
    assert (report.bytes.value, report.bytes.exact, report.operations_per_byte) == (160, False, None)


def test_accesses_that_data_decide_are_bounds():
    report = c_report("for (int i = 0; i < n; i++) x[i] = x[i] > 0 && y[i] ? x[i] * 2 : 0;", {"n": 10})
    x, y = report.arrays["x"], report.arrays["y"]
    found = [(each.value, each.exact) for each in (x.reads, x.writes, x.elements, y.elements, report.operations)]
    assert found == [(20, False), (10, True), (10, True), (10, False), (10, False)]


def test_dependences_through_scalars():
    report = c_report("double s = 0; for (int i = 0; i < n; i++) s += x[i] * x[i]; y[0] = sqrt(s);", {"n": 10})
    assert list(report.arrays) == ["x", "y"]
    assert report.flow_dependences.value == 11
    assert report.operations_per_byte == Fraction(21, 88)


def test_tiles_against_enumeration():
    body = "for (int t = 0; t < 2; t++) for (int i = 1; i < n; i++) { y[i] = 0;"
    body += " for (int j = 0; j < i; j++) x[i + j] = A[i][j]; for (int j = i; j < i + 2; j++) x[j] = 1; }"
    outer, inner = c_report(body, {"n": 11}, tile={"j": 3, "i": 4}).tilings
    touched = {}
    for i in range(1, 11):
        for j in range(i + 2):
            touched.setdefault((i // 4, j // 3), set()).update([("x", i + j), ("A", i, j)] if j < i else [("x", j)])
    assert (outer.statements, outer.tiles.value, inner.statements) == (("S0",), 6, ("S1", "S2"))
    assert inner.tiles.value == evaluate(inner.tiles.formula, n=11) == 2 * len(touched)
    assert inner.bytes.value == 8 * max(map(len, touched.values()))
    for (tile_i, tile_j), elements in touched.items():
        assert evaluate(inner.bytes.formula, n=11, t=1, tile_i=tile_i, tile_j=tile_j) == 8 * len(elements)


@pytest.mark.parametrize(
    ("params", "options", "message"),
    [
        ({"k": 1}, {}, "unknown parameter k; the parameters are: n"),
        ({"n": 1.5}, {}, "must be an integer"),
        ({"n": -1}, {}, "outside the context"),
        ({}, {"tile": {"k": 2}}, "no loop k to tile; the loops are: i"),
        ({}, {"tile": {"i": 0}}, "at least 1"),
        ({}, {"line_size": 0}, "line size"),
        ({}, {"budget": -1}, "budget"),
    ],
)
def test_bad_arguments(params, options, message):
    with pytest.raises(InputError, match=message):
        c_report("for (int i = 0; i != n; i++) x[i] = 0;", params, **options)


def test_parameters_that_only_subscripts_use_or_nothing_does():
    body, declared = "for (int i = 0; i < n; i++) x[i] = x[i + k];", "int n, int k, int unused, double *x"
    report = c_report(body, {"n": 5, "unused": 1}, declared)
    assert (report.executions.value, report.arrays["x"].elements.value) == (5, None)
    assert "needs a value for k" in report.arrays["x"].elements.note
    assert report.notes == ("no count depends on unused",)
    assert c_report(body, {"n": 5, "k": 2}, declared).arrays["x"].elements.value == 7


def test_no_budget_leaves_the_executions():
    report = c_report("for (int i = 0; i < n; i++) x[i] = 0;", {"n": 10**30}, budget=0)
    assert report.executions.value == 10**30
    assert report.statements["S0"].formula is not None
    assert "--budget" in report.arrays["x"].elements.note


def test_the_callers_timeout_is_not_taken_for_a_spent_budget():
    with pytest.raises(LimitError, match="timeout"):
        c_report("for (int i = 0; i < n; i++) x[i] = 0;", {"n": 10}, timeout=1e-9)


def test_a_model_with_gaps():
    bare = Statement("T", isl.Set("{ T[i] : i >= 0 }"))
    report = loops.analyze(LoopNest((bare,)))
    assert report.executions.value == math.inf
    assert "no accesses for T" in report.bytes.note
    assert "infty" in str(report)
    writer = Statement(
        "S", isl.Set("{ S[i] : 0 <= i < 9 }"), accesses=(Access("B", True, isl.Map("{ S[i] -> B[i] }")),)
    )
    report = loops.analyze(LoopNest((writer,)), budget=None)
    assert (report.arrays["B"].cache_lines.value, report.operations.value) == (2, None)
    assert "no schedule for S" in report.flow_dependences.note
    assert bi.count(writer.writes.range()) == 9


def test_equal_domains_are_counted_once(monkeypatch):
    from barvinok_isl.loops.metrics import quantity

    counted = []
    monkeypatch.setattr(quantity, "card", lambda points: counted.append(points) or bi.card(points))
    report = c_report("for (int i = 0; i < n; i++) x[i] = 0;" * 20, {"n": 7}, budget=0)
    assert (report.executions.value, len(counted)) == (140, 1)
