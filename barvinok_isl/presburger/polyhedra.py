"""Any isl set or map as disjoint polyhedra with as many integer points.

Existential variables become floors, which are functions of the point; so they can be counted as variables.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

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
        kind: Any = type(obj)
        # Both steps are much cheaper once the parameters are known.
        obj = run_isl(kind.compute_divs, fix_parameters(obj, values) if values else obj)
        found = _read(run_isl(kind.make_disjoint, obj), values)
    control.record("isl", started, polytopes=len(found))
    return found


def fix_parameters(obj: Any, values: Sequence[int]) -> Any:
    """The part of `obj` where the parameters, and then a set's variables, have these values."""
    context, parameters = obj.get_ctx(), obj.dim(PARAM)
    for i, value in enumerate(values):
        kind, position = (PARAM, i) if i < parameters else (isl.dim_type.set, i - parameters)
        obj = obj.fix_val(kind, position, to_val(context, value))
    return obj


def _read(obj: isl.Set | isl.Map, values: Sequence[int] | None) -> list[Polyhedron]:
    printer = isl.Printer.to_str(obj.get_ctx()).set_output_format(_MATRICES)
    printer = printer.print_set(obj) if isinstance(obj, isl.Set) else printer.print_map(obj)
    return read_polylib(printer.get_str(), values)


def shadow(polyhedron: Polyhedron, context: isl.Context, inputs: int = 0) -> isl.Set:
    """Where a polyhedron without floors has an integer point: a set of its `inputs`, over nameless parameters."""
    cell, dimension = Cell(polyhedron.equalities, polyhedron.inequalities), polyhedron.dimension
    text, _ = Atoms(polyhedron.first - 1 + dimension).write_polylib([cell], inputs + dimension)
    return run_isl(isl.Set.project_out, isl.Set.read_from_str(context, text), isl.dim_type.set, inputs, dimension)
