"""The benchmark's inputs. Each is generated from its own name as the seed, so a selection changes no input."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

Row = list[int]
"""[c, a1, ..., ad] stands for c + a1*x1 + ... + ad*xd."""


@dataclass(frozen=True)
class Case:
    """Instances of one call, timed together. In a series, `size` rises from case to case, and the cost with it."""

    family: str
    label: str
    call: str
    instances: list[dict[str, Any]]
    size: int | None = None

    @property
    def name(self) -> str:
        return f"{self.family}/{self.label}"


def all_cases() -> list[Case]:
    families = knapsacks, tables, magic_squares, digits, dimension, tiled_nests, everyday, polygon_sums, curves
    more = floor_weights, strided_footprints, volumes, integrals, vertex_counts
    return [case for family in families + more for case in family()]


def _affine(row: Row) -> str:
    return " + ".join([str(row[0]), *(f"{a}*x{i}" for i, a in enumerate(row[1:]) if a)]).replace("+ -", "- ")


def polytope(inequalities: list[Row], equalities: list[Row]) -> dict[str, Any]:
    """The rows for LattE and Normaliz, and the same as isl text."""
    names = ", ".join(f"x{i}" for i in range(len(inequalities[0]) - 1))
    constraints = [f"{_affine(row)} >= 0" for row in inequalities] + [f"{_affine(row)} = 0" for row in equalities]
    text = f"{{ [{names}] : {' and '.join(constraints)} }}"
    return {"type": "Set", "text": text, "inequalities": inequalities, "equalities": equalities}


def _orthant(size: int) -> list[Row]:
    return [[0, *(int(i == j) for j in range(size))] for i in range(size)]


def _sums_to(total: int, cells: range, size: int) -> Row:
    return [total, *(-int(i in cells) for i in range(size))]


def knapsacks() -> Iterator[Case]:
    """The ways to pay an amount of nine digits in coins of five digits."""
    for items in (3, 4, 5, 6, 8, 10):
        generator = random.Random(f"knapsack {items}")
        row = [generator.randrange(10**8, 10**9), *(-generator.randrange(10**4, 10**5) for _ in range(items))]
        yield Case("knapsack", f"{items} items", "count", [polytope(_orthant(items), [row])], items)


def tables() -> Iterator[Case]:
    """Contingency tables with the margins of a random table of entries below 1000."""
    for rows, columns in ((3, 3), (3, 5), (4, 4), (4, 5), (5, 5)):
        generator, size = random.Random(f"table {rows} {columns}"), rows * columns
        entries = [generator.randrange(1000) for _ in range(size)]
        lines = [range(i, i + columns) for i in range(0, size, columns)]
        lines += [range(j, size, columns) for j in range(columns - 1)]  # The last column follows from the others.
        margins = [_sums_to(sum(entries[i] for i in line), line, size) for line in lines]
        yield Case("table", f"{rows}x{columns}", "count", [polytope(_orthant(size), margins)], size)


def magic_squares() -> Iterator[Case]:
    """Squares of entries >= 0 whose rows, columns and two diagonals have one given sum."""
    for n, total in ((3, 3 * 10**6), (4, 10**6), (5, 2)):
        size = n * n
        lines = [range(i, i + n) for i in range(0, size, n)] + [range(j, size, n) for j in range(n - 1)]
        lines += [range(0, size, n + 1), range(n - 1, size - 1, n - 1)]
        sums = [_sums_to(total, line, size) for line in lines]
        # No series: the last square has few points, which suits other methods than the first two.
        yield Case("magic", f"{n}x{n}, sum {total}", "count", [polytope(_orthant(size), sums)])


def digits() -> Iterator[Case]:
    """The positive octant cut off by three planes, with ever longer coefficients."""
    for length in (2, 4, 8, 16, 32, 64):
        generator = random.Random(f"digits {length}")
        weights = [[generator.randrange(10 ** (length - 1), 10**length) for _ in range(3)] for _ in range(3)]
        cuts = [[sum(row) * 10**length + 1, *(-a for a in row)] for row in weights]
        yield Case("digits", f"{length} digits", "count", [polytope(_orthant(3) + cuts, [])], length)


def dimension() -> Iterator[Case]:
    """The positive orthant cut off by two planes with coefficients up to 20, in ever more dimensions."""
    for size in (2, 4, 6, 8, 12, 16, 24):
        generator = random.Random(f"dimension {size}")
        weights = [[generator.randint(1, 20) for _ in range(size)] for _ in range(2)]
        cuts = [[sum(row) * 1000 + 1, *(-a for a in row)] for row in weights]
        yield Case("dimension", f"{size} variables", "count", [polytope(_orthant(size) + cuts, [])], size)


def _parametric(text: str, parameters: int, indices: int, generator: random.Random) -> dict[str, Any]:
    """With the points at which results are compared: values of the parameters, then of a map's domain."""
    points = [
        [generator.randint(40, 160) for _ in range(parameters)]
        + sorted(generator.randint(0, 3) for _ in range(indices))
        for _ in range(8)
    ]
    return {"type": "Map" if indices else "Set", "text": text, "points": points}


