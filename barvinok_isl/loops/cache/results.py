"""The numbers in a report of cache misses."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction

from ..model import LoopNest

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A number of misses judged from samples. It lies from `low` to `high` with a confidence of at least 95%."""

    misses: int
    low: int
    high: int


@dataclass(frozen=True)
class Level:
    """The misses in a cache of `size` bytes, compulsory ones included: either `misses` or `estimate` is None.

    `bytes` are those of the lines fetched. They and `operations_per_byte` are None unless they are known exactly.
    """

    size: int
    misses: int | None
    estimate: Estimate | None
    bytes: int | None
    operations_per_byte: Fraction | None


@dataclass(frozen=True)
class MissCounts:
    """Of a nest, a statement, a reference or an array. `compulsory` is None in an estimate."""

    accesses: int
    compulsory: int | None
    levels: tuple[Level, ...]


@dataclass(frozen=True)
class ReferenceMisses(MissCounts):
    """`element` is the array with its subscripts, where those are one affine expression each."""

    statement: str
    array: str
    write: bool
    element: str


@dataclass(frozen=True)
class MissCurve:
    """For each array, its misses at each of the `sizes`, as a share of the accesses to all arrays."""

    sizes: tuple[int, ...]
    ratios: Mapping[str, tuple[float, ...]]
    exact: bool


@dataclass(frozen=True)
class NestMisses(MissCounts):
    """The fields of a `CacheReport`."""

    nest: LoopNest
    params: Mapping[str, int]
    line_size: int
    aligned_rows: bool
    method: str
    samples: int | None
    operations: int | None
    statements: Mapping[str, MissCounts]
    references: tuple[ReferenceMisses, ...]
    arrays: Mapping[str, MissCounts]
    curve: MissCurve | None
    notes: tuple[str, ...]

    @property
    def exact(self) -> bool:
        return self.samples is None
