"""From the loop-nest model to the tree of accesses that the cache sees."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import islpy as isl

from ..._support import control
from ...errors import InputError, UnboundedError
from ...presburger.interruptible import run_isl
from ...presburger.objects import without_parameters
from ..model import Access, Array, LoopNest, Statement, parameter_names
from .placement import Placement, place
from .program import IN, OUT, Body, Timed, loop_tree


@dataclass(frozen=True)
class Reference:
    """An array reference of the source. `position` counts a statement's references in the order they are made."""

    statement: Statement
    access: Access
    position: int


@dataclass(frozen=True)
class Program:
    """The leaves under `root` number the `references`. One that is never reached has no leaf."""

    root: Body
    references: tuple[Reference, ...]
    notes: tuple[str, ...]


def program_of(nest: LoopNest, params: Mapping[str, int], placement: Placement) -> Program:
    """The accesses to arrays that `nest` makes for these values, in order and at their addresses."""
    references: list[Reference] = []
    by_array: dict[str, dict[int, isl.Map]] = {}
    schedules = _schedules(nest, params)
    for statement, schedule in zip(nest.statements, schedules, strict=True):
        for position, access in enumerate(_in_order(nest, statement)):
            control.checkpoint()
            elements = _elements_by_time(statement, access, position, schedule, params)
            if elements is not None:
                by_array.setdefault(access.array, {})[len(references)] = elements
            references.append(Reference(statement, access, position))
    notes, timed = [], []
    if not all(reference.access.certain for reference in references):
        notes.append("accesses that data decide are counted as made")
    for name, maps in by_array.items():
        array = nest.arrays.get(name, Array(name))
        layout, placed = place(array, list(maps.values()), params, placement, notes)
        timed += [Timed(number, layout, elements) for number, elements in zip(maps, placed, strict=True)]
    timed.sort(key=lambda each: each.reference)
    return Program(loop_tree(timed), tuple(references), tuple(dict.fromkeys(notes)))


def _in_order(nest: LoopNest, statement: Statement) -> list[Access]:
    """Reads as they stand in the source, then writes. Scalars stay in registers."""
    if statement.accesses is None:
        raise InputError(f"cache misses need the accesses, and the input gives none for {statement.name}")
    in_memory = [access for access in statement.accesses if not _is_scalar(nest, access)]
    return sorted(in_memory, key=lambda access: access.write)


def _is_scalar(nest: LoopNest, access: Access) -> bool:
    array = nest.arrays.get(access.array)
    if array is not None and array.shape == ():
        return True
    return access.relation is not None and access.relation.dim(OUT) == 0


def _fixed(obj: isl.Map, params: Mapping[str, int]) -> isl.Map:
    """A map with the values put in, and no names left."""
    fixed = without_parameters(obj, params).drop_unused_params()
    if missing := parameter_names(fixed):
        raise InputError(f"cache misses need a value for {', '.join(missing)}; give it with -p or params=")
    return fixed.flatten().reset_tuple_id(IN).reset_tuple_id(OUT)


def _appended(times: isl.Map, *constants: int) -> isl.Map:
    for constant in constants:
        times = times.add_dims(OUT, 1).fix_val(OUT, times.dim(OUT), constant)
    return times


def _schedules(nest: LoopNest, params: Mapping[str, int]) -> list[isl.Map]:
    """A distinct time for each instance. Where the input leaves a tie, statements and then instances go in order."""
    schedules = []
    for statement in nest.statements:
        if statement.unbounded:
            raise InputError(f"cache misses need to know how often {statement.name} runs: {statement.doubt}")
        if statement.schedule is None:
            raise InputError(f"cache misses need an order, and the input gives no schedule for {statement.name}")
        schedule = _fixed(statement.schedule.intersect_domain(statement.domain), params)
        if not schedule.domain().is_bounded():
            raise UnboundedError(f"{statement.name} runs infinitely often")
        schedules.append(schedule)
    length = max((schedule.dim(OUT) for schedule in schedules), default=0)
    distinct = []
    for number, schedule in enumerate(schedules):
        control.checkpoint()
        times = _appended(schedule, *[0] * (length - schedule.dim(OUT)), number)
        if not run_isl(isl.Map.is_injective, schedule):
            times = times.flat_range_product(schedule.domain().identity())
        distinct.append(times)
    return distinct


def _elements_by_time(
    statement: Statement, access: Access, position: int, schedule: isl.Map, params: Mapping[str, int]
) -> isl.Map | None:
    """None if the reference is never reached. One that touches many elements at once takes them in row-major order."""
    where = statement.name + (f" (line {statement.line})" if statement.line else "")
    if access.relation is None:
        reason = access.reason or "a subscript is not affine"
        raise InputError(f"cache misses need to know which element of {access.array} {where} touches: {reason}")
    relation = _fixed(access.relation.intersect_domain(statement.instances(access.guard)), params)
    if run_isl(isl.Map.is_empty, relation):
        return None
    elements = relation.apply_domain(_appended(schedule, position))
    if run_isl(isl.Map.is_single_valued, relation):
        return elements
    if access.indirect or not (access.certain and relation.wrap().is_bounded()):
        raise InputError(f"cache misses need to know which element of {access.array} {where} touches: data decide")
    return elements.range_map().flatten_domain()
