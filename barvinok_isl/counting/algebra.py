"""Sums, products and fixed variables of formulas, on their isl pieces. Results are simplified like any other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction

import islpy as isl

from ..errors import UnboundedError
from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM, to_val
from ..presburger.weights import is_finite
from .expansion import Expansion

_INPUT = isl.dim_type.in_


def constant(like: isl.PwQPolynomial, number: int | Fraction) -> isl.PwQPolynomial:
    """`number` everywhere in the space of `like`."""
    value = to_val(like.get_ctx(), number.numerator).div(to_val(like.get_ctx(), number.denominator))
    return isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.val_on_domain(like.get_domain_space(), value))


def combine(symbol: str, first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """The sum ("+") or the product ("*") of two functions on one space."""
    if symbol == "+":
        return _simplified(run_isl(isl.PwQPolynomial.add, first, second), first.get_domain_space())
    product = run_isl(isl.PwQPolynomial.mul, _finite_part(first), _finite_part(second))
    for domain, value in first.get_pieces():
        for other_domain, other in second.get_pieces():
            if not (is_finite(value) and is_finite(other)):
                factors = (other, value) if is_finite(value) else (value, other)
                for piece in _times_infinite(domain.intersect(other_domain), *factors):
                    product = product.add_disjoint(piece)
    return _simplified(product, first.get_domain_space())


def over_parameters(
    pieces: isl.PwQPolynomial, variables: Sequence[str], names: Sequence[str], fixed: Mapping[str, int]
) -> isl.PwQPolynomial:
    """A function of `variables`, some of them `fixed`, as one of the parameters `names`."""
    context, parameters = pieces.get_ctx(), pieces.dim(PARAM)
    inputs = len(variables) - parameters
    pieces = pieces.reset_domain_space(isl.Space.set_alloc(context, parameters, inputs))
    pieces = pieces.move_dims(PARAM, parameters, _INPUT, 0, inputs)
    # The fixed variables go last, and then become the domain of a sum with a single term.
    pieces = pieces.reset_domain_space(_named(context, variables).set_from_params())
    order = _named(context, [*names, *fixed]).set_from_params()
    pieces = isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.zero_on_domain(order)).add_disjoint(pieces)
    for position, value in enumerate(fixed.values(), len(names)):
        pieces = pieces.fix_val(PARAM, position, to_val(context, value))
    return _simplified(pieces.move_dims(_INPUT, 0, PARAM, len(names), len(fixed)), _named(context, names))


def _named(context: isl.Context, names: Sequence[str]) -> isl.Space:
    space = isl.Space.params_alloc(context, len(names))
    for position, name in enumerate(names):
        space = space.set_dim_id(PARAM, position, isl.Id(name, context=context))
    return space


def _finite_part(pieces: isl.PwQPolynomial) -> isl.PwQPolynomial:
    for domain, value in pieces.get_pieces():
        if not is_finite(value):
            pieces = pieces.subtract_domain(domain)
    return pieces


def _times_infinite(domain: isl.Set, infinite: isl.QPolynomial, other: isl.QPolynomial) -> list[isl.PwQPolynomial]:
    """The pieces of a product that is not finite, where 0 times infinity is 0."""
    if domain.is_empty():
        return []
    if infinite.is_nan() or other.is_nan():
        return [isl.PwQPolynomial.alloc(domain, isl.QPolynomial.nan_on_domain(other.get_domain_space()))]
    if not is_finite(other):
        return [isl.PwQPolynomial.alloc(domain, infinite if other.is_infty() else infinite.neg())]
    if not other.isa_aff():
        raise UnboundedError(f"an infinite count times {other} has no affine pieces; evaluate it point by point")
    level = other.as_aff()
    sides = ((level.neg(), infinite), (level, infinite.neg()))
    return [isl.PwQPolynomial.alloc(domain.intersect(below.neg_basic_set()), value) for below, value in sides]


def _simplified(pieces: isl.PwQPolynomial, space: isl.Space) -> isl.PwQPolynomial:
    """`pieces` on `space`, which is its own domain, or its parameters alone if they fix the variables."""
    keeps_domain = space.is_equal(pieces.get_domain_space())
    result = Expansion([_finite_part(pieces)], space, as_they_are=keeps_domain).to_isl()
    for domain, value in pieces.get_pieces():
        if not is_finite(value):
            piece = isl.PwQPolynomial.alloc(domain, value)
            result = result.add_disjoint(piece if keeps_domain else piece.project_domain_on_params())
    return result
