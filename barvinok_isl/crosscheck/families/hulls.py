"""Polytopes given by their vertices, with few or with many facets."""

from __future__ import annotations

from fractions import Fraction
from itertools import accumulate, permutations, product
from operator import le, mul
from random import Random

from ...geometry import Polytope
from ..case import Family, SolvedCase


def signed_permutations(rng: Random) -> SolvedCase:
    """The hull of all signed permutations of one vector. It holds the points whose k largest magnitudes add up to no
    more than the vector's, for every k."""
    dimension = rng.choice((2, 3, 3, 4))
    choices = [Fraction(rng.randint(1, 8), rng.choice((2, 3))) for _ in range(2)] + [Fraction(0)]
    vector = sorted([choices[0], *rng.choices(choices, k=dimension - 1)], reverse=True)
    limits = [int(total) for total in accumulate(vector)]
    box = product(range(-limits[0], limits[0] + 1), repeat=dimension)
    value = sum(all(map(le, accumulate(sorted(map(abs, point), reverse=True)), limits)) for point in box)
    all_signs = list(product((-1, 1), repeat=dimension))
    corners = sorted({tuple(map(mul, signs, order)) for order in permutations(vector) for signs in all_signs})
    shear = rng.getrandbits(rng.choice((1, 2, 30, 70)))
    sheared = [(first + shear * others[0], *others) for first, *others in corners]
    return SolvedCase(Polytope.from_vertices(sheared), value, "a test of partial sums")


FAMILIES = [Family("hull", signed_permutations, weight=1)]
