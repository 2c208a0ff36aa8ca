"""Sums, products and fixed variables of formulas, on their isl pieces. Results are simplified like any other."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce

import islpy as isl

from ..._support.conversions import to_val
from ...errors import UnboundedError
from ...presburger.interruptible import run_isl
from ...presburger.objects import PARAM
from ...quasipolynomial.model import Linear
from ...quasipolynomial.piecewise import added, finite_part, from_pieces, has_nested_floors, restricted
from ...quasipolynomial.reading import is_finite, read_polynomial
from ...quasipolynomial.results import constant_on
from ...quasipolynomial.writing import write_polynomial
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
    space = _result_space(functions, names)
    operands = aligned(functions, names)
    operands += [constant_on(_working_space(space), number) for number in numbers]
    return _simplified(reduce(added if symbol == "+" else _product, operands), space)


def substitute(function: Function, fixed: Mapping[str, int]) -> isl.PwQPolynomial:
    """The function of the variables that are not `fixed`. Its domain stays, unless a variable of that is fixed."""
    names = [name for name in function[1] if name not in fixed]
    space = _result_space([function], names)
    return _simplified(_arranged(function, names, fixed, _working_space(space)), space)


def aligned(functions: Sequence[Function], names: Sequence[str]) -> list[isl.PwQPolynomial]:
    """The functions on one space, whose parameters and variables stand for the `names`."""
    working = _working_space(_result_space(functions, names))
    return [_arranged(function, names, {}, working) for function in functions]


def _result_space(functions: Sequence[Function], names: Sequence[str]) -> isl.Space:
    context = functions[0][0].get_ctx()
    space = isl.Space.params_alloc(context, 0)
    for pieces, variables in functions:
        domain, inputs = pieces.get_domain_space(), list(variables[pieces.dim(PARAM) :])
        if not domain.is_params() and _lives_in(context, domain) and list(names[len(names) - len(inputs) :]) == inputs:
            space = domain.drop_dims(PARAM, 0, domain.dim(PARAM))
            break
    return _with_parameters(space, names[: len(names) - space.dim(_SET)])


def _lives_in(context: object, obj: isl.Space | isl.Set) -> bool:
    return context == obj.get_ctx()  # islpy defines == on contexts, but not !=


def _with_parameters(space: isl.Space, names: Sequence[str]) -> isl.Space:
    space = space.add_dims(PARAM, len(names))
    for position, name in enumerate(names):
        space = space.set_dim_name(PARAM, position, name)
    return space


def _arranged(
    function: Function, names: Sequence[str], fixed: Mapping[str, int], space: isl.Space
) -> isl.PwQPolynomial:
    """The function on `space`, whose parameters and variables are the `names`, with the `fixed` ones put in."""
    pieces, variables = function
    images = [Linear((), fixed[name]) if name in fixed else Linear(((names.index(name), 1),)) for name in variables]
    arranged = []
    for domain, value in pieces.get_pieces():
        if is_finite(value):
            value = write_polynomial(read_polynomial(value), space, images)
        else:
            infinite = isl.QPolynomial.infty_on_domain if value.is_infty() else isl.QPolynomial.neginfty_on_domain
            value = (isl.QPolynomial.nan_on_domain if value.is_nan() else infinite)(space)
        arranged.append((_preimage(domain, images, space), value))
    return from_pieces(space, arranged)


def _preimage(domain: isl.Set, images: Sequence[Linear], space: isl.Space) -> isl.Set:
    context, parameters, width = space.get_ctx(), domain.dim(PARAM), space.dim(PARAM) + space.dim(_SET)
    points = domain.reset_space(isl.Space.set_alloc(domain.get_ctx(), parameters, len(images) - parameters))
    points = points.move_dims(_SET, 0, PARAM, 0, parameters)
    if not _lives_in(context, points):
        points = isl.Set.read_from_str(context, points.to_str())
    mapping = isl.MultiAff.zero(isl.Space.alloc(context, 0, width, len(images)))
    for position, (terms, constant) in enumerate(images):
        image = mapping.get_at(position).set_constant_val(to_val(context, constant))
        for slot, coefficient in terms:
            image = image.set_coefficient_val(_INPUT, slot, to_val(context, coefficient))
        mapping = mapping.set_at(position, image)
    return points.preimage_multi_aff(mapping).move_dims(PARAM, 0, _SET, 0, space.dim(PARAM)).reset_space(space)


def _working_space(result: isl.Space) -> isl.Space:
    """The same dimensions, under names that cannot clash."""
    bare = isl.Space.set_alloc(result.get_ctx(), 0, result.dim(_SET))
    return _with_parameters(bare, [f"p{i}" for i in range(result.dim(PARAM))])


def _product(first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """0 times infinity is 0, but anything times NaN is NaN."""
    product = run_isl(isl.PwQPolynomial.mul, finite_part(first), finite_part(second))
    firsts, seconds = first.get_pieces(), second.get_pieces()
    for domain, value in firsts:
        for other_domain, other in seconds:
            if not (is_finite(value) and is_finite(other)) and not (value.is_nan() or other.is_nan()):
                factors = (other, value) if is_finite(value) else (value, other)
                for piece in _times_infinite(domain.intersect(other_domain), *factors):
                    product = product.add_disjoint(piece)
    for domain, value in firsts + seconds:
        if value.is_nan():
            product = restricted(product, domain.complement()).add_disjoint(isl.PwQPolynomial.alloc(domain, value))
    return product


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
    if has_nested_floors(piece):
        return False
    lowest, _ = run_isl(isl.PwQPolynomial.bound, piece.move_dims(_INPUT, 0, PARAM, 0, piece.dim(PARAM)), isl.fold.min)
    return lowest.eval(isl.Point.zero(lowest.get_domain_space())).is_pos()


def _simplified(pieces: isl.PwQPolynomial, space: isl.Space) -> isl.PwQPolynomial:
    """What `_arranged` made, on `space`."""
    result = Expansion([finite_part(pieces)], pieces.get_domain_space(), as_they_are=True).to_isl()
    others: dict[str, tuple[isl.Set, isl.QPolynomial]] = {}
    for domain, value in pieces.get_pieces():
        if not is_finite(value):
            key = str(value)
            others[key] = (others[key][0].union(domain) if key in others else domain), value
    for domain, value in others.values():
        region = run_isl(isl.Set.coalesce, run_isl(isl.Set.compute_divs, domain))
        if not run_isl(isl.Set.is_empty, region):
            result = result.add_disjoint(isl.PwQPolynomial.alloc(region, value))
    return result.reset_domain_space(space)
