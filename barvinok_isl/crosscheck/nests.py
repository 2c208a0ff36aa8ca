"""What a cross-check reads of a loop nest. `loops` lies above this package, so its model is named by shape only."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Protocol

import islpy as isl

from .._support import control


class _Access(Protocol):
    @property
    def array(self) -> str: ...
    @property
    def relation(self) -> isl.Map | None: ...
    @property
    def guard(self) -> isl.Set | None: ...


class _Statement(Protocol):
    @property
    def accesses(self) -> Sequence[_Access] | None: ...
    def instances(self, guard: isl.Set | None) -> isl.Set: ...


class Nest(Protocol):
    @property
    def domain(self) -> isl.UnionSet: ...
    @property
    def statements(self) -> Sequence[_Statement]: ...


def footprints(nest: Nest) -> list[isl.Set]:
    """The elements of each array that a loop nest touches through affine subscripts. Scalars are left out."""
    context = isl.Set.universe(nest.domain.get_space().params())  # Gives each set all the parameters.
    found: dict[tuple[str, int], list[isl.Set]] = {}
    statements: Sequence[_Statement] = getattr(nest, "statements", ())
    for statement in statements:
        control.checkpoint()
        for access in statement.accesses or ():
            if access.relation is not None and (rank := access.relation.dim(isl.dim_type.out)):
                elements = access.relation.intersect_domain(statement.instances(access.guard)).range()
                found.setdefault((access.array, rank), []).append(elements.flatten().set_tuple_name(access.array))
    distinct = ({str(part): part for part in parts}.values() for parts in found.values())
    return [reduce(isl.Set.union, parts).intersect_params(context) for parts in distinct]
