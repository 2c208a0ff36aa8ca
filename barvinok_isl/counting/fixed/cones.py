"""The count of a reduced polytope by cones: modulo primes, here or on an executor, or in whole numbers."""

from __future__ import annotations

import itertools
import math
import time
from typing import TYPE_CHECKING

from ..._kernel._count import Polyhedron, count_by_cones, count_without_primes
from ..._support import control
from ...errors import BarvinokError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SHARES = 64
_SPARE_BITS = 58  # of the modulus, which a sum of shares that do not fit together would fill


def by_cones(polytope: Polyhedron, seconds: float) -> int | None:
    """None when out of time. An attempt whose primes divide an index is repeated with others."""
    started = time.perf_counter()
    for attempt in itertools.count():
        outcome = count_by_cones(polytope, control.thread_count(), seconds, attempt)
        if outcome is None:
            break
        found, modulus, bases, cones = outcome
        if modulus:
            control.record("cones", started, "cones", bases=bases, cones=cones)
            return found
        control.checkpoint()
    control.record("cones", started)
    return None


def by_whole_cones(polytope: Polyhedron, primes: int) -> int | None:
    """By unimodular cones in whole numbers, or None if that takes longer than finding and joining so many `primes`."""
    started = time.perf_counter()
    found = count_without_primes(polytope, 2e-5 * primes + 5e-8 * primes**2)
    control.record("whole-number cones", started, None if found is None else "whole-number cones")
    return found


def by_shares(polytope: Polyhedron, executor: Executor) -> int:
    """By cones, of which each unit of work on the executor takes a share."""
    started = time.perf_counter()
    attempt = 0
    while (outcome := _add_shares(polytope.inequalities, attempt, executor)) is None:
        attempt += 1
    control.record("cones", started, "cones on an executor", cones=outcome[1])
    return outcome[0]


def _add_shares(rows: list[list[int]], attempt: int, executor: Executor) -> tuple[int, int] | None:
    """The count and the number of cones, or None if this attempt's primes divide an index."""
    from ..._support.distribute import map_unordered  # concurrent.futures is slow to import

    units = zip(itertools.repeat(rows), itertools.repeat(attempt), range(_SHARES))
    total = cones = 0
    for residue, modulus, _, more_cones in map_unordered(_count_share, units, executor, phase="shares", total=_SHARES):
        if not modulus:
            return None
        total, cones = (total + residue) % modulus, cones + more_cones
    if total > modulus >> _SPARE_BITS:
        raise BarvinokError("the workers' results do not fit together; install one build on all of them")
    return total, cones


def _count_share(rows: list[list[int]], attempt: int, share: int) -> tuple[int, int, int, int]:
    outcome = count_by_cones(Polyhedron([], rows, 1, len(rows[0]) - 1), 1, math.inf, attempt, share, _SHARES)
    assert outcome is not None
    return outcome
