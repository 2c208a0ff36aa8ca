"""The values of a script: how they are named, printed and converted."""

from __future__ import annotations

from typing import TypeAlias

import islpy as isl

from .._support.conversions import show

# The kinds of value, as the manual of iscc calls them.
Set = isl.UnionSet
Map = isl.UnionMap
Function = isl.UnionPwQPolynomial
Fold = isl.UnionPwQPolynomialFold
Value: TypeAlias = "bool | int | str | tuple[Value, ...] | Set | Map | Function | Fold | isl.Schedule | isl.PwMultiAff"

_TYPE_NAMES: dict[type, str] = {
    bool: "boolean",
    int: "value",
    str: "string",
    tuple: "list",
    Set: "set",
    Map: "map",
    Function: "piecewise quasipolynomial",
    Fold: "piecewise quasipolynomial fold",
    isl.Schedule: "schedule",
    isl.PwMultiAff: "piecewise multi-quasiaffine expression",
}


def type_name(value: Value) -> str:
    """What `typeof` says."""
    return _TYPE_NAMES[type(value)]


def text_of(value: Value, *, as_input: bool = False) -> str:
    """A value as iscc prints it. With `as_input`, a schedule takes the one line that a script can read back.

    >>> print(text_of((Set("{ [2] }"), True, "a")))
    ({ [2] }, True, "a")
    """
    if isinstance(value, str):
        return f'"{value}"'
    if isinstance(value, tuple):
        return f"({', '.join(text_of(entry, as_input=True) for entry in value)})"
    if isinstance(value, int):
        return str(value) if isinstance(value, bool) else show(value)
    if isinstance(value, isl.Schedule) and not as_input:
        return isl.Printer.to_str(value.get_ctx()).set_yaml_style(isl.yaml_style.BLOCK).print_schedule(value).get_str()
    return str(value)


def converted(value: Value, kind: type) -> Value | None:
    """`value` where an operator wants a `kind`; None if it cannot stand for one.

    A list of two stands for its first entry, a schedule for its map, and `{ }` for nothing of any kind.
    """
    if isinstance(value, tuple) and len(value) == 2:
        value = value[0]
    if type(value) is kind:
        return value
    if isinstance(value, isl.Schedule) and kind is Map:
        return value.get_map()
    if isinstance(value, Set) and not value.n_set():
        space = value.get_space()
        if kind is Fold:
            return Fold.zero(space, isl.fold.max)
        return Map.empty(space) if kind is Map else Function.zero(space) if kind is Function else None
    return None
