"""Measures each metric of a nest in turn."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import islpy as isl

from ..._support import control
from ...errors import InputError
from ..model import Array, LoopNest, parameter_names
from . import dependences, footprints, sizes, tiling
from .counts import ArrayCounts, NestCounts, TileCounts
from .quantity import OVER_BUDGET, Meter, Quantity, Sum, Unknown, View

DEFAULT_BUDGET = 2.0
_ASSUMED_ELEMENT_SIZE = 8
_EXECUTION_BUDGETS = 30


class Analysis:
    """`optional` is true where even the formulas of executions may be given up, as their numbers are known."""

    def __init__(
        self,
        nest: LoopNest,
        params: Mapping[str, int],
        line_size: int,
        element_size: int | None,
        budget: float | None,
        optional: bool = False,
    ) -> None:
        self.nest, self.line_size, self.element_size, self.optional = nest, line_size, element_size, optional
        self.notes = list(nest.notes)
        bare = next((statement.name for statement in nest.statements if statement.accesses is None), None)
        self.unlisted = bare and f"the input gives no accesses for {bare}"
        self.uses = sizes.uses_by_array(nest.statements)
        self.arrays = {name: nest.arrays.get(name, Array(name)) for name in self.uses if not self._is_scalar(name)}
        context = isl.Set("{ : }") if nest.context is None else nest.context
        self.params = self._checked({**nest.values, **params})
        values = nest.all_values(self.params)
        if values and View(context, values).fix(context).is_empty():
            why = "".join(f"\n  {note}" for note in nest.notes if "left out" in note)
            raise InputError(f"the values given lie outside the context of the nest, {context}{why}")
        needed = dict.fromkeys(name for statement in nest.statements for name in parameter_names(statement.domain))
        missing = [name for name in needed if name not in values]
        if missing and self.params:
            names = [nest.derived[name].text if name in nest.derived else name for name in missing]
            self.notes.append(f"numbers need a value for {', '.join(names)}")
        numeric = not missing and not optional
        self.meter = Meter(context, values if numeric else None, None if budget == math.inf else budget, nest.derived)

    def _is_scalar(self, name: str) -> bool:
        array = self.nest.arrays.get(name)
        return (array is not None and array.shape == ()) or all(
            access.relation is not None and access.relation.dim(isl.dim_type.out) == 0 for _, access in self.uses[name]
        )

    def _all_parameters(self) -> list[str]:
        """Those of the domains, and those that only subscripts, guards and extents have."""
        nest = self.nest
        parts: list[isl.Set | isl.Map | isl.PwAff | int | None] = []
        parts += [part for uses in self.uses.values() for _, use in uses for part in (use.relation, use.guard)]
        parts += [branch.guard for statement in nest.statements for branch in statement.branches]
        parts += [extent for array in nest.arrays.values() for extent in array.shape or ()]
        parts += [part for derived in nest.derived.values() for part in (*derived.factors, *derived.divisors)]
        names = (
            name for part in parts if part is not None and not isinstance(part, int) for name in parameter_names(part)
        )
        return [name for name in dict.fromkeys([*nest.parameters, *names]) if name not in nest.derived]

    def _checked(self, params: Mapping[str, int]) -> dict[str, int]:
        nest = self.nest
        known = nest.parameters if params.keys() <= set(nest.parameters) else self._all_parameters()
        values = {}
        for name, value in params.items():
            try:
                values[name] = operator.index(value)
            except TypeError:
                raise InputError(f"parameter {name} must be an integer, not {value!r}") from None
            if name in known:
                continue
            if name not in nest.spare:
                free = [spare for spare, settled in nest.spare.items() if settled is None] if nest.values else []
                listed = ", ".join(dict.fromkeys([*known, *free])) or "none"
                raise InputError(f"unknown parameter {name}; the parameters are: {listed}")
            if nest.spare[name] not in (None, value):
                raise InputError(f"{name} is not a parameter: the source sets it to {nest.spare[name]}")
            if nest.spare[name] is None and name not in nest.values:
                self.notes.append(f"no count depends on {name}")
        return values

    def counts(self, bands: Sequence[tiling.Band]) -> NestCounts:
        nest, measure = self.nest, self.meter.measure
        statements, total = self._executions()
        assumed = any(array.element_size is None and not array.unsized for array in self.arrays.values())
        if assumed and self.element_size is None:
            self.notes.append(f"elements of unknown type are taken to have {_ASSUMED_ELEMENT_SIZE} bytes")
        arrays = {}
        for done, name in enumerate(self.arrays):
            control.checkpoint("arrays", done, len(self.arrays))
            arrays[name] = self._array(name)
        elements = {name: partial(footprints.elements, self.uses[name], array) for name, array in self.arrays.items()}
        hopeless = any(counts.elements.note == OVER_BUDGET for counts in arrays.values())
        return NestCounts(
            nest,
            self.params,
            self.line_size,
            statements,
            total,
            measure("operations", lambda _: sizes.operations(nest.statements), like_executions=True),
            arrays,
            Quantity(note=OVER_BUDGET) if hopeless else measure("bytes", partial(self._bytes, elements)),
            measure("dependences", self._dependences),
            tuple(map(self._tiles, bands)),
            tuple(self.notes),
            measure("flops", lambda _: sizes.flops(nest.statements), like_executions=True),
        )

    def _executions(self) -> tuple[dict[str, Quantity], Quantity]:
        """A statement's formula is given up only where there is a number to show instead."""
        budget = self.meter.budget
        seconds = None if budget is None else max(budget, DEFAULT_BUDGET)
        own_seconds = seconds * _EXECUTION_BUDGETS if seconds and self.meter.fixed else None
        statements, total = {}, Sum()
        by_domain: dict[tuple[str | None, ...], Quantity] = {}
        for done, statement in enumerate(self.nest.statements):
            control.checkpoint("statements", done, len(self.nest.statements))
            if statement.unbounded:
                statements[statement.name] = Quantity(note=statement.doubt)
                continue
            terms = Sum(statement.doubt is None, statement.doubt).add(statement.domain)
            key = (*terms.parts, statement.doubt)
            if key not in by_domain:
                by_domain[key] = self.meter.essential(terms, seconds if self.optional else own_seconds)
            statements[statement.name] = by_domain[key]
            total.include(terms)
        endless = next((statement.name for statement in self.nest.statements if statement.unbounded), None)
        return statements, statements[endless] if endless else self.meter.essential(total, seconds)

    def _size(self, name: str) -> int:
        array = self.arrays[name]
        if array.unsized and not self.element_size:
            raise Unknown(f"{array.unsized}; give it with --element-size or element_size=")
        return array.element_size or self.element_size or _ASSUMED_ELEMENT_SIZE

    def _array(self, name: str) -> ArrayCounts:
        uses, array, measure = self.uses[name], self.arrays[name], self.meter.measure
        size = None if array.unsized and not self.element_size else self._size(name)
        if self.unlisted:
            return ArrayCounts(size, *[Quantity(note=self.unlisted)] * 4)
        reads = measure("reads", lambda _: sizes.references(uses, write=False), like_executions=True)
        writes = measure("writes", lambda _: sizes.references(uses, write=True), like_executions=True)
        lines = elements = measure("elements", partial(footprints.elements, uses, array))
        if elements.note != OVER_BUDGET:
            lines = measure(
                "lines", lambda view: footprints.cache_lines(uses, array, self._size(name), self.line_size, view)
            )
        return ArrayCounts(size, reads, writes, elements, lines)

    def _bytes(self, elements: Mapping[str, Callable[[View], Sum]], view: View) -> Sum:
        if self.unlisted:
            raise Unknown(self.unlisted)
        total = Sum()
        for name, footprint in elements.items():
            total.include(footprint(view), self._size(name))
        return total

    def _dependences(self, view: View) -> Sum:
        if self.unlisted:
            raise Unknown(self.unlisted)
        return dependences.flow_dependences(self.nest, self.uses.values(), view)

    def _tiles(self, band: tiling.Band) -> TileCounts:
        uses = sizes.uses_by_array(band.statements)
        elements = {name: partial(band.footprint, inside) for name, inside in uses.items() if name in self.arrays}
        return TileCounts(
            tuple(band.to_tile),
            band.sizes,
            self.meter.measure("tiles", lambda _: band.tiles()),
            {name: self.meter.measure("tile elements", footprint) for name, footprint in elements.items()},
            self.meter.measure("tile bytes", partial(self._bytes, elements)),
        )
