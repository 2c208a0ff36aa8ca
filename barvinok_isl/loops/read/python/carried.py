"""The variables that one iteration of a loop hands to the next.

Each has a claim: its value at the start of an iteration, as a function of the loop's counter. The body is walked with
the claims, and they stand if each is true of the next iteration, which proves them by induction. One that fails is
replaced by the next in this order: unchanged; a constant step, or a rotation among variables; whatever the iteration
before left in it; unknown.
"""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Origin
from .lessons import StartAgain, learn
from .machine import Machine
from .merging import Variables, covers, forced, forgotten, is_sized_by_data, merged, substituted
from .objects import Opaque, Scalar, Value, View, storages_of

_LONGEST_CHAIN = 4  # An iteration may look this far back, as in `older, old = old, new`.


@dataclass(frozen=True)
class Counting:
    """A loop's counter, which advances by `step`, and the number of iterations before the current one."""

    node: ast.AST
    line: int
    counter: str
    step: int
    position: Integer

    def moved(self, iterations: int) -> dict[str, Integer]:
        return {self.counter: integers.symbol(self.counter) + iterations * self.step}


class Claims:
    def __init__(self, machine: Machine, loop: Counting, names: Collection[str], before: Variables) -> None:
        self.machine, self.loop = machine, loop
        self.first = {name: forced(before[name]) for name in sorted(names) if name in before}
        self.values: dict[str, Value] = {name: self._copy(value) for name, value in self.first.items()}
        self.names, self.attempts = sorted(names), Counter[str]()

    def _why(self, name: str) -> str:
        return f"{name} changes in the loop on line {self.loop.line}"

    @staticmethod
    def _copy(value: Value) -> Value:
        """A number gets an origin of its own, to which that of its next value can be added."""
        if not isinstance(value, Scalar):
            return value
        return replace(value, origin=Origin([value.origin]), literal=False, truth=None, ratio=None)

    def revise(self, after: Variables) -> bool:
        """Hold the claims against the variables at the end of an iteration that another follows; say if any failed."""
        ends = {name: forced(after[name]) for name in self.names if name in after}
        failed = [name for name, end in ends.items() if not self._stands(name, end)]
        self.values |= {name: self._copy(self._next_claim(name, ends)) for name in failed}
        self.attempts.update(failed)
        if not failed:
            self._close(ends)
        return bool(failed)

    def _stands(self, name: str, end: Value) -> bool:
        claimed = self.values.get(name)
        if end is claimed and not self.attempts[name]:
            return True
        if claimed is None or is_sized_by_data(self.machine, claimed):
            return False
        return covers(self.machine, substituted(self.machine, claimed, self.loop.moved(1), self._why(name)), end)

    def _next_claim(self, name: str, ends: Mapping[str, Value]) -> Value:
        machine, loop, why = self.machine, self.loop, self._why(name)
        first, claimed, end, attempt = self.first.get(name), self.values.get(name), ends[name], self.attempts[name]
        if isinstance(first, Scalar) and isinstance(end, View):
            machine.lessons.raise_rank(first.guess, len(end.shape))
            learn(machine.lessons.peeled, loop.node)
        if attempt == 0 and (guess := self._rotation(name, ends) or self._progression(first, end)):
            return guess
        numbers_only = isinstance(end, Scalar) and (end.integer is None or getattr(first, "integer", 0) is None)
        if attempt < _LONGEST_CHAIN and not numbers_only and not isinstance(claimed, Opaque):
            previous = substituted(machine, end, loop.moved(-1), why)
            starting = integers.equal(loop.position, 0)
            return merged(machine, [(starting, first), (starting.complement(), previous)], why) if first else previous
        unknown = forgotten(machine, [each for each in (first, claimed, end) if each is not None], why)
        if isinstance(unknown, Scalar):
            on_data = isinstance(end, Scalar) and end.integer is None and not end.blame
            return replace(unknown, blame=frozenset() if on_data else frozenset([loop.counter]))
        if isinstance(first, View):
            machine.unroll(frozenset([loop.counter]))
        return unknown

    def _progression(self, first: Value | None, end: Value) -> Value | None:
        if not (isinstance(first, Scalar) and isinstance(end, Scalar)) or first.integer is None or end.integer is None:
            return None
        step = integers.simplified(end.integer - first.integer, self.machine.walk.valid)
        return replace(first, integer=first.integer + self.loop.position * step) if isinstance(step, int) else None

    def _rotation(self, name: str, ends: Mapping[str, Value]) -> Value | None:
        """After `A, B = B, A`, a variable goes through the first values of all in its cycle."""
        cycle = [name]
        while True:
            source = next((other for other, value in self.values.items() if value is ends.get(cycle[-1])), None)
            if source is None or source not in self.first or source in cycle[1:]:
                return None
            if source == name:
                break
            cycle.append(source)
        turn = self.loop.position % len(cycle)
        cases = [(integers.equal(turn, place), self.first[each]) for place, each in enumerate(cycle)]
        return merged(self.machine, cases, self._why(name))

    def _close(self, ends: Mapping[str, Value]) -> None:
        machine, holders = self.machine, Counter[object]()
        for name, end in ends.items():
            if isinstance(claimed := self.values.get(name), Scalar) and isinstance(end, Scalar):
                claimed.origin.sources.append(end.origin)
            if not isinstance(claimed, Opaque):
                made = (machine.sites[storage] for storage in storages_of(end) if storage in machine.sites)
                holders.update(site for site, loops in made if self.loop.node in loops)
        # An array that is still in use cannot share its memory with the next one that is made at the same place.
        generations = machine.lessons.generations
        short = {
            (self.loop.node, site): n + 1
            for site, n in holders.items()
            if generations.get((self.loop.node, site), 1) <= n
        }
        if short:
            generations |= short
            raise StartAgain
