"""A report as a table for people, and as plain data for JSON."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any

import islpy as isl

from .._support.numerals import show
from ..quasipolynomial.export.text import to_text
from .metrics.quantity import Quantity, View
from .model import parameter_names
from .report import ArrayCounts, Report

_LONGEST_FORMULA = 300
_LONGEST_SOURCE = 48
_ARRAY_FIELDS = ("reads", "writes", "elements", "cache_lines")


def to_data(report: Report) -> dict[str, Any]:
    """What docs/loops.md describes as the JSON of `barvinok-isl loops`."""
    nest = report.nest

    def array_data(name: str, counts: ArrayCounts) -> dict[str, Any]:
        fields = {field: _data(getattr(counts, field)) for field in _ARRAY_FIELDS}
        return {"name": name, "element_size": counts.element_size, **fields}

    return {
        "source": nest.source,
        "parameters": list(nest.parameters),
        "values": dict(report.params),
        "context": "{ : }" if nest.context is None else str(nest.context),
        "statements": [
            {"name": each.name, "line": each.line, **_data(report.statements[each.name])}
            | {"domain": str(each.domain), "text": each.text}
            for each in nest.statements
        ],
        "executions": _data(report.executions),
        "operations": _data(report.operations),
        "line_size": report.line_size,
        "arrays": [array_data(name, counts) for name, counts in report.arrays.items()],
        "bytes": _data(report.bytes),
        "operations_per_byte": report.operations_per_byte if report.operations.exact else None,
        "flow_dependences": _data(report.flow_dependences),
        "tilings": [
            {
                "statements": list(tiled.statements),
                "sizes": dict(tiled.sizes),
                "tiles": _data(tiled.tiles),
                "elements": {name: _data(elements) for name, elements in tiled.elements.items()},
                "bytes": _data(tiled.bytes),
            }
            for tiled in report.tilings
        ],
        "notes": list(report.notes),
    }


def _data(quantity: Quantity) -> dict[str, Any]:
    """A bound has keys of its own, so that no program takes it for a count."""
    found: dict[str, Any] = {"formula": None if quantity.formula is None else str(quantity.formula)}
    if quantity.value is not None:
        found["count"] = quantity.value
    data = found if quantity.exact else {"formula": None, "at_most": found}
    return data | ({"note": quantity.note} if quantity.note else {})


def to_table(report: Report) -> str:
    return _Table(report).text()


class _Table:
    """Rows of a label, a number and a formula. Notes on quantities are collected as numbered footnotes."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.footnotes: dict[str, int] = {}
        self.numeric = report.executions.value is not None
        self._formulas: dict[int, str] = {}

    def text(self) -> str:
        report = self.report
        sections = [self._statements(), self._arrays(), self._totals(), *self._tilings()]
        notes = [f"[{number}] {note}" for note, number in self.footnotes.items()]
        context = report.nest.context
        if context is not None and not context.plain_is_universe():
            notes.append(f"valid for {str(context).partition(':')[2].rstrip('} ').strip()}")
        notes += report.notes
        return "\n\n".join(filter(None, [*sections, "\n".join(notes)]))

    def _statements(self) -> str:
        report = self.report
        rows = []
        for statement in report.nest.statements:
            source = statement.text or ""
            source = source if len(source) <= _LONGEST_SOURCE else source[: _LONGEST_SOURCE - 3] + "..."
            cells = self._cells(report.statements[statement.name], whole=True)
            rows.append([statement.name, str(statement.line or ""), source, *cells])
        rows.append(["total", "", "", *self._cells(report.executions)])
        return _layout(["statement", "line", "source", *self._heads("executions")], rows, right={1, 3})

    def _arrays(self) -> str:
        rows = [
            [name if field == "reads" else "", field.replace("_", " "), *self._cells(getattr(counts, field))]
            for name, counts in self.report.arrays.items()
            for field in _ARRAY_FIELDS
        ]
        return _layout(["array", "metric", *self._heads("count")], rows, right={2})

    def _totals(self) -> str:
        report = self.report
        rows = [["operations", *self._cells(report.operations)], ["bytes touched", *self._cells(report.bytes)]]
        if (ratio := report.operations_per_byte) is not None:
            thousandths = round(ratio * 1000) if report.operations.exact else math.ceil(ratio * 1000)
            shown = f"{'' if report.operations.exact else '<= '}{_grouped(thousandths // 1000)}.{thousandths % 1000:03}"
            rows.append(["operations per byte", shown, "operations / bytes touched"])
        rows.append(["flow dependences", *self._cells(report.flow_dependences)])
        return _layout(["whole nest", *self._heads("count")], rows, right={1})

    def _tilings(self) -> list[str]:
        sections = []
        for tiled in self.report.tilings:
            sizes = ", ".join(f"{name}={size}" for name, size in tiled.sizes.items())
            names = ", ".join(tiled.statements if len(tiled.statements) < 5 else [tiled.statements[0], "..."])
            rows = [["tiles", *self._cells(tiled.tiles)]]
            per_tile = "per tile, largest" if self.numeric else "per tile"
            rows += [[f"elements of {name} {per_tile}", *self._cells(each)] for name, each in tiled.elements.items()]
            rows.append([f"bytes {per_tile}", *self._cells(tiled.bytes)])
            sections.append(_layout([f"{names} tiled {sizes}", *self._heads("count")], rows, right={1}))
        return sections

    def _heads(self, number: str) -> list[str]:
        return [number, "formula"] if self.numeric else ["", number if number == "executions" else "formula"]

    def _cells(self, quantity: Quantity, whole: bool = False) -> list[str]:
        """The number and the formula. A long formula is printed only if it is the `whole` answer."""
        bound = "" if quantity.exact else "<= "
        number = formula = ""
        if self.numeric:
            number = "unknown" if quantity.value is None else bound + _grouped(quantity.value)
        if quantity.formula is None:
            formula = "" if self.numeric else "unknown"
        elif id(quantity.formula) not in self._formulas:
            formula = self._formulas[id(quantity.formula)] = self._formula(quantity.formula)
        else:
            formula = self._formulas[id(quantity.formula)]
        if len(formula) > _LONGEST_FORMULA and (self.numeric or not whole):
            formula = "(long: see --json)"
        elif formula.isdecimal() and quantity.value is not None:
            formula = ""
        elif formula and quantity.formula is not None:
            formula = bound + formula.replace("\n", "\n" + bound)
        if quantity.note:
            formula = f"{formula} [{self.footnotes.setdefault(quantity.note, len(self.footnotes) + 1)}]".strip()
        return [number, formula]

    def _formula(self, formula: isl.PwQPolynomial) -> str:
        """The pieces that are not 0 and that the parameter values given do not rule out."""
        given = View(isl.Set("{ : }"), self.report.params)
        for domain, _ in formula.get_pieces() if given.values else ():
            if given.fix(domain).is_empty():
                formula = formula.subtract_domain(domain)
        space, inputs = formula.get_space(), isl.dim_type.in_
        names = [space.get_dim_name(inputs, at) or f"i{at}" for at in range(space.dim(inputs))]
        return re.sub(r"\n0 +otherwise$", "", to_text(formula, [*parameter_names(formula), *names]))


def _grouped(value: int | float) -> str:
    if isinstance(value, float):
        return "infty"
    return f"{value:,}" if value < 10**100 else show(value)


def _layout(heads: Sequence[str], rows: Sequence[Sequence[str]], right: set[int]) -> str:
    """Columns two spaces apart, without those that are empty. The last may run over several lines."""
    if not rows:
        return ""
    kept = [column for column in range(len(heads)) if any(row[column] for row in rows)]
    widths = {column: max(len(row[column]) for row in (heads, *rows)) for column in kept if column < len(heads) - 1}
    lines = []
    for row in (heads, *rows):
        start = "".join((row[at].rjust if at in right else row[at].ljust)(width) + "  " for at, width in widths.items())
        last = row[-1] if len(heads) - 1 in kept else ""
        lines.append((start + last.replace("\n", "\n" + " " * len(start))).rstrip())
    return "\n".join(lines)
