"""Any input of a cross-check, as functions from integer points to counts or sums.

Nothing here uses the package's own route from islpy objects to polytopes, which is under test.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import cast

import islpy as isl

from .._support.conversions import from_val, int_from_val, to_val
from ..presburger import objects
from .report import Value

PARAM, SET = isl.dim_type.param, isl.dim_type.set
Point = tuple[int, ...]
IslFunction = isl.PwQPolynomial | isl.UnionPwQPolynomial
Member = isl.Set | isl.Map | isl.PwQPolynomial
Checkable = Member | isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial
"""A set or map to count, or a function to sum: one `Member`, or a union of some of one kind."""


@dataclass(frozen=True)
class Part:
    """Points to count, or to sum `weight` over. The first coordinates are those of the question's domain."""

    points: isl.Set
    weight: isl.PwQPolynomial | None = None


@dataclass(frozen=True)
class Question:
    """The total of `parts` as a function on `space`. `obj` is the same, as `formula` takes it."""

    obj: Checkable
    space: isl.Space
    parts: tuple[Part, ...]

    @cached_property
    def slots(self) -> list[tuple[isl.dim_type, int]]:
        """Where isl keeps each coordinate of a point: the parameters, then the domain's variables."""
        return [(kind, i) for kind in (PARAM, SET) for i in range(self.space.dim(kind))]

    @cached_property
    def variables(self) -> list[str]:
        names: list[str] = []
        for kind, i in self.slots:
            name = self.space.get_dim_name(kind, i) or f"{'p' if kind == PARAM else 'i'}{i}"
            while name in names:
                name += "_"
            names.append(name)
        return names

    @property
    def is_sum(self) -> bool:
        return isinstance(self.obj, IslFunction)

    def fibre(self, point: Point) -> list[Part]:
        """The parts with the parameters and the domain's variables fixed."""
        return [Part(self.restrict(part.points, dict(enumerate(point))), part.weight) for part in self.parts]

    def restrict(self, points: isl.Set, values: dict[int, int]) -> isl.Set:
        """A set with some coordinates, given by their position in a point, fixed."""
        for position, value in values.items():
            points = points.fix_val(*self.slots[position], to_val(points.get_ctx(), value))
        return points

    def coordinates(self, point: isl.Point) -> Point:
        return tuple(int_from_val(point.get_coordinate_val(*slot)) for slot in self.slots)

    def function_in(self, polynomial: IslFunction) -> isl.PwQPolynomial | None:
        """The member of `polynomial` that is a function on `space`."""
        for member in objects.parts(polynomial):
            member = member.intersect_params(isl.Set.universe(self.space.params()))  # Aligns the parameters.
            if member.get_domain_space().is_equal(self.space):
                return member
        return None

    def evaluate(self, function: isl.PwQPolynomial | None, point: Point) -> Value:
        if function is None:
            return 0
        at = isl.Point.zero(function.get_domain_space())
        for slot, value in zip(self.slots, point, strict=True):
            at = at.set_coordinate_val(*slot, to_val(at.get_ctx(), value))
        return value_of(function.eval(at))


def questions(obj: Checkable) -> list[Question]:
    """One question for each domain of a map or of a sum over a map; one in all for a set."""
    groups: dict[str, tuple[isl.Space, list[Member], list[Part]]] = {}
    for member in members_of(obj):
        if isinstance(member, isl.PwQPolynomial):
            part = Part(member.domain(), member)
            has_domain = part.points.is_wrapping()
        else:
            has_domain = isinstance(member, isl.Map)
            part = Part(member.wrap() if isinstance(member, isl.Map) else member)
        space = part.points.get_space()
        space = space.unwrap().domain() if has_domain else space.params()
        tuples = str(isl.Set.universe(_anonymous(space)))
        _, members, parts = groups.setdefault(tuples, (space, [], []))
        members.append(member)
        parts.append(part)
    if len(groups) <= 1:
        space, _, parts = next(iter(groups.values()), (obj.get_space().params(), [], []))
        return [Question(obj, space, tuple(parts))]
    return [Question(join(members), space, tuple(parts)) for space, members, parts in groups.values()]


def _anonymous(space: isl.Space) -> isl.Space:
    for i in range(space.dim(SET)):
        space = space.set_dim_name(SET, i, f"_{i}")
    return space


def members_of(obj: Checkable) -> list[Member]:
    """The members of a union, or any other object by itself."""
    return cast(list[Member], objects.parts(obj))


def join(members: Sequence[Member]) -> Checkable:
    """The reverse of `members_of`, for one or more objects of one kind."""
    if len(members) == 1:
        return members[0]
    if functions := [
        isl.UnionPwQPolynomial.from_pw_qpolynomial(f) for f in members if isinstance(f, isl.PwQPolynomial)
    ]:
        return reduce(isl.UnionPwQPolynomial.add, functions)
    if maps := [isl.UnionMap.from_map(each) for each in members if isinstance(each, isl.Map)]:
        return reduce(isl.UnionMap.union, maps)
    return reduce(isl.UnionSet.union, [isl.UnionSet.from_set(each) for each in members if isinstance(each, isl.Set)])


def terms_of(value: isl.QPolynomial) -> list[isl.Term]:
    return [] if value.is_infty() or value.is_neginfty() or value.is_nan() else value.get_terms()


def value_of(value: isl.Val) -> Value:
    if value.is_rat():
        return from_val(value)
    return math.nan if value.is_nan() else math.inf * value.sgn()
