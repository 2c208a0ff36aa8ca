"""The objects that callers pass, as islpy objects with one space each, and the values of their parameters."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import islpy as isl

from ..errors import InputError

if TYPE_CHECKING:
    from fractions import Fraction

PARAM = isl.dim_type.param

_LISTS = {isl.UnionSet: "get_set_list", isl.UnionMap: "get_map_list", isl.UnionPwQPolynomial: "get_pw_qpolynomial_list"}


def parts(obj: Any) -> list[Any]:
    """The members of a union, in an order that depends on their spaces alone; any other object by itself."""
    if type(obj) not in _LISTS:
        return [obj]
    members = getattr(obj, _LISTS[type(obj)])()
    return sorted(map(members.get_at, range(len(members))), key=lambda member: str(member.get_space()))


def parameter_names(space: isl.Space) -> list[str]:
    """The parameters in order. One without a name is called as isl prints it."""
    return [space.get_dim_name(PARAM, i) or f"p{i}" for i in range(space.dim(PARAM))]


def without_parameters(obj: Any, values: Mapping[str, int]) -> Any:
    """A set, a map or a union of them, with the values put in for those of its parameters that have one."""
    for position, name in reversed(list(enumerate(parameter_names(obj.get_space())))):
        if name in values:
            value = to_val(obj.get_ctx(), values[name])
            if type(obj) in _LISTS:
                obj = obj.intersect_params(isl.Set.universe(obj.get_space()).fix_val(PARAM, position, value))
            else:
                obj = obj.fix_val(PARAM, position, value)
            obj = obj.project_out(PARAM, position, 1)
    return obj


def values_in_order(names: Sequence[str], given: Mapping[str, Any] | None) -> list[int]:
    """The integer given for each name. A missing or unknown name is an error that lists the names."""
    if given is None:
        given = {}
    if not isinstance(given, Mapping):
        raise InputError(f"parameters are given as a mapping such as {{'N': 10}}, not as {type(given).__name__}")
    check_known(names, given)
    if missing := [name for name in names if name not in given]:
        raise InputError(f"no value for {', '.join(missing)}; the parameters are {', '.join(names)}")
    return [as_integer(name, given[name]) for name in names]


def check_known(names: Sequence[str], given: Mapping[str, Any]) -> None:
    """Raise InputError if `given` has a key that is none of `names`."""
    if unknown := [str(name) for name in given if name not in names]:
        known = f"the parameters are {', '.join(names)}" if names else "there are no parameters"
        raise InputError(f"unknown parameter {', '.join(unknown)}; {known}")


def as_integer(name: str, value: Any) -> int:
    """`value` as an int, if it is of an integer type."""
    if isinstance(value, isl.Val) and value.is_int():
        return int(from_val(value))
    try:
        return operator.index(value)
    except TypeError:
        if getattr(value, "denominator", None) == 1:
            return int(value)
        raise InputError(f"{name} must be an integer, not {value!r}") from None


def to_val(context: isl.Context, number: int | Fraction) -> isl.Val:
    """A rational number of any size as an isl value."""
    if isinstance(number, int) and -(2**62) < number < 2**62:
        return isl.Val.int_from_si(context, number)
    from .._support.numerals import show

    return isl.Val.read_from_str(context, show(number))


def from_val(value: isl.Val) -> Any:
    """A rational isl value of any size as an int or a Fraction."""
    text = value.to_str()
    if len(text) < 600 and "/" not in text:
        return int(text)
    from decimal import Decimal  # converts without Python's limit on digits
    from fractions import Fraction

    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom))) if bottom else int(Decimal(top))
