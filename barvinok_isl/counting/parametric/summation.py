"""From a parametric polyhedron, with or without a weight, to summands: the choice of strategy for formulas.

A variable with one lower and one upper bound is summed out directly (Faulhaber), which gives the fewest floors.
What remains goes to guarded cones.
"""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import Any

from ..._kernel._count import Atoms, Cell, Factor, GuardedCones, Polyhedron, Reduced
from ..._support import control
from ..fixed.dispatch import count_polytope
from .cone_sums import antidifference
from .fixed_sums import pointwise_sum, polygon_sum
from .rings import Polynomial, Ring, ring
from .summands import Guarded, Summand

Row = list[int]


class _NeedsConesError(Exception):
    """Direct summation of a plain count left a polytope, which cones count more cheaply without the weight."""


def counted(atoms: Atoms, reduced: Reduced, scale: Any = 1) -> list[Summand]:
    """`scale`, an integer or a polynomial in the atoms, times the count of a bounded polyhedron."""
    return _times_counts(
        atoms, Summand(reduced.context, scale * reduced.multiplier, reduced.lengths, []), reduced.factors
    )


def summed(atoms: Atoms, reduced: Reduced, weight: Polynomial, may_use_cones: bool = True) -> list[Summand]:
    """The sum of `weight`, a polynomial of `ring(atoms.width, d)`, over a bounded polyhedron in d variables."""
    control.checkpoint()
    if weight.is_zero():
        return []
    rest, context = reduced.rest, reduced.context
    used = _variables_of(weight, rest.dimension)
    if not used:
        return counted(atoms, reduced, ring(atoms.width).adopt(weight))
    if reduced.multiplier != 1:
        weight = weight * reduced.multiplier
    rows = rest.inequalities
    variable = _directly_summable(rows, rest.first_variable, rest.dimension)
    if variable is not None:
        return _sum_out(atoms, rest, context, weight, used, variable, may_use_cones)
    plain = [factor for factor in reduced.factors if not set(factor.variables) & set(used)]
    factor, *others = (factor for factor in reduced.factors if set(factor.variables) & set(used))
    if not may_use_cones and any(each.dimension > 1 for each in (factor, *others)):
        raise _NeedsConesError
    if others or not factor.parametric:
        return _sum_over_factor(atoms, reduced, factor, weight, may_use_cones)
    guarded = Guarded(GuardedCones(atoms, factor, context), factor.variables, weight, rest.dimension)
    return _times_counts(atoms, Summand(context, 1, [], [guarded]), plain)


def substituted(atoms: Atoms, reduced: Reduced, weight: Polynomial, images: dict[int, Row], dimension: int) -> Any:
    """`weight` with some of its `dimension` variables replaced by rows of `reduced`; the others do not occur."""
    home, forms = _substitution(atoms, reduced, weight, images, dimension)
    if weight.context() is home.context and all(forms[home.width + i] is home.columns[home.width + i] for i in images):
        return weight
    return weight.compose(*forms, ctx=home.context)


def _substitution(
    atoms: Atoms, reduced: Reduced, weight: Polynomial, images: dict[int, Row], dimension: int
) -> tuple[Ring, list[Polynomial]]:
    first, home = reduced.first_variable, ring(atoms.width, reduced.dimension)
    forms = home.generators[: weight.context().nvars() - dimension]
    return home, forms + [home.linear(images[i], first) if i in images else home.zero for i in range(dimension)]


def _times_counts(atoms: Atoms, summand: Summand, factors: Sequence[Factor]) -> list[Summand]:
    direct = []
    for factor in factors:
        if not factor.parametric:
            summand = summand._replace(scale=summand.scale * count_polytope(factor))
            continue
        cones = GuardedCones(atoms, factor, summand.cell)
        short = None if cones.unimodular or factor.dimension == 1 else _count_directly(atoms, factor, summand.cell)
        if short is None:
            summand.factors.append(Guarded(cones, factor.variables))
        else:
            direct.append(short)
    products = [summand]
    for short in direct:
        products = [both for one in products for other in short if (both := one.times(other, atoms))]
    return products


def _count_directly(atoms: Atoms, factor: Factor, context: Cell) -> list[Summand] | None:
    variable = _directly_summable(factor.inequalities, factor.first_variable, factor.dimension)
    if variable is None:
        return None
    try:
        return _sum_out(atoms, factor, context, ring(atoms.width, factor.dimension).one, {}, variable, False)
    except _NeedsConesError:
        return None


def _variables_of(weight: Polynomial, dimension: int) -> dict[int, int]:
    """The variables that occur, with their degrees."""
    return {i: int(degree) for i, degree in enumerate(weight.degrees()[-dimension:]) if degree > 0} if dimension else {}


