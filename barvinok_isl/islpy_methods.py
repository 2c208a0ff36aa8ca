"""The methods that islpy has when it is built with barvinok, added to the stock build."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce

import islpy as isl

from .counting import card as counting
from .quasipolynomial.piecewise import added, restricted

__all__ = ["install", "uninstall"]

_IN = isl.dim_type.in_


def install() -> None:
    """Give islpy's classes `card`, `sum`, `apply_pw_qpolynomial` and `apply_union_pw_qpolynomial`.

    A method that is already there, as in a barvinok build, stays. Calling this again changes nothing.

    >>> install()
    >>> print(isl.Set("{ [i] : 0 <= i < 10 }").card())
    { 10 }
    >>> uninstall()
    """
    for cls, method in _METHODS:
        if not hasattr(cls, method.__name__):
            setattr(cls, method.__name__, method)


def uninstall() -> None:
    """Remove the methods that `install` added, and no others."""
    for cls, method in _METHODS:
        if vars(cls).get(method.__name__) is method:
            delattr(cls, method.__name__)


def card(
    self: isl.BasicSet | isl.Set | isl.UnionSet | isl.BasicMap | isl.Map | isl.UnionMap,
) -> isl.PwQPolynomial | isl.UnionPwQPolynomial:
    """The number of points of the set, or of the image of each point of the map's domain."""
    return counting.card(self)


def sum(self: isl.PwQPolynomial | isl.UnionPwQPolynomial) -> isl.PwQPolynomial | isl.UnionPwQPolynomial:
    """The sum over the domain or, if that is a wrapped map, over the image of each point."""
    return counting.summate(self)


def apply_pw_qpolynomial(self: isl.Set | isl.Map, pwqp: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """The sum of `pwqp` over the set, or over the image of each point of the map's domain."""
    _require(pwqp, isl.PwQPolynomial, "apply_pw_qpolynomial")
    if not _fits(self, pwqp):
        raise isl.Error(
            f"apply_pw_qpolynomial: incompatible dimensions: {_summed_space(self)} is summed over, "
            f"but the polynomial is defined on {pwqp.get_domain_space()}"
        )
    if isinstance(self, isl.Set):
        return apply_pw_qpolynomial(isl.Map.from_range(self), pwqp).project_domain_on_params()
    pairs = self.wrap()
    weight = pwqp.insert_dims(_IN, 0, self.dim(_IN)).reset_domain_space(pairs.get_space())
    return counting.summate(restricted(weight, pairs))


def apply_union_pw_qpolynomial(
    self: isl.UnionSet | isl.UnionMap, upwqp: isl.UnionPwQPolynomial
) -> isl.UnionPwQPolynomial:
    """The total of `apply_pw_qpolynomial` over the members of the two unions whose spaces match."""
    _require(upwqp, isl.UnionPwQPolynomial, "apply_union_pw_qpolynomial")
    upwqp = upwqp.align_params(self.get_space())
    union = self.align_params(upwqp.get_space())
    members: list[isl.Set | isl.Map] = []
    weights: list[isl.PwQPolynomial] = []
    (union.foreach_set if isinstance(union, isl.UnionSet) else union.foreach_map)(members.append)
    upwqp.foreach_pw_qpolynomial(weights.append)
    by_domain: dict[str, isl.PwQPolynomial] = {}
    for member in members:
        for weight in weights:
            if _fits(member, weight):
                part = apply_pw_qpolynomial(member, weight)
                key = str(part.get_domain_space())
                by_domain[key] = added(by_domain[key], part) if key in by_domain else part
    total = isl.UnionPwQPolynomial.zero(upwqp.get_space())
    return reduce(isl.UnionPwQPolynomial.add_pw_qpolynomial, by_domain.values(), total)


def _require(argument: object, cls: type, method: str) -> None:
    if not isinstance(argument, cls):
        raise TypeError(f"{method}() takes a {cls.__name__}, not {type(argument).__name__}")


def _summed_space(obj: isl.Set | isl.Map) -> isl.Space:
    return obj.get_space() if isinstance(obj, isl.Set) else obj.get_space().range()


def _fits(obj: isl.Set | isl.Map, pwqp: isl.PwQPolynomial) -> bool:
    return _summed_space(obj).is_equal(pwqp.get_domain_space())


_METHODS: list[tuple[type, Callable[..., object]]] = [
    *((cls, card) for cls in (isl.BasicSet, isl.Set, isl.UnionSet, isl.BasicMap, isl.Map, isl.UnionMap)),
    *((cls, sum) for cls in (isl.PwQPolynomial, isl.UnionPwQPolynomial)),
    *((cls, apply_pw_qpolynomial) for cls in (isl.Set, isl.Map)),
    *((cls, apply_union_pw_qpolynomial) for cls in (isl.UnionSet, isl.UnionMap)),
]
