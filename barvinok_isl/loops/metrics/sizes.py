"""Each metric of a loop nest as a sum of the sizes of sets."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import TypeVar

import islpy as isl

from ..._support import control
from ...presburger.combining import coalesced, unite
from ...presburger.interruptible import run_isl
from ..model import Access, Array, LoopNest, Statement, parameter_names
from .quantity import Sum, Unknown, View

Use = tuple[Statement, Access]
_Part = TypeVar("_Part", isl.Set, isl.Map)
_IN, _OUT, _SET = isl.dim_type.in_, isl.dim_type.out, isl.dim_type.set
_DATA_DECIDE = "data decide which accesses are made"


def uses_by_array(statements: Iterable[Statement]) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = {}
    for statement in statements:
        for access in statement.accesses or ():
            uses.setdefault(access.array, []).append((statement, access))
    return uses


def operations(statements: Iterable[Statement]) -> Sum:
    total = Sum()
    for statement in statements:
        control.checkpoint()
        if statement.operations is None:
            raise Unknown(f"the operations of {statement.name} are not known")
        total.add(statement.domain, statement.operations)
        for branch in statement.branches:
            total.add(statement.instances(branch.guard), branch.operations)
            if not branch.certain:
                total.exact, total.note = False, "data decide which operations are done"
    return total


def references(uses: Sequence[Use], write: bool) -> Sum:
    """The number of reads or writes, repeated ones included."""
    total = Sum()
    for statement, access in uses:
        control.checkpoint()
        if access.write != write:
            continue
        instances = statement.instances(access.guard)
        if access.relation is None:
            if not access.certain:
                raise Unknown(access.reason or _DATA_DECIDE)
            total.add(instances)
        elif _is_one_element(access.relation, instances):
            total.add(instances)
        else:
            total.add(access.relation.intersect_domain(instances).wrap())
        if not access.certain:
            total.exact, total.note = False, _DATA_DECIDE
    return total


def _is_one_element(relation: isl.Map, instances: isl.Set) -> bool:
    """Whether each instance touches exactly one element, so that parameters of the subscript do not matter."""
    if relation.plain_is_single_valued() and relation.domain().plain_is_universe():
        return True
    return run_isl(isl.Map.is_single_valued, relation) and run_isl(isl.Set.is_subset, instances, relation.domain())


def relations(uses: Sequence[Use], view: View) -> list[isl.Map]:
    """For each use of one array, the instances to the elements that they touch."""
    maps = []
    for statement, access in uses:
        control.checkpoint()
        if access.relation is None:
            raise Unknown(access.reason or f"a subscript of {access.array} is not affine")
        relation = access.relation.intersect_domain(statement.instances(access.guard))
        maps.append(view.fix(relation.flatten_range().set_tuple_name(_OUT, access.array)))
    if len({relation.dim(_OUT) for relation in maps}) > 1:
        raise Unknown(f"{uses[0][1].array} is used with different numbers of subscripts")
    return maps


def united(uses: Sequence[Use], parts: Sequence[_Part]) -> tuple[_Part, Sum]:
    """The union of one part a use, and an empty sum that says whether uncertain uses add anything to it."""
    kind = type(parts[0])

    def merged(chosen: Iterable[_Part]) -> _Part:
        distinct: list[_Part] = list({str(part): part for part in chosen}.values())
        return coalesced(unite(distinct)) if distinct else kind.empty(parts[0].get_space())

    whole = merged(parts)
    if not all(access.certain for _, access in uses):
        certain = merged(part for part, (_, access) in zip(parts, uses, strict=True) if access.certain)
        if not run_isl(kind.is_subset, whole, certain):
            return whole, Sum(exact=False, note=_DATA_DECIDE)
        return certain, Sum()
    return whole, Sum()


def _elements(uses: Sequence[Use], view: View) -> tuple[isl.Set, Sum]:
    key = ("elements", uses[0][1].array)
    if key not in view.memo:
        view.memo[key] = united(uses, [relation.range() for relation in relations(uses, view)])
    elements, empty = view.memo[key]
    return elements, Sum().include(empty)


def footprint(uses: Sequence[Use], view: View) -> Sum:
    """The number of distinct elements."""
    elements, total = _elements(uses, view)
    return total.add(elements)


def cache_lines(uses: Sequence[Use], array: Array, size: int, line_size: int, view: View) -> Sum:
    """The number of distinct lines, for a row-major array of elements of `size` bytes that starts on a line."""
    if array.strided:
        raise Unknown(f"the layout of the structures that hold {array.name} is not known")
    elements, total = _elements(uses, view)
    rank = elements.dim(_SET)
    shape = array.shape if array.shape is not None and len(array.shape) == rank else (None,) * rank
    # Inner dimensions are laid end to end, until a block of them is a whole number of lines or its length is unknown.
    strides, first = [size], rank - 1
    while first > 0:
        extent = _extent(shape[first], view)
        if extent is None:
            total.note = total.note or "each row is taken to start on a line, as its length is not a known number"
        if extent is None or extent * strides[0] % line_size == 0:
            break
        strides.insert(0, extent * strides[0])
        first -= 1
    names = [f"i{position}" for position in range(rank)]
    offset = " + ".join(f"{stride} * {name}" for stride, name in zip(strides, names[first:], strict=False)) or "0"
    image = ", ".join([*names[: max(first, 0)], "l"])
    overlap = f"{offset} - {line_size} < {line_size} * l < {offset} + {size}"
    to_lines = isl.Map.read_from_str(elements.get_ctx(), f"{{ [{', '.join(names)}] -> [{image}] : {overlap} }}")
    return total.add(run_isl(isl.Set.apply, elements.reset_tuple_id(), to_lines))


def _extent(extent: int | isl.PwAff | None, view: View) -> int | None:
    if not isinstance(extent, isl.PwAff):
        return extent
    graph = view.fix(
        isl.Set.from_pw_aff(extent) if extent.get_space().is_set() else isl.Map.from_pw_aff(extent).range()
    ).drop_unused_params()
    if parameter_names(graph) or graph.is_empty() or not graph.is_singleton():
        return None
    return graph.sample_point().get_coordinate_val(_SET, 0).to_python()


def flow_dependences(nest: LoopNest, arrays: Iterable[Sequence[Use]], view: View) -> Sum:
    """The pairs of instances in which the second reads a value that the first was the last to write."""
    schedules = _schedules(nest, view)
    total, pairs = Sum(), [isl.UnionMap.empty(view.context.get_space())]
    for uses in arrays:
        if not any(access.write for _, access in uses):
            continue
        reads: list[isl.UnionMap] = []
        writes: list[isl.UnionMap] = []
        maps = relations(uses, view)
        groups: dict[tuple[str, bool], list[int]] = {}
        for position, (statement, access) in enumerate(uses):
            groups.setdefault((statement.name, access.write), []).append(position)
        for (_, write), positions in groups.items():
            whole, verdict = united([uses[at] for at in positions], [maps[at] for at in positions])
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
