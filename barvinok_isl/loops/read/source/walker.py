"""Follows control flow other than loops, and finds the points at which each statement may be executed."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Self

import islpy as isl

from ...._support import control
from ....errors import ParseError
from ....presburger.combining import coalesced
from . import alternatives, syntax, traversal
from .affine import Binding, Scope
from .effects import Effects, Setting
from .parameters import Parameters
from .paths import Found, Jump, Level, Live, joined, united
from .syntax import Block, Execute, Expression, If, Leave, Loop, Node, Place, Variable
from .touches import Reach


class Walker(ABC):
    """Walks dead code too, so that statements keep their numbers whatever the values of the parameters."""

    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.found: list[Found] = []
        self.jumps: list[Jump] = []
        self.bindings: dict[Variable, Binding] = {}
        self.levels: tuple[Level, ...] = ()
        self.unset: Collection[Variable] = ()
        self.steering: Collection[Variable] = ()
        self.unlisted: set[Variable] = set()  # scalars that are also used where no statement records it
        self.too_long: set[int] = set()  # the ids of loops that outlasted one unrolling, and are spared another
        self.is_trial = False
        self.order = 0
        self.sure: list[alternatives.Group] = []  # the accesses that each run of the current arm makes
        self._arm: Live | None = None
        self._alternatives = 0

    def trial(self, bindings: Mapping[Variable, Binding]) -> Self:
        """A walker that finds values and jumps for other bindings, and records nothing."""
        other = copy.copy(self)
        other.found, other.jumps, other.sure, other.bindings, other.is_trial = [], [], [], dict(bindings), True
        return other

    def scope(self, where: isl.Set) -> Scope:
        return Scope(self.parameters, self.unset, self.bindings, where)

    def narrowed(self, live: Live, points: isl.Set, doubt: str | None = None) -> Live:
        if live.dead or (points.plain_is_universe() and doubt is None):
            return live
        points = live.points if points.plain_is_universe() else coalesced(live.points.intersect(points))
        return live.nowhere() if self.parameters.valid(points).is_empty() else Live(points, live.doubt or doubt)

    def block(self, nodes: Sequence[Node], live: Live) -> Live:
        """Walk `nodes`, and return the control that comes out at their end."""
        for node in nodes:
            control.checkpoint()
            if isinstance(node, Execute):
                live = self.execute(node, live)
            elif isinstance(node, Loop):
                live = self.loop(node, live)
            elif isinstance(node, If):
                live = self._if(node, live)
            elif isinstance(node, Block):
                live = self._labelled(node, live)
            elif isinstance(node, Leave):
                live = self.execute(Execute(node.place, node.expressions, node.text, optional=True), live)
                if not live.dead:
                    self.jumps.append(Jump(node.label, node.place, live, dict(self.bindings)))
                live = live.nowhere()
            elif not live.dead:
                raise ParseError(node.reason, *node.place)
        return live

    @abstractmethod
    def loop(self, node: Loop, live: Live) -> Live:
        """Walk a loop, and return the control that comes out of it."""

    def execute(self, node: Execute, live: Live) -> Live:
        effects = self._effects(node.place, live)
        for expression in node.expressions:
            effects.visit(expression, Reach(), not (node.is_header and self._only_steps(expression)))
        return self._record(
            node.text, node.optional and (node.is_header or not self._passes_data(effects)), effects, live
        )

    def _passes_data(self, effects: Effects) -> bool:
        """Whether an argument or a result carries a value on, so that dependences run through it."""
        return any(touch.write and touch.variable not in self.steering for touch in effects.touches)

    def _only_steps(self, expression: Expression) -> bool:
        """Whether a part of a loop's header computes with integer scalars alone."""
        return not any(
            isinstance(part, syntax.Element | syntax.Pointed) or (isinstance(part, syntax.Operation) and part.floating)
            for part in traversal.subexpressions(expression)
        )

    def _effects(self, place: Place, live: Live) -> Effects:
        follow = partial(self._follow, place, live)
        return Effects(Setting(self.scope(live.points), self.bindings, self.steering, follow, self.is_trial), place)

    def _follow(self, place: Place, live: Live, call: syntax.Call, reach: Reach) -> None:
        doubt = None if reach.certain else f"data decide whether the call on line {place.line} is made"
        everywhere = isl.Set.universe(live.points.get_space())
        self.block(call.body, self.narrowed(live, everywhere if reach.guard is None else reach.guard, doubt))

    def _record(self, text: str, optional: bool, effects: Effects, live: Live) -> Live:
        self.order += 1
        arrays = [touch for touch in effects.touches if touch.variable.is_array]
        stored = any(touch.variable.in_memory and (touch.write or touch.variable.unusable) for touch in effects.touches)
        if not self.is_trial and (not optional or arrays or stored or effects.operations != 0 or effects.branches):
            self.found.append(Found(effects.place, text, live, self.levels, self.order, effects))
            if live is self._arm:
                self.sure += [[touch] for touch in arrays if touch.reach == Reach()]
        elif not self.is_trial and not live.dead:
            self.unlisted.update(touch.variable for touch in effects.touches)
        for array in effects.allocated if self.levels and not self.is_trial else ():
            array.overlap = array.overlap or f"{array.name} is allocated anew in a loop, on line {effects.place.line}"
        for failure, reach in effects.failures:
            failing = live.points if reach.guard is None else live.points.intersect(reach.guard)
            live = self._fail(failure, effects.place, live, failing if reach.certain else None)
        return live

    def _fail(self, failure: syntax.Failure, place: Place, live: Live, points: isl.Set | None) -> Live:
        """Leave out the runs that reach an error exit: at `points` they surely do, and elsewhere data may make them."""
        parameters, what = self.parameters, f"{failure.what} on line {place.line}"
        if live.dead or (points is not None and parameters.valid(points).is_empty()):
            return live
        if points is None or live.doubt or self.is_trial:
            if not self.is_trial:
                parameters.notes[f"runs that reach {what} are left out"] = None
            return live if points is None else self.narrowed(live, points.complement())
        parameters.could_use_values()
        parameters.exclude(points)
        if parameters.valid(self.levels[-1].domain if self.levels else isl.Set("{ [] }")).is_empty():
            cause = "the values given lead to" if parameters.given else "every run ends in"
            raise ParseError(f"{cause} {failure.what}, an error exit, so there is nothing to count", *place)
        parameters.notes[f"parameter values that lead to {what} are left out"] = None
        return live.nowhere() if parameters.valid(live.points).is_empty() else live

    def _if(self, node: If, live: Live) -> Live:
        effects = self._effects(node.place, live)
        test, _ = effects.test(node.condition, Reach())
        live = self._record(node.text, True, effects, live)
        holds = fails = isl.Set.universe(live.points.get_space())
        doubt = None
        if not live.dead:
            holds, fails, cause = effects.scope.outcomes(test)
            doubt = f"the condition on line {node.place.line} is not affine: {cause.reason}" if cause else None
        for arm, other, escape in ((node.then, node.otherwise, fails), (node.otherwise, node.then, holds)):
            if failure := traversal.failure(arm):
                if doubt:
                    self._fail(*failure, live, None)
                return self.block(other, self._fail(*failure, live, live.points.subtract(escape)))
        if doubt:
            self.parameters.could_use_values()
        return self._arms(node, live, (self.narrowed(live, holds, doubt), self.narrowed(live, fails, doubt)))

    def _arms(self, node: If, live: Live, entries: tuple[Live, Live]) -> Live:
        changed = traversal.writes([*node.then, *node.otherwise])
        before, outer, jumps = self._values(changed), (self.sure, self._arm), len(self.jumps)
        ways, sure = [], []
        for arm, entry in zip((node.then, node.otherwise), entries, strict=True):
            self.bindings.update(before)
            self.sure, self._arm = [], entry
            ways.append((self.block(arm, entry), self._values(changed)))
            sure.append(self.sure)
        self.sure, self._arm = outer
        if not live.dead and all(entry.points is live.points for entry in entries):
            self._note_alternatives(alternatives.in_both(sure[0], sure[1], self.parameters), live)
        untouched = all(way[0] is entry for way, entry in zip(ways, entries, strict=True))
        return self.join(ways, changed, node.place, live, jumped=len(self.jumps) > jumps, whole=untouched)

    def _note_alternatives(self, groups: list[alternatives.Group], live: Live) -> None:
        if live.doubt is not None:
            self.sure += groups if live is self._arm else []
            return
        for group in groups:
            self._alternatives += 1
            for touch in group:
                touch.alternative = self._alternatives

    def _labelled(self, node: Block, live: Live) -> Live:
        first = len(self.jumps)
        end = self.block(node.body, live)
        own = [jump for jump in self.jumps[first:] if jump.label == node.label]
        if not own:
            return end
        self.jumps[first:] = [jump for jump in self.jumps[first:] if jump.label != node.label]
        changed = traversal.writes(node.body)
        ways = [(end, self._values(changed)), *((jump.live, jump.bindings) for jump in own)]
        jumped = len(self.jumps) > first
        return self.join(ways, changed, node.place, live, jumped=jumped, whole=not jumped and not live.doubt)

    def _values(self, variables: Iterable[Variable]) -> dict[Variable, Binding]:
        scope = self.scope(isl.Set("{ [] }"))
        return {variable: scope.now(variable) for variable in variables}

    def join(
        self,
        ways: Sequence[tuple[Live, Mapping[Variable, Binding]]],
        changed: Iterable[Variable],
        place: Place,
        entry: Live,
        *,
        jumped: bool,
        whole: bool,
    ) -> Live:
        """Where paths from `entry` meet. Unless some have `jumped` further, their doubts cancel.

        `whole` says that together they have all points of `entry`.
        """
        ways = [way for way in ways if not way[0].dead]
        if not ways:
            return entry.nowhere()
        initial = self.scope(entry.points).on_entry()
        for variable in changed:
            choices = [(live.points, bindings.get(variable) or initial.now(variable)) for live, bindings in ways]
            self.bindings[variable] = joined(variable, choices, place, self.parameters)
        if whole:
            return entry
        doubt = next((live.doubt for live, _ in ways if live.doubt), None) if jumped else entry.doubt
        return replace(entry, points=united([live.points for live, _ in ways]), doubt=doubt)
