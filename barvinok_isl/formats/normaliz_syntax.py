"""The syntax of Normaliz's input: from text to the rows of each input type."""

from __future__ import annotations

import re
from typing import NamedTuple

from .._support.numerals import excerpt
from .words import Number, Row, Words, is_numeric

# The columns of each type, less the dimension of the ambient space.
MATRIX_TYPES = {
    "polytope": -1,
    "cone": 0,
    "vertices": 1,
    "inequalities": 0,
    "equations": 0,
    "congruences": 1,
    "strict_inequalities": 0,
    "inhom_inequalities": 1,
    "inhom_equations": 1,
    "inhom_congruences": 2,
}
VECTOR_TYPES = ("grading", "dehomogenization", "signs", "strict_signs")
_FRACTIONAL_TYPES = (
    "polytope",
    "cone",
    "vertices",
    "inequalities",
    "equations",
    "inhom_inequalities",
    "inhom_equations",
)
_DATA_STARTS = ("[", "sparse", "transpose", "unit_matrix", "unit_vector")
_NUMERICAL_PARAMETERS = re.compile(
    r"expansion_degree|nr_coeff_quasipol|face_codim_bound|autom_codim_bound_\w+|block_size_hollow_tri"
    r"|decimal_digits|parallel_threads"
)
# Goals and options start with a capital and change no point. These are also known when typed without one.
_COMMON_GOALS = re.compile(
    r"(?:hilbert|ehrhart)(?:basis|series|quasipolynomial)|(?:number)?latticepoints|deg1elements|extremerays"
    r"|supporthyperplanes|multiplicity|volume|triangulation|projection|hsop|nogradingdenom|convert_equations"
)
_RELATIONS = (">=", "<=", "=", "<", ">", "~")
_WORD = re.compile(r"[<>]=|[][,;:()<>=~]|[^][,;:()<>=~\s]+")
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)|(?:#|//).*?$", re.DOTALL | re.MULTILINE)
_TERM = re.compile(r"([-+]?)(?:\(([^()]+)\)|([0-9./]+(?:e[-+]?[0-9]+)?))?(?:\*?x\[([0-9]{1,9})\])?")


class Block(NamedTuple):
    """All rows of one input type, and the line where it first appears."""

    rows: list[Row]
    line: int


class Input:
    """A file's ambient dimension and its blocks by type. Constraints are sorted into the types they stand for."""

    def __init__(self, text: str, source: str | None) -> None:
        self.words = Words(_COMMENT.sub(_blank, text), source, _WORD.findall, decimals=True)
        self.blocks: dict[str, Block] = {}
        self.default_orthant = True
        self._dim: int | None = None
        words = self.words
        if re.search(r"amb_space", "\n".join(words.lines), re.IGNORECASE):
            while words.peek() and words.peek() != "amb_space":
                words.take_line()
            words.expect("amb_space")
            if not words.accept("auto"):
                self._set_dim(words.count("the dimension or 'auto' after amb_space"))
            while words.peek():
                self._read_item()
        else:
            self._read_old_syntax()

    @property
    def dim(self) -> int:
        if self._dim is None:
            raise self.words.error("with amb_space auto, a matrix or vector in brackets must come first")
        return self._dim

    def _set_dim(self, dim: int) -> None:
        if dim < 1:
            raise self.words.error("the ambient space needs at least one dimension")
        self.words.enforce_size(0, dim, 0)
        self._dim = dim

    def _add(self, kind: str, rows: list[Row], line: int) -> None:
        if kind not in _FRACTIONAL_TYPES and any(entry.denominator != 1 for row in rows for entry in row):
            raise self.words.error(f"{kind} must hold integers only", line)
        self.blocks.setdefault(kind, Block([], line)).rows.extend(rows)

    def _refuse(self, word: str) -> Exception:
        return self.words.error(
            f"the input type {excerpt(word)} is not supported; a polytope is described by "
            f"{', '.join([*MATRIX_TYPES, 'constraints', *VECTOR_TYPES])}"
        )

    def _read_item(self) -> None:
        words = self.words
        if not words.peek()[0].isalpha():
            raise words.unexpected("an input type or a computation goal")
        word = words.take()
        kind, line = word.lower(), words.last_line
        has_data = is_numeric(words.peek()) or words.peek() in _DATA_STARTS
        if kind in ("nonnegative", "total_degree"):
            self._add("signs" if kind == "nonnegative" else "grading", [[1] * self.dim], line)
        elif kind == "no_pos_orth_def":
            self.default_orthant = False
        elif kind == "polynomial":  # a weight, which leaves the points alone
            self._until_semicolon("the polynomial")
        elif _NUMERICAL_PARAMETERS.fullmatch(kind):
            words.value(words.take(f"the value of {kind}"))
        elif not has_data and (word[0].isupper() or _COMMON_GOALS.fullmatch(kind)):
            pass
        elif kind in ("constraints", "hom_constraints"):
            self._read_constraints(kind == "hom_constraints")
        elif kind in VECTOR_TYPES:
            self._add(kind, [self._read_vector(kind)], line)
        elif kind in MATRIX_TYPES:
            self._add(kind, self._read_matrix(kind), line)
        else:
            raise self._refuse(word)

    def _read_old_syntax(self) -> None:
        """Before version 3: the numbers of rows and columns, the matrix, and only then its type."""
        words = self.words
        words.skip_title()
        while words.peek() or not self.blocks:
            height, width = words.count("amb_space or the number of rows"), words.count("the number of columns")
            words.enforce_size(height, width, 2)
            rows = words.matrix(height, width)
            word = words.take("the type of the matrix")
            kind = "cone" if word.lower() == "integral_closure" else word.lower()
            if kind not in MATRIX_TYPES and kind not in VECTOR_TYPES:
                raise self._refuse(word)
            self._check_width(kind, width)
            self._add(kind, rows, words.last_line)

    def _check_width(self, kind: str, width: int) -> None:
        extra = MATRIX_TYPES.get(kind, 0)
        if self._dim is None:
            self._set_dim(width - extra)
        if width != self.dim + extra:
            raise self.words.error(f"a row of {kind} should have {self.dim + extra} entries, but has {width}")

    def _read_vector(self, kind: str) -> Row:
        words = self.words
        if words.peek() == "[":
            vector = self._read_bracketed()
            self._check_width(kind, len(vector))
            return vector
        if words.accept("sparse"):
            return self._read_sparse(self.dim)
        if words.accept("unit_vector"):
            position = words.index("coordinate", self.dim)
            return [int(i == position) for i in range(self.dim)]
        return words.matrix(1, self.dim)[0]

    def _read_matrix(self, kind: str) -> list[Row]:
        words = self.words
        transposed = words.accept("transpose")
        if words.accept("["):
            rows: list[Row] = []
            while not words.accept("]"):
                rows.append(self._read_bracketed())
                if len(rows[-1]) != len(rows[0]):
                    raise words.error(f"this row has {len(rows[-1])} entries, but the first has {len(rows[0])}")
                self._skip_separator()
            if rows:
                self._check_width(kind, len(rows) if transposed else len(rows[0]))
        else:
            width = self.dim + MATRIX_TYPES[kind]
            if words.accept("unit_matrix"):
                return [[int(i == j) for j in range(width)] for i in range(width)]
            height = words.count(f"the number of rows of {kind}")
            words.enforce_size(height, width, 2)
            if transposed and height:
                height, width = width, height
            if words.accept("sparse"):
                rows = [self._read_sparse(width) for _ in range(height)]
            else:
                rows = words.matrix(height, width)
        return [list(column) for column in zip(*rows, strict=True)] if transposed else rows

    def _skip_separator(self) -> None:
        if not self.words.accept(","):
            self.words.accept(";")

    def _number(self, what: str) -> Number:
        if not is_numeric(self.words.peek()):
            raise self.words.unexpected(what)
        return self.words.value(self.words.take())

    def _read_bracketed(self) -> Row:
        self.words.expect("[")
        vector = []
        while not self.words.accept("]"):
            vector.append(self._number("a number or ']'"))
            self._skip_separator()
        return vector

    def _read_sparse(self, width: int) -> Row:
        """Entries `position:value` or `first..last:value`, up to a semicolon."""
        words = self.words
        vector: Row = [0] * width
        while not words.accept(";"):
            positions = re.fullmatch(r"([0-9]{1,9})(?:\.\.([0-9]{1,9}))?", words.peek())
            if not positions:
                raise words.unexpected("'position:value' or ';'")
            words.take()
            first, last = int(positions[1]), int(positions[2] or positions[1])
            if not 1 <= first <= last <= width:
                raise words.error(f"there is no position {positions[0]}: they run from 1 to {width}")
            words.expect(":")
            vector[first - 1 : last] = [self._number("a value")] * (last - first + 1)
        return vector

    def _until_semicolon(self, what: str) -> list[str]:
        taken = []
        while not self.words.accept(";"):
            taken.append(self.words.take(f"the ';' that ends {what}"))
        return taken

    def _read_constraints(self, homogeneous: bool) -> None:
        """In hom_constraints the right side is the coefficient of the last coordinate."""
        words = self.words
        width = self.dim - homogeneous
        height = words.count("the number of constraints")
        words.enforce_size(height, width)
        read = self._read_symbolic if words.accept("symbolic") else self._read_tabular
        for _ in range(height):
            line = words.line
            row, relation, modulus = read(width)
            if relation in ("<=", "<"):
                row = [-entry for entry in row]
            if relation in ("<", ">"):
                if homogeneous or any(entry.denominator != 1 for entry in row):
                    raise words.error("a strict inequality needs integer entries, outside hom_constraints", line)
                row[-1] -= 1
            kind = {"=": "equations", "~": "congruences"}.get(relation, "inequalities")
            if not homogeneous and (row[-1] or relation in ("<", ">")):
                kind = f"inhom_{kind}"
            elif not homogeneous:
                row.pop()
            self._add(kind, [row + modulus], line)

    def _read_tabular(self, width: int) -> tuple[Row, str, Row]:
        """A constraint as (a, c) for a.x + c, its relation to 0, and its modulus if it has one."""
        words = self.words
        left = [self._number(f"coefficient {i + 1} of {width} of a constraint") for i in range(width)]
        if words.peek() not in _RELATIONS:
            raise words.unexpected(f"one of {' '.join(_RELATIONS)}")
        relation, right = words.take(), self._number("the right side of a constraint")
        if relation != "~":
            return [*left, -right], relation, []
        words.expect("(")
        modulus = self._number("a modulus")
        words.expect(")")
        return [*left, -right], relation, [modulus]

    def _read_symbolic(self, width: int) -> tuple[Row, str, Row]:
        words = self.words
        line = words.line
        taken = self._until_semicolon("a constraint")
        relations = [i for i, word in enumerate(taken) if word in _RELATIONS]
        if len(relations) != 1:
            raise words.error(f"a constraint needs exactly one of {' '.join(_RELATIONS)}, and ends with ';'", line)
        left, relation, right = taken[: relations[0]], taken[relations[0]], taken[relations[0] + 1 :]
        modulus = []
        if relation == "~":
            if right[-3:-2] != ["("] or right[-1] != ")":
                raise words.error("a congruence ends with its modulus in parentheses")
            right, modulus = right[:-3] or ["0"], [words.value(right[-2])]
        sides = zip(self._linear(left, width), self._linear(right, width), strict=True)
        return [a - b for a, b in sides], relation, modulus

    def _linear(self, side: list[str], width: int) -> Row:
        """The coefficients, then the constant, of a sum of terms such as 3/2 x[1]."""
        spaced = " ".join(side).lower()
        text = spaced.replace(" ", "")
        unreadable = self.words.error(f"cannot read {excerpt(spaced)} as a sum of terms such as 3x[1]")
        if not text or re.search(r"[0-9.] [0-9.]", spaced):
            raise unreadable
        row: Row = [0] * (width + 1)
        at = 0
        while at < len(text):
            term = _TERM.match(text, at)
            if not term or not any(term.groups()[1:]) or (at and not term[1]):
                raise unreadable
            if term[4] and not 1 <= int(term[4]) <= width:
                raise self.words.error(f"there is no x[{term[4]}]: the variables run from 1 to {width}")
            coefficient = self.words.value(term[2] or term[3] or "1")
            row[int(term[4]) - 1 if term[4] else width] += -coefficient if term[1] == "-" else coefficient
            at = term.end()
        return row


def _blank(comment: re.Match[str]) -> str:
    """A comment leaves its line breaks behind. One that is never closed stays, and is refused as a word."""
    return comment[0] if comment[1] == "" else " " + "\n" * comment[0].count("\n")
