"""Follows control flow through regions and their loops.

Every loop is walked as `while (condition) trip`, where the condition is affine, and all else that may end the loop is
a `break` in the trip. Its dimension is the value of an iterator with a constant step, or else counts the trips.
"""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

import islpy as isl

from ...._support import limits
from ....errors import ParseError
from ....presburger.combining import coalesced
from . import iteration, products, strides, syntax, traversal, trips, unrolling, values, wrapping
from .affine import Binding, unknown
from .induction import Induction
from .iteration import Iterations
from .parameters import Parameters
from .paths import Jump, Level, Live, united
from .steering import steering_variables
from .strides import NotAffine, Number
from .syntax import Execute, Loop, Node, Place, Region, Variable
from .values import Value
from .walker import Walker

_SET = isl.dim_type.set
_BOUND = "the loop's bound"


@dataclass(frozen=True)
class _Counter:
    """The dimension of a loop. Without an `iterator` it counts trips; a `proved` iterator needs no induction."""

    iterator: Variable | None = None
    start: Value = 0
    step: int = 1
    proved: bool = False

    def trips_before(self, position: Value, depth: int) -> Value:
        return values.floor_divide(values.subtract(position, values.deepen(self.start, depth)), self.step)


@dataclass(frozen=True)
class _Course:
    """How a loop runs. `doubt` says why it may end before the points of its domain are through."""

    counter: _Counter
    induction: Induction
    trip: list[Node]
    iterations: Iterations
    doubt: str | None
    unbounded: str | None


