"""Sums, products and fixed variables of formulas, on their isl pieces. Results are simplified like any other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce

import islpy as isl

from ..errors import UnboundedError
from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM, to_val
from ..presburger.weights import is_finite
from .expansion import Expansion

_INPUT, _SET = isl.dim_type.in_, isl.dim_type.set

Function = tuple[isl.PwQPolynomial, Sequence[str]]
"""Pieces, and the names of their parameters and then of their domain's variables."""


def combine(
    symbol: str, functions: Sequence[Function], numbers: Sequence[int | Fraction], names: Sequence[str]
) -> isl.PwQPolynomial:
    """The sum ("+") or the product ("*") of the functions and the numbers, as a function of `names`.

    A domain stays if its variables come last in `names`; otherwise all variables are parameters.
    """
    context = functions[0][0].get_ctx()
    operands = [_arranged(function, names, {}, context) for function in functions]
    operands += [_constant(operands[0].get_domain_space(), number) for number in numbers]
    result = reduce(_sum if symbol == "+" else _product, operands)
    return _simplified(result, _result_space(functions, names))


def substitute(function: Function, fixed: Mapping[str, int]) -> isl.PwQPolynomial:
    """The function of the variables that are not `fixed`. Its domain stays, unless a variable of that is fixed."""
    names = [name for name in function[1] if name not in fixed]
    return _simplified(_arranged(function, names, fixed, function[0].get_ctx()), _result_space([function], names))


def _result_space(functions: Sequence[Function], names: Sequence[str]) -> isl.Space:
    context = functions[0][0].get_ctx()
    space = isl.Space.params_alloc(context, 0)
    for pieces, variables in functions:
        domain, inputs = pieces.get_domain_space(), list(variables[pieces.dim(PARAM) :])
        if not domain.is_params() and _lives_in(context, domain) and list(names[len(names) - len(inputs) :]) == inputs:
            space = domain.drop_dims(PARAM, 0, domain.dim(PARAM))
            break
    return _with_parameters(space, names[: len(names) - space.dim(_SET)])


def _lives_in(context: object, obj: isl.Space | isl.PwQPolynomial) -> bool:
    return context == obj.get_ctx()  # islpy defines == on contexts, but not !=


def _with_parameters(space: isl.Space, names: Sequence[str]) -> isl.Space:
    space = space.add_dims(PARAM, len(names))
    for position, name in enumerate(names):
        space = space.set_dim_name(PARAM, position, name)
    return space


def _arranged(
    function: Function, names: Sequence[str], fixed: Mapping[str, int], context: isl.Context
) -> isl.PwQPolynomial:
    """The function with `names` as its parameters p0, p1, ...; the `fixed` variables are its domain, one point."""
    pieces, variables = function
    parameters = pieces.dim(PARAM)
    pieces = pieces.reset_domain_space(isl.Space.set_alloc(pieces.get_ctx(), parameters, len(variables) - parameters))
    pieces = pieces.move_dims(_INPUT, 0, PARAM, 0, parameters)
    if not _lives_in(context, pieces):
        pieces = isl.PwQPolynomial.read_from_str(context, pieces.to_str())
    # By position, one at a time: isl's alignment by name skips operands that are zero.
    remaining = list(variables)
    for position, name in enumerate(names):
        if name in remaining:
            pieces = pieces.move_dims(PARAM, position, _INPUT, remaining.index(name), 1)
            remaining.remove(name)
        else:
            pieces = pieces.add_dims(PARAM, 1)
    space = _with_parameters(isl.Space.set_alloc(context, 0, len(remaining)), [f"p{i}" for i in range(len(names))])
    pieces = pieces.reset_domain_space(space)
    for position, name in enumerate(remaining):
        pieces = pieces.fix_val(_INPUT, position, to_val(context, fixed[name]))
    return pieces


