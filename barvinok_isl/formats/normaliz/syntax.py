"""The syntax of Normaliz's input: from text to the rows of each input type."""

from __future__ import annotations

import re

from ..._support.numerals import excerpt
from ..words import Row, Words, is_numeric
from . import input_types
from .constraints import read_symbolic, read_tabular, until_semicolon
from .input_types import INTEGER_TYPES, MATRIX_TYPES, SYNONYMS, UNSUPPORTED, VECTOR_TYPES, Block

_DATA_STARTS = ("[", "sparse", "transpose", "unit_matrix", "unit_vector")
_NUMERICAL_PARAMETERS = re.compile(
    r"expansion_degree|nr_coeff_quasipol|face_codim_bound|autom_codim_bound_\w+|block_size_hollow_tri"
    r"|decimal_digits|parallel_threads|gb_degree_bound|gb_min_degree"
)
# Goals and options start with a capital and change no point. These are also known when typed without one.
_COMMON_GOALS = re.compile(
    r"(?:hilbert|ehrhart)(?:basis|series|quasipolynomial)|(?:number)?latticepoints|deg1elements|extremerays"
    r"|supporthyperplanes|multiplicity|volume|triangulation|projection|hsop|nogradingdenom"
    r"|verbose|convert_equations|no_coord_transf|list_polynomials|write_lp_file"
)
_WORD = re.compile(r"[<>]=|[][,;:()<>=~]|[^][,;:()<>=~\s]+")
_COMMENT = re.compile(r"/\*.*?(\*/|\Z)|(?:#|//).*?$", re.DOTALL | re.MULTILINE)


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
        input_types.check(self.blocks, words)

    @property
    def dim(self) -> int:
        if self._dim is None:
            raise self.words.error("with amb_space auto, a matrix or vector in brackets must come first")
        return self._dim

    def _set_dim(self, dim: int) -> None:
        if dim < 0:
            raise self.words.error("the rows of this type are too short for any ambient space")
        self.words.enforce_size(0, dim, 0)
        self._dim = dim

    def _add(self, kind: str, rows: list[Row], line: int) -> None:
        if kind in INTEGER_TYPES and any(entry.denominator != 1 for row in rows for entry in row):
            raise self.words.error(f"{kind} must hold integers only", line)
        self.blocks.setdefault(kind, Block([], line)).rows.extend(rows)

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
            until_semicolon(words, "the polynomial")
        elif _NUMERICAL_PARAMETERS.fullmatch(kind):
            words.value(words.take(f"the value of {kind}"))
        elif not has_data and (word[0].isupper() or _COMMON_GOALS.fullmatch(kind)):
            pass
        elif kind in ("constraints", "hom_constraints"):
            self._read_constraints(kind == "hom_constraints")
        else:
            kind = self._type_named(word)
            self._add(kind, [self._read_vector(kind)] if kind in VECTOR_TYPES else self._read_matrix(kind), line)

    def _type_named(self, word: str) -> str:
        kind = SYNONYMS.get(word.lower(), word.lower())
        if kind in MATRIX_TYPES or kind in VECTOR_TYPES:
            return kind
        reason = UNSUPPORTED.get(kind, f"the types are {', '.join([*MATRIX_TYPES, 'constraints', *VECTOR_TYPES])}")
        raise self.words.error(f"the input type {excerpt(word)} is not supported: {reason}")

    def _read_old_syntax(self) -> None:
        """Before version 3: the numbers of rows and columns, the matrix, and only then its type."""
        words = self.words
        words.skip_title()
        while is_numeric(words.peek()) or not self.blocks:
            height, width = words.count("amb_space or the number of rows"), words.count("the number of columns")
            words.enforce_size(height, width, 2)
            rows = words.matrix(height, width)
            kind = self._type_named(words.take("the type of the matrix"))
            self._check_width(kind, width)
            self._add(kind, rows, words.last_line)
        while words.peek().isalpha() and (words.ahead[0][0].isupper() or _COMMON_GOALS.fullmatch(words.peek())):
            words.take()
        if words.peek():
            rest = excerpt(" ".join(words.ahead))
            words.warn(f"without amb_space, Normaliz ignores all from {rest} on, and so does this reader", words.line)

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

    def _read_bracketed(self) -> Row:
        self.words.expect("[")
        vector = []
        while not self.words.accept("]"):
            vector.append(self.words.number("a number or ']'"))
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
            vector[first - 1 : last] = [self.words.number("a value")] * (last - first + 1)
        return vector

    def _read_constraints(self, homogeneous: bool) -> None:
        """In hom_constraints the right side is the coefficient of the last coordinate."""
        words = self.words
        width = self.dim - homogeneous
        height = words.count("the number of constraints")
        words.enforce_size(height, width)
        read = read_symbolic if words.accept("symbolic") else read_tabular
        for _ in range(height):
            line = words.line
            row, relation, modulus = read(words, width)
            if relation in ("<=", "<"):
                row = [-entry for entry in row]
            if relation in ("<", ">"):
                if homogeneous:
                    raise words.error("hom_constraints takes no strict inequality", line)
                if any(entry.denominator != 1 for entry in row):
                    words.warn("as in Normaliz, the sides of a strict inequality differ by at least 1", line)
                row[-1] -= 1
            kind = {"=": "equations", "~": "congruences"}.get(relation, "inequalities")
            if not homogeneous and (row[-1] or relation in ("<", ">")):
                kind = f"inhom_{kind}"
            elif not homogeneous:
                row.pop()
            self._add(kind, [row + modulus], line)


def _blank(comment: re.Match[str]) -> str:
    """A comment leaves its line breaks behind. One that is never closed stays, and is refused as a word."""
    return comment[0] if comment[1] == "" else " " + "\n" * comment[0].count("\n")
