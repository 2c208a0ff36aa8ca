"""Any isl set or map as a signed sum of polyhedra, and the choice of how to be rid of its existential variables.

isl's elimination gives the simplest polyhedra, and most often at once, but its time cannot be foreseen. It gets a
short first turn, and then takes turns with the routes that do without it.
"""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Callable, Sequence

import islpy as isl

from ..._kernel._count import Polyhedron, hidden_are_pinned, with_hidden_equalities
from ..._support import control
from ..._support.shortcuts import Shortcut
from ...errors import UnboundedError
from ...presburger.interruptible import QuotaSpent, within_quota
from ...presburger.polyhedra import disjoint_polyhedra, fix_parameters, read_pieces, with_floors
from ..fixed.dispatch import MANY_VARIABLES, count_polyhedron
from ..fixed.parameter_values import by_parameter_values
from ..fixed.turns import Route, by_turns
from .listing import POINT, ListingImage, SignedPolyhedra
from .preimages import LeastPreimages
from .sumset import AddingSets

IMAGE_METHODS = ("eliminate", "preimages", "listing", "sumset")
_ROUTES: dict[str, Callable[[Sequence[Polyhedron], int, bool], Route[SignedPolyhedra]]] = {
    "preimages": LeastPreimages,
    "sumset": AddingSets,
    "listing": ListingImage,
}

# isl's first turn is a quota of operations, so that an ordinary set gets the same formula on every machine.
# A number looks the same by any route, so there the turn is shorter.
_FIRST_OPERATIONS_FOR_FORMULA = 1500
_FIRST_OPERATIONS_FOR_NUMBER = 250
_FIRST_SECONDS = 2e-4
_OUT = isl.dim_type.out

_RIVALS = Shortcut("images: other routes after the first turn of isl", "every route gives the same value")
_COUNTED_WHOLE = Shortcut("images: many variables counted at once", "there is no weight")


def signed_polyhedra(
    obj: isl.Set | isl.Map, values: Sequence[int] | None = None, *, weighted: bool = False
) -> SignedPolyhedra:
    """Pairs (multiplicity, polyhedron) whose counts add up to that of `obj`, for the parametric engine.

    With `weighted`, so do any sums: the first variables are then those of `obj`.
    """
    found = image_polyhedra(obj, values, weighted)
    return found if weighted else [each for term in found for each in _counted_if_large(*term)]


def image_polyhedra(
    obj: isl.Set | isl.Map, values: Sequence[int] | None = None, weighted: bool = False, method: str = "auto"
) -> SignedPolyhedra:
    """As `signed_polyhedra`, by one of the IMAGE_METHODS if that is named and applies. `values` fix the parameters."""
    started = time.perf_counter()
    pieces, visible = read_pieces(obj, values), obj.dim(_OUT)
    found = _forced(obj, values, pieces, weighted, method) if method in IMAGE_METHODS and pieces else None
    if found is None and len(pieces) == 1 and hidden_are_pinned(pieces[0], visible):
        found = [(1, pieces[0])]
    elif found is None:
        found = _by_cheapest(obj, values, pieces, weighted)
    found = [(multiplicity, with_hidden_equalities(each) or each) for multiplicity, each in found]
    control.record("isl", started, polytopes=len(found))
    return found


def _by_cheapest(
    obj: isl.Set | isl.Map, values: Sequence[int] | None, pieces: list[Polyhedron], weighted: bool
) -> SignedPolyhedra:
    visible = obj.dim(_OUT)
    if values:  # Both of isl's steps are much cheaper once the parameters are known.
        obj = fix_parameters(obj, values)

    def by_isl(seconds: float) -> SignedPolyhedra | None:
        with contextlib.suppress(QuotaSpent):
            end = time.monotonic() + seconds
            return _positive(disjoint_polyhedra(with_floors(obj, seconds), values, end))
        return None

    if all(piece.dimension == visible for piece in pieces):  # nothing to eliminate
        return _positive(pieces if len(pieces) < 2 else disjoint_polyhedra(obj, values))
    if not all(hidden_are_pinned(piece, visible) for piece in pieces):
        explicit = _quickly_eliminated(obj, weighted or pieces[0].first_variable > 1)
        if _RIVALS.when(explicit is None):
            routes = [route(pieces, visible, weighted) for route in _ROUTES.values()]
            if (found := by_turns(by_isl, _FIRST_SECONDS, routes)) is not None:
                return found
        obj = obj if explicit is None else explicit
    return _eliminated(obj, values)


def _quickly_eliminated(obj: isl.Set | isl.Map, for_formula: bool) -> isl.Set | isl.Map | None:
    quota = _FIRST_OPERATIONS_FOR_FORMULA if for_formula else _FIRST_OPERATIONS_FOR_NUMBER
    eliminate: Callable[..., isl.Set | isl.Map] = type(obj).compute_divs
    try:
        return within_quota(quota, eliminate, obj)
    except QuotaSpent:
        return None


def _eliminated(obj: isl.Set | isl.Map, values: Sequence[int] | None) -> SignedPolyhedra:
    return _positive(disjoint_polyhedra(with_floors(obj), values))


def _forced(
    obj: isl.Set | isl.Map, values: Sequence[int] | None, pieces: list[Polyhedron], weighted: bool, method: str
) -> SignedPolyhedra | None:
    if method == "eliminate":
        return _eliminated(fix_parameters(obj, values or ()), values)
    return _ROUTES[method](pieces, obj.dim(_OUT), weighted).attempt(math.inf)


def _positive(polyhedra: list[Polyhedron]) -> SignedPolyhedra:
    return [(1, polyhedron) for polyhedron in polyhedra]


def _counted_if_large(multiplicity: int, polyhedron: Polyhedron) -> SignedPolyhedra:
    """Tables need to see a polyhedron before the engine reduces it."""
    if not _COUNTED_WHOLE.when(polyhedron.dimension >= MANY_VARIABLES):
        return [(multiplicity, polyhedron)]
    if polyhedron.first_variable == 1:
        with contextlib.suppress(UnboundedError):
            total = multiplicity * count_polyhedron(polyhedron)
            return [(total, POINT)] if total else []
    elif (boxes := by_parameter_values(polyhedron)) is not None:
        return [(multiplicity * count, box) for count, box in boxes]
    return [(multiplicity, polyhedron)]