def _constant(space: isl.Space, number: int | Fraction) -> isl.PwQPolynomial:
    value = to_val(space.get_ctx(), number.numerator).div(to_val(space.get_ctx(), number.denominator))
    return isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.val_on_domain(space, value))


def _sum(first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> isl.PwQPolynomial:
    return run_isl(isl.PwQPolynomial.add, first, second)


def _product(first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """0 times infinity is 0, but anything times NaN is NaN."""
    product = run_isl(isl.PwQPolynomial.mul, _finite_part(first), _finite_part(second))
    firsts, seconds = first.get_pieces(), second.get_pieces()
    for domain, value in firsts:
        for other_domain, other in seconds:
            if not (is_finite(value) and is_finite(other)) and not (value.is_nan() or other.is_nan()):
                factors = (other, value) if is_finite(value) else (value, other)
                for piece in _times_infinite(domain.intersect(other_domain), *factors):
                    product = product.add_disjoint(piece)
    for domain, value in firsts + seconds:
        if value.is_nan():
            product = product.subtract_domain(domain).add_disjoint(isl.PwQPolynomial.alloc(domain, value))
    return product


def _finite_part(pieces: isl.PwQPolynomial) -> isl.PwQPolynomial:
    finite = [piece for piece in pieces.get_pieces() if is_finite(piece[1])]
    if len(finite) == pieces.n_piece():
        return pieces
    zero = isl.PwQPolynomial.zero(pieces.get_space())
    return reduce(isl.PwQPolynomial.add_disjoint, (isl.PwQPolynomial.alloc(*piece) for piece in finite), zero)


def _times_infinite(domain: isl.Set, infinite: isl.QPolynomial, other: isl.QPolynomial) -> list[isl.PwQPolynomial]:
    """The pieces on which `other` is positive and negative, with the infinite product."""
    if domain.is_empty():
        return []
    if is_finite(other) and other.isa_aff():
        level = other.as_aff()
        sides = ((level.neg(), infinite), (level, infinite.neg()))
        return [isl.PwQPolynomial.alloc(domain.intersect(below.neg_basic_set()), value) for below, value in sides]
    for signed, value in ((other, infinite), (other.neg(), infinite.neg())):
        if signed.is_infty() or (is_finite(signed) and _is_positive(domain, signed)):
            return [isl.PwQPolynomial.alloc(domain, value)]
    raise UnboundedError("an infinite count times a polynomial of unknown sign has no pieces; its values can be taken")


def _is_positive(domain: isl.Set, polynomial: isl.QPolynomial) -> bool:
    """True if isl finds a lower bound above 0."""
    piece = isl.PwQPolynomial.alloc(domain, polynomial)
    lowest, _ = run_isl(isl.PwQPolynomial.bound, piece.move_dims(_INPUT, 0, PARAM, 0, piece.dim(PARAM)), isl.fold.min)
    return lowest.eval(isl.Point.zero(lowest.get_domain_space())).is_pos()


def _simplified(pieces: isl.PwQPolynomial, space: isl.Space) -> isl.PwQPolynomial:
    """What `_arranged` made, on `space`. Summing over the one point of the domain substitutes it."""
    flat = pieces.get_domain_space().params()
    result = Expansion([_finite_part(pieces)], flat).to_isl()
    others: dict[str, tuple[isl.Set, isl.QPolynomial]] = {}
    for domain, value in pieces.get_pieces():
        if not is_finite(value):
            key = str(value)
            others[key] = (others[key][0].union(domain) if key in others else domain), value
    for domain, value in others.values():
        region = run_isl(isl.Set.coalesce, run_isl(isl.Set.compute_divs, domain.params()))
        if not run_isl(isl.Set.is_empty, region):
            result = result.add_disjoint(isl.PwQPolynomial.alloc(region, value.project_domain_on_params()))
    if not space.is_params():
        result = result.reset_domain_space(flat.set_from_params())
        result = result.move_dims(_INPUT, 0, PARAM, space.dim(PARAM), space.dim(_SET))
    return result.reset_domain_space(space)
