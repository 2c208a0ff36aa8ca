"""Numbers as people type them, read exactly, and numbers of any length as text."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, Any

from ..errors import ParseError
from . import limits
from .conversions import from_digits, quotient, show

if TYPE_CHECKING:
    from fractions import Fraction

__all__ = ["Arithmetic", "excerpt", "parse_integer", "parse_number", "show"]

_SHORT_DIGITS = 600  # Python's limit on int/str conversions cannot be set below 640 digits.
_TYPOGRAPHY = str.maketrans("\u2212\u2013\u00d7\u00b7\u22c5", "--***")
_TOKEN = r"(?:{0}(?:\.(?:{0})?)?|\.{0})(?:[eE][-+]?{0})?|[^\W\d]\w*'*|\*\*|//|\S".format(r"[0-9]+(?:_[0-9]+)*")
_PRECEDENCE = {"(": 0, ",": 1, "+": 2, "-": 2, "*": 3, "/": 3, "//": 3, "%": 3, "negate": 4, "^": 5}
_CALL = 6
_SYNONYMS = {"**": "^", "mod": "%"}


def parse_number(text: str) -> int | Fraction:
    """The exact value of a decimal number, or of arithmetic on such numbers with + - * / ^ and parentheses.

    >>> [parse_number(text) for text in ("1e3", "1_000", "2^10 - 1", "7/3", "0.25")]
    [1000, 1000, 1023, Fraction(7, 3), Fraction(1, 4)]
    """
    if len(text) < _SHORT_DIGITS and text.isascii() and text.removeprefix("-").isdecimal():
        return int(text)
    return Arithmetic(text).value()


def parse_integer(text: str) -> int:
    """Like `parse_number`, for a value that must be whole.

    >>> parse_integer("2.5e3")
    2500
    """
    value = parse_number(text)
    if not isinstance(value, int):
        raise ParseError(f"{excerpt(text)} is not a whole number")
    return value


def excerpt(text: str) -> str:
    """`text` in quotes, cut to a length that fits an error message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _from_digits(digits: str) -> int:
    if len(digits) > _SHORT_DIGITS:
        limits.enforce("digits", len(digits), "the number of digits in a numeral")
    return from_digits(digits)


def _log10_height(number: int | Fraction) -> float:
    return math.log10(max(abs(number.numerator), number.denominator))


class Arithmetic:
    """Reads one expression by operator precedence. A subclass adds other values through `name` and `apply`.

    It may also add `//`, `%` and `,` to `operators`, and name `functions`, which `call` evaluates.
    """

    kind = "number"
    implicit_products = False
    operators = frozenset("+-*/^")
    functions: frozenset[str] = frozenset()

    def __init__(self, text: str) -> None:
        self.text = text
        self.column = 1

    def error(self, reason: str) -> ParseError:
        return ParseError(f"cannot read {excerpt(self.text)} as a {self.kind}: {reason} (column {self.column})")

    def name(self, name: str) -> Any:
        raise self.error(f"unexpected {excerpt(name)}")

    def call(self, name: str, argument: Any) -> Any:
        raise self.error(f"unexpected {excerpt(name)}")

    def negate(self, value: Any) -> Any:
        return -value

    def literal(self, numeral: str) -> Any:
        mantissa, _, exponent = numeral.replace("_", "").lower().partition("e")
        whole, _, decimals = mantissa.partition(".")
        shift = _from_digits(exponent.lstrip("+-") or "0") * (-1 if exponent.startswith("-") else 1) - len(decimals)
        value = _from_digits(whole + decimals)
        return self.apply("*", value, self.apply("^", 10, shift)) if shift and value else value

    def apply(self, operator: str, left: Any, right: Any) -> Any:
        if operator == "^":
            value = self._power(left, right)
        elif operator == "/":
            if right == 0:
                raise self.error("division by zero")
            value = quotient(left, right)
        else:
            value = left * right if operator == "*" else left + right if operator == "+" else left - right
        self._enforce_digits(int(_log10_height(value)) + 1)
        return value.numerator if value.denominator == 1 else value

    def _power(self, base: int | Fraction, exponent: int | Fraction) -> int | Fraction:
        if not isinstance(exponent, int):
            raise self.error("an exponent must be a whole number")
        if base == 0 and exponent < 0:
            raise self.error("division by zero")
        self._enforce_digits(int(_log10_height(base) * min(abs(exponent), 10**40)))
        return base**exponent if exponent >= 0 else quotient(1, base**-exponent)

    def _enforce_digits(self, digits: int) -> None:
        limits.enforce("digits", digits, f"the number of digits in {excerpt(self.text)}")

    def value(self) -> Any:
        """The value of the whole text. The stacks are explicit, so no input meets Python's recursion limit."""
        values: list[Any] = []
        pending: list[tuple[str, int]] = []
        depth, wants_value = 0, True

        def reduce(precedence: int) -> None:
            here = self.column
            while pending and _PRECEDENCE.get(pending[-1][0], _CALL) >= precedence:
                operator, self.column = pending.pop()
                right = values.pop()
                if operator in self.operators:
                    values.append(self.apply(operator, values.pop(), right))
                else:
                    values.append(self.negate(right) if operator == "negate" else self.call(operator, right))
            self.column = here

        for match in re.finditer(_TOKEN, self.text.translate(_TYPOGRAPHY)):
            token, self.column = match[0], match.start() + 1
            if not wants_value and _SYNONYMS.get(token) in self.operators:
                token = _SYNONYMS[token]
            if pending and pending[-1][0] in self.functions and wants_value and token != "(":
                raise self.error(f"a '(' must follow {pending[-1][0]}")
            is_name = token[0].isalpha() or token[0] == "_"
            if not wants_value and self.implicit_products and (is_name or token == "("):
                reduce(_PRECEDENCE["*"])
                pending.append(("*", self.column))
                wants_value = True
            if not wants_value:
                if token == ")" and depth:
                    reduce(1)
                    pending.pop()
                    depth -= 1
                elif token in self.operators:
                    reduce(_PRECEDENCE[token] + (token == "^"))  # Powers group to the right.
                    pending.append((token, self.column))
                    wants_value = True
                else:
                    raise self.error(f"unexpected {excerpt(match[0])}")
            elif token == "(":
                depth += 1
                limits.enforce("nesting", depth, f"the depth of parentheses in {excerpt(self.text)}")
                pending.append((token, self.column))
            elif token == "-" or token in self.functions:
                pending.append(("negate" if token == "-" else token, self.column))
            elif token != "+":
                if not is_name and (token == "." or token[0] not in ".0123456789"):
                    raise self.error(f"unexpected {excerpt(match[0])}")
                values.append(self.name(token) if is_name else self.literal(token))
                wants_value = False
        self.column = len(self.text) + 1
        if wants_value or depth:
            raise self.error("a value is missing" if wants_value else "a ')' is missing")
        reduce(1)
        return values[0]
