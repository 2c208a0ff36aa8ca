"""Any isl set or map as disjoint polyhedra with as many integer points.

Existential variables become floors, which are functions of the point; so they can be counted as variables.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

import islpy as isl

from .._kernel._count import Atoms, Cell, Polyhedron, may_overlap, read_polylib
from .._support import control
from .interruptible import run_isl
from .objects import PARAM, to_val

_MATRICES = isl.format.EXT_POLYLIB
_FEW_PIECES = 40


def polyhedra(obj: isl.Set | isl.Map, values: Sequence[int] | None = None) -> list[Polyhedron]:
    """The atoms are the parameters and then a map's inputs. Given their `values`, the polyhedra have no atoms."""
    started = time.perf_counter()
    found = _read(obj, values)
    visible = obj.dim(isl.dim_type.out)
    if len(found) > 1 or (found and found[0].dimension > visible):
        kind: Any = type(obj)
        # Both steps are much cheaper once the parameters are known.
        union: Any = run_isl(kind.compute_divs, fix_parameters(obj, values) if values else obj)
        if (union.n_basic_set() if kind is isl.Set else union.n_basic_map()) > _FEW_PIECES:
            found = _piece_by_piece(union, values, visible)
        else:
            found = _read(_disjoint(union), values)
    control.record("isl", started, polytopes=len(found))
    return found


def _disjoint(union: Any) -> Any:
    return run_isl(type(union).make_disjoint, union)


def _piece_by_piece(obj: Any, values: Sequence[int] | None, visible: int) -> list[Polyhedron]:
    """isl's make_disjoint subtracts every earlier piece from each; most of them are nowhere near it."""
    kind = type(obj)
    convex = obj.get_basic_sets() if kind is isl.Set else obj.get_basic_maps()
    pieces: list[Any] = list(map(isl.Set.from_basic_set if kind is isl.Set else isl.Map.from_basic_map, convex))
    read = [(piece, polyhedron) for piece in pieces for polyhedron in _read(piece, values)]
    found = []
    for done, earlier in enumerate(may_overlap([polyhedron for _, polyhedron in read], visible)):
        control.checkpoint("disjoint pieces", done, len(read))
        piece, polyhedron = read[done]
        for other in earlier:
            piece = run_isl(kind.subtract, piece, read[other][0])
            if piece.plain_is_empty():
                break
        found += _read(_disjoint(piece), values) if earlier else [polyhedron]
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
    text, _ = Atoms(polyhedron.first_variable - 1 + dimension).write_polylib([cell], inputs + dimension)
    return run_isl(isl.Set.project_out, isl.Set.read_from_str(context, text), isl.dim_type.set, inputs, dimension)
