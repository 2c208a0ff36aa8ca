"""What is checked in isl text before isl reads it.

isl's reader recurses without a bound, computes any power, ignores what follows the closing brace, and reads some
text as something else: `i^n` as `i * n`, `2^3^2` as `(2^3)^2`, and `i < 5/2` as `i <= 3/2`.
"""

from __future__ import annotations

import math
import re
import warnings
from typing import NamedTuple

from .._support import control, limits
from .._support.shortcuts import Shortcut
from .._support.tokens import SYMBOLS
from ..errors import ParseError
from .commas import doubtful_comma

_SHORT_TEXT = 4000
_PLAIN = re.compile(r"[\s!%-\[\]-z|]*\{[\s!%-\[\]-z|]*\}\s*", re.ASCII)
_TOKEN = r"([A-Za-z_]\w*'*|\d+|[)\]])(\s*\^\s*(\d*)(\s*\^)?)?|\S"
_ODD_EXPONENT = re.compile(r"\^\s*+(?!\d++(?![.eE_]))")
_CONDITION = re.compile(r"[:|][^;]*")
_STRICT = re.compile(r"(?<!-)[<>](?!=)|!=")
_INNER_FLOOR = re.compile(r"(?:floor|ceil)\((?:[^()]++|\([^()]*+\))*+\)")
_QUOTIENT = re.compile(r"(?<![/\\])/(?![/\\])")
_SEPARATORS = frozenset(("and", "or", "not", "implies", "mod", *"+-,;:<>=&|!?%{}"))
_FUNCTIONS = frozenset(("floor", "ceil", "floord", "ceild", "min", "max"))
_STRAY = re.compile(rf"[^\s!%-}}{SYMBOLS}]", re.ASCII)
_MEASURED = Shortcut("measured text", "short text without powers, with few brackets and commas, passes no limit")


class Screened(NamedTuple):
    """The text without comments, with every token on the line where it was; and whether isl may be shown it."""

    code: str
    suits_isl: bool


def screen(text: str, source: str | None) -> Screened:
    """Refuse what is not one pair of braces, or passes a limit. Warn of a comma that may be meant otherwise."""
    code = text if _PLAIN.fullmatch(text) else _one_object(text, source)
    if _MEASURED.when("^" in code or len(code) > _SHORT_TEXT or _may_pass_limits(code)):
        _measure(code, source)
    if doubt := doubtful_comma(code):
        warnings.warn(str(error_at(doubt[0], code, doubt[1], source)), stacklevel=2)
    misread = ("^" in code and _ODD_EXPONENT.search(code)) or ("/" in code and _compares_fractions(code))
    return Screened(code, code.isascii() and not misread)


def _compares_fractions(code: str) -> bool:
    """Whether a condition has a strict comparison, and a quotient outside all floors."""
    for condition in [code] if "?" in code else _CONDITION.findall(code):
        if "/" in condition and _STRICT.search(condition):
            floors = 1
            while floors and "/" in condition:
                condition, floors = _INNER_FLOOR.subn("", condition)
            if _QUOTIENT.search(condition):
                return True
    return False


def error_at(reason: str, code: str, offset: int, source: str | None) -> ParseError:
    """A ParseError at `code[offset]`."""
    return ParseError(reason, source, code.count("\n", 0, offset) + 1, offset - code.rfind("\n", 0, offset))


def _one_object(text: str, source: str | None) -> str:
    code = re.sub(r"#(?:\\\n|.)*", lambda comment: "\n" * comment[0].count("\n"), text.removeprefix("\ufeff"))
    # A backslash joins two lines, even inside a token. The line break moves to the end of that token.
    code = re.sub(r"\\\n(?:\\\n|\S)*", lambda word: word[0].replace("\\\n", "") + "\n" * word[0].count("\n"), code)
    if stray := _STRAY.search(code):
        raise error_at(f"unexpected character {stray[0]!r}", code, stray.start(), source)
    opening, closing = code.find("{"), code.find("}")
    if not 0 <= opening < closing:
        if opening >= 0 > closing:
            raise error_at("the text ends before the closing '}'", code, len(code.rstrip()), source)
        reason = "expected isl text, such as { [i] : 0 <= i < 10 }"
        raise error_at(reason, code, len(code) - len(code.lstrip()) if code.strip() else 0, source)
    if (inner := code.find("{", opening + 1, closing)) >= 0:
        raise error_at("unexpected '{' inside braces", code, inner, source)
    if rest := code[closing + 1 :].lstrip().removeprefix(";").lstrip():
        reason = "unexpected text after the closing '}'; the parts of a union go in one pair of braces, split by ';'"
        raise error_at(reason, code, len(code) - len(rest), source)
    return code[: closing + 1]


