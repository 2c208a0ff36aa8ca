"""Upper bounds for a polynomial on the integer points of a polyhedron, from a box around them.

The polynomial is expanded at the middle of the box. Its linear part is maximised over the polyhedron itself, by isl,
and each other term over the box, so the bound's error falls with the square of the box's size. The box is taken in
coordinates that suit the two: linear forms that vary little on the polyhedron, such as n - 32*floor(n/32), and
no more of them than the polynomial needs, which is one for (i - j)*(100 - i + j).
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction

import islpy as isl
from flint import fmpq, fmpq_mat, fmpq_mpoly, fmpq_mpoly_ctx

from .._support.conversions import from_fmpq
from .lifting import Lifting, some_point
from .model import Linear
from .reading import constraint_rows
from .slot_ring import SlotRing

Extent = tuple[int | None, int | None]
"""The least and the greatest value of a form; None where there is none."""


class BoxedPolynomial:
    """A polynomial `in_columns` of a lifting, also written in `forms`. Its values are integers over `denominator`."""

    def __init__(
        self, lifting: Lifting, ring: SlotRing, in_columns: fmpq_mpoly, denominator: int, polyhedron: isl.BasicSet
    ) -> None:
        self.lifting, self.ring, self.in_columns, self.denominator = lifting, ring, in_columns, denominator
        self.forms, self._in_forms = _coordinates(lifting, in_columns, polyhedron)

    def bound(self, polyhedron: isl.BasicSet, box: Sequence[Extent]) -> tuple[int | Fraction | float, list[int] | None]:
        """A bound, and the point at which the linear part is largest, if there is one."""
        centre, radii = [_centre(extent) for extent in box], [_radius(extent) for extent in box]
        # For each product of unbounded coordinates, the least and the greatest value of its coefficient
        ranges: dict[tuple[int, ...], list[int | Fraction]] = defaultdict(lambda: [0, 0])
        slopes: dict[int, int | Fraction] = {}
        for powers, c in self._expanded(box):
            if sum(powers) == 1:
                slopes[powers.index(1)] = c
            size, is_even = _size(powers, radii), not any(n % 2 for n, r in zip(powers, radii, strict=True) if r)
            ends = [c * size, (0 if is_even else -c * size)] if _is_bounded_term(powers, radii) else [c, c]
            own = ranges[tuple(n if radius is None else 0 for n, radius in zip(powers, radii, strict=True))]
            own[0], own[1] = own[0] + min(ends), own[1] + max(ends)
        by_box = ranges.pop((0,) * len(box), [0, 0])[1]
        rising = [powers for powers, (low, high) in ranges.items() if _may_be_positive(powers, low, high, box)]
        # The linear part is taken again, over the polyhedron; but an unbounded coordinate's may be needed above.
        if any(sum(powers) > 1 for powers in ranges) or any(low != high for low, high in ranges.values()):
            if rising:
                return math.inf, None
            slopes = {i: c for i, c in slopes.items() if radii[i] is not None}
        largest, peak = self._linear_maximum(polyhedron, slopes, centre)
        if largest is None:
            return math.inf, None
        return by_box - sum(max(c, -c) * (radii[i] or 0) for i, c in slopes.items()) + largest, peak

    def cut(self, box: Sequence[Extent], depth: int) -> tuple[Linear, int]:
        """The form across which to halve the box, and the last value of the lower half."""
        wide = [i for i, (low, high) in enumerate(box) if low is None or low != high]
        radii = [_radius(extent) for extent in box]
        if None in radii:
            chosen = wide[depth % len(wide)]
        else:  # the coordinate that adds most to the terms that the box bounds loosely
            terms = [
                (powers, max(c, -c) * _size(powers, radii)) for powers, c in self._expanded(box) if sum(powers) > 1
            ]
            chosen = max(wide, key=lambda i: (sum(size * powers[i] for powers, size in terms), radii[i]))
        low, high = box[chosen]
        if low is None:
            return self.forms[chosen], -1 if high is None else high - 1 - abs(high)
        return self.forms[chosen], low + abs(low) if high is None else (low + high) // 2

    def _expanded(self, box: Sequence[Extent]) -> list[tuple[tuple[int, ...], int | Fraction]]:
        """The terms in the distances from the centre. A coordinate with one value is in none."""
        gens = self._in_forms.context().gens()
        shifted = [z * int(_radius(extent) != 0) + _centre(extent) for z, extent in zip(gens, box, strict=True)]
        polynomial = self._in_forms.compose(*shifted) if shifted else self._in_forms
        return [(tuple(map(int, powers)), from_fmpq(c)) for powers, c in polynomial.terms()]

    def _linear_maximum(
        self, polyhedron: isl.BasicSet, slopes: dict[int, int | Fraction], centre: Sequence[int]
    ) -> tuple[Fraction | None, list[int] | None]:
        scale, total = math.lcm(*(c.denominator for c in slopes.values())), Linear(())
        for i, c in slopes.items():
            total = total.plus(self.forms[i].times(1, -centre[i]).times(int(c * scale)))
        if (largest := self.lifting.largest(polyhedron, total)) is None:
            return None, None
        return Fraction(largest, scale), some_point(self.lifting.at_least(polyhedron, total, largest))


def _centre(extent: Extent) -> int:
    """The middle, or the one end that there is."""
    ends = [end for end in extent if end is not None]
    return sum(ends) // len(ends) if ends else 0


def _radius(extent: Extent) -> int | None:
    low, high = extent
    return None if low is None or high is None else high - _centre(extent)


def _size(powers: Sequence[int], radii: Sequence[int | None]) -> int:
    """The largest absolute value of the bounded factors of a monomial."""
    return math.prod(radius**n for radius, n in zip(radii, powers, strict=True) if radius is not None)


def _is_bounded_term(powers: Sequence[int], radii: Sequence[int | None]) -> bool:
    """Whether the monomial has a bounded factor."""
    return any(n and radius is not None for n, radius in zip(powers, radii, strict=True))


def _may_be_positive(powers: Sequence[int], low: int | Fraction, high: int | Fraction, box: Sequence[Extent]) -> bool:
    """For a product of unbounded coordinates, times a coefficient from `low` to `high`."""
    odd = [extent for extent, n in zip(box, powers, strict=True) if n % 2]
    if (None, None) in odd:
        return bool(low or high)
    return low < 0 if sum(least is None for least, _ in odd) % 2 else high > 0


def _coordinates(lifting: Lifting, polynomial: fmpq_mpoly, polyhedron: isl.BasicSet) -> tuple[list[Linear], fmpq_mpoly]:
    """Independent forms, as thin as can be had, and the polynomial in them."""
    width = len(lifting.columns)
    if polynomial.is_constant():
        return [], fmpq_mpoly_ctx.get(("form", 0), "lex").constant(sum(polynomial.coeffs(), fmpq(0)))
    needed = _essential_rows(polynomial, width)
    units = [[int(i == j) for j in range(width)] for i in range(width)]
    rows = [*needed, *(row[1:] for row, _ in constraint_rows(polyhedron)), *units, *lifting.thin_rows(polyhedron)]
    spans = {}
    for row in dict.fromkeys(map(tuple, rows)):
        low, high = lifting.extent(polyhedron, lifting.form([0, *row]))
        spans[row] = (high - low if low is not None and high is not None else math.inf), [low, high].count(None)
    thinnest = sorted(spans, key=spans.__getitem__)
    within = [row for row in thinnest if len(_independent([*needed, row])) == len(needed)]
    found = []
    for basis in (_independent([*within, *thinnest]), _independent(thinnest)):
        gens = polynomial.context().gens()
        inverse = fmpq_mat([list(row) for row in basis]).inv()
        images = [
            sum((gens[j] * inverse[i, j] for j in range(1, width)), gens[0] * inverse[i, 0]) for i in range(width)
        ]
        changed = polynomial.compose(*images)
        used = [i for i, degree in enumerate(changed.degrees()) if degree > 0]
        terms = {tuple(powers[i] for i in used): c for powers, c in changed.terms()}
        in_forms = fmpq_mpoly_ctx.get(("form", len(used)), "lex").from_dict(terms)
        # Cost: the unbounded sides, and then the digits that bisection has to find
        digits = sum(math.log2(spans[basis[i]][0] + 1) for i in used if not spans[basis[i]][1])
        cost = sum(spans[basis[i]][1] for i in used), digits
        found.append((cost, [lifting.form([0, *basis[i]]) for i in used], in_forms))
    return min(found, key=lambda each: each[0])[1:]


def _essential_rows(polynomial: fmpq_mpoly, width: int) -> list[list[int]]:
    """The fewest forms of which the polynomial is a function: those that span its gradients."""
    gradients: dict[tuple[int, ...], list[fmpq]] = defaultdict(lambda: [fmpq(0)] * width)
    for column in range(width):
        for powers, c in polynomial.derivative(column).terms():
            gradients[powers][column] = c
    echelon, rank = fmpq_mat(list(gradients.values())).rref()
    rows = [[echelon[i, j] for j in range(width)] for i in range(rank)]
    return [[int((c * math.lcm(*(int(each.q) for each in row))).p) for c in row] for row in rows]


def _independent(rows: Iterable[Sequence[int]]) -> list[tuple[int, ...]]:
    """Each row that is not in the span of those before it."""
    kept: list[tuple[int, ...]] = []
    for row in rows:
        if fmpq_mat([*map(list, kept), list(row)]).rank() > len(kept):
            kept.append(tuple(row))
    return kept
