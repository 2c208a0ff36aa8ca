"""A polytope without some of its faces."""

from __future__ import annotations

from typing import NamedTuple

from .._support.vectors import Vector
from .polytope import Polytope


class HalfOpenPolytope(NamedTuple):
    """The points of `closure` with c + a.x > 0 for each row (c, a) of `strict`. No row is negative on `closure`."""

    closure: Polytope
    strict: tuple[Vector, ...]
