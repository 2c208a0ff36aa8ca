"""The one way from the model back to isl: over the engine's atoms, whose writer keeps nested floors right."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import islpy as isl

from .._kernel._count import Atoms
from .._support.control import checkpoint
from .model import FloorPolynomial, Linear
from .results import Builder

_Sum = dict[tuple[int, ...], int]
"""Coefficients, by the atoms' columns of each term, as `results.Terms` has them."""


def write_polynomial(
    value: FloorPolynomial, space: isl.Space, images: Sequence[Linear] | None = None
) -> isl.QPolynomial:
    """`value`, whose divisions are floors, on the domain `space`.

    Its variables are the parameters and the variables of `space`, or else the `images`, which are forms in those.
    """
    parameters, inputs = space.dim(isl.dim_type.param), space.dim(isl.dim_type.set)
    atoms, slots = Atoms(parameters + inputs), value.slots
    rows = {slot: [*[0] * (1 + slot), 1] for slot in range(parameters + inputs)}
    if images is not None:
        rows = {slot: _row(image, rows, atoms.width) for slot, image in enumerate(images)}
    for slot in slots.needs(value.used()):
        dividend, divisor, is_remainder = slots.divisions[slot]
        assert not is_remainder
        rows[slot] = atoms.floor(_row(dividend, rows, atoms.width), divisor)
    terms = [term for term in _expanded(value, rows).items() if term[1]]
    nameless = Builder(atoms, space.get_ctx(), parameters, inputs).polynomial(terms, value.denominator)
    pieces = isl.PwQPolynomial.from_qpolynomial(nameless).reset_domain_space(space).get_pieces()
    return pieces[0][1] if pieces else isl.QPolynomial.zero_on_domain(space)


def _row(form: Linear, rows: dict[int, list[int]], width: int) -> list[int]:
    """A form in slots, as a constant and a coefficient for each atom."""
    combined = [form.constant, *[0] * (width - 1)]
    for slot, coefficient in form.terms:
        for column, entry in enumerate(rows[slot]):
            if entry:
                combined[column] += coefficient * entry
    return combined


def _expanded(value: FloorPolynomial, rows: dict[int, list[int]]) -> _Sum:
    """The numerator, with a row in the place of each slot."""
    powers: dict[int, list[_Sum]] = {}
    for slot in value.used():
        powers[slot] = [{(): 1}, {(column,) if column else (): a for column, a in enumerate(rows[slot]) if a}]
    total: _Sum = defaultdict(int)
    for monomial, coefficient in value.terms:
        product: _Sum = {(): coefficient}
        for slot, exponent in monomial:
            known = powers[slot]
            while len(known) <= exponent:
                known.append(_product(known[-1], known[1]))
            product = _product(product, known[exponent])
        for columns, number in product.items():
            total[columns] += number
    return total


def _product(first: _Sum, second: _Sum) -> _Sum:
    checkpoint()
    product: _Sum = defaultdict(int)
    for left, a in first.items():
        for right, b in second.items():
            product[tuple(sorted(left + right))] += a * b
    return product
