"""The objects that callers pass, as islpy objects with one space each, and the values of their parameters."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import SupportsIndex, SupportsInt, TypeVar, cast, overload

import islpy as isl

from .._support.conversions import int_from_val, to_val
from ..errors import InputError

PARAM = isl.dim_type.param

_Plain = TypeVar("_Plain")
_Points = TypeVar("_Points", isl.Set, isl.Map, isl.UnionSet, isl.UnionMap)


@overload
def parts(obj: isl.Set | isl.UnionSet) -> list[isl.Set]: ...
@overload
def parts(obj: isl.Map | isl.UnionMap) -> list[isl.Map]: ...
@overload
def parts(obj: isl.PwQPolynomial | isl.UnionPwQPolynomial) -> list[isl.PwQPolynomial]: ...
@overload
def parts(obj: _Plain) -> list[_Plain]: ...
def parts(obj: object) -> Sequence[object]:
    """The members of a union, in an order that depends on their spaces alone; any other object by itself."""
    members: isl.SetList | isl.MapList | isl.PwQPolynomialList
    if isinstance(obj, isl.UnionSet):
        members = obj.get_set_list()
    elif isinstance(obj, isl.UnionMap):
        members = obj.get_map_list()
    elif isinstance(obj, isl.UnionPwQPolynomial):
        members = obj.get_pw_qpolynomial_list()
    else:
        return [obj]
    found = [members.get_at(i) for i in range(len(members))]
    return sorted(found, key=lambda member: str(member.get_space())) if len(found) > 1 else found


def parameter_names(space: isl.Space) -> list[str]:
    """The parameters in order. One without a name is called as isl prints it."""
    return [space.get_dim_name(PARAM, i) or f"p{i}" for i in range(space.dim(PARAM))]


def without_parameters(obj: _Points, values: Mapping[str, int]) -> _Points:
    """A set, a map or a union of them, with the values put in for those of its parameters that have one."""
    for position, name in reversed(list(enumerate(parameter_names(obj.get_space())))):
        if name in values:
            value = to_val(obj.get_ctx(), values[name])
            if isinstance(obj, isl.UnionSet | isl.UnionMap):
                obj = obj.intersect_params(isl.Set.universe(obj.get_space()).fix_val(PARAM, position, value))
            else:
                obj = obj.fix_val(PARAM, position, value)
            obj = obj.project_out(PARAM, position, 1)
    return obj


def values_in_order(names: Sequence[str], given: Mapping[str, object] | None) -> list[int]:
    """The integer given for each name. A missing or unknown name is an error that lists the names."""
    if given is None:
        given = {}
    if not isinstance(given, Mapping):
        raise InputError(f"parameters are given as a mapping such as {{'N': 10}}, not as {type(given).__name__}")
    check_known(names, given)
    if missing := [name for name in names if name not in given]:
        raise InputError(f"no value for {', '.join(missing)}; the parameters are {', '.join(names)}")
    return [as_integer(name, given[name]) for name in names]


def check_known(names: Sequence[str], given: Mapping[str, object]) -> None:
    """Raise InputError if `given` has a key that is none of `names`."""
    if unknown := [str(name) for name in given if name not in names]:
        known = f"the parameters are {', '.join(names)}" if names else "there are no parameters"
        raise InputError(f"unknown parameter {', '.join(unknown)}; {known}")


def as_integer(name: str, value: object) -> int:
    """`value` as an int, if it is of an integer type."""
    if isinstance(value, isl.Val) and value.is_int():
        return int_from_val(value)
    try:
        return operator.index(cast(SupportsIndex, value))
    except TypeError:
        if getattr(value, "denominator", None) == 1:
            return int(cast(SupportsInt, value))
        raise InputError(f"{name} must be an integer, not {value!r}") from None
