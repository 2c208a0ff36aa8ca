"""The exact largest value of a piecewise quasi-polynomial, by bounds and bisection.

Each convex part becomes a polyhedron on which the value is an ordinary polynomial (see `lifting`). The polyhedron with
the highest bound (see `box_bounds`) is halved, until no bound is above the best value seen. On an unbounded polyhedron
that need not end, and no method always does: the question includes whether a polynomial has an integer root.
"""

from __future__ import annotations

import heapq
import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import islpy as isl

from .._support.control import checkpoint
from .._support.conversions import from_fmpq, quotient
from ..errors import LimitError, UnboundedError
from ..presburger.interruptible import run_isl
from .box_bounds import BoxedPolynomial, Extent
from .lifting import Lifting, some_point
from .model import Condition, FloorPolynomial, Linear
from .reading import constraint_rows, read_piecewise
from .slot_ring import SlotRing
from .vanishing import reduced

Value = int | Fraction | float

# An unbounded side is cut at twice the distance each time, so this reaches far past any machine word.
_MOST_UNBOUNDED_CUTS = 600


def largest_value(function: isl.PwQPolynomial) -> tuple[Value, list[int]]:
    """The maximum over all integer values of the parameters and the variables, and such values that reach it.

    The function is 0 outside its pieces. It is an UnboundedError if it grows without limit, or has a NaN piece.

    >>> largest_value(isl.PwQPolynomial("{ [i] -> i * (1000001 - 3i) : i >= 0 }"))
    (83333500000, [166667])
    """
    model, search = read_piecewise(function), _Search()
    for piece in model.pieces:
        for conditions in piece.alternatives:
            if not isinstance(piece.value, float):
                continue
            (polyhedron,) = Lifting(model.slots, conditions).polyhedra()
            if (point := some_point(polyhedron)) is not None:
                if math.isnan(piece.value):
                    raise UnboundedError("the formula has no value at some points, and so no maximum")
                search.offer(piece.value, point)
    if search.value != math.inf:
        for piece in model.pieces:
            for conditions in piece.alternatives:
                if not isinstance(piece.value, float):
                    search.add(piece.value, conditions)
        search.run()
    if search.value < 0:
        for part in run_isl(isl.Set.complement, function.domain()).get_basic_sets():
            if (point := some_point(part)) is not None:
                search.offer(0, point)
    assert search.point is not None
    return search.value, search.point[: model.slots.arity]


class _Node(NamedTuple):
    """Sorts by the highest bound, and then by age."""

    negated_bound: Value
    number: int
    polynomial: BoxedPolynomial
    polyhedron: isl.BasicSet
    box: list[Extent]
    depth: int


class _Search:
    """The best `value` and `point` so far, and the polyhedra that may hold a better one."""

    def __init__(self) -> None:
        self.value: Value = -math.inf
        self.point: list[int] | None = None
        self._open: list[_Node] = []
        self._numbers = itertools.count()

    def offer(self, value: Value, point: list[int]) -> None:
        if self.point is None or value > self.value:
            self.value, self.point = value, point

    def add(self, value: FloorPolynomial, conditions: tuple[Condition, ...]) -> None:
        checkpoint()
        lifting = Lifting(value.slots, conditions, value.used())
        (polyhedron,) = lifting.polyhedra()
        if some_point(polyhedron) is not None:
            ring = SlotRing(value.slots, lifting.columns)
            polynomial = reduced(lifting, ring, ring.from_model(value), polyhedron)
            self._visit(BoxedPolynomial(lifting, ring, polynomial, value.denominator, polyhedron), polyhedron, 0)

    def run(self) -> None:
        cuts, unbounded_cuts = 0, 0
        while self._open and -self._open[0].negated_bound > self.value:
            checkpoint("maximum", cuts := cuts + 1)
            node = heapq.heappop(self._open)
            unbounded_cuts += any(None in extent for extent in node.box)
            if unbounded_cuts > _MOST_UNBOUNDED_CUTS:
                raise LimitError("cannot settle the maximum over this unbounded domain; fix or bound more variables")
            form, middle = node.polynomial.cut(node.box, node.depth)
            for half in node.polynomial.lifting.halves(node.polyhedron, form, middle):
                self._visit(node.polynomial, half, node.depth + 1)

    def _visit(self, polynomial: BoxedPolynomial, polyhedron: isl.BasicSet, depth: int) -> None:
        """Offers a point or two of the polyhedron, and keeps it if it may have a better one."""
        if (point := some_point(polyhedron)) is None:
            return
        box = [polynomial.lifting.extent(polyhedron, form) for form in polynomial.forms]
        bound, peak = polynomial.bound(polyhedron, box)
        for each in (point, peak or point):
            self.offer(from_fmpq(polynomial.ring.value(polynomial.in_columns, each)), each)
        if bound == math.inf and _grows(polynomial, polyhedron, point):
            raise UnboundedError("the formula grows without limit, and so has no maximum; fix more variables")
        if not isinstance(bound, float):  # every value is a whole number over the denominator
            bound = quotient(math.floor(bound * polynomial.denominator), polynomial.denominator)
        if bound > self.value:
            heapq.heappush(self._open, _Node(-bound, next(self._numbers), polynomial, polyhedron, box, depth))


def _grows(polynomial: BoxedPolynomial, polyhedron: isl.BasicSet, point: list[int]) -> bool:
    """Whether it is seen to tend to infinity along one of a few rays from `point` that stay in the polyhedron."""
    lifting, ring = polynomial.lifting, polynomial.ring
    sides = [Condition(lifting.form([0, *row[1:]]), is_equality) for row, is_equality in constraint_rows(polyhedron)]
    cone = lifting.polyhedron(sides)
    slope = ring.to_model(polynomial.in_columns).terms
    aims = [Linear.of((monomial[0][0], c) for monomial, c in slope if len(monomial) == 1 and monomial[0][1] == 1)]
    aims += [form.times(sign) for form in polynomial.forms for sign in (1, -1)]
    aims += [form for form, is_equality in sides if not is_equality]
    rays = [ray for aim in aims if (ray := some_point(lifting.at_least(cone, Linear(aim.terms), 1)))]
    if not rays:
        return False
    step = ring.context.gen(0)
    for ray in (*rays, [sum(entries) for entries in zip(*rays, strict=True)]):
        along = polynomial.in_columns.compose(*(step * r + x for x, r in zip(point, ray, strict=True)))
        if along.total_degree() > 0 and along.leading_coefficient() > 0:
            return True
    return False
