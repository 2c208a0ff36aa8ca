"""The .ine and .ext files of cdd and lrs: free text and keywords, a matrix between begin and end, then options."""

from __future__ import annotations

import re

from ..geometry.polytope import Polytope
from . import polyhedra
from .words import Row, Words, is_numeric, split_line

_LINEARITY = ("linearity", "equality", "partial_enum")
_NUMBER_TYPES = ("integer", "rational", "real")
_UNKNOWN_HEIGHT = "*****"  # lrs prints its header before it has counted the rows.
_ANY_ROW = 10**18
# What lrs prints between the rows under printcobasis, incidence and printslack.
_LRS_REMARK = re.compile(r"\s*(?:[VF]#[0-9]|slack ineq:)")


class _Keywords:
    """What the words around the matrix have said so far."""

    def __init__(self) -> None:
        self.generators = False
        self.nonnegative = False
        self.linear: dict[int, int] = {}  # a row's position, and the line that names it


def read(text: str, source: str | None) -> Polytope:
    words = Words(text, source, _split, decimals=True)
    keywords = _Keywords()
    if not _read_keywords(words, keywords):
        raise words.unexpected("'begin'")
    height, width = _read_size(words)
    rows = _read_rows(words, height, width, keywords.generators)
    words.expect("end")
    was_generators = keywords.generators
    while _read_keywords(words, keywords, after_matrix=True):
        # cdd appends incidences and adjacencies in blocks of their own, which have no number type.
        if any(word.lower() in _NUMBER_TYPES for word in words.ahead):
            raise words.error("a second matrix starts here; keep one polyhedron in a file")
        while not words.accept("end"):
            words.take("'end'")
    for position, line in keywords.linear.items():
        if position >= len(rows):
            raise words.error(f"linearity names row {position + 1}, but the matrix has {len(rows)}", line)
    if not keywords.generators:
        nonnegative = range(width - 1) if keywords.nonnegative else ()
        return polyhedra.from_inequalities(rows, keywords.linear, width - 1, nonnegative)
    if not was_generators and any(row[0] < 0 for row in rows):
        raise words.error("hull makes the rows vertices and rays, but one starts with a negative number")
    return polyhedra.from_generators(rows, keywords.linear, width - 1)


def _split(line: str) -> list[str]:
    words = line.split()
    if len(words) == 3 and words[0] == _UNKNOWN_HEIGHT and words[1].isdecimal():
        return words
    return [] if _LRS_REMARK.match(line) else split_line(line)


def _read_keywords(words: Words, keywords: _Keywords, after_matrix: bool = False) -> bool:
    """Read up to and including the next `begin`, and say whether there was one."""
    in_prose = False
    while words.peek():
        in_prose = in_prose and not words.at_line_start
        word = words.take().lower()
        following = "" if words.at_line_start else words.peek()
        if word in ("h-representation", "v-representation") and not after_matrix:
            keywords.generators = word[0] == "v"
        elif in_prose:
            continue
        elif word == "begin" and not following.isalpha():
            return True
        elif word in _LINEARITY and not (following.isalpha() and not any(map(is_numeric, words.ahead))):
            line = words.last_line
            keywords.linear |= dict.fromkeys(words.indices(word, "row", _ANY_ROW), line)
        elif word == "nonnegative" and following in ("", "begin", *_LINEARITY):
            keywords.nonnegative = True
        elif word == "hull" and not following:
            keywords.generators = True
        elif word == "strict_inequality":
            raise words.error("the option strict_inequality is not supported")
        else:
            in_prose = True
    return False


def _read_size(words: Words) -> tuple[int | None, int]:
    height = None if words.accept(_UNKNOWN_HEIGHT) else words.count("the number of rows")
    width = words.count("the number of columns")
    if not width:
        raise words.error("a matrix needs at least one column")
    words.enforce_size(height or 0, width)
    if words.peek() not in _NUMBER_TYPES:
        raise words.unexpected("the number type: integer, rational or real")
    words.decimals = words.take().lower() != "integer"
    return height, width


def _read_rows(words: Words, height: int | None, width: int, generators: bool) -> list[Row]:
    if height is None:
        height = -(-words.numbers_ahead() // width)
    return polyhedra.read_generators(words, height, width) if generators else words.matrix(height, width)


def write(polytope: Polytope) -> str:
    size, rows, linearity = polyhedra.matrix_text(polytope)
    return f"H-representation\n{linearity if polytope.equations else ''}begin\n{size} integer\n{rows}end\n"
