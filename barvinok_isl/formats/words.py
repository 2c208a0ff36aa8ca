"""A cursor over the words of a text that knows their lines: what all matrix formats are read with."""

from __future__ import annotations

import itertools
import re
import warnings
from collections import Counter
from collections.abc import Callable, Mapping
from fractions import Fraction

from .._support import limits
from .._support.control import checkpoint
from .._support.numerals import excerpt, parse_number
from ..errors import ParseError

Number = int | Fraction
Row = list[Number]

_NUMBER = re.compile(r"[-+]?(?:[0-9]+(?:/[0-9]+|\.[0-9]*)?|\.[0-9]+)(?:(?<=[0-9.])[eE][-+]?[0-9]+)?")
_THOUSANDS = re.compile(r"[-+]?[1-9][0-9]{0,2}\.[0-9]{3}")


def is_number(word: str) -> bool:
    """Whether a word is an integer, a fraction or a decimal."""
    return _NUMBER.fullmatch(word) is not None


def is_numeric(word: str) -> bool:
    """Whether a word starts as a number does, so that it is data, be it well formed or not."""
    return word.lstrip("+-.")[:1].isdigit()


def leading_numbers(line: list[str]) -> list[str]:
    """The words of a line up to its first remark."""
    return list(itertools.takewhile(is_numeric, line))


def split_line(line: str) -> list[str]:
    """The words of a line, up to a comment."""
    if line.lstrip().startswith(("*", "%")):
        return []
    return line.partition("#")[0].partition("//")[0].split()


