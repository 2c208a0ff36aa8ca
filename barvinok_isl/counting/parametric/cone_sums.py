"""What a unimodular cone contributes to a sum, as a polynomial in the atoms.

The cone's points are x = sum of z_j * ray j with z >= t. Its share of the sum of a weight f is the constant term, in
s, of the sum of f(x) exp(s mu . x). Let w_j = mu . ray j, and write f as a polynomial in z. The sum of z^a exp(s w z)
over z >= t is the a-th derivative of exp(u t) / (1 - exp(u)) = -sum of B_m(t) u^(m - 1) / m!, at u = s w. So the
monomial z^a contributes, for each m with |m| = |a| + d, the product over j of

    -(m_j - 1)(m_j - 2)...(m_j - a_j) * w_j^(m_j - a_j - 1) * B_(m_j)(t_j) / m_j!
"""

from __future__ import annotations

import math
import time
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from operator import getitem

from flint import fmpq, fmpq_mpoly, fmpq_poly, fmpz_poly

from ..._kernel._count import Atoms, Cell, GuardedCones, Point
from ..._support import control
from ..._support.conversions import from_fmpq
from .rings import Ring, ring, terms_of, total

Exponents = tuple[int, ...]
_Form = list[tuple[int, int]]
_Groups = dict[Exponents, dict[Exponents, int]]
"""By the monomial in all that is not summed over: the coefficient of each product of Bernoulli polynomials."""


class WeightedCones:
    """The sum of a weight over a polytope, as the terms of the bases whose guards hold."""

    def __init__(self, cones: GuardedCones, variables: Sequence[int], weight: fmpq_mpoly, dimension: int) -> None:
        """`variables` are the polytope's own among the `dimension` variables of the weight's ring."""
        self.cones, self._variables, self._weight, self._dimension = cones, variables, weight, dimension
        self._bases = 0
        self._terms: dict[int, fmpq_mpoly] = {}

    def decompose(self, atoms: Atoms) -> int:
        """Make the cones, before any other method is called, and return their number."""
        started = time.perf_counter()
        self._bases, cones = self.cones.decompose(atoms)
        control.record("cones", started, "guarded cones", bases=self._bases, cones=cones)
        return cones

    def prepare(self, width: int) -> None:
        """Make the term of every basis, which is otherwise done when it is first needed."""
        for basis in range(self._bases):
            self.polynomial([basis], width)

    def polynomial(self, bases: Sequence[int], width: int) -> fmpq_mpoly:
        """The sum of the terms of these bases, over `width` columns of atoms and the weight's other variables."""
        home = ring(width, self._dimension)
        columns = [width + variable for variable in self._variables]
        for basis in bases:
            if basis not in self._terms:
                self._terms[basis] = basis_sum(self.cones, basis, home.adopt(self._weight), columns, home)
        return total([home.adopt(self._terms[basis]) for basis in bases]) if bases else home.zero

    def value(self, point: Point, width: int) -> int | Fraction:
        """The sum at a point of the context."""
        return from_fmpq(self.polynomial(self.cones.active(point), width)(*point.entries, *[0] * self._dimension))

    def chamber_sums(self, atoms: Atoms) -> list[tuple[Cell, list[tuple[list[int], int]], int]]:
        """Each chamber, with the terms and the denominator of the sum on it."""
        return [(cell, *terms_of(self.polynomial(bases, atoms.width))) for cell, bases in self.cones.chambers(atoms)]


def basis_sum(cones: GuardedCones, basis: int, weight: fmpq_mpoly, columns: Sequence[int], home: Ring) -> fmpq_mpoly:
    """The contribution of one basis to the sum of `weight` over the polytope's variables, in these `columns`."""
    denominator = math.lcm(*[int(coefficient.q) for coefficient in weight.coeffs()])
    weight, columns, degree = weight * denominator, tuple(columns), int(weight.total_degree())
    images, terms = list(home.columns), []
    for sign, rays, apex, weights in cones.cones(basis):
        control.checkpoint()
        for column, entries in zip(columns, zip(*rays, strict=True), strict=True):
            images[column] = home.sparse(zip(columns, entries, strict=True))
        powers = [[w**k for k in range(degree + len(columns) + 1)] for w in weights]
        groups = _by_orders(weight.compose(*images), columns, [own[degree::-1] for own in powers])
        divisor = sign * denominator * math.prod(-own[degree + 1] for own in powers)
        terms.append(_at_apex(groups, apex, powers, columns, home) / divisor)
    return total(terms)


