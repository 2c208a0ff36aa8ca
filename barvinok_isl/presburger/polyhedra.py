"""Any isl set or map as disjoint polyhedra with as many integer points.

Existential variables become floors, which are functions of the point; so they can be counted as variables.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import TypeVar

import islpy as isl

from .._kernel._count import Atoms, Cell, Polyhedron, may_overlap, read_polylib
from .._support import control
from .._support.conversions import to_val
from .._support.shortcuts import Shortcut
from .interruptible import run_isl, within_seconds
from .objects import PARAM

_Points = TypeVar("_Points", bound=isl.Set | isl.Map)

_MATRICES = isl.format.EXT_POLYLIB
_FEW_PIECES = 40
_LONG_UNION = Shortcut("unions: only neighbours are subtracted", "every local variable is a floor of the others")


def polyhedra(obj: isl.Set | isl.Map, values: Sequence[int] | None = None) -> list[Polyhedron]:
    """The atoms are the parameters and then a map's inputs. Given their `values`, the polyhedra have no atoms."""
    started = time.perf_counter()
    found = read_pieces(obj, values)
    if len(found) > 1 or (found and found[0].dimension > obj.dim(isl.dim_type.out)):
        # Both steps are much cheaper once the parameters are known.
        found = disjoint_polyhedra(with_floors(fix_parameters(obj, values or ())), values)
    control.record("isl", started, polytopes=len(found))
    return found


def read_pieces(obj: isl.Set | isl.Map, values: Sequence[int] | None = None) -> list[Polyhedron]:
    """isl's own pieces, which may overlap. Their local variables follow the others, and may be existential."""
    printer = isl.Printer.to_str(obj.get_ctx()).set_output_format(_MATRICES)
    printer = printer.print_set(obj) if isinstance(obj, isl.Set) else printer.print_map(obj)
    return read_polylib(printer.get_str(), values)


def with_floors(obj: _Points, seconds: float = math.inf) -> _Points:
    """The same points, with floors for the existential variables. QuotaSpent after `seconds`."""
    eliminate: Callable[..., _Points] = type(obj).compute_divs  # type: ignore[assignment]
    return within_seconds(seconds, eliminate, obj)


def disjoint_polyhedra(obj: isl.Set | isl.Map, values: Sequence[int] | None, end: float = math.inf) -> list[Polyhedron]:
    """Of an object that `with_floors` gave. QuotaSpent once `time.monotonic()` passes `end`."""
    pieces = obj.n_basic_set() if isinstance(obj, isl.Set) else obj.n_basic_map()
    if pieces <= 1:
        return read_pieces(obj, values)
    if _LONG_UNION.when(pieces > _FEW_PIECES):
        return _piece_by_piece(obj, values, end)
    return read_pieces(_disjoint(obj, end), values)


def _disjoint(union: isl.Set | isl.Map, end: float) -> isl.Set | isl.Map:
    make_disjoint: Callable[..., isl.Set | isl.Map] = type(union).make_disjoint
    return within_seconds(end - time.monotonic(), make_disjoint, union)


def _piece_by_piece(obj: isl.Set | isl.Map, values: Sequence[int] | None, end: float) -> list[Polyhedron]:
    """isl's make_disjoint subtracts every earlier piece from each; most of them are nowhere near it."""
    pieces: Sequence[isl.Set | isl.Map]
    if isinstance(obj, isl.Set):
        pieces = [*map(isl.Set.from_basic_set, obj.get_basic_sets())]
    else:
        pieces = [*map(isl.Map.from_basic_map, obj.get_basic_maps())]
    subtract: Callable[..., isl.Set | isl.Map] = type(obj).subtract
    read = [(piece, polyhedron) for piece in pieces for polyhedron in read_pieces(piece, values)]
    found = []
    for done, earlier in enumerate(may_overlap([polyhedron for _, polyhedron in read], obj.dim(isl.dim_type.out))):
        control.checkpoint("disjoint pieces", done, len(read))
        piece, polyhedron = read[done]
        for other in earlier:
            piece = within_seconds(end - time.monotonic(), subtract, piece, read[other][0])
            if piece.plain_is_empty():
                break
        found += read_pieces(_disjoint(piece, end), values) if earlier else [polyhedron]
    return found


def fix_parameters(obj: _Points, values: Sequence[int]) -> _Points:
    """The part of `obj` where the parameters, and then a set's variables, have these values."""
    context, parameters = obj.get_ctx(), obj.dim(PARAM)
    for i, value in enumerate(values):
        kind, position = (PARAM, i) if i < parameters else (isl.dim_type.set, i - parameters)
        obj = obj.fix_val(kind, position, to_val(context, value))  # type: ignore[assignment]
    return obj


def with_floor_variables(polyhedron: Polyhedron, floors: Sequence[tuple[Sequence[int], int]]) -> Polyhedron:
    """Each floor, a numerator over earlier columns and a divisor, joins the variables, pinned by two rows."""
    first, rows = polyhedron.first_variable, polyhedron.inequalities
    for column, (numerator, divisor) in enumerate(floors, first + polyhedron.dimension):
        remainder = [*numerator[:column], *[0] * (column - len(numerator)), -divisor]
        rows += [remainder, [divisor - 1 - remainder[0], *(-entry for entry in remainder[1:])]]
    return Polyhedron(polyhedron.equalities, rows, first, polyhedron.dimension + len(floors))


def shadow(polyhedron: Polyhedron, context: isl.Context, inputs: int = 0) -> isl.Set:
    """Where a polyhedron without floors has an integer point: a set of its `inputs`, over nameless parameters."""
    cell, dimension = Cell(polyhedron.equalities, polyhedron.inequalities), polyhedron.dimension
    text, _ = Atoms(polyhedron.first_variable - 1 + dimension).write_polylib([cell], inputs + dimension)
    return run_isl(isl.Set.project_out, isl.Set.read_from_str(context, text), isl.dim_type.set, inputs, dimension)