class Flow(Walker):
    def __init__(self, parameters: Parameters) -> None:
        super().__init__(parameters)
        self.refusals: list[ParseError] = []  # one for each loop whose trips cannot be bounded
        self._written: dict[Variable, list[Place]] = {}

    def enter(self, region: Region) -> None:
        stale = region.stale | self._written.keys()
        for variable in stale:
            self.parameters.names.given.pop(variable, None)  # From here on it is another parameter.
        self.bindings = {
            pointer: unknown(f"{pointer.name} is changed before the region")
            for pointer in stale
            if pointer.is_pointer and pointer.definition is None
        }
        self._written = traversal.writes(region.body)
        self.unset = {variable for variable in self._written if variable.kind == "local"} - stale
        self.steering = steering_variables(region.body)
        self.block(region.body, Live(isl.Set("{ [] }")))
        for jump in self.jumps:
            if jump.label != syntax.RETURN:
                raise ParseError(f"{jump.label} leads backwards, into a block, or outside the region", *jump.place)
        self.jumps = []

    def loop(self, node: Loop, live: Live) -> Live:
        limits.enforce("nesting", live.points.dim(_SET) + 1, f"the depth of the loop on line {node.place.line}")
        live = self.execute(Execute(node.place, node.start, node.text, optional=True, is_header=True), live)
        self.order += 1
        changed = traversal.writes([replace(node, start=())])
        if live.dead:
            return self._dead_loop(node, live, changed)
        tested = traversal.variables_read(*trips.leading_plain(trips.conjuncts(node.condition)))
        self.unlisted.update(variable for variable in tested if not variable.unusable)
        for variable in tested:
            if variable.bounds and variable in changed and variable in self.bindings:
                self.bindings[variable] = cache(partial(self._settled, self.bindings[variable], live.points))
        geometric = unrolling.is_geometric(node, self.steering)
        if geometric and (end := unrolling.trip_by_trip(self, node, live, changed)):
            return end
        course = self._course(node, live, changed)
        if course.unbounded:
            if not geometric and (end := unrolling.trip_by_trip(self, node, live, changed)):
                return end
            if geometric and not self.parameters.given:
                course = replace(course, unbounded=course.unbounded + products.ASK_FOR_VALUES)
            if not self.is_trial:
                reason = course.unbounded or ""
                lead = "" if reason.startswith(_BOUND) else "nothing bounds the trips of this loop, as "
                self.refusals.append(ParseError(lead + reason, *node.place))
        return self._run(node, live, course, changed)

    def _settled(self, binding: Binding, where: isl.Set) -> Number:
        """A product of sizes as one parameter, as a counter that may wrap needs it."""
        return products.settled(strides.deepen(binding(), where.dim(_SET)), where, self.parameters)

    def _dead_loop(self, node: Loop, live: Live, changed: Mapping[Variable, list[Place]]) -> Live:
        nowhere = Live(live.points.add_dims(_SET, 1), dead=True)
        outside = self.levels
        self.levels = (*outside, Level(trips.name_of(node, changed), None, 1, self.order, nowhere.points))
        if not self.is_trial:
            self.block(trips.trip_of(node, []), nowhere)
        self.levels = outside
        self.bindings.update(dict.fromkeys(changed, unknown("it is never evaluated")))
        return live

    def _course(self, node: Loop, live: Live, changed: Mapping[Variable, list[Place]]) -> _Course:
        """The first way of counting the loop that holds."""
        tests = trips.conjuncts(node.condition)
        plain = trips.leading_plain(tests)
        first = live.points.intersect(self.scope(live.points).outcomes(trips.conjunction(plain))[0])
        whole_trip = trips.trip_of(node, tests[len(plain) :])
        induction = Induction(self, whole_trip, live.points, first, changed)
        for variable in trips.candidates(node, changed):
            with suppress(NotAffine):
                counter = self._counter(node, live, variable, induction)
                course = self._counted_by(counter, node, live, induction)
                if not counter.proved:
                    induction.prove_iterator(variable)
                return self._ended(course, node, live)
        return self._ended(self._counted_by(_Counter(), node, live, induction), node, live)

    def _counter(self, node: Loop, live: Live, variable: Variable, induction: Induction) -> _Counter:
        scope = self.scope(live.points)
        start, advanced = scope.number(syntax.Read(variable)), trips.advance_of(node, variable)
        step = None if advanced is None else iteration.step_of(scope, variable, advanced)
        proved = step is not None
        step = step if proved else strides.constant_of(induction.growth(variable))
        if not step:
            raise NotAffine(f"{variable.name} does not advance by a constant")
        return _Counter(variable, scope.affine(start), step, proved)

    def _counted_by(self, counter: _Counter, node: Loop, live: Live, induction: Induction) -> _Course:
        """The loop as far as its condition tells, without its other ways out."""
        inside = live.points.add_dims(_SET, 1)
        depth = inside.dim(_SET)
        position = values.iterator(inside.get_space(), depth - 1)
        own: dict[Variable, Binding] = {counter.iterator: lambda: position} if counter.iterator else {}
        sequence = iteration.sequence_of(inside, counter.start, counter.step)
        induction.number_trips(counter.trips_before(position, depth), sequence, own if counter.proved else {})
        inner = replace(self.scope(inside), bindings={**self.bindings, **induction.bindings(), **own})
        tests = trips.conjuncts(node.condition)
        plain = trips.leading_plain(tests)
        for kept in range(len(plain), -1, -1):
            with suppress(NotAffine):
                condition = trips.conjunction(plain[:kept])
                iterations = iteration.iterate(inner, counter.iterator, counter.start, counter.step, condition)
                break
        induction.domain = iterations.domain
        return _Course(counter, induction, trips.trip_of(node, tests[kept:]), iterations, None, None)

    def _ended(self, course: _Course, node: Loop, live: Live) -> _Course:
        """The course without the trips after a sure way out, and with the reason if nothing bounds it."""
        iterations, doubt, parameters = course.iterations, None, self.parameters
        if traversal.ways_out(course.trip):
            walker = self.trial({**self.bindings, **course.induction.bindings()})
            onward = walker.block(course.trip, Live(iterations.domain))
            doubt = next((jump.live.doubt for jump in walker.jumps if jump.live.doubt), None)
            iterations = iterations.stopping_at(iterations.domain.subtract(onward.points), course.counter.step)
            course.induction.domain = iterations.domain
        endless, unbounded = parameters.valid(iterations.endless), None
        if not endless.is_empty():
            others = iterations.domain.subtract(endless.add_dims(_SET, 1))
            if doubt and not (parameters.are_extreme(endless) and not parameters.are_extreme(others)):
                unbounded = doubt.replace(f"the condition on line {node.place.line}", _BOUND)
            elif not self.is_trial:
                self._require_end(node, iterations.domain, endless)
        return replace(course, iterations=iterations, doubt=doubt, unbounded=unbounded)

    def _require_end(self, node: Loop, domain: isl.Set, endless: isl.Set) -> None:
        parameters = self.parameters
        parameters.exclude(endless)
        if parameters.valid(domain).is_empty():
            raise ParseError("the loop never ends, or its iterator overflows", *node.place)
        parameters.notes[f"parameter values for which the loop on line {node.place.line} overflows are left out"] = None

    def _run(self, node: Loop, live: Live, course: _Course, changed: Mapping[Variable, list[Place]]) -> Live:
        counter, domain, outside, first = course.counter, course.iterations.domain, self.levels, len(self.jumps)
        line = node.place.line
        doubt = course.doubt and f"the loop on line {line} may end early, as {course.doubt}"
        unbounded = course.unbounded and f"the trips of the loop on line {line} are not known, as {course.unbounded}"
        name = counter.iterator.name if counter.iterator else trips.name_of(node, changed)
        self.levels = (*outside, Level(name, counter.iterator, counter.step, self.order, domain, unbounded))
        self.bindings.update(course.induction.bindings())
        if not self.is_trial or traversal.ways_out(course.trip):
            self.block(course.trip, Live(domain, live.doubt or doubt, self.parameters.valid(domain).is_empty()))
        self.levels = outside
        inner, self.jumps[first:] = self.jumps[first:], []
        if course.doubt:
            return self._out_of_doubt(node, live, inner, changed, doubt)
        self.bindings.update(dict.fromkeys(changed, unknown("it is never evaluated")))
        ways = [_seen_from_outside(jump, changed, live) for jump in inner]
        self.jumps += [jump for jump in ways if jump.label != syntax.BREAK]
        through = self.narrowed(live, united([jump.live.points for jump in ways]).complement()) if ways else live
        final: Mapping[Variable, Binding] = {
            variable: cache(partial(self._final, course, variable, through.points)) for variable in changed
        }
        ends = [(through, final), *((jump.live, jump.bindings) for jump in ways if jump.label == syntax.BREAK)]
        jumped = len(self.jumps) > first
        return self.join(ends, changed, node.place, live, jumped=jumped, whole=not jumped)

    def _out_of_doubt(
        self, node: Loop, live: Live, inner: list[Jump], changed: Mapping[Variable, list[Place]], doubt: str | None
    ) -> Live:
        """Control after a loop that data may end at any trip."""
        for variable in changed:
            reason = f"{variable.name} is set by the loop on line {node.place.line}, which data may end early"
            self.bindings[variable] = unknown(reason)
        further = [jump for jump in inner if jump.label != syntax.BREAK]
        after = replace(live, doubt=live.doubt or doubt) if further else live
        self.jumps += [Jump(jump.label, jump.place, after, dict(self.bindings)) for jump in further]
        return after

    def _final(self, course: _Course, variable: Variable, where: isl.Set) -> Number:
        """A variable's value after a loop whose condition ended it."""
        counter, last = course.counter, course.iterations.last()
        if variable is counter.iterator:
            return wrapping.wrap(last, variable.bounds, where, self.parameters) if variable.bounds else last
        return course.induction.after(variable, counter.trips_before(last, where.dim(_SET)), where)


def _seen_from_outside(jump: Jump, changed: Mapping[Variable, list[Place]], live: Live) -> Jump:
    """A jump out of a loop, which each point outside makes in one trip at most."""
    points = jump.live.points
    depth = points.dim(_SET) - 1
    to_trip = cache(lambda: isl.Map.identity(points.get_space().map_from_set()).intersect_range(points))

    def at_that_trip(value: Value) -> Value:
        if isinstance(value, int):
            return value
        trip = to_trip().project_out(isl.dim_type.in_, depth, 1).lexmin_pw_multi_aff()
        return values.function_of(value, points.get_space()).pullback_pw_multi_aff(trip)

    def outside(binding: Binding) -> Number:
        return strides.each(strides.deepen(binding(), depth + 1), at_that_trip)

    moved = {variable: cache(partial(outside, jump.bindings[variable])) for variable in changed}
    projected = coalesced(points.project_out(_SET, depth, 1).compute_divs())
    return Jump(jump.label, jump.place, replace(live, points=projected), {**jump.bindings, **moved})
