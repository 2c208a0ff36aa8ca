"""Operations on isl's quasi-polynomials that are right for nested floors too.

isl sorts the floors of a polynomial when it converts an affine expression, moves dimensions, adds pieces, restricts
a domain or takes a gist, and it does not renumber the floors inside other floors when it does.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import reduce

import islpy as isl

from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM
from .reading import is_finite, read_affine
from .results import zero_on
from .writing import write_polynomial

_NESTED = re.compile(r"floor\(\([^()]*floor")


def has_nested_floors(function: isl.PwQPolynomial) -> bool:
    """Whether a floor holds another, in one of the polynomials."""
    return any(_NESTED.search(str(polynomial)) for _, polynomial in function.get_pieces())


def restricted(function: isl.PwQPolynomial, where: isl.Set) -> isl.PwQPolynomial:
    """`function` on a set of its domain or of its parameters, and zero elsewhere."""
    if not has_nested_floors(function):
        return function.intersect_params(where) if where.is_params() else function.intersect_domain(where)
    meet = isl.Set.intersect_params if where.is_params() else isl.Set.intersect
    space = function.get_domain_space().align_params(where.get_space())
    return from_pieces(space, [(meet(domain, where), value) for domain, value in function.get_pieces()])


def added(first: isl.PwQPolynomial, second: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """The sum of two functions on one domain."""
    if not (has_nested_floors(first) or has_nested_floors(second)):
        return run_isl(isl.PwQPolynomial.add, first, second)
    space = first.get_domain_space().align_params(second.get_domain_space())
    lefts, rights = ([(a, p.align_params(space)) for a, p in each.get_pieces()] for each in (first, second))
    pieces = [(a.intersect(b), p.add(q)) for a, p in lefts for b, q in rights]
    for own, other in ((lefts, second.domain()), (rights, first.domain())):
        pieces += [(run_isl(isl.Set.subtract, domain, other), value) for domain, value in own]
    return from_pieces(space, pieces)


def from_pieces(space: isl.Space, pieces: Sequence[tuple[isl.Set, isl.QPolynomial]]) -> isl.PwQPolynomial:
    """The function on `space` with these disjoint pieces, less the empty ones."""
    kept = [(domain, value) for domain, value in pieces if not run_isl(isl.Set.is_empty, domain)]
    if all(space.has_dim_id(PARAM, i) for i in range(space.dim(PARAM))):
        kept = [(domain.align_params(space), value.align_params(space)) for domain, value in kept]
    return reduce(isl.PwQPolynomial.add_disjoint, (isl.PwQPolynomial.alloc(*piece) for piece in kept), zero_on(space))


def finite_part(function: isl.PwQPolynomial) -> isl.PwQPolynomial:
    """`function` with 0 for its infinities and NaN."""
    finite = [piece for piece in function.get_pieces() if is_finite(piece[1])]
    if len(finite) == function.n_piece():
        return function
    zero = isl.PwQPolynomial.zero(function.get_space())
    return reduce(isl.PwQPolynomial.add_disjoint, (isl.PwQPolynomial.alloc(*piece) for piece in finite), zero)


def from_affine(affine: isl.Aff) -> isl.QPolynomial:
    """The same function as a quasi-polynomial."""
    if affine.dim(isl.dim_type.div) < 3:
        return isl.QPolynomial.from_aff(affine)
    return write_polynomial(read_affine(affine), affine.get_domain_space())
