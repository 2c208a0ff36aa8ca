"""Upper and lower bounds, by isl's Bernstein expansion. Each comes with whether it is known to be reached.

That expansion divides by the denominator of an infinite value, 0, which ends the process. So such pieces are
taken out first, and put back into the result.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import islpy as isl

from ..presburger.interruptible import run_isl
from ..presburger.objects import parts
from ..quasipolynomial.piecewise import from_pieces
from .folds import magnifier
from .functions import union_of, without_nesting
from .values import Fold, Function, Map, Set

_Constant = Callable[[isl.Space], isl.QPolynomial]


def bound(kind: isl.fold, function: Function) -> tuple[Fold, bool]:
    """The bound over the domain or, if that is a wrapped map, over the image of each point."""
    finite, infinite = [], []
    for member in parts(without_nesting(function)):
        pieces = []
        for domain, value in member.get_pieces():
            if constant := _if_not_finite(value):
                infinite.append((domain.unwrap().domain() if domain.is_wrapping() else domain.params(), constant))
            else:
                pieces.append((domain, value))
        finite.append(from_pieces(member.get_domain_space(), pieces))
    factor = magnifier(function)
    fold, is_tight = run_isl(Function.bound, union_of(function, finite).scale_val(factor), kind)
    return _with_constants(_checked(fold).scale_down_val(factor), kind, infinite), is_tight


def bound_over(elements: Set | Map, fold: Fold) -> tuple[Fold, bool]:
    """The bound over a set, or over each image of a map."""
    kind, infinite = isl.fold(fold.get_type()), []
    factor = magnifier(elements, fold)
    candidates = _candidates(_checked(fold).scale_val(factor))
    fold = Fold.zero(fold.get_space(), kind)
    for domain, value in candidates:
        if not (constant := _if_not_finite(value)):
            fold = fold.fold_pw_qpolynomial_fold(_as_fold(kind, domain, value))
        elif isinstance(elements, Map):
            infinite += [(part, constant) for part in parts(elements.intersect_range(Set.from_set(domain)).domain())]
        else:
            infinite += [(part.params(), constant) for part in parts(elements.intersect(Set.from_set(domain)))]
    result, is_tight = run_isl(type(elements).apply_union_pw_qpolynomial_fold, elements, fold)
    return _with_constants(_checked(result).scale_down_val(factor), kind, infinite), is_tight


def _checked(fold: Fold) -> Fold:
    """isl renumbers floors wrongly when it makes a polynomial of three or more, of which one holds another."""
    for domain, value in _candidates(fold):
        if str(value).count("floor") > 2:
            without_nesting(Function.from_pw_qpolynomial(isl.PwQPolynomial.alloc(domain, value)))
    return fold


def _candidates(fold: Fold) -> list[tuple[isl.Set, isl.QPolynomial]]:
    """Each polynomial under a max or a min, with its piece."""
    found: list[tuple[isl.Set, isl.QPolynomial]] = []

    def keep(domain: isl.Set, values: isl.QPolynomialFold) -> None:
        values.foreach_qpolynomial(lambda value: found.append((domain, value)))

    fold.foreach_pw_qpolynomial_fold(lambda member: member.foreach_piece(keep))
    return found


def _if_not_finite(value: isl.QPolynomial) -> _Constant | None:
    """What makes the same value on another space."""
    if value.is_nan():
        return isl.QPolynomial.nan_on_domain
    if value.is_neginfty():
        return isl.QPolynomial.neginfty_on_domain
    return isl.QPolynomial.infty_on_domain if value.is_infty() else None


def _with_constants(fold: Fold, kind: isl.fold, pieces: Iterable[tuple[isl.Set, _Constant]]) -> Fold:
    for domain, constant in pieces:
        if not domain.is_empty():
            fold = fold.fold_pw_qpolynomial_fold(_as_fold(kind, domain, constant(domain.get_space())))
    return fold


def _as_fold(kind: isl.fold, domain: isl.Set, value: isl.QPolynomial) -> isl.PwQPolynomialFold:
    return isl.PwQPolynomialFold.alloc(kind, domain, isl.QPolynomialFold.alloc(kind, value))
