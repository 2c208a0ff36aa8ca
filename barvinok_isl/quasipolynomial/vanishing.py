"""Whether a polynomial with floors is zero at all the integer points that meet some conditions.

With the floors lifted to variables, this asks about an ordinary polynomial on a polyhedron. Reduce the polynomial by
the equations that hold at all its integer points. If something is left and no constraint bounds the polyhedron
from both sides, the points fill a whole cone within those equations, and no polynomial but 0 vanishes on them all.
Otherwise cut the polyhedron in two across its thinnest side, and ask about each half.
"""

from __future__ import annotations

from collections.abc import Sequence

import islpy as isl
from flint import fmpq_mpoly

from .._support.control import checkpoint
from ..presburger.interruptible import run_isl
from .lifting import Lifting, some_point
from .model import Condition, FloorPolynomial, Linear
from .reading import constraint_rows
from .slot_ring import SlotRing


def vanishes(value: FloorPolynomial, conditions: Sequence[Condition], most_cuts: int) -> bool | None:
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
    """Of the constraints that take several values but finitely many, the one with the fewest, and its middle value."""
    found = []
    for row, is_equality in constraint_rows(polyhedron):
        if not is_equality:
            low, high = lifting.extent(polyhedron, form := lifting.form(row))
            if low is not None and high is not None and low < high:
                found.append((high - low, form, (low + high) // 2))
    return min(found)[1:] if found else None
