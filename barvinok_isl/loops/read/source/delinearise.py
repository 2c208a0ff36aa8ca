"""Recovers the dimensions of a flat array from its subscripts: `A[i*n + j]` becomes `A[i][j]` with rows of n.

The strides of all accesses must form a chain, such as 1, n, n*m. Each offset is then a number in that mixed radix.
Equal offsets have equal digits if each digit but the first lies below its radix. Where that does not follow from
the loops, a digit carries into the next, or the parameters are restricted, as to `m <= n` for `j < m`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import pairwise

import islpy as isl

from ....presburger.combining import coalesced
from ...model import parameter_names
from . import products, strides, values
from .parameters import Parameters
from .strides import Monomial, NotAffine, Number
from .values import Value

Offset = tuple[Number, isl.Set]
"""An offset in elements, and the points at which it is used."""

_CARRIES = (0, 1, -1, 2, -2, 3)  # Enough for the neighbours of a stencil, and for Fortran's arrays that start at 1.
_LARGE = 1000  # A restriction is refused if it keeps a parameter below this that could be larger.
_FAILURE = "its strides are products of variables that do not nest" + products.ASK_FOR_VALUES
_SET = isl.dim_type.set


def delinearise(offsets: Sequence[Offset], parameters: Parameters) -> tuple[list[list[Value]], list[isl.PwAff]]:
    """The subscripts for each offset, outermost first, and the extents of all dimensions but the outermost."""
    context = parameters.context
    try:
        with suppress(NotAffine):
            return _subscripts(offsets, parameters, restricting=False)
        for offset, where in offsets:
            _assume_positive_strides(offset, where, parameters)
        return _subscripts(offsets, parameters, restricting=True)
    except NotAffine:
        parameters.context = context
        raise


def _assume_positive_strides(offset: Number, where: isl.Set, parameters: Parameters) -> None:
    for monomial, coefficient in strides.terms_of(offset).items():
        if strides.split(coefficient, parameters.valid(where)) is None:
            for size in products.sizes_of(monomial):
                if size.text.isidentifier():
                    parameters.assume_at_least(1, [size], isl.Set("{ [] }"))
                else:
                    parameters.assume_at_least(0, parameters.sizes(parameter_names(size.function)), isl.Set("{ [] }"))


def _subscripts(
    offsets: Sequence[Offset], parameters: Parameters, restricting: bool
) -> tuple[list[list[Value]], list[isl.PwAff]]:
    chain = _chain(offsets, parameters)
    digits = [_digits(offset, where, chain, parameters) for offset, where in offsets]
    # In A[3*i*n + j] the rows are 3*n long.
    factors = [math.gcd(*(strides.content(own[at]) for own in digits)) or 1 for at in range(len(chain))]
    factors = [1, *(math.gcd(*factors[at:]) for at in range(1, len(chain)))]
    digits = [[values.floor_divide(*pair) for pair in zip(own, factors, strict=True)] for own in digits]
    extents = []
    for at, (stride, larger) in enumerate(pairwise(chain)):
        radix = parameters.product(products.sizes_of(strides.without(larger, stride) or ()))
        extent = values.function_of(values.scale(radix, factors[at + 1] // factors[at]), isl.Set("{ [] }").get_space())
        for own, (_, where) in zip(digits, offsets, strict=True):
            own[at], carry = _reduced(own[at], extent, where, parameters, restricting)
            own[at + 1] = values.add(own[at + 1], carry)
        extents.append(extent.project_domain_on_params())
    return [own[::-1] for own in digits], extents[::-1]


def _chain(offsets: Sequence[Offset], parameters: Parameters) -> list[Monomial]:
    """The strides of the iterators, each of which divides the next."""
    varying: set[Monomial] = {()}
    for offset, where in offsets:
        for monomial, coefficient in strides.terms_of(offset).items():
            if monomial not in varying and strides.split(coefficient, parameters.valid(where)) is None:
                varying.add(monomial)
    chain = sorted(varying, key=len)
    if any(strides.without(larger, stride) is None for stride, larger in pairwise(chain)):
        raise NotAffine(_FAILURE)
    return chain


def _digits(offset: Number, where: isl.Set, chain: list[Monomial], parameters: Parameters) -> list[Value]:
    """Each term goes to the largest stride that divides it."""
    digits: list[Value] = [0] * len(chain)
    for monomial, coefficient in strides.terms_of(offset).items():
        at = max(at for at, stride in enumerate(chain) if strides.without(monomial, stride) is not None)
        term = strides.from_terms([(strides.without(monomial, chain[at]) or (), coefficient)])
        digits[at] = values.add(digits[at], products.affine(term, where, parameters))
    return digits


def _reduced(
    digit: Value, extent: isl.PwAff, where: isl.Set, parameters: Parameters, restricting: bool
) -> tuple[Value, Value]:
    """The remainder and the quotient of a digit by its radix."""
    valid, space, radix = parameters.valid(where), where.get_space(), values.deepen(extent, where.dim(_SET))

    def remainder(carry: int) -> Value:
        return values.subtract(digit, values.scale(radix, carry))

    def fitting(carry: int) -> isl.Set:
        return values.nonnegative(remainder(carry), space).intersect(
            values.compare(remainder(carry), "<", radix, space)
        )

    rest = valid
    reduced: Value = digit
    carried: Value = 0
    for carry in _CARRIES:
        fits = fitting(carry)
        if valid.is_subset(fits):
            return remainder(carry), carry
        rest = rest.subtract(fits)
        reduced, carried = (
            values.choose(fits, remainder(carry), reduced, valid),
            values.choose(fits, carry, carried, valid),
        )
        if rest.is_empty():
            return reduced, carried
    for carry in _CARRIES if restricting else ():
        violated = coalesced(valid.subtract(fitting(carry)).params().compute_divs())
        allowed = coalesced(violated.gist(coalesced(valid.params().compute_divs())).complement())
        if _leaves_room(valid, allowed):
            parameters.assume(allowed, where)
            return remainder(carry), carry
    raise NotAffine(_FAILURE)


def _leaves_room(points: isl.Set, allowed: isl.Set) -> bool:
    """Whether a restriction leaves more than small cases, such as loops of one trip."""
    before, after = points.align_params(allowed.get_space()), points.intersect_params(allowed)
    if after.is_empty():
        return False
    for name in parameter_names(before):
        large = isl.Set(f"[{name}] -> {{ : {name} >= {_LARGE} }}")
        if after.intersect_params(large).is_empty() and not before.intersect_params(large).is_empty():
            return False
    return True
