"""Conditions of which a part may be affine, and a part decided by data."""

from __future__ import annotations

from dataclasses import dataclass

import islpy as isl

from .integers import ALWAYS


@dataclass(frozen=True)
class Truth:
    """Where a condition may hold, and where it may fail. The two overlap only with a `doubt`, which says why."""

    holds: isl.Set
    fails: isl.Set
    doubt: str | None = None

    @staticmethod
    def exactly(holds: isl.Set) -> Truth:
        return Truth(holds, holds.complement())

    @staticmethod
    def unknown(doubt: str) -> Truth:
        return Truth(ALWAYS, ALWAYS, doubt)

    def __invert__(self) -> Truth:
        return Truth(self.fails, self.holds, self.doubt)

    def __and__(self, other: Truth) -> Truth:
        holds, fails = self.holds.intersect(other.holds), self.fails.union(self.holds.intersect(other.fails))
        doubt = self.doubt or other.doubt
        return Truth(holds, fails, doubt if doubt and not holds.is_disjoint(fails) else None)

    def __or__(self, other: Truth) -> Truth:
        return ~(~self & ~other)
