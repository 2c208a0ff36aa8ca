"""A formula as a sympy expression."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import islpy as isl

from ..._support.control import checkpoint
from ..._support.extras import require
from ..model import Linear, Model, Piece, Polynomial
from .notation import chains, distinct


def to_sympy(pwqp: isl.PwQPolynomial, variables: Sequence[str]) -> Any:
    """An expression in symbols without assumptions, so that `subs` finds them by name.

    >>> to_sympy(isl.PwQPolynomial("[N] -> { floor(N/2) : N > 1 }"), ["N"])
    Piecewise((floor(N/2), N >= 2), (0, True))
    """
    sympy = require("sympy", "sympy")
    model = Model(pwqp, variables)
    slots = {slot: sympy.Symbol(name) for slot, name in enumerate(distinct(variables))}

    def linear(form: Linear) -> Any:
        return sympy.Add(form.constant, *(coefficient * slots[slot] for slot, coefficient in form.terms))

    def expression(value: Polynomial | float) -> Any:
        checkpoint()
        if isinstance(value, float):
            return sympy.sympify(value)
        terms = (
            sympy.Mul(sympy.Rational(coefficient, value.denominator), *(slots[slot] ** n for slot, n in monomial))
            for monomial, coefficient in value.terms
        )
        return sympy.Add(*terms)

    def domain(piece: Piece) -> Any:
        alternatives = [
            [
                sympy.Rel(linear(left), linear(right), "==" if relation == "=" else relation, evaluate=False)
                for sides, relations in chains(conditions)
                for (left, right), relation in zip(pairwise(sides), relations, strict=True)
            ]
            for conditions in piece.alternatives
        ]
        return sympy.Or(*(sympy.And(*relations) for relations in alternatives))

    for slot in model.used():
        dividend, divisor, is_remainder = model.divisions[slot]
        if is_remainder:
            slots[slot] = sympy.Mod(linear(dividend), divisor, evaluate=False)
        else:
            slots[slot] = sympy.floor(linear(dividend) / divisor, evaluate=False)
    if (value := model.everywhere()) is not None:
        return expression(value)
    pieces = [(expression(piece.value), domain(piece)) for piece in model.pieces]
    return sympy.Piecewise(*pieces, (0, True), evaluate=False)
