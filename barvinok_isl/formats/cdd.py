"""The .ine and .ext files of cdd and lrs: free text and keywords, a matrix between begin and end, then options."""

from __future__ import annotations

import re

from ..geometry.polytope import Polytope
from . import cdd_keywords, polyhedra
from .cdd_keywords import Keyword
from .words import Words, is_numeric, split_line

_NUMBER_TYPES = ("integer", "rational", "real")
_UNKNOWN_HEIGHT = "*****"  # lrs prints its header before it has counted the rows.
# What lrs prints between the rows under printcobasis, incidence and printslack.
_LRS_REMARK = re.compile(r"\s*(?:[VF]#[0-9]|slack ineq:)")


def read(text: str, source: str | None) -> Polytope:
    words = Words(text, source, _split, decimals=True)
    if not _pass_begin(words):
        raise words.unexpected("'begin'")
    above = words.lines[: words.last_line]
    above[-1] = re.split(r"\bbegin\b", above[-1], flags=re.IGNORECASE)[0]
    keywords = list(cdd_keywords.find(words, 1, above, after_matrix=False))
    height, width = _read_size(words)
    if height is None:
        height = -(-words.numbers_ahead() // width)
    rows, lines = words.placed_matrix(height, width)
    if not words.peek().startswith("end"):
        raise words.unexpected("'end'")
    words.take()
    keywords += _read_options(words)
    generators, linear, nonnegative = cdd_keywords.meaning(words, keywords, height)
    if generators:
        polyhedra.check_generators(words, rows, lines)
        return polyhedra.from_generators(rows, linear, width - 1)
    return polyhedra.from_inequalities(rows, linear, width - 1, range(width - 1) if nonnegative else ())


def _split(line: str) -> list[str]:
    words = line.split()
    if len(words) == 3 and words[0] == _UNKNOWN_HEIGHT and words[1].isdecimal():
        return words
    return [] if _LRS_REMARK.match(line) else split_line(line)


def _pass_begin(words: Words) -> bool:
    """Read up to and including the next `begin` that numbers follow, and say whether there was one."""
    while words.peek():
        word = words.take().lower().rstrip(":,.;")
        if word == "begin" and (is_numeric(words.peek()) or words.peek() == _UNKNOWN_HEIGHT):
            return True
    return False


def _read_options(words: Words) -> list[Keyword]:
    """The keywords below `end`."""
    first = words.last_line
    below = words.lines[first - 1 :]
    below[0] = "" if words.at_line_start else " ".join(words.ahead)
    keywords = list(cdd_keywords.find(words, first, below, after_matrix=True))
    while _pass_begin(words):
        # cdd appends incidences and adjacencies in blocks of their own, which have no number type.
        if any(word.lower() in _NUMBER_TYPES for word in words.ahead):
            raise words.error("a second matrix starts here; keep one polyhedron in a file")
    return keywords


def _read_size(words: Words) -> tuple[int | None, int]:
    height = None if words.accept(_UNKNOWN_HEIGHT) else words.count("the number of rows")
    width = words.count("the number of columns")
    if not width:
        raise words.error("a matrix needs at least one column")
    words.enforce_size(height or 0, width)
    if not words.peek().startswith(_NUMBER_TYPES):
        raise words.unexpected("the number type: integer, rational or real")
    words.decimals = not words.take().lower().startswith("integer")
    return height, width


def write(polytope: Polytope) -> str:
    size, rows, linearity = polyhedra.matrix_text(polytope)
    return f"H-representation\n{linearity if polytope.equations else ''}begin\n{size} integer\n{rows}end\n"
