"""The sum of a polynomial over the integer points of a convex polygon (Baldoni, Berline and Vergne, 2009).

By Brion's formula the sum of e^<xi, p> is the signed sum, over unimodular cones, of

    (B(y1, s1) - 1/y1) * (B(y2, s2) - 1/y2),    B(y, s) = -sum of power_sum(k)(s) * y^k / k!

where y1, y2 are xi on the rays and (s1, s2) is the lowest integer point in the cone's coordinates. The sum of a
weight is read from the Laurent series' coefficients. A cone's pole on 1/y1 is met again, with the other sign, in the
next cone, so the two are expanded together: their sum is a power series, whichever variable is expanded first.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from operator import mul

from flint import fmpq

from .._support import control
from .._support.conversions import from_fmpq
from .fan import Normal, Point, cross, level, signed_cones
from .forms import Weight, homogeneous_parts, power_sum


def sum_convex_polygon(vertices: Sequence[Point], weight: Weight) -> int | Fraction:
    """The sum of `weight`, which maps (a, b) to the coefficient of x^a * y^b. The vertices are distinct and
    counter-clockwise; two make a segment.

    >>> sum_convex_polygon([(0, 0), (10, 0), (0, 10)], {(1, 1): 1})
    495
    """
    forms = homogeneous_parts(weight)
    if not forms or not vertices:
        return 0
    cones = list(signed_cones(vertices))
    polynomials = [power_sum(k) for k in range(forms[-1].degree + 2)]

    def power_sums(normal: Normal, vertex: Point) -> list[fmpq]:
        lowest = math.ceil(level(normal, vertex))
        return [polynomial(lowest) for polynomial in polynomials]

    total = fmpq(0)
    forms = [form.in_basis(*cones[0].rays) for form in forms]
    first_sums = power_sums(cones[0].first, cones[0].vertex)
    for done, (cone, following) in enumerate(zip(cones, cones[1:] + cones[:1], strict=True)):
        second_sums = power_sums(cone.second, cone.vertex)
        # This cone's coordinates are (a, b) and the next one's are (b, c), with a = scale*c + shift*b.
        sign = cone.sign
        scale, shift = -sign * following.sign, following.sign * cross(cone.first, following.second)
        for index, form in enumerate(forms):
            control.checkpoint("cones", done, len(cones))
            ratio, degree = form
            products = map(mul, first_sums, second_sums[degree::-1])
            analytic = sum(map(mul, ratio.numer().coeffs(), products)) / ratio.denom()
            # (y2^(d+1) - (y2 + shift*y1)^(d+1)) / y1 acts on a form h as an integral of h(a, 1) from 0 to shift.
            total += sign * (analytic - second_sums[degree + 1] * ratio.integral()(shift))
            forms[index] = form.sheared(scale, shift).swapped()
        first_sums = second_sums
    return from_fmpq(total)
