"""An isl quasi-polynomial as a polynomial in the variables and in floors, which become variables too."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

import islpy as isl

from .._support.conversions import from_val, int_from_val
from ..presburger.objects import PARAM

_DIV, _INPUT, _SET = isl.dim_type.div, isl.dim_type.in_, isl.dim_type.set
_Floor = tuple[list[int], int]


class Weight(NamedTuple):
    """The columns are the constant, the parameters, the domain's variables, and then the `floors`."""

    floors: list[_Floor]
    """A numerator over earlier columns, and a divisor."""
    terms: list[tuple[int | Fraction, list[tuple[int, int]]]]
    """A coefficient, and the (column, exponent) of each factor."""


def is_finite(polynomial: isl.QPolynomial) -> bool:
    """False for isl's infty, -infty and NaN."""
    return not (polynomial.is_nan() or polynomial.is_infty() or polynomial.is_neginfty())


def read_weight(polynomial: isl.QPolynomial) -> Weight:
    """The floors and terms of a finite quasi-polynomial."""
    parameters, variables = polynomial.dim(PARAM), polynomial.dim(_INPUT)
    # Most weights use few of their variables, and each question to isl has its price.
    places = [(1 + i, PARAM, i) for i in range(parameters) if polynomial.involves_dims(PARAM, i, 1)]
    places += [(1 + parameters + i, _SET, i) for i in range(variables) if polynomial.involves_dims(_INPUT, i, 1)]
    weight = Weight([], [])
    floor_columns: dict[int, int] = {}
    for term in polynomial.get_terms():
        factors = [(column, power) for column, kind, i in places if (power := term.get_exp(kind, i))]
        for i in range(term.dim(_DIV)):
            if power := term.get_exp(_DIV, i):
                if i not in floor_columns:
                    floor_columns[i] = _floor_column(term.get_div(i), weight.floors, parameters, variables)
                factors.append((floor_columns[i], power))
        weight.terms.append((from_val(term.get_coefficient_val()), factors))
    return weight


def read_affine(affine: isl.Aff) -> Weight:
    """The floors and terms of an affine expression."""
    weight = Weight([], [])
    row, divisor = _fraction(affine, weight.floors, affine.dim(PARAM), affine.dim(isl.dim_type.in_))
    weight.terms.extend((Fraction(entry, divisor), [(column, 1)]) for column, entry in enumerate(row) if entry)
    return weight


def _floor_column(argument: isl.Aff, floors: list[_Floor], parameters: int, variables: int) -> int:
    floor = _fraction(argument, floors, parameters, variables)
    if floor not in floors:
        floors.append(floor)
    return 1 + parameters + variables + floors.index(floor)


def _fraction(argument: isl.Aff, floors: list[_Floor], parameters: int, variables: int) -> _Floor:
    divisor = argument.get_denominator_val()
    whole = argument.scale_val(divisor)
    row = [int_from_val(whole.get_constant_val())]
    for kind, count in ((PARAM, parameters), (_INPUT, variables)):
        row += [0 if (a := whole.get_coefficient_val(kind, i)).is_zero() else int_from_val(a) for i in range(count)]
    for i in range(whole.dim(_DIV)):
        if coefficient := int_from_val(whole.get_coefficient_val(_DIV, i)):
            column = _floor_column(whole.get_div(i), floors, parameters, variables)
            row += [0] * (column + 1 - len(row))
            row[column] += coefficient
    return row, int_from_val(divisor)
