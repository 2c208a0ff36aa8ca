"""Polytopes with many rows: the reduction, the simplex method and enumeration all change their ways on those."""

from __future__ import annotations

import math
from itertools import product
from random import Random

from ...geometry import Polytope
from ..case import Family, SolvedCase
from ..plain import SCAN, Rows, as_text, box_rows, disguised, scan

_COUNTS = ("count", "count[kernel]", "count[enumerate]")


def tangents(rng: Random) -> SolvedCase:
    """Tangents of a circle, of which some miss the polygon narrowly. The reduction screens more than 48 rows, and
    keeps all of 96 or more that seem independent."""
    number = rng.choice((12, 46, 48, 50, 94, 96, 98, 130))
    scale, radius = 2 ** rng.choice((14, 29, 31, 40, 66)), rng.randint(5, 25)
    rows = []
    for step in range(number):
        angle = 2 * math.pi * (step + rng.random() / 2) / number
        a, b = (int(scale * part) + rng.randint(-2, 2) for part in (math.cos(angle), math.sin(angle)))
        reach = math.isqrt(radius**2 * (a * a + b * b))
        rows.append([reach + reach // 300 * (rng.random() < 0.3), a, b])
    points = list(scan(rows, [range(-2 * radius, 2 * radius)] * 2))
    if rng.random() < 0.25:
        total = sum(x**2 * y**2 + x for x, y in points)
        return SolvedCase(as_text(rows, "x0^2 * x1^2 + x0"), total, SCAN, (rng.choice(("formula", "summate")),))
    if rng.random() < 0.5:
        return SolvedCase(Polytope(rows), len(points), SCAN, _COUNTS)
    return SolvedCase(as_text(rows), len(points), SCAN, ("count", "card"))


def dense(rng: Random) -> SolvedCase:
    """Dense rows in a small box. Their projections grow too long, and enumeration turns to slices."""
    dimension, scale = rng.randint(3, 6), 2 ** rng.choice((0, 0, 0, 30, 56, 70))
    box = [range(-2, 3) if dimension < 5 else range(-1, 2)] * dimension
    rows = box_rows(box)
    for _ in range(rng.choice((6, 30, 45, 70))):
        row = [rng.randint(8, 18), *(rng.randint(-4, 4) for _ in range(dimension))]
        rows.append([entry * scale + rng.randrange(scale) for entry in row])
    calls = _COUNTS if dimension < 5 and scale == 1 else ("count[enumerate]",)
    return SolvedCase(Polytope(disguised(rows, rng, rng.choice((1, 1, 35)))), _count(rows, box), SCAN, calls)


def degenerate(rng: Random) -> SolvedCase:
    """Many rows through each vertex, as in a cross-polytope or a pyramid: pivots tie and stall."""
    dimension, size = rng.randint(3, 5), rng.randint(1, 3)
    box = [range(-size, size + 1)] * dimension
    if rng.random() < 0.4:
        rows = [[size, *signs] for signs in product((-1, 1), repeat=dimension)]
    else:
        slopes = ([rng.randint(-2, 2) for _ in range(dimension - 1)] for _ in range(rng.choice((8, 20, 40))))
        rows = [[0, rng.randint(1, 4), *slope] for slope in slopes] + box_rows(box)
    rng.shuffle(rows)
    return SolvedCase(Polytope(rows), _count(rows, box), SCAN, _COUNTS)


def _count(rows: Rows, box: list[range]) -> int:
    return sum(1 for _ in scan(rows, box))


FAMILIES = [Family("tangents", tangents), Family("dense", dense), Family("degenerate", degenerate)]