def _tiles(**tiled: str) -> str:
    return " and ".join(f"32{tile} <= {index} < 32{tile} + 32" for tile, index in tiled.items())


def tiled_nests() -> Iterator[Case]:
    """Loop nests cut into tiles of 32: how many tiles there are, and how many iterations each one holds."""
    stencil = f"0 <= t < T and 0 < i < N - 1 and {_tiles(a='t', b='2t + i')}"
    cholesky = f"0 <= k < j <= i < N and {_tiles(a='k', b='j', c='i')}"
    heat = f"0 <= t < T and 0 < i, j < N - 1 and {_tiles(a='t', b='t + i', c='t + j')}"
    seidel = f"0 <= t < T and 0 < i, j < N - 1 and {_tiles(a='t', b='t + i', c='2t + i + j')}"
    nests = [
        ("1-d stencil, tiles", f"[T, N] -> {{ [a, b] : exists t, i : {stencil} }}", 2, 0),
        ("1-d stencil, per tile", f"[T, N] -> {{ [a, b] -> [t, i] : {stencil} }}", 2, 2),
        ("Cholesky, per tile", f"[N] -> {{ [a, b, c] -> [i, j, k] : {cholesky} }}", 1, 3),
        ("2-d heat, per tile", f"[T, N] -> {{ [a, b, c] -> [t, i, j] : {heat} }}", 2, 3),
        ("2-d Seidel, per tile", f"[T, N] -> {{ [a, b, c] -> [t, i, j] : {seidel} }}", 2, 3),
    ]
    for call in ("card", "formula"):
        for label, text, parameters, indices in nests:
            yield Case(f"tiled-{call}", label, call, [_parametric(text, parameters, indices, random.Random(label))])


def everyday() -> Iterator[Case]:
    """The small sets that a compiler asks about all day, twenty of each kind, all different."""
    shapes = [
        ("box", "[N, M] -> {{ [i, j] : {0} <= i < N and 0 <= j < M - {1} }}", 2, 0),
        ("triangle", "[N] -> {{ [i, j] : {0} <= j <= i < N + {1} }}", 1, 0),
        ("tetrahedron", "[N] -> {{ [i, j, k] : {0} <= k <= j <= i < N + {1} }}", 1, 0),
        ("band", "[N] -> {{ [i, j] : 0 <= i, j < N and i - {0} <= j <= i + {1} }}", 1, 0),
        ("stride", "[N] -> {{ [i] : {0} <= i < N and i mod {1} = 1 }}", 1, 0),
        ("split loop", "[N] -> {{ [o, i, j] : 0 <= i < {1} and {0} <= j <= {1}o + i < N }}", 1, 0),
        ("row of a map", "[N] -> {{ [i] -> [j] : 0 <= i < N and i - {0} <= j < N + {1} }}", 1, 1),
    ]
    for label, template, parameters, indices in shapes:
        generator = random.Random(label)
        pairs = generator.sample([(a, b) for a in range(8) for b in range(2, 17)], 20)
        instances = [_parametric(template.format(*pair), parameters, indices, generator) for pair in pairs]
        yield Case("everyday", label, "card", instances)


def floor_weights() -> Iterator[Case]:
    """Sums of products of floors over triangular nests."""
    sums = {
        "2 floors in 2": "[i, j] -> floor((i + j)/4) * floor((3j + 1)/7) : 0 <= i <= j < N",
        "2 floors in 3": "[i, j, k] -> j * floor(3k/8) * floor((k + 1)/8) : 0 <= i <= j <= k < N",
        "3 floors in 4": "[i, j, k, l] -> floor(i/2) * floor((j + k)/3) * floor(l/4) : 0 <= i <= j <= k <= l < N",
    }
    for label, text in sums.items():
        instance = _parametric(f"[N] -> {{ {text} }}", 1, 0, random.Random(label)) | {"type": "PwQPolynomial"}
        yield Case("floors", label, "summate", [instance])


def strided_footprints() -> Iterator[Case]:
    """The elements that several references a*i + b*j + c reach, with strides from 2 to 7."""
    for references in (2, 3, 4):
        generator = random.Random(f"strided {references}")
        strides = [(*generator.sample(range(2, 8), 2), generator.randrange(8)) for _ in range(references)]
        parts = (f"exists (i, j : 0 <= i < N and 0 <= j < M and e = {a}i + {b}j + {c})" for a, b, c in strides)
        instance = _parametric(f"[N, M] -> {{ [e] : {' or '.join(parts)} }}", 2, 0, generator)
        yield Case("strided", f"{references} references", "card", [instance])


