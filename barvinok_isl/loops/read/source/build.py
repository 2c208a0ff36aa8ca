"""Assembles the loop-nest model from the statements that `flow` finds."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import islpy as isl

from ...._support import control
from ....errors import InputError, ParseError
from ....presburger.combining import unite
from ...model import Access, Array, Branch, LoopNest, Statement, parameter_names
from ..recursion import stack_guard
from . import values
from .affine import constant_value
from .flow import Flow
from .layout import Extent, Layout
from .parameters import Names, Parameters, ValuesWanted, plain_name
from .paths import Found, united
from .strides import NotAffine
from .syntax import Expression, Read, Region, Variable
from .touches import Touch

_IN, _OUT, _SET = isl.dim_type.in_, isl.dim_type.out, isl.dim_type.set


@dataclass(frozen=True)
class Program:
    """Lowered source. `declared` are the variables that a user may take for parameters, in the order to list them."""

    regions: Sequence[Region]
    source: str | None
    declared: Sequence[Variable]
    notes: Sequence[str]

    def nest(self, params: Mapping[str, int] | None = None) -> LoopNest:
        """The values `params` are put in only if the nest is not exact without them, so that its formulas stay."""
        if not params:
            return self._built(Parameters())
        for name, value in params.items():
            if not hasattr(value, "__index__"):
                raise InputError(f"parameter {name} must be an integer, not {value!r}")
        with suppress(ValuesWanted, ParseError):
            return self._built(Parameters(probing=True))
        given = {name: int(value) for name, value in params.items()}
        return replace(self._built(Parameters(given)), values=given, general=self.nest)

    def instances(self, params: Mapping[str, int]) -> LoopNest:
        """The nest without the assumptions that only its subscripts need."""
        return self._built(Parameters(params, strict=True))

    def _built(self, parameters: Parameters) -> LoopNest:
        with stack_guard(self.source):
            flow = Flow(parameters)
            for region in self.regions:
                flow.enter(region)
            looping = [found for found in flow.found if found.levels and not found.live.dead]
            if flow.refusals and all(any(level.unbounded for level in found.levels) for found in looping):
                raise flow.refusals[0]
            builder = _Builder(flow, self.declared)
            statements = builder.statements()
        spare = {
            plain_name(variable.name): constant_value(Read(variable))
            for variable in self.declared
            if not (variable.is_array or variable.is_pointer or variable.unusable)
            and (variable.kind == "argument" or variable.definition)
        }
        spare |= dict.fromkeys(name for name in parameters.names.given.values() if name not in parameters.derived)
        notes = [*self.notes, *parameters.notes]
        if len(self.regions) > 1:
            notes.append(
                f"each of the {len(self.regions)} regions is entered once, and arguments of one name are equal"
            )
        context = builder.context
        for name, value in parameters.given.items():
            if name in spare:
                context = context.intersect(isl.Set(f"[{name}] -> {{ : {name} = {value} }}"))
        reread = self if parameters.improvable and not parameters.strict else None
        return LoopNest(
            statements,
            context,
            builder.arrays,
            self.source,
            tuple(notes),
            spare,
            derived=parameters.derived,
            reread=reread,
        )


class _Builder:
    def __init__(self, flow: Flow, declared: Sequence[Variable]) -> None:
        self.flow, self.parameters = flow, flow.parameters
        self.arrays: dict[str, Array] = {}
        self.accesses: dict[Touch, Access] = {}
        self._arrange()
        self.depth = max((len(found.levels) for found in flow.found), default=0)
        orders = {order for found in flow.found for order in (found.order, *(level.order for level in found.levels))}
        self.ranks = {order: rank for rank, order in enumerate(sorted(orders), 1)}
        used = dict.fromkeys(name for found in flow.found for name in parameter_names(found.live.points))
        used |= dict.fromkeys(
            name
            for derived in self.parameters.derived.values()
            for function in (*derived.factors, *derived.divisors)
            for name in parameter_names(function)
        )
        order = dict.fromkeys([*(name for variable in declared if (name := plain_name(variable.name)) in used), *used])
        self.space = isl.Set(f"[{', '.join(order)}] -> {{ : }}").get_space()
        self.context = self.parameters.context.drop_unused_params().align_params(self.space)
        self._domains: dict[int, isl.Set] = {}

    def _arrange(self) -> None:
        """Iterators and parameters are numbers in the model, not storage."""
        touches: dict[Variable, list[Touch]] = {}
        shapes: dict[Variable, tuple[Extent, ...]] = {}
        for found in self.flow.found:
            iterators = {level.iterator for level in found.levels}
            self.flow.unlisted.update(filter(None, iterators))
            for touch in found.effects.touches:
                variable = touch.variable
                if variable not in iterators:
                    touches.setdefault(variable, []).append(touch)
                    if variable not in shapes:
                        shapes[variable] = tuple(_extent(extent, found) for extent in variable.shape)
        for variable in self.parameters.names.given.keys() & touches.keys():
            if not any(touch.write for touch in touches[variable]):
                del touches[variable]
        overlaps, names = _overlaps(touches), Names()
        for variable in sorted(touches, key=lambda variable: not (variable.is_array or variable.in_memory)):
            control.checkpoint()
            name = names.of(Variable(variable.name, "local"))
            shape = self._shape_in_memory(variable, touches[variable]) if variable.in_memory else shapes[variable]
            layout = Layout(variable, name, shape, overlaps.get(variable), self.parameters)
            self.arrays[name], accesses = layout.arrange(touches[variable])
            self.accesses |= accesses

    def _shape_in_memory(self, variable: Variable, touches: Sequence[Touch]) -> tuple[Extent, ...]:
        """A scalar behind a pointer is listed as an array of one element, if all its accesses are recorded."""
        if any(touch.countless for touch in touches):
            return (None,)  # Code that we do not follow may take it for the start of an array.
        if variable not in self.flow.unlisted:
            return (1,)
        for touch in touches:
            touch.subscripts = ()
        return ()

    def statements(self) -> tuple[Statement, ...]:
        shares: dict[int, list[Found]] = {}
        for found in self.flow.found:
            shares.setdefault(found.order, []).append(found)
        return tuple(self._statement(f"S{number}", shares[order]) for number, order in enumerate(sorted(shares)))

    def _statement(self, name: str, shares: list[Found]) -> Statement:
        control.checkpoint()
        shares = [found for found in shares if not found.live.dead] or shares[:1]
        first, split = shares[0], len(shares) > 1
        if split or id(first.live.points) not in self._domains:
            points = united([found.live.points for found in shares])
            self._domains[id(shares if split else points)] = self._domain(points, first)
        domain = self._domains.pop(id(shares)) if split else self._domains[id(first.live.points)]
        accesses, branches = [], []
        for found in shares:
            effects, share = found.effects, found.live.points if split else None
            accesses += [
                self._access(name, self.accesses[touch], share) for touch in effects.touches if touch in self.accesses
            ]
            branches += [replace(arm, guard=_guard(name, arm.guard, share)) for arm in effects.branches]
            if split and effects.operations:
                branches.append(Branch(effects.operations, _guard(name, None, share), True, effects.flops))
        unknown_work = next(filter(None, (found.effects.unknown_work for found in shares)), None)
        unbounded = next((level.unbounded for found in shares for level in found.levels if level.unbounded), None)
        unbounded = None if first.live.dead else unbounded
        return Statement(
            name,
            domain.set_tuple_name(name),
            first.place.line,
            self._schedule(name, shares),
            tuple(accesses),
            None if unknown_work else 0 if split else first.effects.operations,
            tuple(branches),
            first.text,
            tuple(self.ranks[level.order] for level in first.levels),
            flops=None if unknown_work else 0 if split else first.effects.flops,
            doubt=unbounded or next(filter(None, (found.live.doubt for found in shares)), None),
            unknown_work=unknown_work,
            unbounded=unbounded is not None,
        )

    def _domain(self, domain: isl.Set, found: Found) -> isl.Set:
        if not self.context.plain_is_universe():
            within = domain.intersect_params(self.context).gist_params(self.context)
            if self.context.n_basic_set() > 1:  # isl often fails to take such a context out again.
                within = min(within, domain.gist_params(self.context), key=isl.Set.n_basic_set)
            domain = within.drop_unused_params()
        domain = domain.align_params(self.space)
        names = [plain_name(level.name) for level in found.levels]
        for position, name in enumerate(names):
            domain = domain.set_dim_name(_SET, position, name)
        return domain

    def _schedule(self, name: str, shares: list[Found]) -> isl.Map:
        maps = []
        for found in shares:
            entries = []
            for position, level in enumerate(found.levels):
                entries += [str(self.ranks[level.order]), f"i{position}" if level.step > 0 else f"-i{position}"]
            entries += [str(self.ranks[found.order]), *["0"] * (2 * (self.depth - len(found.levels)))]
            iterators = ", ".join(f"i{position}" for position in range(len(found.levels)))
            maps.append(isl.Map(f"{{ {name}[{iterators}] -> [{', '.join(entries)}] }}"))
        if all(each.plain_is_equal(maps[0]) for each in maps):
            return maps[0]
        pairs = zip(maps, shares, strict=True)
        return unite(each.intersect_domain(found.live.points.set_tuple_name(name)) for each, found in pairs)

    def _access(self, statement: str, access: Access, share: isl.Set | None) -> Access:
        relation = access.relation
        if relation is not None:
            relation = relation.set_tuple_name(_IN, statement).set_tuple_name(_OUT, access.array)
        return replace(access, relation=relation, guard=_guard(statement, access.guard, share))


def _guard(name: str, guard: isl.Set | None, share: isl.Set | None) -> isl.Set | None:
    parts = [part for part in (guard, share) if part is not None]
    return parts[0].intersect(parts[-1]).set_tuple_name(name) if parts else None


def _extent(extent: Expression | None, found: Found) -> Extent:
    """An array's extent, if it is the same in every iteration. What it reads is written once at most."""
    if extent is None:
        return None
    scope = found.effects.setting.scope
    try:
        function = values.function_of(scope.value(extent), scope.where.get_space())
    except NotAffine:
        return None
    if function.involves_dims(_IN, 0, function.dim(_IN)):
        return None
    constant = values.constant_of(function)
    return function.project_domain_on_params() if constant is None else constant


def _overlaps(touched: Mapping[Variable, object]) -> dict[Variable, str]:
    """The variables whose subscripts do not identify their storage, each with the reason."""
    reasons = {variable: variable.overlap for variable in touched if variable.overlap}
    for variable in touched:
        if members := [member for member in variable.members() if member in touched]:
            for part in (variable, *members):
                reasons.setdefault(part, f"{variable.name} is used both as a whole and by its members")
    return reasons
