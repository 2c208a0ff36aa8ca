"""What a walk writes down: arrays, loops, accesses, arithmetic and statements."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import islpy as isl

from .integers import ALWAYS, Integer, Symbolic, symbol


@dataclass(eq=False)
class Storage:
    """An array, or a scalar variable if `shape` is empty. An extent, or the shape, is None where it is not known.

    One that is not `named` by the source bears a name that says what it is for. The extents of a `guessed`
    one are parameters that were made up for it, and that counts should not need.
    """

    name: str
    shape: tuple[Integer | None, ...] | None = ()
    element_size: int | None = None
    named: bool = True
    unsized: str | None = None
    strided: bool = False
    guessed: bool = False


@dataclass(frozen=True)
class Level:
    """A loop. `counter` is its symbol, `name` what the source calls it, and `order` its rank in the program."""

    counter: str
    name: str
    rising: bool
    order: int

    @property
    def value(self) -> Symbolic:
        return symbol(self.counter)


@dataclass(frozen=True)
class Cursor:
    """The values of the symbols at which the walk's place in the program is reached.

    With a `doubt`, which says why, it is reached at only some of them. `doubts` counts the decisions by data that
    lead here, and it is `unbounded` inside a loop on data.
    """

    where: isl.Set = ALWAYS
    doubt: str | None = None
    levels: tuple[Level, ...] = ()
    unbounded: bool = False
    doubts: int = 0

    @property
    def counters(self) -> list[str]:
        return [level.counter for level in self.levels]


@dataclass(frozen=True)
class Touch:
    """An access to one element. Without `subscripts` it stands for any number of them, and `reason` says why."""

    storage: Storage
    write: bool
    subscripts: tuple[Integer, ...] | None
    cursor: Cursor
    reason: str | None = None


@dataclass(eq=False)
class Origin:
    """How a scalar came about: from `sources`, by `operations` operations done at `cursor`.

    The operations count unless the result only steers, that is, only feeds subscripts, bounds and affine conditions.
    `floating` is None where their type is not known.
    """

    sources: list[Origin] = field(default_factory=list)
    operations: int = 0
    floating: bool | None = False
    cursor: Cursor = Cursor()
    steers: bool = False
    is_data: bool = False


def ancestry(origins: Iterable[Origin]) -> set[Origin]:
    """The origins given and all that they come from."""
    pending, seen = list(origins), set()
    while pending:
        if (origin := pending.pop()) not in seen:
            seen.add(origin)
            pending += origin.sources
    return seen


@dataclass(eq=False)
class Draft:
    """A statement in the making. An `optional` one is dropped if it touches no array and does no arithmetic."""

    cursor: Cursor
    line: int
    text: str
    optional: bool = False
    order: int = 0
    touches: list[Touch] = field(default_factory=list)
    work: list[Origin] = field(default_factory=list)
    unknown_work: str | None = None

    @property
    def touches_arrays(self) -> bool:
        return any(touch.storage.shape != () for touch in self.touches)

    @property
    def is_idle(self) -> bool:
        return not (self.work or self.unknown_work or self.touches_arrays)
