"""Makes products and quotients of parameters affine, by giving each a parameter of its own."""

from __future__ import annotations

import islpy as isl

from ...model import parameter_names
from . import strides, values
from .parameters import Parameters
from .strides import Datum, Monomial, NotAffine, Number, Size, Strided
from .values import Value

_SET = isl.dim_type.set
ASK_FOR_VALUES = "; give values with -p or params="


def sizes_of(monomial: Monomial) -> tuple[Size, ...]:
    """The monomial, if it holds nothing but sizes."""
    for symbol in monomial:
        if isinstance(symbol, Datum):
            raise NotAffine(symbol.reason, symbol.place)
        if not isinstance(symbol, Size):
            raise NotAffine(f"it depends on the address of {symbol.array.name}")
    return tuple(symbol for symbol in monomial if isinstance(symbol, Size))


def settled(number: Number, where: isl.Set, parameters: Parameters, *, derive: bool = True) -> Number:
    """The number with each term that holds no iterator made affine. Without `derive`, products of sizes stay."""
    if not isinstance(number, Strided):
        return number
    valid, terms = parameters.valid(where), []
    for monomial, coefficient in number.terms.items():
        cases = strides.split(coefficient, valid) if monomial else None
        if cases is None:
            terms.append((monomial, coefficient))
        for case in cases or ():
            symbols = (*monomial, *case.symbols)
            if all(isinstance(symbol, Size) for symbol in symbols) and (derive or len(symbols) == 1):
                product = values.deepen(parameters.product(sizes_of(symbols)), where.dim(_SET))
                terms.append(((), case.times(product, valid)))
            else:
                terms.append((symbols, case.times(1, valid)))
    return strides.from_terms(terms)


def affine(number: Number, where: isl.Set, parameters: Parameters) -> Value:
    for monomial, coefficient in strides.terms_of(number).items():
        if not all(isinstance(symbol, Size) for symbol in monomial) and not strides.vanishes(
            coefficient, parameters.valid(where)
        ):
            sizes_of(monomial)
    number = settled(number, where, parameters)
    if isinstance(number, Strided):
        raise NotAffine(f"it holds a product of variables{ASK_FOR_VALUES}")
    return number


def is_zero(number: Number, where: isl.Set, parameters: Parameters) -> bool:
    """Whether it can be shown to be 0 at all points of `where`."""
    valid = parameters.valid(where)
    terms = strides.terms_of(settled(number, where, parameters, derive=False))
    return all(strides.vanishes(coefficient, valid) for coefficient in terms.values())


def compare(left: Number, relation: str, right: Number, where: isl.Set, parameters: Parameters) -> isl.Set:
    """The points at which `left relation right` holds."""
    space = where.get_space()
    if not isinstance(left, Strided) and not isinstance(right, Strided):
        return values.compare(left, relation, right, space)
    if relation in ("==", "!="):
        equal = compare(left, "<=", right, where, parameters).intersect(compare(left, ">=", right, where, parameters))
        return equal if relation == "==" else equal.complement()
    difference = strides.subtract(left, right) if relation[0] == ">" else strides.subtract(right, left)
    difference = strides.add(difference, 0 if relation[-1] == "=" else -1)
    return values.nonnegative(_same_sign(difference, where, parameters), space)


def _same_sign(number: Number, where: isl.Set, parameters: Parameters) -> Value:
    """An affine value that is negative where the number is. For s >= 1, s*c + r >= 0 means c + floor(r/s) >= 0."""
    valid = parameters.valid(where)
    terms = {key: value for key, value in strides.terms_of(number).items() if not strides.vanishes(value, valid)}
    for monomial in terms:
        sizes_of(monomial)
    varying = [monomial for monomial, coefficient in terms.items() if strides.split(coefficient, valid) is None]
    if len(varying) != 1 or not varying[0]:
        return affine(number, where, parameters)
    (stride,) = varying
    quotients = {monomial: strides.without(monomial, stride) for monomial in terms}
    whole = strides.from_terms((rest, terms[key]) for key, rest in quotients.items() if rest is not None)
    remainder = strides.from_terms((key, terms[key]) for key, rest in quotients.items() if rest is None)
    parameters.assume_at_least(1, sizes_of(stride), where)
    share: Value | None = strides.constant_of(remainder)
    if share is None or share not in (0, -1):
        share = quotient(remainder, Strided({stride: 1}), where, parameters, truncated=False)
    return values.add(affine(whole, where, parameters), share)


def quotient(dividend: Number, divisor: Number, where: isl.Set, parameters: Parameters, *, truncated: bool) -> Value:
    """The floor of a quotient of sizes. The divisor is taken as positive, a `truncated` dividend as not negative."""
    depth, sizes = where.dim(_SET), []
    for number in (dividend, divisor):
        function = values.function_of(affine(number, where, parameters), where.get_space())
        if strides.split(function, parameters.valid(where)) is None:
            parameters.could_use_values()
            raise NotAffine(f"it holds a division by a variable{ASK_FOR_VALUES * (number is dividend)}")
        if function.n_piece() > 1:
            parameters.assume_at_least(0, parameters.sizes(parameter_names(function.drop_unused_params())), where)
        function = function.gist(parameters.valid(where)).coalesce()
        if function.n_piece() != 1 or function.get_pieces()[0][1].involves_dims(isl.dim_type.in_, 0, depth):
            raise NotAffine(f"it holds a division by a variable{ASK_FOR_VALUES}")
        piece = function.get_pieces()[0][1].drop_dims(isl.dim_type.in_, 0, depth)
        sizes.append(strides.size_of(isl.PwAff.from_aff(piece)))
    above, below = sizes
    parameters.assume_at_least(1, [below], where)
    try:
        parameters.assume_at_least(0, [above], where)
    except NotAffine:
        if truncated:
            raise
    return values.deepen(parameters.quotient(above, below), depth)
