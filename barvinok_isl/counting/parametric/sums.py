"""From a polyhedron and a weight to summands: the choice of route.

| route | suits |
|---|---|
| direct summation, in the kernel | bounds that leave no floor of a variable; it gives the shortest result |
| a count by tables for each monomial | many variables with short ranges, and no parameters |
| tables by residues, in the kernel | short periods, however many floors have them |
| cones, on flint's polynomials | long periods, many bounds and high degrees; each floor adds a dimension |
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from ..._kernel._count import Cell, Polyhedron
from ..._support import control
from ..._support.shortcuts import Shortcut
from ..fixed.dispatch import MANY_VARIABLES
from ..fixed.weights import sum_by_tables
from .cone_summation import add_by_cones
from .summands import Summands

# High powers of many symbols make long, dense polynomials, which flint multiplies faster.
_ALWAYS_LOW_DEGREE, _HIGHEST_KERNEL_DEGREE, _MOST_MONOMIALS = 8, 32, 20_000
_LOW_DEGREE = Shortcut("sums: in the kernel", "nothing: the kernel's polynomials are exact at any degree")

# A period of g can take g floors in a table's result, where cones need a few. So a long table is worth it only when
# cones have many dimensions, which is when their number and their polynomials explode.
_FEW_CLASSES, _MANY_CLASSES = 8, 4096
_FEWEST_DIMENSIONS_FOR_LONG_TABLES = 4
_LONG_TABLES = Shortcut("sums: long tables", "nothing: a table that grows too long leaves the sum to cones")
_BY_TABLES = Shortcut("sums: a table for each monomial", "every variable is bounded, and there are no parameters")


class PlacedWeight(NamedTuple):
    """A polynomial, as the kernel takes one, in the columns of a polyhedron and then in floors of earlier columns."""

    terms: Sequence[tuple[Sequence[int], int]]
    denominator: int
    floors: Sequence[tuple[Sequence[int], int]]


def add_sum(summands: Summands, polyhedron: Polyhedron, weight: PlacedWeight) -> bool:
    """Add the sum of the weight over the polyhedron. False if it has infinitely many terms somewhere."""
    low_degree = _LOW_DEGREE.when(_has_low_degree(polyhedron, weight))
    if low_degree and add_directly(summands, polyhedron, weight):
        return True
    if polyhedron.dimension >= MANY_VARIABLES and _BY_TABLES.when(add_by_tables(summands, polyhedron, weight)):
        return True
    if low_degree:
        if (reduced := summands.products.atoms.reduce(polyhedron)) is None or not reduced.bounded:
            return reduced is None
        dimensions = polyhedron.dimension + len(weight.floors)
        long = _LONG_TABLES.when(bool(weight.floors) and dimensions >= _FEWEST_DIMENSIONS_FOR_LONG_TABLES)
        if add_by_residues(summands, polyhedron, weight, _MANY_CLASSES if long else _FEW_CLASSES):
            return True
    return add_by_cones(summands, polyhedron, *weight)


def _has_low_degree(polyhedron: Polyhedron, weight: PlacedWeight) -> bool:
    degree = max([len(columns) for columns, _ in weight.terms], default=0)
    if degree <= _ALWAYS_LOW_DEGREE:
        return True
    symbols = polyhedron.first_variable - 1 + polyhedron.dimension
    return degree <= _HIGHEST_KERNEL_DEGREE and math.comb(degree + symbols, symbols) <= _MOST_MONOMIALS


def add_by_tables(summands: Summands, polyhedron: Polyhedron, weight: PlacedWeight) -> bool:
    """False if tables do not apply, or should take longer than cones."""
    total = sum_by_tables(polyhedron, weight.terms, weight.floors)
    if total:
        summands.add(Cell([], []), 1, [], [])
        summands.products.multiply_last([((), total)], weight.denominator)
    return total is not None


def add_directly(summands: Summands, polyhedron: Polyhedron, weight: PlacedWeight) -> bool:
    """One variable at a time, by Faulhaber's formulas. False if a bound would be a floor of other variables."""
    started = time.perf_counter()
    done = summands.products.add_direct_sum(polyhedron, *weight)
    control.record("direct sums", started, "direct summation" if done else None)
    return done


def add_by_residues(summands: Summands, polyhedron: Polyhedron, weight: PlacedWeight, most_classes: int) -> bool:
    """The same with a polynomial for each class of residues. False if the classes are more than these."""
    started = time.perf_counter()
    done = summands.products.add_sum_by_residues(polyhedron, *weight, most_classes)
    control.record("sums by residues", started, "summation by residues" if done else None)
    return done
