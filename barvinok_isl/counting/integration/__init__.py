"""Exact volumes of rational polytopes, and integrals of polynomials over them."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from ..._support.control import Progress, Run, Stats
from ...geometry.polytope import Polytope
from .dispatch import integral

if TYPE_CHECKING:
    import islpy as isl

    from ..._support.vectors import Rational

__all__ = ["integrate", "volume"]


def volume(
    obj: Polytope | str | isl.BasicSet | isl.Set | isl.UnionSet,
    *,
    relative: bool = False,
    params: Mapping[str, int] | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    stats: Stats | None = None,
) -> Fraction:
    """The Euclidean volume of a rational polytope, whose strict inequalities count as closed.

    That of a flat one is 0, unless it is to be `relative`: in units of the lattice of its affine hull.

    >>> volume("{ [x, y] : 0 < x < y < 1/2 }")
    Fraction(1, 8)
    >>> volume("{ [x, y, z] : x, y, z >= 0 and x + y + z = 1 }", relative=True)
    Fraction(1, 2)
    """
    with Run(timeout, progress, threads, stats):
        polytope = _closed_polytope(obj, params)
        return integral(polytope, {(0,) * polytope.dim: 1}, relative=relative)


def integrate(
    obj: Polytope | str | isl.BasicSet | isl.Set | isl.UnionSet,
    weight: str | Mapping[tuple[int, ...], Rational] | Rational,
    *,
    relative: bool = False,
    params: Mapping[str, int] | None = None,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    stats: Stats | None = None,
) -> Fraction:
    """The integral of a polynomial over a rational polytope, in the measure of `volume`.

    `weight` is text in the polytope's variables, or maps exponents to coefficients.

    >>> integrate("{ [x, y] : x, y >= 0 and x + y <= 1 }", "x*y")
    Fraction(1, 24)
    """
    from ...text.weights import weight_terms  # flint is slow to import, and a volume needs none of it.

    with Run(timeout, progress, threads, stats):
        polytope = _closed_polytope(obj, params)
        return integral(polytope, weight_terms(weight, polytope.names, params), relative=relative)


def _closed_polytope(
    obj: Polytope | str | isl.BasicSet | isl.Set | isl.UnionSet, params: Mapping[str, int] | None
) -> Polytope:
    return obj if isinstance(obj, Polytope) else Polytope.from_isl(obj, params, closed=True)
