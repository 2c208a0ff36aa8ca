"""Cells and polynomials over the atoms, as an isl piecewise quasi-polynomial with nameless parameters.

isl's text reader takes longer than a whole easy count, so results are put together from its operations.
"""

from __future__ import annotations

import operator
from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache, reduce
from typing import TYPE_CHECKING

import islpy as isl

from .._kernel._count import Atoms, Cell
from .._support import control
from .._support.conversions import to_val
from ..presburger.combining import coalesced, in_pairs
from ..presburger.interruptible import run_isl
from ..presburger.objects import PARAM
from .floors import IslFloors

if TYPE_CHECKING:
    from fractions import Fraction

Terms = Sequence[tuple[tuple[int, ...], int]]
"""Each term's columns, in order and as often as their exponents, and its coefficient: 3 a1^2 a4 is ((1, 1, 4), 3)."""
WrittenPiece = tuple[Sequence[Cell], Terms, int]
"""Disjoint cells, and the terms and the denominator of the polynomial on them."""

_MOST_SHARED_MONOMIALS = 500
_EVERYWHERE = Cell([], [])


class _Frame:
    """A nameless space, and the monomials in its variables that have been built."""

    def __init__(self, context: isl.Context, parameters: int, inputs: int) -> None:
        self.space = isl.Space.set_alloc(context, parameters, inputs)
        self.universe = isl.Set.universe(self.space)
        self._places = [(PARAM, i) for i in range(parameters)] + [(isl.dim_type.set, i) for i in range(inputs)]
        self.monomials: dict[tuple[int, ...], isl.QPolynomial] = {(): isl.QPolynomial.one_on_domain(self.space)}

    def monomial(self, columns: tuple[int, ...]) -> isl.QPolynomial:
        if (found := self.monomials.get(columns)) is None:
            start = columns.index(columns[-1])
            power = isl.QPolynomial.var_on_domain(self.space, *self._places[columns[-1] - 1]).pow(len(columns) - start)
            found = self.monomial(columns[:start]).mul(power)
            if len(self.monomials) < _MOST_SHARED_MONOMIALS:
                self.monomials[columns] = found
        return found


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
        self._floors: IslFloors | None = None
        self._floor_products: dict[tuple[int, ...], isl.QPolynomial] = {}
        self._terms: dict[tuple[tuple[int, ...], int], isl.QPolynomial] = {}

    def piecewise(self, pieces: Sequence[WrittenPiece]) -> isl.PwQPolynomial:
        """The function that has these disjoint pieces, and is zero elsewhere."""
        built: list[isl.PwQPolynomial] = []
        for cells, terms, denominator in pieces:
            if built:
                control.checkpoint("pieces", len(built), len(pieces))
            built.append(isl.PwQPolynomial.alloc(self.domain(cells), self.polynomial(terms, denominator)))
        if len(built) < 2:
            return built[0] if built else zero_on(self._frame.space)
        return in_pairs(isl.PwQPolynomial.add_disjoint, built)

    def polynomial(self, terms: Terms, denominator: int = 1) -> isl.QPolynomial:
        """The sum of the terms, over the denominator."""
        # Adding is cheap between terms that have the same floors; otherwise isl must merge their lists.
        by_floors: dict[tuple[int, ...], isl.QPolynomial] = {}
        for term in terms:
            columns = term[0]
            floors: tuple[int, ...] = ()
            if columns and columns[-1] >= self._first_floor:
                control.checkpoint()
                split = bisect_left(columns, self._first_floor)
                term, floors = (columns[:split], term[1]), columns[split:]
            if (built := self._terms.get(term)) is None:
                built = self._term(term)
            by_floors[floors] = by_floors[floors].add(built) if floors in by_floors else built
        if len(by_floors) == 1 and () in by_floors:
            total = by_floors[()]
        elif by_floors:
            parts = [own.mul(self._floor_product(key)) if key else own for key, own in sorted(by_floors.items())]
            total = in_pairs(isl.QPolynomial.add, parts)
        else:
            return isl.QPolynomial.zero_on_domain(self._frame.space)
        return total if denominator == 1 else total.scale_down_val(to_val(self._context, denominator))

    def overwrite(self, result: isl.PwQPolynomial, regions: Sequence[isl.Set], undefined: bool) -> isl.PwQPolynomial:
        """`result`, but infty on the `regions`, or NaN if `undefined`. The regions have no unknown floors."""
        region = regions[0] if len(regions) == 1 else coalesced(reduce(isl.Set.union, regions))
        value = isl.QPolynomial.nan_on_domain if undefined else isl.QPolynomial.infty_on_domain
        pieces = [isl.PwQPolynomial.alloc(region, value(self._frame.space))]
        if region.plain_is_universe():
            return pieces[0]
        for domain, polynomial in result.get_pieces():
            pieces.append(isl.PwQPolynomial.alloc(run_isl(isl.Set.subtract, domain, region), polynomial))
        return in_pairs(isl.PwQPolynomial.add_disjoint, pieces[1:] + pieces[:1])

    def domain(self, cells: Sequence[Cell]) -> isl.Set:
        """The union of the cells."""
        if self._first_floor == 1 or cells[0] == _EVERYWHERE:
            return self._frame.universe
        text, has_floors = self._atoms.write_polylib(cells, self._inputs)
        domain = isl.Set.read_from_str(self._context, text)
        return run_isl(isl.Set.compute_divs, domain) if has_floors else domain

    def _term(self, term: tuple[tuple[int, ...], int]) -> isl.QPolynomial:
        """A term without floors. The pieces of one result share many."""
        columns, coefficient = term
        built = self._frame.monomial(columns)
        if coefficient != 1:
            built = built.neg() if coefficient == -1 else built.scale_val(to_val(self._context, coefficient))
        self._terms[term] = built
        return built

    def _floor_product(self, columns: tuple[int, ...]) -> isl.QPolynomial:
        if (found := self._floor_products.get(columns)) is None:
            start = columns.index(columns[-1])
            if len(columns) == 1:
                self._floors = self._floors or IslFloors(self._atoms, self._frame.space)
                found = self._floors.polynomial(columns[0])
            elif start == 0:
                found = self._floor_product(columns[:1]).pow(len(columns))
            else:
                found = self._floor_product(columns[:start]).mul(self._floor_product(columns[start:]))
            self._floor_products[columns] = found
        return found


def zero_on(domain: isl.Space) -> isl.PwQPolynomial:
    """The function without pieces."""
    return isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.zero_on_domain(domain))


def constant_on(domain: isl.Space, number: int | Fraction) -> isl.PwQPolynomial:
    """The function with one value everywhere."""
    return isl.PwQPolynomial.from_qpolynomial(isl.QPolynomial.val_on_domain(domain, to_val(domain.get_ctx(), number)))
