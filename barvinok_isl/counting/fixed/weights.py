"""A polynomial summed over many short-ranged variables, as counts that tables can take.

A factor x >= 0 is the number of t with 0 <= t < x, so each factor of a monomial becomes one more variable.
"""

from __future__ import annotations

import math
import time
from collections import Counter
from collections.abc import Sequence

from ..._kernel._count import Polyhedron, sparse_with_bounds
from ..._support import control
from ...presburger.polyhedra import with_floor_variables
from .dispatch import MANY_VARIABLES, count_polyhedron
from .tables import seconds_for_cones, table_routes

Monomial = tuple[int, ...]  # a column for each factor

_SECONDS_PER_MONOMIAL = 5e-4  # to plan its table
_WEIGHTED_SLOWDOWN = 10  # of cones, against those of a plain count
_MOST_MONOMIALS = 20_000


def sum_by_tables(
    polytope: Polyhedron, terms: Sequence[tuple[Sequence[int], int]], floors: Sequence[tuple[Sequence[int], int]]
) -> int | None:
    """The sum of a polynomial in the columns and then in floors of earlier ones. None unless this should beat cones."""
    if polytope.first_variable > 1 or polytope.dimension < MANY_VARIABLES:
        return None
    started = time.perf_counter()
    polytope, bounds = sparse_with_bounds(with_floor_variables(polytope, floors))
    if any(low is None or high is None for low, high in bounds[1:]):
        return None
    origins = [min(low or 0, 0) for low, _ in bounds]
    monomials = _shifted(terms, origins)
    if monomials is None or not _pays(polytope, monomials, origins):
        return None
    total = 0
    for done, (monomial, coefficient) in enumerate(monomials.items()):
        control.checkpoint("monomials", done, len(monomials))
        total += coefficient * count_polyhedron(_lifted(polytope, monomial, origins))
    control.record("sums by tables", started, "summation by tables")
    return total


def _shifted(terms: Sequence[tuple[Sequence[int], int]], origins: Sequence[int]) -> dict[Monomial, int] | None:
    """The polynomial in x - origin, or None if that has too many terms."""
    total: Counter[Monomial] = Counter()
    for columns, coefficient in terms:
        product: Counter[Monomial] = Counter({(): coefficient})
        for column in sorted(columns):
            control.checkpoint()
            longer = Counter({(*monomial, column): factor for monomial, factor in product.items()})
            if origins[column]:
                longer.update({monomial: factor * origins[column] for monomial, factor in product.items()})
            if len(total) + len(product := longer) > _MOST_MONOMIALS:
                return None
        total.update(product)
    return {monomial: coefficient for monomial, coefficient in total.items() if coefficient}


def _lifted(polytope: Polyhedron, monomial: Monomial, origins: Sequence[int]) -> Polyhedron:
    """It has as many points as the product of x - origin over the monomial sums to."""
    rows, dimension = polytope.inequalities, polytope.dimension + len(monomial)
    for own, column in enumerate(monomial, 1 + polytope.dimension):
        above, below = [0] * (1 + dimension), [0] * (1 + dimension)
        above[0], above[own] = -origins[column], 1
        below[0], below[column], below[own] = -1, 1, -1
        rows += [above, below]
    return Polyhedron(polytope.equalities, rows, 1, dimension)


def _pays(polytope: Polyhedron, monomials: dict[Monomial, int], origins: Sequence[int]) -> bool:
    routes = table_routes(_lifted(polytope, max(monomials, key=len, default=()), origins), math.inf)
    each = min((route.expected for route in routes), default=math.inf) + _SECONDS_PER_MONOMIAL
    return len(monomials) * each < _WEIGHTED_SLOWDOWN * seconds_for_cones(polytope)
