"""Integers that are affine but for symbolic factors, such as the subscript `i*n + j` or the address `A + 8*i`.

Such a number is a sum of terms, each an affine coefficient times a product of symbols that no loop changes:
`i*n + j` is {(n,): i, (): j}. Addresses need no rules of their own, as the start of an array is one more symbol.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field

import islpy as isl

from ...._support.conversions import int_from_val
from . import values
from .syntax import Place, Variable
from .values import Value

_IN, _PARAM = isl.dim_type.in_, isl.dim_type.param


class NotAffine(Exception):
    """`place` is set where the cause lies elsewhere than the expression."""

    def __init__(self, reason: str, place: Place | None = None) -> None:
        super().__init__(reason)
        self.reason, self.place = reason, place


@dataclass(frozen=True)
class Size:
    """An affine function of the parameters alone, outside all loops."""

    text: str
    function: isl.PwAff = field(compare=False)


@dataclass(frozen=True)
class Start:
    """The address of an array; or, with `row`, the unknown distance between its rows in that dimension."""

    array: Variable
    row: int | None = None


@dataclass(frozen=True, eq=False)
class Datum:
    """A value that data decide. It cancels against itself, so that `j = s; j < s + 4` has four trips."""

    reason: str
    place: Place | None


Symbol = Size | Start | Datum
Monomial = tuple[Symbol, ...]


@dataclass(frozen=True)
class Strided:
    terms: Mapping[Monomial, Value]


Number = Value | Strided


def terms_of(number: Number) -> Mapping[Monomial, Value]:
    return number.terms if isinstance(number, Strided) else {(): number}


def from_terms(terms: Iterable[tuple[Monomial, Value]]) -> Number:
    """The sum of the terms, as a plain value if no symbol is left."""
    total: dict[Monomial, Value] = {}
    for monomial, coefficient in terms:
        key = tuple(sorted(monomial, key=_rank))
        total[key] = values.add(total[key], coefficient) if key in total else coefficient
    kept = {monomial: coefficient for monomial, coefficient in total.items() if not _is_plainly_zero(coefficient)}
    return Strided(kept) if kept.keys() - {()} else kept.get((), 0)


def _rank(symbol: Symbol) -> tuple[str, int]:
    return (symbol.text, 0) if isinstance(symbol, Size) else ("", hash(symbol))


def _is_plainly_zero(value: Value) -> bool:
    if isinstance(value, isl.PwAff):
        return all(piece.plain_is_zero() for _, piece in value.get_pieces())
    return isinstance(value, int) and value == 0


def of_symbol(symbol: Symbol) -> Strided:
    return Strided({(symbol,): 1})


def each(number: Number, change: Callable[[Value], Value]) -> Number:
    """A linear change of every coefficient."""
    if not isinstance(number, Strided):
        return change(number)
    return from_terms((monomial, change(coefficient)) for monomial, coefficient in number.terms.items())


def deepen(number: Number, depth: int) -> Number:
    return each(number, lambda value: values.deepen(value, depth))


def scale(number: Number, factor: int) -> Number:
    return each(number, lambda value: values.scale(value, factor))


def add(left: Number, right: Number) -> Number:
    if isinstance(left, Strided) or isinstance(right, Strided):
        return from_terms([*terms_of(left).items(), *terms_of(right).items()])
    return values.add(left, right)


def subtract(left: Number, right: Number) -> Number:
    return add(left, scale(right, -1))


def constant_of(number: Number) -> int | None:
    return None if isinstance(number, Strided) else values.constant_of(number)


def choose(chosen: isl.Set, then: Number, otherwise: Number, where: isl.Set) -> Number:
    """`then` on `chosen` and `otherwise` off it, for the points of `where`."""
    first, second = terms_of(then), terms_of(otherwise)

    def coefficient(monomial: Monomial) -> Value:
        one, other = first.get(monomial, 0), second.get(monomial, 0)
        same = isinstance(one, int) and isinstance(other, int) and one == other
        return one if same else values.choose(chosen, one, other, where)

    return from_terms((monomial, coefficient(monomial)) for monomial in {**first, **second})


def vanishes(value: Value, where: isl.Set) -> bool:
    """Whether it is 0 at all points of `where`."""
    if isinstance(value, int):
        return value == 0 or where.is_empty()
    return where.is_subset(values.function_of(value, where.get_space()).zero_set())


def multiply(left: Number, right: Number, where: isl.Set) -> Number:
    return from_terms(
        ((*first, *second, *symbols), coefficient)
        for first, one in terms_of(left).items()
        for second, other in terms_of(right).items()
        for symbols, coefficient in _product(one, other, where)
    )


def _product(left: Value, right: Value, where: isl.Set) -> list[tuple[Monomial, Value]]:
    for value, factor in ((left, right), (right, left)):
        if (constant := values.constant_of(factor)) is not None:
            return [((), values.scale(value, constant))]
    splits = [(split(factor, where), value) for value, factor in ((left, right), (right, left))]
    steady = [(cases, value) for cases, value in splits if cases is not None]
    if not steady:
        raise NotAffine("it holds a product of variables")
    cases, value = min(steady, key=lambda pair: any(case.symbols for case in pair[0]))
    terms: list[tuple[Monomial, Value]] = [(case.symbols, case.times(value, where)) for case in cases]
    if len(steady) == 1 or not any(case.symbols for case in cases):
        return terms
    # Both factors are sizes, and both become symbols, so that n*m and m*n are one term.
    return [
        ((*symbols, *case.symbols), case.times(1, where))
        for symbols, coefficient in terms
        for case in split(coefficient, where) or ()
    ]


@dataclass(frozen=True)
class Case:
    """On `points`, or everywhere if that is None, a value is `factor` times the symbols."""

    points: isl.Set | None
    factor: int
    symbols: tuple[Size, ...]

    def times(self, value: Value, where: isl.Set) -> Value:
        """`factor * value` on the points, and 0 off them."""
        scaled = values.scale(value, self.factor)
        return scaled if self.points is None else values.choose(self.points, scaled, 0, where)


def split(value: Value, where: isl.Set) -> list[Case] | None:
    """The cases in which the value is one size; None if it varies with an iterator on `where`."""
    if isinstance(value, int):
        return [Case(None, value, ())]
    function, depth = values.function_of(value, where.get_space()), where.dim(isl.dim_type.set)
    pieces = [(points, piece) for points, piece in function.get_pieces() if not where.is_disjoint(points)]
    cases = []
    for points, piece in pieces:
        if piece.involves_dims(_IN, 0, depth):
            piece = _at_sight(piece, where.intersect(points))
            if piece.involves_dims(_IN, 0, depth):
                return None
        cases.append(Case(points if len(pieces) > 1 else None, *_as_size(piece.drop_dims(_IN, 0, depth))))
    return [case for case in cases if case.factor]


def _at_sight(affine: isl.Aff, points: isl.Set) -> isl.Aff:
    """The function with the equalities of the points put in, such as the number of a trip."""
    pieces = isl.PwAff.from_aff(affine).gist(points).get_pieces()
    return pieces[0][1] if pieces else affine


def _as_size(affine: isl.Aff) -> tuple[int, tuple[Size, ...]]:
    if affine.is_cst():
        return int_from_val(affine.get_constant_val()), ()
    function = isl.PwAff.from_aff(affine)
    factor = content(function)
    if not affine.dim(isl.dim_type.div) and all(
        affine.get_coefficient_val(_PARAM, at).is_nonpos() for at in range(affine.dim(_PARAM))
    ):
        factor = -factor
    primitive = values.function_of(values.floor_divide(function, factor), function.get_domain_space())
    return factor, (size_of(primitive),)


def size_of(function: isl.PwAff) -> Size:
    """`function` has one piece. Its parameters are sorted, so that equal functions have equal text."""
    function = function.drop_unused_params()
    names = ", ".join(sorted(function.get_space().get_var_dict(_PARAM)))
    function = function.align_params(isl.Set(f"[{names}] -> {{ : }}").get_space())
    piece = function.get_pieces()[0][1]
    text = str(piece).partition("[(")[2].rpartition(")]")[0]
    text = re.sub(r"^(-?)(\d+) \+ (.*)", lambda parts: f"{parts[3]} {parts[1] or '+'} {parts[2]}", text)
    return Size(text, isl.PwAff.from_aff(piece))


def content(value: Value) -> int:
    """A whole number that divides the value everywhere: the greatest common divisor of its coefficients."""
    if isinstance(value, int):
        return abs(value)
    if isinstance(value, values.Extremum):
        return math.gcd(*map(content, value.operands))
    numbers = []
    for _, piece in value.get_pieces():
        if not piece.get_denominator_val().is_one():
            return 1
        numbers.append(piece.get_constant_val())
        for kind in (_PARAM, _IN, isl.dim_type.div):
            numbers += [piece.get_coefficient_val(kind, at) for at in range(piece.dim(kind))]
    return math.gcd(*map(int_from_val, numbers))


def without(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    """The quotient of two monomials; None if it does not divide."""
    rest = list(monomial)
    for symbol in divisor:
        if symbol not in rest:
            return None
        rest.remove(symbol)
    return tuple(rest)
