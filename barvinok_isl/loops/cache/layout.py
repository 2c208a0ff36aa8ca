"""Where the elements of an array lie, in lines.

A line is named by the element that it starts at. The maps here allow a line to start at *every* element, so they
need no floors, and isl is quick on them whatever the row length. The real lines are the starts whose address is a
multiple of the line; that congruence is imposed last, when points are counted.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import islpy as isl


@dataclass(frozen=True)
class Layout:
    """A row-major array that starts on a line. `extents` leaves out the first dimension, whose extent is immaterial.

    `line` is the number of elements in a line. A row is never shorter, so a line lies in at most two rows.
    """

    name: str
    extents: tuple[int, ...]
    line: int

    def __post_init__(self) -> None:
        assert not self.extents or self.extents[-1] >= self.line

    @property
    def rank(self) -> int:
        return len(self.extents) + 1

    @cached_property
    def strides(self) -> tuple[int, ...]:
        return strides_of(self.extents)

    @cached_property
    def address(self) -> isl.Map:
        """From an element to its distance from the first."""
        return _linear_map(self.strides)

    @cached_property
    def small_address(self) -> isl.Map:
        """The same modulo the line, with small coefficients."""
        return _linear_map([stride % self.line for stride in self.strides])

    @cached_property
    def line_start(self) -> isl.Map:
        """From an element and its place in its line, to the element at which that line starts."""
        element = [f"c{k}" for k in range(self.rank)]
        *row, column = element
        source = f"[{', '.join(element)}, p]"
        in_row = f" and p <= {column}" if self.extents else ""
        cases = [f"{source} -> [{', '.join([*row, f'{column} - p'])}] : 0 <= p < {self.line}{in_row}"]
        for carry in range(self.rank - 1):
            if self.strides[carry] % self.line == 0:
                continue
            # The line starts in the previous row: subscript `carry` is one less, and the later ones are at their end.
            start = [*row[:carry], f"{row[carry]} - 1", *(str(extent - 1) for extent in self.extents[carry:-1])]
            start.append(f"{column} - p + {self.extents[-1]}")
            holds = [f"0 <= {column} < p < {self.line}", *(f"{name} = 0" for name in row[carry + 1 :])]
            if carry:
                holds.append(f"{row[carry]} > 0")
            cases.append(f"{source} -> [{', '.join(start)}] : {' and '.join(holds)}")
        return isl.Map(f"{{ {'; '.join(cases)} }}")

    @cached_property
    def covering_lines(self) -> isl.Map:
        """From an element to the start of each line that would hold it."""
        return self.line_start.project_out(isl.dim_type.in_, self.rank, 1)


def strides_of(extents: Sequence[int]) -> tuple[int, ...]:
    """The distance between neighbours in each dimension, from the extents of all but the first."""
    return tuple(math.prod(extents[k:]) for k in range(len(extents) + 1))


def linear_text(coefficients: Sequence[int], names: Sequence[str]) -> str:
    """A linear form as isl reads it."""
    return " + ".join(f"{factor} * {name}" for factor, name in zip(coefficients, names, strict=True)) or "0"


def _linear_map(coefficients: Sequence[int]) -> isl.Map:
    names = [f"c{k}" for k in range(len(coefficients))]
    return isl.Map(f"{{ [{', '.join(names)}] -> [{linear_text(coefficients, names)}] }}")
