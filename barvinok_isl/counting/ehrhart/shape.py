"""What Ehrhart theory needs to know about a polytope: its dimension, its lattice and its denominators."""

from __future__ import annotations

import math
from collections import Counter

import islpy as isl

from ..._kernel._count import examine_polyhedron
from ..._support.vectors import Vector, negated
from ...errors import UnboundedError
from ...geometry.half_open import HalfOpenPolytope
from ...geometry.lattice import least_dilation, rank
from ...geometry.polytope import Polytope
from ..factors import factors
from .denominators import vertex_denominators

PolytopeLike = Polytope | HalfOpenPolytope | str | isl.BasicSet | isl.Set | isl.UnionSet


def as_polytope(obj: PolytopeLike) -> Polytope | HalfOpenPolytope:
    """`obj` as a Polytope. Text is read over the rationals: rounding a constraint would change the dilations."""
    return obj if isinstance(obj, Polytope | HalfOpenPolytope) else Polytope.from_isl(obj)


class EhrhartShape:
    """A bounded polytope P, seen through `polytope` = `stride` * P: the first dilation whose span has integer points.

    `denominators` counts the vertices of `polytope` as `vertex_denominators` does, and is empty if it is. `equations`
    span its affine hull, of dimension `dim`, and `walls` are the inequalities that are not tight on all of it. The rows
    `strict` must be positive: they cut faces off a half-open polytope, whose closure the other members describe.
    """

    def __init__(self, polytope: Polytope | HalfOpenPolytope) -> None:
        polytope, strict = polytope if isinstance(polytope, HalfOpenPolytope) else (polytope, ())
        self.strict: list[Vector] = []
        parts = factors(polytope)
        self.polytope, self.stride, self.dim = polytope, 1, -1
        self.equations: list[Vector] = []
        self.walls: list[Vector] = []
        self.denominators: Counter[int] = Counter()
        self.has_many_vertices = False
        examined = [found for factor, _, _ in parts if (found := _examined(factor))]
        if len(examined) < len(parts):
            return
        if not all(is_bounded for is_bounded, _ in examined):
            raise UnboundedError("the polyhedron is unbounded, so its dilations have infinitely many integer points")
        flat = {numbers[i] for (_, _, numbers), (_, tight) in zip(parts, examined, strict=True) for i in tight}
        equations = [*polytope.equations, *(polytope.inequalities[i] for i in sorted(flat))]
        self.dim = polytope.dim - rank(equations)
        self.stride = least_dilation(equations, polytope.dim)
        self.polytope = polytope.dilate(self.stride)
        self.equations = [(c * self.stride, *a) for c, *a in equations]
        self.strict = [(c * self.stride, *a) for c, *a in strict]
        self.walls = [row for i, row in enumerate(self.polytope.inequalities) if i not in flat]
        self.denominators[1] = 1
        for (factor, _, _), (_, tight) in zip(parts, examined, strict=True):
            own, are_many = vertex_denominators(factor, tight, self.stride)
            self.has_many_vertices |= are_many
            combined: Counter[int] = Counter()
            for known, vertices in self.denominators.items():
                for denominator, more in own.items():
                    combined[math.lcm(known, denominator)] += vertices * more
            self.denominators = combined

    @property
    def denominator(self) -> int:
        """A dilation of `polytope` with integer vertices: the least, unless it `has_many_vertices`."""
        return math.lcm(*self.denominators)


def _examined(polytope: Polytope) -> tuple[bool, list[int]] | None:
    """Whether it is bounded, and which inequalities are tight on all of it, by linear programs. None if it is empty."""
    rows = [*polytope.inequalities, *polytope.equations, *map(negated, polytope.equations)]
    found = examine_polyhedron(rows, polytope.dim)
    return found and (found[0], [i for i in found[1] if i < len(polytope.inequalities)])
