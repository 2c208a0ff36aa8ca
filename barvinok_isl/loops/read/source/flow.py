"""Follows control flow through regions, and finds the points at which each statement is executed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache

import islpy as isl

from ...._support import control, limits
from ....errors import ParseError
from ....presburger.combining import coalesced
from . import syntax, values
from .affine import Binding, NotAffine, Scope, unknown
from .effects import Effects, Reach
from .iteration import iterate, step_of
from .parameters import Parameters
from .syntax import Assign, Execute, If, Leave, Loop, Node, Place, Read, Region, Variable
from .values import Value

_SET = isl.dim_type.set


@dataclass(frozen=True)
class Level:
    """An enclosing loop. `order` is its rank among all loops and statements of the source."""

    iterator: Variable
    step: int
    order: int


@dataclass(frozen=True)
class Found:
    node: Execute
    domain: isl.Set
    levels: tuple[Level, ...]
    order: int
    effects: Effects


class Flow:
    def __init__(self, parameters: Parameters) -> None:
        self.parameters = parameters
        self.found: list[Found] = []
        self.shapes: dict[Variable, tuple[int | isl.PwAff | None, ...] | None] = {}
        self.written: dict[Variable, list[Place]] = {}
        self.moved: dict[Variable, Place] = {}
        self._bindings: dict[Variable, Binding] = {}
        self._levels: tuple[Level, ...] = ()
        self._order = 0

    def enter(self, region: Region) -> None:
        for variable in region.stale | self.written.keys():
            self.parameters.names.given.pop(variable, None)  # From here on it is another parameter.
        self.written, self._bindings = syntax.writes(region.body), {}
        first = len(self.found)
        self._block(region.body, isl.Set("{ [] }"))
        fresh = {array for found in self.found[first:] if not found.levels for array in found.effects.allocated}
        for variable, places in self.written.items():
            if variable.is_array and (len(places) > 1 or variable not in fresh or variable.kind != "local"):
                self.moved[variable] = places[0]

    def _scope(self, where: isl.Set) -> Scope:
        return Scope(self.parameters, self.written, self._bindings, where)

    def _block(self, nodes: Sequence[Node], live: isl.Set) -> isl.Set:
        """Walk `nodes`, entered at the points `live`, and return the points that come out at the end."""
        for node in nodes:
            control.checkpoint()
            self._order += 1
            if isinstance(node, Execute):
                self._execute(node, live)
            elif isinstance(node, Loop):
                self._loop(node, live)
            elif isinstance(node, If):
                live = self._if(node, live)
            elif isinstance(node, Leave):
                if (node.keyword == "continue") != bool(self._levels):
                    where = "leaves a loop early" if self._levels else "belongs to a loop outside the region"
                    raise ParseError(f"{node.keyword} {where}, which is not affine control flow", *node.place)
                live = isl.Set.empty(live.get_space())
            else:
                raise ParseError(node.reason, *node.place)
        return live

    def _execute(self, node: Execute, live: isl.Set) -> None:
        effects = Effects(self._scope(live), self._bindings, node.place)
        for expression in node.expressions:
            effects.visit(expression, Reach())
        self.found.append(Found(node, live, self._levels, self._order, effects))
        for touch in effects.touches:
            if (array := touch.variable) not in self.shapes and touch.relation is not None:
                self.shapes[array] = None if array.shape is None else tuple(map(self._extent, array.shape))

    def _extent(self, extent: syntax.Expression | None) -> int | isl.PwAff | None:
        """An array's extent, if it is the same in every iteration."""
        depth = len(self._levels)
        try:
            function = None if extent is None else self._scope(isl.Set("{ [] }").add_dims(_SET, depth)).function(extent)
        except NotAffine:
            return None
        if function is None or function.involves_dims(isl.dim_type.in_, 0, depth):
            return None
        constant = values.constant_of(function)
        return function.project_domain_on_params() if constant is None else constant

    def _if(self, node: If, live: isl.Set) -> isl.Set:
        with _refusing(node.place, "the condition"):
            _reject_side_effects(node.condition)
            chosen = self._scope(live).condition(node.condition)
        changed = syntax.writes([*node.then, *node.otherwise])
        before = {variable: self._bindings.get(variable) for variable in changed}
        entries = (coalesced(live.intersect(chosen)), coalesced(live.subtract(chosen)))
        exits, results = [], []
        for arm, entry in zip((node.then, node.otherwise), entries, strict=True):
            for variable, binding in before.items():
                place = changed[variable][0]
                unset = unknown(f"{variable.name} is written under a condition on line {place.line}", place)
                self._bindings[variable] = binding or unset
            exits.append(self._block(arm, entry))
            results.append({variable: self._bindings[variable] for variable in changed})
        if exits[0] is not entries[0] or exits[1] is not entries[1]:
            live = coalesced(exits[0].union(exits[1]))
        for variable in changed:
            self._bindings[variable] = _merged(chosen, results[0][variable], results[1][variable], live)
        return live

    def _loop(self, node: Loop, live: isl.Set) -> None:
        depth = len(self._levels)
        limits.enforce("nesting", depth + 1, f"the depth of the loop on line {node.place.line}")
        header = Effects(self._scope(live), self._bindings, node.place, header=True)
        for expression in node.start:
            header.visit(expression, Reach())
        advances, body_writes = _advances(node), syntax.writes(node.body)
        iterator = next(iter(advances))
        if iterator in body_writes:
            reason = f"iterator {iterator.name} of the loop on line {node.place.line} is written in its body"
            raise ParseError(reason, *body_writes[iterator][0])
        starts = {variable: self._scope(live).later(Read(variable)) for variable in advances}
        changed = syntax.writes([Loop(node.place, (), node.condition, node.advance, ())]) | body_writes
        forgotten = {variable: _changing(variable, places[0], node.place) for variable, places in changed.items()}
        self._bindings.update(forgotten)

        inner = self._scope(live.add_dims(_SET, 1))
        position = values.iterator(inner.where.get_space(), depth)
        self._bindings[iterator] = lambda: position
        with _refusing(node.place, "the start of the loop"):
            start = starts[iterator]()
        with _refusing(node.place, "the step of the loop"):
            step = step_of(inner, iterator, advances[iterator])
        if step == 0:
            raise ParseError(f"{iterator.name} does not advance, so the loop never ends", *node.place)
        trips = values.floor_divide(values.subtract(position, values.deepen(start, depth + 1)), step)
        for variable in advances.keys() - body_writes.keys() - {iterator}:
            self._bindings[variable] = _induction(inner, variable, advances[variable], starts[variable], trips)
        with _refusing(node.place, "the loop's bound"):
            _reject_side_effects(node.condition)
            iterations = iterate(inner, iterator, start, step, node.condition)
        self._require_end(node, iterations.domain, iterations.endless)

        outside = self._levels
        self._levels = (*outside, Level(iterator, step, self._order))
        self._block(node.body, iterations.domain)
        self._levels = outside
        self._bindings.update(forgotten)
        if node.keeps_iterator:
            self._bindings[iterator] = iterations.last

    def _require_end(self, node: Loop, domain: isl.Set, endless: isl.Set) -> None:
        parameters = self.parameters
        if endless.intersect_params(parameters.context).is_empty():
            return
        parameters.exclude(endless)
        if domain.intersect_params(parameters.context).is_empty():
            raise ParseError("the loop never ends, or its iterator overflows", *node.place)
        parameters.notes[f"parameter values for which the loop on line {node.place.line} overflows are left out"] = None


