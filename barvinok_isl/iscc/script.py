"""From the lines of a script to its statements, and from a statement to its tokens."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .._support.numerals import excerpt
from ..errors import ParseError

_MARK = re.compile(r'"[^"\n]*"|#.*|[{};]')
_BLANK = r"(?:\s|\#.*)"
_TOKEN = re.compile(
    rf"""{_BLANK}*+(?:
      (?P<isl> (?:\[[^][{{}}]*\]{_BLANK}*+->{_BLANK}*+)? \{{ )
    | (?P<matrix> [0-9]++{_BLANK}++[0-9](?:[-0-9]|{_BLANK})*+ )
    | (?P<number> [0-9]+ )
    | (?P<name> [A-Za-z_]\w*'* )
    | (?P<string> "[^"\n]*" )
    | (?P<symbol> :=|==|->[-*]?|<<=?|>>=?|[<>]=|\S )
    | (?P<end> \Z ))""",
    re.VERBOSE | re.ASCII,
)


class Statement(NamedTuple):
    """The text before a semicolon, and the line where that text starts. The last of a script may lack the semicolon."""

    text: str
    line: int
    is_closed: bool = True


class Token(NamedTuple):
    """`kind` is the name of a group in `_TOKEN`."""

    kind: str
    text: str
    line: int


def statements(lines: Iterable[str]) -> Iterator[Statement]:
    """Each statement, as soon as the line that ends it has been read. A line may lack its line break.

    >>> list(statements(["a := { [0]; [1] };", "# a;", "a; 1"]))[1:]
    [Statement(text='\\n# a;\\na', line=1, is_closed=True), Statement(text=' 1\\n', line=3, is_closed=False)]
    """
    pending: list[str] = []
    first = 1
    depth = 0
    for number, line in enumerate(lines, 1):
        line, start = line.removesuffix("\n") + "\n", 0
        for mark in _MARK.finditer(line):
            depth = max(depth + (mark[0] == "{") - (mark[0] == "}"), 0)
            if mark[0] == ";" and not depth:
                yield Statement("".join(pending) + line[start : mark.start()], first)
                pending, first, start = [], number, mark.end()
        pending.append(line[start:])
    if re.sub("#.*", "", rest := "".join(pending)).strip():
        yield Statement(rest, first, is_closed=False)


def tokens(statement: Statement, source: str | None) -> list[Token]:
    """The tokens of a statement, then one of the kind "end". A constant in braces, or a matrix, is one token."""
    text, line = statement.text, statement.line
    found: list[Token] = []
    at = counted = 0
    while not found or found[-1].kind != "end":
        match = _TOKEN.match(text, at)
        assert match and match.lastgroup
        start, at = match.span(match.lastgroup)
        if match.lastgroup != "end" or not found:
            line, counted = line + text.count("\n", counted, start), start
        if match.lastgroup == "isl" and (at := _end_of_braces(text, at)) < 0:
            raise ParseError(f"the brace in {excerpt(text[start:].strip())} is never closed", source, line)
        found.append(Token(match.lastgroup, text[start:at], line))
    return found


def _end_of_braces(text: str, inside: int) -> int:
    depth = 1
    for mark in _MARK.finditer(text, inside):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if not depth:
            return mark.end()
    return -1
