"""What a `for` loop can run over."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

from ..symbolic import integers
from ..symbolic.integers import Integer
from . import dtypes, indexing
from .machine import Machine, why_unknown
from .merging import merged
from .objects import Array, Items, Opaque, Scalar, Series, Unfollowed, Value, known, storages_of

_LONGEST_TABLE = 16  # A tuple of integers up to this length is a function of its subscript.


def of(machine: Machine, value: Value) -> Series:
    if isinstance(value, Series):
        return value
    if isinstance(value, Scalar):
        machine.lessons.raise_rank(value.guess, 1)
    if isinstance(value, Array):
        view = machine.stored(value)
        return Series(view.shape[0], lambda at: indexing.get(machine, view, known(at)), storages=view.storages)
    if isinstance(value, Items):
        return Series(len(value.values), lambda at: item(machine, value, known(at)), storages=storages_of(value))
    unknown = machine.lose(why_unknown(value), value)
    return Series(None, lambda _: unknown, unknown.why)


def item(machine: Machine, items: Items, subscript: Scalar) -> Value:
    position, values = machine.steering(subscript), items.values
    if isinstance(position, int):
        machine.lessons.raise_rank(items.guess, max(position + 1, -position) - len(values))
        if not -len(values) <= position < len(values):
            machine.fault("a subscript lies outside its tuple or list")
            return Opaque("a subscript lies outside its tuple or list")
        return values[position]
    if not values:
        return Opaque("the tuple or list is empty")
    if position is None or len(values) > _LONGEST_TABLE:
        return merged(machine, [(integers.ALWAYS, each) for each in values], f"it is picked on line {machine.line}")
    position = machine.walk.choose(integers.below(position, 0), position + len(values), position)
    cases = [(integers.equal(position, place), each) for place, each in enumerate(values)]
    return merged(machine, cases, f"it is picked on line {machine.line}")


def _span(machine: Machine, start: Integer, stop: Integer, step: int) -> Series:
    length = machine.walk.largest(-((start - stop) // step), 0)

    def at(position: Integer) -> Value:
        value = start + position * step
        # In the loop over this range, that is its counter, which is simpler without the division in `position`.
        for loop in machine.loops:
            if loop.position is position and (
                value - integers.symbol(loop.counter) == 0 or machine.walk.same(value, integers.symbol(loop.counter))
            ):
                return known(integers.symbol(loop.counter))
        return known(value)

    return Series(length, at, span=(start, stop, step))


def range_of(machine: Machine, *limits: Value) -> Series:
    if not 1 <= len(limits) <= 3:
        raise Unfollowed("it takes one to three arguments")
    start, stop, step = (known(0), *limits, known(1))[:3] if len(limits) == 1 else (*limits, known(1))[:3]
    first, last, stride = map(machine.steering, (start, stop, step))
    if stride == 0:
        machine.walk.faults.append(machine.walk.refusal("the step of the range is 0, so the loop does not advance"))
    if isinstance(stride, int) and stride and first is not None and last is not None:
        return _span(machine, first, last, stride)
    why = next(
        (why_unknown(each) for each, value in ((start, first), (stop, last), (step, stride)) if value is None), None
    )
    if why is None and stride is not None:
        machine.unroll(integers.counters_in(stride))
        why = "its step is not a constant; give values with -p or params="
        if first is not None and last is not None and stride != 0:
            trips = machine.walk.assumptions.quotient(first - last, stride, machine.walk.cursor.where)
            if trips is not None:
                return Series(machine.walk.largest(-trips, 0), lambda _: Scalar(dtypes.INT, why=why or ""))
    if first is not None and isinstance(stride, int):
        return Series(None, lambda position: known(first + position * stride), why or "")
    return Series(None, lambda _: Scalar(dtypes.INT, why=why or ""), why or "")


def backwards(machine: Machine, sequence: Value) -> Series:
    series = plain(machine, sequence)
    length = series.length
    if length is None:
        return replace(series, at=lambda _: series.at(machine.walk.somewhere(series.why)))
    if series.span is None:
        return replace(series, at=lambda position: series.at(length - 1 - position))
    start, stop, step = series.span
    return _span(machine, start + (-((start - stop) // step) - 1) * step, start - step, -step)


def plain(machine: Machine, value: Value) -> Series:
    series = of(machine, value)
    if series.factors:
        raise Unfollowed("it takes a product of ranges")
    return series


def numbered(machine: Machine, iterable: Value, start: Value | None = None) -> Series:
    series, first = plain(machine, iterable), 0 if start is None else machine.integer(start)
    return replace(series, at=lambda at: Items((known(first + at), series.at(at))), span=None)


def zipped(machine: Machine, *iterables: Value, strict: Value | None = None) -> Series:
    parts = [plain(machine, each) for each in iterables]
    lengths = [part.length for part in parts if part.length is not None]
    length = reduce(machine.walk.smallest, lengths) if lengths and len(lengths) == len(parts) else None
    why = next((part.why for part in parts if part.length is None), "")
    return Series(length, lambda at: Items(tuple(part.at(at) for part in parts)), why, storages=storages_of(*parts))


def product(machine: Machine, *iterables: Value, repeat: Value | None = None) -> Series:
    factors = tuple(plain(machine, each) for each in iterables) * (1 if repeat is None else machine.constant(repeat))
    if not factors or storages_of(*factors):
        raise Unfollowed("its factors are not ranges")
    why = "it is a product of ranges that is left early"
    return Series(None, lambda _: Items(tuple(Scalar(dtypes.INT, why=why) for _ in factors)), why, factors=factors)


def indices(machine: Machine, *shape: Value) -> Series:
    """`numpy.ndindex`"""
    extents = shape[0].values if len(shape) == 1 and isinstance(shape[0], Items) else shape
    return product(machine, *(range_of(machine, extent) for extent in extents))
