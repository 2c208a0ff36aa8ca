"""Inputs with a structure that spares the cones: short ranges, images, and floors that hardly vary (docs/routes.md).

Normaliz and LattE read rows, so they take part in the first three families only.
"""

from __future__ import annotations

import random
from collections.abc import Iterator

from families import Case, Row, polytope


def _box(size: int, low: int, high: int) -> list[Row]:
    units = [[int(i == j) for j in range(size)] for i in range(size)]
    return [[-low, *unit] for unit in units] + [[high, *(-entry for entry in unit)] for unit in units]


def digit_sums() -> Iterator[Case]:
    """The strings of decimal digits whose sum is the most likely one."""
    for size in (6, 10, 14, 20, 100):
        rows = polytope(_box(size, 0, 9), [[9 * size // 2, *[-1] * size]])
        yield Case("digit-sum", f"{size} digits", "count", [rows], size)


def sparse_rows() -> Iterator[Case]:
    """Variables with 16 values, and as many rows, each with three of them."""
    for size in (6, 8, 12, 16, 20):
        generator, cuts = random.Random(f"sparse {size}"), []
        for _ in range(size):
            row = [generator.randint(0, 10), *[0] * size]
            for column in generator.sample(range(1, size + 1), 3):
                row[column] = generator.choice((-1, 1)) * generator.randint(1, 10)
            cuts.append(row)
        yield Case("sparse", f"{size} variables", "count", [polytope(_box(size, -8, 7) + cuts, [])], size)


def two_knapsacks() -> Iterator[Case]:
    """The subsets of items that keep within half of the total weight and half of the total volume."""
    for size in (10, 16, 24, 40):
        generator = random.Random(f"two knapsacks {size}")
        weights = [[generator.randint(1, 60) for _ in range(size)] for _ in range(2)]
        cuts = [[sum(row) // 2, *(-weight for weight in row)] for row in weights]
        yield Case("two-knapsacks", f"{size} items", "count", [polytope(_box(size, 0, 1) + cuts, [])], size)


def layouts() -> Iterator[Case]:
    """The cache lines of eight elements that a slice of a tensor touches after a reshape and a transposition."""
    for a, b, c in ((4, 25, 12), (8, 125, 24), (10, 1000, 96)):
        flat = f"{c}y + z"
        address = f"{b * c}x + {c}*(({flat}) mod {b}) + floor(({flat})/{b})"
        box = f"0 <= x < {a} and 0 <= y < {b // 2} and 0 <= z < {c}"
        text = f"{{ [line] : exists x, y, z : {box} and line = floor(({address})/8) }}"
        yield Case("layout", f"{a * b * c} elements", "count", [{"type": "Set", "text": text}], a * b * c)


def tile_borders() -> Iterator[Case]:
    """The iterations of a diamond tile whose results the next tile needs, written with remainders."""
    for size in (20, 45000):
        tile = f"{size}u <= t + i < {size}u + {size} and {size}v <= t - i < {size}v + {size}"
        border = f"(t + i) mod {size} >= {size - 2} and (t - i + 1) mod {size} > 0 and (t + 1) mod {size // 2} > 0"
        instance = {"type": "Set", "text": f"[u, v] -> {{ [t, i] : {tile} and {border} }}", "points": [[0, 0], [3, -8]]}
        yield Case("tile-border", f"side {size}", "card", [instance], size)


def all_cases() -> list[Case]:
    return [case for family in (digit_sums, sparse_rows, two_knapsacks, layouts, tile_borders) for case in family()]
