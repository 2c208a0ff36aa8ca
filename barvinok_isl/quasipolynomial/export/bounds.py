"""Proven bounds on what evaluating a model computes, from bounds on the absolute values of its variables.

Every slot's bound is at least 1. So the bound of a sum of products also covers each of its coefficients,
partial products and partial sums, in whatever order they are formed.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ..model import Condition, FloorPolynomial, Linear, Piece, Piecewise


class Bounds:
    """Bounds for the given divisions. `peak` covers the variables and every step of computing the divisions."""

    def __init__(self, model: Piecewise, variables: Sequence[int], divisions: Iterable[int]) -> None:
        self._of = {slot: max(bound, 1) for slot, bound in enumerate(variables)}
        self.peak = max(self._of.values(), default=1)
        for slot in divisions:
            dividend, divisor, is_remainder = model.slots.divisions[slot]
            size = self.linear(dividend)
            self._of[slot] = max(divisor - 1 if is_remainder else -(-size // divisor), 1)
            self.peak = max(self.peak, size, divisor)

    def linear(self, form: Linear) -> int:
        return abs(form.constant) + sum(abs(coefficient) * self._of[slot] for slot, coefficient in form.terms)

    def numerator(self, polynomial: FloorPolynomial) -> int:
        of = self._of
        return sum(abs(c) * math.prod([of[slot] ** n for slot, n in monomial]) for monomial, c in polynomial.terms)

    def conditions(self, piece: Piece) -> int:
        """Covers both sides of each comparison, also when it is made strict by moving a 1 across."""
        return max((self.linear(c.form) + 1 for conditions in piece.alternatives for c in conditions), default=0)

    def may_reach(self, piece: Piece) -> bool:
        """False only if no point within the bounds lies in the piece."""
        return any(all(map(self._may_hold, conditions)) for conditions in piece.alternatives)

    def _may_hold(self, condition: Condition) -> bool:
        terms, constant = condition.form
        return self.linear(Linear(terms)) >= (abs(constant) if condition.is_equality else -constant)
