"""Text of quasi-polynomials with nested floors, which isl's reader can get wrong (see `floors` and `piecewise`).

A polynomial and its condition are read apart. A floor that isl still misreads, as its reading of the same floor as
an affine expression shows, raises ParseError.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import islpy as isl

from ..presburger.interruptible import run_isl
from ..quasipolynomial.piecewise import restricted
from .objects import by_domain
from .screen import error_at

_ROUNDING = re.compile(r"\b(?:floord?|ceild?|mod)\b|//|%|\[", re.IGNORECASE)
_MARK = re.compile(r"(?:\bfloor\s*)?\(|[)\[\]:;}]|->", re.IGNORECASE)


def read_nested(code: str, source: str | None = None) -> list[isl.PwQPolynomial] | None:
    """The functions, one for each domain, in text that isl accepts. None if it has no nested floors."""
    head = code[: code.index("{") + 1]
    parts = [(part, list(_nested_floors(code, *part[1]))) for part in _parts(code, len(head))]
    if not any(floors for _, floors in parts):
        return None
    functions = []
    for (domain, (start, end), condition), floors in parts:
        prefix = f"{head} {domain} {'->' if domain else ''}"
        for offset, floor in floors:
            if not _is_read_right(prefix, floor):
                raise error_at("isl misreads a floor that holds two floors", code, offset, source)
        where = isl.Set(f"{head} {domain} : {condition} }}")
        functions.append(restricted(isl.PwQPolynomial(f"{prefix} {code[start:end]} }}"), where))
    return by_domain(functions)


def _is_read_right(prefix: str, floor: str) -> bool:
    right = isl.PwAff(f"{prefix} [({floor})] }}")
    return all(
        run_isl(isl.PwAff.is_equal, isl.PwAff.alloc(where, polynomial.as_aff()), right.intersect_domain(where))
        for where, polynomial in isl.PwQPolynomial(f"{prefix} {floor} }}").get_pieces()
    )


def _parts(code: str, start: int) -> Iterator[tuple[str, tuple[int, int], str]]:
    """The tuple, the span of the polynomial, and the condition of each part."""
    depth, domain, colon = 0, "", 0
    for mark in _MARK.finditer(code, start):
        depth += (mark[0][-1] in "([") - (mark[0] in ")]")
        if depth == 0 and mark[0] == "->":
            domain, start = code[start : mark.start()], mark.end()
        elif depth == 0 and mark[0] == ":":
            colon = colon or mark.end()
        elif mark[0] in ";}":
            if code[start : mark.start()].strip():
                yield domain, (start, colon - 1 if colon else mark.start()), code[colon : mark.start()] if colon else ""
            start, domain, colon = mark.end(), "", 0


def _nested_floors(code: str, start: int, end: int) -> Iterator[tuple[int, str]]:
    """The place and the text of each outermost floor that holds another."""
    opened: list[re.Match[str]] = []
    for mark in _MARK.finditer(code, start, end):
        if mark[0][-1] in "([":
            opened.append(mark)
        elif mark[0] in ")]" and (opening := opened.pop())[0] != "(" and all(outer[0] == "(" for outer in opened):
            floor = code[opening.start() : mark.end()]
            if len(_ROUNDING.findall(floor)) > 1:
                yield opening.start(), floor
