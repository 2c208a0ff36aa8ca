"""The estimate: each sample's distance, and how often the interval holds the truth."""

import math

import pytest
from support.cached_nests import CachedNest, misses_by_reference

from barvinok_isl import loops
from barvinok_isl.loops.cache import estimate
from barvinok_isl.loops.cache.accesses import program_of
from barvinok_isl.loops.cache.estimate import Samples, by_sampling
from barvinok_isl.loops.cache.placement import Placement

LINE = 32


def sampled(seed, cap, size):
    nest = CachedNest(seed)
    program = program_of(loops.from_c_source(nest.source), {}, Placement(LINE))
    return nest, by_sampling(program, cap, seed, size)


@pytest.mark.parametrize("seed", range(8))
def test_each_distance_found_is_one_that_its_reference_has(seed):
    nest, samples = sampled(seed, 40, 100)
    exact = misses_by_reference(nest.accesses(LINE), nest.references, range(41))
    for reference, distance, settled in samples.drawn:
        at_least = [*exact[reference][2], 0]
        assert settled and at_least[distance] > at_least[distance + 1]


def test_intervals_of_real_samples_cover_the_truth():
    """Independent samples, cut into groups, are independent estimates."""
    covered = []
    for seed in range(4):
        nest, samples = sampled(seed, 6, 3000)
        exact = misses_by_reference(nest.accesses(LINE), nest.references, [6])
        accesses, truth = sum(own[0] for own in exact), sum(own[2][0] for own in exact)
        for first in range(0, 3000, 60):
            found = Samples(samples.drawn[first : first + 60]).estimate(range(nest.references), accesses, 6)
            assert found.high - found.low < 0.3 * accesses
            covered.append(found.low <= truth <= found.high)
    assert sum(covered) >= 0.92 * len(covered)


@pytest.mark.parametrize("truth", [0, 1, 7, 40, 333, 500, 990, 1000])
def test_the_exact_coverage_is_at_least_the_confidence(truth):
    size, share, coverage = 50, truth / 1000, 0
    for misses in range(size + 1):
        found = Samples([(0, int(k < misses), True) for k in range(size)]).estimate([0], 1000, 1)
        if found.low <= truth <= found.high:
            coverage += math.comb(size, misses) * share**misses * (1 - share) ** (size - misses)
    assert coverage >= 0.95


def test_samples_left_open_widen_the_interval(monkeypatch):
    source = "void f(double *x) { for (int t = 0; t < 50; t++) for (int i = 0; i < 800; i += 8) x[i] = 0; }"
    monkeypatch.setattr(estimate, "MOST_STEPS", 20)
    small, large = loops.cache_misses(loops.from_c_source(source), [640, 64000], method="sample").levels
    assert small.estimate.low > 4900
    assert large.estimate.low <= 100 and large.estimate.high > 4900
