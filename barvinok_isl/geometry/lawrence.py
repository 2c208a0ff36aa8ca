"""The integral of a polynomial over a polytope, as a sum over the cones at its vertices.

For a linear form l that is orthogonal to no edge, and simplicial cones with vertex v and rays r_j,

    integral of l^m = m! / (m + d)! * the sum of (l . v)^(m + d) |det(r)| / product of (-l . r_j)

(Lawrence, "Polytope volume computation", 1991). It is a polynomial in l, whose coefficients are the integrals of the
monomials. A monomial is a sum of powers of linear forms, and it stays one if all these are moved by the same form.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from fractions import Fraction

from .._support.control import checkpoint
from .._support.vectors import Point, Rational, Vector, dot
from ..errors import UnboundedError
from .brion import normal_cone
from .cone import Cone
from .decomposition import triangulate
from .polytope import Polytope
from .substitution import get_non_orth_vector


def integrate_polynomial(polytope: Polytope, polynomial: Mapping[Vector, Rational]) -> Fraction:
    """The integral of the polynomial with these coefficients, by exponents. Over a flat polytope it is 0.

    >>> integrate_polynomial(Polytope([(0, 1, 0), (0, 0, 1), (1, -1, -1)]), {(1, 1): 1})
    Fraction(1, 24)
    """
    if not polytope.is_bounded():
        raise UnboundedError("the polyhedron is unbounded")
    if polytope.is_empty() or any(any(polytope.inequalities[i]) for i in polytope.implicit_equations()):
        return Fraction(0)
    if any(map(any, polytope.equations)):
        return Fraction(0)
    # As in Brion's theorem, the dual is triangulated: what that drops are cones with lines, which add nothing.
    cones = [
        (vertex, part.dual()) for vertex in polytope.vertices for part in triangulate(normal_cone(polytope, vertex))
    ]
    edges = {ray for _, cone in cones for ray in cone.rays}
    generic = get_non_orth_vector(edges, polytope.dim)
    longest = max((abs(entry) for edge in edges for entry in edge), default=0)
    total = Fraction(0)
    for exponents, coefficient in polynomial.items():
        # x^e = 1/m! * the sum over p <= e of (-1)^(m - |p|) binomial(e, p) ((far + p) . x)^m, a finite difference.
        degree = sum(exponents)
        far = [(longest * degree + 1) * entry for entry in generic]  # so far out that no p makes it orthogonal
        for steps in itertools.product(*(range(e + 1) for e in exponents)):
            checkpoint()
            factor = (-1) ** (degree - sum(steps)) * math.prod(map(math.comb, exponents, steps))
            form = tuple(map(int.__add__, far, steps))
            total += coefficient * factor * _vertex_sum(cones, form, degree + polytope.dim)
    return total


def _vertex_sum(cones: list[tuple[Point, Cone]], form: Vector, power: int) -> Fraction:
    """The integral of form^m / m!, for `power` = m + d."""
    terms = (
        Fraction(dot(form, vertex) ** power * cone.get_index(), math.prod(-dot(form, ray) for ray in cone.rays))
        for vertex, cone in cones
    )
    return sum(terms, Fraction(0)) / math.factorial(power)
