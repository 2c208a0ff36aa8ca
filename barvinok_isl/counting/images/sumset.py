"""The image of a box under an affine map, as a sum of arithmetic progressions in the bits of one long integer.

Adding {0, s, ..., (n - 1) s} to a set takes log n shifts, so the time follows the size of the image's bounding box,
however many the preimages are. The box may be sheared, and one coordinate of the image may be a floor.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import NamedTuple

from ..._kernel._count import Atoms, Polyhedron
from ..._support import control
from ..._support.limits import limit
from ..fixed.turns import Route
from .listing import POINT, SignedPolyhedra

_PLANNING_SECONDS = 1e-3
_SECONDS_PER_BIT = 1e-10  # for one shift
_COPIES = 4  # of the bits that are alive at once
_MOST_BITS = 2**31  # A shift cannot be stopped, and at this length takes a few tenths of a second.


class Progressions(NamedTuple):
    """The multiples of `divisor` among `start` plus one term of each progression 0, step, ..., size * step."""

    start: int
    steps: list[int]
    sizes: list[int]
    divisor: int

    @property
    def span(self) -> int:
        return self.start + sum(step * size for step, size in zip(self.steps, self.sizes, strict=True)) + 1

    def members(self) -> int:
        """How many they are.

        >>> Progressions(0, [3, 5], [2, 1], 1).members()  # 0, 3, 6 and 5, 8, 11
        6
        """
        bits = 1 << self.start
        for step, size in sorted(zip(self.steps, self.sizes, strict=True)):
            bits = _spread(bits, step, size)
        if self.divisor > 1:
            bits &= _spread(1, self.divisor, self.span // self.divisor)
        return bits.bit_count()


class AddingSets(Route[SignedPolyhedra]):
    """For the count of one piece without parameters."""

    def __init__(self, pieces: Sequence[Polyhedron], visible: int, weighted: bool) -> None:
        self._piece, self._visible = pieces[0], visible
        self._applies = len(pieces) == 1 and self._piece.first_variable == 1 and not weighted
        self.expected = _PLANNING_SECONDS if self._applies else math.inf

    def attempt(self, seconds: float) -> SignedPolyhedra | None:
        started = time.perf_counter()
        plan = as_progressions(self._piece, self._visible) if self._applies else None
        self.expected = math.inf
        if plan is not None and plan.span <= min(_MOST_BITS, 8 * limit("table_bytes") // _COPIES):
            self.expected = _SECONDS_PER_BIT * plan.span * sum(size.bit_length() for size in plan.sizes) / 2
        total = plan.members() if plan is not None and self.expected < seconds else None
        control.record("sumset", started, None if total is None else "sumset")
        return None if total is None else [(total, POINT)] * (total > 0)


def as_progressions(piece: Polyhedron, visible: int) -> Progressions | None:
    """With as many members as the image has points, if the piece is a box in some basis of a suitable lattice."""
    reduced = Atoms(0).reduce(piece, [[0] * column + [1] for column in range(1, visible + 1)])
    if reduced is None or not reduced.bounded or not reduced.dimension or not visible:
        return None
    rows = reduced.rest.inequalities
    constants = {tuple(row[1:]): row[0] for row in rows}
    slabs = [row for row in rows if row[1:] > [0] * reduced.dimension]
    sizes = [row[0] + constants.get(tuple(-entry for entry in row[1:]), -row[0] - 1) for row in slabs]
    if not len(rows) == 2 * len(slabs) == 2 * reduced.dimension or min(sizes) < 0:
        return None
    forms, index = _in_slacks(reduced.tracked, slabs)
    # The slacks of the integer points are a lattice of this index. One form with that denominator tells it.
    denominators = [denominator for _, denominator in forms]
    if math.prod(denominators) != index or index not in denominators:
        return None
    steps, stride = [0] * len(sizes), 1  # of a point's row-major position, with the floor's numerator innermost
    for (_, *coefficients), denominator in sorted(forms, key=lambda form: -form[1]):
        ends = [coefficient * size for coefficient, size in zip(coefficients, sizes, strict=True)]
        steps = [step + stride * coefficient for step, coefficient in zip(steps, coefficients, strict=True)]
        stride *= (sum(map(abs, ends)) // denominator + 1) * denominator
    if index == 1:
        common = math.gcd(*steps) or 1
        return Progressions(0, [abs(step) // common for step in steps], sizes, 1)
    # Turning a progression round moves the least sum to 0, and the other coordinates' strides are multiples of index.
    constant = max(forms, key=lambda form: form[1])[0][0]
    start = (constant + sum(min(step * size, 0) for step, size in zip(steps, sizes, strict=True))) % index
    return Progressions(start, [*map(abs, steps)], sizes, index)


def _in_slacks(forms: list[list[int]], slabs: list[list[int]]) -> tuple[list[tuple[list[int], int]], int]:
    """Each form as a row over the slabs' slacks, with its denominator; and the slabs' determinant."""
    import flint  # slow to import

    matrix = flint.fmpq_mat([[1, *[0] * len(slabs)], *slabs])
    result = []
    for row in (flint.fmpq_mat(forms) * matrix.inv()).tolist():
        denominator = math.lcm(*(int(entry.q) for entry in row))
        result.append(([int((entry * denominator).p) for entry in row], denominator))
    return result, abs(int(matrix.det().p))


def _spread(bits: int, step: int, size: int) -> int:
    """The set plus 0, step, ..., size * step."""
    done = 0
    while done < size and step:
        control.checkpoint("shifts", done, size)
        more = min(done + 1, size - done)
        bits |= bits << more * step
        done += more
    return bits
