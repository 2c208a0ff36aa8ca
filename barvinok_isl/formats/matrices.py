"""PolyLib's constraint matrices, which CLooG and OpenScop share, and their way into and out of isl."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import islpy as isl

from .._support.conversions import int_from_val, show
from .._support.vectors import clear_denominators
from ..geometry.polytope import Polytope
from .words import Words, is_number, is_numeric, leading_numbers

DIM = isl.dim_type
_Named = TypeVar("_Named", isl.Set, isl.Map)
# isl's parser reads these in any case, so a variable with such a name could be printed but not read back.
_ISL_KEYWORDS = re.compile(
    r"exists|and|or|implies|not|infty|infinity|nan|min|max|rat|true|false|ceild?|floord?|mod", re.IGNORECASE
)


class Columns(NamedTuple):
    """How the columns between the flag and the constant divide, in their order."""

    outputs: int
    inputs: int
    local: int
    parameters: int


class Matrix(NamedTuple):
    """Rows (flag, a, c) that mean a.x + c = 0 for flag 0 and a.x + c >= 0 for flag 1.

    `columns` is there if the header had six numbers. `line` is that of the header.
    """

    rows: Sequence[Sequence[int]]
    variables: int
    columns: Columns | None
    line: int


def read_matrix(words: Words, what: str) -> Matrix:
    """A header of two or six numbers, then one row a line. Words after the numbers of a line are remarks."""
    length = len(leading_numbers(words.ahead))
    if length not in (2, 6):
        raise words.unexpected(f"the numbers of rows and columns of {what}")
    height, width, *split = (words.count(f"the size of {what}") for _ in range(length))
    words.finish_line()
    line = words.last_line
    words.enforce_size(height, width, 2)
    if width < 2:
        raise words.error(f"{what} needs at least 2 columns: the flag and the constant")
    if split and sum(split) + 2 != width:
        raise words.error(f"the dimensions of {what}, the flag and the constant do not add up to its {width} columns")
    rows = []
    for number in range(1, height + 1):
        if not is_numeric(words.peek()):
            raise words.unexpected(f"row {number} of {height} of {what}")
        row = words.values(leading_numbers(words.take_line()))
        if len(row) != width:
            raise words.error(f"row {number} of {what} should have {width} entries, but has {len(row)}")
        if row[0] not in (0, 1):
            raise words.error(f"a row of {what} must start with 0 (equation) or 1 (inequality)")
        rows.append((int(row[0]), *clear_denominators(row[1:])))
    return Matrix(rows, width - 2, Columns(*split) if split else None, line)


def read_union(words: Words, what: str, *, may_be_empty: bool = False) -> list[Matrix]:
    """One matrix, or the number of parts on a line of its own and then that many."""
    parts = 1
    if len(leading_numbers(words.ahead)) == 1:
        parts = words.count(f"the number of parts of {what}")
        words.finish_line()
        if not parts and not may_be_empty:
            raise words.error(f"{what} needs at least one part")
    matrices = []
    for _ in range(parts):
        # A title may stand between the parts, but not the keyword of another OpenScop relation.
        while words.peek() and not is_number(words.peek()) and not words.ahead[0].isupper():
            words.take_line()
        matrices.append(read_matrix(words, what))
    return matrices


def rows_text(rows: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(show, row)) + "\n" for row in rows)


def relation(rows: Sequence[Sequence[int]], columns: Columns) -> isl.Map:
    """The relation of a matrix. isl reads this notation in linear time, unlike its own."""
    return isl.Map(rows_text([(len(rows), sum(columns) + 2, *columns), *rows]))


def points(rows: Sequence[Sequence[int]], variables: int, local: int = 0, parameters: int = 0) -> isl.Set:
    """The set of a matrix."""
    return relation(rows, Columns(variables, 0, local, parameters)).range()


def named(obj: _Named, kind: isl.dim_type, names: Iterable[str]) -> _Named:
    """`obj` with its first dimensions of one kind named."""
    for position, name in zip(range(obj.dim(kind)), names, strict=False):
        obj = obj.set_dim_name(kind, position, name)
    return obj


def identifier(name: str) -> str:
    """`name`, changed as little as isl's notation demands."""
    name = re.sub(r"\W", "_", name, flags=re.ASCII)
    if _ISL_KEYWORDS.fullmatch(name):
        return name + "_"
    return "_" + name if name[:1].isdigit() else name


def parameter_names(words: Words, given: Sequence[str], count: int, first_letter: str) -> list[str]:
    """The names just read, then for those missing the letters that PolyLib and CLooG would choose."""
    names = [identifier(name) for name in given[:count]]
    if len(set(names)) < len(names):
        raise words.error("two parameters have the same name")
    for position in range(len(names), count):
        letter = ord(first_letter) + position
        name = chr(letter) if letter <= ord("Z") else f"{first_letter}{position}"
        while name in names:
            name += "_"
        names.append(name)
    return names


def flagged_rows(polytope: Polytope) -> list[tuple[int, ...]]:
    """The rows of a polytope in PolyLib's layout."""
    kinds = enumerate((polytope.equations, polytope.inequalities))
    return [(flag, *row[1:], row[0]) for flag, rows in kinds for row in rows]


def integer_points(polytope: Polytope) -> isl.Set:
    """The set of the integer points of a polytope."""
    return named(points(flagged_rows(polytope), polytope.dim), DIM.set, polytope.names)


def rows_of(part: isl.BasicSet) -> list[tuple[int, ...]]:
    """The constraints of a basic set in PolyLib's layout: variables, local variables, parameters."""
    order = (DIM.set, DIM.div, DIM.param, DIM.cst)
    return [
        (flag, *(int_from_val(matrix.get_element_val(i, j)) for j in range(matrix.cols())))
        for flag, matrix in enumerate((part.equalities_matrix(*order), part.inequalities_matrix(*order)))
        for i in range(matrix.rows())
    ]


def polytope_of(rows: Iterable[Sequence[int]], variables: int) -> Polytope:
    """The polytope of rows in PolyLib's layout."""
    by_flag: tuple[list[Sequence[int]], list[Sequence[int]]] = ([], [])
    for flag, *normal, constant in rows:
        by_flag[flag].append((constant, *normal))
    return Polytope(by_flag[1], by_flag[0], variables)
