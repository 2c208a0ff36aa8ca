"""The words of a formula, in all the spellings that people and isl use."""

from __future__ import annotations

import re
from collections.abc import Container
from typing import NamedTuple

NUMBER, NAME, END = "number", "name", "end"

_DIGITS = r"[0-9]+(?:_[0-9]+)*"
_NAME = r"[^\W\d]\w*'*"
_TOKEN = re.compile(
    rf"(\s*)(?:((?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?P<exponent>[eE][-+]?{_DIGITS})?)"
    rf'|({_NAME}|"(?:[^"\\]|\\.)*")'
    r"|(->|<<=?|>>=?|[<>=!]=|&&|\|\||\*\*|/[/\\]|\\/|\S))"
)
_SPELLINGS = {
    **{"**": "^", "==": "=", "!": "not", "&": "and", "&&": "and", "/\\": "and", "||": "or", "\\/": "or"},
    **{"\u2212": "-", "\u2013": "-", "\u00d7": "*", "\u00b7": "*", "\u22c5": "*", "\u2192": "->"},
    **{"\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2227": "and", "\u2228": "or", "\u00ac": "not"},
}
SYMBOLS = "".join(spelling for spelling in _SPELLINGS if not spelling.isascii())
"""The characters outside ASCII that stand for an operator."""


class Misread(Exception):
    """Text that cannot be read, and where. Each entry point turns it into a ParseError of its own form."""

    def __init__(self, reason: str, offset: int) -> None:
        self.reason, self.offset = reason, offset


class Token(NamedTuple):
    """`kind` is NUMBER, NAME, END, or the usual spelling of an operator."""

    kind: str
    text: str
    offset: int
    starts_line: bool = False


def tokens(text: str, names: Container[str] = ()) -> list[Token]:
    """The tokens, the last of them END. `2e1` is 20, unless `e1` is among `names` or stands alone in the text.

    >>> [token.text for token in tokens("2e1 + 3e2 <= e2")]
    ['2e1', '+', '3', 'e2', '<=', 'e2', '']
    """
    alone = set(re.findall(r"(?<![\w.])[eE]\w*", text))
    found, position = [], 0
    while match := _TOKEN.match(text, position):
        blanks, number, exponent, name, operator = match.groups()
        word = number or name or operator
        if exponent:
            rival = re.split("[-+]", re.findall(r"[-+\w]+", text[match.start(3) : match.end() + 80])[0])[0]
            if rival in alone or rival in names:
                word = number.removesuffix(exponent)
        kind = NUMBER if number else NAME if name else _SPELLINGS.get(word, word)
        found.append(Token(kind, word, match.end(1), "\n" in blanks))
        position = match.end(1) + len(word)
    return [*found, Token(END, "", len(text))]
