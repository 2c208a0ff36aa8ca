"""Any isl set or map as a signed sum of polyhedra."""

from __future__ import annotations

from collections.abc import Sequence

import islpy as isl

from ..._kernel._count import Polyhedron
from ...presburger.polyhedra import polyhedra


def signed_polyhedra(
    obj: isl.Set | isl.Map, values: Sequence[int] | None = None, *, weighted: bool = False
) -> list[tuple[int, Polyhedron]]:
    """Pairs (multiplicity, polyhedron) whose counts add up to that of `obj`, and with `weighted` any sums too."""
    return [(1, polyhedron) for polyhedron in polyhedra(obj, values)]
