"""Sums with high degrees or several floors, and counts with many cones: their routes differ from small ones'."""

from __future__ import annotations

import math
from operator import mul
from random import Random

from ..case import Case, Family, SolvedCase
from ..plain import SCAN, Rows, as_text, scan


def high_degree(rng: Random) -> SolvedCase:
    """A monomial over a simplex or a fixed polytope, of a degree that the kernel takes or leaves to flint."""
    dimension, size = rng.choice((1, 2, 3, 3)), rng.randint(0, 9)
    degree = rng.choice((3, 8, 9, 13) if dimension == 3 else (8, 9, 32, 33))
    exponents = [0] * dimension
    for _ in range(degree):
        exponents[rng.randrange(dimension)] += 1
    weight = " * ".join(f"x{i}^{exponent}" for i, exponent in enumerate(exponents))
    rows = _simplex([rng.randint(1, 2) for _ in exponents])
    if is_fixed := dimension == 3 and degree < 9:
        size = rng.choice((40, 100, 300))
        rows = _simplex(rng.sample((11, 13, 17, 19), 3))
    total = sum(math.prod(map(pow, point[1:], exponents)) for point in _points(rows, size))
    if is_fixed:
        fixed_rows = [[row[0] + size * row[1], *row[2:]] for row in rows]
        return SolvedCase(as_text(fixed_rows, weight), total, SCAN, ("formula", "summate"))
    return SolvedCase(as_text(rows, weight, "N"), total, SCAN, ("formula", "summate"), {"N": size})


def several_floors(rng: Random) -> SolvedCase:
    """A product of floors, with periods on both sides of what is put in a table."""
    dimension, size = rng.randint(1, 3), rng.randint(0, 12)
    names = ["N", *(f"x{i}" for i in range(dimension))]
    floors = [([rng.randint(0, 2) for _ in names], rng.choice((2, 3, 4, 5))) for _ in range(rng.randint(1, 2))]
    if rng.random() < 0.3:
        floors.append(([rng.randint(1, 5)] + [0] * dimension, rng.choice((3, 16, 17))))
    forms = [" + ".join(f"{a}*{name}" for a, name in zip(form, names, strict=True)) for form, _ in floors]
    weight = " * ".join(f"floor(({form})/{period})" for form, (_, period) in zip(forms, floors, strict=True))
    rows = _simplex([rng.choice((1, 1, 2)) for _ in range(dimension)])
    points = _points(rows, size)
    total = sum(math.prod(sum(map(mul, form, point)) // period for form, period in floors) for point in points)
    return SolvedCase(as_text(rows, weight, "N"), total, SCAN, ("formula", "summate"), {"N": size})


def many_bounds(rng: Random) -> SolvedCase:
    """A sum over a polygon with sixteen sides, where each variable has too many bounds to try them in pairs."""
    size, (x, y) = rng.randint(1, 2), (rng.randint(-5, 5) for _ in range(2))
    limits = {(1, 0): 10, (0, 1): 10, (1, 1): 14, (1, -1): 14, (2, 1): 22, (2, -1): 22, (1, 2): 22, (1, -2): 22}
    rows = [[size * limit, sign * a, sign * b] for (a, b), limit in limits.items() for sign in (1, -1)]
    total = sum((a - x) * (b - y) for a, b in scan(rows, [range(-10 * size, 10 * size + 1)] * 2))
    return SolvedCase(as_text(rows, f"(x0 + {-x}) * (x1 + {-y})"), total, SCAN, ("formula", "summate"))


def many_variables(rng: Random) -> SolvedCase:
    """A sum with enough variables for tables, but with a parameter, which they do not take."""
    size, rows = rng.randint(1, 2), _simplex([2, rng.choice((3, 5)), *[1] * 8])
    total = sum(point[1] + point[3] for point in _points(rows, size))
    return SolvedCase(as_text(rows, "x0 + x2", "N"), total, SCAN, ("formula",), {"N": size})


def outer_weight(rng: Random) -> Case:
    """A sum over a map's range, of a weight that most often uses only the map's domain."""
    a, b, c, d = (rng.randint(1, 5) for _ in range(4))
    weight = f"(u - {a}) * floor((N + {b}*floor(u/{c}))/{d})" + rng.choice(("", "", " + i"))
    condition = f"0 <= {rng.randint(1, 4)}i <= {rng.randint(1, 3)}u + N - {rng.randint(0, 5)}"
    return Case(f"[N] -> {{ [[u] -> [i]] -> {weight} : {condition} }}", 1)


def many_cones(rng: Random) -> Case:
    """A parametric polytope with around a hundred cones, and with chambers both thin and wide."""
    dimension = rng.choice((3, 3, 4))
    rows = _simplex([rng.randint(1, 9) for _ in range(dimension)])
    for _ in range(rng.randint(1, 3)):
        rows.append([rng.randint(0, 20), rng.randint(0, 1), *(rng.randint(-6, 3) for _ in range(dimension))])
    return Case(as_text(rows, parameters="N"), dimension)


def thin_pieces(rng: Random) -> Case:
    """Two parameters, of which one has few values: slices may or may not shorten a piece's formula."""
    rows = [[0, 0, *row[1:]] for row in _simplex([rng.randint(2, 9) for _ in range(3)])]
    rows[-1][1] = rng.randint(1, 3)
    rows += [[0, 1, 0, 0, 0, 0], [rng.randint(2, 3), -1, 0, 0, 0, 0]]
    for _ in range(2):
        rows.append([rng.randint(0, 20), rng.randint(0, 3), rng.randint(0, 1), *(rng.randint(-6, 3) for _ in range(3))])
    return Case(as_text(rows, parameters="MN"), 3)


def _simplex(steps: list[int]) -> Rows:
    """x >= 0 and steps.x <= N, where N has the first column."""
    orthant = [[0, 0, *(int(i == j) for j in range(len(steps)))] for i in range(len(steps))]
    return [*orthant, [0, 1, *(-step for step in steps)]]


def _points(simplex: Rows, size: int) -> list[tuple[int, ...]]:
    """Each with N before it."""
    return list(scan(simplex, [range(size, size + 1), *(range(size // -step + 1) for step in simplex[-1][2:])]))


FAMILIES = [
    Family("high degree", high_degree),
    Family("floors", several_floors),
    Family("many bounds", many_bounds, weight=1),
    Family("many variables", many_variables, weight=1),
    Family("outer weight", outer_weight, weight=1),
    Family("many cones", many_cones),
    Family("thin pieces", thin_pieces, weight=1),
]
