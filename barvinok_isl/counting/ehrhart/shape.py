"""What Ehrhart theory needs to know about a polytope: its dimension, its lattice and its denominators."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..._support.vectors import Vector
from ...errors import UnboundedError
from ...geometry.half_open import HalfOpenPolytope
from ...geometry.lattice import least_dilation, rank
from ...geometry.polytope import Polytope


def as_polytope(obj: Any) -> Polytope | HalfOpenPolytope:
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
        factors = _factors(polytope)
        self.polytope, self.stride, self.dim = polytope, 1, -1
        self.equations: list[Vector] = []
        self.walls: list[Vector] = []
        self.denominators: Counter[int] = Counter()
        if any(factor.is_empty() for _, factor in factors):
            return
        if not all(factor.is_bounded() for _, factor in factors):
            raise UnboundedError("the polyhedron is unbounded, so its dilations have infinitely many integer points")
        flat = {numbers[i] for numbers, factor in factors for i in factor.implicit_equations()}
        equations = [*polytope.equations, *(polytope.inequalities[i] for i in sorted(flat))]
        self.dim = polytope.dim - rank(equations)
        self.stride = least_dilation(equations, polytope.dim)
        self.polytope = polytope.dilate(self.stride)
        self.equations = [(c * self.stride, *a) for c, *a in equations]
        self.strict = [(c * self.stride, *a) for c, *a in strict]
        self.walls = [row for i, row in enumerate(self.polytope.inequalities) if i not in flat]
        self.denominators[1] = 1
        for _, factor in factors:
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


def _factors(polytope: Polytope) -> list[tuple[list[int], Polytope]]:
    """The factors on disjoint sets of variables, each with the numbers of its inequalities.

    A cube has exponentially many vertices, but its factors have two each.
    """
    blocks = [{i} for i in range(1, polytope.dim + 1)]
    for row in (*polytope.inequalities, *polytope.equations):
        touched = [block for block in blocks if any(row[i] for i in block)]
        if len(touched) > 1:
            blocks = [block for block in blocks if block not in touched] + [set().union(*touched)]

    def restrict(rows: Sequence[Vector], block: list[int]) -> dict[int, list[int]]:
        """The rows on the variables of `block`; for the empty block, the rows without any variable."""
        return {
            number: [row[i] for i in (0, *block)]
            for number, row in enumerate(rows)
            if (any(row[i] for i in block) if block else not any(row[1:]))
        }

    factors = []
    for block in [[], *map(sorted, blocks)]:
        inequalities, equations = restrict(polytope.inequalities, block), restrict(polytope.equations, block)
        factors.append((list(inequalities), Polytope(inequalities.values(), equations.values(), len(block))))
    return factors
