"""The count of one polyhedron without parameters, and the choice of how to get it.

Cones take time that follows the digits of the input, enumeration the points, and tables the ranges of the variables.
Only the time of cones cannot be estimated. They get a short first turn, which settles most inputs, and then take
turns with the others.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING

import islpy as isl

from ..._kernel._count import Atoms, Polyhedron
from ..._support import control
from ..._support.shortcuts import Shortcut
from ...errors import UnboundedError
from ...presburger.interruptible import run_isl
from ...presburger.polyhedra import shadow
from .cones import by_cones, by_shares, by_whole_cones
from .enumeration import Enumerating, by_enumeration
from .tables import by_table, seconds_for_cones, table_routes
from .turns import Route, by_turns

if TYPE_CHECKING:
    from concurrent.futures import Executor

TABLE_METHODS = ("partial-sums", "tree-search")

MANY_VARIABLES = 10  # from here on, planning tables takes less time than the reduction and the first turn of cones
_FEW_VARIABLES = 3  # up to here, tables do nothing that enumeration does not
_SECONDS_BEFORE_EXECUTOR = 0.1
_FLOOR_SUM_BITS = 30  # Euclid's steps in Python beat the kernel's lattice reductions once products pass a word.
_FEW_PRIMES = 24
_SURELY_SLOWER = 1000  # the factor by which the guess at cones must pass a table's time for cones to get no turn

_TABLES_FIRST = Shortcut("fixed: tables before the reduction", "tables take any rows, redundant or not")
_FLOOR_SUMS = Shortcut("fixed: a polygon by floor sums", "the polygon is bounded and has no equalities")
_WHOLE_CONES = Shortcut("fixed: cones in whole numbers", "the polytope is reduced; out of time means no result")
_RIVALS = Shortcut("fixed: other routes after the first turn of cones", "every route gives the same value")

_Rivals = Callable[[], Sequence[Route[int]]]


def count_polyhedron(polyhedron: Polyhedron, method: str = "auto", executor: Executor | None = None) -> int:
    """The number of integer points of any polyhedron without parameters. Infinitely many is an UnboundedError."""
    if method in TABLE_METHODS:
        found = by_table(polyhedron, method)
        return count_polyhedron(polyhedron, "auto", executor) if found is None else found
    if method != "auto" or polyhedron.dimension <= _FEW_VARIABLES:
        return _by_factors(polyhedron, method, executor, tuple)
    tables = cache(partial(table_routes, polyhedron, _first_turn(polyhedron)))
    if _TABLES_FIRST.when(polyhedron.freedom >= MANY_VARIABLES):
        found = _by_quick_table(tables(), polyhedron)
        if found is not None:
            return found
    try:
        # Eliminating an equality mixes the variables, which may hide their short ranges from the factors' tables.
        return _by_factors(
            polyhedron, method, executor, lambda: [*map(_ForWhole, tables())] if polyhedron.equalities else []
        )
    except _WholeCounted as counted:
        return counted.total


def count_polytope(
    polytope: Polyhedron, method: str = "auto", executor: Executor | None = None, rivals: _Rivals = tuple
) -> int:
    """The number of integer points of a factor that `Atoms.reduce` made, by "auto", "kernel" or "enumerate"."""
    if method == "enumerate":
        return by_enumeration(polytope)
    found = (
        _by_cheapest(polytope, math.inf if executor is None else _SECONDS_BEFORE_EXECUTOR, rivals)
        if method == "auto"
        else None
    )
    if found is None:
        found = by_cones(polytope, math.inf) if executor is None else by_shares(polytope, executor)
    assert found is not None
    return found


def _by_factors(polyhedron: Polyhedron, method: str, executor: Executor | None, rivals: _Rivals) -> int:
    started = time.perf_counter()
    reduced = Atoms(0).reduce(polyhedron)
    factors = [] if reduced is None else reduced.factors
    control.record("reduction", started, None if factors else "closed form")
    if reduced is None:
        return 0
    if not reduced.bounded:
        if not run_isl(isl.Set.is_empty, shadow(reduced.rest, isl.DEFAULT_CONTEXT)):
            raise UnboundedError("the set has infinitely many integer points")
        return 0
    product = reduced.multiplier
    for factor in factors:
        product = product and product * count_polytope(factor, method, executor, rivals)
    return product


def _by_cheapest(polytope: Polyhedron, longest: float, rivals: _Rivals) -> int | None:
    """None when cones alone are left to try, or when they are to go to an executor after `longest` seconds."""
    constant_bits, coefficient_bits = polytope.bits
    if _FLOOR_SUMS.when(polytope.dimension == 2 and coefficient_bits >= _FLOOR_SUM_BITS):
        return _by_floor_sums(polytope)
    primes = polytope.dimension * (constant_bits - coefficient_bits) // 60
    if _WHOLE_CONES.when(primes > _FEW_PRIMES) and (found := by_whole_cones(polytope, primes)) is not None:
        return found
    turn = _first_turn(polytope)
    tables = cache(partial(table_routes, polytope, turn)) if polytope.dimension > _FEW_VARIABLES else list
    found = _by_quick_table(tables(), polytope) if polytope.dimension >= MANY_VARIABLES else None
    if found is None:
        found = by_cones(polytope, turn)
    if not _RIVALS.when(found is None):
        return found
    routes = [*tables(), *rivals()]
    if routes:  # An executor takes only cones, which seldom end where a table is affordable.
        longest = math.inf
    return by_turns(partial(by_cones, polytope), turn, [*routes, Enumerating(polytope, turn)], longest)


def _first_turn(polytope: Polyhedron) -> float:
    """About the seconds that it takes to plan the other routes."""
    return 1e-4 + 1e-6 * polytope.dimension**3


def _by_quick_table(routes: Sequence[Route[int]], polytope: Polyhedron) -> int | None:
    """By a table that is expected to be done about when the first turn of cones would be, or long before cones."""
    turn = _first_turn(polytope)
    longest = max(turn / 2, min(seconds_for_cones(polytope) / _SURELY_SLOWER, 1)) if routes else 0
    return by_turns(lambda _: None, 0, routes, longest)


def _by_floor_sums(polygon: Polyhedron) -> int:
    from ...planar.halfplanes import count_halfplanes  # brings in flint, which most counts do without

    assert not polygon.equalities
    started = time.perf_counter()
    found = count_halfplanes((c, a, b) for c, a, b in polygon.inequalities)
    control.record("floor sums", started, "floor sums")
    return found


class _WholeCounted(Exception):
    """Ends the counting of a polyhedron's factors."""

    def __init__(self, total: int) -> None:
        self.total = total


class _ForWhole(Route[int]):
    """A route for a whole polyhedron that takes turns with the routes for one of its factors."""

    def __init__(self, route: Route[int]) -> None:
        self._route, self.expected, self.head_start = route, route.expected, route.head_start

    def attempt(self, seconds: float) -> None:
        if (total := self._route.attempt(seconds)) is not None:
            raise _WholeCounted(total)
