"""The sum of a polynomial over a parametric polyhedron, on flint's polynomials.

A variable with one lower and one upper bound is summed out directly (Faulhaber), which gives the fewest floors.
What remains goes to guarded cones.
"""

from __future__ import annotations

import time
from collections.abc import Sequence

from flint import fmpq_mpoly

from ..._kernel._count import Atoms, Cell, Factor, GuardedCones, Polyhedron, Reduced
from ..._support import control
from ...presburger.polyhedra import with_floor_variables
from .cone_sums import WeightedCones, antidifference
from .fixed_sums import pointwise_sum, polygon_sum
from .rings import Ring, ring, terms_of
from .summands import Summands

Row = list[int]


def add_by_cones(
    summands: Summands,
    polyhedron: Polyhedron,
    terms: Sequence[tuple[Sequence[int], int]],
    denominator: int,
    floors: Sequence[tuple[Sequence[int], int]],
) -> bool:
    """False if the sum has infinitely many terms. Each floor of the weight joins the variables."""
    polyhedron = with_floor_variables(polyhedron, floors)
    atoms, first, dimension = summands.products.atoms, polyhedron.first_variable, polyhedron.dimension
    variables = sorted({column - first for columns, _ in terms for column in columns if column >= first})
    tracked = [[*[0] * (first + variable), 1] for variable in variables]
    reduced = atoms.reduce(polyhedron, tracked)
    if reduced is None:
        return True
    weight = ring(first, dimension).from_terms(terms) / denominator
    weight = _substituted(atoms, reduced, weight, dict(zip(variables, reduced.tracked, strict=True)), dimension)
    if reduced.bounded:
        _add_sum(summands, reduced, weight)
    return reduced.bounded or weight.is_zero()


def _add_sum(summands: Summands, reduced: Reduced, weight: fmpq_mpoly) -> None:
    """The weight is a polynomial of `ring(atoms.width, d)`, and the polyhedron is bounded and has d variables."""
    control.checkpoint()
    if weight.is_zero():
        return
    rest, context = reduced.rest, reduced.context
    used = _variables_of(weight, rest.dimension)
    if not used:
        summands.add(context, reduced.multiplier, reduced.lengths, reduced.factors)
        summands.products.multiply_last(*terms_of(weight))
        return
    if reduced.multiplier != 1:
        weight = weight * reduced.multiplier
    variable = _directly_summable(rest.inequalities, rest.first_variable, rest.dimension)
    plain = [factor for factor in reduced.factors if not set(factor.variables) & set(used)]
    factor, *others = (factor for factor in reduced.factors if set(factor.variables) & set(used))
    if variable is not None:
        _sum_out(summands, rest, context, weight, used, variable)
    elif others or not factor.parametric:
        _sum_over_factor(summands, reduced, factor, weight)
    else:
        cones = GuardedCones(summands.products.atoms, factor, context)
        summands.add(context, 1, [], plain, WeightedCones(cones, factor.variables, weight, rest.dimension))


def _substituted(
    atoms: Atoms, reduced: Reduced, weight: fmpq_mpoly, images: dict[int, Row], dimension: int
) -> fmpq_mpoly:
    """`weight` with some of its `dimension` variables replaced by rows of `reduced`; the others do not occur."""
    home, forms = _substitution(atoms, reduced, weight, images, dimension)
    if weight.context() is home.context and all(forms[home.width + i] is home.columns[home.width + i] for i in images):
        return weight
    return weight.compose(*forms, ctx=home.context)


def _substitution(
    atoms: Atoms, reduced: Reduced, weight: fmpq_mpoly, images: dict[int, Row], dimension: int
) -> tuple[Ring, list[fmpq_mpoly]]:
    first, home = reduced.first_variable, ring(atoms.width, reduced.dimension)
    forms = home.generators[: weight.context().nvars() - dimension]
    return home, forms + [home.linear(images[i], first) if i in images else home.zero for i in range(dimension)]


def _variables_of(weight: fmpq_mpoly, dimension: int) -> dict[int, int]:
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
    summands: Summands,
    polyhedron: Polyhedron,
    context: Cell,
    weight: fmpq_mpoly,
    degrees: dict[int, int],
    variable: int,
) -> None:
    started, atoms = time.perf_counter(), summands.products.atoms
    first, dimension, rows = polyhedron.first_variable, polyhedron.dimension, polyhedron.inequalities
    column = first + variable
    upper, lower = sorted((row for row in rows if row[column]), key=lambda row: row[column])
    room = [lower[column] * u - upper[column] * v for u, v in zip(upper, lower, strict=True)]
    # g x + e >= 0 is x >= -floor(e / g), and f - g x >= 0 is x <= floor(f / g).
    rounded = [atoms.floor(row[:first], abs(row[column])) for row in (upper, lower)]
    kept = [i for i in range(dimension) if i != variable]
    columns = _Columns(first, atoms.width, kept)
    highest, minus_lowest = (columns.row(row, part) for row, part in zip((upper, lower), rounded, strict=True))
    below = [-1 - minus_lowest[0], *(-entry for entry in minus_lowest[1:])]
    used = [i for i in degrees if i != variable]
    remaining = columns.polyhedron([*(row for row in rows if not row[column]), room], context)
    reduced = atoms.reduce(remaining, [highest, below, *map(columns.variable, used)])
    if reduced is None:
        return
    at_highest, at_below, *images = reduced.tracked
    home, forms = _substitution(atoms, reduced, weight, dict(zip(used, images, strict=True)), dimension)
    position = len(forms) - dimension + variable
    primitive = antidifference(weight, position, degrees.get(variable, 0))
    forms[position] = home.linear(at_highest, reduced.first_variable)
    top = primitive.compose(*forms, ctx=home.context)
    forms[position] = home.linear(at_below, reduced.first_variable)
    bottom = primitive.compose(*forms, ctx=home.context)
    control.record("direct sums", started, "direct summation")
    _add_sum(summands, reduced, top - bottom)


def _sum_over_factor(summands: Summands, reduced: Reduced, factor: Factor, weight: fmpq_mpoly) -> None:
    """Sums over one factor, chamber by chamber, and then over what is left."""
    atoms, rest = summands.products.atoms, reduced.rest
    if not factor.parametric and factor.dimension == 2:
        parts = [(reduced.context, polygon_sum(factor, weight, rest.dimension))]
    else:
        guarded = WeightedCones(GuardedCones(atoms, factor, reduced.context), factor.variables, weight, rest.dimension)
        cones = guarded.decompose(atoms)
        if not factor.parametric and (quick := pointwise_sum(factor, weight, rest.dimension, cones)) is not None:
            parts = [(reduced.context, quick)]
        else:
            parts = [(cell, guarded.polynomial(own, atoms.width)) for cell, own in guarded.cones.chambers(atoms)]
    kept = [i for i in range(rest.dimension) if i not in factor.variables]
    rows = [row for row in rest.inequalities if any(row[rest.first_variable + i] for i in kept)]
    for cell, partial in parts:
        columns, used = _Columns(rest.first_variable, atoms.width, kept), _variables_of(partial, rest.dimension)
        inner = atoms.reduce(columns.polyhedron(rows, cell), [columns.variable(i) for i in used])
        if inner is not None:
            images = dict(zip(used, inner.tracked, strict=True))
            _add_sum(summands, inner, _substituted(atoms, inner, partial, images, rest.dimension))


class _Columns:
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
