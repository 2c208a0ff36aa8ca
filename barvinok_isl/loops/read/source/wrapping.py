"""C's wrap-around of unsigned and narrow integers."""

from __future__ import annotations

import islpy as isl

from . import products, strides, values
from .parameters import Parameters
from .strides import NotAffine, Number, Strided
from .values import Value

_WIDE = 2**32  # A product of sizes is taken to fit a type with this many values.


def wrap(number: Number, bounds: tuple[int, int], where: isl.Set, parameters: Parameters) -> Number:
    """Wrap-around is exact, except that parameter values are given up where only extreme ones cause it."""
    low, high = bounds
    if isinstance(number, Strided) and high - low + 1 >= _WIDE:
        try:
            return _fitting(number, low < 0, where, parameters)
        except NotAffine:
            pass
    return _wrap_value(products.affine(number, where, parameters), low, high, where, parameters)


def _fitting(number: Strided, signed: bool, where: isl.Set, parameters: Parameters) -> Strided:
    """A sum of products, if it is not negative for sizes that are not."""
    sizes = [size for monomial in number.terms for size in products.sizes_of(monomial)]
    if not signed:
        parameters.assume_at_least(0, sizes, where)
        for coefficient in number.terms.values():
            if _happens(values.compare(coefficient, "<", 0, where.get_space()), where, parameters):
                raise NotAffine("it may be negative")
    parameters.notes["products of parameters are taken to fit their types"] = None
    return number


def _wrap_value(value: Value, low: int, high: int, where: isl.Set, parameters: Parameters) -> Number:
    size, space = high - low + 1, where.get_space()
    if isinstance(value, int):
        return (value - low) % size + low
    wrapped: Number = value
    for relation, bound, shift in (("<", low, size), (">", high, -size)):
        beyond = values.compare(value, relation, bound, space)
        if _happens(beyond, where, parameters):
            if _happens(values.compare(value, relation, bound - shift, space), where, parameters):
                return values.add(values.remainder(values.add(value, -low), size, space), low)
            wrapped = strides.choose(beyond, values.add(value, shift), wrapped, parameters.valid(where))
    return wrapped


def _happens(overflow: isl.Set, where: isl.Set, parameters: Parameters) -> bool:
    valid = parameters.valid(where)
    points = valid.intersect(overflow)
    if points.is_empty():
        return False
    if not parameters.are_extreme(points) or parameters.are_extreme(valid):
        return True
    parameters.exclude(points)
    parameters.notes["negative or huge parameter values for which an integer wraps are left out"] = None
    return False
