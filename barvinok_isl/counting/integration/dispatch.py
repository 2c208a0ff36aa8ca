"""From any polytope to factors of full dimension, and for each the cheaper of the kernel's two sums."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache

from ..._kernel import _count
from ..._support import control, limits
from ..._support.shortcuts import Shortcut
from ..._support.vectors import Rational, Vector, negated, primitive, unit_vector
from ...errors import UnboundedError
from ...geometry.polytope import Polytope, homogeneous_vertices, spanning_points
from ..factors import Factor, factors

Terms = Mapping[Vector, Rational]
"""A polynomial's coefficients, by exponents."""

_SIMPLICES = Shortcut("integral by simplices", "the polytope has full dimension, and its vertices are all known")
_ROWS_OF_FEW_VERTICES = 4  # times the dimension: with fewer rows, the bases are few whatever the vertices
_RAYS_ON_THE_WAY = 4  # times the rows: a hull that grows past this is unlikely to end with fewer vertices than rows


def integral(polytope: Polytope, polynomial: Terms, *, relative: bool) -> Fraction:
    """The integral over any polyhedron; if `relative`, over its affine hull. UnboundedError unless it is bounded."""
    equations = _affine_hull(polytope)
    if equations is None or (equations and not relative):
        return Fraction(0)
    if equations:
        from .flat import in_own_lattice  # flint is slow to import.

        polytope, polynomial = in_own_lattice(polytope, equations, polynomial)
    return _over_product(factors(polytope), polynomial)


def _affine_hull(polytope: Polytope) -> list[Vector] | None:
    """Equations that span it, none of them 0 = 0; None if the polytope is empty."""
    if spanning_points(polytope):
        return list(polytope.equations)
    rows = [*polytope.inequalities, *polytope.equations, *map(negated, polytope.equations)]
    found = _count.examine_polyhedron(rows, polytope.dim)
    if found is None:
        return None
    is_bounded, flat = found
    if not is_bounded:
        raise UnboundedError("the polyhedron is unbounded; only a polytope has a volume or an integral")
    return [rows[i] for i in flat if any(rows[i])]


def _over_product(parts: list[Factor], polynomial: Terms) -> Fraction:
    """By Fubini's theorem. The largest factor is integrated last, and so only once."""
    *others, largest = sorted(parts, key=lambda part: part.polytope.dim)

    @cache
    def moment(number: int, exponents: Vector) -> Fraction:
        return _over_factor(others[number].polytope, {exponents: 1})

    rest: dict[Vector, Rational] = {}
    for exponents, coefficient in polynomial.items():
        moments = (moment(i, tuple(exponents[j] for j in part.variables)) for i, part in enumerate(others))
        own = tuple(exponents[j] for j in largest.variables)
        rest[own] = rest.get(own, 0) + coefficient * math.prod(moments)
    return _over_factor(largest.polytope, {exponents: c for exponents, c in rest.items() if c})


def _over_factor(polytope: Polytope, polynomial: Terms) -> Fraction:
    control.checkpoint()
    if not polytope.dim or not polynomial:
        return Fraction(sum(polynomial.values()))
    _enforce_size(polynomial, polytope.dim)
    rows = list(dict.fromkeys(primitive(row) for row in polytope.inequalities if any(row[1:])))
    vertices = _few_vertices(polytope, rows)
    return by_simplices(vertices, rows, polynomial) if _SIMPLICES.when(bool(vertices)) else by_bases(rows, polynomial)


def _few_vertices(polytope: Polytope, rows: list[Vector]) -> Sequence[Sequence[int]]:
    """The vertices (q, p), if they are fewer than the rows, and else none."""
    vertices: Sequence[Sequence[int]] = ()
    if spanning_points(polytope):
        vertices = homogeneous_vertices(polytope)
    elif len(rows) > _ROWS_OF_FEW_VERTICES * polytope.dim:
        cone = [*rows, unit_vector(0, polytope.dim + 1)]
        found = _count.cone_generators(cone, (), polytope.dim + 1, _RAYS_ON_THE_WAY * len(rows))
        vertices = found[0] if found else ()
    return vertices if len(vertices) < len(rows) else ()


def by_bases(rows: Sequence[Vector], polynomial: Terms) -> Fraction:
    """Lawrence's sum over the bases of the non-empty polytope with these inequalities."""
    started = time.perf_counter()
    monomials, scale = _integer_monomials(polynomial)
    top, bottom, terms = _count.integrate_by_bases(rows, monomials, control.thread_count())
    control.record("integration", started, "vertex cones", bases=terms)
    return Fraction(top, bottom * scale)


def by_simplices(vertices: Sequence[Sequence[int]], rows: Sequence[Vector], polynomial: Terms) -> Fraction:
    """The sum over a triangulation of the polytope, of full dimension, with these vertices (q, p) and inequalities."""
    started = time.perf_counter()
    monomials, scale = _integer_monomials(polynomial)
    top, bottom, terms = _count.integrate_by_simplices(vertices, rows, monomials, control.thread_count())
    control.record("integration", started, "triangulation", simplices=terms)
    return Fraction(top, bottom * scale)


def _integer_monomials(polynomial: Terms) -> tuple[list[tuple[Vector, int]], int]:
    scale = math.lcm(*(c.denominator for c in polynomial.values()))
    return [(exponents, int(c * scale)) for exponents, c in polynomial.items()], scale


def _enforce_size(polynomial: Terms, dim: int) -> None:
    """The kernel keeps a coefficient for each monomial that divides one of the polynomial's."""
    divisors = sum(math.prod(e + 1 for e in exponents) for exponents in polynomial)
    all_monomials = math.comb(max(map(sum, polynomial)) + dim, dim)
    limits.enforce("weight_divisors", min(divisors, all_monomials), "the number of monomials that divide the weight's")
