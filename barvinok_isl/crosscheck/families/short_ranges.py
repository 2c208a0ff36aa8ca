"""Many variables with short ranges, for the tables; and polytopes for the other routes of the fixed dispatcher."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Sequence
from random import Random

from ..case import Family, SolvedCase

# low <= the sum of coefficient * variable <= high
Bounded = tuple[Sequence[int], int, int]

_BY_TABLES = ("count", "count[partial-sums]", "count[tree-search]", "card")


def count_by_dictionary(sizes: Sequence[int], sums: Sequence[Bounded]) -> int:
    """The points of the box 0 <= x <= sizes that satisfy `sums`: the kernel's tables in plain Python.

    >>> count_by_dictionary([9, 9, 9], [([1, 1, 1], 2, 2)])
    6
    """
    ways = Counter({(0,) * len(sums): 1})
    for j, size in enumerate(sizes):
        # What the later variables can still add to each sum.
        later = [[a * s for a, s in zip(row[j + 1 :], sizes[j + 1 :], strict=True)] for row, _, _ in sums]
        reach = [(sum(min(a, 0) for a in ends), sum(max(a, 0) for a in ends)) for ends in later]
        ways, before = Counter(), ways
        for partial, number in before.items():
            for x in range(size + 1):
                key = []
                for value, (row, low, high), (least, most) in zip(partial, sums, reach, strict=True):
                    value += row[j] * x
                    if value + most < low or value + least > high:
                        break
                    key.append(low if least == most else value)  # A finished sum is forgotten.
                else:
                    ways[tuple(key)] += number
    return sum(ways.values())


def random_system(rng: Random) -> tuple[list[int], list[Bounded]]:
    """Sizes and sums: sparse, dense, wide, with long coefficients or counts, a table's margins, or a chain."""
    return rng.choice((_sparse, _sparse, _knapsacks, _knapsacks, _wide, _long_rows, _digits, _margins, _chain))(rng)


def _around(rng: Random, sizes: Sequence[int], rows: Sequence[Sequence[int]]) -> list[Bounded]:
    """Equalities, slabs and half-spaces that pass through one point of the box, or close by."""
    point, sums = [rng.randint(0, size) for size in sizes], []
    for row in rows:
        value = sum(a * x for a, x in zip(row, point, strict=True)) + (rng.random() < 0.05)
        far, near = 2 * sum(abs(a) * size for a, size in zip(row, sizes, strict=True)), rng.randint(0, 6)
        below, above = rng.choice(((0, 0), (near, 1), (far, near), (near, far)))
        sums.append((row, value - below, value + above))
    return sums


def _sparse(rng: Random) -> tuple[list[int], list[Bounded]]:
    sizes = [rng.choice((0, 1, 2, 2, 3)) for _ in range(rng.randint(3, 11))]
    supports = [rng.sample(range(len(sizes)), rng.randint(1, 3)) for _ in range(rng.randint(1, 7))]
    rows = [[rng.randint(-6, 6) if j in support else 0 for j in range(len(sizes))] for support in supports]
    return sizes, _around(rng, sizes, rows)


def _chain(rng: Random) -> tuple[list[int], list[Bounded]]:
    """Few variables with longer ranges, each tied to the next."""
    sizes = [rng.randint(70, 110) for _ in range(5)]
    rows = [[(j == i) - (j == i + 1) for j in range(5)] for i in range(4)]
    return sizes, [(row, -rng.randint(0, 3), rng.randint(0, 60)) for row in rows]


