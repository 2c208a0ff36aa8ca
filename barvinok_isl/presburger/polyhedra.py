"""Any isl set or map as disjoint polyhedra with as many integer points.

Existential variables become floors, which are functions of the point; so they can be counted as variables.
"""

from __future__ import annotations

import time
from collections.abc import Sequence

import islpy as isl

from .. import control
from .._kernel._count import Atoms, Cell, Polyhedron, read_polylib
from .interruptible import run_isl
from .objects import PARAM, to_val

_MATRICES = isl.format.EXT_POLYLIB


def polyhedra(obj: isl.Set | isl.Map, values: Sequence[int] | None = None) -> list[Polyhedron]:
    """The atoms are the parameters and then a map's inputs. Given their `values`, the polyhedra have no atoms."""
    started = time.perf_counter()
    found = _read(obj, values)
    visible = obj.dim(isl.dim_type.out)
    if len(found) > 1 or (found and found[0].dimension > visible):
        kind: type = type(obj)
        # Both steps are much cheaper once the parameters are known.
        obj = run_isl(kind.compute_divs, fix_parameters(obj, values) if values else obj)  # type: ignore[attr-defined]
        found = _read(run_isl(kind.make_disjoint, obj), values)  # type: ignore[attr-defined]
    control.record("isl", started, polytopes=len(found))
    return found


def fix_parameters(obj: isl.Set | isl.Map, values: Sequence[int]) -> isl.Set | isl.Map:
    """The part of `obj` where the parameters, and then a map's inputs, have these values."""
    context, parameters = obj.get_ctx(), obj.dim(PARAM)
    for i, value in enumerate(values):
        kind, position = (PARAM, i) if i < parameters else (isl.dim_type.in_, i - parameters)
        obj = obj.fix_val(kind, position, to_val(context, value))
    return obj


def _read(obj: isl.Set | isl.Map, values: Sequence[int] | None) -> list[Polyhedron]:
    printer = isl.Printer.to_str(obj.get_ctx()).set_output_format(_MATRICES)
    printer = printer.print_set(obj) if isinstance(obj, isl.Set) else printer.print_map(obj)
    return read_polylib(printer.get_str(), values)


def has_integer_point(polyhedron: Polyhedron) -> bool:
    """Whether a polyhedron without atoms, bounded or not, is non-empty."""
    cell = Cell(polyhedron.equalities, polyhedron.inequalities)
    text = Atoms(polyhedron.dimension).write_polylib([cell], polyhedron.dimension)
    return not run_isl(isl.Set.is_empty, isl.Set.read_from_str(isl.DEFAULT_CONTEXT, text))
