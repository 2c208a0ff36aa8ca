"""Operations on memrefs: allocations, views, loads and stores."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ..symbolic import integers
from ..symbolic.integers import Integer
from . import forms
from .forms import AffineText, Malformed
from .scope import NOT_AFFINE, Buffer, Index, Register, Scope, plain
from .syntax import Operation

_MOST_LANES = 256  # Each lane of a vector becomes an access of its own.


class NotUnderstood(Exception):
    """The operation is of a known kind, but in a form that is not followed."""


def _operands(operation: Operation) -> list[str]:
    return forms.values_in(operation.header)


def _base(scope: Scope, operation: Operation, position: int = 0) -> Buffer:
    if not any(each.kind == "memref" for each in forms.types_in(operation)):
        raise NotUnderstood
    return scope.buffer(_operands(operation)[position], forms.type_of_kind(operation, "memref"))


def _index(scope: Scope, operation: Operation, buffer: Buffer, skipped: int) -> list[Integer]:
    """The subscripts of a load or a store, whose operands start with `skipped` others."""
    operands = _operands(operation)[skipped:]
    if not operation.generic:
        texts = [AffineText(part) for part in forms.split(forms.groups(operation.header, "[")[0])]
    elif mapped := forms.attribute(operation, "map"):
        texts = forms.applied(mapped, iter(operands))
    else:
        texts = [AffineText([operand]) for operand in operands[: len(buffer.shape or ())]]
    if buffer.shape is not None and len(texts) != len(buffer.shape):
        raise Malformed(f"it has {len(texts)} subscripts for a memref of rank {len(buffer.shape)}")
    return [scope.subscript(text) for text in texts]


def _access(scope: Scope, operation: Operation, name: str, write: bool) -> None:
    walk, buffer = scope.walk, _base(scope, operation, int(write))
    if write:
        walk.use(scope.read(_operands(operation)[0]).origin)
    index = _index(scope, operation, buffer, 1 + write)
    if "vector" not in name:
        walk.touch(buffer.storage, buffer.locate(index), write=write)
    else:
        for element in _lanes(operation, buffer, index, write):
            inside = integers.ALWAYS
            if "transfer" in name and not _is_in_bounds(operation):
                if buffer.shape is None or None in buffer.shape or walk.unknowns_in(*element):
                    raise NotUnderstood
                inside = integers.all_of(
                    integers.below(at, end or 0) for at, end in zip(element, buffer.shape, strict=True)
                )
            with walk.at(walk.narrowed(inside)):
                walk.touch(buffer.storage, buffer.locate(element), write=write)
    if write:
        walk.draft.optional = False
        walk.finish()
    else:
        scope[operation.results[0]] = scope.data(f"it reads array {buffer.storage.name}")


def _is_in_bounds(operation: Operation) -> bool:
    flags = list(forms.words(forms.attribute(operation, "in_bounds")))
    return "true" in flags and "false" not in flags


def _lanes(operation: Operation, buffer: Buffer, corner: Index, write: bool) -> Iterator[Index]:
    """The elements under a vector. An axis along which it is broadcast reads one."""
    vector = forms.type_of_kind(operation, "vector")
    masked = "transfer" in operation.name and len(_operands(operation)) > len(corner) + 2
    if masked or not vector.lanes or vector.lanes > _MOST_LANES or vector.size != buffer.storage.element_size:
        raise NotUnderstood
    shape = [extent or 0 for extent in vector.shape or ()]
    axes: Sequence[int | None] = range(len(corner) - len(shape), len(corner))
    if permutation := forms.attribute(operation, "permutation_map"):
        texts = forms.applied(permutation, map(str, itertools.count()))
        axes = [int(text.operands[str(text.items[0])]) if text.items != ["0"] else None for text in texts]
    extents = dict(zip(axes, shape, strict=True))
    for offsets in itertools.product(*(range(extents.get(axis, 1)) for axis in range(len(corner)))):
        yield [start + offset for start, offset in zip(corner, offsets, strict=True)]


def _allocate(scope: Scope, operation: Operation) -> Buffer:
    sizes = [scope.steering(AffineText([operand])).integer for operand in _operands(operation)]
    return scope.new_buffer(plain(operation.results[0]), forms.type_of_kind(operation, "memref", -1), sizes)


def _cast(scope: Scope, operation: Operation) -> Buffer:
    base, declared = _base(scope, operation), forms.type_of_kind(operation, "memref", -1).shape
    if base.shape is None or declared is None:
        return replace(base, shape=base.shape or declared)
    for old, new in zip(base.shape, declared, strict=True):
        if old is not None and new is not None and not scope.walk.same(old, new) and not integers.counters_in(old):
            return replace(base, shape=declared)
    return base


def _extent(scope: Scope, operation: Operation) -> Register:
    base, operands = _base(scope, operation), _operands(operation)
    axis = scope.read(operands[1]).integer if operands[1:] else forms.numbers(operation.header[:3])[0]
    extent = base.shape[axis] if base.shape and isinstance(axis, int) else None
    return Register(integer=extent, why=f"it is an extent of {base.storage.name} that is not known")


def _offsets_sizes_strides(operation: Operation) -> list[list[AffineText]]:
    if operation.generic:
        operands = iter(_operands(operation)[1:])
        names = ("static_offsets", "static_sizes", "static_strides")
        lists = [forms.mixed_list(forms.attribute(operation, name), operands) for name in names]
    else:
        lists = [forms.split(group) for group in forms.groups(operation.header, "[")]
    return [[AffineText(entry) for entry in entries] for entries in lists]


def _scaled(scope: Scope, index: Integer, stride: Integer) -> Integer:
    product = scope.walk.assumptions.product(index, stride)
    return scope.walk.somewhere(NOT_AFFINE) if product is None else product


def _subview(scope: Scope, operation: Operation) -> Buffer:
    base, rank = _base(scope, operation), len(forms.type_of_kind(operation, "memref", -1).shape or ())
    offset_texts, size_texts, stride_texts = _offsets_sizes_strides(operation)
    offsets, strides = ([scope.subscript(text) for text in texts] for texts in (offset_texts, stride_texts))
    sizes = [scope.steering(text).integer for text in size_texts]
    kept = _kept_axes(size_texts, forms.type_of_kind(operation, "memref", -1).shape or ())

    def locate(index: Index) -> Index:
        steps = dict(zip(kept, index, strict=True))
        return base.locate([at + _scaled(scope, steps.get(axis, 0), strides[axis]) for axis, at in enumerate(offsets)])

    if len(kept) != rank:
        raise NotUnderstood
    return Buffer(base.storage, tuple(sizes[axis] for axis in kept), locate)


def _kept_axes(sizes: Sequence[AffineText], shape: Sequence[int | None]) -> list[int]:
    """A subview may drop axes of size 1. Which of two neighbours it drops makes no difference."""
    kept: list[int] = []
    for axis, size in enumerate(sizes):
        if list(size.items) != ["1"] or (len(kept) < len(shape) and shape[len(kept)] == 1):
            kept.append(axis)
    return kept


def _transposed(scope: Scope, operation: Operation) -> Buffer:
    base = _base(scope, operation)
    if operation.generic:
        texts = forms.applied(forms.attribute(operation, "permutation"), map(str, itertools.count()))
        order = [int(text.operands[str(text.items[0])]) for text in texts]
    else:
        names, permuted = (forms.split(group) for group in forms.groups(operation.header, "("))
        order = [names.index(name) for name in permuted]
    shape = base.shape and tuple(base.shape[axis] for axis in order)
    return Buffer(base.storage, shape, lambda index: base.locate([index[order.index(k)] for k in range(len(order))]))


def _constants(extents: Sequence[Integer | None]) -> list[int]:
    numbers = [extent for extent in extents if isinstance(extent, int)]
    if len(numbers) < len(extents):
        raise NotUnderstood
    return numbers


def _regrouped(scope: Scope, operation: Operation) -> Buffer:
    """`collapse_shape` joins each group of axes, and `expand_shape` splits an axis into its group."""
    base, shape = _base(scope, operation), forms.type_of_kind(operation, "memref", -1).shape or ()
    listed = forms.attribute(operation, "reassociation") if operation.generic else operation.header
    groups = [forms.numbers(group) for group in forms.groups(forms.groups(listed, "[")[0], "[")]
    expands = operation.name.endswith("expand_shape")
    finer = shape if expands else base.shape or ()
    inner = [_constants([finer[axis] for axis in group[1:]]) for group in groups]

    def locate(index: Index) -> Index:
        if not groups:
            return base.locate([0] * len(base.shape or ()))
        if expands:
            parts = ([index[axis] for axis in group] for group in groups)
            return base.locate([integers.ravel(part, [1, *rest]) for part, rest in zip(parts, inner, strict=True)])
        return base.locate([part for at, rest in zip(index, inner, strict=True) for part in integers.unravel(at, rest)])

    return Buffer(base.storage, shape, locate)


def _reinterpreted(scope: Scope, operation: Operation) -> Buffer:
    """The offset and the strides count from the start of the allocation, whatever view the operand is."""
    storage = _base(scope, operation).storage
    if storage.shape is None or storage.strided:
        raise NotUnderstood
    inner, rank = _constants(storage.shape[1:]), len(storage.shape)
    (offset_text,), size_texts, stride_texts = _offsets_sizes_strides(operation)
    offset, strides = scope.subscript(offset_text), [scope.subscript(text) for text in stride_texts]

    def locate(index: Index) -> Index:
        position = sum((_scaled(scope, at, stride) for at, stride in zip(index, strides, strict=True)), offset)
        return integers.unravel(position, inner)[:rank]

    return Buffer(storage, tuple(scope.steering(text).integer for text in size_texts), locate)


def _copy(scope: Scope, operation: Operation) -> None:
    walk, origin = scope.walk, _base(scope, operation)
    target = scope.buffer(_operands(operation)[1], forms.type_of_kind(operation, "memref", -1))
    if origin.shape is None or target.shape is None:
        raise NotUnderstood
    extents = [second if first is None else first for first, second in zip(origin.shape, target.shape, strict=True)]
    known = [extent for extent in extents if extent is not None]
    if len(known) < len(extents):
        raise NotUnderstood
    walk.finish()
    with walk.over(known) as index, walk.statement(operation.line, operation.text):
        walk.touch(origin.storage, origin.locate(index))
        walk.touch(target.storage, target.locate(index), write=True)


_LOADS = {"affine.load", "memref.load", "affine.vector_load", "vector.load", "vector.transfer_read"}
_STORES = {"affine.store", "memref.store", "affine.vector_store", "vector.store", "vector.transfer_write"}
_IGNORED = {"memref.dealloc", "memref.prefetch", "affine.prefetch", "memref.global", "cf.assert"}
_MAKERS: dict[str, Callable[[Scope, Operation], Buffer | Register]] = {
    "memref.alloc": _allocate,
    "memref.alloca": _allocate,
    "memref.cast": _cast,
    "memref.memory_space_cast": _base,
    "memref.assume_alignment": _base,
    "memref.dim": _extent,
    "memref.subview": _subview,
    "memref.transpose": _transposed,
    "memref.collapse_shape": _regrouped,
    "memref.expand_shape": _regrouped,
    "memref.reinterpret_cast": _reinterpreted,
}


def move(scope: Scope, operation: Operation, name: str) -> bool:
    """Record the operation if it is one of these, and say whether it is."""
    try:
        if name in _LOADS or name in _STORES:
            _access(scope, operation, name, write=name in _STORES)
        elif name == "memref.copy":
            _copy(scope, operation)
        elif name in _MAKERS:
            made = _MAKERS[name](scope, operation)
            for result in operation.results:
                scope[result] = made
        else:
            return name in _IGNORED
    except NotUnderstood:
        return False
    return True
