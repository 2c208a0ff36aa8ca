"""The results of an analysis, as plain records."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..model import LoopNest
from .quantity import Quantity

ARRAY_METRICS = ("reads", "writes", "elements", "cache_lines")


@dataclass(frozen=True)
class ArrayCounts:
    """`reads` and `writes` count every access, `elements` and `cache_lines` the distinct ones."""

    element_size: int | None
    reads: Quantity
    writes: Quantity
    elements: Quantity
    cache_lines: Quantity


@dataclass(frozen=True)
class TileCounts:
    """Statements tiled together. A footprint's formula is in the tile's coordinates; its value is the largest."""

    statements: tuple[str, ...]
    sizes: Mapping[str, int]
    tiles: Quantity
    elements: Mapping[str, Quantity]
    bytes: Quantity


@dataclass(frozen=True)
class NestCounts:
    """`statements` maps each name to its executions, and `bytes` is the arrays' footprint.

    `general` is the nest that the formulas describe, where `nest` has values put in and so gives only the numbers.
    """

    nest: LoopNest
    params: Mapping[str, int]
    line_size: int
    statements: Mapping[str, Quantity]
    executions: Quantity
    operations: Quantity
    arrays: Mapping[str, ArrayCounts]
    bytes: Quantity
    flow_dependences: Quantity
    tilings: tuple[TileCounts, ...]
    notes: tuple[str, ...]
    flops: Quantity = field(default_factory=Quantity)
    general: LoopNest | None = None

    @property
    def operations_per_byte(self) -> Fraction | None:
        """`operations` over `bytes`, once both are numbers; an upper bound unless `operations` is exact."""
        done, touched = self.operations.value, self.bytes.value
        if isinstance(done, int) and isinstance(touched, int) and touched and self.bytes.exact:
            return Fraction(done, touched)
        return None
