"""Polytopes as rows (c, a1, ..., ad), each meaning c + a.x >= 0, for generators: plain oracles, disguises and text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from operator import mul
from random import Random

from flint import fmpz_poly

Rows = list[list[int]]
SCAN = "a scan of the bounding box"
SERIES = "a coefficient of a power series"


def scan(rows: Rows, box: Sequence[range]) -> Iterator[tuple[int, ...]]:
    """The points of the box that satisfy all rows."""
    *outer, inner = box
    for head in product((1,), *outer):
        low, high = inner.start, inner.stop - 1
        for row in rows:
            value, step = sum(map(mul, row, head)), row[-1]
            if step > 0:
                low = max(low, -(value // step))
            elif step < 0:
                high = min(high, value // -step)
            if low > high or (step == 0 and value < 0):
                break
        else:
            yield from ((*head[1:], last) for last in range(low, high + 1))


def count_knapsack(weights: Sequence[int], capacity: int) -> int:
    """The x >= 0 with weights.x <= capacity: the coefficient of t^capacity in 1 / ((1 - t) * prod (1 - t^weight)).

    Multiplying both parts of the fraction by the denominator at -t makes that even, which halves the exponent.
    """
    above, below = fmpz_poly([1]), [1, *weights]
    while capacity > 0:
        for weight in below:
            if weight % 2:
                above += above.left_shift(weight)
        above = fmpz_poly(above.coeffs()[capacity % 2 :: 2])
        below = [weight if weight % 2 else weight // 2 for weight in below]
        capacity //= 2
    return int(above[0]) if capacity == 0 else 0


def box_rows(box: Sequence[range]) -> Rows:
    """Two rows for each side."""
    rows = []
    for i, side in enumerate(box):
        axis = [int(i == j) for j in range(len(box))]
        rows += [[-side.start, *axis], [side.stop - 1, *(-entry for entry in axis)]]
    return rows


def disguised(rows: Rows, rng: Random, bits: int) -> Rows:
    """The rows after a shift and two shears by numbers of this length, which keep the number of points."""
    result, width = [list(row) for row in rows], len(rows[0])
    for target, source in [(0, rng.randrange(1, width)), *(rng.sample(range(1, width), 2) for _ in range(2))]:
        factor = rng.choice((-1, 1)) * rng.getrandbits(bits)
        for row in result:
            row[target] += factor * row[source]
    return result


def as_text(rows: Rows, weight: str | None = None, parameters: Sequence[str] = ()) -> str:
    """isl text in the variables x0, x1, ... The parameters have the columns before those."""
    variables = [f"x{i}" for i in range(len(rows[0]) - 1 - len(parameters))]
    names = ["", *(f"*{name}" for name in (*parameters, *variables))]
    forms = (" + ".join(f"{a}{name}" for a, name in zip(row, names, strict=True) if a) or "0" for row in rows)
    head = f"[{', '.join(variables)}]" + (f" -> {weight}" if weight else "")
    declared = f"[{', '.join(parameters)}] -> " if parameters else ""
    return f"{declared}{{ {head} : {' and '.join(f'{form} >= 0' for form in forms)} }}"
