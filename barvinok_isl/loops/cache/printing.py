"""A report of cache misses as a table for people, and as plain data for JSON."""

from __future__ import annotations

from dataclasses import asdict

from ..._support.byte_sizes import size_text
from ..printing import printable
from .results import CONFIDENCE, Level, MissCounts, NestMisses


def to_data(report: NestMisses) -> dict[str, object]:
    """What docs/cache.md describes as the JSON of `barvinok-isl cache`."""
    lines = {statement.name: statement.line for statement in report.nest.statements}
    data = {
        "source": report.nest.source,
        "values": dict(report.params),
        "line_size": report.line_size,
        "aligned_rows": report.aligned_rows,
        "exact": report.exact,
        "method": report.method,
        "samples": report.samples,
        "confidence": None if report.exact else CONFIDENCE,
        "operations": report.operations,
        **_counts_data(report),
        "statements": [
            {"name": name, "line": lines[name], **_counts_data(own)} for name, own in report.statements.items()
        ],
        "references": [
            {"statement": own.statement, "array": own.array, "element": own.element, "write": own.write}
            | _counts_data(own)
            for own in report.references
        ],
        "arrays": [{"name": name, **_counts_data(own)} for name, own in report.arrays.items()],
        "notes": list(report.notes),
    }
    return data | ({"curve": asdict(report.curve)} if report.curve else {})


def _counts_data(counts: MissCounts) -> dict[str, object]:
    return {"accesses": counts.accesses, "compulsory": counts.compulsory, "levels": list(map(asdict, counts.levels))}


def to_table(report: NestMisses) -> str:
    rows = "rows aligned to lines" if report.aligned_rows else "real row lengths"
    notes = [f"fully associative LRU, lines of {report.line_size} bytes, {rows}", *report.notes]
    sections = [_references(report), _arrays(report), _levels(report), "\n".join(map(printable, notes))]
    if not report.exact:
        warning = f"ESTIMATE from {report.samples:,} sampled accesses, with {CONFIDENCE:.0%} confidence intervals"
        sections.insert(0, f"{warning}; raise --budget for exact counts")
    return "\n\n".join(filter(None, sections))


def _references(report: NestMisses) -> str:
    rows = []
    for statement in report.nest.statements:
        if own := [each for each in report.references if each.statement == statement.name]:
            place = f"line {statement.line}" if statement.line else ""
            rows.append([printable(statement.name), place, *_cells(report.statements[statement.name])])
            rows += [["  write" if each.write else "  read", printable(each.element), *_cells(each)] for each in own]
    return _table(["statement", "", *_heads(report)], rows, 2)


def _arrays(report: NestMisses) -> str:
    rows = [[printable(name), *_cells(own)] for name, own in report.arrays.items()]
    return _table(["array", *_heads(report)], [*rows, ["total", *_cells(report)]], 1)


def _levels(report: NestMisses) -> str:
    rows = []
    for level in report.levels:
        estimate, intensity = level.estimate, level.operations_per_byte
        misses = estimate.misses if estimate else level.misses or 0
        rows.append(
            [
                size_text(level.size),
                _misses(level),
                f"{estimate.low:,} to {estimate.high:,}" if estimate else "",
                f"{'~' if estimate else ''}{misses / report.accesses:.2%}" if report.accesses else "",
                "" if level.bytes is None else f"{level.bytes:,}",
                "" if intensity is None else f"{float(intensity):,.3f}",
            ]
        )
    return _table(["cache", "misses", "interval", "miss ratio", "bytes moved", "operations per byte"], rows, 1)


def _heads(report: NestMisses) -> list[str]:
    return ["accesses", "compulsory", *(size_text(level.size) for level in report.levels)]


def _cells(counts: MissCounts) -> list[str]:
    compulsory = "" if counts.compulsory is None else f"{counts.compulsory:,}"
    return [f"{counts.accesses:,}", compulsory, *map(_misses, counts.levels)]


def _misses(level: Level) -> str:
    """An estimate shows the farther end of its interval."""
    if (estimate := level.estimate) is None:
        return f"{level.misses:,}"
    return f"~{estimate.misses:.3g} ± {max(estimate.high - estimate.misses, estimate.misses - estimate.low):.2g}"


def _table(heads: list[str], rows: list[list[str]], labels: int) -> str:
    """The columns after the `labels` are numbers. Empty columns are left out, and no line is wrapped."""
    widths = {k: max(len(row[k]) for row in (heads, *rows)) for k in range(len(heads)) if any(row[k] for row in rows)}
    lines = (
        "  ".join((row[k].ljust if k < labels else row[k].rjust)(width) for k, width in widths.items()).rstrip()
        for row in (heads, *rows)
    )
    return "\n".join(lines) if rows else ""
