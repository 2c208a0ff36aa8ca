"""What a walk over control flow carries along, and how paths that meet are joined."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import islpy as isl

from ....presburger.combining import coalesced, unite
from . import products, strides
from .affine import Binding
from .effects import Effects
from .parameters import Parameters
from .strides import NotAffine, Number
from .syntax import Place, Variable


@dataclass(frozen=True)
class Live:
    """The points at which control may be here. All of them get here, unless there is a `doubt`, which says why not."""

    points: isl.Set
    doubt: str | None = None
    dead: bool = False

    def nowhere(self) -> Live:
        return Live(isl.Set.empty(self.points.get_space()), None, True)


@dataclass(frozen=True)
class Jump:
    """Control that left by a `Leave`, and has not yet come to the end of the block with its label."""

    label: str
    place: Place
    live: Live
    bindings: Mapping[Variable, Binding]


@dataclass(frozen=True)
class Level:
    """An enclosing loop, whose dimension is called `name`. `order` is its rank among all loops and statements.

    `iterator` is the variable that has the value of the dimension; without one, the dimension counts the trips.
    `unbounded` is set where nothing bounds it, and says why.
    """

    name: str
    iterator: Variable | None
    step: int
    order: int
    domain: isl.Set
    unbounded: str | None = None


@dataclass(frozen=True)
class Found:
    """A statement, or one trip's share of it where a loop is followed trip by trip."""

    place: Place
    text: str
    live: Live
    levels: tuple[Level, ...]
    order: int
    effects: Effects


def united(parts: Sequence[isl.Set]) -> isl.Set:
    return parts[0] if len(parts) == 1 else coalesced(unite(parts))


def joined(
    variable: Variable, ways: Sequence[tuple[isl.Set, Binding]], place: Place, parameters: Parameters
) -> Binding:
    """A variable's value where paths meet. Each has the points that may come by it, and the value along it."""
    if all(binding is ways[0][1] for _, binding in ways):
        return ways[0][1]

    @cache
    def value() -> Number:
        seen, depth = ways[0][0], ways[0][0].dim(isl.dim_type.set)
        result = strides.deepen(ways[0][1](), depth)
        for points, binding in ways[1:]:
            own, both = strides.deepen(binding(), depth), parameters.valid(seen.intersect(points))
            if not both.is_empty() and not products.is_zero(strides.subtract(own, result), both, parameters):
                raise NotAffine(f"{variable.name} is set under a condition on data, on line {place.line}")
            seen = coalesced(seen.union(points))
            result = strides.choose(points.gist(seen), own, result, parameters.valid(seen))
        return result

    return value