def polygon_sums() -> Iterator[Case]:
    """The sum of x^n * y^n over an octagon with coordinates of six digits."""
    for n in (1, 4, 8, 16):
        generator = random.Random(f"polygon {n}")
        edges = [(generator.randint(1, 10**5), generator.randint(-(10**5), 10**5)) for _ in range(4)]
        edges.sort(key=lambda edge: Fraction(edge[1], edge[0]))
        x, y, vertices, sides = 0, 0, [], []
        for dx, dy in edges + [(-dx, -dy) for dx, dy in edges]:
            vertices.append((x, y))
            sides.append(f"{_affine([dy * x - dx * y, -dy, dx])} >= 0")
            x, y = x + dx, y + dy
        text = f"{{ [x0, x1] -> x0^{n} * x1^{n} : {' and '.join(sides)} }}"
        instance = {"type": "PwQPolynomial", "text": text, "vertices": vertices, "powers": [n, n]}
        yield Case("polygon", f"degree {2 * n}", "sum_polygon", [instance], 2 * n)


def curves() -> Iterator[Case]:
    for call in ("circle", "hyperbola"):
        for exponent in (12, 15, 17, 21):
            n = 10**exponent + random.Random(f"{call} {exponent}").randrange(10 ** (exponent - 3))
            yield Case(call, f"n near 10^{exponent}", call, [{"n": n}], exponent)


def _cut_box(size: int, cuts: int, generator: random.Random) -> list[Row]:
    box = [[9, *(sign * (i == j) for j in range(size))] for i in range(size) for sign in (1, -1)]
    return box + [[generator.randint(30, 90), *(generator.randint(-9, 9) for _ in range(size))] for _ in range(cuts)]


def _cross(size: int, radius: int) -> list[Row]:
    return [[sign * radius * (i == j) for j in range(size)] for i in range(size) for sign in (1, -1)]


def _near_sphere(size: int, count: int, radius: int) -> list[Row]:
    generator = random.Random(f"sphere {size} {count}")
    directions = [[generator.gauss(0, 1) for _ in range(size)] for _ in range(count)]
    return [[round(radius * x / math.hypot(*direction)) for x in direction] for direction in directions]


def volumes() -> Iterator[Case]:
    """Boxes cut by random planes, which are simple; polytopes that are far from simple; and hulls of points."""
    for size, cuts in ((3, 5), (5, 8), (7, 6), (9, 4), (11, 4)):
        rows = _cut_box(size, cuts, random.Random(f"volume {size}"))
        yield Case("volume", f"cut box in {size}", "volume", [{"inequalities": rows}], size)
    # The last order's share is 1 less the others, which makes the simplex of elections full-dimensional.
    orders = list(itertools.permutations(range(4)))
    wins = [[1 if order.index(0) < order.index(rival) else -1 for order in orders] for rival in (1, 2, 3)]
    condorcet = [
        *_orthant(23),
        _sums_to(1, range(23), 23),
        *([row[-1], *(a - row[-1] for a in row[:-1])] for row in wins),
    ]
    lines = [range(i, i + 4) for i in range(0, 16, 4)] + [range(j, 16, 4) for j in range(4)]
    birkhoff = [*_orthant(16), *(_sums_to(1, line, 16) for line in lines), [-3] + [1] * 16]
    shapes: dict[str, dict[str, list[Row]]] = {
        "Condorcet, 4 candidates": {"inequalities": condorcet},
        "Birkhoff 5": {"inequalities": birkhoff},
        "cross-polytope in 9": {"inequalities": [[1, *signs] for signs in itertools.product((1, -1), repeat=9)]},
        "300 points in 4": {"vertices": _near_sphere(4, 300, 1000)},
        "40 points in 7": {"vertices": _near_sphere(7, 40, 100)},
    }
    for label, instance in shapes.items():
        yield Case("volume", label, "volume", [instance])


def integrals() -> Iterator[Case]:
    """Three random monomials of one degree, over a box cut by random planes."""
    for size, cuts, degree in ((3, 5, 10), (3, 5, 30), (5, 3, 6), (7, 2, 4), (8, 3, 5)):
        generator = random.Random(f"integral {size} {degree}")
        factors = [generator.choices(range(size), k=degree) for _ in range(3)]
        weight = [[generator.randint(1, 9), [chosen.count(i) for i in range(size)]] for chosen in factors]
        instance = {"inequalities": _cut_box(size, cuts, generator), "weight": weight}
        yield Case("integral", f"degree {degree} in {size}", "integrate", [instance])


def vertex_counts() -> Iterator[Case]:
    """The integer points in the hull of given points. Finding its facets is timed too."""
    hulls = {
        "cube in 10": [list(corner) for corner in itertools.product((-1, 1), repeat=10)],
        "cross-polytope in 12": _cross(12, 1),
        "cross-polytope in 8, radius 6": _cross(8, 6),
        "2000 points in 3": _near_sphere(3, 2000, 300),
        "500 points in 4": _near_sphere(4, 500, 20),
        "200 points in 5": _near_sphere(5, 200, 8),
    }
    for label, points in hulls.items():
        yield Case("vertices", label, "count_hull", [{"vertices": points}])
