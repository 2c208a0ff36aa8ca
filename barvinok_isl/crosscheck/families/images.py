"""Sets with existential variables or with floors that hide equalities, counted by listing their points in Python."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from random import Random

from ..case import Family, SolvedCase

_BY_EVERY_ROUTE = ("count", "count[preimages]", "count[listing]", "count[sumset]", "card", "formula")
_HIDDEN = ("x", "y", "z")


class _Floor:
    """floor((coefficients . point + constant) / divisor), and that modulo `modulus` unless it is 0."""

    def __init__(self, coefficients: Sequence[int], constant: int = 0, divisor: int = 1, modulus: int = 0) -> None:
        self._coefficients, self._constant, self._divisor, self._modulus = coefficients, constant, divisor, modulus

    def at(self, point: Sequence[int]) -> int:
        value = (self._constant + sum(a * x for a, x in zip(self._coefficients, point, strict=True))) // self._divisor
        return value % self._modulus if self._modulus else value

    def text(self, names: Sequence[str]) -> str:
        terms = " + ".join(f"{a}*{name}" for a, name in zip(self._coefficients, names, strict=True))
        floor = f"floor(({terms} + {self._constant})/{self._divisor})"
        return f"({floor} mod {self._modulus})" if self._modulus else floor


def _coordinates(rng: Random, sizes: Sequence[int], count: int) -> list[_Floor]:
    """A reshape of a transposed box, perhaps in lines of several elements; or any affine map."""
    if rng.random() < 0.5:
        scale = rng.choice((1, 1, 1, 1000))  # Far-flung points are hashed.
        rows = [[rng.randint(-4, 4) * scale + rng.randint(0, 1) for _ in sizes] for _ in range(count)]
        return [_Floor(row, rng.randint(-3, 3), rng.choice((1, 1, 2, 3))) for row in rows]
    strides, stride = [0] * len(sizes), 1
    for axis in rng.sample(range(len(sizes)), len(sizes)):
        strides[axis], stride = stride, stride * (sizes[axis] + rng.choice((0, 0, 1)))
    line, width = rng.choice((1, 1, 2, 4)), rng.randint(2, 7)
    if count == 1:
        return [_Floor(strides, rng.randint(0, 3), line)]
    return [_Floor(strides, 0, line * width), _Floor(strides, 0, line, width)]


def _piece(rng: Random, visible: Sequence[str], limit: int | None) -> tuple[str, set[tuple[int, ...]]]:
    """The image of a box. If a `limit` is given, the parameter N with that value cuts the box."""
    sizes = [rng.randint(2, 6) for _ in range(rng.randint(2, 3))]
    hidden, coordinates = _HIDDEN[: len(sizes)], _coordinates(rng, sizes, len(visible))
    rows = [f"0 <= {name} < {size}" for name, size in zip(hidden, sizes, strict=True)]
    rows += [f"{name} = {floor.text(hidden)}" for name, floor in zip(visible, coordinates, strict=True)]
    points = list(itertools.product(*map(range, sizes)))
    if limit is not None:
        rows += ["x + y < N", *["0 <= N < 12"][: rng.randint(0, 1)]]
        points = [point for point in points if point[0] + point[1] < limit]
    image = {tuple(floor.at(point) for floor in coordinates) for point in points}
    return f"exists ({', '.join(hidden)} : {' and '.join(rows)})", image


def image(rng: Random) -> SolvedCase:
    """The count of one image or a union of two, or a sum over it."""
    visible, limit = ("a", "b")[: rng.randint(1, 2)], rng.choice((None, None, rng.randint(0, 9)))
    pieces = [_piece(rng, visible, limit) for _ in range(1 if limit is not None else rng.choice((1, 1, 2)))]
    points = set().union(*(points for _, points in pieces))
    head, params = ("", {}) if limit is None else ("[N] -> ", {"N": limit})
    space, condition = f"[{', '.join(visible)}]", " or ".join(text for text, _ in pieces)
    if rng.random() < 0.25:
        total = sum(point[0] * point[-1] + 1 for point in points)
        text = f"{head}{{ {space} -> a * {visible[-1]} + 1 : {condition} }}"
        return SolvedCase(text, total, "listed points", ("summate", "formula"), params)
    return SolvedCase(f"{head}{{ {space} : {condition} }}", len(points), "listed points", _BY_EVERY_ROUTE, params)


def long_fibres(rng: Random) -> SolvedCase:
    """An image whose points have so many preimages that the steps between them are not listed."""
    size, scale = rng.choice((5, 400)), rng.randint(2, 5)
    text = f"{{ [a] : exists x, y, z : 0 <= x, y, z <= {size} and a = {scale}x + {scale + 1}y + {2 * scale + 1}z }}"
    sums = {0}
    for step in (scale, scale + 1, 2 * scale + 1):
        bits = sum(1 << value for value in sums)
        for _ in range(size):
            bits |= bits << step
        sums = {value for value in range(bits.bit_length()) if bits >> value & 1}
    return SolvedCase(text, len(sums), "listed points", ("count", "count[preimages]", "count[sumset]"))


def far_image(rng: Random) -> SolvedCase:
    """A few points, so far apart that their positions in the bounding box may not fit a word."""
    step = 2 ** rng.randint(52, 61) + 1
    points = {step * (2 * x + 3 * y) + 5 * z for x, y, z in itertools.product(range(4), repeat=3)}
    text = f"{{ [a] : exists x, y, z : 0 <= x, y, z < 4 and a = {2 * step}x + {3 * step}y + 5z }}"
    return SolvedCase(text, len(points), "listed points", ("count", "count[preimages]", "count[listing]"))


def tile(rng: Random) -> SolvedCase:
    """Part of a diamond tile, cut out by remainders: the floors hardly vary within it."""
    size, u, v = rng.choice((4, 6, 10, 100)), rng.randint(-3, 3), rng.randint(-3, 3)
    depth = rng.choice((1, 3))
    rows = [f"{size}U <= t + i < {size}U + {size}", f"{size}V <= t - i < {size}V + {size}", f"0 <= j < {depth}"]
    corners = itertools.product(range(size * u, size * u + size), range(size * v, size * v + size))
    points = [((s + d) // 2, (s - d) // 2) for s, d in corners if (s + d) % 2 == 0]
    for _ in range(rng.randint(1, 4)):
        direction, modulus = rng.choice((((1, 1), size), ((1, -1), size), ((-1, 1), size), ((1, 0), size // 2)))
        remainder = _Floor(direction, rng.randint(-1, 1), 1, modulus)
        low = rng.choice((0, 1, modulus - 2))
        high = rng.choice((low + 1, modulus - 1, modulus - 1))
        rows.append(f"{low} <= {remainder.text('ti')} <= {high}")
        points = [point for point in points if low <= remainder.at(point) <= high]
    text = f"[U, V] -> {{ [t, i, j] : {' and '.join(rows)} }}"
    return SolvedCase(text, depth * len(points), "listed points", ("count", "card", "formula"), {"U": u, "V": v})


def long_union(rng: Random) -> SolvedCase:
    """Overlapping triangles, about as many as switch on the search for neighbours."""
    corners = rng.sample(list(itertools.product(range(30), repeat=2)), rng.choice((38, 41, 45)))
    pieces = [f"(i >= {a} and j >= {b} and i + j <= {a + b + 3})" for a, b in corners]
    points = {(a + i, b + j) for a, b in corners for i in range(4) for j in range(4 - i)}
    return SolvedCase(f"{{ [i, j] : {' or '.join(pieces)} }}", len(points), "listed points")


FAMILIES = [
    Family("image", image, weight=6),
    Family("long fibres", long_fibres, weight=1),
    Family("far image", far_image, weight=1),
    Family("tile", tile, weight=3),
    Family("long union", long_union, weight=1),
]
