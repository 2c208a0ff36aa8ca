"""Accesses that both arms of a condition on data make, and that are therefore made whatever the data."""

from __future__ import annotations

from . import products, strides
from .parameters import Parameters
from .touches import Touch

Group = list[Touch]
"""Alike accesses, of which each run of a block makes exactly one."""


def in_both(first: list[Group], second: list[Group], parameters: Parameters) -> list[Group]:
    """The groups of a condition, from those of its two arms."""
    unmatched, matched = list(second), []
    for group in first:
        twin = next((other for other in unmatched if _are_alike(group[0], other[0], parameters)), None)
        if twin is not None:
            unmatched.remove(twin)
            matched.append([*group, *twin])
    return matched


def _are_alike(one: Touch, other: Touch, parameters: Parameters) -> bool:
    if one.variable is not other.variable or one.write != other.write or (one.size is None) != (other.size is None):
        return False
    if one.subscripts is None or other.subscripts is None or len(one.subscripts) != len(other.subscripts):
        return False
    pairs = list(zip(one.subscripts, other.subscripts, strict=True))
    if one.size is not None and other.size is not None:
        pairs.append((one.size, other.size))
    return all(products.is_zero(strides.subtract(*pair), one.where, parameters) for pair in pairs)
