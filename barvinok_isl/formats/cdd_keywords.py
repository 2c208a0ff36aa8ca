"""The words around the matrix of a cdd or lrs file, on some of which these two tools differ.

cdd acts on any word above `begin` that starts with a keyword, even in a comment, and below `end` on the first word
of a line. lrs skips comments, wants its keywords exact, and has other ones. What either would act on is taken as
meant, unless it stands in a comment or a sentence; a warning names a tool that would read another polyhedron.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .words import Words, is_numeric

_KEYWORD = re.compile(r"[hv]-representation|hull|linearity|equality|partial_enum|nonnegative|strict_inequality")
_ANY_ROW = 10**18
_TOOLS = ("cdd", "lrs")


class Keyword(NamedTuple):
    """`readers` are those who act on it, of "cdd", "lrs" and "we". `rows` is the list of a linearity."""

    word: str
    line: int
    after_matrix: bool
    readers: frozenset[str]
    rows: frozenset[int] | None = None


class Meaning(NamedTuple):
    """Whether the rows are generators, which are linear, and whether the variables are nonnegative."""

    generators: bool
    linear: frozenset[int]
    nonnegative: bool


def find(words: Words, first: int, lines: Sequence[str], after_matrix: bool) -> Iterator[Keyword]:
    """The keywords in `lines`, which start at line `first` of the text of `words`."""
    for offset, line in enumerate(lines):
        tokens = line.lower().split()
        for at, token in enumerate(tokens):
            if not (match := _KEYWORD.match(token)):
                continue
            word, number, rows = match[0], first + offset, None
            readers = _readers(word, tokens, at, after_matrix)
            if word == "strict_inequality":
                if "we" in readers:
                    raise words.error("the option strict_inequality is not supported", number)
                continue
            if word in ("linearity", "equality", "partial_enum"):
                listed = _words_of_list(tokens[at + 1 :], lines[offset + 1 :] if "we" in readers else ())
                if not any(map(is_numeric, listed)) or (not is_numeric(listed[0]) and (at or word != "linearity")):
                    continue  # Without a list it names no row.
                if "we" not in readers and not all(map(str.isdecimal, listed)):
                    continue
                rows = _rows(words, word, number, listed, checked="we" in readers)
                readers -= {"cdd"} if at + 1 == len(tokens) else set()  # cdd looks for the list on this line only.
            yield Keyword(word, number, after_matrix, frozenset(readers), rows)


def _readers(word: str, tokens: list[str], at: int, after_matrix: bool) -> set[str]:
    before, after = tokens[:at], tokens[at + 1 :]
    in_comment = any(token.startswith(("*", "#", "%", "//")) for token in before)
    names_a_kind = word.endswith("representation")
    if after_matrix:
        cdd, lrs = not before and not names_a_kind and word != "nonnegative", word == "linearity"
        meant = word == "linearity" or (not before and not names_a_kind and word != "nonnegative")
    else:
        cdd, lrs = word not in ("hull", "nonnegative"), word not in ("equality", "partial_enum")
        in_sentence = any(token.isalpha() and not _KEYWORD.match(token) for token in before + after)
        meant = cdd or not in_sentence
    # lrs skips the rest of a line only after a star.
    lrs = lrs and tokens[at] == word and not any(token.startswith("*") for token in before)
    meant = meant and not in_comment and not tokens[at][len(word) :][:1].isalpha()
    return {reader for reader, acts in (("cdd", cdd), ("lrs", lrs), ("we", meant)) if acts}


def _words_of_list(rest: list[str], next_lines: Sequence[str]) -> list[str]:
    """The rest of the line, and the lines after it that hold only whole numbers, for as long as the list is short."""
    listed = re.split(r"[*#%]|//", " ".join(rest))[0].replace(",", " ").lstrip(":= ").split()
    for line in next_lines:
        more = line.replace(",", " ").split()
        is_short = not listed or (listed[0].isdecimal() and len(listed[0]) < 10 and len(listed) <= int(listed[0]))
        if not is_short or not all(map(str.isdecimal, more)):
            break
        listed += more
    return listed


def _rows(words: Words, keyword: str, line: int, listed: list[str], *, checked: bool) -> frozenset[int]:
    numbers = Words("\n" * (line - 1) + " ".join(listed), words.source)
    numbers.last_line = line
    if checked:
        return frozenset(numbers.indices(keyword, "row", _ANY_ROW))
    length, *rows = numbers.values(listed)
    return frozenset(int(row) - 1 for row in rows[: int(length)])


def meaning(words: Words, keywords: Sequence[Keyword], height: int) -> Meaning:
    """What the keywords say of a matrix with `height` rows."""
    lists = [keyword for keyword in keywords if "we" in keyword.readers and keyword.rows is not None]
    ours = _reading(keywords, "we")
    for keyword in lists:
        assert keyword.rows is not None
        if max(keyword.rows, default=-1) >= height:
            raise words.error(
                f"{keyword.word} names row {max(keyword.rows) + 1}, but the matrix has {height}", keyword.line
            )
        if not keyword.rows <= ours.linear:
            if lists[-1].after_matrix:
                reason = f"this repeats the {keyword.word} of line {keyword.line}, and cdd and lrs then differ"
                raise words.error(f"{reason}; list all rows once, above begin", lists[-1].line)
            words.warn(
                f"this list is ignored, as in cdd and lrs: that of line {lists[-1].line} replaces it", keyword.line
            )
    for tool in _TOOLS:
        if _reading(keywords, tool) != ours:
            keyword = next(each for each in reversed(keywords) if ("we" in each.readers) != (tool in each.readers))
            what = (
                "is applied, but {} would ignore it" if "we" in keyword.readers else "is ignored, but {} would apply it"
            )
            words.warn(f"this {keyword.word} {what.format(tool)}", keyword.line)
    for keyword in keywords:
        if keyword.word == "nonnegative" and keyword.after_matrix and not ours.nonnegative:
            words.warn("nonnegative is ignored below end, as in cdd and lrs; lrs takes it above begin", keyword.line)
    return ours


def _reading(keywords: Sequence[Keyword], reader: str) -> Meaning:
    generators, linear, nonnegative = False, frozenset[int](), False
    for keyword in (keyword for keyword in keywords if reader in keyword.readers):
        if keyword.rows is not None:
            linear = keyword.rows
        elif keyword.word == "nonnegative":
            nonnegative = True
        else:
            generators = keyword.word != "h-representation"
    return Meaning(generators, linear, nonnegative and not generators)
