"""All that can be counted in a loop nest."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import islpy as isl

from .._support import control
from ..errors import InputError
from .metrics import sizes as metrics
from .metrics import tiling
from .metrics.quantity import OVER_BUDGET, Meter, Quantity, Sum, Unknown, View
from .model import Array, LoopNest, parameter_names

DEFAULT_BUDGET = 2.0
_ASSUMED_ELEMENT_SIZE = 8
_EXECUTION_BUDGETS = 30


@dataclass(frozen=True)
class ArrayCounts:
    """`reads` and `writes` count every access, `elements` and `cache_lines` the distinct ones."""

    element_size: int
    reads: Quantity
    writes: Quantity
    elements: Quantity
    cache_lines: Quantity


@dataclass(frozen=True)
class TileCounts:
    """Statements tiled together. A footprint's formula is in the tile's coordinates; its value is the largest."""

    statements: tuple[str, ...]
    sizes: Mapping[str, int]
    tiles: Quantity
    elements: Mapping[str, Quantity]
    bytes: Quantity


@dataclass(frozen=True)
class Report:
    """What `analyze` finds. `statements` maps each name to its executions, and `bytes` is the arrays' footprint."""

    nest: LoopNest
    params: Mapping[str, int]
    line_size: int
    statements: Mapping[str, Quantity]
    executions: Quantity
    operations: Quantity
    arrays: Mapping[str, ArrayCounts]
    bytes: Quantity
    flow_dependences: Quantity
    tilings: tuple[TileCounts, ...]
    notes: tuple[str, ...]

    @property
    def operations_per_byte(self) -> Fraction | None:
        """`operations` over `bytes`, once both are numbers; an upper bound unless `operations` is exact."""
        done, touched = self.operations.value, self.bytes.value
        if isinstance(done, int) and isinstance(touched, int) and touched and self.bytes.exact:
            return Fraction(done, touched)
        return None

    def __str__(self) -> str:
        from .printing import to_table

        return to_table(self)


