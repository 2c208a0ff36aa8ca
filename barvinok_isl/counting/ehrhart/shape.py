"""What Ehrhart theory needs to know about a polytope: its dimension, its lattice and its denominators."""

from __future__ import annotations

import math
from collections import Counter

import islpy as isl

from ..._support.vectors import Vector
from ...errors import UnboundedError
from ...geometry.half_open import HalfOpenPolytope
from ...geometry.lattice import least_dilation, rank
from ...geometry.polytope import Polytope
from ..factors import factors


def as_polytope(
    obj: Polytope | HalfOpenPolytope | str | isl.BasicSet | isl.Set | isl.UnionSet,
) -> Polytope | HalfOpenPolytope:
    """`obj` as a Polytope. Text is read over the rationals: rounding a constraint would change the dilations."""
    return obj if isinstance(obj, Polytope | HalfOpenPolytope) else Polytope.from_isl(obj)


class Shape:
    """A bounded polytope P, seen through `polytope` = `stride` * P: the first dilation whose span has integer points.

    `denominators` counts the vertices of `polytope` by denominator, and is empty if it is. `equations` span its
    affine hull, of dimension `dim`, and `walls` are the inequalities that are not tight on all of it. The rows `strict`
    must be positive, not just 0: they cut faces off a half-open polytope, whose closure the other members describe.
    """

    def __init__(self, polytope: Polytope | HalfOpenPolytope) -> None:
        polytope, strict = polytope if isinstance(polytope, HalfOpenPolytope) else (polytope, ())
        self.strict: list[Vector] = []
        parts = factors(polytope)
        self.polytope, self.stride, self.dim = polytope, 1, -1
        self.equations: list[Vector] = []
        self.walls: list[Vector] = []
        self.denominators: Counter[int] = Counter()
        if any(factor.is_empty() for factor, _, _ in parts):
            return
        if not all(factor.is_bounded() for factor, _, _ in parts):
            raise UnboundedError("the polyhedron is unbounded, so its dilations have infinitely many integer points")
        flat = {numbers[i] for factor, _, numbers in parts for i in factor.implicit_equations()}
        equations = [*polytope.equations, *(polytope.inequalities[i] for i in sorted(flat))]
        self.dim = polytope.dim - rank(equations)
        self.stride = least_dilation(equations, polytope.dim)
        self.polytope = polytope.dilate(self.stride)
        self.equations = [(c * self.stride, *a) for c, *a in equations]
        self.strict = [(c * self.stride, *a) for c, *a in strict]
        self.walls = [row for i, row in enumerate(self.polytope.inequalities) if i not in flat]
        self.denominators[1] = 1
        for factor, _, _ in parts:
            own = Counter(math.lcm(*((x * self.stride).denominator for x in vertex)) for vertex in factor.vertices)
            combined: Counter[int] = Counter()
            for known, vertices in self.denominators.items():
                for denominator, more in own.items():
                    combined[math.lcm(known, denominator)] += vertices * more
            self.denominators = combined

    @property
    def denominator(self) -> int:
        """The least dilation of `polytope` with integer vertices."""
        return math.lcm(*self.denominators)
