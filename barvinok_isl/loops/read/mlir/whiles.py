"""`scf.while`, which is a counted loop if its condition is affine in integers that advance by constants."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Cursor, Level, Origin, Storage
from ..symbolic.truth import Truth
from . import arithmetic, forms
from .forms import Malformed
from .scope import Buffer, Register, Scope, plain
from .syntax import Block, Operation

Enter = Callable[[Operation, Sequence[Block]], AbstractContextManager[list[str]]]


class WhileLoop:
    """The first region ends in the test, and hands values to the second, or out of the loop. `enter` walks a region."""

    def __init__(self, scope: Scope, operation: Operation, enter: Enter) -> None:
        if len(operation.regions) != 2:
            raise Malformed("it should have two regions")
        self.scope, self.walk, self.operation, self.enter = scope, scope.walk, operation, enter
        operands = forms.values_in(operation.header)
        self.names = forms.values_in(operation.regions[0][0].arguments) if operation.generic else operands[::2]
        self.firsts = [scope.read(name) for name in (operands if operation.generic else operands[1::2])]
        self.cells = [Storage(plain(name)) for name in self.names]
        self.why = f"it is carried by the loop on line {operation.line}"

    def run(self) -> None:
        walk, level = self.walk, self.walk.new_level("trip")
        for cell in self.cells:
            walk.touch(cell, write=True)
        walk.finish()
        running = [
            None if first.integer is None or step is None else first.integer + level.value * step
            for first, step in zip(self.firsts, self._steps(), strict=True)
        ]
        inside, carried = self._tests_reached(level, running), self._carried(running)
        with walk.at(inside):
            truth, handed = self._test(carried)
            for value, following in zip(carried, self._body(truth, handed), strict=True):
                value.origin.sources.append(following.origin)
        last = walk.last_iteration(inside) if inside.doubts == walk.cursor.doubts else None
        for name, value in zip(self.operation.results, handed, strict=False):
            integer = None if last is None or value.integer is None else integers.substitute(value.integer, last)
            self.scope[name] = replace(value, integer=integer, truth=None, why=self.why)

    @contextmanager
    def _on_trial(self) -> Iterator[None]:
        mark = self.walk.mark()
        yield
        self.walk.go_back(mark)

    def _steps(self) -> list[int | None]:
        """What an iteration adds to each carried value, whatever they all are; None where that is no constant."""
        walk = self.walk
        starts = [None if first.integer is None else integers.symbol(walk.fresh_counter()) for first in self.firsts]
        with self._on_trial():
            ends = [value.integer for value in self._body(*self._test(self._carried(starts)))]
        steps = (None if a is None or b is None else b - a for a, b in zip(starts, ends, strict=True))
        return [step if isinstance(step, int) else None for step in steps]

    def _tests_reached(self, level: Level, running: Sequence[Integer | None]) -> Cursor:
        walk, started = self.walk, integers.at_least(level.value, 0)
        with self._on_trial(), walk.at(walk.inside(level, started)):
            truth, _ = self._test(self._carried(running))
            assumptions = walk.assumptions
        walk.assumptions = assumptions  # The condition may rest on some that were made on trial.
        leaving = started.subtract(truth.holds)
        if walk.assume(integers.for_some(leaving, [level.counter]), "a loop does not end"):
            return walk.inside(level, walk.until(started, leaving, level), truth.doubt)
        return walk.inside_unbounded(level, truth.doubt or f"the loop on line {self.operation.line} may not end")

    def _carried(self, values: Sequence[Integer | None]) -> list[Register]:
        parts = zip(self.firsts, values, self.cells, strict=True)
        return [Register(Origin([first.origin]), value, why=self.why, cell=cell) for first, value, cell in parts]

    def _test(self, carried: Sequence[Register]) -> tuple[Truth, list[Register]]:
        scope, walk = self.scope, self.walk
        scope.values.update(zip(self.names, carried, strict=True))
        with self.enter(self.operation, self.operation.regions[0]) as (name, *handed):
            condition = scope.read(name)
            truth = arithmetic.truth_of(scope, condition)
            (walk.use if truth.doubt else walk.steer)(condition.origin)
            return truth, [scope.read(each) if isinstance(value := scope[each], Buffer) else value for each in handed]

    def _body(self, truth: Truth, handed: Sequence[Register]) -> list[Register]:
        """The values that it gives to the next test."""
        scope, walk, region = self.scope, self.walk, self.operation.regions[1]
        scope.values.update(zip(forms.values_in(region[0].arguments), handed, strict=True))
        with walk.at(walk.narrowed(truth.holds, truth.doubt)), self.enter(self.operation, region) as yielded:
            following = [scope.read(name) for name in yielded]
            for cell in self.cells:
                walk.touch(cell, write=True)
            return following
