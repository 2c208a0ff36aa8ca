"""flint's substitution into a polynomial, in steps between which a timeout can end it.

A call into flint cannot be stopped, and one substitution of high degree can take minutes. Horner's rule does the same
by products with one image at a time, each about as quick as copying the result so far.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import control

if TYPE_CHECKING:
    from flint import fmpq, fmpq_mpoly

_QUICK_WORK = 10**7  # terms times possible monomials: flint takes well under a second for these


def composed(polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """`polynomial.compose(*images)`, in the images' context. There is at least one, and each is affine."""
    context = images[0].context()
    if control.current().deadline is None or _work(polynomial, images) < _QUICK_WORK:
        return polynomial.compose(*images, ctx=context)
    return by_horner([([*map(int, powers)], coefficient) for powers, coefficient in polynomial.terms()], images)


def by_horner(terms: Sequence[tuple[Sequence[int], fmpq]], images: Sequence[fmpq_mpoly]) -> fmpq_mpoly:
    """The sum of each coefficient times the images to its powers."""
    total = images[0] * 0
    column = next((i for i in range(len(images)) if any(powers[i] for powers, _ in terms)), None)
    if column is None:
        return total + sum(coefficient for _, coefficient in terms)
    by_power: dict[int, list[tuple[Sequence[int], fmpq]]] = {}
    for powers, coefficient in terms:
        by_power.setdefault(powers[column], []).append(([*powers[:column], 0, *powers[column + 1 :]], coefficient))
    for power in range(max(by_power), -1, -1):
        control.checkpoint()
        total *= images[column]
        if power in by_power:
            total += by_horner(by_power[power], images)
    return total


def _work(polynomial: fmpq_mpoly, images: Sequence[fmpq_mpoly]) -> int:
    """A power k of an image of n terms has at most C(k + n - 1, k) terms."""
    degrees = [max(int(degree), 0) for degree in polynomial.degrees()]
    sizes = (math.comb(k + max(len(image), 1) - 1, k) for k, image in zip(degrees, images, strict=True))
    symbols = images[0].context().nvars()
    return len(polynomial) * min(math.prod(sizes), math.comb(max(int(polynomial.total_degree()), 0) + symbols, symbols))
