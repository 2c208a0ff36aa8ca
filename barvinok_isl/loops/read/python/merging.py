"""Values where control flow joins: after a branch, and from one iteration of a loop to the next."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import islpy as isl

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Origin
from . import dtypes
from .machine import Machine
from .objects import Imported, Index, Items, Literal, Opaque, Scalar, Spot, Value, View, storages_of

Case = tuple[isl.Set, Value]
_MOST_SPOTS = 16  # The places where an element may lie multiply from one loop to the next.


@dataclass
class Deferred:
    """A variable's value after a join. Most are never read again, so it is worked out on demand."""

    compute: Callable[[], Value]

    @cached_property
    def value(self) -> Value:
        return self.compute()


Variables = dict[str, Value | Deferred]


def forced(value: Value | Deferred) -> Value:
    return value.value if isinstance(value, Deferred) else value


def joined(machine: Machine, states: Sequence[tuple[isl.Set, Variables]], why: str) -> Variables:
    """The variables where several paths meet. One that a path leaves unset cannot be read after that path."""

    def join(name: str) -> Value | Deferred:
        cases = [(where, variables[name]) for where, variables in states if name in variables]
        if all(value is cases[0][1] for _, value in cases):
            return cases[0][1]
        return Deferred(lambda: merged(machine, [(where, forced(value)) for where, value in cases], f"{name} {why}"))

    return {name: join(name) for name in dict.fromkeys(name for _, variables in states for name in variables)}


def merged(machine: Machine, cases: Sequence[Case], why: str) -> Value:
    """The value that is each of these where its condition holds. Where conditions overlap, data decide."""
    values = [value for _, value in cases]
    first = values[0]
    if all(value is first or (isinstance(value, Literal | Imported) and value == first) for value in values):
        return first
    wheres = [where for where, _ in cases]
    decided = all(left.is_disjoint(right) for left, right in combinations(wheres, 2))
    everywhere = integers.any_of(wheres)

    def integer(parts: Sequence[Integer | None]) -> Integer | None:
        numbers = [part for part in parts if part is not None]
        if len(numbers) < len(parts):
            return None
        if all(number - numbers[0] == 0 for number in numbers):
            return numbers[0]
        if not decided:
            return None
        cases = integers.simplified(integers.by_cases(zip(wheres, numbers, strict=True)), everywhere)
        return None if integers.is_unwieldy(cases) else cases

    if len(scalars := [value for value in values if isinstance(value, Scalar)]) == len(values):
        why = next((scalar.why for scalar in scalars if decided and scalar.integer is None), why)
        guess = next((scalar.guess for scalar in scalars if scalar.guess and scalar.integer is None), None)
        return replace(vague(scalars, why), integer=integer([scalar.integer for scalar in scalars]), guess=guess)
    views = [value for value in values if isinstance(value, View)]
    alike = len(views) == len(values) and len({(len(view.shape), view.listed is None) for view in views}) == 1
    if alike and not _are_unwieldy(views):
        extents = [integer(axis) for axis in zip(*(view.shape for view in views), strict=True)]
        if len(shape := tuple(extent for extent in extents if extent is not None)) == len(extents):
            return _either_view(views, [where.gist(everywhere) for where in wheres], shape, None if decided else why)
    tuples = [value for value in values if isinstance(value, Items) and value.listed is None]
    if len(tuples) == len(values) and len({len(each.values) for each in tuples}) == 1:
        columns = zip(*(each.values for each in tuples), strict=True)
        return Items(tuple(merged(machine, list(zip(wheres, column, strict=True)), why) for column in columns))
    return forgotten(machine, values, why)


def _are_unwieldy(views: Sequence[View]) -> bool:
    spots = [spot for view in views for spot in view.locate([0] * len(view.shape))]
    return len(spots) > _MOST_SPOTS or any(integers.is_unwieldy(at) for spot in spots for at in spot.subscripts)


def _either_view(
    views: Sequence[View], guards: Sequence[isl.Set], shape: tuple[Integer, ...], doubt: str | None
) -> View:
    def locate(index: Index) -> list[Spot]:
        spots = [(spot, guard) for view, guard in zip(views, guards, strict=True) for spot in view.locate(index)]
        return [spot._replace(guard=spot.guard & guard, doubt=spot.doubt or doubt) for spot, guard in spots]

    kind, guess = dtypes.either([view.type for view in views]), next((v.guess for v in views if v.guess), None)
    return View(shape, kind, locate, storages_of(*views), guess, views[0].listed)


