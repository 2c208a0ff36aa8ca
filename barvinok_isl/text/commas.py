"""Commas that were meant as `and`, or as marks of thousands.

To isl a comma makes a list, and each entry is compared with both neighbours: `0 <= x <= 3, 0 <= y` says `x <= 0`.
That is valid text and keeps its meaning, so all that can be done is to warn.
"""

from __future__ import annotations

import re

from .._support.numerals import excerpt

_LIST_IN_CHAIN = re.compile(r"[<>=≤≥]([^<>=≤≥:;,]*+,[^<>=≤≥:;]*+)(?<!-)(?=[<>=≤≥])")
_GROUPED = r"[1-9]\d{0,2}(?:,\d{3})+(?![\d.])"
_THOUSANDS = re.compile(rf"[<>=≤≥]\s*+-?({_GROUPED})|(?<![\w.,])({_GROUPED})\s*+[<>=≤≥]")
_CONNECTIVE = re.compile(r"\b(?:and|or|implies|if|else)\b|[&?\u2227\u2228]|\|\||/\\|\\/", re.IGNORECASE)
_NAME = re.compile(r"[A-Za-z_]\w*+'*+(?!\s*\()")


def doubtful_comma(code: str) -> tuple[str, int] | None:
    """The first doubt about a comma in a condition, and its offset.

    >>> doubtful_comma("{ [x] : 0 <= x <= 1,000 }")
    ("the comma in '1,000' makes a list of bounds; for one number, leave it out", 18)
    """
    first = code.find(":")
    if first < 0 or code.find(",", first) < 0:
        return None
    for found in _THOUSANDS.finditer(code, first):
        if _is_in_condition(code, start := found.start(found.lastindex or 0)):
            number = excerpt(found[1] or found[2])
            return f"the comma in {number} makes a list of bounds; for one number, leave it out", start
    parameters = set(_NAME.findall(code[: code.index("{")]))
    for found in _LIST_IN_CHAIN.finditer(code, first):
        if _is_odd_list(found[1], parameters) and _is_in_condition(code, found.start(1)):
            reason = f"{excerpt(found[1].strip())} is a list, and each of its entries is compared with both sides"
            return f"{reason}; to join two conditions, write 'and' for the comma", found.end(1) - len(found[1].lstrip())
    return None


def _is_odd_list(text: str, parameters: set[str]) -> bool:
    """Whether it is a list, and holds a number or else both a parameter and a variable, as `0 <= i, j < n` does not."""
    if _CONNECTIVE.search(text):
        return False
    entries, start, depth = [], 0, 0
    for mark in re.finditer(r"[][(),]", text + ","):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if depth < 0:
            return False
        if mark[0] == "," and not depth:
            entries.append(set(_NAME.findall(text[start : mark.start()])))
            start = mark.end()
    return len(entries) > 1 and (not all(entries) or len({names <= parameters for names in entries}) > 1)


def _is_in_condition(code: str, offset: int) -> bool:
    """Commas also part the entries of a tuple, `[i = 0, j = 1]`, and the definitions after `exists`."""
    before = code[code.rfind(";", 0, offset) + 1 : offset]
    return before.count("[") == before.count("]") and before.rfind(":") > before.lower().rfind("exists")
