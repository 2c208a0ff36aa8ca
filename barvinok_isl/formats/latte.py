"""LattE's files: the size, then rows (b, -a) for a.x <= b, or rows (1, vertex); then linearity and nonnegative."""

from __future__ import annotations

from ..geometry.polytope import Polytope
from . import polyhedra
from .words import Words


def read(text: str, source: str | None) -> Polytope:
    words = Words(text, source)
    height, width = _read_size(words)
    rows = words.matrix(height, width)
    linear, nonnegative = _read_keywords(words, height, width - 1)
    return polyhedra.from_inequalities(rows, linear, width - 1, nonnegative)


def read_vertices(text: str, source: str | None) -> Polytope:
    words = Words(text, source)
    height, width = _read_size(words)
    rows, lines = words.placed_matrix(height, width)
    polyhedra.check_generators(words, rows, lines)
    linear, nonnegative = _read_keywords(words, height, width - 1)
    if nonnegative:
        raise words.error("nonnegative belongs to a list of inequalities, not to a list of vertices")
    return polyhedra.from_generators(rows, linear, width - 1)


def _read_size(words: Words) -> tuple[int, int]:
    words.skip_title()
    height, width = words.count("the number of rows"), words.count("the number of columns")
    if not width:
        raise words.error("a matrix needs at least one column")
    words.enforce_size(height, width)
    return height, width


def _read_keywords(words: Words, height: int, dim: int) -> tuple[set[int], list[int]]:
    linear: set[int] = set()
    nonnegative: list[int] = []
    while words.peek():
        if words.accept("linearity"):
            linear.update(words.indices("linearity", "row", height))
        elif words.accept("nonnegative"):
            nonnegative += words.indices("nonnegative", "variable", dim)
        else:
            raise words.unexpected("linearity, nonnegative or the end of the file")
    return linear, nonnegative


def write(polytope: Polytope) -> str:
    size, rows, linearity = polyhedra.matrix_text(polytope)
    # Without a keyword, a first column of 0 and 1 could also be PolyLib's flags, or the mark of vertices.
    ambiguous = all(row[0] in (0, 1) for row in polytope.inequalities)
    return f"{size}\n{rows}{linearity if polytope.equations or ambiguous else ''}"
