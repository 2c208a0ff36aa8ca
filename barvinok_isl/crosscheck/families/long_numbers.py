"""Polytopes with long numbers: words overflow, indices are large, and a count needs many primes."""

from __future__ import annotations

import math
from functools import cache
from itertools import islice
from random import Random

from flint import fmpz, fmpz_mat

from ...geometry import Polytope
from ..case import Family, SolvedCase
from ..plain import SCAN, SERIES, as_text, box_rows, count_knapsack, disguised, scan

_COUNTS = ("count", "count[kernel]", "count[enumerate]")


def knapsack(rng: Random) -> SolvedCase:
    """A simplex with a count of up to 2,000 digits, or with indices on both sides of what is summed directly."""
    dimension = rng.randint(2, 5)
    heaviest, bits = rng.choice(((40, 12), (40, 70), (900, 16), (900, 40), (12, 400), (6, 1300)))
    weights = [rng.randint(2, heaviest) * rng.choice((1, 1, 2, 6)) for _ in range(dimension)]
    capacity = rng.getrandbits(bits)
    value = count_knapsack(weights, capacity)
    orthant = [[int(i == j) for j in range(dimension)] for i in range(dimension)]
    if dimension < 4 and rng.random() < 0.3:
        text = as_text([[0, 1, *(-weight for weight in weights)], *([0, 0, *row] for row in orthant)], parameters="N")
        return SolvedCase(text, value, SERIES, ("count", "formula"), {"N": capacity})
    rows = [[capacity, *(-weight for weight in weights)], *([0, *row] for row in orthant)]
    calls = _COUNTS if value < 10**6 else _COUNTS[:2]
    return SolvedCase(Polytope(disguised(rows, rng, rng.choice((1, 1, rng.randint(10, 56), 70)))), value, SERIES, calls)


def long_cuts(rng: Random) -> SolvedCase:
    """A small box, cut by rows whose cones have indices around one and two words."""
    dimension = rng.choice((2, 2, 3))
    bits = rng.choice((8, 14, 19, 28, 29, 30, 57, 58, 62, 64) if dimension == 2 else (4, 8, 14, 19))
    box = [range(-6, 7)] * dimension
    rows = box_rows(box)
    for _ in range(rng.randint(1, 3)):
        rows.append([rng.getrandbits(bits + 2), *(rng.randint(-(2**bits), 2**bits) for _ in range(dimension))])
    value = sum(1 for _ in scan(rows, box))
    if rng.random() < 0.3:
        return SolvedCase(as_text(rows), value, SCAN, ("count", "formula"))
    return SolvedCase(Polytope(disguised(rows, rng, rng.choice((1, rng.randint(10, 56), 70)))), value, SCAN, _COUNTS)


def word_border(rng: Random) -> SolvedCase:
    """Small cones, sheared until their lattices have about the 58 bits that a reduction in words can take."""
    box = [range(-4, 5)] * 4
    rows = box_rows(box) + [[rng.randint(20, 40), *(rng.randint(-9, 9) for _ in box)] for _ in range(8)]
    value = sum(1 for _ in scan(rows, box))
    shear = [0, *(rng.randint(-(2**48), 2**48) for _ in box[1:]), 0]
    sheared = [[entry + factor * row[-1] for entry, factor in zip(row, shear, strict=True)] for row in rows]
    return SolvedCase(Polytope(sheared), value, SCAN, _COUNTS)


def simplex(rng: Random) -> SolvedCase:
    """The simplex of 0 and some edges over `scale`, moved inwards a little. Its cones have a smaller index among
    their rays than among their normals."""
    dimension = rng.choice((3, 3, 3, 4, 5))
    size = {3: 9, 4: 4, 5: 2}[dimension]
    scale = 2 ** rng.choice((0, 0, 5, 12, 18)) if dimension == 3 else 1
    edges = fmpz_mat(dimension, dimension)
    while not edges.det():
        edges = fmpz_mat(dimension, dimension, [rng.randint(-size * scale, size * scale) for _ in range(dimension**2)])
    volume = abs(int(edges.det()))
    # Column j of the inverse gives the coordinate along edge j.
    normals = [[int(entry * volume) for entry in column] for column in zip(*edges.inv().tolist(), strict=True)]
    rows = [[-rng.randint(0, volume // scale // 20), *normal] for normal in normals]
    rows.append([volume // scale, *(-sum(column) for column in zip(*normals, strict=True))])
    value = sum(1 for _ in scan(rows, [range(-size, size + 1)] * dimension))
    if dimension == 3 and rng.random() < 0.5:
        moving = [[row[0], int(row is rows[-1]), *row[1:]] for row in rows]
        return SolvedCase(as_text(moving, parameters="N"), value, SCAN, ("formula",), {"N": 0})
    return SolvedCase(Polytope(disguised(rows, rng, rng.choice((1, rng.randint(10, 56), 70)))), value, SCAN, _COUNTS)


def thin_context(rng: Random) -> SolvedCase:
    """Parameters in a slab so thin that a short search finds no integer point in it, and cannot refute one either."""
    a, b = (rng.randint(2, 2 ** rng.choice((3, 9, 40))) for _ in range(2))
    n, m = rng.randint(20, 300), rng.randint(20, 300)
    level = a * n - b * m + rng.choice((0, 0, 0, 2))
    rows = [[1 - level, a, -b, 0], [1 + level, -a, b, 0], [0, 0, 0, 1], [0, 1, 0, -2], [0, 0, 1, -3]]
    value = sum(1 for _ in scan(rows, [range(n, n + 1), range(m, m + 1), range(n)]))
    return SolvedCase(as_text(rows, parameters="NM"), value, SCAN, ("formula", "card"), {"N": n, "M": m})


def unlucky(rng: Random) -> SolvedCase:
    """A triangle with an index that the kernel's first primes divide."""
    index = first_primes_product(rng.choice((1, 2, 5)))
    size = rng.randint(1, 30)
    rows = [[0, 1, 0], [0, 0, 1], [size * index + rng.randrange(index), -index, -index - rng.randrange(index)]]
    value = sum(1 for _ in scan(rows, [range(size + 1)] * 2))
    return SolvedCase(Polytope(rows), value, SCAN, ("count", "count[kernel]"))


@cache
def first_primes_product(number: int) -> int:
    """The product of the primes that arithmetic/modular.cpp takes first."""
    smooth = math.lcm(*range(1, 38))
    candidates = range(2**60 // smooth * smooth + 1, 2**56, -smooth)
    return math.prod(islice((candidate for candidate in candidates if fmpz(candidate).is_prime()), number))


FAMILIES = [
    Family("knapsack", knapsack, weight=4),
    Family("long cuts", long_cuts, weight=4),
    Family("word border", word_border, weight=1),
    Family("simplex", simplex),
    Family("thin context", thin_context, weight=1),
    Family("unlucky", unlucky, weight=0.5),
]