def _knapsacks(rng: Random) -> tuple[list[int], list[Bounded]]:
    sizes = [rng.randint(1, 3) for _ in range(rng.randint(4, 12))]
    rows = [[rng.randint(-top // 3, top) for _ in sizes] for top in (9, 2)[: rng.randint(1, 2)]]
    if rng.random() < 0.3:  # nearly the first row again
        rows.append([rng.randint(-2, 2), *rows[0][1:]])
    return sizes, _around(rng, sizes, rows)


def _wide(rng: Random) -> tuple[list[int], list[Bounded]]:
    sizes = [rng.randint(1, 2) for _ in range(7)]
    return sizes, [([rng.randint(-top, top) for _ in sizes], -top, top) for top in (400, 40)]


def _long_rows(rng: Random) -> tuple[list[int], list[Bounded]]:
    sizes, top = [1] * 5, 2 ** rng.choice((40, 54, 56, 58, 70))
    rows = [[rng.randint(-top, top) for _ in sizes] for _ in range(5)]
    return sizes, [(row, -top * rng.randint(1, 3) // 3, 6 * top) for row in rows]


def _digits(rng: Random) -> tuple[list[int], list[Bounded]]:
    """The counts pass one word at 32 digits, and two at 64."""
    sizes = [3] * rng.choice((12, 31, 32, 33, 40, 64, 65, 70))
    return sizes, _around(rng, sizes, [[rng.choice((1, 1, -1, 2)) for _ in sizes]])


def _long_digits(rng: Random) -> tuple[list[int], list[Bounded]]:
    return [9] * 42, [([1] * 42, 0, rng.randint(9, 30))]


def _margins(rng: Random) -> tuple[list[int], list[Bounded]]:
    height, width = rng.randint(2, 4), rng.randint(2, 4)
    cells = [rng.randint(0, 1) for _ in range(height * width)]
    lines = [[int(j // width == i) for j in range(len(cells))] for i in range(height)]
    lines += [[int(j % width == i) for j in range(len(cells))] for i in range(width)]
    totals = [sum(a * x for a, x in zip(line, cells, strict=True)) for line in lines]
    return [rng.choice((1, 4))] * len(cells), [(line, t, t) for line, t in zip(lines, totals, strict=True)]


def short_ranges(rng: Random) -> SolvedCase:
    """A random system, moved away from the origin."""
    return _moved(rng, *random_system(rng))


def large_tables(rng: Random) -> SolvedCase:
    """One whose tables are wide, have long entries, or are worth more planning."""
    return _moved(rng, *rng.choice((_wide, _long_digits, _chain))(rng))


def _moved(rng: Random, sizes: list[int], sums: list[Bounded]) -> SolvedCase:
    moved = [f"(x{j} - {rng.choice((0, 0, -2, 5, 2**70))})" for j in range(len(sizes))]
    rows = [f"0 <= {x} <= {size}" for x, size in zip(moved, sizes, strict=True)]
    for row, low, high in sums:
        rows.append(f"{low} <= {' + '.join(f'{a}*{x}' for a, x in zip(row, moved, strict=True))} <= {high}")
    text = f"{{ [{', '.join(f'x{j}' for j in range(len(sizes)))}] : {' and '.join(rows)} }}"
    return SolvedCase(text, count_by_dictionary(sizes, sums), "dictionary", _BY_TABLES)


def _many_digits(rng: Random) -> tuple[list[int], list[int], str, str]:
    """Sizes and the coefficients of a sum; and as text the tuple, and a condition that ends with that sum."""
    sizes = [rng.choice((1, 1, 2)) for _ in range(rng.choice((10, 14)))]
    row = [rng.choice((1, 1, -1, 2)) for _ in sizes]
    box = " and ".join(f"-1 <= x{j} < {size}" for j, size in enumerate(sizes))
    total = " + ".join(f"{a}*(x{j} + 1)" for j, a in enumerate(row))
    return sizes, row, f"[{', '.join(f'x{j}' for j in range(len(sizes)))}]", f"{box} and {total}"


def digits_with_parameters(rng: Random) -> SolvedCase:
    """A sum of digits that parameters bound, at values inside its range and far outside."""
    sizes, row, space, condition = _many_digits(rng)
    s, t = rng.choice((rng.randint(-3, 20), rng.randint(-3, 20), -(10**20), 10**20)), rng.randint(-1, 4)
    if len(sizes) < 14:  # Over this long a range, cones count it.
        bound, low, high = "<= 0 and 100000*(x0 + 1) <= S", -99, 0
        sizes = [min(sizes[0], s // 100000), *sizes[1:]]
    else:
        bound, low, high = rng.choice(
            (
                ("= S", s, s),
                ("<= S and T >= 0", -(10**30) if t >= 0 else 10**30, s),
                (">= 3 - 2S", 3 - 2 * s, 10**30),
                ("= S - T and 0 <= S <= 9 and 0 <= T <= 2", *((s - t,) * 2 if 0 <= s <= 9 and 0 <= t <= 2 else (1, 0))),
            )
        )
    value = count_by_dictionary(sizes, [(row, low, high)]) if low <= high else 0
    text = f"[S, T] -> {{ {space} : {condition} {bound} }}"
    return SolvedCase(text, value, "dictionary", ("formula",), {"S": s, "T": t})


def weighted_digits(rng: Random) -> SolvedCase:
    """A weight in two of the digits, summed by fixing those."""
    sizes, row, space, condition = _many_digits(rng)
    top, power, total = rng.randint(1, 6), rng.randint(1, 2) if len(sizes) == 14 else 40, 0
    for x, y in itertools.product(range(sizes[0] + 1), range(sizes[1] + 1)):
        ways = count_by_dictionary(sizes[2:], [(row[2:], -99, top - row[0] * x - row[1] * y)])
        total += ways * ((x - 1) ** power * (y - 1) - 3 * ((x + 2 * y - 3) // 2))
    text = f"{{ {space} -> x0^{power} * x1 - 3*floor((x0 + 2x1)/2) : {condition} <= {top} }}"
    return SolvedCase(text, total, "dictionary", ("summate",))


def steep_polygon(rng: Random) -> SolvedCase:
    """A trapezoid whose coefficients lie on either side of the length from which floor sums count it."""
    bits, width = rng.choice((28, 29, 30, 31, 70)), rng.randint(2, 40)
    a, b, c = (rng.randrange(2 ** (bits - 1), 2**bits) for _ in range(3))
    columns = sum((a * x + c * width) // b + 1 for x in range(width + 1))
    text = f"{{ [x, y] : 0 <= x <= {width} and 0 <= {b}y <= {a}x + {c * width} }}"
    return SolvedCase(text, columns, "columns")


def long_simplex(rng: Random) -> SolvedCase:
    """A count on either side of the length from which cones are tried in whole numbers."""
    size = rng.getrandbits(rng.choice((480, 520, 900)))
    text = f"{{ [x, y, z] : x, y, z >= 0 and x + y + z <= {size} }}"
    return SolvedCase(text, math.comb(size + 3, 3), "closed form")


FAMILIES = [
    Family("short ranges", short_ranges, weight=6),
    Family("large tables", large_tables, weight=1),
    Family("digits with parameters", digits_with_parameters, weight=1),
    Family("weighted digits", weighted_digits, weight=1),
    Family("steep polygon", steep_polygon, weight=1),
    Family("long simplex", long_simplex, weight=1),
]
