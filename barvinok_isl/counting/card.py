"""Counts and sums as islpy's piecewise quasi-polynomials, with the spaces that barvinok gives them."""

from __future__ import annotations

from typing import Any

import islpy as isl

from .._support import control
from ..errors import InputError
from ..presburger.objects import parts
from .inputs import as_isl
from .parametric.expansion import Expansion

COUNTABLE = (isl.Set, isl.Map, isl.UnionSet, isl.UnionMap)
SUMMABLE = (isl.PwQPolynomial, isl.UnionPwQPolynomial)
_UNIONS = (isl.UnionSet, isl.UnionMap, isl.UnionPwQPolynomial)


def card(
    obj: Any,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Any:
    """The number of points of a set, or of each point's image under a map, as a PwQPolynomial.

    A UnionSet or UnionMap gives a UnionPwQPolynomial.

    >>> print(card("[N] -> { [i, j] : 0 <= j <= i < N }"))
    [N] -> { (1/2 * N + 1/2 * N^2) : N > 0 }
    """
    with control.Run(timeout, progress, threads, stats):
        return _in_pieces(as_isl(obj, COUNTABLE, "card"))


def summate(
    obj: Any,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Any:
    """The sum of a PwQPolynomial or UnionPwQPolynomial over its domain; over the range only, if that wraps a map.

    >>> print(summate("[N] -> { [i] -> i^2 : 0 < i <= N }"))
    [N] -> { (1/6 * N + 1/2 * N^2 + 1/3 * N^3) : N > 0 }
    """
    with control.Run(timeout, progress, threads, stats):
        return _in_pieces(as_isl(obj, SUMMABLE, "summate"))


def by_result_space(obj: Any) -> list[tuple[isl.Space, list[Any]]]:
    """The members of a union, or any other object, grouped by the domain of their result."""
    if type(obj) not in _UNIONS:
        return [(_result_space(obj), [obj])]
    groups: dict[str, tuple[isl.Space, list[Any]]] = {}
    for part in parts(obj):
        space = _result_space(part)
        groups.setdefault(str(space), (space, []))[1].append(part)
    return list(groups.values())


def _result_space(obj: Any) -> isl.Space:
    if isinstance(obj, isl.Set):
        return obj.get_space().params()
    if isinstance(obj, isl.Map):
        return obj.get_space().domain()
    space = obj.get_domain_space()
    if space.is_params():
        raise InputError(f"there is nothing to sum over in {obj}: it has parameters but no domain")
    return space.unwrap().domain() if space.is_wrapping() else space.params()


def _in_pieces(obj: Any) -> Any:
    if type(obj) not in _UNIONS:
        return Expansion((obj,), _result_space(obj)).to_isl()
    result = isl.UnionPwQPolynomial.zero_space(obj.get_space())
    for space, members in by_result_space(obj):
        result = result.add_pw_qpolynomial(Expansion(members, space).to_isl())
    return result
