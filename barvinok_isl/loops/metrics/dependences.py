"""The flow dependences of a nest."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import reduce

import islpy as isl

from ..._support import control
from ...presburger.combining import coalesced, unite
from ...presburger.interruptible import run_isl
from ..model import LoopNest
from .quantity import Sum, Unknown, View
from .sizes import Use, is_loose, looseness, relations, united

_OUT = isl.dim_type.out


def flow_dependences(nest: LoopNest, arrays: Iterable[Sequence[Use]], view: View) -> Sum:
    """The pairs of instances in which the second reads a value that the first was the last to write."""
    schedules = _schedules(nest, view)
    total, pairs = Sum(), [isl.UnionMap.empty(view.context.get_space())]
    for uses in arrays:
        if len({access.write for _, access in uses}) < 2:
            continue
        for statement, access in uses:
            if statement.unbounded or is_loose((statement, access)):
                raise Unknown(statement.doubt if statement.unbounded else looseness((statement, access)))
        reads: list[isl.UnionMap] = []
        writes: list[isl.UnionMap] = []
        maps = relations(uses, view)
        groups: dict[tuple[str, bool], list[int]] = {}
        for position, (statement, access) in enumerate(uses):
            groups.setdefault((statement.name, access.write), []).append(position)
        for (_, write), positions in groups.items():
            whole, verdict = united([_alone(uses[at]) for at in positions], [maps[at] for at in positions])
            if write and not verdict.exact:
                raise Unknown(f"data decide which elements of {uses[0][1].array} are written")
            total.include(verdict)
            (writes if write else reads).append(isl.UnionMap.from_map(whole))
        if reads:
            schedule = unite(schedules[name] for name in dict.fromkeys(name for name, _ in groups))
            info = isl.UnionAccessInfo.from_sink(unite(reads)).set_must_source(unite(writes))
            pairs.append(
                run_isl(isl.UnionAccessInfo.compute_flow, info.set_schedule_map(schedule)).get_may_dependence()
            )
    listed = coalesced(unite(pairs)).get_map_list()
    for position in range(len(listed)):
        total.add(listed.get_at(position).wrap())
    return total


def _alone(use: Use) -> Use:
    """Which of two alternative accesses is made matters here, as they belong to different statements."""
    return use[0], replace(use[1], alternative=None)


def _schedules(nest: LoopNest, view: View) -> dict[str, isl.UnionMap]:
    """Each statement's schedule, padded with zeros to a common length."""
    maps = []
    for statement in nest.statements:
        control.checkpoint()
        if statement.schedule is None:
            raise Unknown(f"the input gives no schedule for {statement.name}")
        maps.append(view.fix(statement.schedule.flatten_range().reset_tuple_id(_OUT)))
    length = max((schedule.dim(_OUT) for schedule in maps), default=0)

    def padded(schedule: isl.Map) -> isl.UnionMap:
        added = range(schedule.dim(_OUT), length)
        return isl.UnionMap.from_map(
            reduce(lambda longer, at: longer.fix_val(_OUT, at, 0), added, schedule.add_dims(_OUT, len(added)))
        )

    return {statement.name: padded(schedule) for statement, schedule in zip(nest.statements, maps, strict=True)}
