"""The number of integer points of a set, for given values of its parameters."""

from __future__ import annotations

import time
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import islpy as isl

from .._kernel._count import Atoms, Polyhedron
from .._support import control
from ..errors import InputError, UnboundedError
from ..presburger.interruptible import run_isl
from ..presburger.objects import parameter_names, parts, values_in_order
from ..presburger.polyhedra import polyhedra, shadow
from .fixed.dispatch import count_polytope
from .inputs import as_isl

if TYPE_CHECKING:
    from concurrent.futures import Executor

METHODS = ("auto", "kernel", "enumerate", "reference")


def count(
    obj: Any,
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

    `method` is "kernel" (cones in C++), "enumerate", "reference" (the pipeline of `geometry`) or "auto".

    >>> count("[N] -> { [i, j] : 0 <= j <= i < N and (i + j) mod 3 = 0 }", {"N": 10**12})
    166666666666833333333334
    """
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
    with control.Run(timeout, progress, threads, stats):
        pieces = _polyhedra_of(obj, params)
        total = 0
        for done, polyhedron in enumerate(pieces):
            if done:
                control.checkpoint("polytopes", done, len(pieces))
            total += _by_reference(polyhedron) if method == "reference" else _by_factors(polyhedron, method, executor)
        return total


def _polyhedra_of(obj: Any, params: Mapping[str, int] | None) -> list[Polyhedron]:
    if not isinstance(obj, isl.Set | str):
        from ..geometry import Polytope

        if isinstance(obj, Polytope):
            values_in_order((), params)
            return [Polyhedron(obj.equations, obj.inequalities, 1, obj.dim)]
    obj = as_isl(obj, (isl.Set, isl.UnionSet), "count", params)
    names = parameter_names(obj.get_space())
    values = values_in_order(names, params) if names or params is not None else []
    return [polyhedron for part in parts(obj) for polyhedron in polyhedra(part, values)]


def _by_factors(polyhedron: Polyhedron, method: str, executor: Executor | None) -> int:
    started = time.perf_counter()
    reduced = Atoms(0).reduce(polyhedron)
    control.record("reduction", started, "closed form" if reduced is None or not reduced.factors else None)
    if reduced is None:
        return 0
    if not reduced.bounded:
        if not run_isl(isl.Set.is_empty, shadow(reduced.rest, isl.DEFAULT_CONTEXT)):
            raise UnboundedError("the set has infinitely many integer points")
        return 0
    product = reduced.multiplier
    for factor in reduced.factors:
        product = product and product * count_polytope(factor, method, executor)
    return product


def _by_reference(polyhedron: Polyhedron) -> int:
    from ..geometry import Polytope, count_integer_points

    started = time.perf_counter()
    found = count_integer_points(Polytope(polyhedron.inequalities, polyhedron.equalities, polyhedron.dimension))
    control.record("reference", started, "reference")
    return found
