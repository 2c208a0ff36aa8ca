"""Many isl objects into one, and one into fewer pieces."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

import islpy as isl

from .._support import control
from .interruptible import run_isl

_Value = TypeVar("_Value")
_United = TypeVar("_United", isl.Set, isl.Map, isl.UnionSet, isl.UnionMap)
_Coalesced = TypeVar("_Coalesced", isl.Set, isl.Map, isl.UnionMap, isl.PwQPolynomial)


def in_pairs(combine: Callable[[_Value, _Value], _Value], values: list[_Value]) -> _Value:
    """One or more values, combined. Each step copies both sides, so they are kept of like size."""
    while len(values) > 1:
        control.checkpoint()
        values = [*map(combine, values[::2], values[1::2]), *values[len(values) & ~1 :]]
    return values[0]


def unite(parts: Iterable[_United]) -> _United:
    """The union of one or more parts."""
    return in_pairs(lambda left, right: left.union(right), list(parts))


def coalesced(obj: _Coalesced) -> _Coalesced:
    """The same object in fewer pieces, if isl manages: its coalescing fails on some sets with many divisions."""
    try:
        return run_isl(type(obj).coalesce, obj)
    except isl.Error:
        return obj