@contextmanager
def _refusing(place: Place, what: str) -> Iterator[None]:
    try:
        yield
    except NotAffine as cause:
        if cause.place and cause.place != place:
            raise ParseError(f"{cause.reason}, and {what} on line {place.line} depends on it", *cause.place) from None
        raise ParseError(f"{what} is not affine: {cause.reason}", *place) from None


def _reject_side_effects(condition: syntax.Expression) -> None:
    """Evaluation skips what cannot change the result, and so would miss these."""
    for variable in syntax.variables_written(condition):
        raise NotAffine(f"it writes {variable.name}")
    for part in syntax.subexpressions(condition):
        if isinstance(part, syntax.Jump):
            raise NotAffine(f"it holds {part.what}")


def _advances(node: Loop) -> dict[Variable, syntax.Expression]:
    """The next values of the variables that the header advances, the iterator first."""
    written = list(syntax.variables_written(*node.advance))
    advances = {}
    for expression in node.advance:
        match expression:
            case Assign(Read(variable), value) if written.count(variable) == 1:
                advances[variable] = value
    if any(isinstance(part, syntax.Jump) for part in syntax.subexpressions(*node.advance)):
        raise ParseError("the step of the loop may end it early", *node.place)
    tested = syntax.variables_read(node.condition)
    if not advances:
        reason = "the loop's header advances no iterator by a constant step" if tested else "the loop never ends"
        raise ParseError(reason, *node.place)
    return dict(sorted(advances.items(), key=lambda item: (item[0] not in tested, item[0].is_array)))


def _changing(variable: Variable, write: Place, loop: Place) -> Binding:
    if write == loop:
        return unknown(f"{variable.name} changes in the loop on line {loop.line}")
    name = f"parameter {variable.name}" if variable.kind == "argument" else variable.name
    return unknown(f"{name} is written on line {write.line}, inside a loop", write)


def _induction(inner: Scope, variable: Variable, advanced: syntax.Expression, start: Binding, trips: Value) -> Binding:
    """A second variable that the header advances, as in `i++, k += 2`."""
    depth = inner.where.dim(_SET)
    position = values.iterator(inner.where.get_space(), depth - 1)
    try:
        if variable.bounds:
            raise NotAffine(f"{variable.name} may wrap around as the loop advances it")
        if set(syntax.variables_read(advanced)) & (inner.written.keys() - {variable}):
            raise NotAffine(f"{variable.name} does not advance by a constant")
        step = step_of(inner.binding(variable, lambda: position), variable, advanced)
    except NotAffine as cause:
        return unknown(cause.reason)
    return cache(lambda: values.add(values.deepen(start(), depth), values.scale(trips, step)))


def _merged(chosen: isl.Set, then: Binding, otherwise: Binding, live: isl.Set) -> Binding:
    @cache
    def value() -> Value:
        depth = live.dim(_SET)
        if live.is_subset(chosen) or live.is_disjoint(chosen):
            return then() if live.is_subset(chosen) else otherwise()
        return values.choose(chosen, values.deepen(then(), depth), values.deepen(otherwise(), depth), live)

    return value
