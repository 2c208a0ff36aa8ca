"""Polynomials given as text, such as "x^2*y + 7", or by their terms, in any named variables."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .._support import control, limits
from .._support.conversions import from_fmpq
from .._support.numerals import Arithmetic, excerpt
from .._support.vectors import Rational, Vector, exact_number, integer_vector, show_vector
from ..errors import InputError


def weight_terms(weight: Any, variables: Sequence[str]) -> dict[Vector, Rational]:
    """Like `parse_weight`, for text, a mapping from exponents to coefficients, or a constant."""
    if isinstance(weight, str):
        return parse_weight(weight, variables)
    if not isinstance(weight, Mapping):
        if not isinstance(weight, numbers.Number):
            raise InputError(f"a weight is text or a dict from exponents to coefficients, not {type(weight).__name__}")
        weight = {(0,) * len(variables): weight}
    terms: dict[Vector, Rational] = {}
    for key, coefficient in weight.items():
        exponents = integer_vector(key, "an exponent tuple of the weight", len(variables))
        if min(exponents, default=0) < 0:
            raise InputError(f"the weight has the negative exponents {show_vector(exponents)}")
        limits.enforce("degree", sum(exponents), "the degree of the weight")
        terms[exponents] = terms.get(exponents, 0) + exact_number(coefficient, "the weight")
    return {exponents: coefficient for exponents, coefficient in terms.items() if coefficient}


def parse_weight(text: str, variables: Sequence[str]) -> dict[tuple[int, ...], int | Fraction]:
    """The non-zero coefficients, by exponents in the order of `variables`. `3x y` means `3*x*y`.

    >>> parse_weight("(x - y)(x + y)/2 + 7", ["x", "y"])
    {(2, 0): Fraction(1, 2), (0, 2): Fraction(-1, 2), (0, 0): 7}
    """
    reader = _Polynomial(text, variables)
    terms = reader.lift(reader.value()).terms()
    return {tuple(map(int, exponents[: len(variables)])): from_fmpq(coefficient) for exponents, coefficient in terms}


def _bits(polynomial: fmpq_mpoly) -> int:
    """The size of the largest coefficient, with room for the carries of a product."""
    return max((c.height_bits() for c in polynomial.coeffs()), default=0) + len(polynomial).bit_length()


class _Polynomial(Arithmetic):
    kind = "polynomial"
    implicit_products = True

    def __init__(self, text: str, variables: Sequence[str]) -> None:
        super().__init__(text)
        self.ring = fmpq_mpoly_ctx.get(("v", max(len(variables), 1)), "lex")
        self.variables = dict(zip(variables, self.ring.gens(), strict=False))

    def lift(self, value: Any) -> fmpq_mpoly:
        return value if isinstance(value, fmpq_mpoly) else self.ring.constant(fmpq(value.numerator, value.denominator))

    def name(self, name: str) -> fmpq_mpoly:
        if name not in self.variables:
            raise self.error(f"unknown name {excerpt(name)}; the variables are {', '.join(self.variables) or 'none'}")
        return self.variables[name]

    def apply(self, operator: str, left: Any, right: Any) -> Any:
        control.checkpoint()
        if not isinstance(left, fmpq_mpoly) and not isinstance(right, fmpq_mpoly):
            return super().apply(operator, left, right)
        if operator == "^":
            if not isinstance(right, int) or right < 0:
                raise self.error("an exponent must be a whole number of at least 0")
            self._enforce_degree(int(left.total_degree()) * right)
            terms = math.comb(len(left) + right - 1, right) if len(left) else 1
            self._enforce_size(terms, int(left.total_degree()) * right, _bits(left) * right)
            return self._lower(left**right)
        if operator == "/":
            if isinstance(right, fmpq_mpoly):
                raise self.error("only a number can be a divisor")
            operator, right = "*", super().apply("/", 1, right)
        left, right = self.lift(left), self.lift(right)
        if operator == "*":
            self._enforce_degree(degree := int(left.total_degree() + right.total_degree()))
            self._enforce_size(len(left) * len(right), degree, _bits(left) + _bits(right))
            return self._lower(left * right)
        return self._lower(left + right if operator == "+" else left - right)

    def _lower(self, polynomial: fmpq_mpoly) -> Any:
        return from_fmpq(fmpq(sum(polynomial.coeffs()))) if polynomial.is_constant() else polynomial

    def _enforce_degree(self, degree: int) -> None:
        limits.enforce("degree", degree, f"the degree of {excerpt(self.text)}")

    def _enforce_size(self, terms: int, degree: int, bits: int) -> None:
        terms = min(terms, math.comb(max(degree, 0) + len(self.variables), len(self.variables)))
        digits = terms * (bits * 3 // 10 + len(self.variables))
        limits.enforce("output_digits", digits, f"the estimated number of digits in {excerpt(self.text)}, expanded,")
