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
_DROPPED = {"__extension__", "__restrict", "__restrict__", "restrict", "_Nonnull", "_Nullable", "_Noreturn"}
_ANNOTATIONS = {"__attribute__", "__attribute", "__declspec", "_Alignas"}
_ASSEMBLY = {"asm", "__asm", "__asm__"}
_CHANGES_TYPE = {"vector_size", "__vector_size__", "mode", "__mode__"}
_SPECIAL = {*_SPELLINGS, *_DROPPED, *_ANNOTATIONS, *_ASSEMBLY}
OPENING, CLOSING = frozenset("([{"), frozenset(")]}")
INLINE_ASSEMBLY = "__inline_assembly"
FOREIGN_TYPE = "__foreign_type"


@dataclass
class Tokens:
    """`regions` are the ranges of tokens between `#pragma scop` and `#pragma endscop`."""

    words: list[str] = field(default_factory=list)
    places: list[Place] = field(default_factory=list)
    spaced: list[bool] = field(default_factory=list)
    regions: list[range] = field(default_factory=list)
    system_files: set[str | None] = field(default_factory=set)
    parallel_lines: list[int] = field(default_factory=list)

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
                if skipping.depth is None and _SPECIAL.isdisjoint(words) and text.isascii():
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
    """Adds tokens, leaving out attributes and assembly with their parenthesised arguments."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.depth: int | None = None

    def add(self, word: str, place: Place, spaced: bool) -> None:
        words = self.tokens.words
        if self.depth is not None:
            self.depth += (word == "(") - (word == ")")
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
            kept = [] if word in _DROPPED else [_SPELLINGS.get(word, word)]
        for word in kept:
            words.append(word if word.isascii() or word[-1] in "\"'" else ascii(word)[1:-1].replace("\\", "_"))
            self.tokens.places.append(place)
            self.tokens.spaced.append(spaced)
