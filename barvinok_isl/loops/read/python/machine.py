"""Turns operations on whole arrays into loops.

An operation gives a `Computed` array, and records nothing yet. Whatever takes each of its elements once does the work
in its own loop, so `u += 2 * v` is one loop; whatever needs an element twice has it stored first, as numpy does.
"""

from __future__ import annotations

import ast
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Draft, Storage, Touch
from ..symbolic.walk import Walk
from . import dtypes
from .dtypes import NumberType
from .lessons import Lessons, learn
from .objects import (
    Array,
    Computed,
    Defined,
    Extents,
    Index,
    Items,
    Opaque,
    Scalar,
    Series,
    Unfollowed,
    Value,
    View,
    storages_of,
    whole,
)


@dataclass(frozen=True)
class ActiveLoop:
    """A loop of the source that is being walked. `position` counts its iterations from 0."""

    node: ast.AST
    counter: str
    position: Integer
    can_unroll: bool


class Machine:
    def __init__(self, walk: Walk, lessons: Lessons) -> None:
        self.walk, self.lessons = walk, lessons
        self.loops: list[ActiveLoop] = []
        self.past_loops: list[ActiveLoop] = []  # A number that one leaves behind may wait for it to be written out.
        self.made_up: set[str] = set()  # the parameters that stand for extents which nobody gave
        self.handed_over: dict[str, str] = {}  # inputs that code which is not followed has got, with the reason
        self.sites: dict[Storage, tuple[Hashable, tuple[ast.AST, ...]]] = {}  # where and in which loops each is made
        self._storages: dict[Hashable, Storage] = {}
        self._site: tuple[Hashable, ...] = ()
        self._serial = count()
        self._pending: list[Computed] = []

    @property
    def line(self) -> int:
        return self.walk.draft.line

    def fault(self, reason: str) -> None:
        """The program raises an error here, if it gets here."""
        if self.walk.cursor.doubt is None and not integers.symbols_in(self.walk.valid) - set(self.walk.cursor.counters):
            self.walk.faults.append(self.walk.refusal(reason))

    # Storage.

    @contextmanager
    def site(self, step: Hashable) -> Iterator[None]:
        """A place in the program. Each time that it is walked, its allocations give the same arrays."""
        before = self._site, self._serial
        self._site, self._serial = (*self._site, step), count()
        try:
            yield
        finally:
            self._site, self._serial = before

    def allocate(self, shape: Sequence[Integer], kind: NumberType, guess: str | None = None) -> View:
        key = (self._site, next(self._serial))
        turns = [(loop, n) for loop in self.loops if (n := self.lessons.generations.get((loop.node, key)))]
        storage = self._storages.setdefault(key, Storage("temporary", named=False))
        storage.shape, storage.element_size = (*(n for _, n in turns), *shape), kind.size
        self.sites[storage] = key, tuple(loop.node for loop in self.loops)
        return whole(storage, tuple(shape), kind.strong, guess, [loop.position % n for loop, n in turns])

    def christen(self, view: View, name: str) -> None:
        """An array that the code makes is known by the first name that it gets."""
        for storage in view.storages:
            if not storage.named:
                storage.name, storage.named = name, True

    def computed(
        self, shape: Sequence[Integer], kind: NumberType, element: Callable[[Index], None], *operands: Value
    ) -> Scalar | Computed:
        """The result of an operation, whose `element` reads the operands."""
        self.take(*operands)
        if not shape:
            element(())
            return Scalar(kind.strong, why=f"it is computed from an array on line {self.line}")
        alike = (each for each in operands if isinstance(each, Array) and len(each.shape) == len(shape))
        self._pending.append(Computed(tuple(shape), kind.strong, element, next((a.guess for a in alike), None)))
        return self._pending[-1]

    def take(self, *values: Value) -> None:
        """Undertake to read each element of these arrays once."""
        for value in values:
            if isinstance(value, Computed):
                value.taken = True

    def consume(self, array: Array) -> None:
        self.take(array)
        if isinstance(array, Computed) or array.storages:
            with self.walk.over(array.shape) as index, self.walk.statement():
                self.access(array, index)

    def stored(self, array: Array) -> View:
        if isinstance(array, View):
            return array
        if array.stored is None:
            array.taken, view = True, self.allocate(array.shape, array.type, array.guess)
            self.fill(view, array.element)
            array.stored = view
        return array.stored

    def kept(self, value: Value) -> Value:
        """The value, in a form that can be used more than once."""
        if isinstance(value, Series) and value.is_iterator:
            why = f"the iterator that is kept on line {self.line} may have been used before"
            left = None if value.length is None else self.walk.up_to(value.length, why)
            return Series(left, lambda _: value.at(self.walk.somewhere(why)), why, storages=value.storages)
        return self.stored(value) if isinstance(value, Computed) else value

    def settle(self) -> None:
        """Do the work that is still owed, before its operands change or control flows elsewhere."""
        pending, self._pending = self._pending, []
        for array in pending:
            if not array.taken:
                self.stored(array)

    # Accesses.

    def access(self, array: Array, index: Index, *, write: bool = False) -> None:
        if isinstance(array, Computed) and array.stored is None:
            array.element(index)
            return
        walk = self.walk
        for spot in self.stored(array).locate(index):
            if spot.guard is integers.ALWAYS and spot.doubt is None:
                walk.touch(spot.storage, spot.subscripts, write=write)
            elif not walk.never(spot.guard):
                with walk.at(walk.narrowed(spot.guard, spot.doubt)):
                    walk.touch(spot.storage, spot.subscripts, write=write)

    def hold(self) -> list[Storage]:
        """End the scalar work so far, so that a loop can use it. The result is the variables that such a loop reads."""
        walk, draft = self.walk, self.walk.draft
        cells = [touch.storage for touch in draft.touches if touch.storage.shape == () and not touch.write]
        draft.optional = True
        if not draft.is_idle:
            cells.append(Storage("value", named=False))
            draft.touches.append(Touch(cells[-1], True, (), draft.cursor))
            walk.finish().optional = True
            walk.draft.touches += [Touch(cell, False, (), draft.cursor) for cell in dict.fromkeys(cells)]
        return list(dict.fromkeys(cells))

    def fill(self, target: View, element: Callable[[Index], None]) -> None:
        """One loop nest, which does the work for each element and writes it."""
        self.walk.draft.optional = True
        with self.walk.over(target.shape) as index, self.walk.statement():
            element(index)
            self.access(target, index, write=True)

    def overwrite(self, target: View, element: Callable[[Index], None]) -> None:
        """`fill`, for a target that the work may read. numpy then behaves as if all was read before any is written."""
        walk = self.walk
        self.settle()
        self.hold()
        mark = walk.mark()
        self.fill(target, element)
        if self._reads_its_own_writes(walk.statements[mark.statements :]):
            walk.go_back(mark)
            buffer = self.allocate(target.shape, target.type)
            self.fill(buffer, element)
            self.fill(target, lambda index: self.access(buffer, index))

    def _reads_its_own_writes(self, drafts: Sequence[Draft]) -> bool:
        counters = drafts[-1].cursor.counters[len(self.walk.cursor.levels) :]
        reads = [touch for draft in drafts for touch in draft.touches if not touch.write and touch.subscripts]
        for write in (touch for touch in drafts[-1].touches if touch.write and touch.subscripts):
            rivals = [read for read in reads if read.storage is write.storage]
            if not rivals or self.walk.unknowns_in(*write.subscripts or ()):
                continue
            renamed = {counter: integers.symbol(self.walk.fresh_counter()) for counter in counters}
            written = [integers.substitute(subscript, renamed) for subscript in write.subscripts or ()]
            earlier = integers.precedes(list(renamed.values()), [integers.symbol(counter) for counter in counters])
            earlier &= integers.substitute_in(write.cursor.where, renamed)
            for read in rivals:
                clash = integers.all_of(
                    [earlier, read.cursor.where, *map(integers.equal, written, read.subscripts or ())]
                )
                if not self.walk.never(clash):
                    return True
        return False

    # What is not followed.

    def lose(self, reason: str, *values: Value, written: bool = True) -> Opaque:
        """Hand the values to code that may read them at will, and change them if `written`."""
        for value in map(self.kept, values):
            if isinstance(value, Scalar):
                self.walk.use(value.origin)
                if value.guess and written:
                    self.handed_over[value.guess] = reason
            elif isinstance(value, Items):
                learn(self.lessons.changed_lists, value.listed if written else None)
                self.lose(reason, *value.values, written=written)
            elif isinstance(value, Defined):  # Whoever has it may call it.
                self.lose(reason, *value.reach())
            else:
                for storage in storages_of(value):
                    self.walk.lose(storage, reason, written=written)
        return Opaque(reason)

    def forget_lists(self, value: Value) -> None:
        """Lists that can be changed under another name cannot be taken for constant."""
        if isinstance(value, Items):
            learn(self.lessons.changed_lists, value.listed)
            for each in value.values:
                self.forget_lists(each)

    def give_up(self, reason: str, *values: Value, written: bool = True) -> Opaque:
        """`lose`, where the arithmetic that is done is not known either."""
        self.settle()
        self.walk.give_up_work(reason)
        return self.lose(reason, *values, written=written)

    # Integers.

    def steering(self, value: Value) -> Integer | None:
        """The integer that a bound, an extent or a condition needs, for which short loops are written out."""
        if not isinstance(value, Scalar):
            return None
        self.walk.steer(value.origin)
        if value.integer is None:
            self.unroll(value.blame)
        return value.integer

    def unroll(self, counters: frozenset[str]) -> None:
        for loop in (*self.loops, *self.past_loops) if counters else ():
            if loop.counter in counters and loop.can_unroll:
                learn(self.lessons.unrolled, loop.node)

    def integer(self, value: Value) -> Integer:
        if (found := self.steering(value)) is None:
            raise Unfollowed(f"a size is not affine: {why_unknown(value)}")
        return found

    def constant(self, value: Value) -> int:
        if not isinstance(found := self.integer(value), int):
            self.unroll(integers.counters_in(found))
            raise Unfollowed("it needs a constant; give values with -p or params=")
        return found

    def size(self, shape: Extents) -> Integer:
        total: Integer = 1
        for extent in shape:
            if (product := self.walk.assumptions.product(total, extent)) is None:
                self.unroll(integers.counters_in(*shape))
                raise Unfollowed("the size of an array is not affine")
            total = product
        return total

    def array(self, value: Value) -> Array:
        """The value as an operand that must be an array. A list of numbers becomes one that lies nowhere."""
        if isinstance(value, Array):
            return value
        if isinstance(value, Items):
            scalars = [each for each in value.values if isinstance(each, Scalar)]
            if scalars and len(scalars) == len(value.values):
                self.walk.use(*(each.origin for each in scalars))
                return View((len(scalars),), dtypes.common([each.type for each in scalars]), lambda _: [], frozenset())
        if isinstance(value, Scalar) and value.guess:
            raise Unfollowed(f"the shape of {value.guess} is not known; give it with --shape or shapes=")
        raise Unfollowed(value.why if isinstance(value, Opaque) else "an operand is not an array")


def why_unknown(value: Value) -> str:
    return value.why if isinstance(value, Scalar | Opaque) else "it is not an integer"
