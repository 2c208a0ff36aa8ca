"""The operations on programs: reading one, its dependences, and code for a schedule."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import islpy as isl

from .._support.conversions import int_from_val
from ..errors import InputError, ParseError
from ..presburger.combining import unite
from ..presburger.interruptible import run_isl
from .values import Map, Set

_IN, _OUT = isl.dim_type.in_, isl.dim_type.out


def parse_file(path: str) -> tuple[Set, Map, Map, Map, isl.Schedule]:
    """The instances, the certain writes, all writes, the reads and the schedule of a loop nest."""
    from .. import formats
    from .labels import statement_names

    nest = formats.read_nest(path)
    names = statement_names(nest, path)
    empty = Map.empty(nest.domain.get_space())
    must_writes, writes, reads = [empty], [empty], [empty]
    timed: list[tuple[isl.Set, isl.Map]] = []
    depth = max((each.schedule.dim(_OUT) for each in nest.statements if each.schedule is not None), default=0)
    for statement in nest.statements:
        if statement.schedule is None or statement.accesses is None:
            raise InputError(f"{path} does not give the schedule and the accesses of {statement.name}")
        name = names[statement.name]
        domain = statement.domain if nest.context is None else statement.domain.intersect_params(nest.context)
        timed.append((domain.set_tuple_name(name), _padded(statement.schedule, depth).set_tuple_name(_IN, name)))
        for access in statement.accesses:
            if access.relation is None:
                raise ParseError(f"an access to {access.array} is not affine: {access.reason}", path, statement.line)
            touched = access.relation.intersect_domain(statement.instances(access.guard).intersect(domain))
            relation = Map.from_map(touched.set_tuple_name(_IN, name))
            (writes if access.write else reads).append(relation)
            if access.write and access.certain and not access.indirect:
                must_writes.append(relation)
    schedule = _tree(timed, 0) if timed else isl.Schedule.from_domain(nest.domain)
    return schedule.get_domain(), unite(must_writes), unite(writes), unite(reads), schedule


def _tree(timed: Sequence[tuple[isl.Set, isl.Map]], level: int) -> isl.Schedule:
    """The order of instances by their times from `level` on: a sequence where these are constant, else a band."""
    if level == timed[0][1].dim(_OUT):
        return isl.Schedule.from_domain(unite(Set.from_set(domain) for domain, _ in timed))
    places = [times.plain_get_val_if_fixed(_OUT, level) for _, times in timed]
    if all(place.is_int() for place in places):
        groups: dict[int, list[tuple[isl.Set, isl.Map]]] = {}
        for place, statement in zip(places, timed, strict=True):
            groups.setdefault(int_from_val(place), []).append(statement)
        return reduce(isl.Schedule.sequence, (_tree(groups[place], level + 1) for place in sorted(groups)))
    band = unite(
        Map.from_map(times.project_out(_OUT, level + 1, times.dim(_OUT) - level - 1).project_out(_OUT, 0, level))
        for _, times in timed
    )
    return _tree(timed, level + 1).insert_partial_schedule(isl.MultiUnionPwAff.from_union_map(band))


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
