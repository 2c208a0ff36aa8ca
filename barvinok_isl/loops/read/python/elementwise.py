"""Broadcasting, operations on corresponding elements, and assignment to a view."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from ..symbolic import integers
from ..symbolic.integers import Integer
from . import dtypes, scalars
from .dtypes import NumberType
from .machine import Machine
from .objects import Array, Computed, Extents, Index, Scalar, Unfollowed, Value, View

Operand = Scalar | Array


def operand(machine: Machine, value: Value) -> Operand:
    return value if isinstance(value, Scalar) else machine.array(value)


def agree(machine: Machine, left: Integer, right: Integer) -> Integer | None:
    """The extent of two axes that the program needs to be equal, if they are or can be taken to be."""
    walk = machine.walk
    if walk.same(left, right):
        return right if isinstance(right, int) else left
    if walk.unknowns_in(left, right):
        return None
    made_up = [bool(integers.symbols_in(extent) & machine.made_up) for extent in (left, right)]
    equal, otherwise = integers.equal(left, right), "arrays that are used together differ in shape"
    if walk.assume(equal, otherwise):
        return right if made_up[0] and not made_up[1] else left
    if any(made_up) and not integers.counters_in(equal) and not walk.never(equal):
        walk.assumptions.exclude(walk.cursor.where.subtract(equal), otherwise)
        return right if made_up[0] else left
    return None


def _broadcast_extent(machine: Machine, left: Integer, right: Integer) -> Integer:
    walk = machine.walk
    if walk.same(left, 1) or walk.same(right, 1):
        return right if walk.same(left, 1) else left
    if (both := agree(machine, left, right)) is not None:
        return both
    if walk.unknowns_in(left) and walk.unknowns_in(right):
        return walk.largest(left, right)
    fitting = integers.any_of([integers.equal(left, right), integers.equal(left, 1), integers.equal(right, 1)])
    require(machine, fitting, "the shapes of the operands do not fit")
    return walk.choose(integers.equal(left, 1), right, left)


def require(machine: Machine, condition: integers.Condition, otherwise: str) -> None:
    """numpy raises an error unless the condition holds."""
    walk = machine.walk
    if walk.always(condition) or walk.unknowns_in(condition) or walk.cursor.doubt:
        return
    failing = walk.cursor.where.subtract(condition)
    if integers.symbols_in(failing) - integers.counters_in(failing) and not walk.never(condition):
        walk.assumptions.exclude(failing, otherwise)
    else:
        walk.faults.append(walk.refusal(f"{otherwise}, so numpy would raise an error"))


def broadcast_shape(machine: Machine, shapes: Sequence[Extents]) -> Extents:
    rank = max(map(len, shapes))
    axes = ([shape[axis] for shape in shapes if len(shape) >= -axis] for axis in range(-rank, 0))
    return tuple(reduce(lambda left, right: _broadcast_extent(machine, left, right), extents) for extents in axes)


def stretched(machine: Machine, array: Array, shape: Extents) -> Array:
    """The array, broadcast to a shape. If that repeats its elements, they are computed once and stored."""
    walk = machine.walk
    extra = len(array.shape) - len(shape)
    own, wanted = array.shape[max(extra, 0) :], shape[max(-extra, 0) :]
    alike = [
        walk.same(a, b) or bool(walk.unknowns_in(a) and walk.unknowns_in(b)) for a, b in zip(own, wanted, strict=True)
    ]
    if extra == 0 and all(alike):
        return array

    def mapping(index: Index) -> Index:
        trailing = zip(index[max(-extra, 0) :], own, alike, strict=True)
        inner = [at if same else walk.choose(integers.equal(extent, 1), 0, at) for at, extent, same in trailing]
        return [*[0] * extra, *inner]

    return machine.stored(array).through(shape, mapping)


def combine(
    machine: Machine, operands: Sequence[Operand], kind: NumberType, operations: int, floating: bool | None = False
) -> Scalar | Computed:
    """The array in which each element is made from the corresponding ones of the operands."""
    shape = broadcast_shape(machine, [(), *(each.shape for each in operands if not isinstance(each, Scalar))])
    element, arrays = _element(machine, operands, shape, operations, floating)
    return machine.computed(shape, kind, element, *arrays)


def _element(
    machine: Machine, operands: Sequence[Operand], shape: Extents, operations: int, floating: bool | None
) -> tuple[Callable[[Index], None], list[Array]]:
    walk = machine.walk
    numbers = [each for each in operands if isinstance(each, Scalar) and not each.literal]
    walk.use(*(number.origin for number in numbers))
    cells = machine.hold() if numbers else []
    arrays = [stretched(machine, each, shape) for each in operands if not isinstance(each, Scalar)]

    def element(index: Index) -> None:
        for cell in cells:
            walk.touch(cell)
        for array in arrays:
            machine.access(array, index)
        walk.compute((), operations, floating)

    return element, arrays


def apply(machine: Machine, function: np.ufunc, values: Sequence[Value], out: View | None = None) -> Value:
    operands = [operand(machine, value) for value in values]
    if out is None and len(numbers := [each for each in operands if isinstance(each, Scalar)]) == len(operands):
        return scalars.apply(machine, function, numbers)
    types = [each.type for each in operands]
    kind = dtypes.result(function, types)
    floating = dtypes.is_floating([kind, *types])
    if out is None:
        return combine(machine, operands, kind, scalars.cost(function), floating)
    _write(machine, out, operands, scalars.cost(function), floating)
    return out


def assign(machine: Machine, target: View, value: Value) -> None:
    """`target[...] = value`"""
    if not target.shape and isinstance(value, Scalar):
        machine.settle()
        machine.walk.use(value.origin)
        machine.access(target, (), write=True)
        return
    try:
        _write(machine, target, [operand(machine, value)], 0, False)
    except Unfollowed as cause:
        machine.lose(f"the value that line {machine.line} assigns is not followed: {cause}", value, written=False)
        machine.overwrite(target, lambda _: None)


def _write(machine: Machine, target: View, operands: Sequence[Operand], operations: int, floating: bool | None) -> None:
    shape = list(target.shape)
    for array in (each for each in operands if not isinstance(each, Scalar)):
        machine.lessons.raise_rank(target.guess, len(array.shape) - len(shape))
        padded = [*[1] * (len(shape) - len(array.shape)), *array.shape]
        for axis, extent in enumerate(padded, len(shape) - len(padded)):
            wanted = shape[axis] if axis >= 0 else 1
            if machine.walk.same(extent, 1):
                continue
            if (both := agree(machine, wanted, extent)) is not None and axis >= 0:
                shape[axis] = both
            elif both is None:
                require(machine, integers.equal(extent, wanted) | integers.equal(extent, 1), "the value does not fit")
    element, arrays = _element(machine, operands, tuple(shape), operations, floating)
    machine.take(*arrays)
    machine.overwrite(target.through(shape, lambda index: index), element)
