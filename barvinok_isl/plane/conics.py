"""Gauss's circle problem and Dirichlet's divisor problem, exactly, in about n^(1/3) steps."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from .._kernel import _hull
from .._support import control, limits
from .._support.control import Progress, Run, Stats
from .._support.distribute import map_unordered
from .arguments import whole_number
from .hull_walk import count_under_curve

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The steps in one unit of work, as powers of 2. A unit takes some hundredths of a second, or tenths on an executor.
_KERNEL_UNIT_BITS, _WALK_UNIT_BITS, _REMOTE_EXTRA_BITS = 21, 11, 3


def circle(
    n: int,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    stats: Stats | None = None,
    executor: Executor | None = None,
) -> int:
    """The number of integer points with x*x + y*y <= n.

    >>> circle(10**18)
    3141592653589764829
    """
    with Run(timeout, progress, threads, stats):
        n = _size(n)
        if n < 0:
            return 0
        # By symmetry, the columns up to the diagonal are enough. The steps are spread evenly over them.
        diagonal = math.isqrt(n // 2)
        columns = [range(1, diagonal + 1, 1 << (_unit_bits(n, executor) + n.bit_length() // 6))]
        heights = _sum_units(circle_columns, n, columns, executor, "circle")
        return 1 + 4 * math.isqrt(n) + 4 * (2 * heights - diagonal**2)


def hyperbola(
    n: int,
    *,
    threads: int | None = None,
    timeout: float | None = None,
    progress: Progress | None = None,
    stats: Stats | None = None,
    executor: Executor | None = None,
) -> int:
    """The number of integer points with x, y >= 1 and x*y <= n: the divisors of 1, ..., n, all counted.

    >>> hyperbola(10**15)
    34693207724724246
    """
    with Run(timeout, progress, threads, stats):
        n = _size(n)
        if n < 1:
            return 0
        # Up to the cube root of n a column is a step. After that, each doubling of x takes as many steps again.
        diagonal, unit_bits, cube_root_bits = math.isqrt(n), _unit_bits(n, executor), n.bit_length() // 3
        starts = [1, *(1 << bits for bits in range(max(unit_bits, cube_root_bits), diagonal.bit_length()))]
        columns = [
            range(start, end, 1 << (unit_bits + max(start.bit_length() - cube_root_bits - 1, 0)))
            for start, end in zip(starts, [*starts[1:], diagonal + 1], strict=True)
        ]
        return 2 * _sum_units(hyperbola_columns, n, columns, executor, "hyperbola") - diagonal**2


def circle_columns(n: int, first: int, end: int) -> int:
    """The sum of isqrt(n - x*x) for first <= x < end."""
    return (_hull.circle_columns if _fits_kernel(n) else walk_circle)(n, first, end)


def hyperbola_columns(n: int, first: int, end: int) -> int:
    """The sum of n // x for first <= x < end."""
    return (_hull.hyperbola_columns if _fits_kernel(n) else walk_hyperbola)(n, first, end)


def walk_circle(n: int, first: int, end: int) -> int:
    """`circle_columns` in plain Python."""
    return count_under_curve(
        first, end - 1, lambda x, y: x * x + y * y <= n, lambda x, y, dx, dy: x * dx >= y * dy, sharp=True
    )


def walk_hyperbola(n: int, first: int, end: int) -> int:
    """`hyperbola_columns` in plain Python."""
    if end**3 <= 8 * n:  # Here every column is a vertex of the hull.
        return sum(n // x for x in range(first, end))
    return count_under_curve(
        first, end - 1, lambda x, y: x * y <= n, lambda x, y, dx, dy: y * dx <= x * dy, convex=True, sharp=True
    )


def _size(n: int) -> int:
    n = whole_number(n, "n")
    if n > 0:
        limits.enforce("curve_digits", int(math.log10(n)) + 1, "the number of digits in n")
    return n


def _fits_kernel(n: int) -> bool:
    return n.bit_length() <= _hull.SIZE_BITS


def _unit_bits(n: int, executor: Executor | None) -> int:
    return (_KERNEL_UNIT_BITS if _fits_kernel(n) else _WALK_UNIT_BITS) + (executor is not None) * _REMOTE_EXTRA_BITS


def _sum_units(
    function: Callable[[int, int, int], int], n: int, columns: list[range], executor: Executor | None, phase: str
) -> int:
    """Each range of `columns` is cut into units at its own stride."""

    def units() -> Iterator[tuple[int, int, int]]:
        return ((n, first, min(first + span.step, span.stop)) for span in columns for first in span)

    started = time.perf_counter()
    total = sum(-((span.start - span.stop) // span.step) for span in columns)
    heights = sum(map_unordered(function, units(), executor, phase=phase, total=total))
    control.record(phase, started, "kernel" if _fits_kernel(n) else "hull walk", units=total)
    return heights
