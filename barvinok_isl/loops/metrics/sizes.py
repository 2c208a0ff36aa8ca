"""Operations and accesses as sums of the sizes of sets, and the unions of accesses that other metrics count."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import islpy as isl

from ..._support import control
from ...presburger.combining import coalesced, unite
from ...presburger.interruptible import run_isl
from ..model import Access, Branch, Statement
from .quantity import Sum, Unknown, View

Use = tuple[Statement, Access]
_Part = TypeVar("_Part", isl.Set, isl.Map)
_OUT = isl.dim_type.out
_DATA_DECIDE = "data decide which accesses are made"


def uses_by_array(statements: Iterable[Statement]) -> dict[str, list[Use]]:
    uses: dict[str, list[Use]] = {}
    for statement in statements:
        for access in statement.accesses or ():
            uses.setdefault(access.array, []).append((statement, access))
    return uses


def operations(statements: Iterable[Statement]) -> Sum:
    return _work(statements, lambda part: part.operations)


def flops(statements: Iterable[Statement]) -> Sum:
    return _work(statements, lambda part: 0 if part.operations == 0 else part.flops)


def _work(statements: Iterable[Statement], amount: Callable[[Statement | Branch], int | None]) -> Sum:
    total = Sum()
    for statement in statements:
        control.checkpoint()
        if statement.operations is None:
            raise Unknown(statement.unknown_work or f"the operations of {statement.name} are not known")
        parts = [(amount(statement), statement.domain, statement.doubt is None)]
        parts += [(amount(arm), statement.instances(arm.guard), arm.certain) for arm in statement.branches]
        for weight, instances, certain in parts:
            if weight is None:
                raise Unknown(f"the types of the operands of {statement.name} are not known")
            if weight and statement.unbounded:
                raise Unknown(statement.doubt)
            total.add(instances, weight)
            if weight and not certain and total.exact and not instances.is_empty():
                total.exact, total.note = False, statement.doubt or "data decide which operations are done"
    return total


def references(uses: Sequence[Use], write: bool | None = None) -> Sum:
    """The number of reads or writes, or of both, repeated ones included."""
    total, chosen = Sum(), set()
    for statement, access in uses:
        control.checkpoint()
        if write not in (None, access.write) or access.alternative in chosen:
            continue
        if statement.unbounded:
            raise Unknown(statement.doubt)
        instances = statement.instances(access.guard)
        if access.relation is None:
            if not access.certain and access.most_elements is None:
                raise Unknown(access.reason or _DATA_DECIDE)
            total.add(instances, 1 if access.certain else access.most_elements or 0)
        elif access.indirect or _is_one_element(access.relation, instances):
            total.add(instances)
        else:
            total.add(access.relation.intersect_domain(instances).wrap())
        if access.alternative is not None:
            chosen.add(access.alternative)
        elif not access.certain and total.exact and not instances.is_empty():
            total.exact, total.note = False, statement.doubt or access.reason or _DATA_DECIDE
    return total


def is_loose(use: Use) -> bool:
    """Whether the model does not say which element the access touches."""
    return use[1].relation is None or use[1].indirect


def looseness(use: Use) -> str:
    return use[1].reason or f"a subscript of {use[1].array} is not affine"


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
            raise Unknown(looseness((statement, access)))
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
    sure = [(access.certain or access.alternative is not None) and not access.indirect for _, access in uses]
    if not all(sure):
        certain = merged(part for part, is_sure in zip(parts, sure, strict=True) if is_sure)
        if not run_isl(kind.is_subset, whole, certain):
            return whole, Sum(exact=False, note=uses[sure.index(False)][0].doubt or _DATA_DECIDE)
        return certain, Sum()
    return whole, Sum()
