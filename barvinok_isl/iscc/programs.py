"""The operations on programs: reading one, its dependences, and code for a schedule."""

from __future__ import annotations

import re

import islpy as isl

from ..errors import InputError, ParseError
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from .values import Map, Set

_OUT = isl.dim_type.out


def parse_file(path: str) -> tuple[Set, Map, Map, Map, isl.Schedule]:
    """The instances, the certain writes, all writes, the reads and the schedule of a loop nest."""
    from .. import formats

    nest = formats.read_nest(path)
    empty = Map.empty(nest.domain.get_space())
    must_writes, writes, reads, times, names = ([empty] for _ in range(5))
    depth = max((each.schedule.dim(_OUT) for each in nest.statements if each.schedule is not None), default=0)
    for statement in nest.statements:
        if statement.schedule is None or statement.accesses is None:
            raise InputError(f"{path} does not give the schedule and the accesses of {statement.name}")
        # pet calls a statement without a label S_0, not S0.
        same = isl.Map.identity(statement.domain.get_space().map_from_set())
        names.append(Map.from_map(same.set_tuple_name(_OUT, re.sub(r"^S(?=[0-9]+$)", "S_", statement.name))))
        times.append(Map.from_map(_padded(statement.schedule, depth)))
        for access in statement.accesses:
            if access.relation is None:
                raise ParseError(f"an access to {access.array} is not affine: {access.reason}", path, statement.line)
            relation = Map.from_map(access.relation.intersect_domain(statement.instances(access.guard)))
            (writes if access.write else reads).append(relation)
            if access.write and access.certain and not access.indirect:
                must_writes.append(relation)
    renaming = unite(names)
    instances = nest.domain.apply(renaming)
    schedule = isl.Schedule.from_domain(instances)
    if depth:
        schedule = schedule.insert_partial_schedule(
            isl.MultiUnionPwAff.from_union_map(unite(times).apply_domain(renaming))
        )
    certain, written, read = (unite(each).apply_domain(renaming) for each in (must_writes, writes, reads))
    return instances, certain, written, read, schedule


def _padded(schedule: isl.Map, depth: int) -> isl.Map:
    for position in range(schedule.dim(_OUT), depth):
        schedule = schedule.add_dims(_OUT, 1).fix_val(_OUT, position, isl.Val.zero(schedule.get_ctx()))
    return schedule


def any_before(sources: Map, sinks: Map, order: isl.Schedule | Map) -> Map:
    return any_last_before(sources, Map.empty(sources.get_space()), sinks, order)


def last_before(sources: Map, sinks: Map, order: isl.Schedule | Map) -> tuple[Map, Map]:
    """The dependences on the last source, and the accesses of the sinks that have none."""
    flow = _flow(Map.empty(sources.get_space()), sources, sinks, order)
    return flow.get_must_dependence(), flow.get_must_no_source()


def any_last_before(may_sources: Map, must_sources: Map, sinks: Map, order: isl.Schedule | Map) -> Map:
    return _flow(may_sources, must_sources, sinks, order).get_may_dependence()


def _flow(may_sources: Map, must_sources: Map, sinks: Map, order: isl.Schedule | Map) -> isl.UnionFlow:
    accesses = isl.UnionAccessInfo.from_sink(sinks).set_may_source(may_sources).set_must_source(must_sources)
    accesses = accesses.set_schedule_map(order) if isinstance(order, Map) else accesses.set_schedule(order)
    return run_isl(isl.UnionAccessInfo.compute_flow, accesses)


def codegen(schedule: isl.Schedule | Map, options: Map | None = None) -> str:
    """Loops in C that visit the instances in the order of the schedule."""
    domain = schedule.domain() if isinstance(schedule, Map) else schedule.get_domain()
    build = isl.AstBuild.from_context(isl.Set.universe(domain.get_space()))
    if options is not None:
        build = build.set_options(options)
    if isinstance(schedule, Map):
        return run_isl(isl.AstBuild.node_from_schedule_map, build, schedule).to_C_str()
    return run_isl(isl.AstBuild.node_from_schedule, build, schedule).to_C_str()
