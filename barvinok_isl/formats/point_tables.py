"""Points of the plane as people give them: typed in a row, in brackets, or as a table from a spreadsheet."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from .._support.numerals import excerpt, parse_number
from .._support.textfile import without_fence
from .._support.vectors import Rational
from ..errors import ParseError

_BRACKETED_POINT = r"[^][(){}]+"
_BARE_POINT = r"[^\s,;]+(?:[ \t]*,[ \t]*[^\s,;]+)+|[^\s;][^\n;]*"
_LABEL = re.compile(r"^[ \t]*[^\W\d]\w*'*[ \t]*[:=,;]?(?=[ \t]*[(\[{])", re.MULTILINE)  # as in `A = (0, 1)`
_WORD = r"""[^\s,;"']+"""
_COMMENT = r"#(?!N/A|[A-Z/0]+[!?]).*"  # A spreadsheet's #VALUE! stands where a number is missing.
_NUMERIC = re.compile(r"[-+.]*\d[\d.,/e^_+-]*", re.IGNORECASE)
_MISSING = re.compile(r"#.*|nan|n/?a|null|none|inf", re.IGNORECASE)
_SUMMARY = re.compile(r"(?:grand )?(?:totals?|sum|mean|average):?", re.IGNORECASE)
_DECIMAL_COMMA = re.compile(r"[-+]?\d+,\d+(?:e[-+]?\d+)?", re.IGNORECASE)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}[,.]\d{3}")

# A line's number, and its fields.
_Record = tuple[int, list[str]]


def read_points(text: str, source: str | None) -> list[tuple[Rational, Rational]]:
    r"""The points in a file or, without `source`, on a command line.

    >>> read_points("name;x;y\nA;0;4,5\nB;3;1", "corners.csv")
    [(0, Fraction(9, 2)), (3, 1)]
    """
    text, headings = re.sub(_COMMENT, "", without_fence(text)), list[str]()
    if source:
        text, headings = _without_headings(text)
    is_table = source and "\n" in text.strip()
    has_brackets = re.search(r"[(\[{]\s*[\"']?[-+.]*\d[^][(){}]*?[,;\s]" if is_table else r"[][(){}]", text)
    if is_table and not has_brackets:
        records = _table(text, headings[-1] if headings else "", source)
    else:
        records = list(_matches(_BRACKETED_POINT if has_brackets else _BARE_POINT, _LABEL.sub("", text)))
    points = []
    for line, fields in records:
        try:
            if len(fields) != 2:
                raise ParseError(f"a point has two coordinates, such as 3,1/2, not {excerpt(','.join(fields))}")
            points.append((parse_number(fields[0]), parse_number(fields[1])))
        except ParseError as error:
            raise ParseError(error.reason, source, line if source else None) from None
    if not points:
        raise ParseError("there are no points", source)
    return points


def _matches(pattern: str, text: str) -> Iterator[_Record]:
    line, counted = 1, 0
    for match in re.finditer(pattern, text):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if words := re.findall(_WORD, match[0]):
            yield line, words


def _without_headings(text: str) -> tuple[str, list[str]]:
    """`text` with blank lines for a title and a header, and these: the first lines that hold words and no point."""
    lines, headings = text.split("\n"), []
    for at, line in enumerate(lines):
        words = re.findall(_WORD, line)
        if not words:
            continue
        numeric = [_NUMERIC.fullmatch(word) is not None for word in words]
        if not words[0][0].isalpha() or numeric[-1] or any(map(all, pairwise(numeric))):
            break
        if re.search(r"[(\[{]\s*[-+.]*\d", line):  # Points in brackets, after a name.
            break
        headings.append(line)
        lines[at] = ""
    return "\n".join(lines), headings


def _table(text: str, header: str, source: str | None) -> list[_Record]:
    """One point a line, without the columns that hold no coordinate."""
    lines = {number: line for number, line in enumerate(text.split("\n"), 1) if re.search(_WORD, line)}
    separator = next((mark for mark in ";\t," if all(mark in line.strip(f" {mark}") for line in lines.values())), None)
    records = [(number, _fields(line, separator)) for number, line in lines.items()]
    if separator == "\t" and any(field.endswith(",") for _, fields in records for field in fields):
        separator, records = ",", [(number, _fields(line, ",")) for number, line in lines.items()]
    for line, fields in records:
        if label := next(filter(_SUMMARY.fullmatch, fields), None):
            raise ParseError(f"the row {label!r} is not a point; remove it", source, line)
    names = [re.split(r"[\s(\[]", name.lower())[0] for name in _fields(header, separator)]
    if names.count("x") == 1 == names.count("y") and "z" not in names and len(names) > 2:
        columns: Sequence[int] = [names.index("x"), names.index("y")]
        for line, fields in records:
            if any(fields[len(names) :]) or len(fields) <= max(columns):
                raise ParseError(f"this row has {len(fields)} fields, but the header has {len(names)}", source, line)
    else:
        columns = _numeric_columns(records)[:: -1 if names == ["y", "x"] else 1]
    records = [(line, [fields[i] for i in columns if i < len(fields) and fields[i]]) for line, fields in records]
    return _with_decimal_points(records, separator, len(names) > 1, source)


def _fields(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return re.findall(_WORD, line)
    try:
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:  # A field past the module's limit of length.
        fields = line.split(separator)
    return [field.strip().strip("'").removesuffix(";") for field in fields]


def _numeric_columns(records: Sequence[_Record]) -> list[int]:
    """All but the columns of labels, in which no row has a number or the mark of a missing one."""
    kept = set()
    for _, fields in records:
        kept |= {i for i, field in enumerate(fields) if _NUMERIC.match(field) or _MISSING.fullmatch(field)}
    return sorted(kept)


def _with_decimal_points(
    records: list[_Record], separator: str | None, has_header: bool, source: str | None
) -> list[_Record]:
    """Where commas do not separate the fields, they mark decimals; unless that is in doubt."""
    fields = [(line, field) for line, row in records for field in row]
    commas = [(line, field) for line, field in fields if _DECIMAL_COMMA.fullmatch(field)]
    if commas and len(commas) == len(fields) and separator != "," and not has_header:
        reason = f"{commas[0][1]} may be a point or a decimal; add the header x{separator}y, or put one point on a line"
        raise ParseError(reason, source, commas[0][0])
    # A mark is in doubt if it always has three digits after it. So is a point where commas are, or may be, decimal.
    dotted = [(line, field) for line, field in fields if "." in field]
    doubtful = commas if all(_THOUSANDS.fullmatch(field) for _, field in commas) else []
    if commas or (separator == ";" and all(_THOUSANDS.fullmatch(field) for _, field in dotted)):
        doubtful = doubtful + [(line, field) for line, field in dotted if _THOUSANDS.fullmatch(field)]
    if doubtful:
        line, field = doubtful[0]
        raise ParseError(
            f"the mark in {field} may be for thousands or decimals; write an integer or a fraction", source, line
        )
    return [
        (line, [field.replace(",", ".") if _DECIMAL_COMMA.fullmatch(field) else field for field in row])
        for line, row in records
    ]
