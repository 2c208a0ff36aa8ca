"""Work and memory grow linearly with the number of statements. Work is measured in calls, not in time."""

import cProfile
import pstats
import tracemalloc

import pytest

from barvinok_isl import loops

BODIES = {
    "loops": "for (int i = 0; i < n; i++) x{k}[i] = y[i + 1] * 2;",
    "temporaries": "{{ double t = y[{k}]; }}",
}


def source(body, size):
    statements = "\n".join(body.format(k=k) for k in range(size))
    return f"void f(int n, double *y) {{\n#pragma scop\n{statements}\n#pragma endscop\n}}"


def report_on(text):
    report = loops.analyze(loops.from_c_source(text), {"n": 7}, budget=0)
    assert str(report).count("\n") > len(report.statements)
    return report


@pytest.mark.parametrize(("kind", "each"), [("loops", 7), ("temporaries", 1)])
def test_calls_and_memory_grow_linearly(kind, each):
    report_on(source(BODIES[kind], 1))  # Imports are not measured.
    calls, peaks = [], []
    for size in (10, 20, 30):
        tracemalloc.start()
        try:
            with cProfile.Profile() as profile:
                report = report_on(source(BODIES[kind], size))
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
        calls.append(pstats.Stats(profile).total_calls)
        assert report.executions.value == each * size
    assert calls[2] - calls[1] < 1.01 * (calls[1] - calls[0])
    assert peaks[2] < 3.5 * peaks[0]


def test_the_budget_does_not_cut_operations_reads_or_writes():
    report = loops.analyze(loops.from_c_source(source(BODIES["loops"], 40)), {"n": 7}, budget=1e-9)
    y = report.arrays["y"]
    assert (report.operations.value, y.reads.value, report.arrays["x39"].writes.value) == (280, 280, 7)
    assert y.elements.value is report.bytes.value is None
    assert "--budget" in report.bytes.note


def test_a_thousand_statements_in_one_loop():
    text = source("x[i] += y[i];", 1000).replace("scop\n", "scop\nfor (int i = 0; i < n; i++) {\n", 1)
    report = report_on(text.replace("#pragma endscop", "}\n#pragma endscop"))
    assert (report.executions.value, report.nest.statements[-1].line) == (7000, 1003)
