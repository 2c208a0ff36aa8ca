"""A bounded set as disjoint convex parts, each with rows and a box for plain Python to work on."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import mul

import islpy as isl

from ..._support import control
from ...errors import UnboundedError
from ...presburger.interruptible import run_isl
from ...presburger.objects import parameter_names, parts, values_in_order, without_parameters
from ...presburger.rows import FloorColumns, convex_parts, extremes
from ..inputs import as_isl

Point = tuple[int, ...]


class ConvexPart:
    """A bounded set that is not empty. `rows` are over its variables and then its floors; `box` is the smallest."""

    def __init__(self, convex: isl.BasicSet) -> None:
        self.set = isl.Set.from_basic_set(convex)
        if not run_isl(isl.Set.is_bounded, self.set):
            raise UnboundedError("the set has infinitely many integer points")
        self.dimension = convex.dim(isl.dim_type.set)
        self.columns = FloorColumns(self.dimension)
        self.rows = self.columns.constraints(convex)
        self.box = [extremes(self.set, k) for k in range(self.dimension)]

    def contains(self, point: Sequence[int]) -> bool:
        values = [1, *point]
        for numerator, divisor in self.columns.floors:
            values.append(sum(map(mul, numerator, values)) // divisor)
        return all(sum(map(mul, row, values)) >= 0 for row in self.rows)


def spaces_of(obj: object, params: Mapping[str, int] | None, function: str) -> list[isl.Set]:
    """One set for each space of what `count` takes, with the values put in for the parameters."""
    whole = as_isl(obj, (isl.Set, isl.UnionSet), function, params)
    names = parameter_names(whole.get_space())
    values = dict(zip(names, values_in_order(names, params), strict=True))
    return [without_parameters(part, values) for part in parts(whole)]


def parts_of(points: isl.Set) -> list[ConvexPart]:
    """The disjoint convex parts of a set without parameters."""
    found = []
    for convex in convex_parts(points.flatten()):
        control.checkpoint()
        found.append(ConvexPart(convex))
    return found
