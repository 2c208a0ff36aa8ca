"""The Ehrhart quasi-polynomial: by interpolation if the period is tiny, else as a count with the parameter t."""

from __future__ import annotations

import time
from collections.abc import Hashable, Mapping

import islpy as isl
from flint import fmpq_mat

from ..._support import control
from ..._support.conversions import quotient, to_fmpq
from ..._support.vectors import Rational, Vector, unit_vector
from ...geometry.polytope import Polytope
from ...quasipolynomial.model import Division, FloorPolynomial, Linear, Slots
from ...quasipolynomial.slot_ring import SlotRing
from ...quasipolynomial.writing import write_polynomial
from ...text.weights import weight_terms
from ..card import card, summate
from ..count import count
from .periodic import constant, periodic_tail
from .quasipolynomial import QuasiPolynomial
from .shape import Shape

_MOST_INTERPOLATED_VALUES = 500


def count_dilations(
    shape: Shape, weight: str | Mapping[Vector, object] | None, *, values_only: bool = False
) -> QuasiPolynomial:
    """Interpolation is the faster route, but it needs a floor for each residue, which only `values_only` excuses."""
    terms = None if weight is None else weight_terms(weight, shape.polytope.names)
    if not shape.denominators or terms == {}:
        return QuasiPolynomial(constant(0))
    started = time.perf_counter()
    longest_period = _MOST_INTERPOLATED_VALUES // (shape.dim + 1) if values_only else 2 * (shape.dim > 4)
    if terms is None and not shape.strict and shape.denominator <= max(longest_period, 1):
        strategy, floors = "interpolation", interpolate(shape)
    else:
        strategy, floors = "dilation", sum_over_dilation(shape, terms)
    control.record("ehrhart", started, strategy)
    return QuasiPolynomial(floors, shape.stride, shape.denominator, _origin(shape, terms))


def _origin(shape: Shape, weight: Mapping[Vector, Rational] | None) -> Hashable:
    """In the plane, the vertices and the weight, as `plane.ehrhart_polygon` has them too."""
    if shape.polytope.dim != 2 or shape.strict:
        return None
    vertices = frozenset(tuple(quotient(x, shape.stride) for x in vertex) for vertex in shape.polytope.vertices)
    return vertices, frozenset((weight or {(0, 0): 1}).items())


def sum_over_dilation(shape: Shape, weight: Mapping[Vector, Rational] | None) -> FloorPolynomial:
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


def interpolate(shape: Shape) -> FloorPolynomial:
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


def _consecutive_values(shape: Shape, number: int) -> dict[int, int]:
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
