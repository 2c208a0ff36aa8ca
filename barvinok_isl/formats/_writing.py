"""From what was read, or from any set, to the text of a file."""

from __future__ import annotations

import importlib

import islpy as isl

from ..errors import InputError
from ..geometry.polytope import Polytope
from ..loops.model import LoopNest
from . import _matrices, _parts, polylib


def text_of(obj: object, format: str) -> str:
    if isinstance(obj, str):
        from ..presburger.parse import parse

        obj = parse(obj)
    if isinstance(obj, LoopNest):
        obj = obj.domain
    if format == "isl":
        obj = _matrices.integer_points(obj) if isinstance(obj, Polytope) else obj
        if not type(obj).__module__.startswith(isl.__name__):
            raise InputError(f"isl text is written from an islpy object or a Polytope, not from {type(obj).__name__}")
        return f"{obj}\n"
    if format == "polylib":
        if isinstance(obj, Polytope):
            return polylib.write(_parts.Parts([_matrices.flagged_rows(obj)], obj.dim, 0, []))
        points = _parts.one_set(obj, format)
        parts = _parts.parts_of(points, existential=True)
        _parts.warn_of_new_variables(parts, points)
        return polylib.write(parts)
    polytope = obj if isinstance(obj, Polytope) else _parts.polytope_of(_parts.one_set(obj, format), format)
    if not polytope.dim:
        # None of these tools takes a space without coordinates, so the point becomes x = 0.
        equations = [(0, 1), *((*row, 0) for row in polytope.equations)]
        polytope = Polytope([(*row, 0) for row in polytope.inequalities], equations)
    return importlib.import_module(f"{__package__}.{format}").write(polytope)
