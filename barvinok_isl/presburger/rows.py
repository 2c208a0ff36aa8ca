"""isl's sets and functions as rows, each a constant and then coefficients, with the variables left as they are."""

from __future__ import annotations

from collections.abc import Sequence

import islpy as isl

from .._support.conversions import SHORT_DIGITS, from_digits, int_from_val
from .interruptible import run_isl

Row = list[int]


def inequalities(convex: isl.BasicSet) -> list[Row]:
    """Each row is `>= 0`, and an equality gives two. The set must have no floors."""
    assert not convex.dim(isl.dim_type.div)
    printer = isl.Printer.to_str(convex.get_ctx()).set_output_format(isl.format.POLYLIB)
    rows = []
    for line in printer.print_basic_set(convex).get_str().splitlines()[1:]:
        if line.strip():
            is_inequality, *coefficients, constant = map(int if len(line) < SHORT_DIGITS else from_digits, line.split())
            rows.append([constant, *coefficients])
            if not is_inequality:
                rows.append([-entry for entry in rows[-1]])
    return rows


def convex_parts(points: isl.Set) -> list[isl.BasicSet]:
    """Disjoint and not empty, with every existential variable a floor."""
    disjoint = run_isl(isl.Set.make_disjoint, run_isl(isl.Set.compute_divs, points))
    return [part for part in disjoint.get_basic_sets() if not part.is_empty()]


def extremes(points: isl.Set, variable: int) -> tuple[int, int]:
    """The least and the greatest value of a variable in a bounded set that is not empty."""
    low, high = (int_from_val(run_isl(end, points, variable)) for end in (isl.Set.dim_min_val, isl.Set.dim_max_val))
    return low, high


def pieces_of(function: isl.Map) -> list[tuple[isl.Set, isl.MultiAff]]:
    """The disjoint pieces of a single-valued map, each with its expression."""
    pieces: list[tuple[isl.Set, isl.MultiAff]] = []
    run_isl(isl.PwMultiAff.from_map, function).foreach_piece(lambda domain, value: pieces.append((domain, value)))
    return pieces


class FloorColumns:
    """Writes functions as rows over some variables and then `floors`, each a numerator and a divisor.

    A row ends at its last floor, as later ones may still be added; `padded` brings it to full length.
    """

    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.floors: list[tuple[Row, int]] = []

    def row(self, function: isl.Aff) -> Row:
        """The numerator of a function."""
        function = function.scale_val(function.get_denominator_val())
        row = [int_from_val(function.get_constant_val())]
        row += [int_from_val(function.get_coefficient_val(isl.dim_type.in_, k)) for k in range(self.variables)]
        for k in range(function.dim(isl.dim_type.div)):
            if factor := int_from_val(function.get_coefficient_val(isl.dim_type.div, k)):
                argument = function.get_div(k)
                column = self.column(self.row(argument), int_from_val(argument.get_denominator_val()))
                row += [0] * (column + 1 - len(row))
                row[column] += factor
        return row

    def column(self, numerator: Row, divisor: int) -> int:
        """The column of a floor, which is added if it is new."""
        while len(numerator) > 1 + self.variables and not numerator[-1]:
            numerator = numerator[:-1]
        floor = (numerator, divisor)
        if floor not in self.floors:
            self.floors.append(floor)
        return 1 + self.variables + self.floors.index(floor)

    def constraints(self, convex: isl.BasicSet) -> list[Row]:
        """As `inequalities`, for a set whose existential variables are all floors."""
        if not convex.dim(isl.dim_type.div):
            return inequalities(convex)
        rows = []
        for constraint in convex.get_constraints():
            rows.append(self.row(constraint.get_aff()))
            if constraint.is_equality():
                rows.append([-entry for entry in rows[-1]])
        return rows

    def padded(self, row: Row) -> Row:
        return row + [0] * (1 + self.variables + len(self.floors) - len(row))

    def definitions(self) -> list[Row]:
        """0 <= numerator - divisor * floor < divisor, for each floor."""
        rows = []
        for column, (numerator, divisor) in enumerate(self.floors, 1 + self.variables):
            rest = self.padded(numerator)
            rest[column] = -divisor
            rows += [rest, [divisor - 1 - rest[0], *(-entry for entry in rest[1:])]]
        return rows

    def bounds(self, of_variables: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
        """The bounds of the variables, and those that follow for the floors."""
        bounds = list(of_variables)
        for (constant, *factors), divisor in self.floors:
            terms = [(factor * low, factor * high) for factor, (low, high) in zip(factors, bounds, strict=False)]
            low, high = ((constant + sum(map(end, terms))) // divisor for end in (min, max))
            bounds.append((low, high))
        return bounds
