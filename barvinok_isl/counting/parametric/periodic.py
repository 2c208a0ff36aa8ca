"""Floors that cancel, as in floor(N/3) + floor((N+1)/3) + floor((N+2)/3) = N.

A floor is (e - r) / g, where r is the remainder of e modulo g. Some floors cancel when the polynomial is the same
for every tuple of remainders that they can have together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from flint import fmpq

from ..._kernel._count import Atoms
from .rings import Polynomial, ring

_MOST_REMAINDERS = 1024

Floors = dict[int, tuple[list[int], int]]


def without_cancelling_floors(atoms: Atoms, polynomial: Polynomial, columns: Sequence[int]) -> Polynomial:
    """An equal polynomial. Of its floors, in `columns`, it tries all at once, then those in the same parameters."""
    floors = {column: floor for column in columns if len((floor := atoms.definition(column))[0]) <= atoms.first_floor}
    groups: dict[tuple[int, ...], Floors] = {(): floors}
    if len(floors) > 1:
        for column, floor in floors.items():
            support = tuple(i for i, coefficient in enumerate(floor[0][1:]) if coefficient)
            groups.setdefault(support, {})[column] = floor
    for support, group in groups.items():
        if group and not (support and len(group) == len(floors)):
            shorter = _cancelled(polynomial, group, atoms.width)
            if shorter is not None and not support:
                return shorter
            polynomial = polynomial if shorter is None else shorter
    return polynomial


def _cancelled(polynomial: Polynomial, floors: Floors, width: int) -> Polynomial | None:
    if len(floors) == 1:
        ((column, (_, divisor)),) = floors.items()
        if polynomial.degrees()[column] < divisor:  # it takes g values to cancel
            return None
    # Values at one arbitrary point refute most cases before any polynomial is built.
    probe: list = [1, *(pow(i + 2, 5, 101) for i in range(width - 1))]
    numerators = [sum(a * x for a, x in zip(row, probe, strict=False)) for row, _ in floors.values()]
    remainders: list[tuple[int, ...]] = []
    expected = None
    for tuple_ in _remainders(floors):
        for (column, (_, divisor)), numerator, remainder in zip(floors.items(), numerators, tuple_, strict=True):
            probe[column] = fmpq(numerator - remainder, divisor)
        value = polynomial(*probe)
        if (remainders and value != expected) or len(remainders) == _MOST_REMAINDERS:
            return None
        remainders.append(tuple_)
        expected = value
    home = ring(width)
    images, result = list(home.columns), None
    for tuple_ in remainders:
        for (column, (row, divisor)), remainder in zip(floors.items(), tuple_, strict=True):
            images[column] = (home.linear(row) - remainder) / divisor
        version = polynomial.compose(*images)
        if result is not None and version != result:
            return None
        result = version
    return result


def _remainders(floors: Floors) -> Iterator[tuple[int, ...]]:
    """Every tuple of remainders: the constants' tuple, plus the group that the parameters' columns generate."""
    divisors = [divisor for _, divisor in floors.values()]
    longest = max(len(row) for row, _ in floors.values())
    start, *steps = zip(*(row + [0] * (longest - len(row)) for row, _ in floors.values()), strict=True)
    queue, seen = [start], {start}
    for current in queue:
        yield current
        for step in steps:
            moved = tuple((r + a) % g for r, a, g in zip(current, step, divisors, strict=True))
            if moved not in seen:
                seen.add(moved)
                queue.append(moved)
