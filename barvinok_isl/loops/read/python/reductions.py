"""Reductions along axes, and products that sum over some: `@`, `dot`, `einsum` and their kin."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence

import numpy as np

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Storage
from . import dtypes, elementwise, scalars
from .dtypes import NumberType
from .machine import Machine
from .objects import NONE, Array, Index, Items, Literal, Scalar, Unfollowed, Value, View, known

Labels = Sequence[Hashable]


def axes_of(machine: Machine, axis: Value, rank: int) -> list[int]:
    """The axes that an `axis` argument names; all for None."""
    if axis == NONE:
        return list(range(rank))
    numbers = [machine.constant(each) for each in (axis.values if isinstance(axis, Items) else [axis])]
    if not all(-rank <= number < rank for number in numbers) or len({n % rank for n in numbers}) < len(numbers):
        raise Unfollowed("an axis does not exist")
    return [number % rank for number in numbers]


def accumulate(machine: Machine, extents: Sequence[Integer], term: Callable[[Index], None]) -> None:
    """A loop nest that gathers its terms in a scalar, which the statement under way then reads."""
    walk, total = machine.walk, Storage("total", named=False)
    walk.draft.optional = True
    with walk.over(extents) as index, walk.statement():
        term(index)
        with walk.at(walk.narrowed(integers.any_of(integers.below(0, at) for at in index))):
            walk.touch(total)
        walk.touch(total, write=True)
    with walk.at(walk.narrowed(integers.all_of(integers.below(0, extent) for extent in extents))):
        walk.touch(total)


def reduce_axes(
    machine: Machine, array: Array, axis: Value, keep: bool, kind: NumberType, each: int, last: int = 0
) -> Value:
    """A reduction that costs `each` operations for each element that it reads, and `last` for each that it gives."""
    if array.guess and axis != NONE:
        raise Unfollowed(f"the rank of {array.guess} is not known; give its shape with --shape or shapes=")
    rank, floating = len(array.shape), dtypes.is_floating([array.type, kind])
    summed = sorted(axes_of(machine, axis, rank))
    left = [number for number in range(rank) if keep or number not in summed]

    def element(index: Index) -> None:
        def term(inner: Index) -> None:
            place = dict(zip(left, index, strict=True)) | dict(zip(summed, inner, strict=True))
            machine.access(array, [place[number] for number in range(rank)])
            machine.walk.compute((), each, floating)

        accumulate(machine, [array.shape[number] for number in summed], term)
        machine.walk.compute((), last, floating)

    return machine.computed([1 if number in summed else array.shape[number] for number in left], kind, element, array)


def mean(machine: Machine, array: Array, axis: Value, keep: bool, kind: NumberType | None = None) -> Value:
    return reduce_axes(machine, array, axis, keep, kind or dtypes.result(np.divide, [array.type, dtypes.FLOAT]), 1, 1)


def variance(machine: Machine, array: Array, axis: Value, keep: bool) -> Value:
    """The mean of the squares of the differences from the mean."""
    view = machine.stored(array)
    differences = elementwise.apply(machine, np.subtract, [view, mean(machine, view, axis, keep=True)])
    squares = machine.array(elementwise.apply(machine, np.square, [differences]))
    real = dtypes.result(np.absolute, [squares.type])
    return reduce_axes(machine, squares, axis, keep, real, 1, 1)


def running(machine: Machine, array: Array, axis: Value, kind: NumberType) -> View:
    """`cumsum` and the like: one operation an element, as a sum has."""
    walk, total = machine.walk, Storage("total", named=False)
    if axis == NONE and len(array.shape) > 1:
        raise Unfollowed("it has no axis")
    (along,) = axes_of(machine, axis, len(array.shape))
    result = machine.allocate(array.shape, kind)
    machine.take(array)

    def reorder(index: Index) -> Index:
        return [*index[:along], index[-1], *index[along:-1]]

    def element(index: Index) -> None:
        machine.access(array, reorder(index))
        with walk.at(walk.narrowed(integers.below(0, index[-1]))):
            walk.touch(total)
        walk.compute((), 1, kind.floating)
        walk.touch(total, write=True)

    shape = [*array.shape[:along], *array.shape[along + 1 :], array.shape[along]]
    machine.fill(result.through(shape, reorder), element)
    return result


def contract(
    machine: Machine, operands: Sequence[tuple[Array, Labels]], output: Labels, function: np.ufunc = np.multiply
) -> Value:
    """The sum, over the labels that the output lacks, of the operands combined by `function`."""
    extents: dict[Hashable, Integer] = {}
    for array, labels in operands:
        if len(labels) != len(array.shape):
            raise Unfollowed("an operand has another rank")
        for label, extent in zip(labels, array.shape, strict=True):
            extents[label] = _common_extent(machine, extents.get(label, extent), extent)
    if not extents.keys() >= set(output):
        raise Unfollowed("an axis of the result is in no operand")
    summed = [label for label in extents if label not in output]
    # An operand is stored if its elements are needed several times, or some of them not at all.
    arrays = [array if len(set(on)) == len(on) == len(extents) else machine.stored(array) for array, on in operands]
    types = [array.type for array in arrays]
    kind = dtypes.result(function, types) if len(types) == 2 else dtypes.common(types)
    operations = (len(arrays) - 1) * scalars.cost(function) + bool(summed)

    def element(index: Index) -> None:
        def term(inner: Index) -> None:
            place = dict(zip([*output, *summed], [*index, *inner], strict=True))
            for array, (_, labels) in zip(arrays, operands, strict=True):
                machine.access(array, [place[label] for label in labels])
            machine.walk.compute((), operations, dtypes.is_floating([kind, *types]))

        if summed:
            accumulate(machine, [extents[label] for label in summed], term)
        else:
            term(())

    return machine.computed([extents[label] for label in output], kind, element, *arrays)


def _common_extent(machine: Machine, left: Integer, right: Integer) -> Integer:
    if (both := elementwise.agree(machine, left, right)) is not None:
        return both
    if machine.walk.same(left, 1) or machine.walk.same(right, 1):
        raise Unfollowed("an axis of a product is broadcast")
    elementwise.require(machine, integers.equal(left, right), "the shapes in a product do not fit")
    return right if machine.walk.unknowns_in(left) else left


def matmul(machine: Machine, first: Value, second: Value, /) -> Value:
    left, right = machine.array(first), machine.array(second)
    batch = elementwise.broadcast_shape(machine, [left.shape[:-2], right.shape[:-2]])
    rows, columns = ["row"][: len(left.shape) - 1], ["column"][: len(right.shape) - 1]
    operands = []
    for array, own in ((left, [*rows, "inner"]), (right, ["inner", *columns])):
        if len(array.shape) > 2:
            operands.append(
                (elementwise.stretched(machine, array, batch + array.shape[-2:]), [*range(len(batch)), *own])
            )
        else:
            operands.append((array, [*own]))
    return contract(machine, operands, [*range(len(batch)), *rows, *columns])


def _over(
    machine: Machine,
    left: Array,
    right: Array,
    ours: Sequence[int],
    theirs: Sequence[int],
    function: np.ufunc = np.multiply,
) -> Value:
    """Sum over the pairs of axes `ours` and `theirs`; the others stay, those of the left operand first."""
    first = list(range(len(left.shape)))
    second = [ours[theirs.index(axis)] if axis in theirs else len(first) + axis for axis in range(len(right.shape))]
    output = [label for label in (*first, *second) if label not in ours]
    return contract(machine, [(left, first), (right, second)], output, function)


def dot(machine: Machine, a: Value, b: Value) -> Value:
    if any(isinstance(each, Scalar) and not each.guess for each in (a, b)):
        return elementwise.apply(machine, np.multiply, [a, b])
    left, right = machine.array(a), machine.array(b)
    return _over(machine, left, right, [len(left.shape) - 1], [max(len(right.shape) - 2, 0)])


def inner(machine: Machine, a: Value, b: Value) -> Value:
    left, right = machine.array(a), machine.array(b)
    return _over(machine, left, right, [len(left.shape) - 1], [len(right.shape) - 1])


def outer(machine: Machine, a: Value, b: Value, function: np.ufunc = np.multiply) -> Value:
    return _over(machine, machine.array(a), machine.array(b), [], [], function)


def tensordot(machine: Machine, a: Value, b: Value, axes: Value | None = None) -> Value:
    left, right = machine.array(a), machine.array(b)
    if isinstance(axes, Items) and len(axes.values) == 2:
        ours, theirs = (
            axes_of(machine, axes.values[0], len(left.shape)),
            axes_of(machine, axes.values[1], len(right.shape)),
        )
    else:
        number = machine.constant(axes or known(2))
        ours, theirs = list(range(len(left.shape)))[len(left.shape) - number :], list(range(len(right.shape)))[:number]
    if len(ours) != len(theirs):
        raise Unfollowed("its axes do not pair up")
    return _over(machine, left, right, ours, theirs)


def einsum(machine: Machine, subscripts: Value, *values: Value) -> Value:
    if not (isinstance(subscripts, Literal) and isinstance(subscripts.value, str)) or "." in subscripts.value:
        raise Unfollowed("its subscripts are not plain letters")
    inputs, arrow, output = subscripts.value.replace(" ", "").partition("->")
    terms = inputs.split(",")
    if not arrow:
        output = "".join(sorted(letter for letter in set(inputs) - {","} if inputs.count(letter) == 1))
    if len(terms) != len(values) or len(set(output)) < len(output):
        raise Unfollowed("its subscripts do not fit its operands")
    if len(values) == 1 and set(inputs) == set(output) and len(inputs) == len(machine.array(values[0]).shape):
        view = machine.stored(machine.array(values[0]))
        shape = [view.shape[inputs.index(letter)] for letter in output]
        return view.through(shape, lambda index: [index[output.index(letter)] for letter in inputs])
    return contract(machine, [(machine.array(value), term) for value, term in zip(values, terms, strict=True)], output)
