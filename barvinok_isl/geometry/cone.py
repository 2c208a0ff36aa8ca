"""Signed rational cones with their apex at the origin."""

from __future__ import annotations

from collections.abc import Iterable

from .._support.vectors import (
    Exact,
    Vector,
    clear_denominators,
    dimension,
    dot,
    exact_rows,
    negated,
    primitive,
    show_rows,
)
from ..errors import InputError
from .hulls import cone_generators
from .lattice import inverse, to_matrix, to_rows


class Cone:
    """The non-negative combinations of `rays` in dimension `d`, counted with `sign` +1 or -1.

    >>> cone = Cone([(1, 0), (1, 5)])
    >>> cone.get_index(), cone.dual()
    (5, Cone([(5, -1), (0, 1)]))
    """

    def __init__(self, rays: Iterable[Iterable[Exact]], sign: int = 1, d: int | None = None) -> None:
        if sign not in (1, -1):
            raise InputError(f"the sign of a cone is 1 or -1, not {sign!r}")
        self.rays: list[Vector] = [clear_denominators(ray) for ray in exact_rows(rays, "ray")]
        self.sign = int(sign)
        self.d = dimension(d, len(self.rays[0]) if self.rays else None, "a cone without rays")

    def with_rays(self, rays: list[Vector], sign: int = 1) -> Cone:
        """A cone in the same space on the integer tuples `rays`, which are not checked, and this sign times `sign`."""
        cone = object.__new__(Cone)
        cone.rays, cone.sign, cone.d = rays, self.sign * sign, self.d
        return cone

    def get_index(self) -> int:
        """The absolute determinant of the rays, 1 for a unimodular cone; 0 unless they are a basis of the space.

        >>> Cone([(1, 0), (1, 1), (0, 1)]).get_index()
        0
        """
        return abs(int(to_matrix(self.rays, self.d).det())) if len(self.rays) == self.d else 0

    def get_sample_point(self) -> Vector:
        """An integer vector whose coordinates in the basis of the rays are small: at most 1/2, if the index is over 1.

        >>> Cone([(1, 0), (1, 5)]).get_sample_point()
        (0, 1)
        """
        if not self.d or not self.get_index():
            raise InputError("only a cone whose rays are a basis of the space has a sample point; triangulate it first")
        return short_vector(self.rays)[0]

    def dual(self) -> Cone:
        """The cone of all y with y.x >= 0 on this one, with the same sign. A line in it appears as two opposite rays.

        >>> Cone([(1, 0)]).dual()
        Cone([(1, 0), (0, -1), (0, 1)])
        """
        if self.get_index():
            return self.with_rays([primitive(ray) for ray in to_rows(inverse(self.rays)[0].transpose())])
        rays, lines, _ = cone_generators(self.rays, (), self.d)
        return self.with_rays([*rays, *lines, *map(negated, lines)])

    def __eq__(self, other: object) -> bool:
        """The same sign and the same rays, in any order."""
        if not isinstance(other, Cone):
            return NotImplemented
        return (self.d, self.sign, sorted(self.rays)) == (other.d, other.sign, sorted(other.rays))

    def __repr__(self) -> str:
        sign = "" if self.sign == 1 else ", sign=-1"
        return f"Cone({show_rows(self.rays)}{sign}{'' if self.rays else f', d={self.d}'})"


def short_vector(rays: list[Vector]) -> tuple[Vector, Vector]:
    """A primitive vector w = sum of l_i * rays[i] with small max |l_i| and some l_i > 0; and a positive multiple of l.

    The l of all integer vectors form the lattice that the rows of the inverse generate. Of its LLL basis, taken
    modulo the integer lattice, the shortest row is chosen.
    """
    scaled, denominator = inverse(rays)
    if denominator == 1:
        return rays[0], (1,) + (0,) * (len(rays) - 1)
    half = denominator // 2
    centred = [tuple([(x + half) % denominator - half for x in row]) for row in to_rows(scaled.lll())]
    weights = min(filter(any, centred), key=lambda row: (max(map(abs, row)), sum(map(abs, row))))
    if max(weights) <= 0:
        weights = negated(weights)  # Otherwise the new cones would cover the complement of the old one.
    return primitive([dot(weights, column) for column in zip(*rays, strict=True)]), weights
