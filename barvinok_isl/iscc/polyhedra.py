"""The operations on sets and maps that are more than one call of isl."""

from __future__ import annotations

import math
from fractions import Fraction

import islpy as isl

from .._support.control import checkpoint
from .._support.conversions import from_val, show, to_val
from .._support.vectors import unit_vector
from ..errors import InputError, LimitError
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM, parts
from .values import Function, Map, Set


def power(relation: Map, exponent: int) -> Map:
    if not exponent:
        raise InputError("the exponent of a map must not be 0")
    return run_isl(Map.fixed_power_val, relation, to_val(relation.get_ctx(), exponent))


def sample(elements: Set | Map) -> Set | Map:
    if isinstance(elements, Map):
        return Map.from_basic_map(run_isl(Map.sample, elements))
    return Set.from_basic_set(run_isl(Set.sample, elements))


def points_of(elements: Set) -> list[isl.Point]:
    """The points of a set, in which the parameters count as coordinates."""
    found: list[isl.Point] = []
    stops: list[BaseException] = []

    def keep(point: isl.Point) -> isl.stat:
        try:
            found.append(point)
            checkpoint()
        except (LimitError, KeyboardInterrupt) as stop:  # islpy would print it, and raise an error of its own.
            stops.append(stop)
            return isl.stat.error
        return isl.stat.ok

    for part in parts(elements):
        whole = isl.Set.from_params(part) if part.is_params() else part.flatten()
        if not run_isl(isl.Set.is_bounded, whole.move_dims(isl.dim_type.set, 0, PARAM, 0, whole.dim(PARAM))):
            raise InputError(f"{part} has infinitely many elements, or a parameter without bounds")
        try:
            part.foreach_point(keep)  # type: ignore[arg-type]  # The stub lacks the status that stops it.
        except isl.Error as error:
            raise stops[0] if stops else error from None
    return found


def scan(elements: Set | Map) -> Set | Map:
    """The same elements, each as a part of its own."""
    points = points_of(elements.wrap() if isinstance(elements, Map) else elements)
    # iscc lists the last point first.
    united = unite([Set.empty(elements.get_space()), *map(Set.from_point, reversed(points))])
    return united.unwrap() if isinstance(elements, Map) else united


def vertices(elements: Set) -> tuple[isl.PwMultiAff, ...]:
    """The vertices of the convex hull in each space, each with the parameters for which it is one."""
    found: list[isl.Vertex] = []
    for part in parts(elements):
        hull = run_isl(isl.Set.convex_hull, part.remove_divs())
        run_isl(isl.BasicSet.compute_vertices, hull).foreach_vertex(found.append)
    return tuple(isl.PwMultiAff.alloc(vertex.get_domain().to_set(), vertex.get_expr()) for vertex in found)


def lattice_width(elements: Set) -> Function:
    """The least width of a rational polytope along an integer direction other than 0.

    That is an integer program: minimise high - low, with low <= c . v <= high for each vertex v.
    """
    from ..formats import matrices

    members = parts(elements)
    if not members:
        return Function.zero(elements.get_space())
    polytope = members[0].drop_unused_params()
    if polytope.dim(PARAM):
        raise InputError("lattice_width is not supported for a set with parameters")
    pieces, dim = polytope.get_basic_sets(), polytope.dim(isl.dim_type.set)
    if len(members) > 1 or len(pieces) > 1 or pieces[0].dim(isl.dim_type.div) or not dim or not polytope.is_bounded():
        raise InputError("lattice_width takes one bounded polytope, without floors or existential variables")
    corners = matrices.polytope_of(matrices.rows_of(pieces[0]), dim).vertices
    scale = math.lcm(*(x.denominator for corner in corners for x in corner))
    rows = []  # over high - low, low and c
    for corner in corners:
        whole = [int(x * scale) for x in corner]
        rows += [(1, 0, -1, *whole, 0), (1, 1, 1, *(-x for x in whole), 0)]
    widths = []
    for first in range(dim):  # the first entry of c that is not 0, which can be taken to be positive
        sign = [(int(i == first), 0, 0, *unit_vector(i, dim), -int(i == first)) for i in range(first + 1)]
        widths.append(from_val(run_isl(isl.Set.dim_min_val, matrices.points(rows + sign, dim + 2), 0)))
    return Function(f"{{ {show(Fraction(min(widths), scale))} }}")
