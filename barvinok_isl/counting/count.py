"""The number of integer points of a set, for given values of its parameters."""

from __future__ import annotations

import time
from collections.abc import Mapping
from typing import TYPE_CHECKING

import islpy as isl

from .._kernel._count import Polyhedron
from .._support import control
from ..errors import InputError
from ..presburger.objects import parameter_names, parts, values_in_order
from .fixed.dispatch import TABLE_METHODS, count_polyhedron
from .images.listing import POINT, SignedPolyhedra
from .images.routes import IMAGE_METHODS, image_polyhedra
from .inputs import as_isl

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from ..geometry import Polytope

_BEFORE_POLYHEDRA = (*IMAGE_METHODS, "lifting")
METHODS = ("auto", "kernel", "enumerate", "reference", *TABLE_METHODS, *_BEFORE_POLYHEDRA)


def count(
    obj: str | isl.BasicSet | isl.Set | isl.UnionSet | Polytope,
    params: Mapping[str, int] | None = None,
    *,
    method: str = "auto",
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
    executor: Executor | None = None,
) -> int:
    """The number of integer points of isl text, a BasicSet, Set, UnionSet or Polytope. Infinitely many is an error.

    `method` is "auto", or forces a route of docs/routes.md, such as "kernel" (cones), "enumerate" or "tree-search".

    >>> count("[N] -> { [i, j] : 0 <= j <= i < N and (i + j) mod 3 = 0 }", {"N": 10**12})
    166666666666833333333334
    """
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
    with control.Run(timeout, progress, threads, stats):
        terms = _polyhedra_of(obj, params, method)
        total = 0
        for done, (multiplicity, polyhedron) in enumerate(terms):
            if done:
                control.checkpoint("polytopes", done, len(terms))
            total += multiplicity * _count_one(polyhedron, method, executor)
        return total


def _polyhedra_of(obj: object, params: Mapping[str, int] | None, method: str) -> SignedPolyhedra:
    if not isinstance(obj, isl.Set | str | isl.BasicSet | isl.UnionSet):
        from ..geometry import Polytope  # slow to import

        if isinstance(obj, Polytope):
            values_in_order((), params)
            if (found := _from_vertices(obj, method)) is not None:
                return [(found, POINT)]
            return [(1, Polyhedron(obj.equations, obj.inequalities, 1, obj.dim))]
    points: isl.Set | isl.UnionSet = as_isl(obj, (isl.Set, isl.UnionSet), "count", params)
    names = parameter_names(points.get_space())
    values = values_in_order(names, params) if names or params is not None else []
    return [term for part in parts(points) for term in image_polyhedra(part, values, False, method)]


def _from_vertices(polytope: Polytope, method: str) -> int | None:
    from ..geometry.polytope import spanning_points  # slow to import
    from .vertices import count_by_lifting, count_from_vertices

    if method == "lifting" and polytope.dim and spanning_points(polytope):
        return count_by_lifting(polytope)
    return count_from_vertices(polytope) if method == "auto" else None


def _count_one(polyhedron: Polyhedron, method: str, executor: Executor | None) -> int:
    if polyhedron is POINT:
        return 1
    if method != "reference":
        return count_polyhedron(polyhedron, "auto" if method in _BEFORE_POLYHEDRA else method, executor)
    from ..geometry import Polytope, count_integer_points  # slow to import

    started = time.perf_counter()
    found = count_integer_points(Polytope(polyhedron.inequalities, polyhedron.equalities, polyhedron.dimension))
    control.record("reference", started, "reference")
    return found
