"""Takes an address apart into an array, the rows that choose a block of it, and an offset in bytes."""

from __future__ import annotations

from dataclasses import dataclass

import islpy as isl

from . import strides, values
from .strides import NotAffine, Number, Start
from .syntax import Variable


@dataclass(frozen=True)
class Position:
    """Where an address lies at `points`, or at all points if that is None."""

    array: Variable
    points: isl.Set | None
    rows: tuple[Number, ...]
    offset: Number


def positions(address: Number, where: isl.Set) -> list[Position]:
    """One position for each array that the address lies in somewhere on `where`."""
    terms, space = strides.terms_of(address), where.get_space()
    starts = {
        symbol.array: coefficient
        for monomial, coefficient in terms.items()
        for symbol in monomial
        if isinstance(symbol, Start) and symbol.row is None and not strides.vanishes(coefficient, where)
    }
    offset = strides.from_terms(term for term in terms.items() if not any(isinstance(part, Start) for part in term[0]))
    found, covered = [], isl.Set.empty(space)
    for array, coefficient in starts.items():
        points = values.compare(coefficient, "==", 1, space)
        alone = where.intersect(points).is_disjoint(covered) and strides.vanishes(coefficient, where.subtract(points))
        if not alone or (Start(array),) not in terms:
            raise NotAffine("it mixes the addresses of several arrays")
        covered = covered.union(points)
        rows = tuple(_multiple_of(address, Start(array, row)) for row in range(array.rows))
        found.append(Position(array, points if len(starts) > 1 else None, rows, offset))
    if not where.is_subset(covered):
        raise NotAffine("it may be a null pointer")
    return found


def _multiple_of(number: Number, symbol: Start) -> Number:
    quotients = ((strides.without(monomial, (symbol,)), value) for monomial, value in strides.terms_of(number).items())
    return strides.from_terms((monomial, value) for monomial, value in quotients if monomial is not None)


def divided(number: Number, divisor: int) -> Number | None:
    """The exact quotient, if the coefficients show that there is one."""
    if any(strides.content(value) % divisor for value in strides.terms_of(number).values()):
        return None
    return strides.each(number, lambda value: values.floor_divide(value, divisor))


def descended(address: Number, key: str, stride: int, where: isl.Set) -> Number:
    """The address of the child `key` of what lies at `address`. The index of that becomes a row of the child."""
    result: Number = 0
    for position in positions(address, where):
        child, index = position.array.children.get(key), divided(position.offset, stride)
        if child is None or child.overlap or index is None:
            raise NotAffine(f"a pointer into {position.array.name} cannot be followed")
        own: Number = strides.of_symbol(Start(child))
        for row, subscript in enumerate((*position.rows, index)[: child.rows]):
            own = strides.add(own, strides.multiply(subscript, strides.of_symbol(Start(child, row)), where))
        result = own if position.points is None else strides.choose(position.points, own, result, where)
    return result
