"""Whether a union of rational polyhedra is itself one.

It is, exactly if it fills its envelope: the constraints of the parts that hold on all of them (Bemporad, Fukuda and
Torrisi, "Convexity recognition of the union of polyhedra", 2001).
"""

from __future__ import annotations

from collections.abc import Sequence

from .._support.control import checkpoint
from .._support.vectors import Vector, dot, negated, unit_vector
from .hulls import cone_generators
from .lattice import rank


def convex_union(parts: Sequence[list[Vector]], dim: int) -> list[Vector] | None:
    """The inequalities (c, a) of the union of polyhedra that are given by theirs; None if it is not convex."""
    inhabited = [(rows, found) for rows in parts if (found := _generators(rows, dim))]
    if not inhabited:
        return [negated(unit_vector(0, dim + 1))]
    everything = [generator for _, generators in inhabited for generator in generators]
    candidates = dict.fromkeys(row for rows, _ in inhabited for row in rows)
    envelope = [row for row in candidates if all(dot(row, generator) >= 0 for generator in everything)]
    # Parts of a lower dimension fill nothing, and a convex union has them in the closure of the others.
    full = rank(_generators(envelope, dim))
    uncovered = [envelope]
    for rows in (rows for rows, generators in inhabited if rank(generators) == full):
        uncovered = [rest for region in uncovered for rest in _outside(region, rows, dim, full)]
    return None if uncovered else envelope


def _outside(region: list[Vector], rows: list[Vector], dim: int, full: int) -> list[list[Vector]]:
    """The closed pieces of `region`, of its own dimension, in which one of the rows is negative."""
    pieces = []
    for i, row in enumerate(rows):
        checkpoint()
        piece = [*region, *rows[:i], negated(row)]
        generators = _generators(piece, dim)
        if rank(generators) == full and any(dot(row, generator) for generator in generators):
            pieces.append(piece)
    return pieces


def _generators(rows: list[Vector], dim: int) -> list[Vector]:
    """Of the cone over the polyhedron; none if it is empty."""
    rays, lines, _ = cone_generators([*rows, unit_vector(0, dim + 1)], (), dim + 1)
    return [*rays, *lines, *map(negated, lines)] if any(ray[0] for ray in rays) else []
