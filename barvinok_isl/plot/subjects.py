"""The islpy objects that can be drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import islpy as isl

from ..counting.parametric.algebra import substitute
from ..errors import InputError
from ..presburger.objects import PARAM, check_known, parameter_names, parts, without_parameters
from ..text.parse import IslObject

Subject = isl.Set | isl.Map | isl.PwQPolynomial


def with_parameters(obj: IslObject, values: Mapping[str, int]) -> Subject:
    """The one set, map or quasi-polynomial in `obj`, without the parameters that have values."""
    members: Sequence[Subject] = parts(obj)
    if len(members) != 1:
        raise InputError(f"a picture shows one space, and the input has {len(members)}")
    (subject,) = members
    names = parameter_names(subject.get_space())
    check_known(names, values)
    if isinstance(subject, isl.Set):
        return without_parameters(subject, values)
    if isinstance(subject, isl.Map):
        return without_parameters(subject, values)
    if not values:
        return subject
    inputs = [f"#{i}" for i in range(subject.dim(isl.dim_type.in_))]  # No parameter has such a name.
    return substitute((subject, names + inputs), values)


def natural_kind(subject: Subject) -> str:
    return "set" if isinstance(subject, isl.Set) and not subject.dim(PARAM) else "pieces"


def plane_set(subject: Subject) -> isl.Set:
    """`subject`, if it is a set of pairs, or a map between numbers, without parameters."""
    if isinstance(subject, isl.Map):
        subject = subject.wrap().flatten()
    if not isinstance(subject, isl.Set):
        raise InputError("a quasi-polynomial can only be drawn with --kind pieces")
    if names := parameter_names(subject.get_space()):
        raise InputError(f"give {', '.join(names)} a value with -p")
    if (dimension := subject.dim(isl.dim_type.set)) != 2:
        raise InputError(f"only a set in 2 dimensions can be drawn, and this one has {dimension}")
    return subject


def variable_names(points: isl.Set) -> list[str]:
    """The parameters, then the set's variables."""
    count = points.dim(isl.dim_type.set)
    names = [points.get_dim_name(isl.dim_type.set, i) or ("xy"[i] if count == 2 else f"i{i}") for i in range(count)]
    return parameter_names(points.get_space()) + names


def parameters_as_variables(points: isl.Set) -> isl.Set:
    if points.is_params():
        points = isl.Set.from_params(points)
    return points.move_dims(isl.dim_type.set, 0, PARAM, 0, points.dim(PARAM))
