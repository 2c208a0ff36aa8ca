"""An islpy set as the matrices that other tools take."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import islpy as isl

from ..errors import InputError
from ..geometry.polytope import Polytope
from ..loops.model import parameter_names
from ..presburger.interruptible import run_isl
from . import matrices
from .matrices import DIM


class Parts(NamedTuple):
    """A union of matrices in PolyLib's layout, over variables, `local` existential variables and parameters."""

    matrices: Sequence[Sequence[Sequence[int]]]
    variables: int
    local: int
    parameters: list[str]


def parts_of(points: isl.Set, *, existential: bool) -> Parts:
    """The matrices of a set. Only a single matrix may keep existential variables, and only if that is allowed.

    Otherwise they become floors, and these become variables, which changes the space but not the count.
    """
    if points.n_basic_set() > 1:
        points = run_isl(isl.Set.coalesce, points)
    variables, parameters = points.dim(DIM.set), parameter_names(points)
    parts = points.get_basic_sets()
    if not parts:
        return Parts([[(1, *(0,) * (variables + len(parameters)), -1)]], variables, 0, parameters)
    if not any(part.dim(DIM.div) for part in parts) or (existential and len(parts) == 1):
        return Parts([matrices.rows_of(part) for part in parts], variables, parts[0].dim(DIM.div), parameters)
    disjoint = run_isl(isl.Set.make_disjoint, run_isl(isl.Set.compute_divs, points))
    lifted = [part.lift().flatten() for part in disjoint.get_basic_sets()]
    width = max((part.dim(DIM.set) for part in lifted), default=variables)
    pieces = []
    for part in lifted:
        own = part.dim(DIM.set)
        part = part.add_dims(DIM.set, width - own)
        for position in range(own, width):
            part = part.fix_val(DIM.set, position, isl.Val(0))
        pieces.append(matrices.rows_of(part))
    if not pieces:
        return parts_of(isl.Set.empty(points.get_space()), existential=existential)
    return Parts(pieces, width, 0, parameters)


def polytope_of(points: isl.Set, format: str) -> Polytope:
    """One polyhedron with as many integer points as a set."""
    points = points.drop_unused_params()
    if names := parameter_names(points):
        raise InputError(f"{format} has no parameters; give values to {', '.join(names)}, or write polylib or isl")
    parts = parts_of(points, existential=False)
    if len(parts.matrices) > 1:
        raise InputError(f"{format} holds one polyhedron, not a union of {len(parts.matrices)}; write polylib or isl")
    warn_of_new_variables(parts, points)
    return matrices.polytope_of(parts.matrices[0], parts.variables)


def warn_of_new_variables(parts: Parts, points: isl.Set) -> None:
    if added := parts.variables - points.dim(DIM.set):
        message = f"strides and floors were written as {added} more variable{'s' * (added > 1)}; the count is the same"
        warnings.warn(message, stacklevel=2)
