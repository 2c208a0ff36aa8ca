"""The operations on piecewise quasi-polynomials.

isl's own arithmetic goes wrong on floors inside floors, so these go through `quasipolynomial.piecewise`.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce

import islpy as isl

from .._support.conversions import to_val
from ..counting.card import card, summate
from ..errors import InputError
from ..islpy_methods import apply_union_pw_qpolynomial
from ..presburger.combining import in_pairs
from ..presburger.interruptible import run_isl
from ..presburger.objects import parameter_names, parts
from ..quasipolynomial import vanishing
from ..quasipolynomial.piecewise import added, from_pieces, has_nested_floors, restricted
from .polyhedra import points_of
from .values import Fold, Function, Map, Set


def count(elements: Set | Map) -> Function:
    return card(_integral(elements))


def sum_over(elements: Set | Map, function: Function) -> Function:
    """The sum over a set, or over each image of a map. A condition on the parameters only restricts the function."""
    if isinstance(elements, Set) and elements.is_params():
        return on(function, elements)
    return apply_union_pw_qpolynomial(_integral(elements), function)


def total(function: Function) -> Function:
    return summate(function)


def add(left: Function, right: Function) -> Function:
    left, right = _aligned(left, right)
    members = _by_space(left)
    for key, member in _by_space(right).items():
        members[key] = added(members[key], member) if key in members else member
    return union_of(left, members.values())


def multiply(left: Function, right: Function) -> Function:
    left, right = _aligned(left, right)
    others, products = _by_space(right), []
    for key, member in _by_space(left).items():
        factors = others[key].get_pieces() if key in others else []
        pieces = [(a.intersect(b), p.mul(q)) for a, p in member.get_pieces() for b, q in factors]
        products.append(from_pieces(member.get_domain_space(), pieces))
    return union_of(left, products)


def scaled(function: Function | Fold, factor: int) -> Function | Fold:
    return function.scale_val(to_val(function.get_ctx(), factor))


def on(function: Function, where: Set) -> Function:
    """The function on a set, or under a condition on the parameters, and zero elsewhere."""
    function = function.align_params(where.get_space())
    where = where.align_params(function.get_space())
    if where.is_params():
        return union_of(function, (restricted(member, isl.Set.from_union_set(where)) for member in parts(function)))
    return union_of(
        function, (restricted(each, where.extract_set(each.get_domain_space())) for each in parts(function))
    )


def simplified(function: Function, context: Set | None = None) -> Function:
    """Coalesced, or else its gist in a context. With nested floors it stays as it is, which is also right."""
    if any(map(has_nested_floors, parts(function))):
        return function
    if context is None:
        return run_isl(Function.coalesce, function)
    if context.is_params():
        return run_isl(Function.gist_params, function, isl.Set.from_union_set(context))
    return run_isl(Function.gist, function, context)


def are_equal(left: Function, right: Function) -> bool:
    """Whether the values agree everywhere, however the two are written."""
    left, right = _aligned(left, right)
    if left.plain_is_equal(right):
        return True
    lefts, rights = _by_space(left), _by_space(right)
    for key, member in (lefts | rights).items():
        zero = isl.PwQPolynomial.zero(member.get_space())
        if not vanishing.are_equal(lefts.get(key, zero), rights.get(key, zero)):
            return False
    return True


def at(function: Function | Fold, where: Set) -> Function:
    """The value at each point of a set that fixes all parameters, as a function with one piece a point."""
    if free := [
        name for name in parameter_names(function.get_space()) if name not in parameter_names(where.get_space())
    ]:
        raise InputError(f"the set after @ gives no value to {', '.join(free)}")
    where = where.align_params(function.get_space())
    aligned = function.align_params(where.get_space())
    members = []
    for part in parts(where):
        pieces = [
            isl.PwQPolynomial.alloc(isl.Set.from_point(point), isl.QPolynomial.val_on_domain(part.get_space(), value))
            for point in points_of(Set.from_set(part))
            if not (value := aligned.eval(point)).is_zero()
        ]
        members += [in_pairs(isl.PwQPolynomial.add_disjoint, pieces)] if pieces else []
    return union_of(Function.zero(where.get_space()), members)


def without_floors(sign: int, function: Function) -> Function:
    """A polynomial that lies above the function for a positive sign, below for a negative one, and else near it."""
    return run_isl(Function.to_polynomial, without_nesting(function), sign)


def without_nesting(function: Function) -> Function:
    if any(map(has_nested_floors, parts(function))):
        raise InputError("bounds and approximations are not supported where they take a floor inside a floor")
    return function


def _integral(elements: Set | Map) -> Set | Map:
    if "rat:" in str(elements):  # islpy has no other way to ask.
        raise InputError("a set of rational points cannot be counted or summed over")
    return elements


def _aligned(left: Function, right: Function) -> tuple[Function, Function]:
    right = right.align_params(left.get_space())
    return left.align_params(right.get_space()), right


def _by_space(function: Function) -> dict[str, isl.PwQPolynomial]:
    """The members, by their spaces without the names of the variables."""
    return {_space_key(member.get_domain_space()): member for member in parts(function)}


def _space_key(space: isl.Space) -> str:
    if space.is_params():
        return ""
    if space.is_wrapping():
        inner = f"{_space_key(space.unwrap().domain())} -> {_space_key(space.unwrap().range())}"
    else:
        inner = str(space.dim(isl.dim_type.set))
    return f"{space.get_tuple_name(isl.dim_type.set) if space.has_tuple_name(isl.dim_type.set) else ''}[{inner}]"


def union_of(like: Function, members: Iterable[isl.PwQPolynomial]) -> Function:
    return reduce(Function.add_pw_qpolynomial, members, Function.zero(like.get_space()))
