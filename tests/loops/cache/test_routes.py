"""The trace and the symbolic route against an LRU list in plain Python, fed by a run of each nest's twin."""

import random

import pytest
from support.cached_nests import CachedNest, misses_by_reference

from barvinok_isl import Stats, loops
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.loops.cache import symbolic


def agree(seed, method, wild, line_sizes):
    nest, choose = CachedNest(seed, wild), random.Random(seed)
    line, aligned = choose.choice(line_sizes), choose.random() < 0.25
    capacities = sorted(choose.sample([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 50, 90], 3))
    report = loops.cache_misses(
        loops.from_c_source(nest.source),
        [capacity * line for capacity in capacities],
        line_size=line,
        aligned_rows=aligned,
        method=method,
        budget=None,
    )
    found = [(each.accesses, each.compulsory, [level.misses for level in each.levels]) for each in report.references]
    assert found == misses_by_reference(nest.accesses(line, aligned), nest.references, capacities), nest.source


@pytest.mark.parametrize("seed", range(30))
def test_the_trace(seed):
    agree(seed, "trace", True, [4, 8, 12, 24, 32, 64])


@pytest.mark.parametrize("seed", range(8))
def test_the_symbolic_route(seed):
    agree(seed, "symbolic", False, [8, 16, 32, 64])


@pytest.mark.parametrize("seed", [2, 4, 5, 6, 8, 9])
def test_the_symbolic_route_with_strides_and_odd_lines(seed):
    agree(seed, "symbolic", True, [4, 8, 12, 24, 32, 64])


@pytest.mark.parametrize(
    "name, threshold",
    [("cache: regions counted by the engine", "MOST_RUNS"), ("cache: a task shared by threads", "MOST_BOXES")],
)
def test_both_sides_of_a_threshold(monkeypatch, name, threshold):
    shortcut = DECLARED[name]
    taken, passed_by = shortcut.taken, shortcut.passed_by
    monkeypatch.setattr(symbolic, threshold, 2)
    for seed in range(20, 24):
        agree(seed, "symbolic", False, [16, 32])
    assert shortcut.taken > taken and shortcut.passed_by > passed_by


def test_a_lattice_on_which_isl_misses_the_last_use():
    source = """void f(double B[20][22], char C[32]) {
      for (int i = 0; i < 3; i += 2) for (int j = i; j < 8; j += 3) for (int k = j; k < 8; k += 2) C[k] += B[i][j + 1];
    }"""
    report = loops.cache_misses(loops.from_c_source(source), 72, line_size=24, method="symbolic")
    assert report.levels[0].misses == 6


KERNELS = """
void lu(int n, double A[n][n]) {
  for (int k = 0; k < n; k++)
    for (int i = k + 1; i < n; i++) {
      A[i][k] /= A[k][k];
      for (int j = k + 1; j < n; j++) A[i][j] -= A[i][k] * A[k][j];
    }
}
void paths(int n, float *D) {
  for (int k = 0; k < n; k++)
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++) D[i * n + j] = D[i * n + k] + D[k * n + j];
}
void tiled_transpose(int n, double A[n][n], double B[n][n]) {
  for (int a = 0; a < n; a += 16)
    for (int b = 0; b < n; b += 16)
      for (int i = a; i < a + 16 && i < n; i++)
        for (int j = b; j < b + 16 && j < n; j++) B[j][i] = A[i][j];
}
"""


@pytest.mark.parametrize("function, n", [("lu", 101), ("paths", 67), ("tiled_transpose", 203)])
def test_the_routes_agree_where_boxes_are_split_many_times(function, n):
    nest, stats = loops.from_c_source(KERNELS, function=function, params={"n": n}), Stats()
    by_trace, by_geometry = (
        loops.cache_misses(nest, "1K,4K,16K", {"n": n}, method=method, budget=None, stats=stats)
        for method in ("trace", "symbolic")
    )
    assert by_trace.references == by_geometry.references
    assert stats.counts["boxes"] > stats.counts["windows"] > 0


def test_long_loops_are_folded():
    stats = Stats()
    for seed in (108, 112, 119, 126, 131, 133, 141, 143, 162, 164):
        nest, choose = loops.from_c_source(CachedNest(seed, wild=False, scale=90).source), random.Random(seed)
        line = choose.choice([8, 16, 32, 24])
        sizes = [line * lines for lines in choose.sample([8, 12, 16, 24, 32, 50, 70, 90, 130, 200, 400, 1000], 4)]
        by_trace, by_geometry = (
            loops.cache_misses(nest, sizes, line_size=line, method=method, budget=None, stats=stats)
            for method in ("trace", "symbolic")
        )
        assert by_trace.references == by_geometry.references
    assert stats.counts["boxes"] > stats.counts["folds"] > 0