def _may_pass_limits(code: str) -> bool:
    openings = code.count("(") + code.count("[") + code.count(":")
    return openings > limits.limit("nesting") or code.count(",") >= limits.limit("dimension")


class _Level:
    """One pair of brackets: bounds on the product being read, and on the largest so far."""

    __slots__ = ("commas", "degree", "depth", "digits", "factors", "most_degree", "most_digits", "outer_factors")

    def __init__(self, depth: int, outer_factors: int) -> None:
        self.depth, self.outer_factors, self.factors = depth, outer_factors, outer_factors
        self.commas = self.degree = self.most_degree = 0
        self.digits = self.most_digits = 0.0

    def end_product(self) -> None:
        self.most_degree, self.most_digits = max(self.most_degree, self.degree), max(self.most_digits, self.digits)
        self.degree, self.digits, self.factors = 0, 0.0, self.outer_factors


def _measure(code: str, source: str | None) -> None:
    """Enforce the limits on nesting, dimension, degree and digits, and refuse a power of a power."""
    most = {name: limits.limit(name) for name in ("nesting", "dimension", "degree", "digits")}

    def enforce(name: str, size: int, what: str) -> None:
        if size > most[name]:
            limits.enforce(name, size, str(error_at(what, code, token.start(), source)))

    levels = [_Level(0, 0)]
    previous = "{"
    for index, token in enumerate(re.finditer(_TOKEN, code)):
        if not index % 65536:
            control.checkpoint()
        word, level = (token[1] or token[0]).lower(), levels[-1]
        if word in ("(", "["):
            # `exists (...)` nests once, not twice.
            level.depth -= previous == "exists"
            levels.append(_Level(level.depth + 1, level.factors))
            enforce("nesting", level.depth + 1, "the depth of brackets")
        elif word in ("exists", "?"):
            level.depth += 1
            enforce("nesting", level.depth, "the depth of quantifiers and conditionals")
        elif word == "-" and previous in ("-", "*"):
            level.factors += 1
            enforce("degree", level.factors, "the number of factors in a product")
        elif word in _SEPARATORS:
            level.end_product()
            level.commas = level.commas + 1 if word == "," else level.commas * (word in "+-=")
            enforce("dimension", level.commas + 1, "the number of entries in a list")
            if word == ";":
                level.depth = len(levels) - 1
        elif token[1] and word not in _FUNCTIONS:
            degree, digits = 1, 0.0
            if word.isdigit():
                degree, digits = 0, math.log10(int(word[:15]) or 1) + len(word[15:])
            elif word in (")", "]") and len(levels) > 1:
                level.end_product()
                degree, digits = level.most_degree, level.most_digits
                levels.pop()
                level = levels[-1]
            exponent = _exponent(token, code, source)
            level.factors += 1
            level.degree += degree * exponent
            level.digits += max(digits, 0.3) * exponent  # The floor is for (1 + 1)^n.
            enforce("degree", level.degree, "the degree")
            enforce("degree", level.factors, "the number of factors in a product")
            enforce("digits", int(level.digits) + 1, "the number of digits")
        previous = word


def _exponent(token: re.Match[str], code: str, source: str | None) -> int:
    if not token[3]:
        return 1  # An exponent that is not in digits is left to our own reader, which has the same limits.
    if token[4]:
        raise error_at("a power of a power is ambiguous; work out the exponent", code, token.end() - 1, source)
    return int(token[3].lstrip("0")[:40] or 0)
