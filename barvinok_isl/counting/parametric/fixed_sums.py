"""Sums of a weight over a factor without parameters, where something is quicker than cones."""

from __future__ import annotations

import time
from fractions import Fraction

import islpy as isl
from flint import fmpq_mpoly

from ..._kernel._count import Atoms, Cell, Factor
from ..._support import control
from ..._support.conversions import from_fmpq, int_from_val, to_fmpq
from ..._support.shortcuts import Shortcut
from ...planar.halfplanes import vertices_of_halfplanes
from ...planar.polygon_sum import sum_convex_polygon
from ..fixed.dispatch import count_polytope

_POINTS_PER_CONE = 10  # that cost as much as one cone does
_FEW_POINTS = Shortcut("sums: point by point", "the factor is bounded and has no parameters")


def polygon_sum(polygon: Factor, weight: fmpq_mpoly, dimension: int) -> fmpq_mpoly:
    """The plane has a method of its own, which copes with high degrees."""
    started = time.perf_counter()
    vertices = vertices_of_halfplanes((c, a, b) for c, a, b in polygon.inequalities)
    x, y = (weight.context().nvars() - dimension + variable for variable in polygon.variables)
    groups: dict[tuple[int, ...], dict[tuple[int, int], int | Fraction]] = {}
    for monomial, coefficient in weight.terms():
        rest = list(map(int, monomial))
        powers, rest[x], rest[y] = (rest[x], rest[y]), 0, 0
        groups.setdefault(tuple(rest), {})[powers] = from_fmpq(coefficient)
    sums = {rest: to_fmpq(sum_convex_polygon(vertices, own)) for rest, own in groups.items()}
    control.record("polygon sums", started, "polygon sum")
    return weight.context().from_dict(sums)


def pointwise_sum(polytope: Factor, weight: fmpq_mpoly, dimension: int, cones: int) -> fmpq_mpoly | None:
    """The sum point by point, or None if that would take longer than this many cones."""
    if not _FEW_POINTS.when(count_polytope(polytope) <= _POINTS_PER_CONE * cones):
        return None
    started = time.perf_counter()
    first, degrees = weight.context().nvars() - dimension, weight.degrees()
    used = {i: first + variable for i, variable in enumerate(polytope.variables) if degrees[first + variable] > 0}
    text, _ = Atoms(polytope.dimension).write_polylib([Cell([], polytope.inequalities)], polytope.dimension)
    points: list[isl.Point] = []
    isl.Set(text).foreach_point(points.append)
    result = weight * 0
    for point in points:
        control.checkpoint()
        result += weight.subs(
            {own: int_from_val(point.get_coordinate_val(isl.dim_type.set, i)) for i, own in used.items()}
        )
    control.record("pointwise sums", started, "pointwise sum")
    return result
