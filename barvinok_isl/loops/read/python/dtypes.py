"""The types of numbers, as far as they are known. numpy's own rules give the type of a result."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_NAME = re.compile(r"(u?int(8|16|32|64)|float(16|32|64)|complex(64|128)|bool_?|u?intp|int_|intc|c?double|c?single)")
_PYTHON_TYPES = {"i": int, "f": float, "c": complex}


@dataclass(frozen=True)
class NumberType:
    """`floating` may be known where `dtype` is not. A Python number is `weak`: it adopts the precision of an array."""

    dtype: np.dtype[np.generic] | None = None
    floating: bool | None = None
    weak: bool = False

    @property
    def size(self) -> int | None:
        return None if self.dtype is None else self.dtype.itemsize

    @property
    def kind(self) -> str:
        """numpy's letter for it, or `?`."""
        return "?" if self.dtype is None else self.dtype.kind

    @property
    def strong(self) -> NumberType:
        return NumberType(self.dtype, self.floating)


def of_dtype(dtype: np.dtype[np.generic], weak: bool = False) -> NumberType:
    return NumberType(dtype, dtype.kind in "fc" if dtype.kind in "biufc" else None, weak)


UNKNOWN = NumberType()
BOOL, INT, FLOAT, COMPLEX = (of_dtype(np.dtype(kind), weak=True) for kind in (bool, int, float, complex))


def named(name: str) -> NumberType | None:
    """The type called `float32`, `numpy.float32` or `float`."""
    last = name.rpartition(".")[2]
    return of_dtype(np.dtype(last)) if _NAME.fullmatch(last) or name in ("int", "float", "complex") else None


def of_number(number: object) -> NumberType:
    if isinstance(number, np.generic):
        return of_dtype(number.dtype)
    kinds = ((bool, BOOL), (int, INT), (float, FLOAT), (complex, COMPLEX))
    return next((known for kind, known in kinds if isinstance(number, kind)), UNKNOWN)


def either(types: Sequence[NumberType]) -> NumberType:
    """What is known of a number that has one of these types."""
    if len({each.kind for each in types}) == 1:
        types = [each for each in types if not each.weak] or types
    dtypes, floating = [each.dtype for each in types], {each.floating for each in types}
    alike = all(dtype is not None and dtypes[0] is not None and dtype == dtypes[0] for dtype in dtypes)
    weak = alike and all(each.weak for each in types)
    return NumberType(dtypes[0] if alike else None, floating.pop() if len(floating) == 1 else None, weak)


def is_floating(types: Sequence[NumberType]) -> bool | None:
    """Whether arithmetic on these is in floating point."""
    floating = {each.floating for each in types}
    return True if True in floating else None if None in floating else False


def result(function: np.ufunc, types: Sequence[NumberType]) -> NumberType:
    if all(each.dtype is not None for each in types):
        weak = all(each.weak for each in types)
        inputs = [_PYTHON_TYPES.get(each.kind, each.dtype) if each.weak and not weak else each.dtype for each in types]
        try:
            return of_dtype(function.resolve_dtypes((*inputs, None))[-1], weak)
        except TypeError:
            return UNKNOWN
    outputs = {signature[-1] for signature in function.types} - set("OmM")
    if outputs == {"?"}:
        return BOOL.strong
    if outputs <= set("efdgFDG"):
        return NumberType(floating=True)
    return NumberType(floating=False if outputs.isdisjoint("efdgFDG") else is_floating(types))


def common(types: Sequence[NumberType]) -> NumberType:
    """The type of an array that holds numbers of all these types."""
    found = types[0] if types else FLOAT
    for other in types[1:]:
        found = result(np.add, [found, other])
    return found.strong
