"""numpy's functions that make arrays, and those that rearrange them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from operator import mul

import numpy as np

from ..symbolic import integers
from ..symbolic.integers import Integer
from . import dtypes, elementwise
from .dtypes import NumberType
from .machine import Machine
from .objects import NONE, Array, Imported, Index, Items, Literal, Scalar, Unfollowed, Value, View, known
from .reductions import axes_of

_HIGHEST_DIFFERENCE = 16


def number_type(value: Value, default: NumberType) -> NumberType:
    """The type that a `dtype` argument names."""
    match value:
        case Literal(None):
            return default.strong
        case Literal(NumberType() as kind):
            return kind
        case Literal(str(name)) | Imported(name):
            return dtypes.named(name) or dtypes.UNKNOWN
    return dtypes.UNKNOWN


def extents_of(machine: Machine, shape: Value) -> list[Integer]:
    return [machine.integer(each) for each in (shape.values if isinstance(shape, Items) else [shape])]


def ranked(machine: Machine, value: Value) -> Array:
    """The value as an array whose rank matters little, so that an input taken for a scalar can be given an axis."""
    if isinstance(value, Scalar):
        machine.lessons.raise_rank(value.guess, 1)
    return machine.array(value)


def new(machine: Machine, shape: Value, kind: NumberType, content: Value | None, order: Value = NONE) -> View:
    """An array that is filled with `content`, or not at all."""
    extents = extents_of(machine, shape)
    if not extents:
        raise Unfollowed("the array has no axis")
    for axis, extent in enumerate(extents):
        elementwise.require(machine, integers.at_least(extent, 0), "an extent is negative")
        extents[axis] = integers.simplified(extent, machine.walk.valid)
    if not isinstance(order, Literal):
        raise Unfollowed("its order is not known")
    by_columns = order == Literal("F")
    view = machine.allocate(
        extents[:: -1 if by_columns else 1], kind, shape.guess if isinstance(shape, Items) else None
    )
    view = transpose(machine, view) if by_columns else view
    if content is not None:
        elementwise.assign(machine, view, content)
    return view


def like(machine: Machine, model: Value, dtype: Value, content: Value | None) -> View:
    array = ranked(machine, model)
    shape = Items(tuple(map(known, array.shape)), guess=array.guess)
    return new(machine, shape, number_type(dtype, array.type), content)


def generated(machine: Machine, shape: Sequence[Integer], kind: NumberType) -> Value:
    """An array of counted or random numbers, which cost nothing."""
    return machine.computed(shape, kind, lambda _: None)


def copy(machine: Machine, a: Value, dtype: Value = NONE) -> Value:
    if isinstance(a, Scalar) and not a.guess and dtype == NONE:
        return a
    if isinstance(a, Items) and a.values and not isinstance(a.values[0], Scalar):
        a = stack(machine, a)
        if dtype == NONE:
            return a
    array = ranked(machine, a)
    return elementwise.combine(machine, [array], number_type(dtype, array.type), 0)


def as_array(machine: Machine, a: Value, dtype: Value = NONE) -> Value:
    """The array itself if it has the type already."""
    array = a if isinstance(a, Items) else ranked(machine, a)
    if isinstance(array, Items) or (isinstance(array, View) and array.listed):
        return copy(machine, array, dtype)
    wanted = number_type(dtype, array.type)
    if dtype != NONE and "?" in (wanted.kind, array.type.kind):
        raise Unfollowed("it is not known whether the array has that type; add its type to its shape")
    return array if wanted == array.type.strong else copy(machine, array, dtype)


def permuted(view: View, order: Sequence[int]) -> View:
    return view.through(
        [view.shape[axis] for axis in order], lambda at: [at[order.index(k)] for k in range(len(order))]
    )


def transpose(machine: Machine, a: Value, axes: Value = NONE) -> View:
    view = machine.stored(ranked(machine, a))
    order = axes_of(machine, axes, len(view.shape))
    if len(order) != len(view.shape):
        raise Unfollowed("its axes are not all of the array's")
    return permuted(view, order[::-1] if axes == NONE else order)


def swapaxes(machine: Machine, a: Value, axis1: Value, axis2: Value) -> View:
    view = machine.stored(machine.array(a))
    (first,), (second,) = (axes_of(machine, axis, len(view.shape)) for axis in (axis1, axis2))
    return permuted(view, [{first: second, second: first}.get(axis, axis) for axis in range(len(view.shape))])


def moveaxis(machine: Machine, a: Value, source: Value, destination: Value) -> View:
    view = machine.stored(machine.array(a))
    moved, places = (axes_of(machine, axes, len(view.shape)) for axes in (source, destination))
    order = [axis for axis in range(len(view.shape)) if axis not in moved]
    for place, axis in sorted(zip(places, moved, strict=False)):
        order.insert(place, axis)
    return permuted(view, order)


def flip(machine: Machine, m: Value, axis: Value = NONE) -> View:
    view = machine.stored(machine.array(m))
    axes = axes_of(machine, axis, len(view.shape))
    return view.through(view.shape, lambda at: [view.shape[k] - 1 - i if k in axes else i for k, i in enumerate(at)])


def expand_dims(machine: Machine, a: Value, axis: Value) -> View:
    view = machine.stored(machine.array(a))
    (place,) = axes_of(machine, known(machine.constant(axis)), len(view.shape) + 1)
    return view.through([*view.shape[:place], 1, *view.shape[place:]], lambda at: [*at[:place], *at[place + 1 :]])


def squeeze(machine: Machine, a: Value, axis: Value = NONE) -> View:
    view = machine.stored(machine.array(a))
    axes = axes_of(machine, axis, len(view.shape))
    dropped = axes if axis != NONE else [k for k in axes if machine.constant(known(view.shape[k])) == 1]
    left = [k for k in range(len(view.shape)) if k not in dropped]
    if not left:
        raise Unfollowed("the result has no axis")
    shape = [view.shape[k] for k in left]
    return view.through(shape, lambda at: [at[left.index(k)] if k in left else 0 for k in range(len(view.shape))])


def diagonal(machine: Machine, a: Value, offset: Value | None = None) -> View:
    view, walk = machine.stored(machine.array(a)), machine.walk
    if len(view.shape) != 2:
        raise Unfollowed("the array is no matrix")
    shift = 0 if offset is None else machine.integer(offset)
    row, column = walk.largest(-shift, 0), walk.largest(shift, 0)
    length = walk.largest(walk.smallest(view.shape[0] - row, view.shape[1] - column), 0)
    return view.through([length], lambda index: [row + index[0], column + index[0]])


def triangle(machine: Machine, m: Value, k: Value | None = None) -> Value:
    """`triu` or `tril`, which read the whole matrix and clear a part of their copy."""
    if k is not None:
        machine.steering(k)
    if len((array := machine.array(m)).shape) < 2:
        raise Unfollowed("the array is no matrix")
    return copy(machine, array)


def roll(machine: Machine, a: Value, shift: Value, axis: Value = NONE) -> Value:
    view, walk = machine.stored(machine.array(a)), machine.walk
    axes = axes_of(machine, axis, len(view.shape))
    if len(axes) != 1:
        raise Unfollowed("it has no single axis")
    (along,), steps = axes, machine.integer(shift)
    extent = view.shape[along]
    if isinstance(extent, int):
        steps = steps % max(extent, 1)
    elif not walk.assume(integers.between(-extent, steps, extent + 1), "an array is rolled by more than its length"):
        raise Unfollowed("the shift may exceed the length")

    def mapping(index: Index) -> Index:
        back = index[along] - steps
        back = walk.choose(integers.below(back, 0), back + extent, back)
        return [*index[:along], walk.choose(integers.below(back, extent), back, back - extent), *index[along + 1 :]]

    return copy(machine, view.through(view.shape, mapping))


def repeat(machine: Machine, a: Value, repeats: Value, axis: Value = NONE) -> Value:
    view = machine.stored(machine.array(flattened(machine, a) if axis == NONE else a))
    (along,), times = axes_of(machine, axis, len(view.shape)), machine.constant(repeats)
    shape = [extent * times if k == along else extent for k, extent in enumerate(view.shape)]
    repeated = view.through(shape, lambda at: [i // max(times, 1) if k == along else i for k, i in enumerate(at)])
    return copy(machine, repeated)


def tile(machine: Machine, A: Value, reps: Value) -> Value:
    view = machine.stored(machine.array(A))
    times = [machine.constant(known(each)) for each in extents_of(machine, reps)]
    while len(view.shape) < len(times):
        view = expand_dims(machine, view, known(0))
    pairs = list(zip(view.shape, [1] * (len(view.shape) - len(times)) + times, strict=True))
    periods = [
        max(machine.constant(known(extent)), 1) if n != 1 and extent != 1 else extent == 1 for extent, n in pairs
    ]
    shape = [extent * n for extent, n in pairs]
    return copy(machine, view.through(shape, lambda at: [i % n if n else i for i, n in zip(at, periods, strict=True)]))


def meshgrid(machine: Machine, *xi: Value, indexing: Value | None = None) -> Value:
    vectors = [machine.stored(machine.array(flattened(machine, each))) for each in xi]
    axes = list(range(len(vectors)))
    if indexing != Literal("ij"):
        axes[:2] = axes[:2][::-1]
    shape = [vectors[axis].shape[0] for axis in axes]

    def spread(vector: View, axis: int) -> Value:
        return machine.kept(copy(machine, vector.through(shape, lambda index: [index[axis]])))

    return Items(tuple(map(spread, vectors, axes)))


def pad(machine: Machine, array: Value, pad_width: Value, mode: Value = NONE, *, constant_values: Value = NONE) -> View:
    """A larger array is filled, and the given one copied into it."""
    inner = machine.array(array)
    if mode not in (NONE, Literal("constant")) or inner.guess:
        raise Unfollowed("its mode is not constant, or the array's shape is not given")
    nested = isinstance(pad_width, Items) and all(isinstance(each, Items) for each in pad_width.values)
    widths = [
        extents_of(machine, each)
        for each in (pad_width.values if isinstance(pad_width, Items) and nested else [pad_width])
    ]
    widths = widths * len(inner.shape) if len(widths) == 1 else widths
    if len(widths) != len(inner.shape) or not all(widths):
        raise Unfollowed("its widths do not fit the array")
    result = machine.allocate([n + each[0] + each[-1] for n, each in zip(inner.shape, widths, strict=True)], inner.type)
    machine.fill(result, lambda _: None)
    middle = result.through(inner.shape, lambda at: [i + each[0] for i, each in zip(at, widths, strict=True)])
    elementwise.assign(machine, middle, inner)
    return result


def concatenate(machine: Machine, arrays: Value, axis: Value | None = None) -> View:
    parts = _parts(machine, arrays)
    if axis == NONE or len({len(part.shape) for part in parts}) > 1:
        raise Unfollowed("the arrays differ in rank, or it has no axis")
    (along,) = axes_of(machine, axis or known(0), len(parts[0].shape))
    ends: list[Integer] = list(accumulate([0, *(part.shape[along] for part in parts)], lambda a, b: a + b))
    shape = [*parts[0].shape[:along], ends[-1], *parts[0].shape[along + 1 :]]
    result = machine.allocate(shape, dtypes.common([part.type for part in parts]))
    for part, start in zip(parts, ends, strict=False):
        elementwise.assign(machine, _shifted(result, part.shape, along, start), part)
    return result


def _shifted(view: View, shape: Sequence[Integer], along: int, start: Integer) -> View:
    return view.through(shape, lambda index: [at + start if axis == along else at for axis, at in enumerate(index)])


def _parts(machine: Machine, arrays: Value) -> list[Array]:
    if not isinstance(arrays, Items) or not arrays.values:
        raise Unfollowed("its arrays are not written out")
    return [machine.array(each) for each in arrays.values]


def stack(machine: Machine, arrays: Value, axis: Value | None = None) -> View:
    raised = tuple(expand_dims(machine, part, axis or known(0)) for part in _parts(machine, arrays))
    return concatenate(machine, Items(raised), axis)


def hstack(machine: Machine, tup: Value) -> View:
    return concatenate(machine, tup, known(int(len(_parts(machine, tup)[0].shape) > 1)))


def vstack(machine: Machine, tup: Value) -> View:
    rows = (part if len(part.shape) > 1 else expand_dims(machine, part, known(0)) for part in _parts(machine, tup))
    return concatenate(machine, Items(tuple(rows)))


def flattened(machine: Machine, a: Value) -> Value:
    return reshape(machine, a, known(-1))


def reshape(machine: Machine, a: Value, shape: Value) -> View:
    """A view where the strides allow one, as in numpy, and else a view of a copy."""
    view, wanted = machine.stored(ranked(machine, a)), extents_of(machine, shape)
    old = [axis for axis, extent in enumerate(view.shape) if extent != 1]
    new_axes = [axis for axis, extent in enumerate(wanted) if extent != 1]
    if not wanted:
        raise Unfollowed("the result has no axis")
    pairs = list(zip(old, new_axes, strict=False))
    if len(old) == len(new_axes) and all(
        wanted[j] == -1 or machine.walk.same(view.shape[i], wanted[j]) for i, j in pairs
    ):
        sources, sizes = dict(pairs), {j: view.shape[i] for i, j in pairs}
        result = view.through(
            [sizes.get(axis, 1) for axis in range(len(wanted))],
            lambda at: [at[sources[axis]] if axis in sources else 0 for axis in range(len(view.shape))],
        )
        return replace(result, guess=None)
    before, after = ([machine.constant(known(extent)) for extent in extents] for extents in (view.shape, wanted))
    if -1 in after and (rest := -math.prod(after)) > 0:
        after[after.index(-1)] = math.prod(before) // rest
    if math.prod(before) != math.prod(after) or min(after) < 0:
        machine.fault(f"an array of shape {tuple(before)} cannot be reshaped to {tuple(after)}")
        raise Unfollowed("the sizes differ")
    if not _joins_evenly(view, before, after):
        view = machine.stored(machine.array(copy(machine, view)))
    return replace(view.through(after, lambda at: integers.unravel(integers.ravel(at, after), before[1:])), guess=None)


def strides(view: View) -> list[Integer]:
    """How far apart, in elements, the neighbours along each axis are."""

    def offset(index: Index) -> Integer:
        spots = view.locate(index)
        shape = (spots[0].storage.shape or ()) if len(spots) == 1 else (None, None)
        inner = [extent for extent in shape[1:] if isinstance(extent, int)]
        if len(inner) < len(shape) - 1 or spots[0].storage.strided:
            raise Unfollowed("it is not known whether it makes a copy")
        return integers.ravel(spots[0].subscripts, [1, *inner])

    rank = len(view.shape)
    return [offset([int(k == axis) for k in range(rank)]) - offset([0] * rank) for axis in range(rank)]


def _joins_evenly(view: View, before: Sequence[int], after: Sequence[int]) -> bool:
    """Whether each two axes that the new shape does not keep apart run on into each other in memory."""
    cuts = set(accumulate(after, mul, initial=1))
    leading = list(accumulate(before, mul, initial=1))
    neighbours = pairwise(axis for axis, extent in enumerate(before) if extent > 1)
    joined = [(outer, inner) for outer, inner in neighbours if leading[inner] not in cuts]
    apart = strides(view) if joined and leading[-1] else None
    return apart is None or all(apart[outer] - apart[inner] * before[inner] == 0 for outer, inner in joined)


def contiguous(machine: Machine, a: Value, flat: bool = False) -> Value:
    """`ascontiguousarray`, or `ravel` if `flat`: these copy unless the elements lie one after the other."""
    view = machine.stored(ranked(machine, a))
    expected: Integer = 1
    for extent, stride in reversed(list(zip(view.shape, strides(view), strict=True))):
        if extent != 1 and not machine.walk.same(stride, expected):
            view = machine.stored(machine.array(copy(machine, view)))
            break
        expected = machine.size((expected, extent))
    return flattened(machine, view) if flat else view


def complex_part(machine: Machine, val: Value) -> View:
    """The real or the imaginary parts, an access to one of which counts as one to its element."""
    if (array := machine.array(val)).type.kind != "c":
        raise Unfollowed("the array is not known to be complex")
    return replace(machine.stored(array), type=dtypes.result(np.absolute, [array.type]))


def difference(machine: Machine, a: Value, n: Value | None = None, axis: Value | None = None) -> Value:
    if (order := 1 if n is None else machine.constant(n)) > _HIGHEST_DIFFERENCE:
        raise Unfollowed("its order is too high")
    for _ in range(order):
        a = _first_difference(machine, a, axis)
    return a


def _first_difference(machine: Machine, a: Value, axis: Value | None) -> Value:
    view = machine.stored(machine.array(a))
    (along,) = axes_of(machine, known(machine.constant(axis or known(-1))), len(view.shape))
    shape = [machine.walk.largest(extent - 1, 0) if k == along else extent for k, extent in enumerate(view.shape)]
    return elementwise.apply(machine, np.subtract, [_shifted(view, shape, along, start) for start in (1, 0)])
