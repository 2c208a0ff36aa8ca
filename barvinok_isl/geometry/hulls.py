"""From inequalities to generators and, by duality, back. The double description method itself is in the kernel."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from .._kernel import _count
from .._support.vectors import Vector, negated


class Generators(NamedTuple):
    """A cone as the sum of primitive extreme rays and a linear space. `tight[i]`: the inequalities zero on ray i."""

    rays: list[Vector]
    lines: list[Vector]
    tight: list[frozenset[int]]


def cone_generators(inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int) -> Generators:
    """The generators of {x : a.x >= 0 for each inequality, a.x = 0 for each equation}, rays in sorted order."""
    rays, lines = rays_and_lines(inequalities, equations, dim)
    return Generators(rays, lines, incidences(rays, inequalities))


def rays_and_lines(
    inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int
) -> tuple[list[Vector], list[Vector]]:
    """`cone_generators` without the incidences. The rays are orthogonal to the lines, which makes them unique."""
    rays, found = _count.cone_generators(inequalities, equations, dim)
    lines: list[Vector] = []
    if found:
        from .lattice import null_space  # flint is slow to import, and most cones hold no line.

        lines = null_space([*inequalities, *equations], dim)
        rays, _ = _count.cone_generators(inequalities, [*equations, *lines], dim)
    return list(map(tuple, rays)), lines


def incidences(vectors: Sequence[Vector], rows: Sequence[Vector]) -> list[frozenset[int]]:
    """For each vector, the positions of the rows that are zero on it."""
    return list(map(frozenset, _count.incidences(vectors, rows)))


def extreme_points(points: Sequence[Vector], facets: Sequence[Vector], dim: int) -> list[Vector]:
    """The vertices, sorted, among the points (q, p) whose hull has these facets and this dimension."""
    return sorted(points[i] for i in _count.vertices_among(points, facets, dim))


def affine_dimension(inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int) -> int:
    """Of the polyhedron with these rows (c, a); -1 if it is empty. Linear programs find it, with no vertex listed."""
    flat = implicit_equations(inequalities, equations, dim)
    if flat is None:
        return -1
    _, lines = _count.cone_generators((), [*equations, *(inequalities[i] for i in flat)], dim + 1)
    return len(lines) - 1


def implicit_equations(inequalities: Sequence[Vector], equations: Sequence[Vector], dim: int) -> list[int] | None:
    """The positions of the inequalities that are zero on all of the polyhedron; None if it is empty."""
    found = _count.examine_polyhedron([*inequalities, *equations, *map(negated, equations)], dim)
    return None if found is None else [i for i in found[1] if i < len(inequalities)]
