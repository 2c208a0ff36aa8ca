"""Follows a short loop trip by trip, where its variables are not affine in the trips: `for (s = 1; s < 64; s *= 2)`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

import islpy as isl

from ...model import parameter_names
from . import strides, syntax, traversal, trips, values
from .affine import Binding, unknown
from .paths import Jump, Level, Live
from .strides import Number
from .syntax import Assign, Loop, Operation, Place, Read, Variable
from .values import Value
from .walker import Walker

_MOST_TRIPS = 130  # Enough to double or halve any integer type, and few enough for isl's unions.
_SCALING = ("*", "<<", ">>", "trunc/")
_SET = isl.dim_type.set


def is_geometric(node: Loop, steering: Collection[Variable]) -> bool:
    """Whether a trip multiplies, divides or doubles a variable that steers, outside inner loops."""
    statements = [part for each in node.body if isinstance(each, syntax.Execute) for part in each.expressions]
    for part in traversal.subexpressions(node.condition, *node.advance, *statements):
        match part:
            case Assign(
                Read(variable) as old, Operation(name, (left, right)) | syntax.Wrap(Operation(name, (left, right)))
            ):
                scales = (name in _SCALING and old in (left, right)) or (name == "+" and left == right == old)
                if scales and variable in steering:
                    return True
    return False


def trip_by_trip(walker: Walker, node: Loop, live: Live, changed: Mapping[Variable, list[Place]]) -> Live | None:
    """Control after the loop; None, with nothing recorded, unless it surely ends within a few trips."""
    walker.parameters.could_use_values()
    if id(node) in walker.too_long:
        return None
    if not walker.is_trial and _unrolled(walker.trial(walker.bindings), node, live, changed) is None:
        return None
    before, jumps, found = dict(walker.bindings), len(walker.jumps), len(walker.found)
    end = _unrolled(walker, node, live, changed)
    if end is None:
        walker.bindings.clear()
        walker.bindings.update(before)
        del walker.jumps[jumps:], walker.found[found:]
    return end


def _unrolled(walker: Walker, node: Loop, live: Live, changed: Mapping[Variable, list[Place]]) -> Live | None:
    trip, depth = trips.trip_of(node, [node.condition]), live.points.dim(_SET)
    outside, order, first = walker.levels, walker.order, len(walker.jumps)
    going, leaving = replace(live, doubt=None) if walker.is_trial else live, []
    for number in range(_MOST_TRIPS):
        points = going.points.add_dims(_SET, 1).fix_val(_SET, depth, number)
        walker.levels = (*outside, Level(trips.name_of(node, changed), None, 1, order, live.points.add_dims(_SET, 1)))
        walker.order = order
        end = replace(going, points=points)
        for part in trip:  # The test comes first, so that a hopeless loop is given up before its body is walked.
            seen, end = len(walker.jumps), walker.block([part], end)
            new = walker.jumps[seen:] if walker.is_trial else []
            if any(jump.live.doubt or _is_symbolic(jump.live.points, points) for jump in new):
                walker.levels = outside
                return None
        walker.levels = outside
        jumps, walker.jumps[first:] = walker.jumps[first:], []
        for jump in jumps:
            moved = {**jump.bindings, **_outside(jump.bindings, changed, depth, number)}
            leaving.append(Jump(jump.label, jump.place, replace(live, points=_dropped(jump.live.points)), moved))
        if end.dead:
            walker.jumps += [jump for jump in leaving if jump.label != syntax.BREAK]
            jumped = len(walker.jumps) > first
            ends = [(jump.live, jump.bindings) for jump in leaving if jump.label == syntax.BREAK]
            return walker.join(ends, changed, node.place, live, jumped=jumped, whole=not jumped)
        walker.bindings.update(_outside(walker.bindings, changed, depth, number))
        going = replace(going, points=_dropped(end.points))
    walker.too_long.add(id(node))
    return None


def _is_symbolic(leaving: isl.Set, entering: isl.Set) -> bool:
    """Whether a parameter decides which points leave; the loop then has no bound that is a number."""
    return bool(parameter_names(leaving.gist(entering).drop_unused_params()))


def _dropped(points: isl.Set) -> isl.Set:
    return points.project_out(_SET, points.dim(_SET) - 1, 1)


def _outside(
    bindings: Mapping[Variable, Binding], changed: Collection[Variable], depth: int, number: int
) -> dict[Variable, Binding]:
    """The values in the trip `number`, as functions of the loops outside."""

    def fixed(value: Value) -> Value:
        if isinstance(value, int):
            return value
        outer = [f"i{at}" for at in range(depth)]
        trip = isl.MultiAff(f"{{ [{', '.join(outer)}] -> [{', '.join([*outer, str(number)])}] }}")
        function = values.function_of(value, trip.get_space().range()).pullback_multi_aff(trip)
        constant = values.constant_of(function)
        return function if constant is None else constant

    def moved(binding: Binding) -> Binding:
        """It is computed at once, as a chain of as many closures as trips would be too deep for the stack."""
        try:
            result: Number = strides.each(strides.deepen(binding(), depth + 1), fixed)
        except strides.NotAffine as cause:
            return unknown(cause.reason, cause.place)
        return lambda: result

    return {variable: moved(bindings[variable]) for variable in changed if variable in bindings}
