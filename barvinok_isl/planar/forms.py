"""Homogeneous polynomials in two variables, and the Bernoulli polynomials that sum their powers."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from flint import fmpq, fmpq_poly

from .._support.conversions import to_fmpq

Weight = Mapping[tuple[int, int], int | Fraction]
Vector = tuple[fmpq | int, fmpq | int]


@lru_cache(maxsize=1024)
def power_sum(k: int) -> fmpq_poly:
    """B_(k+1)(s)/(k+1), whose step from s to s + 1 is s^k."""
    return fmpq_poly.bernoulli_poly(k + 1) / (k + 1)


class Form(NamedTuple):
    """h(x, y) = y^degree * ratio(x/y): coefficient j of `ratio` belongs to x^j * y^(degree - j)."""

    ratio: fmpq_poly
    degree: int

    def swapped(self) -> Form:
        """h(y, x)."""
        reverse = fmpq_poly(self.ratio.numer().coeffs()[::-1], self.ratio.denom())
        return Form(reverse.left_shift(self.degree - self.ratio.degree()), self.degree)

    def sheared(self, scale: int | fmpq, shift: int | fmpq) -> Form:
        """h(scale*x + shift*y, y)."""
        return Form(self.ratio(fmpq_poly([shift, scale])), self.degree)

    def in_basis(self, first: Vector, second: Vector) -> Form:
        """h(x*first + y*second)."""
        (a, c), (b, d) = first, second
        if not c and not d:
            return Form(self.ratio[self.degree] * fmpq_poly([b, a]) ** self.degree, self.degree)
        if not c:
            shear = self.sheared(fmpq(a) / d, fmpq(b) / d)
            return Form(shear.ratio * fmpq(d) ** self.degree, self.degree)
        # With v = c*x + d*y, the first argument a*x + b*y is (b - a*d/c)*y + (a/c)*v.
        slope = fmpq(a) / c
        return self.sheared(b - slope * d, slope).swapped().sheared(c, d)

    def taylor(self, along: Vector, order: int) -> Form:
        """The coefficient of s^order in h((x, y) + s*along)."""
        ratio = self.ratio
        for step in range(order):
            by_x = ratio.derivative()
            by_y = (self.degree - step) * ratio - by_x.left_shift(1)  # Euler: x*h_x + y*h_y = degree*h.
            ratio = (along[0] * by_x + along[1] * by_y) / (step + 1)
        return Form(ratio, self.degree - order)

    def mean(self, start: Vector, end: Vector) -> fmpq:
        """The mean value on a segment."""
        return self.in_basis((end[0] - start[0], end[1] - start[1]), start).ratio.integral()(1)


def homogeneous_parts(weight: Weight) -> list[Form]:
    """The forms, one for each degree that occurs, whose sum is `weight`."""
    parts: dict[int, list[fmpq]] = {}
    for (a, b), coefficient in weight.items():
        if coefficient:
            if a + b not in parts:
                parts[a + b] = [fmpq(0)] * (a + b + 1)
            parts[a + b][a] = to_fmpq(coefficient)
    return [Form(fmpq_poly(coefficients), degree) for degree, coefficients in sorted(parts.items())]
