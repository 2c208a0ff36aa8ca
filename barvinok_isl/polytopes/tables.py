"""Tables of non-negative integers with given line sums. The variables are the cells, row by row."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from .._support.control import checkpoint
from .._support.vectors import Vector, integer_vector
from ..errors import InputError
from ..plane.arguments import whole_number
from .reference import ReferencePolytope, orthant

_MOST_STEPS = 10**6
# The known Hilbert series of the 4x4 magic squares is this over (1 - z)^4 (1 - z^2)^4.
_MAGIC_4_NUMERATOR = (1, 4, 18, 36, 50, 36, 18, 4, 1)


def contingency_table(row_sums: Iterable[int], column_sums: Iterable[int]) -> ReferencePolytope:
    """The tables with these margins. The count is known for two short rows or columns, and for small margins.

    >>> contingency_table([3, 2, 1], [2, 2, 2]).count
    15
    """
    rows, columns = integer_vector(row_sums, "row_sums"), integer_vector(column_sums, "column_sums")
    if not rows or not columns or min(rows + columns) < 0:
        raise InputError("a table needs at least one row and one column, with sums of at least 0")
    cells = orthant(len(rows) * len(columns))
    return ReferencePolytope(cells, _margins(rows, columns), counter=partial(_count_tables, rows, columns))


def birkhoff(order: int, total: int = 1) -> ReferencePolytope:
    """The squares whose rows and columns add up to `total`. The count is known for any total up to order 6.

    >>> birkhoff(4, 10).count
    5045326
    """
    order, total = whole_number(order, "order", 1), whole_number(total, "total", 0)
    cells, sums = orthant(order**2), (total,) * order
    return ReferencePolytope(cells, _margins(sums, sums), counter=partial(_count_semi_magic, order, total))


def magic_square(order: int, total: int = 1) -> ReferencePolytope:
    """The squares whose rows, columns and two diagonals add up to `total`. The count is known up to order 4.

    >>> [magic_square(4, total).count for total in range(6)]
    [1, 8, 48, 200, 675, 1904]
    """
    order, total = whole_number(order, "order", 1), whole_number(total, "total", 0)
    cells, sums = orthant(order**2), (total,) * order
    places = [divmod(cell, order) for cell in range(order**2)]
    diagonals = [(-total, *(i == j for i, j in places)), (-total, *(i + j == order - 1 for i, j in places))]
    return ReferencePolytope(cells, _margins(sums, sums) + diagonals, counter=partial(_count_magic, order, total))


def _margins(rows: Vector, columns: Vector) -> list[Vector]:
    places = [divmod(cell, len(columns)) for cell in range(len(rows) * len(columns))]
    return [
        (-total, *(place[axis] == line for place in places))
        for axis, sums in enumerate((rows, columns))
        for line, total in enumerate(sums)
    ]


def _count_tables(rows: Vector, columns: Vector) -> int | None:
    """Fill one column after another. What the rows still lack matters only as a multiset."""
    if sum(rows) != sum(columns):
        return 0
    if len(rows) > len(columns):
        rows, columns = columns, rows
    if len(rows) == 1:
        return 1
    if len(rows) == 2:
        subset_sums = min(rows[0], math.prod(times + 1 for times in Counter(columns).values()))
        return _count_bounded_sums(rows[0], columns) if subset_sums <= _MOST_STEPS else None
    ways, steps = Counter([tuple(sorted(rows))]), 0
    *early, last_but_one, _ = sorted(columns)
    for column in early:
        after: Counter[Vector] = Counter()
        for lacking, number in ways.items():
            checkpoint()
            for rest in _take(lacking, column):
                after[tuple(sorted(rest))] += number
                if (steps := steps + 1) > _MOST_STEPS:
                    return None
        ways = after
    return sum(number * _count_bounded_sums(last_but_one, lacking) for lacking, number in ways.items())


def _take(stocks: Vector, amount: int) -> Iterator[Vector]:
    """What can be left of `stocks` after `amount`, at most their sum, is taken from them."""
    first, others = stocks[0], stocks[1:]
    if not others:
        yield (first - amount,)
        return
    for taken in range(max(0, amount - sum(others)), min(first, amount) + 1):
        for rest in _take(others, amount - taken):
            yield (first - taken, *rest)


def _count_bounded_sums(total: int, bounds: Sequence[int]) -> int:
    """The ways to write `total` as a sum of 0 <= x_i <= bounds[i], by inclusion and exclusion of x_i > bounds[i]."""
    signs = Counter([total])
    for bound in bounds:
        checkpoint()
        signs.subtract({left - bound - 1: sign for left, sign in signs.items() if left > bound})
    return sum(sign * math.comb(left + len(bounds) - 1, len(bounds) - 1) for left, sign in signs.items())


def _count_semi_magic(order: int, total: int) -> int | None:
    """The series is h(z) / (1 - z)^((n-1)^2 + 1) with h palindromic of degree (n-1)(n-2), so few counts settle it."""
    dim, degree = (order - 1) ** 2, (order - 1) * (order - 2)
    if total <= degree // 2:
        return _count_tables((total,) * order, (total,) * order)
    counts: list[int] = []
    for t in range(degree // 2, -1, -1):  # The hardest first, to give up early.
        if (tables := _count_tables((t,) * order, (t,) * order)) is None:
            return None
        counts.insert(0, tables)
    half = [sum((-1) ** j * math.comb(dim + 1, j) * counts[k - j] for j in range(k + 1)) for k in range(len(counts))]
    return sum(h * math.comb(total - k + dim, dim) for k, h in enumerate(half + half[-2::-1]) if k <= total)


def _count_magic(order: int, total: int) -> int | None:
    if order == 1 or total == 0:
        return 1
    if order == 2:
        return 1 - total % 2
    if order == 3:  # The centre is total/3, and two corners range over a square turned by 45 degrees.
        return 0 if total % 3 else (total // 3) ** 2 + (total // 3 + 1) ** 2
    if order == 4:  # The series' denominator is (1 - z^2)^8 once the numerator is multiplied by (1 + z)^4.
        return sum(
            h * math.comb(4, j) * math.comb((total - k - j) // 2 + 7, 7)
            for k, h in enumerate(_MAGIC_4_NUMERATOR)
            for j in range(5)
            if k + j <= total and (total - k - j) % 2 == 0
        )
    return None
