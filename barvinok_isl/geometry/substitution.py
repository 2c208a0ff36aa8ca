"""The value of a generating function at a point where its terms have poles, such as (1, ..., 1).

Along the curve x_i = p_i * (1 + s)^mu_i each term is a Laurent series in s, and the value at p is the sum of their
constant terms. See Verdoolaege et al., "Counting integer points in parametric polytopes using Barvinok's rational
functions", section 3.2.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Protocol

from flint import fmpq, fmpq_poly

from .._support import limits
from .._support.control import checkpoint
from .._support.conversions import from_fmpq, to_fmpq
from .._support.vectors import (
    Exact,
    Point,
    Rational,
    Vector,
    clear_denominators,
    dimension,
    dot,
    exact_rows,
    show_vector,
)
from ..errors import InputError, UnboundedError

RationalTerm = tuple[int, Vector, list[Vector]]
"""The sign, the exponent of the numerator, and each d of a factor 1 - x^d in the denominator."""


class SumOfTerms(Protocol):
    """What the substitution needs of a GenFunc."""

    names: tuple[str, ...]

    def __iter__(self) -> Iterator[RationalTerm]: ...
    def __len__(self) -> int: ...


def get_non_orth_vector(vectors: Iterable[Iterable[Exact]], dim: int | None = None) -> Vector:
    """An integer vector mu that is orthogonal to none of `vectors`.

    >>> get_non_orth_vector([(1, 0), (0, 1), (-1, 1), (2, -1)])
    (1, 3)
    """
    rows = {clear_denominators(row) for row in exact_rows(vectors, "vector")}
    dim = dimension(dim, next(map(len, rows), None), "an empty list of vectors")
    if not all(map(any, rows)):
        raise InputError("every vector is orthogonal to the zero vector")
    mu: list[int] = []
    for n in range(dim):
        checkpoint()
        # Row d rules out mu_n = -<mu, d> / d_n, with the coordinates chosen so far: go past the largest such value.
        mu.append(max((-dot(mu, row) // row[n] for row in rows if row[n]), default=0) + 1)
    return tuple(mu)


def substitute_with_one_vector(function: SumOfTerms) -> int | Fraction:
    """The value at (1, ..., 1): for the generating function of a finite set, its number of points.

    >>> from barvinok_isl import GenFunc
    >>> substitute_with_one_vector(GenFunc([1, 1], [(0,), (99,)], [[(1,)], [(-1,)]]))
    100
    """
    return value_at(function, (1,) * len(function.names))


def value_at(function: SumOfTerms, point: Point) -> Rational:
    """The limit of `function` at `point` along the curve; UnboundedError if the poles do not cancel."""
    mu = get_non_orth_vector({factor for _, _, factors in function for factor in factors}, len(point))
    bases = [(i, to_fmpq(p)) for i, p in enumerate(point) if p != 1]
    laurent: dict[int, fmpq] = defaultdict(fmpq)  # The coefficient of s^-k.
    for done, (sign, numerator, factors) in enumerate(function):
        checkpoint(None if done % 1024 else "substitution", done, len(function))
        values = [_power(bases, factor) for factor in factors]
        poles = values.count(fmpq(1))
        below = fmpq_poly([1])
        for value, factor in zip(values, factors, strict=True):
            # 1 - value * (1 + s)^m, divided by s if it vanishes at s = 0.
            series = 1 - value * _binomial_series(dot(mu, factor), poles + 2)
            below = below.mul_low(series.right_shift(1) if value == 1 else series, poles + 1)
        above = sign * _power(bases, numerator) * _binomial_series(dot(mu, numerator), poles + 1)
        for k, coefficient in enumerate(_divide(above, below, poles + 1)):
            laurent[poles - k] += coefficient
    constant = laurent.pop(0, fmpq())
    if any(laurent.values()):
        raise UnboundedError(f"the generating function has a pole at {show_vector(point)}")
    return from_fmpq(constant)


def _power(bases: list[tuple[int, fmpq]], exponents: Vector) -> fmpq:
    """The monomial at the point whose coordinates other than 1 are `bases`."""
    value = fmpq(1)
    for i, base in bases:
        if base == -1:
            value *= base ** (exponents[i] % 2)
        else:
            digits = abs(exponents[i]) * base.height_bits() // math.ceil(math.log2(10))
            limits.enforce("output_digits", digits, "the number of digits in a power of the point")
            value *= base ** exponents[i]
    return value


def _binomial_series(exponent: int, length: int) -> fmpq_poly:
    """The first `length` terms of (1 + s)^exponent, for an exponent of either sign."""
    coefficients = [1]
    for k in range(1, length):
        coefficients.append(coefficients[-1] * (exponent - k + 1) // k)
    return fmpq_poly(coefficients)


def _divide(above: fmpq_poly, below: fmpq_poly, length: int) -> list[fmpq]:
    """The first coefficients of the quotient: c_k = (a_k - b_1 c_(k-1) - ... - b_k c_0) / b_0."""
    first, *rest = below.coeffs()
    quotient: list[fmpq] = []
    for k in range(length):
        quotient.append((above[k] - dot(rest, reversed(quotient))) / first)
    return quotient
