"""Whether a polynomial with floors is zero at all the integer points that meet some conditions.

With the floors lifted to variables, this asks about an ordinary polynomial on a polyhedron. Reduce the polynomial by
the equations that hold at all its integer points. If something is left and no constraint bounds the polyhedron
from both sides, the points fill a whole cone within those equations, and no polynomial but 0 vanishes on them all.
Otherwise cut the polyhedron in two across its thinnest side, and ask about each half.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import islpy as isl
from flint import fmpq_mpoly

from .._support.control import checkpoint
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from .lifting import Lifting, some_point
from .model import Condition, FloorPolynomial, Linear
from .piecewise import added, finite_part
from .reading import constraint_rows, read_piecewise
from .slot_ring import SlotRing

_THIN = 8  # Cutting across a constraint with no more values than this is cheaper than looking for a thinner side.


def are_equal(first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> bool:
    """Whether two functions on one domain agree at every integer point. NaN agrees with NaN.

    >>> halves = isl.PwQPolynomial("[n] -> { floor(n/2) * floor((n + 1)/2) }")
    >>> are_equal(halves, isl.PwQPolynomial("[n] -> { 1/4 * (n^2 - n + 2 * floor(n/2)) }"))
    True
    """
    for is_kind in (isl.QPolynomial.is_infty, isl.QPolynomial.is_neginfty, isl.QPolynomial.is_nan):
        ours, theirs = (
            unite([isl.Set.empty(each.get_domain_space()), *(a for a, value in each.get_pieces() if is_kind(value))])
            for each in (first, second)
        )
        if not run_isl(isl.Set.is_equal, ours, theirs):
            return False
    difference = read_piecewise(added(finite_part(first), finite_part(second).neg()))
    return all(
        isinstance(value, FloorPolynomial) and vanishes(value, conditions)
        for alternatives, value in difference.pieces
        for conditions in alternatives
    )


def vanishes(value: FloorPolynomial, conditions: Sequence[Condition], most_cuts: float = math.inf) -> bool | None:
    """The exact answer, or None if it takes more than `most_cuts` cuts."""
    if not value.terms:
        return True
    lifting = Lifting(value.slots, conditions, value.used())
    ring = SlotRing(value.slots, lifting.columns)
    pending = [(polyhedron, ring.from_model(value)) for polyhedron in lifting.polyhedra()]
    while pending:
        checkpoint()
        polyhedron, polynomial = pending.pop()
        if (point := some_point(polyhedron)) is None:
            continue
        if ring.value(polynomial, point):
            return False
        polynomial = reduced(lifting, ring, polynomial, polyhedron)
        if polynomial.is_zero():
            continue
        if (cut := _thinnest_side(lifting, polyhedron)) is None:
            return False
        if (most_cuts := most_cuts - 1) < 0:
            return None
        pending += [(half, polynomial) for half in lifting.halves(polyhedron, *cut)]
    return True


def reduced(lifting: Lifting, ring: SlotRing, polynomial: fmpq_mpoly, polyhedron: isl.BasicSet) -> fmpq_mpoly:
    """The polynomial without one column for each equation of the integer points, of which there must be some."""
    hull = run_isl(isl.BasicSet.affine_hull, polyhedron).remove_divs()
    equations = [ring.linear(lifting.form(row)) for row, is_equality in constraint_rows(hull) if is_equality]
    while equations:
        equation = equations.pop()
        if places := [place for place, degree in enumerate(equation.degrees()) if degree > 0]:
            slot = ring.columns[places[-1]]
            image = ring.generator(slot) - equation / equation.derivative(places[-1])
            polynomial, *equations = (ring.replaced(each, slot, image) for each in (polynomial, *equations))
    return polynomial


def _thinnest_side(lifting: Lifting, polyhedron: isl.BasicSet) -> tuple[Linear, int] | None:
    """A form that takes several values but few, and its middle value. None if no constraint takes finitely many."""

    def spans(rows: Iterable[Sequence[int]]) -> Iterator[tuple[int, Linear, int]]:
        for form in map(lifting.form, rows):
            low, high = lifting.extent(polyhedron, form)
            if low is not None and high is not None and low < high:
                yield high - low, form, (low + high) // 2

    found = list(spans(row for row, is_equality in constraint_rows(polyhedron) if not is_equality))
    if found and min(found)[0] > _THIN:
        found += spans([0, *row] for row in lifting.thin_rows(polyhedron))
    return min(found)[1:] if found else None
