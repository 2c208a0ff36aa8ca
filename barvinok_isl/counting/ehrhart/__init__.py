"""Ehrhart theory: the points of the dilations t * P of a rational polytope, as a function of t."""

from __future__ import annotations

from collections.abc import Mapping

from ..._support.control import Progress, Run, Stats
from .dilation import count_dilations
from .quasipolynomial import QuasiPolynomial
from .series import EhrhartSeries, sum_series
from .shape import EhrhartShape, PolytopeLike, as_polytope

__all__ = ["EhrhartSeries", "QuasiPolynomial", "ehrhart", "ehrhart_series"]


def ehrhart(
    polytope: PolytopeLike,
    weight: str | Mapping[tuple[int, ...], object] | None = None,
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    stats: Stats | None = None,
) -> QuasiPolynomial:
    """The number of integer points in t * `polytope`, or the sum over them of the polynomial `weight`.

    `polytope` is a Polytope, isl text or an islpy set. `weight` is text, or maps exponents to coefficients.

    >>> triangle = "{ [x, y] : x >= 0 and y >= 0 and x + y <= 1 }"
    >>> print(ehrhart(triangle))
    (t + 1)*(t + 2)/2
    >>> ehrhart(triangle, "x*y")(10)
    495
    """
    with Run(timeout, progress, threads, stats):
        return count_dilations(EhrhartShape(as_polytope(polytope)), weight)


def ehrhart_series(
    polytope: PolytopeLike,
    *,
    timeout: float | None = None,
    progress: Progress | None = None,
    threads: int | None = None,
    stats: Stats | None = None,
) -> EhrhartSeries:
    """The rational function whose coefficient of z^t is the number of integer points in t * `polytope`.

    >>> print(ehrhart_series("{ [x, y] : -1 <= x + y <= 1 and -1 <= x - y <= 1 }"))
    (1 + 2*z + z^2)/(1 - z)^3
    """
    with Run(timeout, progress, threads, stats):
        return sum_series(EhrhartShape(as_polytope(polytope)))