def analyze(
    nest: LoopNest,
    params: Mapping[str, int] | None = None,
    *,
    line_size: int = 64,
    element_size: int | None = None,
    tile: Mapping[str, int] | None = None,
    budget: float | None = DEFAULT_BUDGET,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Report:
    """Count a nest's executions, operations, accesses and dependences, and the tiles of the loops named in `tile`.

    Metrics other than executions are marked unknown when one takes over `budget` seconds; None waits, 0 skips them.
    `element_size` is for arrays whose own is unknown.

    >>> from barvinok_isl import loops
    >>> nest = loops.from_c_source("void f(int n, float *x) { for (int i = 1; i < n; i++) x[i] += x[i - 1]; }")
    >>> report = analyze(nest, {"n": 100}, budget=None)
    >>> report.executions.value, report.arrays["x"].cache_lines.value, report.flow_dependences.value
    (99, 7, 98)
    """
    for name, size in (("line size", line_size), ("element size", 1 if element_size is None else element_size)):
        if not isinstance(size, int) or size < 1:
            raise InputError(f"the {name} must be a whole number of bytes, at least 1, not {size!r}")
    if budget is not None and not budget >= 0:
        raise InputError(f"the budget must be a number of seconds, at least 0, not {budget!r}")
    with control.Run(timeout, progress, None, stats):
        return _Analysis(nest, params or {}, line_size, element_size, budget).report(tiling.bands(nest, tile or {}))


class _Analysis:
    def __init__(
        self, nest: LoopNest, params: Mapping[str, int], line_size: int, element_size: int | None, budget: float | None
    ) -> None:
        self.nest, self.line_size, self.element_size = nest, line_size, element_size
        self.notes = list(nest.notes)
        bare = next((statement.name for statement in nest.statements if statement.accesses is None), None)
        self.unlisted = bare and f"the input gives no accesses for {bare}"
        self.uses = metrics.uses_by_array(nest.statements)
        self.arrays = {name: nest.arrays.get(name, Array(name)) for name in self.uses if not self._is_scalar(name)}
        context = isl.Set("{ : }") if nest.context is None else nest.context
        self.params = self._checked(nest.all_values(params), context)
        needed = dict.fromkeys(name for statement in nest.statements for name in parameter_names(statement.domain))
        missing = [name for name in needed if name not in self.params]
        if missing and params:
            self.notes.append(f"numbers need a value for {', '.join(missing)}")
        self.meter = Meter(context, None if missing else self.params, None if budget == math.inf else budget)

    def _is_scalar(self, name: str) -> bool:
        array = self.nest.arrays.get(name)
        return (array is not None and array.shape == ()) or all(
            access.relation is not None and access.relation.dim(isl.dim_type.out) == 0 for _, access in self.uses[name]
        )

    def _checked(self, params: Mapping[str, int], context: isl.Set) -> dict[str, int]:
        nest, known = self.nest, dict.fromkeys(self.nest.parameters)
        if not params.keys() <= known.keys():
            parts = [part for uses in self.uses.values() for _, use in uses for part in (use.relation, use.guard)]
            parts += [branch.guard for statement in nest.statements for branch in statement.branches]
            parts += [extent for array in nest.arrays.values() for extent in array.shape or ()]  # type: ignore[misc]
            functions = (part for part in parts if part is not None and not isinstance(part, int))
            known |= dict.fromkeys(name for part in functions for name in parameter_names(part))
        values = {}
        for name, value in params.items():
            try:
                values[name] = operator.index(value)
            except TypeError:
                raise InputError(f"parameter {name} must be an integer, not {value!r}") from None
            if name in known:
                continue
            if name not in nest.spare:
                raise InputError(f"unknown parameter {name}; the parameters are: {', '.join(known) or 'none'}")
            if nest.spare[name] not in (None, value):
                raise InputError(f"{name} is not a parameter: the source sets it to {nest.spare[name]}")
            if nest.spare[name] is None:
                self.notes.append(f"no count depends on {name}")
        if values and View(context, values).fix(context).is_empty():
            why = "".join(f"\n  {note}" for note in nest.notes if "left out" in note)
            raise InputError(f"the values given lie outside the context of the nest, {context}{why}")
        return values

    def report(self, bands: Sequence[tiling.Band]) -> Report:
        nest, measure = self.nest, self.meter.measure
        statements, total = self._executions()
        if any(array.element_size is None for array in self.arrays.values()) and self.element_size is None:
            self.notes.append(f"elements of unknown type are taken to have {_ASSUMED_ELEMENT_SIZE} bytes")
        arrays = {}
        for done, name in enumerate(self.arrays):
            control.checkpoint("arrays", done, len(self.arrays))
            arrays[name] = self._array(name)
        footprints = {name: partial(metrics.footprint, self.uses[name]) for name in self.arrays}
        hopeless = any(counts.elements.note == OVER_BUDGET for counts in arrays.values())
        return Report(
            nest,
            self.params,
            self.line_size,
            statements,
            total,
            measure("operations", lambda _: metrics.operations(nest.statements), like_executions=True),
            arrays,
            Quantity(note=OVER_BUDGET) if hopeless else measure("bytes", partial(self._bytes, footprints)),
            measure("dependences", self._dependences),
            tuple(map(self._tiles, bands)),
            tuple(self.notes),
        )

    def _executions(self) -> tuple[dict[str, Quantity], Quantity]:
        """A statement's formula is given up only where there is a number to show instead."""
        budget = self.meter.budget
        seconds = None if budget is None else max(budget, DEFAULT_BUDGET)
        own_seconds = seconds * _EXECUTION_BUDGETS if seconds and self.meter.fixed else None
        statements, total = {}, Sum()
        by_domain: dict[str, Quantity] = {}
        for done, statement in enumerate(self.nest.statements):
            control.checkpoint("statements", done, len(self.nest.statements))
            terms = Sum().add(statement.domain)
            (key,) = terms.parts
            if key not in by_domain:
                by_domain[key] = self.meter.essential(terms, own_seconds)
            statements[statement.name] = by_domain[key]
            total.include(terms)
        return statements, self.meter.essential(total, seconds)

    def _size(self, name: str) -> int:
        return self.arrays[name].element_size or self.element_size or _ASSUMED_ELEMENT_SIZE

    def _array(self, name: str) -> ArrayCounts:
        uses, size, measure = self.uses[name], self._size(name), self.meter.measure
        if self.unlisted:
            return ArrayCounts(size, *[Quantity(note=self.unlisted)] * 4)
        reads = measure("reads", lambda _: metrics.references(uses, write=False), like_executions=True)
        writes = measure("writes", lambda _: metrics.references(uses, write=True), like_executions=True)
        lines = elements = measure("elements", partial(metrics.footprint, uses))
        if elements.note != OVER_BUDGET:
            lines = measure("lines", partial(metrics.cache_lines, uses, self.arrays[name], size, self.line_size))
        return ArrayCounts(size, reads, writes, elements, lines)

    def _bytes(self, footprints: Mapping[str, Callable[[View], Sum]], view: View) -> Sum:
        if self.unlisted:
            raise Unknown(self.unlisted)
        total = Sum()
        for name, footprint in footprints.items():
            total.include(footprint(view), self._size(name))
        return total

    def _dependences(self, view: View) -> Sum:
        if self.unlisted:
            raise Unknown(self.unlisted)
        return metrics.flow_dependences(self.nest, self.uses.values(), view)

    def _tiles(self, band: tiling.Band) -> TileCounts:
        uses = metrics.uses_by_array(band.statements)
        footprints = {name: partial(band.footprint, inside) for name, inside in uses.items() if name in self.arrays}
        return TileCounts(
            tuple(band.to_tile),
            band.sizes,
            self.meter.measure("tiles", lambda _: band.tiles()),
            {name: self.meter.measure("tile elements", footprint) for name, footprint in footprints.items()},
            self.meter.measure("tile bytes", partial(self._bytes, footprints)),
        )
