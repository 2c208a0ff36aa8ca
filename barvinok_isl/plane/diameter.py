"""Finite sets of lattice points, counted by their diameter (Andreica's problem).

A set has diameter at most d when it fits in a window of d + 1 by d + 1 lines: rows and columns for the Chebyshev
distance, the two kinds of diagonals for the Manhattan distance. Along one direction, a set that fits lies in one more
window of that width than it does in their overlaps, which are a line narrower. So with S(a, b) the non-empty subsets
of all a by b windows, each set counts once in

    S(d + 1, d + 1) - S(d + 1, d) - S(d, d + 1) + S(d, d).

Up to translation there is one window of each shape. In a grid the windows are clipped to it.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from itertools import product

from .._support import control, limits
from .._support.vectors import items
from ..errors import InputError
from .arguments import whole_number

METRICS = ("manhattan", "chebyshev")

Doubling = Callable[[int, int], int]
"""(value, k) -> value * 2^k, reduced if there is a modulus."""


def diameter_sets(d: int, metric: str, *, grid: tuple[int, int] | None = None, modulus: int | None = None) -> int:
    """The number of sets of lattice points with diameter exactly d, in the "manhattan" or "chebyshev" metric.

    Sets are counted up to translation, or as subsets of `grid` = (u, v) points. With `modulus`, gives the remainder.

    >>> diameter_sets(2, "manhattan", grid=(3, 3)), diameter_sets(10**9, "chebyshev", modulus=10**9 + 7)
    (58, 29550772)
    """
    started = time.perf_counter()
    d = whole_number(d, "the diameter", 0)
    if metric not in METRICS:
        raise InputError(f"the metric must be 'manhattan' or 'chebyshev', not {metric!r}")
    manhattan = metric == "manhattan"
    modulus = None if modulus is None else whole_number(modulus, "the modulus", 1)
    window = (d + 1) ** 2 // (1 + manhattan)
    if grid is not None:
        u, v = _grid_sides(grid)
        if min(u, v) == 0 or d > (u + v - 2 if manhattan else max(u, v) - 1):
            return 0
        window = min(window, min(u, d + 1) * min(v, d + 1))
    if modulus is None:
        digits = window * 30103 // 100000
        limits.enforce("output_digits", digits, "without a modulus, the number of digits in the count")

    def doubled(value: int, k: int) -> int:
        return value << k if modulus is None else value * pow(2, k, modulus) % modulus

    if grid is None:
        total = _up_to_translation(d + 1, manhattan, doubled) - _up_to_translation(d, manhattan, doubled)
    elif not manhattan:
        total = _in_squares(d + 1, u, v, doubled) - _in_squares(d, u, v, doubled)
    else:
        total = sum(
            times_u * times_v * sign * _in_diamonds(width, small_u, small_v, doubled)
            for (small_u, times_u), (small_v, times_v) in product(_small_sides(u, d), _small_sides(v, d))
            for sign, width in ((1, d + 1), (-1, d))
        )
    control.record("diameter", started)
    return total if modulus is None else total % modulus


def _grid_sides(grid: tuple[int, int]) -> tuple[int, int]:
    sides = items(grid, "the grid")
    if len(sides) != 2:
        raise InputError(f"the grid must have two sides (u, v), not {len(sides)}")
    return whole_number(sides[0], "a side of the grid", 0), whole_number(sides[1], "a side of the grid", 0)


def _up_to_translation(width: int, manhattan: bool, doubled: Doubling) -> int:
    """The sets that fit in `width` lines each way."""

    def subsets(a: int, b: int) -> int:
        # Every other crossing of two diagonals is a lattice point, so that window comes in two kinds.
        sizes = (a * b // 2, (a * b + 1) // 2) if manhattan else (a * b,)
        return sum(doubled(1, size) - 1 for size in sizes)

    return subsets(width, width) - 2 * subsets(width, width - 1) + subsets(width - 1, width - 1) if width else 0


def _windows(width: int, lines: int) -> list[tuple[int, int, int]]:
    """(sign, width, positions) of the windows on a number of lines, and of their overlaps."""
    width = min(width, lines)
    kinds = [(1, width, lines - width + 1), (-1, width - 1, lines - width)]
    return [kind for kind in kinds if kind[1] > 0 and kind[2] > 0]


def _in_squares(width: int, u: int, v: int, doubled: Doubling) -> int:
    return sum(
        sign_a * sign_b * across * up * (doubled(1, a * b) - 1)
        for (sign_a, a, across), (sign_b, b, up) in product(_windows(width, u), _windows(width, v))
    )


def _small_sides(side: int, d: int) -> list[tuple[int, int]]:
    """A set of diameter d has side - (its extent) places, so from d on the count is linear in each side."""
    return [(side, 1)] if side <= d + 1 else [(d, d + 1 - side), (d + 1, side - d)]


def _in_diamonds(width: int, u: int, v: int, doubled: Doubling) -> int:
    if min(u, v) == 0:
        return 0
    kinds = _windows(width, u + v - 1)
    # The two mixed shapes are mirror images.
    return sum(
        (1 if first == second else -2) * _diamond_subsets(first[1:], second[1:], u, v, doubled)
        for index, first in enumerate(kinds)
        for second in kinds[index:]
    )


def _diamond_subsets(rising: tuple[int, int], falling: tuple[int, int], u: int, v: int, doubled: Doubling) -> int:
    """The non-empty subsets of all windows with the given (width, positions) on the two kinds of diagonals.

    A window's centre is (X/4, Y/4) from the grid's. No window reaches past a corner diagonal of the grid, so the
    points that it loses to the left and right are never those that it loses above and below. Its size is then a
    function of X plus a function of Y, and one running sum over Y serves every X. A half turn maps Y < 0 to Y > 0.
    """
    (a, places_a), (b, places_b) = rising, falling
    reach = places_a + places_b - 2
    running, previous_rows = [0] * 4, [0] * 4
    total = 0
    for y in range(reach % 2, reach + 1, 2):
        control.checkpoint("windows", y, reach)
        rows = _between_walls(a, b, y, v)
        lane = y % 4
        running[lane] = (2 if y else 1) + (doubled(running[lane], previous_rows[lane] - rows) if y >= 4 else 0)
        previous_rows[lane] = rows
        whole = _between_walls(a, b, y, v + 2 * (y + a + b))
        # The columns of windows whose topmost has this Y.
        for x in {2 * (places_a - 1) - y, y - 2 * (places_b - 1)}:
            total += doubled(running[lane], rows + _between_walls(a, b, x, u) - whole)
    return total - places_a * places_b


def _between_walls(a: int, b: int, offset: int, lines: int) -> int:
    """The points of an a by b window on `lines` rows or columns, whose middle is offset/4 from the window's."""
    # Crossing (i, j) of the window's diagonals is on line (i + j + shift)/2, and a lattice point if that is whole.
    shift = (offset - a - b) // 2 + lines

    def up_to(line: int) -> int:
        corners = ((1, 0), (-1, a), (-1, b), (1, a + b))
        return sum(sign * (max(2 * line - shift - corner + 2, 0) ** 2 // 4) for sign, corner in corners)

    return up_to(lines - 1) - up_to(-1)
