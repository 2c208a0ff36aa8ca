"""What a unimodular cone contributes to a count or to a sum, as a polynomial in the atoms.

The cone's points are x = sum of (t_j + y_j) * ray j with y >= 0. Its share of the sum of a weight f is the constant
term, in s, of the sum of f(x) exp(s mu . x). With w_j = mu . ray j, and f written as a polynomial in y, that needs
only the series of sum y^a exp(s w y) over y >= 0, which is the a-th derivative of 1 / (1 - exp(z)) at z = s w.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from flint import fmpq, fmpq_poly

from .. import control
from .._kernel._count import GuardedCones
from .rings import Polynomial, Ring, total

Exponents = tuple[int, ...]


def basis_count(cones: GuardedCones, basis: int, dimension: int, ring: Ring) -> Polynomial:
    """The contribution of one basis to the count, from the kernel's Todd polynomials."""
    terms = []
    for form, (leading, *others), denominator in cones.todd_polynomials(basis):
        y = ring.sparse(form)
        value = y * leading if dimension % 2 else leading
        if others:
            square = y * y
            for coefficient in others:
                value = value * square + (y * coefficient if dimension % 2 else coefficient)
        terms.append(value / denominator)
    control.checkpoint()
    return total(terms)


def basis_sum(cones: GuardedCones, basis: int, weight: Polynomial, columns: Sequence[int], ring: Ring) -> Polynomial:
    """The contribution of one basis to the sum of `weight` over the polytope's variables, in these `columns`."""
    terms = []
    for sign, rays, apex, weights in cones.cones(basis):
        control.checkpoint()
        corner = [ring.sparse(form) for form in apex]
        images = list(ring.columns)
        for i, column in enumerate(columns):
            steps = zip(rays, corner, columns, strict=True)
            images[column] = total([(start + ring.columns[y]) * ray[i] for ray, start, y in steps if ray[i]])
        exponent = total([start * w for start, w in zip(corner, weights, strict=True)])
        terms.append(_constant_term(weight.compose(*images), columns, weights, exponent, ring) * sign)
    return total(terms)


def _constant_term(
    weight: Polynomial, columns: Sequence[int], weights: Sequence[int], exponent: Polynomial, ring: Ring
) -> Polynomial:
    # By the monomial in all that is not summed over: the coefficient of each monomial in y.
    groups: dict[Exponents, dict[Exponents, Any]] = {}
    degree = 0
    for monomial, coefficient in zip(weight.monoms(), weight.coeffs(), strict=True):
        rest = list(map(int, monomial))
        powers = tuple(rest[column] for column in columns)
        for column in columns:
            rest[column] = 0
        degree = max(degree, sum(powers))
        groups.setdefault(tuple(rest), {})[powers] = coefficient
    order = degree + len(columns)  # of the worst pole
    by_pole: list[dict[Exponents, Any]] = [{} for _ in range(order + 1)]
    for spectator, coefficients in groups.items():
        series = _series(coefficients, weights, degree, order + 1)
        for position, coefficient in enumerate(series.coeffs()):
            by_pole[order - position][spectator] = coefficient
    # The coefficient of 1 / s^k meets exponent^k / k! from exp(s * exponent).
    value = ring.zero
    for k in range(order, -1, -1):
        value = value * exponent / (k + 1) + ring.context.from_dict(by_pole[k])
    return value


def _series(coefficients: dict[Exponents, Any], weights: Sequence[int], degree: int, length: int) -> Any:
    """s^(degree + d) times the sum of a polynomial in y times exp(s w . y), to `length` terms, one y at a time."""
    level = {powers: fmpq_poly([value]).left_shift(degree - sum(powers)) for powers, value in coefficients.items()}
    for w in reversed(weights):
        merged: dict[Exponents, Any] = {}
        for powers, series in level.items():
            term = series.mul_low(_ray_series(powers[-1], w, length), length)
            outer = powers[:-1]
            merged[outer] = merged[outer] + term if outer in merged else term
        level = merged
        control.checkpoint()
    return level[()]


@lru_cache(maxsize=4096)
def _ray_series(a: int, w: int, length: int) -> Any:
    """s^(a + 1) times the sum of y^a exp(s w y), from 1 / (1 - exp(z)) = -sum of B_n z^(n - 1) / n!."""
    pole = fmpq(math.factorial(a), (-w) ** (a + 1))
    regular = [-fmpq.bernoulli(a + k + 1) * w**k / ((a + k + 1) * math.factorial(k)) for k in range(length - a - 1)]
    return fmpq_poly([pole, *[0] * a, *regular])


def antidifference(polynomial: Polynomial, column: int) -> Polynomial:
    """F with F(x) - F(x - 1) = polynomial(x), where x is the generator in `column`, by Euler and Maclaurin."""
    result = polynomial.integral(column) + polynomial / 2
    derivative, n = polynomial.derivative(column), 2
    while not derivative.is_zero():
        result = result + derivative * (fmpq.bernoulli(n) / math.factorial(n))
        derivative, n = derivative.derivative(column).derivative(column), n + 2
    return result
