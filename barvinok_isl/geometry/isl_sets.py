"""Between the rows of a polytope and islpy's sets."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import islpy as isl

from .._support.conversions import int_from_val, to_val
from .._support.vectors import Vector, distinct_names
from ..errors import InputError
from ..presburger.objects import without_parameters

_DIM = isl.dim_type
_COLUMNS = (_DIM.cst, _DIM.set, _DIM.param, _DIM.div)


def build_set(
    inequalities: Sequence[Vector], equations: Sequence[Vector], names: Sequence[str], context: isl.Context | None
) -> isl.BasicSet:
    context = context or isl.DEFAULT_CONTEXT

    def matrix(rows: Sequence[Vector]) -> isl.Mat:
        result = isl.Mat.alloc(context, len(rows), len(names) + 1)
        for i, row in enumerate(rows):
            for j, entry in enumerate(row):
                result = result.set_element_val(i, j, to_val(context, entry))
        return result

    space = isl.Space.create_from_names(context, set=list(names))
    return isl.BasicSet.from_constraint_matrices(space, matrix(equations), matrix(inequalities), *_COLUMNS)


def read_constraints(
    obj: object, params: Mapping[str, int] | None
) -> tuple[list[Vector], list[Vector], tuple[str, ...]]:
    """The inequalities, equations and variable names of a set that is one polyhedron."""
    points = without_parameters(as_set(obj), params or {}).drop_unused_params()
    if parameters := points.get_var_names(_DIM.param):
        names = ", ".join(map(str, parameters))
        raise InputError(f"a polytope has no parameters, but this set depends on {names}; give values by params= or -p")
    dim = points.dim(_DIM.set)
    pieces = (points.coalesce() if points.n_basic_set() > 1 else points).get_basic_sets()
    if len(pieces) > 1:
        raise InputError(f"a polytope is convex, but this set is a union of {len(pieces)} parts")
    if not pieces:
        return [(-1,) + (0,) * dim], [], names_of(points)
    if pieces[0].dim(_DIM.div):
        raise InputError("a polytope has only affine constraints, but this set has a stride, a floor or an existential")
    inequalities, equations = pieces[0].inequalities_matrix(*_COLUMNS), pieces[0].equalities_matrix(*_COLUMNS)
    return rows_of(inequalities), rows_of(equations), names_of(points)


def as_set(obj: object) -> isl.Set:
    if isinstance(obj, isl.UnionSet):
        if obj.n_set() > 1:
            raise InputError(f"expected a set in one space, but this one has {obj.n_set()}")
        return isl.Set.from_union_set(obj) if obj.n_set() else isl.Set("{ [] : false }")
    if isinstance(obj, isl.BasicSet):
        return isl.Set.from_basic_set(obj)
    if not isinstance(obj, isl.Set):
        raise InputError(f"expected a set, not {type(obj).__name__}")
    return obj


def rows_of(matrix: isl.Mat) -> list[Vector]:
    columns = range(matrix.cols())
    return [tuple(int_from_val(matrix.get_element_val(i, j)) for j in columns) for i in range(matrix.rows())]


def names_of(points: isl.Set) -> tuple[str, ...]:
    return distinct_names([points.get_dim_name(_DIM.set, i) for i in range(points.dim(_DIM.set))])
