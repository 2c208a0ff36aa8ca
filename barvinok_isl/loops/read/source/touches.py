"""Accesses as the source has them: to a variable, with subscripts or an offset that need not be affine yet."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import islpy as isl

from . import addresses, syntax
from .affine import Scope
from .strides import NotAffine, Number
from .syntax import Expression, Place, Variable


@dataclass(frozen=True, eq=False)
class Reach:
    """The instances that evaluate a subexpression: those in `guard`, or all; if not `certain`, some of those."""

    guard: isl.Set | None = None
    certain: bool = True

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Reach) and self.guard is other.guard and self.certain == other.certain

    def within(self, points: isl.Set | None, certain: bool = True) -> Reach:
        if points is None or points.plain_is_universe():
            return Reach(self.guard, self.certain and certain)
        return Reach(points if self.guard is None else self.guard.intersect(points), self.certain and certain)


@dataclass(eq=False)
class Touch:
    """An access at the points `where`. `subscripts` is None where they are not known, and `reason` then says why.

    An access through a pointer has a `size` in bytes, and its last subscript is an offset in bytes.
    `countless` is true where not even the number of elements is known.
    """

    variable: Variable
    write: bool
    reach: Reach
    where: isl.Set
    place: Place
    subscripts: tuple[Number, ...] | None
    size: Number | None = None
    bulk: bool = False
    reason: str | None = None
    countless: bool = False
    alternative: int | None = None
    repeated: bool = False


@dataclass(frozen=True)
class TouchFinder:
    """`scope` is at the points that `reach` allows."""

    scope: Scope
    reach: Reach
    write: bool
    place: Place

    def touches(self, storage: Expression) -> list[Touch]:
        match storage:
            case syntax.Read(variable) if variable.kind != "bound" and not variable.is_pointer:
                return [self._touch(variable, self.reach, _scalar_subscripts(variable))]
            case syntax.Element(array, subscripts):
                try:
                    return [self._touch(array, self.reach, tuple(map(self.scope.number, subscripts)))]
                except NotAffine as cause:
                    return [self._unplaced(array, self.reach, cause)]
            case syntax.Pointed():
                return self._pointed(storage)
            case syntax.Escape(variable) if not variable.is_pointer:
                return self._escaping(storage)
        return []

    def _touch(self, variable: Variable, reach: Reach, subscripts: tuple[Number, ...] | None) -> Touch:
        where = self.scope.where
        if reach.guard is not None and reach.guard is not self.reach.guard:
            where = where.intersect(reach.guard)
        return Touch(variable, self.write, reach, where, self.place, subscripts)

    def _unplaced(self, variable: Variable, reach: Reach, cause: NotAffine) -> Touch:
        touch = self._touch(variable, reach, None)
        touch.reason = f"a subscript on line {self.place.line} is not affine: {cause.reason}"
        return touch

    def _pointed(self, storage: syntax.Pointed) -> list[Touch]:
        size = None
        with suppress(NotAffine):
            size = self.scope.number(storage.size)
        try:
            if self.scope.valid().is_empty():
                raise NotAffine("it is never evaluated")
            found = [
                self._touch(position.array, self.reach.within(position.points), (*position.rows, position.offset))
                for position in addresses.positions(self.scope.number(storage.address), self.scope.valid())
            ]
        except NotAffine as cause:
            reach = self.reach.within(None, certain=len(storage.targets) == 1)
            found = [self._unplaced(target, reach, cause) for target in storage.targets]
        for touch in found:
            touch.size, touch.bulk = size, storage.bulk
            if size is None:
                touch.subscripts, touch.countless = None, True
                touch.reason = f"the number of bytes accessed on line {self.place.line} is not known"
            if not touch.variable.is_array:
                touch.subscripts, touch.size, touch.countless = _scalar_subscripts(touch.variable), None, False
        return [touch for touch in found if touch.variable.is_array or not touch.variable.is_pointer]

    def _escaping(self, escape: syntax.Escape) -> list[Touch]:
        variable, maybe = escape.variable, self.reach.within(None, certain=False)
        listed = variable.is_array or variable.in_memory
        reason = f"{variable.name} {escape.how} on line {self.place.line}" if listed else None
        return [
            Touch(
                variable,
                write,
                maybe,
                self.scope.where,
                self.place,
                None if listed else (),
                None,
                False,
                reason,
                listed,
            )
            for write in (False, True)[: 1 + escape.changes]
        ]


def _scalar_subscripts(variable: Variable) -> tuple[Number, ...]:
    return (0,) if variable.in_memory else ()
