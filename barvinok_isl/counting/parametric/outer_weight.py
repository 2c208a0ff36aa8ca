"""A weight that uses no summed variable is a factor: the sum over j of w(i) is w(i) times the number of j.

The weight then stays in isl, which spares reading it and writing the product back, most of the time of a small sum.
"""

from __future__ import annotations

import islpy as isl

from ..._support.shortcuts import Shortcut
from ...presburger.interruptible import run_isl
from .expansion import Expansion

_INPUT = isl.dim_type.in_
_FACTORED = Shortcut("sums: weight times count", "the weight uses no summed variable, and the count is finite")


def weight_times_count(summand: isl.PwQPolynomial, space: isl.Space) -> isl.PwQPolynomial | None:
    """The sum as a function on `space`, or None unless the summand is one piece with such a weight."""
    kept = space.dim(isl.dim_type.set)
    if not kept or summand.n_piece() != 1:
        return None
    ((domain, weight),) = summand.get_pieces()
    summed = weight.dim(_INPUT) - kept
    # A constant is as quickly read, and gains from the usual route's joining of pieces.
    is_outer = weight.involves_dims(_INPUT, 0, kept) and not weight.involves_dims(_INPUT, kept, summed)
    if not _FACTORED.when(is_outer):
        return None
    counted = Expansion((domain.unwrap(),), space)
    if not counted.is_bounded:
        return None
    factor = isl.PwQPolynomial.from_qpolynomial(weight.drop_dims(_INPUT, kept, summed)).reset_domain_space(space)
    return run_isl(isl.PwQPolynomial.mul, counted.to_isl(), factor)
