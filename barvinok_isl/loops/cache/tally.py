"""What the exact routes find for one reference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Tally:
    """`misses` has one entry a capacity, and includes the compulsory ones."""

    compulsory: int
    misses: tuple[int, ...]

    @staticmethod
    def of(compulsory: int, by_reach: Sequence[int]) -> Tally:
        """From the number of reuses that miss exactly 0, 1, ... of the capacities."""
        return Tally(compulsory, tuple(compulsory + sum(by_reach[k:]) for k in range(1, len(by_reach))))
