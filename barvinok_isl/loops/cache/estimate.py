"""Misses judged from a uniform sample of the accesses. The kernel looks back from each for its line."""

from __future__ import annotations

import math
import random
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..._support import control
from ...counting.points.sampling import sample_by_space
from .accesses import Program
from .program import leaves_of
from .results import CONFIDENCE, Estimate
from .trace import Compiled
from .workers import require_words, result_of, workers

MOST_STEPS = 4_000_000
"""Accesses looked at for one sample. That fills a cache of 1 MiB even at 200 accesses a line."""

_STEPS_IN_ALL = 400_000_000
"""A few seconds. A pilot sample, which is then dropped, tells how many samples that pays for."""
_PILOT, _FEWEST_SAMPLES, _MOST_SAMPLES = 20, 100, 4000


@dataclass(frozen=True)
class Samples:
    """For each access drawn: its reference, its stack distance, and whether that is settled or a lower bound."""

    drawn: Sequence[tuple[int, int, bool]]

    def estimate(self, references: Collection[int], accesses: int, capacity: int) -> Estimate:
        """The samples that fall on some references are uniform on those. One left open counts against both limits."""
        own = [(distance, settled) for reference, distance, settled in self.drawn if reference in references]
        misses = sum(distance >= capacity for distance, _ in own)
        hits = sum(settled and distance < capacity for distance, settled in own)
        low, high = _least_share(misses, len(own)), 1 - _least_share(hits, len(own))
        middle = Fraction(misses + len(own) - hits, 2 * len(own)) if own else Fraction(1, 2)
        return Estimate(round(middle * accesses), math.floor(low * accesses), math.ceil(high * accesses))


def by_sampling(program: Program, cap: int, seed: int | None, size: int | None = None) -> Samples:
    """Distances are cut off at `cap` lines. The number of samples follows from their cost, unless `size` gives it."""
    started, generator = time.perf_counter(), random.Random(seed)
    compiled, leaves = Compiled(program), leaves_of(program.root)
    domains = [leaf.elements.domain() for leaf in leaves]

    def look_back(size: int) -> tuple[Samples, int]:
        accesses = [(leaves[number], counters) for number, counters in sample_by_space(domains, size, generator)]
        require_words(counters for _, counters in accesses)
        drawn: list[tuple[int, int, bool]] = []
        steps = 0
        with workers() as (pool, stop):
            answers = [
                pool.submit(compiled.trace.look_back, compiled.paths[leaf], counters, cap, MOST_STEPS, stop)
                for leaf, counters in accesses
            ]
            for (leaf, _), answer in zip(accesses, answers, strict=True):
                control.checkpoint("samples", len(drawn), size)
                distance, settled, own_steps = result_of(answer)
                drawn.append((leaf.reference, distance, settled))
                steps += own_steps
        return Samples(drawn), steps

    if size is None:
        _, steps = look_back(_PILOT)
        size = min(max(_STEPS_IN_ALL * _PILOT // (steps + 1), _FEWEST_SAMPLES), _MOST_SAMPLES)
    samples, _ = look_back(size)
    control.record("samples", started, "sample", samples=size)
    return samples


@cache
def _least_share(successes: int, trials: int) -> Fraction:
    """The lower limit of Clopper and Pearson's interval: the share at which so many successes become unlikely."""
    if not successes:
        return Fraction(0)
    tail = range(successes, trials + 1)
    log_ways = [math.lgamma(trials + 1) - math.lgamma(k + 1) - math.lgamma(trials - k + 1) for k in tail]

    def chance(share: float) -> float:
        yes, no = math.log(share), math.log1p(-share)
        return sum(math.exp(ways + k * yes + (trials - k) * no) for k, ways in zip(tail, log_ways, strict=True))

    low, high = 0.0, successes / trials
    while high - low > high / 10_000:
        middle = (low + high) / 2
        low, high = (middle, high) if chance(middle) < (1 - CONFIDENCE) / 2 else (low, middle)
    return Fraction(low)
