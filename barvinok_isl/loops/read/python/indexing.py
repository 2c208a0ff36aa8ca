"""Subscripts of arrays: integers, slices, new axes, arrays of indices and masks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..symbolic import integers
from ..symbolic.integers import Integer
from . import dtypes, elementwise
from .machine import Machine, why_unknown
from .objects import NONE, Array, Extents, Index, Items, Literal, Scalar, Slice, Unfollowed, Value, View

_EVERYTHING = Slice(NONE, NONE, NONE)
_ELLIPSIS = Literal(...)


@dataclass(frozen=True)
class Selection:
    """The elements that a subscript picks. Reading them makes a copy if it is `advanced`."""

    view: View
    advanced: bool


def get(machine: Machine, array: Array, subscript: Value) -> Value:
    return fetch(machine, select(machine, machine.stored(array), subscript))


def fetch(machine: Machine, selection: Selection) -> Value:
    view = selection.view
    if not view.shape:
        machine.access(view, ())
        names = " or ".join(sorted(storage.name for storage in view.storages))
        return Scalar(view.type, why=f"it reads array {names}", guess=view.guess)
    if selection.advanced:
        return machine.computed(view.shape, view.type, lambda index: machine.access(view, index))
    return view


def select(machine: Machine, view: View, subscript: Value) -> Selection:
    written = subscript.values if isinstance(subscript, Items) and subscript.listed is None else (subscript,)
    entries = [_entry(machine, entry) for entry in written]
    if _ELLIPSIS in entries and view.guess:
        raise Unfollowed(f"the rank of {view.guess} is not known; give its shape with --shape or shapes=")
    missing = len(view.shape) - sum(map(_axes_taken, entries))
    if missing < 0:
        machine.lessons.raise_rank(view.guess, -missing)
        machine.fault(f"there are too many subscripts for an array of rank {len(view.shape)}")
        raise Unfollowed("it has too many subscripts")
    if view.listed and not all(isinstance(entry, Scalar) for entry in entries):
        raise Unfollowed("slices of lists are not followed")
    advanced = any(isinstance(entry, Array) for entry in entries)
    picking = [place for place, entry in enumerate(entries) if advanced and isinstance(entry, Array | Scalar)]
    if _ELLIPSIS not in entries:
        entries.append(_ELLIPSIS)

    shape: list[Integer] = []
    axes: list[tuple[Integer, int, int]] = []  # for each old axis: start, step, and the new axis that it follows
    picked: list[Extents] = []
    picked_at = 0
    for place, written_entry in enumerate(entries):
        if picking and place == picking[0] and picking[-1] - place + 1 == len(picking):
            picked_at = len(shape)  # Indices that stand together leave their axes in their place.
        for entry in [_EVERYTHING] * missing if written_entry == _ELLIPSIS else [written_entry]:
            extents = view.shape[len(axes) : len(axes) + _axes_taken(entry)]
            if isinstance(entry, Slice):
                start, step, length = _slice(machine, entry, extents[0])
                axes.append((start, step, len(shape)))
                shape.append(length)
            elif isinstance(entry, Scalar):
                axes.append((_position(machine, entry, extents[0]), 0, 0))
            elif isinstance(entry, Array):
                picked.append(_read_indices(machine, entry))
                axes += [(machine.walk.somewhere("it is an array of indices or a mask"), 0, 0) for _ in extents]
            else:
                shape.append(1)
    together = elementwise.broadcast_shape(machine, [(), *picked])

    def mapping(index: Index) -> Index:
        sliced = [*index[:picked_at], *index[picked_at + len(together) :]]
        return [start + sliced[axis] * step if step else start for start, step, axis in axes]

    selected = view.through([*shape[:picked_at], *together, *shape[picked_at:]], mapping)
    return Selection(replace(selected, listed=view.listed), advanced)


def _entry(machine: Machine, entry: Value) -> Value:
    if isinstance(entry, Slice) or entry in (NONE, _ELLIPSIS):
        return entry
    if isinstance(entry, Scalar) and entry.type.kind == "b":
        raise Unfollowed("a subscript is true or false")
    return elementwise.operand(machine, entry)


def _axes_taken(entry: Value) -> int:
    if isinstance(entry, Array) and entry.type.kind == "b":
        return len(entry.shape)
    return int(not isinstance(entry, Literal))


def _read_indices(machine: Machine, indices: Array) -> Extents:
    """Each index, or each element of a mask, is read once. The result is the shape of what they pick."""
    walk = machine.walk
    if indices.type.floating is None:
        walk.note(
            "arrays of unknown type in subscripts are taken to hold indices; for a mask, add `,bool` to its shape"
        )
    shape = indices.shape
    if indices.type.kind == "b":
        shape = (walk.up_to(machine.size(shape), f"data decide what the mask on line {machine.line} picks"),)
    machine.consume(indices)
    return shape


def nonzero(machine: Machine, a: Value) -> Items:
    """For each axis, the indices of the elements that are not 0."""
    array = machine.array(a)
    found = machine.walk.up_to(machine.size(array.shape), f"data decide how many indices line {machine.line} finds")
    machine.consume(array)
    axes = [machine.allocate([found], dtypes.INT) for _ in array.shape]
    for indices in axes:
        machine.fill(indices, lambda _: None)
    return Items(tuple(axes), guess=array.guess)


def _position(machine: Machine, entry: Scalar, extent: Integer) -> Integer:
    walk, index = machine.walk, entry.integer
    walk.steer(entry.origin)
    if index is None:
        return walk.somewhere(entry.why)
    if isinstance(extent, int) and not walk.unknowns_in(index):
        inside = integers.between(-extent, index, extent)
        if not integers.symbols_in(inside) - integers.counters_in(inside) and not walk.always(inside):
            machine.fault(f"a subscript lies outside an axis of {extent} elements, so Python would raise an error")
    return walk.choose(integers.at_least(index, 0), index, index + extent)


def _slice(machine: Machine, entry: Slice, extent: Integer) -> tuple[Integer, int, Integer]:
    """The start, the step and the length."""
    step = 1 if entry.step == NONE else machine.constant(entry.step)
    if step == 0:
        raise Unfollowed("the step of a slice is 0")
    # The ends are clipped to the range from `first` to `first + extent`.
    first = 0 if step > 0 else -1
    defaults: Sequence[Integer] = (first, first + extent)[:: 1 if step > 0 else -1]
    start, stop = (
        default if end == NONE else _end(machine, end, extent, first)
        for end, default in zip((entry.start, entry.stop), defaults, strict=True)
    )
    length = -((start - stop) // step)
    if not machine.walk.assume(integers.at_least(length, 0), "a slice ends before it starts"):
        length = machine.walk.largest(length, 0)
    return start, step, length


def _end(machine: Machine, end: Value, extent: Integer, first: int) -> Integer:
    walk, index = machine.walk, machine.steering(end)
    if index is None:
        if not isinstance(end, Scalar):
            raise Unfollowed(why_unknown(end))
        return first + walk.up_to(extent, f"an end of the slice on line {machine.line} is not affine: {end.why}")
    if not walk.assume(integers.at_least(index, 0), "the end of a slice is negative"):
        index = walk.choose(integers.at_least(index, 0), index, index + extent)
        if not walk.assume(integers.at_least(index, first), "a slice reaches outside its array"):
            index = walk.largest(index, first)
    inside = integers.at_least(first + extent, index)
    if walk.always(inside):
        return index
    if (integers.symbols_in(extent) & machine.made_up) - integers.symbols_in(walk.cursor.where, index):
        walk.note("slices of arrays whose shape is not given are taken to end inside them")
        return index
    if walk.assume(inside, "a slice reaches outside its array"):
        return index
    return walk.smallest(index, first + extent)
