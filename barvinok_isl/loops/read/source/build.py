"""Assembles the loop-nest model from the statements that `flow` finds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import islpy as isl

from ...._support import control
from ....errors import ParseError
from ...model import Access, Array, LoopNest, Statement, parameter_names
from . import values
from .affine import NotAffine, Scope
from .effects import Touch
from .flow import Flow, Found
from .parameters import Names, Parameters, plain_name
from .syntax import Read, Region, Variable

_IN, _OUT, _SET = isl.dim_type.in_, isl.dim_type.out, isl.dim_type.set


def build(
    regions: Sequence[Region],
    source: str | None,
    declared: Sequence[Variable],
    notes: Iterable[str],
    params: Mapping[str, int] | None = None,
) -> LoopNest:
    """`declared` are the variables that a user may take for parameters, in the order in which to list them.

    The values `params` are put in only if the nest is not affine without them, so that its formulas stay general.
    """
    general = partial(_build, regions, source, declared, tuple(notes))
    if not params:
        return general()
    with suppress(ParseError):
        nest = general()
        if all(access.relation is not None for each in nest.statements for access in each.accesses or ()):
            return nest
    return replace(general(params), values=dict(params), general=general)


def _build(
    regions: Sequence[Region],
    source: str | None,
    declared: Sequence[Variable],
    notes: Iterable[str],
    params: Mapping[str, int] | None = None,
) -> LoopNest:
    flow = Flow(Parameters(params))
    for region in regions:
        flow.enter(region)
    builder = _Builder(flow, declared)
    statements = tuple(builder.statement(f"S{number}", found) for number, found in enumerate(flow.found))
    spare = {
        plain_name(variable.name): _settled_value(variable)
        for variable in declared
        if not (variable.is_array or variable.unusable) and (variable.kind == "argument" or variable.definition)
    }
    spare |= dict.fromkeys(name for name in flow.parameters.names.given.values() if name in (params or ()))
    notes = [*notes, *flow.parameters.notes]
    if len(regions) > 1:
        notes.append(f"each of the {len(regions)} regions is entered once, and arguments of one name are equal")
    return LoopNest(statements, builder.context, builder.arrays, source, tuple(notes), spare)


def _settled_value(variable: Variable) -> int | None:
    try:
        return values.constant_of(Scope(Parameters(), {}, {}, isl.Set("{ [] }")).value(Read(variable)))
    except NotAffine:
        return None


class _Builder:
    def __init__(self, flow: Flow, declared: Sequence[Variable]) -> None:
        self.flow, self.names = flow, Names()
        self.arrays: dict[str, Array] = {}
        self.depth = max((len(found.levels) for found in flow.found), default=0)
        self.unplaced = _overlaps(flow)

        given = flow.parameters.names.given
        used = dict.fromkeys(name for found in flow.found for name in parameter_names(found.domain))
        order = dict.fromkeys([*(name for variable in declared if (name := plain_name(variable.name)) in used), *used])
        self.space = isl.Set(f"[{', '.join(order)}] -> {{ : }}").get_space()
        context = flow.parameters.context.drop_unused_params()
        for variable, name in given.items():
            if variable.kind == "extent" and name not in order and name in parameter_names(context):
                context = context.project_out(isl.dim_type.param, parameter_names(context).index(name), 1)
        self.context = context.align_params(self.space)
        self._domains: dict[int, isl.Set] = {}

    def statement(self, name: str, found: Found) -> Statement:
        control.checkpoint()
        if id(found.domain) not in self._domains:
            self._domains[id(found.domain)] = self._domain(found)
        effects = found.effects
        iterators = {level.iterator for level in found.levels}
        # Iterators and parameters are numbers in the model, not storage.
        touches = [
            touch
            for touch in effects.touches
            if touch.variable not in iterators and touch.variable not in self.flow.parameters.names.given
        ]
        domain = self._domains[id(found.domain)].set_tuple_name(name)
        return Statement(
            name,
            domain,
            found.node.place.line,
            self._schedule(name, found),
            tuple(self._access(name, touch) for touch in touches),
            effects.operations,
            tuple(replace(arm, guard=_named(arm.guard, name)) for arm in effects.branches),
            found.node.text,
            tuple(level.order for level in found.levels),
            flops=effects.flops,
            unknown_work=effects.unknown_work,
        )

    def _domain(self, found: Found) -> isl.Set:
        domain = found.domain
        if not self.context.plain_is_universe():
            domain = domain.intersect_params(self.context).gist_params(self.context).drop_unused_params()
        domain = domain.align_params(self.space)
        for position, level in enumerate(found.levels):
            domain = domain.set_dim_name(_SET, position, plain_name(level.iterator.name))
        return domain

    def _schedule(self, name: str, found: Found) -> isl.Map:
        entries = []
        for position, level in enumerate(found.levels):
            entries += [str(level.order), f"i{position}" if level.step > 0 else f"-i{position}"]
        entries += [str(found.order), *["0"] * (2 * (self.depth - len(found.levels)))]
        iterators = ", ".join(f"i{position}" for position in range(len(found.levels)))
        return isl.Map(f"{{ {name}[{iterators}] -> [{', '.join(entries)}] }}")

    def _access(self, statement: str, touch: Touch) -> Access:
        variable = touch.variable
        array = self.names.of(variable)
        if array not in self.arrays:
            shape = self.flow.shapes.get(variable) if variable.is_array else ()
            self.arrays[array] = Array(array, shape, variable.element_size, variable.strided)
        reason = touch.reason or self.unplaced.get(variable)
        relation = None
        if touch.relation is not None and not reason:
            relation = touch.relation.set_tuple_name(_IN, statement).set_tuple_name(_OUT, array)
        return Access(array, touch.write, relation, _named(touch.reach.guard, statement), touch.reach.certain, reason)


def _named(guard: isl.Set | None, name: str) -> isl.Set | None:
    return None if guard is None else guard.set_tuple_name(name)


def _overlaps(flow: Flow) -> dict[Variable, str]:
    """The variables whose subscripts do not identify their storage, each with the reason."""
    touched = {touch.variable for found in flow.found for touch in found.effects.touches}
    reasons = {variable: variable.overlap for variable in touched if variable.overlap}
    for variable, place in flow.moved.items():
        for part in (variable, *variable.parts):
            reasons[part] = f"{variable.name} is made to point elsewhere on line {place.line}"
    for variable in touched:
        if members := [part for part in variable.parts if part in touched]:
            for part in (variable, *members):
                reasons.setdefault(part, f"{variable.name} is used both as a whole and by its members")
    return reasons