class Words:
    """`ahead` holds the unread words of the next line that has any; it is empty only at the end of the text."""

    def __init__(
        self, text: str, source: str | None, split: Callable[[str], list[str]] = split_line, *, decimals: bool = False
    ) -> None:
        self.source, self.split, self.decimals = source, split, decimals
        self.lines = text.split("\n")
        self.line = 0  # of the next word, counted from 1
        self.last_line = 1  # of the word read last
        self._words: list[str] = []
        self._at = 0
        self._find_words()

    @property
    def ahead(self) -> list[str]:
        return self._words[self._at :]

    @property
    def at_line_start(self) -> bool:
        return self._at == 0

    def _find_words(self) -> None:
        self._words, self._at = [], 0
        while not self._words and self.line < len(self.lines):
            self._words = self.split(self.lines[self.line])
            self.line += 1
            if self.line % 1024 == 0:
                checkpoint()

    def rewind(self, line: int) -> None:
        """Go back to the start of a line."""
        self.line = line - 1
        self._find_words()

    def _advance(self, most: int) -> list[str]:
        """Read up to `most` words, all of one line."""
        taken = self._words[self._at : self._at + most]
        if taken:
            self.last_line = self.line
            self._at += len(taken)
            if self._at == len(self._words):
                self._find_words()
        return taken

    def error(self, reason: str, line: int | None = None) -> ParseError:
        """An error at `line`, by default that of the word read last."""
        return ParseError(reason, self.source, line or self.last_line)

    def warn(self, note: str, line: int | None = None) -> None:
        """A warning that is placed as `error` is."""
        warnings.warn(str(self.error(note, line)), stacklevel=2)

    def unexpected(self, what: str) -> ParseError:
        """An error that sets the next word against `what` should have come."""
        if not self._words:
            return self.error(f"the file ends before {what}")
        return self.error(f"expected {what}, found {excerpt(' '.join(self.ahead))}", self.line)

    def peek(self) -> str:
        """The next word in lower case, or "" at the end."""
        return self._words[self._at].lower() if self._words else ""

    def take(self, what: str = "the next word") -> str:
        if not self._words:
            raise self.unexpected(what)
        return self._advance(1)[0]

    def accept(self, keyword: str) -> bool:
        """Read the next word if it is `keyword`, in any case."""
        found = self.peek() == keyword
        if found:
            self._advance(1)
        return found

    def expect(self, keyword: str) -> None:
        if not self.accept(keyword.lower()):
            raise self.unexpected(repr(keyword))

    def take_line(self) -> list[str]:
        """The unread words of the next line that has any."""
        return self._advance(len(self._words))

    def finish_line(self) -> list[str]:
        """The words left on the line of the word read last."""
        return [] if self.at_line_start else self.take_line()

    def skip_prose(self) -> None:
        """Pass the lines that start with no number: titles and remarks."""
        while self._words and not is_number(self.peek()):
            self.take_line()

    def skip_title(self) -> None:
        """Like `skip_prose`, and also pass a title that starts with one number, such as "24 cell"."""
        while self._words and not all(map(is_number, self.ahead[:2])):
            self.take_line()

    def numbers_ahead(self) -> int:
        """How many numbers come before the next other word. None of them is read."""
        lines = itertools.chain([self.ahead], map(self.split, self.lines[self.line :]))
        return sum(1 for _ in itertools.takewhile(is_numeric, itertools.chain.from_iterable(lines)))

    def count(self, what: str) -> int:
        """A whole number that is not negative."""
        word = self.peek()
        if not (word.isascii() and word.isdecimal()):
            raise self.unexpected(what)
        return int(self.values([self.take()])[0])

    def index(self, what: str, most: int) -> int:
        """A position from 1 to `most`, returned as counted from 0."""
        word = self.peek()
        position = self.count(f"the number of a {what}")
        if not 1 <= position <= most:
            raise self.error(f"there is no {what} {excerpt(word)}: they run from 1 to {most}")
        return position - 1

    def indices(self, keyword: str, what: str, most: int) -> list[int]:
        """The list after `keyword`: its length, then that many positions."""
        line = self.last_line
        found = []
        for _ in range(self.count(f"the length of the list after {keyword}")):
            if not is_numeric(self.peek()):
                raise self.error(f"the list after {keyword} is shorter than its first number says", line)
            found.append(self.index(what, most))
        if is_numeric(self.peek()):
            raise self.error(f"the list after {keyword} is longer than its first number says", line)
        return found

    def value(self, word: str) -> Number:
        """The exact value of a word just read."""
        if not is_number(word):
            raise self.error(f"{excerpt(word)} is not a number")
        if not self.decimals and _THOUSANDS.fullmatch(word):
            raise self.error(f"the point in {word} may mark thousands or decimals; write an integer or a fraction")
        try:
            return parse_number(word)
        except ParseError as error:
            raise self.error(error.reason) from None

    def number(self, what: str) -> Number:
        if not is_numeric(self.peek()):
            raise self.unexpected(what)
        return self.value(self.take())

    def values(self, words: list[str]) -> Row:
        try:
            return [int(word) for word in words]
        except ValueError:
            return [self.value(word) for word in words]

    def enforce_size(self, rows: int, columns: int, fixed_columns: int = 1) -> None:
        """Refuse a declared size past the limits. `fixed_columns` of the columns stand for no variable."""
        place = f"{self.source}:{self.last_line}" if self.source else f"line {self.last_line}"
        limits.enforce("matrix_entries", rows * max(columns, 1), f"the number of entries declared at {place}")
        limits.enforce("dimension", columns - fixed_columns, f"the dimension declared at {place}")

    def matrix(self, rows: int, columns: int) -> list[Row]:
        """A matrix of a declared size, which no further number may follow. Lines may break anywhere."""
        return self.placed_matrix(rows, columns)[0]

    def placed_matrix(self, rows: int, columns: int) -> tuple[list[Row], list[int]]:
        """Like `matrix`, with the line on which each row starts."""
        entries: Row = []
        lines: list[int] = []  # of each entry
        while is_numeric(self.peek()):
            run = leading_numbers(self.ahead)
            entries += self.values(self._advance(len(run)))
            lines += [self.last_line] * len(run)
        if not columns and not entries:
            return [[] for _ in range(rows)], [self.last_line] * rows
        self._check_layout(Counter(lines), rows, columns)
        return [entries[at : at + columns] for at in range(0, len(entries), columns)], lines[::columns]

    def _check_layout(self, lengths: Mapping[int, int], rows: int, columns: int) -> None:
        """Refuse too few or too many entries, given their number on each line. Name the row, if lines are rows."""
        total = sum(lengths.values())
        odd = next((line for line, length in lengths.items() if not columns or length % columns), None)
        if (
            odd is not None
            and columns
            and (len(lengths) == rows or 2 * list(lengths.values()).count(columns) >= len(lengths))
        ):
            number = sum(length for line, length in lengths.items() if line < odd) // columns + 1
            reason = f"row {number} should have {columns} entries, but has {lengths[odd]}"
            if total != rows * columns and number <= rows:
                raise self.error(reason, odd)
            if total == rows * columns and len(lengths) == rows:
                self.warn(f"{reason} on its line; the entries are read in order, {columns} a row", odd)
        if total > rows * columns:
            ends = itertools.accumulate(lengths.values())
            line = next(line for line, end in zip(lengths, ends, strict=True) if end > rows * columns)
            raise self.error(f"the matrix goes on past its declared number of rows, {rows}", line)
        if total % max(columns, 1):
            raise self.error(f"the matrix should have {rows} rows of {columns} entries, but has {total} entries")
        if total < rows * columns:
            raise self.unexpected(f"row {total // columns + 1} of {rows}")

    def end_matrix(self, rows: int) -> None:
        if is_numeric(self.peek()):
            raise self.error(f"the matrix goes on past its declared number of rows, {rows}", self.line)
