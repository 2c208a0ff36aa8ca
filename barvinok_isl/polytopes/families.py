"""Cubes, simplices, cross-polytopes and knapsacks."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from itertools import product

from .._support import limits
from .._support.control import checkpoint
from .._support.vectors import Vector, integer_vector, negated
from ..errors import InputError
from ..plane.arguments import whole_number
from .reference import ReferencePolytope, orthant

_LONGEST_NUMERATOR = 10**5


def cube(dim: int, side: int = 1) -> ReferencePolytope:
    """0 <= x_i <= side.

    >>> cube(2, 4).vertices
    ((0, 0), (0, 4), (4, 0), (4, 4))
    """
    dim, side = whole_number(dim, "dim", 0), whole_number(side, "side", 0)
    lower = orthant(dim)
    upper = [(side, *negated(row[1:])) for row in lower]
    return ReferencePolytope(lower + upper, dim=dim, counter=partial(pow, side + 1, dim))


def simplex(dim: int, size: int = 1) -> ReferencePolytope:
    """x_i >= 0 with a sum of at most `size`.

    >>> simplex(3, 10).count
    286
    """
    dim, size = whole_number(dim, "dim", 0), whole_number(size, "size", 0)
    return ReferencePolytope([*orthant(dim), (size, *[-1] * dim)], counter=partial(math.comb, size + dim, dim))


def cross_polytope(dim: int, radius: int = 1) -> ReferencePolytope:
    """|x_1| + ... + |x_dim| <= radius, by 2^dim inequalities.

    >>> cross_polytope(3, 2).count
    25
    """
    dim, radius = whole_number(dim, "dim", 0), whole_number(radius, "radius", 0)
    limits.enforce("dimension", dim, "the dimension")
    limits.enforce("matrix_entries", 2**dim * (dim + 1), "the number of entries in the cross-polytope's rows")
    rows = [(radius, *signs) for signs in product((1, -1), repeat=dim)]
    return ReferencePolytope(rows, counter=partial(_count_cross_polytope, dim, radius))


def _count_cross_polytope(dim: int, radius: int) -> int:
    """Choose the k coordinates that are not zero, their signs, and the partial sums of their sizes."""
    return sum(math.comb(dim, k) * 2**k * math.comb(radius, k) for k in range(dim + 1))


def knapsack(weights: Iterable[int], total: int) -> ReferencePolytope:
    """x_i >= 0 with weights . x = total. Its count is known while the positive weights add up to at most 10^5.

    >>> knapsack([1, 5, 10, 25, 50], 100).count
    292
    """
    coins, total = integer_vector(weights, "weights"), whole_number(total, "total", 0)
    if min(coins, default=1) < 1:
        raise InputError("the weights of a knapsack must be at least 1")
    counter = partial(_count_knapsack, coins, total) if sum(coins) <= _LONGEST_NUMERATOR else None
    return ReferencePolytope(orthant(len(coins)), [(-total, *coins)], counter=counter)


def _count_knapsack(weights: Vector, total: int) -> int:
    """The coefficient of z^total in 1 / the product of (1 - z^a), by halving.

    Extending by 1 + z^a for each odd a makes the denominator a function of z^2. Then only the numerator's terms
    with the parity of `total` matter, and z^2 becomes z.
    """
    from flint import fmpz_poly

    numerator = fmpz_poly([1])
    while total:
        checkpoint()
        for weight in weights:
            if weight % 2:
                numerator += numerator.left_shift(weight)
        numerator = fmpz_poly(numerator.coeffs()[total % 2 :: 2])
        weights, total = tuple(weight if weight % 2 else weight // 2 for weight in weights), total // 2
    return int(numerator[0])
