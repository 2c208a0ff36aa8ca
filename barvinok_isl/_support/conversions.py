"""Rational numbers of any size between Python (int, Fraction), flint and isl. A whole number comes back as an int.

Each library is imported on first use: most commands need only one of them, and start faster without the others.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from fractions import Fraction

    import islpy as isl
    from flint import fmpq, fmpz

_WORD = 2**62
SHORT_DIGITS = 600  # Python's limit on int/str conversions cannot be set below 640 digits.
_SHORT = 10**SHORT_DIGITS


def to_fmpq(number: int | Fraction) -> fmpq:
    """A Python number as flint's."""
    import flint

    return flint.fmpq(number.numerator, number.denominator)


def from_fmpq(number: fmpq | fmpz) -> int | Fraction:
    """flint's rational or integer as a Python number."""
    return quotient(int(number.numerator), int(number.denominator))


def to_val(context: isl.Context, number: int | Fraction) -> isl.Val:
    """A Python number as an isl value."""
    import islpy

    if isinstance(number, int) and -_WORD < number < _WORD:
        return islpy.Val.int_from_si(context, number)
    return islpy.Val.read_from_str(context, show(number))


def from_val(value: isl.Val) -> int | Fraction:
    """A rational isl value as a Python number."""
    top, _, bottom = value.to_str().partition("/")
    return quotient(from_digits(top), from_digits(bottom)) if bottom else from_digits(top)


def int_from_val(value: isl.Val) -> int:
    """An isl value that is known to be an integer."""
    return from_digits(value.to_str())


def quotient(dividend: int | Fraction, divisor: int | Fraction) -> int | Fraction:
    """The exact quotient.

    >>> quotient(6, 3), quotient(6, 4)
    (2, Fraction(3, 2))
    """
    if divisor == 1 and isinstance(dividend, int):
        return dividend
    import fractions

    exact = fractions.Fraction(dividend, divisor)
    return exact.numerator if exact.denominator == 1 else exact


def from_digits(digits: str) -> int:
    """`int(digits)`, whatever their number."""
    if len(digits) <= SHORT_DIGITS:
        return int(digits)
    import flint

    return int(flint.fmpz(digits))


def show(number: int | Fraction) -> str:
    """`str(number)`, whatever its length.

    >>> len(show(10**5000))
    5001
    """
    if number.denominator != 1:
        return f"{show(number.numerator)}/{show(number.denominator)}"
    whole = number.numerator
    if -_SHORT < whole < _SHORT:
        return str(whole)
    import flint

    return str(flint.fmpz(whole))


def excerpt(text: str) -> str:
    """`text` in quotes, cut to a length that fits an error message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
