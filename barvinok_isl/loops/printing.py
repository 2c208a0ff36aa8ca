"""A report as a table for people, and as plain data for JSON."""

from __future__ import annotations

import math
import re
import shutil
import textwrap
from collections.abc import Sequence

import islpy as isl

from .._support.numerals import show
from ..quasipolynomial.export.text import to_text
from .metrics.counts import ARRAY_METRICS, ArrayCounts, NestCounts
from .metrics.quantity import Quantity, View
from .model import parameter_names

_LONGEST_FORMULA = 300
_MOST_PIECES = 24  # Merging more for print can take seconds, and seldom makes a formula short enough.
_LONGEST_SOURCE = 48
_SHORTEST_SOURCE = 16
_NARROWEST_FORMULA = 20
_USUAL_FORMULA = 32
_WIDTH_WITHOUT_TERMINAL = 100


def to_data(report: NestCounts) -> dict[str, object]:
    """What docs/loops.md describes as the JSON of `barvinok-isl loops`."""
    nest, described = report.nest, report.general or report.nest

    def array_data(name: str, counts: ArrayCounts) -> dict[str, object]:
        fields = {field: _data(getattr(counts, field)) for field in ARRAY_METRICS}
        return {"name": name, "element_size": counts.element_size, **fields}

    return {
        "source": nest.source,
        "parameters": list(dict.fromkeys([*described.parameters, *nest.parameters, *nest.values])),
        "values": dict(report.params),
        "context": "{ : }" if described.context is None else str(described.context),
        "derived": {name: derived.text for name, derived in described.derived.items()},
        "statements": [
            {"name": each.name, "line": each.line, **_data(report.statements[each.name])}
            | {"domain": str(each.domain), "text": each.text}
            for each in nest.statements
        ],
        "executions": _data(report.executions),
        "operations": _data(report.operations),
        "flops": _data(report.flops),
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


def _data(quantity: Quantity) -> dict[str, object]:
    """A bound has keys of its own, so that no program takes it for a count."""
    found: dict[str, object] = {"formula": None if quantity.formula is None else str(quantity.formula)}
    if quantity.value is not None:
        found["count"] = quantity.value
    data = found if quantity.exact else {"formula": None, "at_most": found}
    return data | ({"note": quantity.note} if quantity.note else {})


def to_table(report: NestCounts) -> str:
    return _Table(report).text()


class _Table:
    """Rows of a label, a number and a formula. Notes on quantities are collected as numbered footnotes."""

    def __init__(self, report: NestCounts) -> None:
        self.report = report
        self.footnotes: dict[str, int] = {}
        self.numeric = any(each.value is not None for each in (report.executions, *report.statements.values()))
        self.width = shutil.get_terminal_size((_WIDTH_WITHOUT_TERMINAL, 0)).columns
        self.described = report.general or report.nest
        self._formulas: dict[int, str] = {}

    def text(self) -> str:
        report = self.report
        sections = [self._statements(), self._arrays(), self._totals(), *self._tilings()]
        notes = [f"[{number}] {note}" for note, number in self.footnotes.items()]
        context = self.described.context
        if context is not None and not context.plain_is_universe():
            condition = self._spelled(str(context).partition(":")[2].rstrip("} ").strip())
            notes.append(f"{'the formulas are ' if report.general else ''}valid for {condition}")
        notes = [line for note in (*notes, *report.notes) for line in _wrapped(printable(note), self.width)]
        return "\n\n".join(filter(None, [*sections, "\n".join(notes)]))

    def _statements(self) -> str:
        report = self.report
        rows = []
        for statement in report.nest.statements:
            source = printable(" ".join((statement.text or "").splitlines()))
            cells = self._cells(report.statements[statement.name], whole=True)
            rows.append([printable(statement.name), str(statement.line or ""), source, *cells])
        rows.append(["total", "", "", *self._cells(report.executions)])
        heads = ["statement", "line", "source", *self._heads("executions")]
        # The source gets the room that the other columns leave.
        taken = [max(len(line) for row in (heads, *rows) for line in row[at].split("\n")) for at in (0, 1, 3, 4)]
        room = self.width - sum(taken[:3]) - min(taken[3], _USUAL_FORMULA) - 2 * len(taken)
        room = min(max(room, _SHORTEST_SOURCE), _LONGEST_SOURCE)
        for row in rows:
            row[2] = row[2] if len(row[2]) <= room else row[2][: room - 3] + "..."
        return _layout(heads, rows, {1, 3}, self.width)

    def _arrays(self) -> str:
        rows = []
        for name, counts in self.report.arrays.items():
            shown = {field.replace("_", " "): getattr(counts, field) for field in ARRAY_METRICS}
            if all(map(_is_unknown, shown.values())):
                shown = {"all": counts.reads}
            elif _is_unknown(counts.elements) and _is_unknown(counts.cache_lines):
                del shown["cache lines"]
            for position, (metric, quantity) in enumerate(shown.items()):
                rows.append(["" if position else printable(name), metric, *self._cells(quantity)])
        return _layout(["array", "metric", *self._heads("count")], rows, {2}, self.width)

    def _totals(self) -> str:
        report = self.report
        rows = [["operations", *self._cells(report.operations)]]
        if not (_is_unknown(report.operations) and _is_unknown(report.flops)):
            rows.append(["flops", *self._cells(report.flops)])
        rows.append(["bytes touched", *self._cells(report.bytes)])
        if (ratio := report.operations_per_byte) is not None:
            thousandths = round(ratio * 1000) if report.operations.exact else math.ceil(ratio * 1000)
            shown = f"{'' if report.operations.exact else '<= '}{_grouped(thousandths // 1000)}.{thousandths % 1000:03}"
            rows.append(["operations per byte", shown, "operations / bytes touched"])
        rows.append(["flow dependences", *self._cells(report.flow_dependences)])
        return _layout(["whole nest", *self._heads("count")], rows, {1}, self.width)

    def _tilings(self) -> list[str]:
        sections = []
        for tiled in self.report.tilings:
            sizes = ", ".join(f"{name}={size}" for name, size in tiled.sizes.items())
            names = ", ".join(tiled.statements if len(tiled.statements) < 5 else [tiled.statements[0], "..."])
            rows = [["tiles", *self._cells(tiled.tiles)]]
            per_tile = "per tile, largest" if self.numeric else "per tile"
            rows += [
                [f"elements of {printable(name)} {per_tile}", *self._cells(each)]
                for name, each in tiled.elements.items()
            ]
            rows.append([f"bytes {per_tile}", *self._cells(tiled.bytes)])
            sections.append(
                _layout([printable(f"{names} tiled {sizes}"), *self._heads("count")], rows, {1}, self.width)
            )
        return sections

    def _heads(self, number: str) -> list[str]:
        return [number, "formula"] if self.numeric else ["", number if number == "executions" else "formula"]

    def _cells(self, quantity: Quantity, whole: bool = False) -> list[str]:
        """The number and the formula. A long formula is printed only if it is the `whole` answer."""
        bound = "" if quantity.exact else "<= "
        number = formula = ""
        may_omit, is_long = self.numeric or not whole, False
        if self.numeric:
            number = "unknown" if quantity.value is None else bound + _grouped(quantity.value)
        if quantity.formula is None:
            formula = "" if self.numeric else "unknown"
        elif id(quantity.formula) in self._formulas:
            formula = self._formulas[id(quantity.formula)]
        elif (pieces := self._allowed(quantity.formula)).n_piece() > _MOST_PIECES and may_omit:
            is_long = True
        else:
            formula = self._formulas[id(quantity.formula)] = self._formula(pieces)
        if may_omit and (is_long or len(formula) > _LONGEST_FORMULA):
            formula = "(long: see --json)"
        elif formula.isdecimal() and quantity.value is not None:
            formula = ""
        elif formula and quantity.formula is not None:
            formula = bound + formula.replace("\n", "\n" + bound)
        if quantity.note:
            formula = f"{formula} [{self.footnotes.setdefault(quantity.note, len(self.footnotes) + 1)}]".strip()
        return [number, formula]

    def _allowed(self, formula: isl.PwQPolynomial) -> isl.PwQPolynomial:
        """The pieces that the parameter values given do not rule out."""
        given = View(isl.Set("{ : }"), self.described.all_values(self.report.params))
        for domain, _ in formula.get_pieces() if given.values else ():
            if given.fix(domain).is_empty():
                formula = formula.subtract_domain(domain)
        return formula

    def _formula(self, formula: isl.PwQPolynomial) -> str:
        """The pieces that are not 0."""
        space, inputs = formula.get_space(), isl.dim_type.in_
        names = [space.get_dim_name(inputs, at) or f"i{at}" for at in range(space.dim(inputs))]
        text = re.sub(r"\n0 +otherwise$", "", to_text(formula, [*parameter_names(formula), *names]))
        return "\n".join(printable(self._spelled(line)) for line in text.split("\n"))

    def _spelled(self, text: str) -> str:
        """`text` with each derived parameter written out."""
        for name, derived in self.described.derived.items():
            whole = derived.text if derived.text.startswith("floor") else f"({derived.text})"
            text = re.sub(rf"(?<![^\W\d]){name}\b", whole, text)
        return text


def _is_unknown(quantity: Quantity) -> bool:
    return quantity.formula is None and quantity.value is None


def _grouped(value: int | float) -> str:
    if isinstance(value, float):
        return "infty"
    return f"{value:,}" if value < 10**100 else show(value)


def _layout(heads: Sequence[str], rows: Sequence[Sequence[str]], right: set[int], width: int) -> str:
    """Columns two spaces apart, without those that are empty. The last is wrapped to fit `width`."""
    if not rows:
        return ""
    kept = [column for column in range(len(heads)) if any(row[column] for row in rows)]
    widths = {column: max(len(row[column]) for row in (heads, *rows)) for column in kept if column < len(heads) - 1}
    indent = sum(widths.values()) + 2 * len(widths)
    beside = width - indent >= _NARROWEST_FORMULA
    lines = []
    for row in (heads, *rows):
        start = "".join((row[at].rjust if at in right else row[at].ljust)(own) + "  " for at, own in widths.items())
        last = row[-1] if len(heads) - 1 in kept else ""
        if not beside and (len(last) > width - indent or "\n" in last):
            lines += _wrapped(start.rstrip(), width) + ["    " + line for line in _formula_lines(last, width - 4)]
            continue
        first, *rest = _formula_lines(last, width - indent) or [""]
        lines += _wrapped((start + first).rstrip(), width) + [" " * indent + line for line in rest]
    return "\n".join(lines)


def _formula_lines(formula: str, width: int) -> list[str]:
    """A piece that is too long has its condition on a line of its own."""
    pieces = (piece if len(piece) <= width else re.sub(r"  +if ", "\n  if ", piece) for piece in formula.splitlines())
    return _wrapped("\n".join(pieces), width)


def _wrapped(text: str, width: int) -> list[str]:
    """The lines of `text`, cut to `width`. What continues a line is indented."""
    cutter = textwrap.TextWrapper(max(width, 8), subsequent_indent="    ", break_on_hyphens=False)
    return [part for line in text.splitlines() for part in ([line] if len(line) <= width else cutter.wrap(line))]


def printable(text: str) -> str:
    """Names and source lines come from files, and must not command the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text.replace("\t", " "))
