"""A formula as a sympy expression."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING

import islpy as isl

from ..._support.control import checkpoint
from ..._support.extras import require
from ..model import Alternatives, Linear
from .display import Factored, Phrase, rounding
from .notation import chains, distinct
from .phrasing import phrased

if TYPE_CHECKING:
    from sympy import Expr


def to_sympy(pwqp: isl.PwQPolynomial, variables: Sequence[str]) -> Expr:
    """An expression in symbols without assumptions, so that `subs` finds them by name.

    >>> to_sympy(isl.PwQPolynomial("[N] -> { floor(N/2) : N > 1 }"), ["N"])
    Piecewise((floor(N/2), N >= 2), (0, True))
    """
    sympy = require("sympy", "sympy")
    slots, lines = phrased(pwqp, variables)
    names = distinct(variables)

    @cache
    def atom(slot: int) -> Expr:
        if slot < slots.arity:
            return sympy.Symbol(names[slot])
        if slot in slots.extrema:
            kind, arguments = slots.extrema[slot]
            return (sympy.Min if kind == "min" else sympy.Max)(*map(linear, arguments))
        division = slots.divisions[slot]
        if division.is_remainder:
            return sympy.Mod(linear(division.dividend), division.divisor, evaluate=False)
        kind, dividend = rounding(division)
        return (sympy.floor if kind == "floor" else sympy.ceiling)(linear(dividend) / division.divisor, evaluate=False)

    def linear(form: Linear) -> Expr:
        return sympy.Add(form.constant, *(coefficient * atom(slot) for slot, coefficient in form.terms))

    def expression(value: Phrase) -> Expr:
        checkpoint()
        if isinstance(value, float):
            return sympy.sympify(value)
        if isinstance(value, Factored):
            factors = (expression(factor) ** n for factor, n in value.factors)
            return sympy.Mul(sympy.Rational(value.numerator, value.denominator), *factors)
        terms = (
            sympy.Mul(sympy.Rational(coefficient, value.denominator), *(atom(slot) ** n for slot, n in monomial))
            for monomial, coefficient in value.terms
        )
        return sympy.Add(*terms)

    def domain(alternatives: Alternatives) -> Expr:
        parts = [
            [
                sympy.Rel(linear(left), linear(right), "==" if relation == "=" else relation, evaluate=False)
                for sides, relations in chains(conditions)
                for (left, right), relation in zip(pairwise(sides), relations, strict=True)
            ]
            for conditions in alternatives
        ]
        return sympy.Or(*(sympy.And(*relations) for relations in parts))

    if lines[0].is_everywhere():
        return expression(lines[0].value)
    pieces = [(expression(line.value), domain(line.alternatives)) for line in lines]
    return sympy.Piecewise(*pieces, (0, True), evaluate=False)
