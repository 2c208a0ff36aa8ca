"""Counts and sums as islpy's piecewise quasi-polynomials, with the spaces that barvinok gives them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, overload

import islpy as isl

from .._support import control
from ..errors import InputError
from ..presburger.objects import parts
from .inputs import as_isl
from .parametric.expansion import Expansion
from .parametric.outer_weight import weight_times_count

if TYPE_CHECKING:
    from typing import TypedDict, Unpack

    from ..geometry import Polytope

    class _Options(TypedDict, total=False):
        threads: int | None
        timeout: float | None
        progress: control.Progress | None
        stats: control.Stats | None


COUNTABLE = (isl.Set, isl.Map, isl.UnionSet, isl.UnionMap)
SUMMABLE = (isl.PwQPolynomial, isl.UnionPwQPolynomial)

_InOneSpace = isl.Set | isl.Map | isl.PwQPolynomial
_Union = isl.UnionSet | isl.UnionMap | isl.UnionPwQPolynomial
_Result = isl.PwQPolynomial | isl.UnionPwQPolynomial


@overload
def card(
    obj: isl.BasicSet | isl.Set | isl.BasicMap | isl.Map | Polytope, **options: Unpack[_Options]
) -> isl.PwQPolynomial: ...
@overload
def card(obj: isl.UnionSet | isl.UnionMap, **options: Unpack[_Options]) -> isl.UnionPwQPolynomial: ...
@overload
def card(obj: str, **options: Unpack[_Options]) -> _Result: ...
def card(
    obj: object,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> _Result:
    """The number of points of a set, or of each point's image under a map, as a PwQPolynomial.

    A UnionSet or UnionMap gives a UnionPwQPolynomial.

    >>> print(card("[N] -> { [i, j] : 0 <= j <= i < N }"))
    [N] -> { (1/2 * N + 1/2 * N^2) : N > 0 }
    """
    with control.Run(timeout, progress, threads, stats):
        return _in_pieces(as_isl(obj, COUNTABLE, "card"))


@overload
def summate(obj: isl.QPolynomial | isl.PwQPolynomial, **options: Unpack[_Options]) -> isl.PwQPolynomial: ...
@overload
def summate(obj: isl.UnionPwQPolynomial, **options: Unpack[_Options]) -> isl.UnionPwQPolynomial: ...
@overload
def summate(obj: str, **options: Unpack[_Options]) -> _Result: ...
def summate(
    obj: object,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> _Result:
    """The sum of a PwQPolynomial or UnionPwQPolynomial over its domain; over the range only, if that wraps a map.

    >>> print(summate("[N] -> { [i] -> i^2 : 0 < i <= N }"))
    [N] -> { (1/6 * N + 1/2 * N^2 + 1/3 * N^3) : N > 0 }
    """
    with control.Run(timeout, progress, threads, stats):
        return _in_pieces(as_isl(obj, SUMMABLE, "summate"))


def by_result_space(obj: _InOneSpace | _Union) -> list[tuple[isl.Space, list[_InOneSpace]]]:
    """The members of a union, or any other object, grouped by the domain of their result."""
    if isinstance(obj, _InOneSpace):
        return [(_result_space(obj), [obj])]
    members: list[_InOneSpace] = list(parts(obj))
    if len(members) == 1 or (members and isinstance(obj, isl.UnionSet)):
        return [(_result_space(members[0]), members)]
    groups: dict[str, tuple[isl.Space, list[_InOneSpace]]] = {}
    for member in members:
        space = _result_space(member)
        groups.setdefault(space.to_str(), (space, []))[1].append(member)
    return list(groups.values())


def _result_space(obj: _InOneSpace) -> isl.Space:
    if isinstance(obj, isl.Set):
        return obj.get_space().params()
    if isinstance(obj, isl.Map):
        return obj.get_space().domain()
    space = obj.get_domain_space()
    if space.is_params():
        raise InputError(f"there is nothing to sum over in {obj}: it has parameters but no domain")
    return space.unwrap().domain() if space.is_wrapping() else space.params()


def _in_pieces(obj: _InOneSpace | _Union) -> _Result:
    if isinstance(obj, _InOneSpace):
        return _added_up((obj,), _result_space(obj))
    result = isl.UnionPwQPolynomial.zero_space(obj.get_space())
    for space, members in by_result_space(obj):
        result = result.add_pw_qpolynomial(_added_up(members, space))
    return result


def _added_up(members: Sequence[_InOneSpace], space: isl.Space) -> isl.PwQPolynomial:
    if len(members) == 1 and isinstance(members[0], isl.PwQPolynomial):
        product = weight_times_count(members[0], space)
        if product is not None:
            return product
    return Expansion(members, space).to_isl()
