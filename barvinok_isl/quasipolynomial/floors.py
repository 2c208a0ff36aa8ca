"""The atoms as isl quasi-polynomials.

isl's conversion of an affine expression mishandles a floor that holds two other floors: it drops an inner floor that
the expression itself does not use, and it sorts the floors without renumbering them inside one another. Such floors
take a route that gives it nothing to drop or to sort, and the outcome is checked.
"""

from __future__ import annotations

import islpy as isl

from .._kernel._count import Atoms
from .._support.conversions import from_val, to_val
from ..errors import BarvinokError
from ..presburger.objects import PARAM

_INPUT = isl.dim_type.in_
_PROBES = 8


class IslFloors:
    """The floors of some atoms, on a space that has their parameters and inputs in order."""

    def __init__(self, atoms: Atoms, space: isl.Space) -> None:
        self._atoms, self._space, self._context = atoms, space, space.get_ctx()
        self._zero = isl.Aff.zero_on_domain_space(space)
        self._parameters = space.dim(PARAM)
        self._built: dict[int, isl.Aff] = {}
        self._marks: dict[int, int] = {}  # a floor's column, and an extra input that its numerator gains

    def polynomial(self, column: int) -> isl.QPolynomial:
        """The floor in this column."""
        if column < self._atoms.first_floor + 2 or len(inner := self._inner(column)) < 2:
            return isl.QPolynomial.from_aff(self._affine(column))
        # isl sorts by the last variable first, so an extra variable for each floor settles the order.
        inputs = self._space.dim(isl.dim_type.set)
        marked = IslFloors(self._atoms, self._space.add_dims(isl.dim_type.set, len(inner)))
        marked._marks = {other: inputs + i for i, other in enumerate(sorted(inner, key=self._rank))}
        ballast = marked._zero
        for i, other in enumerate(sorted(inner), 1):
            ballast = ballast.add(marked._affine(other).scale_val(to_val(self._context, 2**61 - i)))
        both = isl.QPolynomial.from_aff(marked._affine(column).add(ballast))
        result = both.sub(isl.QPolynomial.from_aff(ballast)).drop_dims(_INPUT, inputs, len(inner))
        self._check(result, column)
        return result

    def _inner(self, column: int) -> set[int]:
        first = self._atoms.first_floor
        used = [other for other, entry in enumerate(self._atoms.definition(column)[0][first:], first) if entry]
        return set(used).union(*map(self._inner, used))

    def _rank(self, column: int) -> tuple[int, int, list[int]]:
        numerator, divisor = self._atoms.definition(column)
        return len(numerator), divisor, numerator

    def _affine(self, column: int) -> isl.Aff:
        if column not in self._built:
            context, first = self._context, self._atoms.first_floor
            (constant, *coefficients), divisor = self._atoms.definition(column)
            numerator = self._zero.set_constant_val(to_val(context, constant)) if constant else self._zero
            if column in self._marks:
                numerator = numerator.set_coefficient_val(_INPUT, self._marks[column], to_val(context, 1))
            for i, coefficient in enumerate(coefficients):
                if coefficient and i + 1 >= first:
                    numerator = numerator.add(self._affine(i + 1).scale_val(to_val(context, coefficient)))
                elif coefficient:
                    kind, position = (PARAM, i) if i < self._parameters else (_INPUT, i - self._parameters)
                    numerator = numerator.set_coefficient_val(kind, position, to_val(context, coefficient))
            self._built[column] = numerator.scale_down_val(to_val(context, divisor)).floor()
        return self._built[column]

    def _check(self, polynomial: isl.QPolynomial, column: int) -> None:
        for probe in range(_PROBES):
            values = [pow(3, 40 + 97 * probe + 13 * i, 2**61 - 1) for i in range(self._atoms.first_floor - 1)]
            point = isl.Point.zero(self._space)
            for i, value in enumerate(values):
                kind, position = (PARAM, i) if i < self._parameters else (isl.dim_type.set, i - self._parameters)
                point = point.set_coordinate_val(kind, position, to_val(self._context, value))
            if from_val(polynomial.eval(point)) != self._atoms.point(values).entries[column]:
                raise BarvinokError("isl cannot hold the nested floors of this result; formula() still evaluates it")