def vague(scalars: Sequence[Scalar], why: str) -> Scalar:
    kind, origin = dtypes.either([each.type for each in scalars]), Origin([each.origin for each in scalars])
    return Scalar(kind, origin, why=why, blame=frozenset().union(*(each.blame for each in scalars)))


def forgotten(machine: Machine, values: Sequence[Value], why: str) -> Value:
    """What is left to say of a value that is one of these, as they were at some time."""
    if len(scalars := [value for value in values if isinstance(value, Scalar)]) == len(values):
        return vague(scalars, why)
    for value in values:
        machine.forget_lists(value)
    return Opaque(why, storages_of(*values))


def is_sized_by_data(machine: Machine, value: Value) -> bool:
    """Whether an integer or an extent holds an unknown number, which may be another one in each iteration."""
    if isinstance(value, Items):
        return any(is_sized_by_data(machine, each) for each in value.values)
    if isinstance(value, Scalar):
        return value.integer is not None and bool(machine.walk.unknowns_in(value.integer))
    return isinstance(value, View) and bool(machine.walk.unknowns_in(*value.shape))


def substituted(machine: Machine, value: Value, replacements: Mapping[str, Integer], why: str) -> Value:
    """The value as it is in another iteration."""
    walk = machine.walk
    if isinstance(value, Literal | Imported | Opaque):
        return value
    if isinstance(value, Items):
        return replace(value, values=tuple(substituted(machine, each, replacements, why) for each in value.values))
    if isinstance(value, Scalar) and value.integer is None:
        return replace(value, truth=None, ratio=None)
    if isinstance(value, Scalar) and value.integer is not None and not is_sized_by_data(machine, value):
        return replace(value, integer=integers.substitute(value.integer, replacements), truth=None)
    if not isinstance(value, View) or is_sized_by_data(machine, value):
        return forgotten(machine, [value], why)

    def locate(index: Index) -> list[Spot]:
        names = [walk.fresh_counter() for _ in index]
        all_at_once = {**replacements, **dict(zip(names, index, strict=True))}
        return [
            spot._replace(
                subscripts=[integers.substitute(subscript, all_at_once) for subscript in spot.subscripts],
                guard=integers.substitute_in(spot.guard, all_at_once),
            )
            for spot in value.locate([integers.symbol(name) for name in names])
        ]

    return replace(value, shape=tuple(integers.substitute(n, replacements) for n in value.shape), locate=locate)


def covers(machine: Machine, claimed: Value, actual: Value) -> bool:
    """Whether all that `claimed` says is true of `actual`, at the cursor."""
    walk = machine.walk
    if claimed is actual or (isinstance(claimed, Literal | Imported) and claimed == actual):
        return True
    if isinstance(claimed, Opaque):
        return storages_of(actual) <= claimed.storages
    if isinstance(claimed, Items) and isinstance(actual, Items):
        alike = len(claimed.values) == len(actual.values) and claimed.listed is actual.listed
        return alike and all(covers(machine, *pair) for pair in zip(claimed.values, actual.values, strict=True))
    if isinstance(claimed, Scalar) and isinstance(actual, Scalar):
        if claimed.integer is not None:
            return actual.integer is not None and walk.same(claimed.integer, actual.integer)
        return dtypes.either([claimed.type, actual.type]) == claimed.type
    if not (isinstance(claimed, View) and isinstance(actual, View) and len(claimed.shape) == len(actual.shape)):
        return False
    if (
        not all(map(walk.same, claimed.shape, actual.shape))
        or dtypes.either([claimed.type, actual.type]) != claimed.type
    ):
        return False
    index = [integers.symbol(walk.fresh_counter()) for _ in actual.shape]
    inside = integers.all_of(integers.between(0, at, extent) for at, extent in zip(index, actual.shape, strict=True))
    ours, theirs = claimed.locate(index), actual.locate(index)
    for spot in theirs:
        alike_spots = [each for each in ours if each.storage is spot.storage and (each.doubt or not spot.doubt)]
        agreeing = (
            integers.all_of([each.guard, *map(integers.equal, each.subscripts, spot.subscripts)])
            for each in alike_spots
        )
        if not walk.never((inside & spot.guard).subtract(integers.any_of(agreeing))):
            return False
    return True
