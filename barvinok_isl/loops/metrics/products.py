"""Writes out, in a formula, the parameters that stand for products of others."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce

import islpy as isl

from ...quasipolynomial.piecewise import has_nested_floors
from ..model import Derived, parameter_names

_PARAM = isl.dim_type.param


def multiplied_out(formula: isl.PwQPolynomial, derived: Mapping[str, Derived]) -> isl.PwQPolynomial:
    """A product stays a parameter where a condition or a floor holds it, as isl allows only affine ones."""
    for name, definition in reversed(list(derived.items())):
        if name not in parameter_names(formula):
            continue
        if not definition.divisors and not has_nested_floors(formula):
            formula = _substituted(formula, name, definition.factors)
        position = parameter_names(formula).index(name)
        if not formula.involves_dims(_PARAM, position, 1):
            formula = formula.drop_dims(_PARAM, position, 1)
    return formula


def _substituted(formula: isl.PwQPolynomial, name: str, factors: tuple[isl.PwAff, ...]) -> isl.PwQPolynomial:
    if not formula.get_domain_space().is_params() or any(not factor.isa_aff() for factor in factors):
        return formula
    aligned = formula
    for factor in factors:
        aligned = aligned.intersect_params(isl.Set.universe(factor.get_space().params()))
    space, position = aligned.get_domain_space(), parameter_names(aligned).index(name)
    if any(factor.as_aff().dim(isl.dim_type.div) for factor in factors):
        return formula
    affines = [factor.align_params(space).as_aff() for factor in factors]
    product = reduce(isl.QPolynomial.mul, map(isl.QPolynomial.from_aff, affines))
    result = aligned.subtract_domain(isl.Set.universe(space))
    for domain, polynomial in aligned.get_pieces():
        if domain.involves_dims(_PARAM, position, 1) or polynomial.is_infty():
            return formula
        total = isl.QPolynomial.zero_on_domain(space)
        for term in polynomial.get_terms():
            power = term.get_exp(_PARAM, position)
            floors = [term.get_div(at) for at in range(term.dim(isl.dim_type.div))]
            if any(floor.involves_dims(_PARAM, position, 1) for floor in floors):
                return formula
            total = total.add(_without(term, position, space).mul(product.pow(power)))
        result = result.add_disjoint(isl.PwQPolynomial.alloc(domain, total))
    return result


def _without(term: isl.Term, position: int, space: isl.Space) -> isl.QPolynomial:
    """The term without its power of one parameter."""
    rest = isl.QPolynomial.val_on_domain(space, term.get_coefficient_val())
    for at in range(term.dim(_PARAM)):
        if at != position:
            rest = rest.mul(isl.QPolynomial.var_on_domain(space, _PARAM, at).pow(term.get_exp(_PARAM, at)))
    for at in range(term.dim(isl.dim_type.div)):
        rest = rest.mul(isl.QPolynomial.from_aff(term.get_div(at).floor()).pow(term.get_exp(isl.dim_type.div, at)))
    return rest
