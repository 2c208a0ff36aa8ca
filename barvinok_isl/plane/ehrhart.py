"""Weighted Ehrhart quasi-polynomials of polygons, by the local Euler-Maclaurin formula of Berline and Vergne.

The sum of a weight h over t*P is a sum over the faces F of t*P: the integral on F of mu(F)(d/dx, d/dy) h, where
mu(F) is a power series that depends only on the cone across F. For h of degree d, the part of order k of mu(F) gives
the power t^(d - k + dim F) and no other. So each coefficient is found by itself.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, overload

from flint import fmpq

from .._support import control
from .._support.conversions import from_fmpq, to_fmpq
from ..planar.fan import Normal, Point, UnimodularCone, level, signed_cones
from ..planar.forms import Form, homogeneous_parts
from ..planar.polygon_sum import sum_convex_polygon
from .arguments import Points, WeightLike, exact_weight, whole_number
from .bernoulli import BernoulliTerm, InBernoulliForm, PeriodicCoefficient, Rate, bernoulli_in_floors, sum_text
from .polygon import convex_hull

if TYPE_CHECKING:
    from ..counting.ehrhart import QuasiPolynomial
    from ..quasipolynomial.export.arrays import Array


def ehrhart_polygon(points: Points, weight: WeightLike = 1) -> PolygonEhrhart:
    """The sum of `weight` over the integer points of t * P, as a function of t. P is the convex hull of `points`.

    >>> square = ehrhart_polygon([("-1/2", "-1/2"), ("1/2", "-1/2"), ("1/2", "1/2"), ("-1/2", "1/2")])
    >>> square(11), [square.coefficient(i)(11) for i in range(3)]
    (121, [0, 0, 1])
    """
    return PolygonEhrhart(points, weight)


class PolygonEhrhart(InBernoulliForm):
    """The quasi-polynomial that `ehrhart_polygon` returns. Nothing is expanded until it is asked for.

    >>> print(ehrhart_polygon([(0, 0), (1, 0), (0, 1)], "x"))
    1/3*t + 1/2*t^2 + 1/6*t^3
    """

    def __init__(self, points: Points, weight: WeightLike = 1) -> None:
        self._vertices, self._weight = convex_hull(points), exact_weight(weight)
        self._forms = homogeneous_parts(self._weight) if self._vertices else []
        self._origin = frozenset(self._vertices), frozenset(self._weight.items())
        self._coefficients: dict[int, PeriodicCoefficient] = {}

    @property
    def degree(self) -> int:
        """The weight's degree plus 2. No higher power of t occurs, and this one may have the coefficient 0."""
        return self._forms[-1].degree + 2 if self._forms else 0

    @property
    def period(self) -> int:
        """A common period of the coefficients: the least q for which q * P has integer vertices."""
        return math.lcm(*{number.denominator for vertex in self._vertices for number in vertex})

    @overload
    def __call__(self, t: int) -> int | Fraction: ...
    @overload
    def __call__(self, t: Sequence[int] | Array) -> Array: ...
    def __call__(self, t: int | Sequence[int] | Array) -> int | Fraction | Array:
        """The value. At a negative t it is that of the quasi-polynomial, as in Ehrhart's reciprocity."""
        if not isinstance(t, int) and (isinstance(t, list | tuple | range) or getattr(t, "ndim", 0) > 0):
            return self.to_quasi_polynomial()(t)
        t = whole_number(t, "t")
        if t >= 0:
            return sum_convex_polygon(list(dict.fromkeys((t * x, t * y) for x, y in self._vertices)), self._weight)
        return from_fmpq(to_fmpq(sum(self.coefficient(i)(t) * t**i for i in range(self.degree + 1))))

    def coefficient(self, i: int) -> PeriodicCoefficient:
        """The coefficient of t^i."""
        i = whole_number(i, "the power of t", 0)
        if i not in self._coefficients:
            self._coefficients[i] = PeriodicCoefficient(self._terms(i), (self._origin, i))
        return self._coefficients[i]

    def _in_floors(self) -> QuasiPolynomial:
        parts = [self.coefficient(i).terms for i in range(self.degree + 1)]
        return bernoulli_in_floors(parts, self.period, self._origin)

    def __hash__(self) -> int:
        return hash(self(1))

    @cached_property
    def _cones(self) -> list[list[UnimodularCone]]:
        return [list(cones) for _, cones in groupby(signed_cones(self._vertices), lambda cone: cone.vertex)]

    def _terms(self, power: int) -> Iterator[BernoulliTerm]:
        for form in self._forms:
            for cones, following in zip(self._cones, self._cones[1:] + self._cones[:1], strict=True):
                vertex = cones[0].vertex
                start, end = _exact(vertex), _exact(following[0].vertex)
                if power == form.degree + 2:
                    # The integral over the triangle between the origin and this edge.
                    yield (start[0] * end[1] - start[1] * end[0]) * form.mean(start, end) / power, ()
                if 1 <= power <= form.degree + 1:
                    yield _edge_term(form, form.degree + 1 - power, cones[-1].second, vertex, following[0].vertex)
                if power <= form.degree:
                    near_vertex = form.taylor(start, power)
                    for cone in cones:
                        control.checkpoint()
                        yield from _cone_terms(near_vertex, cone)

    def __str__(self) -> str:
        texts = enumerate(str(self.coefficient(i)) for i in range(self.degree + 1))
        return sum_text([_times_power(text, i) for i, text in texts if text != "0"])

    def __repr__(self) -> str:
        return f"<PolygonEhrhart of degree at most {self.degree}, on {len(self._vertices)} vertices>"


