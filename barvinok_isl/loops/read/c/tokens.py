"""Preprocessed C as tokens that know their lines, without the GNU extensions that change no count."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from ...._support import control, limits
from ....errors import ParseError
from ..source.syntax import Place
from .preprocess import MAIN_FILE

_TOKEN = re.compile(
    r"""(\s*+)((?:u8|[uUL])?(?:"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|\.?\d(?:[eEpP][-+]|[\w.])*|(?:[\w$]|\\[uU])+"""
    r"|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||[-+*/%&|^<>=!]=|\S)"
)
_MARKER = re.compile(r'#\s*(\d+) "((?:\\.|[^"\\])*)"(.*)')
_SPELLINGS = {
    f"__{word}{tail}": word for word in ("const", "volatile", "signed", "inline", "typeof") for tail in ("", "__")
} | {"__complex__": "_Complex", "__alignof__": "_Alignof", "__alignof": "_Alignof", "__thread": "_Thread_local"}
_DROPPED = {"__extension__", "__restrict", "__restrict__", "restrict", "_Nonnull", "_Nullable"}
_ANNOTATIONS = {"__attribute__", "__attribute", "__declspec", "_Alignas"}
_NO_RETURN = {"_Noreturn", "noreturn", "__noreturn__"}
_REALIGNING = {"packed", "__packed__", "aligned", "__aligned__", "_Alignas"}
_VECTOR = {"vector_size", "__vector_size__"}
_ASSEMBLY = {"asm", "__asm", "__asm__"}
_CHANGES_TYPE = {"mode", "__mode__"}
_SPECIAL = {*_SPELLINGS, *_DROPPED, *_ANNOTATIONS, *_ASSEMBLY, "_Noreturn"}
OPENING, CLOSING = frozenset("([{"), frozenset(")]}")
INLINE_ASSEMBLY = "__inline_assembly"
FOREIGN_TYPE = "__foreign_type"
VECTOR_BYTES = "__vector_bytes"


@dataclass
class Tokens:
    """`regions` are the ranges of tokens between `#pragma scop` and `#pragma endscop`.

    `realigned` and `no_return` are the positions of dropped attributes; `packed_from` is that of `#pragma pack`.
    """

    words: list[str] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    spaced: list[bool] = field(default_factory=list)
    regions: list[range] = field(default_factory=list)
    system_files: set[str | None] = field(default_factory=set)
    parallel_lines: list[int] = field(default_factory=list)
    realigned: list[int] = field(default_factory=list)
    no_return: list[int] = field(default_factory=list)
    packed_from: int | None = None

    def closing(self, opening: int) -> int:
        """The position of the bracket that closes the one at `opening`."""
        depth = deepest = 0
        for position in range(opening, len(self.words)):
            word = self.words[position]
            depth += (word in OPENING) - (word in CLOSING)
            if depth == 0:
                if deepest > 20:
                    source, line = self.places[opening]
                    limits.enforce("nesting", deepest, f"the depth of brackets from {source or 'line'}:{line}")
                return position
            deepest = max(deepest, depth)
        raise ParseError(f"this {self.words[opening]!r} is never closed", *self.places[opening])

    def statement_start(self, inside: int) -> int:
        """The first token of the statement whose syntax tree has `inside` as its first position."""
        while inside and (self.words[inside - 1] not in (";", "{", "}", ")", ":", "else", "do")):
            inside -= 1
        return inside

    def statement_text(self, start: int) -> str:
        end = start
        while self.words[end] != ";":
            end = 1 + (self.closing(end) if self.words[end] in OPENING else end)
        return self.text(start, end)

    def text(self, start: int, end: int) -> str:
        return "".join(" " * self.spaced[at] + self.words[at] for at in range(start, end)).strip()


def tokenize(preprocessed: str, source: str | None) -> Tokens:
    tokens = Tokens()
    file, line = source, 1
    opened: tuple[int, Place] | None = None
    skipping = _Skipper(tokens)
    for text in preprocessed.split("\n"):
        if marker := _MARKER.match(text):
            file, line = source if marker[2] == MAIN_FILE else marker[2], int(marker[1])
            if {"1", "3"} <= set(marker[3].split()):
                tokens.system_files.add(file)
            continue
        place = Place(file, line)
        line += 1
        if not text.lstrip().startswith("#"):
            control.checkpoint()
            if found := _TOKEN.findall(f" {text.rstrip()}"):
                blanks, words = zip(*found, strict=True)
                if skipping.is_idle and _SPECIAL.isdisjoint(words) and text.isascii():
                    tokens.words += words
                    tokens.places += [place] * len(words)
                    tokens.spaced += map(bool, blanks)
                else:
                    for blank, word in found:
                        skipping.add(word, place, bool(blank))
            continue
        directive = text.lower().replace("#", " ").split()
        if directive[:2] == ["pragma", "scop"]:
            if opened:
                raise ParseError(f"#pragma scop inside the region that line {opened[1].line} opens", *place)
            opened = len(tokens.words), place
        elif directive[:2] == ["pragma", "endscop"]:
            if not opened:
                raise ParseError("#pragma endscop without #pragma scop", *place)
            tokens.regions.append(_region(tokens, *opened))
            opened = None
        elif (
            directive[:1] == ["pragma"]
            and "".join(directive[1:]).startswith("pack(")
            and file not in tokens.system_files
        ):
            tokens.packed_from = len(tokens.words) if tokens.packed_from is None else tokens.packed_from
        elif directive[:3] == ["pragma", "omp", "parallel"] and not {"for", "loop"} & set(directive[3:4]):
            tokens.parallel_lines.append(place.line)
    if opened:
        raise ParseError("#pragma scop without #pragma endscop", *opened[1])
    return tokens


def _region(tokens: Tokens, start: int, place: Place) -> range:
    words, depth = tokens.words, 0
    for word in words[start:]:
        depth += (word in OPENING) - (word in CLOSING)
        if depth < 0:
            break
    if depth or (len(words) > start and (words[-1] not in (";", "}") or words[start] == "else")):
        raise ParseError("#pragma scop and #pragma endscop must enclose whole statements of one block", *place)
    return range(start, len(words))


class _Skipper:
    """Adds tokens, leaving out attributes and assembly with their parenthesised arguments.

    The size of a vector type is kept, as an extent after the name: `float lanes[__vector_bytes * (16)]`.
    """

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.depth: int | None = None
        self._vector: list[str] = []
        self._vector_depth: int | None = None

    @property
    def is_idle(self) -> bool:
        return self.depth is None and not self._vector

    def add(self, word: str, place: Place, spaced: bool) -> None:
        words = self.tokens.words
        if word in _REALIGNING and (self.depth is not None or word == "_Alignas"):
            self.tokens.realigned.append(len(words))
        if word in _NO_RETURN and (self.depth is not None or word == "_Noreturn"):
            self.tokens.no_return.append(len(words))
        if self.depth is not None:
            self.depth += (word == "(") - (word == ")")
            if self._vector_depth is not None:
                self._vector.append(word)
                self._vector_depth = None if self.depth == self._vector_depth else self._vector_depth
            elif word in _VECTOR:
                self._vector, self._vector_depth = ["[", VECTOR_BYTES, "*"], self.depth
            if word == ")" and self.depth == 0:
                self.depth = None
            kept = [FOREIGN_TYPE] if word in _CHANGES_TYPE else []
        elif word in _ANNOTATIONS:
            self.depth, kept = 0, []
        elif word in _ASSEMBLY:
            # After a declarator it names a symbol; anywhere else it is a statement.
            labels = place.source in self.tokens.system_files and words[-1:] == [")"]
            self.depth, kept = 0, [] if labels else [INLINE_ASSEMBLY, "(", ")"]
        else:
            kept = [] if word in _DROPPED or word == "_Noreturn" else [_SPELLINGS.get(word, word)]
            if self._vector and not word.isidentifier():
                kept = [*self._vector, "]", word] if word in (";", "=") else [FOREIGN_TYPE, word]
                self._vector = []
        for word in kept:
            words.append(word if word.isascii() or word[-1] in "\"'" else ascii(word)[1:-1].replace("\\", "_"))
            self.tokens.places.append(place)
            self.tokens.spaced.append(spaced)
