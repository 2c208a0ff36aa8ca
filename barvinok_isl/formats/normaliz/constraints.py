"""One constraint of Normaliz's types `constraints` and `hom_constraints`."""

from __future__ import annotations

import re

from ..._support.numerals import excerpt
from ..words import Row, Words

_RELATIONS = (">=", "<=", "=", "<", ">", "~")
_TERM = re.compile(r"([-+]?)(?:\(([^()]+)\)|([0-9./]+(?:e[-+]?[0-9]+)?))?(?:\*?x\[([0-9]{1,9})\])?")


def until_semicolon(words: Words, what: str) -> list[str]:
    taken = []
    while not words.accept(";"):
        taken.append(words.take(f"the ';' that ends {what}"))
    return taken


def read_tabular(words: Words, width: int) -> tuple[Row, str, Row]:
    """A constraint as (a, c) for a.x + c, its relation to 0, and its modulus if it has one."""
    left = [words.number(f"coefficient {i + 1} of {width} of a constraint") for i in range(width)]
    if words.peek() not in _RELATIONS:
        raise words.unexpected(f"one of {' '.join(_RELATIONS)}")
    relation, right = words.take(), words.number("the right side of a constraint")
    if relation != "~":
        return [*left, -right], relation, []
    words.expect("(")
    modulus = words.number("a modulus")
    words.expect(")")
    return [*left, -right], relation, [modulus]


def read_symbolic(words: Words, width: int) -> tuple[Row, str, Row]:
    """Like `read_tabular`, for a constraint such as `x[1] + 2x[3] >= 4;`."""
    line = words.line
    taken = until_semicolon(words, "a constraint")
    relations = [i for i, word in enumerate(taken) if word in _RELATIONS]
    if len(relations) != 1:
        raise words.error(f"a constraint needs exactly one of {' '.join(_RELATIONS)}, and ends with ';'", line)
    left, relation, right = taken[: relations[0]], taken[relations[0]], taken[relations[0] + 1 :]
    modulus = []
    if relation == "~":
        if right[-3:-2] != ["("] or right[-1] != ")":
            raise words.error("a congruence ends with its modulus in parentheses")
        right, modulus = right[:-3] or ["0"], [words.value(right[-2])]
    sides = zip(_linear(words, left, width), _linear(words, right, width), strict=True)
    return [a - b for a, b in sides], relation, modulus


def _linear(words: Words, side: list[str], width: int) -> Row:
    """The coefficients, then the constant, of a sum of terms such as 3/2 x[1]."""
    spaced = " ".join(side).lower()
    text = spaced.replace(" ", "")
    unreadable = words.error(f"cannot read {excerpt(spaced)} as a sum of terms such as 3x[1]")
    if not text or re.search(r"[0-9.] [0-9.]", spaced):
        raise unreadable
    row: Row = [0] * (width + 1)
    at = 0
    while at < len(text):
        term = _TERM.match(text, at)
        if not term or not any(term.groups()[1:]) or (at and not term[1]):
            raise unreadable
        if term[4] and not 1 <= int(term[4]) <= width:
            raise words.error(f"there is no x[{term[4]}]: the variables run from 1 to {width}")
        coefficient = words.value(term[2] or term[3] or "1")
        row[int(term[4]) - 1 if term[4] else width] += -coefficient if term[1] == "-" else coefficient
        at = term.end()
    return row
