"""Numbers as people type them, read exactly."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..errors import ParseError
from .conversions import SHORT_DIGITS, excerpt, show

if TYPE_CHECKING:
    from fractions import Fraction

__all__ = ["excerpt", "parse_integer", "parse_number", "show"]


def parse_number(text: str) -> int | Fraction:
    """The exact value of a decimal number, or of arithmetic on such numbers with + - * / ^ and parentheses.

    >>> [parse_number(text) for text in ("1e3", "1_000", "2^10 - 1", "7/3", "0.25")]
    [1000, 1000, 1023, Fraction(7, 3), Fraction(1, 4)]
    """
    if len(text) < SHORT_DIGITS and text.isascii() and text.removeprefix("-").isdecimal():
        return int(text)
    from .arithmetic import read_number  # Most commands meet only plain integers, and start faster without it.

    return read_number(text)


def parse_integer(text: str) -> int:
    """Like `parse_number`, for a value that must be whole.

    >>> parse_integer("2.5e3")
    2500
    """
    value = parse_number(text)
    if not isinstance(value, int):
        raise ParseError(f"{excerpt(text)} is not a whole number")
    return value
