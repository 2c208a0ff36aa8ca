"""The Ehrhart series as a rational function."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, SupportsInt

from flint import fmpz_poly

from ..._support import control, limits
from ..._support.conversions import from_fmpq, show, to_fmpq
from ..._support.extras import require
from ..._support.vectors import Rational, exact_number, integer_vector
from ...errors import InputError, UnboundedError
from .dilation import count_dilations
from .shape import EhrhartShape

if TYPE_CHECKING:
    from sympy import Expr


class EhrhartSeries:
    """The polynomial with the coefficients `numerator`, over the product of (1 - z^k)^m for k, m in `factors`.

    >>> from barvinok_isl import ehrhart_series
    >>> series = ehrhart_series("{ [x] : 0 <= 2x <= 1 }")
    >>> series.numerator, series.factors, series.expand(6)
    ((1,), {1: 1, 2: 1}, [1, 1, 2, 2, 3, 3])
    """

    def __init__(self, numerator: Iterable[SupportsInt], factors: Mapping[int, int]) -> None:
        self.numerator = tuple(map(int, numerator))
        self.factors = dict(sorted(factors.items()))

    @property
    def denominator(self) -> tuple[int, ...]:
        """The coefficients of the denominator, multiplied out; the constant one first, as in `numerator`."""
        return tuple(map(int, _product(self.factors).coeffs()))

    def expand(self, terms: int) -> list[int]:
        """The first coefficients of the power series: the counts at t = 0, 1, ..."""
        (length,) = integer_vector([terms], "the number of terms")
        if length < 0:
            raise InputError("the number of terms must be at least 0")
        limits.enforce("output_digits", length, "the number of terms")
        counts = [*self.numerator[:length], *[0] * (length - len(self.numerator))]
        for k in Counter(self.factors).elements():
            control.checkpoint()
            for t in range(k, length):
                counts[t] += counts[t - k]
        return counts

    def __call__(self, z: Rational | str) -> Rational:
        """The exact value of the rational function."""
        above, below = fmpz_poly(list(self.numerator)), _product(self.factors)
        common, point = above.gcd(below), to_fmpq(exact_number(z, "z"))
        if not (divisor := (below // common)(point)):
            raise UnboundedError(f"the series has a pole at z = {point}")
        return from_fmpq((above // common)(point) / divisor)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, EhrhartSeries):
            return NotImplemented
        left, right = fmpz_poly(list(self.numerator)), fmpz_poly(list(other.numerator))
        return bool(left * _product(other.factors) == right * _product(self.factors))

    def _halves(self, power: str, times: str) -> tuple[str, list[str]]:
        """The numerator and the factors of the denominator. `power` formats a base with its exponent."""

        def raised(base: str, exponent: int) -> str:
            return base if exponent == 1 else power.format(base, show(exponent))

        above = ""
        for k, c in enumerate(self.numerator):
            if c:
                words = [show(abs(c))] * (abs(c) != 1 or k == 0) + [raised("z", k)] * (k > 0)
                above += ((" + " if c > 0 else " - ") if above else "-" * (c < 0)) + times.join(words)
        return above or "0", [raised(f"(1 - {raised('z', k)})", m) for k, m in self.factors.items()]

    def _infix(self, power: str) -> str:
        above, factors = self._halves(power, "*")
        below = factors[0] if len(factors) == 1 else f"({'*'.join(factors)})"
        return above if not factors else f"({above})/{below}" if " " in above else f"{above}/{below}"

    def __str__(self) -> str:
        return self._infix("{}^{}")

    def __repr__(self) -> str:
        return f"<EhrhartSeries {self}>"

    def to_python(self) -> str:
        """A Python expression in z."""
        return self._infix("{}**{}")

    def to_latex(self) -> str:
        """LaTeX for math mode."""
        above, factors = self._halves("{}^{{{}}}", " ")
        return f"\\frac{{{above}}}{{{' '.join(factors)}}}" if factors else above

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.to_latex()}$"

    def to_sympy(self) -> Expr:
        """A sympy expression in the symbol z. Needs the `sympy` extra."""
        sympy = require("sympy", "sympy")
        z = sympy.Symbol("z")
        above = sympy.Add(*(c * z**k for k, c in enumerate(self.numerator) if c))
        return above / sympy.Mul(*((1 - z**k) ** m for k, m in self.factors.items()))


def sum_series(shape: EhrhartShape) -> EhrhartSeries:
    """The counts times a multiple of the denominator give the numerator, whose degree is below the denominator's."""
    if not shape.denominators:
        return EhrhartSeries((), {})
    limits.enforce("series_degree", max(shape.denominators) * shape.stride, "the largest denominator of a vertex")
    # The cone over the polytope splits into simplicial ones, with a factor 1 - z^k for each vertex of denominator k.
    orders: Counter[int] = Counter()
    for denominator, vertices in shape.denominators.items():
        orders.update(dict.fromkeys(_divisors(denominator), vertices))
    factors = _cover({k: min(order, shape.dim + 1) for k, order in orders.items()})
    degree = sum(k * m for k, m in factors.items())
    limits.enforce("series_degree", degree * shape.stride, "the degree of the series' denominator")

    # Without some faces the origin is gone too. That changes the term at t = 0, and the numerator gains a degree.
    length = degree + bool(shape.strict)
    points, counts = count_dilations(shape, None, values_only=True), [0 if shape.strict else 1]
    for s in range(1, length):
        control.checkpoint(None if s % 256 else "series", s, degree)
        counts.append(int(points(s * shape.stride)))
    below = _product(factors)
    above = fmpz_poly(counts).mul_low(below, length)
    if above.is_zero():
        return EhrhartSeries((), {})

    poles = Counter(k for factor in Counter(factors).elements() for k in _divisors(factor))
    for k in poles:
        control.checkpoint()
        rest, cyclotomic = above, fmpz_poly.cyclotomic(k)
        while poles[k] and not (parts := divmod(rest, cyclotomic))[1]:
            rest = parts[0]
            poles[k] -= 1
    factors = _cover(poles)
    above = above * _product(factors) // below
    return EhrhartSeries(above.inflate(shape.stride).coeffs(), {k * shape.stride: m for k, m in factors.items()})


def _cover(orders: Mapping[int, int]) -> dict[int, int]:
    """A short product of factors 1 - z^k with a zero of at least orders[k] at the primitive k-th roots of unity."""
    missing, factors = Counter(orders), {}
    for k in sorted(orders, reverse=True):
        if missing[k] > 0:
            factors[k] = missing[k]
            missing.subtract(dict.fromkeys(_divisors(k), factors[k]))
    return factors


def _divisors(number: int) -> set[int]:
    return {d for k in range(1, math.isqrt(number) + 1) if number % k == 0 for d in (k, number // k)}


def _product(factors: Mapping[int, int]) -> fmpz_poly:
    return math.prod(((1 - fmpz_poly([1]).left_shift(k)) ** m for k, m in factors.items()), start=fmpz_poly([1]))
