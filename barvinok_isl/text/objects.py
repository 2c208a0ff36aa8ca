"""The islpy objects that text describes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import reduce

import islpy as isl

from ..quasipolynomial.piecewise import added

Plain = isl.Set | isl.Map | isl.PwQPolynomial
IslObject = Plain | isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial


def by_domain(functions: Iterable[isl.PwQPolynomial]) -> list[isl.PwQPolynomial]:
    """The sum of the functions on each domain."""
    by_space: dict[str, isl.PwQPolynomial] = {}
    for function in functions:
        key = _space_key(function)
        by_space[key] = added(by_space[key], function) if key in by_space else function
    return list(by_space.values())


def union_of(functions: Iterable[isl.PwQPolynomial]) -> isl.PwQPolynomial | isl.UnionPwQPolynomial:
    """The sum of one or more functions; a union only if they have several domains."""
    first, *others = by_domain(functions)
    union = isl.UnionPwQPolynomial
    return reduce(union.add_pw_qpolynomial, others, union.from_pw_qpolynomial(first)) if others else first


def _space_key(function: isl.PwQPolynomial) -> str:
    """The tuples of its domain, without the names of their variables."""
    return re.sub(r"(?<=[\[ ])[\w']+(?=[,\]])", "_", str(function.get_domain_space()))
