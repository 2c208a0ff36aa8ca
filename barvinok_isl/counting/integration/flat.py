"""A flat polytope in the coordinates of its own lattice, where it has full dimension."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq_mpoly_ctx

from ..._support.conversions import from_fmpq, to_fmpq
from ..._support.vectors import Rational, Vector, dot
from ...geometry.lattice import integer_solutions, least_dilation
from ...geometry.polytope import Polytope


def in_own_lattice(
    polytope: Polytope, equations: list[Vector], polynomial: Mapping[Vector, Rational]
) -> tuple[Polytope, dict[Vector, Rational]]:
    """Both in y, for x = origin + y * basis. The basis spans the integer directions of the hull with `equations`."""
    dilation = least_dilation(equations, polytope.dim)
    solutions = integer_solutions([(c * dilation, *a) for c, *a in equations], polytope.dim)
    assert solutions is not None
    dilated, basis = solutions
    origin = [Fraction(x, dilation) for x in dilated]
    rows = [(c + dot(a, origin), *(dot(a, vector) for vector in basis)) for c, *a in polytope.inequalities]

    ring = fmpq_mpoly_ctx.get(("y", polytope.dim), "lex")
    images = [
        sum((vector[i] * y for vector, y in zip(basis, ring.gens(), strict=False)), ring.constant(to_fmpq(start)))
        for i, start in enumerate(origin)
    ]
    composed = ring.from_dict({exponents: to_fmpq(c) for exponents, c in polynomial.items()}).compose(*images)
    terms = {tuple(map(int, exponents[: len(basis)])): from_fmpq(c) for exponents, c in composed.terms()}
    return Polytope(rows, dim=len(basis)), terms
