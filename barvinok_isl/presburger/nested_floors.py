"""isl can misread a floor that holds two other floors in a quasi-polynomial's text (see `floors`), but reads the same
floor correctly as an affine expression. Text on which the two readings differ is refused.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

import islpy as isl

from .interruptible import run_isl
from .screen import error_at

_ROUNDING = re.compile(r"\b(?:floord?|ceild?|mod)\b|//|%|\[", re.IGNORECASE)
_MARK = re.compile(r"(?:\bfloor\s*)?\(|[)\[\]:;}]|->", re.IGNORECASE)


def refuse_misread_floors(code: str, source: str | None) -> None:
    """Raise ParseError if isl misreads a floor in `code`, the text of a quasi-polynomial that it accepts."""
    body = code.index("{") + 1
    for domain, start, end in _outer_floors(code, body):
        if len(_ROUNDING.findall(code, start, end)) < 3:
            continue
        head, floor = code[:body] + domain, code[start:end]
        right = isl.PwAff(f"{head} [({floor})] }}")
        for where, polynomial in isl.PwQPolynomial(f"{head} {floor} }}").get_pieces():
            read = isl.PwAff.alloc(where, polynomial.as_aff())
            if not run_isl(isl.PwAff.is_equal, read, right.intersect_domain(where)):
                reason = "isl misreads a floor that holds two floors; give each inner floor a variable of its own"
                raise error_at(reason, code, start, source)


def _outer_floors(code: str, body: int) -> Iterator[tuple[str, int, int]]:
    """For each outermost floor of a polynomial: the tuple and arrow before it, its start and its end."""
    part, domain, in_condition = body, "", False
    opened: list[re.Match[str]] = []
    for mark in _MARK.finditer(code, body):
        if mark[0] in (")", "]"):
            opening = opened.pop()
            is_tuple = not opened and code[mark.end() :].lstrip().startswith("->")
            if opening[0] != "(" and not (in_condition or is_tuple) and all(outer[0] == "(" for outer in opened):
                yield domain, opening.start(), mark.end()
        elif mark[0][-1] in "([":
            opened.append(mark)
        elif mark[0] == "->" and not opened:
            domain = code[part : mark.end()]
        elif mark[0] == ":" and not opened:
            in_condition = True
        elif mark[0] == ";":
            part, domain, in_condition = mark.end(), "", False
