"""The state of a walk through a program: where it is, and the statements that it has found."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import islpy as isl

from ...._support import control, limits
from ....errors import ParseError
from ....presburger.combining import coalesced
from . import integers
from .assumptions import Assumptions
from .integers import COUNTER_PREFIX, Integer
from .records import Cursor, Draft, Level, Origin, Storage, Touch


@dataclass(frozen=True)
class Mark:
    """A moment that a walk can go back to."""

    statements: int
    origins: int
    faults: int
    assumptions: Assumptions


class Walk:
    """Accesses and arithmetic go to `draft`, the statement under way, and happen at `cursor`.

    `faults` are errors that the program would certainly meet. They are raised at the end, since a part of the
    program may be walked on trial, with values that it never has.
    """

    def __init__(self, source: str | None, params: Mapping[str, int]) -> None:
        self.source = source
        self.assumptions = Assumptions(params)
        self.cursor = Cursor()
        self.draft = Draft(self.cursor, 0, "", optional=True)
        self.statements: list[Draft] = []
        self.origins: list[Origin] = []
        self.faults: list[ParseError] = []
        self.unknowns: dict[str, str] = {}  # symbols for numbers that data decide, each with the reason
        self._ranges: dict[str, isl.Set] = {}
        self._clock = itertools.count()

    def mark(self) -> Mark:
        return Mark(len(self.statements), len(self.origins), len(self.faults), self.assumptions.copy())

    def go_back(self, mark: Mark) -> None:
        del self.statements[mark.statements :], self.origins[mark.origins :], self.faults[mark.faults :]
        self.assumptions = mark.assumptions.copy()

    def refusal(self, reason: str) -> ParseError:
        return ParseError(reason, self.source, self.draft.line)

    def note(self, text: str) -> None:
        self.assumptions.notes[text] = None

    # What holds here.

    @property
    def valid(self) -> isl.Set:
        return self.cursor.where.intersect(self.assumptions.context)

    def unknowns_in(self, *parts: Integer | isl.Set) -> frozenset[str]:
        return integers.counters_in(*parts).intersection(self.unknowns) if self.unknowns else frozenset()

    def _possible(self, points: isl.Set, about: isl.Set) -> isl.Set:
        """The points at which the unknown numbers in `about` lie in their ranges."""
        return integers.all_of(
            [points, *(self._ranges[name] for name in self.unknowns_in(about) & self._ranges.keys())]
        )

    def always(self, condition: isl.Set) -> bool:
        return condition.plain_is_universe() or self._possible(self.valid, condition).is_subset(condition)

    def never(self, condition: isl.Set) -> bool:
        return condition.plain_is_empty() or self._possible(self.valid, condition).is_disjoint(condition)

    def same(self, left: Integer, right: Integer) -> bool:
        return left is right or self.always(integers.equal(left, right))

    def assume(self, condition: isl.Set, otherwise: str) -> bool:
        """Whether the condition always holds, once unusual parameter values, for which `otherwise`, are left out."""
        if self.always(condition):
            return True
        if self.unknowns_in(condition):
            return False
        failing = self.cursor.where.subtract(condition)
        if not self.assumptions.is_unusual(failing):
            return False
        # A condition on the parameters alone gives a simpler context if it is also asked of runs that do not get here.
        everywhere = condition.complement()
        simple = not integers.counters_in(condition) and self.assumptions.is_unusual(everywhere)
        self.assumptions.exclude(everywhere if simple else failing, otherwise)
        return True

    def choose(self, condition: isl.Set, then: Integer, otherwise: Integer) -> Integer:
        if self.always(condition):
            return then
        if self.never(condition):
            return otherwise
        return integers.by_cases([(condition, then), (condition.complement(), otherwise)])

    def smallest(self, left: Integer, right: Integer) -> Integer:
        if self.always(integers.at_least(left, right)):
            return right
        return self.choose(integers.at_least(right, left), left, right)

    def largest(self, left: Integer, right: Integer) -> Integer:
        return -self.smallest(-left, -right)

    # Moving.

    @contextmanager
    def at(self, cursor: Cursor) -> Iterator[None]:
        before, self.cursor = self.cursor, cursor
        try:
            yield
        finally:
            self.cursor = before

    def narrowed(self, condition: isl.Set = integers.ALWAYS, doubt: str | None = None) -> Cursor:
        """The cursor where a condition holds. One on an unknown number may hold wherever it does for some value."""
        cursor = self.cursor
        if unknown := self.unknowns_in(condition):
            if self.always(condition):
                condition = integers.ALWAYS
            else:
                condition = integers.for_some(self._possible(condition, condition), unknown)
                doubt = doubt or self.unknowns[min(unknown)]
        where = cursor.where if condition.plain_is_universe() else coalesced(cursor.where.intersect(condition))
        return Cursor(where, cursor.doubt or doubt, cursor.levels, cursor.unbounded, cursor.doubts + bool(doubt))

    def fresh_counter(self) -> str:
        return f"{COUNTER_PREFIX}{next(self._clock)}"

    def new_level(self, name: str, rising: bool = True) -> Level:
        limits.enforce("nesting", len(self.cursor.levels) + 1, f"the depth of the loop on line {self.draft.line}")
        return Level(self.fresh_counter(), name, rising, next(self._clock))

    def inside(self, level: Level, iterations: isl.Set, doubt: str | None = None) -> Cursor:
        return replace(self.narrowed(iterations, doubt), levels=(*self.cursor.levels, level))

    def inside_unbounded(self, level: Level, reason: str) -> Cursor:
        """The inside of a loop that counts from 0, and of which it is not known when it ends."""
        return replace(self.inside(level, integers.at_least(level.value, 0), reason), doubt=reason, unbounded=True)

    def until(self, iterations: isl.Set, leaving: isl.Set, level: Level) -> isl.Set:
        """The iterations of a loop up to the first that is `leaving`."""
        earlier = integers.symbol(other := self.fresh_counter())
        left = integers.substitute_in(leaving, {level.counter: earlier})
        left &= integers.below(earlier, level.value) if level.rising else integers.below(level.value, earlier)
        return integers.any_of([iterations.subtract(integers.for_some(left, [other]))])

    def last_iteration(self, inside: Cursor) -> dict[str, Integer]:
        """The last value of the innermost loop's counter. Outside the context, the loop need not have one."""
        level, context = inside.levels[-1], self.assumptions.context
        last = integers.last_value(inside.where & context, level.counter, level.rising)
        return {level.counter: integers.simplified(last, context)}

    @contextmanager
    def over(self, extents: Sequence[Integer], doubt: str | None = None) -> Iterator[tuple[Integer, ...]]:
        """Go inside loops over an array of this shape, and give the index."""
        index = []
        with self.at(self.narrowed(doubt=doubt)):
            for extent in extents:
                taken = {level.name for level in self.cursor.levels}
                level = self.new_level(next(name for k in itertools.count() if (name := f"i{k}") not in taken))
                self.cursor = self.inside(level, integers.between(0, level.value, extent))
                index.append(level.value)
            yield tuple(index)

    # Writing down.

    @contextmanager
    def statement(self, line: int | None = None, text: str | None = None, optional: bool = False) -> Iterator[None]:
        """A statement at the cursor. Its line and text are by default those of the one under way."""
        outer = self.draft
        self.draft = Draft(self.cursor, line or outer.line, text or outer.text, optional)
        try:
            yield
            self.finish()
        finally:
            self.draft = outer

    def finish(self) -> Draft:
        """End the statement under way and give it. What follows goes to an optional one at the same place."""
        control.checkpoint()
        draft = self.draft
        draft.order = next(self._clock)
        self.statements.append(draft)
        self.draft = Draft(draft.cursor, draft.line, draft.text, optional=True)
        return draft

    def touch(self, storage: Storage, subscripts: Sequence[Integer] = (), *, write: bool = False) -> None:
        self.draft.touches.append(Touch(storage, write, tuple(subscripts), self.cursor))

    def somewhere(self, reason: str) -> Integer:
        """An index that is not known. A subscript made from it may be anywhere on its axis."""
        name = self.fresh_counter()
        self.unknowns[name] = f"a subscript on line {self.draft.line} is not affine: {reason}"
        return integers.symbol(name)

    def up_to(self, limit: Integer, reason: str) -> Integer:
        """A number from 0 to `limit` that data decide."""
        name = self.fresh_counter()
        span = integers.between(0, integers.symbol(name), limit + 1)
        self._ranges[name] = integers.for_some(self._possible(span, span), self.unknowns_in(span))
        self.unknowns[name] = reason
        return integers.symbol(name)

    def lose(self, storage: Storage, reason: str, *, written: bool = True) -> None:
        """Code that is not followed may read any part of an array any number of times, and write it if `written`."""
        for write in (False, True)[: 1 + written]:
            self.draft.touches.append(Touch(storage, write, None, self.cursor, reason))

    def compute(self, sources: Iterable[Origin], operations: int = 0, floating: bool | None = False) -> Origin:
        origin = Origin(list(sources), operations, floating, self.cursor)
        if operations:
            self.draft.work.append(origin)
        return origin

    def steer(self, *origins: Origin) -> None:
        self.origins.append(Origin(list(origins), steers=True))

    def use(self, *origins: Origin) -> None:
        self.origins.append(Origin(list(origins), is_data=True))

    def give_up_work(self, reason: str) -> None:
        self.draft.unknown_work = self.draft.unknown_work or reason
