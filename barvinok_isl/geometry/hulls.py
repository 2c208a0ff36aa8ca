"""From inequalities to generators and, by duality, back. The one module that uses cddlib, in exact arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import cdd

from .._support.control import checkpoint
from .._support.numerals import show
from .._support.vectors import Vector, dot, negated, unit_vector
from .lattice import null_space, rank


class Generators(NamedTuple):
    """A cone as the sum of primitive extreme rays and a linear space. `tight[i]`: the inequalities zero on ray i."""

    rays: list[Vector]
    lines: list[Vector]
    tight: list[frozenset[int]]


class _Long(int):
    """pycddlib passes long integers through str(), which Python refuses past some thousands of digits."""

    def __str__(self) -> str:
        return show(int(self))


def cone_generators(inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int) -> Generators:
    """The generators of {x : a.x >= 0 for each inequality, a.x = 0 for each equation}, rays in sorted order."""
    lines = null_space([*inequalities, *equations], dim)
    equations = [*equations, *lines]  # The part orthogonal to the lines is pointed.
    found = {}
    if inequalities and len(lines) < dim:
        for tight in _incidences(inequalities, equations):
            checkpoint()
            # Each ray is solved from its tight rows, as pycddlib cannot return numbers of any length either.
            for ray in null_space([*equations, *(inequalities[i] for i in tight)], dim):
                slack = next(row for i, row in enumerate(inequalities) if i not in tight)
                found[ray if dot(slack, ray) > 0 else negated(ray)] = tight
    rays = sorted(found)
    return Generators(rays, lines, [found[ray] for ray in rays])


def _incidences(inequalities: Sequence[Vector], equations: Sequence[Vector]) -> list[frozenset[int]]:
    rows = [[0, *map(_Long, row)] for row in (*inequalities, *equations)]
    matrix = cdd.Matrix(rows, number_type="fraction")
    matrix.rep_type = cdd.RepType.INEQUALITY
    matrix.lin_set = frozenset(range(len(inequalities), len(rows)))
    return [frozenset(i for i in tight if i < len(inequalities)) for tight in cdd.Polyhedron(matrix).get_incidence()]


def affine_dimension(inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int) -> int:
    """Of the polyhedron with these rows (c, a); -1 if it is empty."""
    rays, lines, _ = cone_generators([*inequalities, unit_vector(0, dim + 1)], equations, dim + 1)
    return rank([*rays, *lines]) - 1 if any(ray[0] for ray in rays) else -1