def _exact(point: Point) -> tuple[fmpq, fmpq]:
    return to_fmpq(point[0]), to_fmpq(point[1])


def _rate(normal: Normal, vertex: Point) -> Rate:
    """The first lattice line inside a side of t*P is frac(p*t/q) lines from that side."""
    gap = -level(normal, vertex) % 1
    return gap.numerator, gap.denominator


def _edge_term(form: Form, order: int, normal: Normal, start: Point, end: Point) -> BernoulliTerm:
    """mu = B(<xi, across>, gap), where `across` goes at a right angle from one lattice line to the next."""
    a, b = normal
    across = fmpq(a, a * a + b * b), fmpq(b, a * a + b * b)
    lattice_length = to_fmpq(level((b, -a), end) - level((b, -a), start)) / (a * a + b * b)
    integral = lattice_length * form.taylor(across, order).mean(_exact(start), _exact(end))
    return -integral, ((_rate(normal, start), order),)


def _cone_terms(form: Form, cone: UnimodularCone) -> Iterator[BernoulliTerm]:
    """mu = B(y1, e1)*B(y2, e2) + (B(y2 - c1*y1, e2) - B(y2, e2))/y1 + (B(y1 - c2*y2, e1) - B(y1, e1))/y2.

    Here yi = <xi, ray i>, ei is the gap along ray i, and ci = <ray 1, ray 2>/<ray i, ray i>.
    """
    first, second = cone.rays
    local, sign = form.in_basis(first, second), cone.sign
    rate1, rate2 = _rate(cone.first, cone.vertex), _rate(cone.second, cone.vertex)
    for j, number in enumerate(local.ratio.coeffs()):
        yield sign * number, ((rate1, j), (rate2, form.degree - j))
    for ray, part, rate in ((first, local, rate2), (second, local.swapped(), rate1)):
        c = to_fmpq(level(first, second)) / to_fmpq(level(ray, ray))
        yield -sign * part.ratio.integral()(-c), ((rate, form.degree + 1),)


def _times_power(text: str, i: int) -> str:
    if i == 0:
        return text
    power = "t" if i == 1 else f"t^{i}"
    if text in ("1", "-1"):
        return text[:-1] + power
    return f"({text})*{power}" if " " in text else f"{text}*{power}"
