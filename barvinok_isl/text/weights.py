"""Polynomials given as text, such as "x^2*y + 7", or by their terms, in any named variables."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping, Sequence

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .._support import limits
from .._support.arithmetic import calculate, misplaced, natural, reading
from .._support.conversions import from_fmpq, to_fmpq
from .._support.syntax import FUNCTIONS, Node, Parser, fold, unknown_name
from .._support.tokens import NAME, Misread
from .._support.vectors import Rational, Vector, exact_number, integer_vector, show_vector
from ..errors import InputError

_Value = Rational | fmpq_mpoly


def weight_terms(
    weight: object, variables: Sequence[str], params: Mapping[str, int] | None = None
) -> dict[Vector, Rational]:
    """Like `parse_weight`, for text, a mapping from exponents to coefficients, or a constant."""
    if isinstance(weight, str):
        return parse_weight(weight, variables, params)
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


def parse_weight(
    text: str, variables: Sequence[str], params: Mapping[str, int] | None = None
) -> dict[Vector, Rational]:
    """The non-zero coefficients, by exponents in the order of `variables`. `3x y` means `3*x*y`.

    >>> parse_weight("(x - y)(x + y)/2 + 7", ["x", "y"])
    {(2, 0): Fraction(1, 2), (0, 2): Fraction(-1, 2), (0, 0): 7}
    """
    reader = _PolynomialReader(variables, params or {})
    with reading(text, "polynomial"):
        terms = reader.lift(fold(Parser(text, reader.scope).whole(), reader.visit)).terms()
    return {tuple(map(int, exponents[: len(variables)])): from_fmpq(coefficient) for exponents, coefficient in terms}


def _bits(polynomial: fmpq_mpoly) -> int:
    """The size of the largest coefficient, with room for the carries of a product."""
    return max((c.height_bits() for c in polynomial.coeffs()), default=0) + len(polynomial).bit_length()


class _PolynomialReader:
    """Numbers stay Python's, so that they can be exponents and divisors."""

    def __init__(self, variables: Sequence[str], params: Mapping[str, int]) -> None:
        self._ring = fmpq_mpoly_ctx.get(("v", max(len(variables), 1)), "lex")
        self._dim = len(variables)
        self.scope: dict[str, _Value] = {**params, **dict(zip(variables, self._ring.gens(), strict=False))}

    def lift(self, value: _Value) -> fmpq_mpoly:
        return value if isinstance(value, fmpq_mpoly) else self._ring.constant(to_fmpq(value))

    def visit(self, node: Node, operands: list[_Value]) -> _Value:
        if node.kind == NAME:
            if node.text not in self.scope:
                raise unknown_name(node, list(self.scope))
            return self.scope[node.text]
        numbers = [operand for operand in operands if not isinstance(operand, fmpq_mpoly)]
        if len(numbers) == len(operands):
            return calculate(node, numbers)
        result = self._operation(node, self.lift(operands[0]), operands[-1])
        return from_fmpq(fmpq(sum(result.coeffs()))) if result.is_constant() else result

    def _operation(self, node: Node, left: fmpq_mpoly, right: _Value) -> fmpq_mpoly:
        match node.kind:
            case "(":
                return left
            case "negate":
                return -left
            case "+":
                return left + self.lift(right)
            case "-":
                return left - self.lift(right)
            case "*":
                return self._product(left, self.lift(right))
            case "/":
                if isinstance(right, fmpq_mpoly):
                    raise Misread("only a number can be a divisor", node.offset)
                return self._product(left, self.lift(calculate(node, [1, right])))
            case "^":
                exponent = natural(right, "an exponent", node)
                limits.enforce("degree", degree := int(left.total_degree()) * exponent, "the degree of the weight")
                self._enforce_size(math.comb(len(left) + exponent - 1, exponent), degree, _bits(left) * exponent)
                return left**exponent
        if node.kind in FUNCTIONS | {"%", "//"}:
            raise Misread(f"this weight must be a polynomial, which holds no {node.kind} of a variable", node.offset)
        raise misplaced(node)

    def _product(self, left: fmpq_mpoly, right: fmpq_mpoly) -> fmpq_mpoly:
        limits.enforce("degree", degree := int(left.total_degree() + right.total_degree()), "the degree of the weight")
        self._enforce_size(len(left) * len(right), degree, _bits(left) + _bits(right))
        return left * right

    def _enforce_size(self, terms: int, degree: int, bits: int) -> None:
        terms = min(terms, math.comb(max(degree, 0) + self._dim, self._dim))
        digits = terms * (bits * 3 // 10 + self._dim)
        limits.enforce("output_digits", digits, "the estimated number of digits in the weight, expanded,")
