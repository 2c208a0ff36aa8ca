"""A function that is listed point by point, as a few strided boxes on each of which it is constant."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeVar

from ..._kernel._count import Polyhedron
from ..._support import control

Box = tuple[range, ...]
_Value = TypeVar("_Value", bound=Hashable)

_STRIDE_COST = 3  # A stride brings a floor, which is worth it only if it saves more runs than this.
_STRIDES_TRIED = 32  # a period is found if it holds at most this many numbers


def strided_boxes(values: Iterable[tuple[Sequence[int], _Value]], dimension: int) -> list[tuple[_Value, Box]]:
    """Disjoint boxes, each with its value. The points come in lexicographic order.

    >>> strided_boxes([((i, j), 7) for i in range(0, 30, 3) for j in (1, 2)], 2)
    [(7, (range(0, 28, 3), range(1, 3)))]
    """
    boxes: list[tuple[tuple[int, ...], _Value, Box]] = [(tuple(point), value, ()) for point, value in values]
    for _ in range(dimension):
        control.checkpoint()
        lines: dict[tuple[tuple[int, ...], _Value, Box], list[int]] = {}
        for point, value, box in boxes:
            lines.setdefault((point[:-1], value, box), []).append(point[-1])
        boxes = [
            (point, value, (run, *box)) for (point, value, box), line in lines.items() for run in progressions(line)
        ]
    return [(value, box) for _, value, box in boxes]


def progressions(numbers: Sequence[int]) -> list[range]:
    """Increasing numbers as few arithmetic progressions with one stride.

    >>> progressions([n for n in range(29) if n % 4 < 2])
    [range(0, 29, 4), range(1, 26, 4)]
    """
    present, middle = set(numbers), (len(numbers) - 1) // 2
    stride, starts = 1, [number for number in numbers if number - 1 not in present]
    for count, later in enumerate(numbers[middle + 1 : middle + 1 + _STRIDES_TRIED], 1):
        if len(starts) <= count:  # A period of `count` numbers takes that many progressions.
            break
        control.checkpoint()
        step = later - numbers[middle]
        fewer = [number for number in numbers if number - step not in present]
        if len(fewer) + _STRIDE_COST * (stride == 1) < len(starts):
            stride, starts = step, fewer
    runs = []
    for start in starts:
        last = start
        while last + stride in present:
            last += stride
        runs.append(range(start, last + 1, stride))
    return runs


def as_polyhedron(box: Box, first_variable: int) -> Polyhedron:
    """The box over the atoms and the first variables, with one more variable for each stride.

    Its inequalities are the lower and the upper bound of each axis in turn.
    """
    strided = [axis for axis, run in enumerate(box) if len(run) > 1 and run.step > 1]
    width = 1 + len(box) + len(strided)

    def row(constant: int, coefficients: dict[int, int]) -> list[int]:
        return [constant, *(coefficients.get(column, 0) for column in range(width - 1))]

    equalities, inequalities = [], []
    for axis, run in enumerate(box):
        inequalities += [row(-run[0], {axis: 1}), row(run[-1], {axis: -1})]
    for number, axis in enumerate(strided):
        equalities.append(row(-box[axis].start, {axis: 1, len(box) + number: -box[axis].step}))
    return Polyhedron(equalities, inequalities, first_variable, width - first_variable)
