"""The Ehrhart quasi-polynomial: by interpolation if the period is short, else as a count with the parameter t."""

from __future__ import annotations

import math
import time
from collections.abc import Hashable, Mapping

import islpy as isl
from flint import fmpq_mat

from ..._kernel._count import Polyhedron
from ..._support import control
from ..._support.conversions import quotient, to_fmpq
from ..._support.shortcuts import Shortcut
from ..._support.vectors import Rational, Vector, unit_vector
from ...geometry.polytope import Polytope
from ...quasipolynomial.model import Division, FloorPolynomial, Linear, Slots
from ...quasipolynomial.slot_ring import SlotRing
from ...quasipolynomial.writing import write_polynomial
from ...text.weights import weight_terms
from ..card import card, summate
from ..count import count
from ..fixed.tables import table_routes
from .denominators import MOST_VALUES
from .periodic import constant, periodic_tail
from .quasipolynomial import QuasiPolynomial
from .shape import EhrhartShape

_MOST_VALUES_BY_CONES = 500  # One parametric count with floors costs about as much as this many fixed ones.
_QUICK_TABLE_SECONDS = 1.0  # for the largest dilation; most of the others are far smaller

_INTERPOLATED = Shortcut("ehrhart: interpolation", "there is no weight and no face is left out, so reciprocity holds")


def count_dilations(
    shape: EhrhartShape, weight: str | Mapping[Vector, object] | None, *, values_only: bool = False
) -> QuasiPolynomial:
    """`values_only` says that the result will be evaluated and not printed."""
    terms = None if weight is None else weight_terms(weight, shape.polytope.names)
    if not shape.denominators or terms == {}:
        return QuasiPolynomial(constant(0))
    started = time.perf_counter()
    if _INTERPOLATED.when(terms is None and not shape.strict and _suits_interpolation(shape, values_only)):
        strategy, floors = "interpolation", interpolate(shape)
    else:
        strategy, floors = "dilation", sum_over_dilation(shape, terms)
    control.record("ehrhart", started, strategy)
    return QuasiPolynomial(floors, shape.stride, shape.denominator, _origin(shape, terms))


def _suits_interpolation(shape: EhrhartShape, values_only: bool) -> bool:
    """Interpolation is the faster route, but it needs a floor for each residue, so it must save much to be worth that.

    It does where the vertices are many: the parametric count needs cones at each, while `count` can use tables.
    """
    values = shape.denominator * (shape.dim + 1)
    if shape.denominator <= (2 if shape.dim > 4 else 1) or (values_only and values <= _MOST_VALUES_BY_CONES):
        return True
    if not shape.has_many_vertices or values > MOST_VALUES:
        return False
    return values <= _MOST_VALUES_BY_CONES or _has_quick_table(shape, values // 2)


def _has_quick_table(shape: EhrhartShape, t: int) -> bool:
    equations, walls = ([[t * c, *a] for c, *a in rows] for rows in (shape.equations, shape.walls))
    routes = table_routes(Polyhedron(equations, walls, 1, shape.polytope.dim), math.inf)
    return any(route.expected <= _QUICK_TABLE_SECONDS for route in routes)


def _origin(shape: EhrhartShape, weight: Mapping[Vector, Rational] | None) -> Hashable:
    """In the plane, the vertices and the weight, as `plane.ehrhart_polygon` has them too."""
    if shape.polytope.dim != 2 or shape.strict:
        return None
    vertices = frozenset(tuple(quotient(x, shape.stride) for x in vertex) for vertex in shape.polytope.vertices)
    return vertices, frozenset((weight or {(0, 0): 1}).items())


def sum_over_dilation(shape: EhrhartShape, weight: Mapping[Vector, Rational] | None) -> FloorPolynomial:
    """From the count of [t] -> { x : t >= 1 and A x + t c >= 0 }."""
    dim = shape.polytope.dim
    walls = [(0, *row) for row in shape.walls] + [(-1, *unit_vector(0, dim + 1))]
    walls += [(-1, *row) for row in shape.strict]
    cone = Polytope(walls, [(0, *row) for row in shape.equations], names=["t", *(f"x{i}" for i in range(dim))])
    points = cone.to_isl().to_set().move_dims(isl.dim_type.param, 0, isl.dim_type.set, 0, 1)
    if weight is None:
        return periodic_tail(card(points))
    ring = SlotRing(Slots(1 + dim), range(1, 1 + dim))
    polynomial = ring.to_model(ring.context.from_dict({powers: to_fmpq(c) for powers, c in weight.items()}))
    return periodic_tail(summate(isl.PwQPolynomial.alloc(points, write_polynomial(polynomial, points.space))))


def interpolate(shape: EhrhartShape) -> FloorPolynomial:
    """From dim + 1 values in each residue class r of t modulo the period q.

    The polynomials p_r add up as p_0 + the sum of (p_r - p_(r-1)) * (floor((t + q - r)/q) - floor(t/q)).
    """
    period, size = shape.denominator, shape.dim + 1
    values = _consecutive_values(shape, period * size)
    polynomials = []
    for residue in range(period):
        nodes = [t for t in values if t % period == residue]
        powers = fmpq_mat([[t**i for i in range(size)] for t in nodes])
        polynomials.append(powers.solve(fmpq_mat([[values[t]] for t in nodes])).entries())
    slots = Slots(1)
    divisions = [slots.add(Division(Linear(((0, 1),), -r % period), period)) for r in range(period)]
    ring = SlotRing(slots, [0, *divisions])
    t, *floors = ring.context.gens()
    parts = [sum((c * t**i for i, c in enumerate(polynomial)), ring.context.constant(0)) for polynomial in polynomials]
    steps = ((parts[r] - parts[r - 1]) * (floors[r] - floors[0]) for r in range(1, period))
    return ring.to_model(sum(steps, parts[0]))


def _consecutive_values(shape: EhrhartShape, number: int) -> dict[int, int]:
    """Values around t = 0, grown on the side with fewer points. At -t it is (-1)^dim times the interior count at t."""

    def value(t: int) -> int:
        walls = [(abs(t) * c - (t < 0), *a) for c, *a in shape.walls]
        points = count(Polytope(walls, [(abs(t) * c, *a) for c, *a in shape.equations], shape.polytope.dim))
        return -points if t < 0 and shape.dim % 2 else points

    values, low, high = {0: 1}, 0, 0
    for done in range(1, number):
        control.checkpoint("dilations", done, number)
        if abs(values[low]) <= values[high]:
            low -= 1
            values[low] = value(low)
        else:
            high += 1
            values[high] = value(high)
    return values
