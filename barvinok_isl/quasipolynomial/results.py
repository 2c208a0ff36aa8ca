"""Cells and polynomials over the atoms, as an isl piecewise quasi-polynomial with nameless parameters.

isl's text reader takes longer than a whole easy count, so results are put together from its operations.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from functools import lru_cache, reduce

import islpy as isl

from .._kernel._count import Atoms, Cell
from .._support import control
from ..presburger.combining import coalesced, in_pairs
from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM
from .floors import Floors

Piece = tuple[list[Cell], str]
"""Disjoint cells, and a polynomial as flint prints it, such as `-1/2*a1^2*a3 + a2 - 7`: `a2` is column 2."""
_Term = tuple[isl.QPolynomial, tuple[int, ...]]  # with the columns of its floors

_MOST_SHARED_MONOMIALS = 500


class _Frame:
    """A nameless space, and the monomials in its variables that have been built."""

    def __init__(self, context: isl.Context, parameters: int, inputs: int) -> None:
        self.space = isl.Space.set_alloc(context, parameters, inputs)
        self.universe = isl.Set.universe(self.space)
        self.places = [(PARAM, i) for i in range(parameters)] + [(isl.dim_type.set, i) for i in range(inputs)]
        self.monomials: dict[str, _Term] = {"": (isl.QPolynomial.one_on_domain(self.space), ())}


@lru_cache(maxsize=64)
def _default_frame(parameters: int, inputs: int) -> _Frame:
    return _Frame(isl.DEFAULT_CONTEXT, parameters, inputs)


class Builder:
    """Makes the isl objects of one result."""

    def __init__(self, atoms: Atoms, context: isl.Context, parameters: int, inputs: int) -> None:
        self._atoms, self._context, self._inputs = atoms, context, inputs
        shared = operator.eq(context, isl.DEFAULT_CONTEXT)
        self._frame = _default_frame(parameters, inputs) if shared else _Frame(context, parameters, inputs)
        self._first_floor = 1 + parameters + inputs
        self._floors: Floors | None = None
        self._terms: dict[str, _Term] = {}

    def piecewise(self, pieces: Sequence[Piece]) -> isl.PwQPolynomial:
        """The function that has these disjoint pieces, and is zero elsewhere."""
        built: list[isl.PwQPolynomial] = []
        for cells, polynomial in pieces:
            if built:
                control.checkpoint("pieces", len(built), len(pieces))
            built.append(isl.PwQPolynomial.alloc(self._domain(cells), self._polynomial(polynomial)))
        if not built:
            return zero_on(self._frame.space)
        return in_pairs(isl.PwQPolynomial.add_disjoint, built)

    def overwrite(self, result: isl.PwQPolynomial, regions: Sequence[isl.Set], undefined: bool) -> isl.PwQPolynomial:
        """`result`, but infty on the `regions`, or NaN if `undefined`."""
        region = coalesced(run_isl(isl.Set.compute_divs, reduce(isl.Set.union, regions)))
        if run_isl(isl.Set.is_empty, region):
            return result
        value = isl.QPolynomial.nan_on_domain if undefined else isl.QPolynomial.infty_on_domain
        pieces = [isl.PwQPolynomial.alloc(region, value(self._frame.space))]
        for domain, polynomial in result.get_pieces():
            pieces.append(isl.PwQPolynomial.alloc(run_isl(isl.Set.subtract, domain, region), polynomial))
        return in_pairs(isl.PwQPolynomial.add_disjoint, pieces[1:] + pieces[:1])

    def _domain(self, cells: list[Cell]) -> isl.Set:
        if self._first_floor == 1:
            return self._frame.universe
        text, has_floors = self._atoms.write_polylib(cells, self._inputs)
        domain = isl.Set.read_from_str(self._context, text)
        return run_isl(isl.Set.compute_divs, domain) if has_floors else domain

    def _polynomial(self, text: str) -> isl.QPolynomial:
        # Adding is cheap between terms that have the same floors; otherwise isl must merge their lists.
        by_floors: dict[tuple[int, ...], isl.QPolynomial] = {}
        for word in text.replace(" - ", " + -").split(" + "):
            term, floors = self._term(word)
            by_floors[floors] = by_floors[floors].add(term) if floors in by_floors else term
        if len(by_floors) == 1:
            return by_floors[floors]
        return in_pairs(isl.QPolynomial.add, [by_floors[floors] for floors in sorted(by_floors)])

    def _term(self, word: str) -> _Term:
        if found := self._terms.get(word):
            return found
        coefficient, letter, rest = word.partition("a")
        term, floors = self._frame.monomials.get(letter + rest) or self._monomial(letter + rest)
        if coefficient == "-":
            term = term.neg()
        elif coefficient not in ("", "1"):
            term = term.scale_val(isl.Val.read_from_str(self._context, coefficient.rstrip("*")))
        found = self._terms[word] = term, floors
        return found

    def _monomial(self, text: str) -> _Term:
        shared = self._frame.monomials
        if found := shared.get(text) or self._terms.get(text):
            return found
        head, _, last = text.rpartition("*")
        name, _, exponent = last.partition("^")
        if head:
            (left, earlier), (right, later) = self._monomial(head), self._monomial(last)
            found = left.mul(right), earlier + later
        elif exponent:
            base, floors = self._monomial(name)
            found = base.pow(int(exponent)), floors
        elif (column := int(name[1:])) < self._first_floor:
            found = isl.QPolynomial.var_on_domain(self._frame.space, *self._frame.places[column - 1]), ()
        else:
            self._floors = self._floors or Floors(self._atoms, self._frame.space)
            found = self._floors.polynomial(column), (column,)
        (self._terms if found[1] or len(shared) > _MOST_SHARED_MONOMIALS else shared)[text] = found
        return found


def zero_on(domain: isl.Space) -> isl.PwQPolynomial:
    """The function without pieces."""
    return isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.zero_on_domain(domain))