def _by_orders(weight: fmpq_mpoly, columns: Exponents, cofactors: list[list[int]]) -> _Groups:
    """From a polynomial in z with integer coefficients. `cofactors` has w_j^-a, times a fixed power of w_j."""
    groups: _Groups = {}
    for done, (monomial, coefficient) in enumerate(weight.terms(), 1):
        rest = list(map(int, monomial))
        exponents = tuple(map(rest.__getitem__, columns))
        for column in columns:
            rest[column] = 0
        sums = groups.setdefault(tuple(rest), defaultdict(int))
        scaled = int(coefficient.p) * math.prod(map(getitem, cofactors, exponents))
        for orders, factor in _spread(exponents, 0):
            sums[orders] += scaled * factor
        if not done % 64:
            control.checkpoint()
    return groups


def _at_apex(groups: _Groups, apex: list[_Form], powers: list[list[int]], columns: Exponents, home: Ring) -> fmpq_mpoly:
    if not any(column for form in apex for column, _ in form):
        scale, scaled = _whole_bernoulli(len(powers[0]))
        corner = [form[0][1] if form else 0 for form in apex]
        tables = [
            [int(b(t)) * w for b, w in zip(scaled, own, strict=True)] for t, own in zip(corner, powers, strict=True)
        ]
        values = {
            rest: sum(c * math.prod(map(getitem, tables, m)) for m, c in own.items()) for rest, own in groups.items()
        }
        return home.context.from_dict(values) / scale ** len(columns)
    terms = []
    for rest, sums in groups.items():
        own = total([_bernoulli(home, columns, m) * (c * math.prod(map(getitem, powers, m))) for m, c in sums.items()])
        terms.append(own * home.context.term(1, rest) if any(rest) else own)
    images = list(home.columns)
    for column, form in zip(columns, apex, strict=True):
        images[column] = home.sparse(form)
    return total(terms).compose(*images)


@lru_cache(maxsize=32)
def _whole_bernoulli(length: int) -> tuple[int, list[fmpz_poly]]:
    """A common denominator of B_m(t) / m! for m < length, and the numerators."""
    exact = [fmpq_poly.bernoulli_poly(m) / math.factorial(m) for m in range(length)]
    scale = math.lcm(*[int(each.denom()) for each in exact])
    return scale, [(each * scale).numer() for each in exact]


@lru_cache(maxsize=8192)
def _spread(exponents: Exponents, excess: int) -> list[tuple[Exponents, int]]:
    """Each m with |m| = |a| + d + `excess` whose product of falling factorials is not zero, and that product."""
    if not exponents:
        return [] if excess else [((), 1)]
    a, later = exponents[0], exponents[1:]
    pole = (-1) ** a * math.factorial(a)
    found = [((0, *orders), pole * factor) for orders, factor in _spread(later, excess + a + 1)]
    room = excess + sum(later) + len(later)
    for k in range(0 if later else max(room, 0), room + 1):
        falling = math.perm(a + k, a)
        found += [((a + 1 + k, *orders), falling * factor) for orders, factor in _spread(later, excess - k)]
    return found


@lru_cache(maxsize=4096)
def _bernoulli(home: Ring, columns: Exponents, orders: Exponents) -> fmpq_mpoly:
    """The product of B_m(t) / m! over the generators t in these columns."""
    if len(columns) > 1:
        return _bernoulli(home, columns[:-1], orders[:-1]) * _bernoulli(home, columns[-1:], orders[-1:])
    value = home.one
    for n in range(1, orders[0] + 1):
        value = value.integral(columns[0]) + _todd(n)
    return value


@lru_cache(maxsize=2048)
def _todd(n: int) -> fmpq:
    return fmpq.bernoulli(n) / math.factorial(n)


def antidifference(polynomial: fmpq_mpoly, column: int, degree: int) -> fmpq_mpoly:
    """F with F(x) - F(x - 1) = polynomial(x), of this degree in the generator x, by Euler and Maclaurin."""
    result = polynomial.integral(column)
    if degree:
        derivative = polynomial.derivative(column)
        result = result + polynomial / 2
        for n in range(2, degree + 1, 2):
            result = result + derivative * _todd(n)
            if n + 2 <= degree:
                derivative = derivative.derivative(column).derivative(column)
    return result
