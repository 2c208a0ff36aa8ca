"""From what was read, or from any set, to the text of a file."""

from __future__ import annotations

import importlib

import islpy as isl

from ..errors import InputError
from ..geometry.isl_sets import as_set
from ..geometry.polytope import Polytope
from ..loops.model import LoopNest
from ..text.parse import parse
from . import matrices, polylib
from .parts import Parts, parts_of, polytope_of, warn_of_new_variables


def text_of(obj: object, format: str) -> str:
    if isinstance(obj, str):
        obj = parse(obj)
    if isinstance(obj, LoopNest):
        obj = obj.domain
    if format == "isl":
        obj = matrices.integer_points(obj) if isinstance(obj, Polytope) else obj
        if not type(obj).__module__.startswith(isl.__name__):
            raise InputError(f"isl text is written from an islpy object or a Polytope, not from {type(obj).__name__}")
        return f"{obj}\n"
    if isinstance(obj, Polytope):
        if format == "polylib":
            return polylib.write(Parts([matrices.flagged_rows(obj)], obj.dim, 0, []))
        return _polytope_text(obj, format)
    try:
        points = as_set(obj)
    except InputError as error:
        raise InputError(f"cannot write {format}: {error}") from None
    if points.is_params():
        points = isl.Set.from_params(points)
    if format != "polylib":
        return _polytope_text(polytope_of(points, format), format)
    parts = parts_of(points, existential=True)
    warn_of_new_variables(parts, points)
    return polylib.write(parts)


def _polytope_text(polytope: Polytope, format: str) -> str:
    if not polytope.dim:
        # None of these tools takes a space without coordinates, so the point becomes x = 0.
        equations = [(0, 1), *((*row, 0) for row in polytope.equations)]
        polytope = Polytope([(*row, 0) for row in polytope.inequalities], equations)
    return importlib.import_module(f"{__package__}.{format}").write(polytope)
