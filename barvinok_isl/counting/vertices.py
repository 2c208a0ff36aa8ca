"""Counting a polytope that was given by its vertices, where it has so many facets that cones would be slow."""

from __future__ import annotations

import time

from .._kernel import _count
from .._support import control
from .._support.shortcuts import Shortcut
from .._support.vectors import negated
from ..geometry.polytope import Polytope, spanning_points

_LIFTING = Shortcut("lifting from vertices", "the polytope is the hull of its points, with no ray")
_ALWAYS_CHEAP = 2e7  # rows evaluated in about a tenth of a second
# Measured on hulls of random points: the cones of a facet take as long as this many rows in up to three dimensions,
_CONE_WORK = 1e5
_CONE_GROWTH = 100.0  # and this many times longer with each further dimension, as their indices grow.


def count_from_vertices(polytope: Polytope) -> int | None:
    """The number of integer points, by `count_by_lifting`. None where the routes for inequalities should be faster."""
    if not spanning_points(polytope):
        return None
    dim, facets = polytope.dim, len(polytope.inequalities)
    most_work = max(_ALWAYS_CHEAP, facets * _CONE_WORK * _CONE_GROWTH ** min(max(dim - 3, 0), 100))
    found = count_by_lifting(polytope, most_work) if facets > 4 * dim else None
    _LIFTING.when(found is not None)
    return found


def count_by_lifting(polytope: Polytope, most_work: float = float("inf")) -> int | None:
    """Coordinate by coordinate, within the shadows of the vertices. None if that would evaluate more rows than allowed.

    >>> count_by_lifting(Polytope.from_vertices([(0, 0), (100, 0), (0, "100/3")]))
    1751
    """
    assert polytope.dim and spanning_points(polytope)
    started = time.perf_counter()
    rows = [*polytope.inequalities, *polytope.equations, *map(negated, polytope.equations)]
    found = _count.count_by_lifting(spanning_points(polytope), rows, control.thread_count(), most_work)
    control.record("lifting", started, None if found is None else "lifting")
    return found
