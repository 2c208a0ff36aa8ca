"""Sums of a weight over a factor without parameters, where something is quicker than cones."""

from __future__ import annotations

import time
from typing import Any

import islpy as isl

from ..._kernel._count import Atoms, Cell, Factor
from ..._support import control
from ...presburger.objects import from_val
from ..fixed.dispatch import count_polytope
from .rings import Polynomial

_POINTS_PER_CONE = 10  # that cost as much as one cone does


def polygon_sum(polygon: Factor, weight: Polynomial, dimension: int) -> Polynomial:
    """The plane has a method of its own, which copes with high degrees."""
    from ...planar.forms import from_fmpq, to_fmpq
    from ...planar.halfplanes import vertices_of_halfplanes
    from ...planar.polygon_sum import sum_convex_polygon

    started = time.perf_counter()
    vertices = vertices_of_halfplanes((c, a, b) for c, a, b in polygon.inequalities)
    x, y = (weight.context().nvars() - dimension + variable for variable in polygon.variables)
    groups: dict[tuple[int, ...], dict[tuple[int, int], Any]] = {}
    for monomial, coefficient in weight.terms():
        rest = list(map(int, monomial))
        powers, rest[x], rest[y] = (rest[x], rest[y]), 0, 0
        groups.setdefault(tuple(rest), {})[powers] = from_fmpq(coefficient)
    sums = {rest: to_fmpq(sum_convex_polygon(vertices, own)) for rest, own in groups.items()}
    control.record("polygon sums", started, "polygon sum")
    return weight.context().from_dict(sums)


def pointwise_sum(polytope: Factor, weight: Polynomial, dimension: int, cones: int) -> Polynomial | None:
    """The sum point by point, or None if that would take longer than this many cones."""
    if count_polytope(polytope) > _POINTS_PER_CONE * cones:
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
        result += weight.subs({own: from_val(point.get_coordinate_val(isl.dim_type.set, i)) for i, own in used.items()})
    control.record("pointwise sums", started, "pointwise sum")
    return result
