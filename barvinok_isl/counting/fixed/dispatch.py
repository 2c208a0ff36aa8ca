"""The count of one reduced polytope without parameters, and the choice of how to get it.

Cones take time that follows the digits of the input; enumeration takes time that follows the points. Cones get a
short first turn, which settles most inputs. If enumeration then looks affordable, the two take turns of growing
length, so the total stays within a small multiple of the better one. The clock picks the route, never the result.
"""

from __future__ import annotations

import itertools
import math
import time
from typing import TYPE_CHECKING

from ..._kernel._count import Enumeration, Polyhedron, count_by_cones, count_without_primes
from ..._support import control
from ...errors import BarvinokError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SECONDS_PER_ROW = 4e-9
_HOPELESS_LOG2_WORK = 44
_SECONDS_BEFORE_EXECUTOR = 0.05
_FLOOR_SUM_BITS = 30
_FEW_PRIMES = 24
_SHARES = 64
_ATTEMPTS = 20


def count_polytope(polytope: Polyhedron, method: str = "auto", executor: Executor | None = None) -> int:
    """The number of integer points of a factor that `Atoms.reduce` made, by one of the methods of `count`."""
    if method == "enumerate":
        plan = Enumeration.prepare(polytope, math.inf)
        assert plan is not None
        return _by_enumeration(plan, math.inf) or 0
    if method == "auto":
        constant_bits, coefficient_bits = polytope.bits
        if polytope.dimension == 2 and coefficient_bits >= _FLOOR_SUM_BITS:
            return _by_floor_sums(polytope)
        primes = polytope.dimension * (constant_bits - coefficient_bits) // 60
        found = _without_primes(polytope, primes) if primes > _FEW_PRIMES else None
        if found is None:
            found = _by_turns(polytope, math.inf if executor is None else _SECONDS_BEFORE_EXECUTOR)
        if found is not None:
            return found
    return (_by_cones(polytope, math.inf) if executor is None else _by_shares(polytope, executor)) or 0


def _without_primes(polytope: Polyhedron, primes: int) -> int | None:
    """A long count needs many primes. If its cones are few, whole numbers are done before those are even found."""
    started = time.perf_counter()
    found = count_without_primes(polytope, 2e-5 * primes + 5e-8 * primes**2)
    control.record("whole-number cones", started, None if found is None else "whole-number cones")
    return found


def _by_floor_sums(polygon: Polyhedron) -> int:
    """Euclid's steps in Python beat the kernel's lattice reductions once coefficients pass a machine word."""
    from ...planar.halfplanes import count_halfplanes

    started = time.perf_counter()
    found = count_halfplanes((c, a, b) for c, a, b in polygon.inequalities)
    control.record("floor sums", started, "floor sums")
    return found


def _by_turns(polytope: Polyhedron, longest_turn: float) -> int | None:
    """None when cones alone are left to try, or when their turn would pass `longest_turn` seconds."""
    turn = 1e-4 + 1e-6 * polytope.dimension**3  # about what it takes to prepare an enumeration
    plan = None
    while plan is None:
        if (found := _by_cones(polytope, turn)) is not None:
            return found
        started = time.perf_counter()
        plan = Enumeration.prepare(polytope, 4 * turn)
        control.record("enumeration", started)
        turn *= 8
    log2_work = plan.log2_work()
    if not log2_work < _HOPELESS_LOG2_WORK:
        return None
    expected = _SECONDS_PER_ROW * 2**log2_work
    while expected / 2 < longest_turn:
        if expected > turn / 8 and (found := _by_cones(polytope, expected / 2)) is not None:
            return found
        expected = 4 * max(expected, turn / 8)
        if (found := _by_enumeration(plan, expected)) is not None:
            return found
    return None


def _by_enumeration(plan: Enumeration, seconds: float) -> int | None:
    started = time.perf_counter()
    found = plan.count(control.thread_count(), seconds)
    control.record("enumeration", started, None if found is None else "enumeration")
    return found


def _by_cones(polytope: Polyhedron, seconds: float) -> int | None:
    started = time.perf_counter()
    for attempt in range(_ATTEMPTS):
        outcome = count_by_cones(polytope, control.thread_count(), seconds, attempt)
        if outcome is None:
            control.record("cones", started)
            return None
        found, modulus, bases, cones = outcome
        if modulus:
            control.record("cones", started, "cones", bases=bases, cones=cones)
            return found
    raise _unlucky()


def _by_shares(polytope: Polyhedron, executor: Executor) -> int:
    from ..._support.distribute import map_unordered

    started = time.perf_counter()
    rows = polytope.inequalities
    for attempt in range(_ATTEMPTS):
        units = zip(itertools.repeat(rows), itertools.repeat(attempt), range(_SHARES))
        total = cones = 0
        for residue, modulus, _, more_cones in map_unordered(
            _count_share, units, executor, phase="shares", total=_SHARES
        ):
            if not modulus:
                break
            total, cones = (total + residue) % modulus, cones + more_cones
        else:
            # The modulus has 58 bits to spare, which a sum of shares that do not fit together would fill.
            if total > modulus >> 58:
                raise BarvinokError("the workers' results do not fit together; install one build on all of them")
            control.record("cones", started, "cones on an executor", cones=cones)
            return total
    raise _unlucky()


def _count_share(rows: list[list[int]], attempt: int, share: int) -> tuple[int, int, int, int]:
    outcome = count_by_cones(Polyhedron([], rows, 1, len(rows[0]) - 1), 1, math.inf, attempt, share, _SHARES)
    assert outcome is not None
    return outcome


def _unlucky() -> BarvinokError:
    return BarvinokError(f"{_ATTEMPTS} choices of primes in a row divided an index of this polytope")