def _directly_summable(rows: Sequence[Row], first: int, dimension: int) -> int | None:
    """A variable with just two bounds, each of which is affine or depends on the atoms alone. The last is preferred."""
    found = None
    for column in range(first + dimension - 1, first - 1, -1):
        bounds = [row for row in rows if row[column]]
        if len(bounds) == 2:
            rounded = [row for row in bounds if abs(row[column]) != 1]
            if not rounded:
                return column - first
            if found is None and all(row[first:].count(0) == dimension - 1 for row in rounded):
                found = column - first
    return found


def _sum_out(
    atoms: Atoms,
    polyhedron: Polyhedron,
    context: Cell,
    weight: Polynomial,
    degrees: dict[int, int],
    variable: int,
    may_use_cones: bool,
) -> list[Summand]:
    started = time.perf_counter()
    first, dimension, rows = polyhedron.first_variable, polyhedron.dimension, polyhedron.inequalities
    column = first + variable
    upper, lower = sorted((row for row in rows if row[column]), key=lambda row: row[column])
    room = [lower[column] * u - upper[column] * v for u, v in zip(upper, lower, strict=True)]
    # g x + e >= 0 is x >= -floor(e / g), and f - g x >= 0 is x <= floor(f / g).
    rounded = [atoms.floor(row[:first], abs(row[column])) for row in (upper, lower)]
    kept = [i for i in range(dimension) if i != variable]
    shape = _Shape(first, atoms.width, kept)
    highest, minus_lowest = (shape.row(row, part) for row, part in zip((upper, lower), rounded, strict=True))
    below = [-1 - minus_lowest[0], *(-entry for entry in minus_lowest[1:])]
    used = [i for i in degrees if i != variable]
    remaining = shape.polyhedron([*(row for row in rows if not row[column]), room], context)
    reduced = atoms.reduce(remaining, [highest, below, *map(shape.variable, used)])
    if reduced is None:
        return []
    at_highest, at_below, *images = reduced.tracked
    home, forms = _substitution(atoms, reduced, weight, dict(zip(used, images, strict=True)), dimension)
    position = len(forms) - dimension + variable
    primitive = antidifference(weight, position, degrees.get(variable, 0))
    forms[position] = home.linear(at_highest, reduced.first_variable)
    top = primitive.compose(*forms, ctx=home.context)
    forms[position] = home.linear(at_below, reduced.first_variable)
    bottom = primitive.compose(*forms, ctx=home.context)
    control.record("direct sums", started, "direct summation")
    return summed(atoms, reduced, top - bottom, may_use_cones)


def _sum_over_factor(
    atoms: Atoms, reduced: Reduced, factor: Factor, weight: Polynomial, may_use_cones: bool
) -> list[Summand]:
    """Sums over one factor, chamber by chamber, and then over what is left."""
    rest = reduced.rest
    if not factor.parametric and factor.dimension == 2:
        parts = [(reduced.context, polygon_sum(factor, weight, rest.dimension))]
    else:
        guarded = Guarded(GuardedCones(atoms, factor, reduced.context), factor.variables, weight, rest.dimension)
        started = time.perf_counter()
        bases, cones = guarded.cones.decompose(atoms)
        control.record("cones", started, bases=bases, cones=cones)
        if not factor.parametric and (quick := pointwise_sum(factor, weight, rest.dimension, cones)) is not None:
            parts = [(reduced.context, quick)]
        else:
            parts = [(cell, guarded.polynomial(own, atoms.width)) for cell, own in guarded.cones.chambers(atoms)]
    kept = [i for i in range(rest.dimension) if i not in factor.variables]
    rows = [row for row in rest.inequalities if any(row[rest.first_variable + i] for i in kept)]
    result = []
    for cell, partial in parts:
        shape, used = _Shape(rest.first_variable, atoms.width, kept), _variables_of(partial, rest.dimension)
        inner = atoms.reduce(shape.polyhedron(rows, cell), [shape.variable(i) for i in used])
        if inner is not None:
            images = dict(zip(used, inner.tracked, strict=True))
            result += summed(atoms, inner, substituted(atoms, inner, partial, images, rest.dimension), may_use_cones)
    return result


class _Shape:
    """Rewrites rows whose variables start at `first`, for `width` columns of atoms and the `kept` variables."""

    def __init__(self, first: int, width: int, kept: list[int]) -> None:
        self._first, self._width, self._kept = first, width, kept

    def row(self, row: Row, atom_part: Row | None = None) -> Row:
        head = row[: self._first] if atom_part is None else atom_part
        return [*head, *[0] * (self._width - len(head)), *[row[self._first + i] for i in self._kept]]

    def variable(self, number: int) -> Row:
        return [*[0] * (self._width + self._kept.index(number)), 1]

    def polyhedron(self, rows: Sequence[Row], context: Cell) -> Polyhedron:
        inequalities = [*map(self.row, rows), *context.inequalities]
        return Polyhedron(context.equalities, inequalities, self._width, len(self._kept))
