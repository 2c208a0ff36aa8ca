"""The value of a formula's tree where its operands are numbers: exact, and within the limit on digits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..errors import ParseError
from . import limits
from .conversions import SHORT_DIGITS, excerpt, from_digits, quotient
from .syntax import Node, Parser, fold
from .tokens import NUMBER, Misread

if TYPE_CHECKING:
    from fractions import Fraction

    Rational = int | Fraction

_ARGUMENTS = {"floor": 1, "ceil": 1, "abs": 1, "floord": 2, "ceild": 2, "binomial": 2}
_PLAIN = frozenset((NUMBER, "(", "negate", *"+-*/^"))
_FEW_BITS = 64  # No limit on digits is looked up for a number this short.


@contextmanager
def reading(text: str, kind: str) -> Iterator[None]:
    """Turns a Misread into a ParseError that quotes `text` as a `kind` of thing, such as "number"."""
    try:
        yield
    except Misread as error:
        line, column = text.count("\n", 0, error.offset) + 1, error.offset - text.rfind("\n", 0, error.offset)
        place = f"line {line}, column {column}" if "\n" in text.strip() else f"column {column}"
        raise ParseError(f"cannot read {excerpt(text)} as a {kind}: {error.reason} ({place})") from None


def read_number(text: str) -> Rational:
    """The value of arithmetic with + - * / ^ and parentheses."""

    def visit(node: Node, operands: list[Rational]) -> Rational:
        if node.kind not in _PLAIN:
            raise misplaced(node)
        return calculate(node, operands)

    with reading(text, "number"):
        return fold(Parser(text, implicit_products=False).whole(), visit)


def misplaced(node: Node) -> Misread:
    """The error for a node that has no meaning where it stands."""
    if node.kind == ",":
        return Misread("unexpected ','", node.offset)
    return Misread(f"unexpected {excerpt(node.text or node.kind)}", node.offset)


def check_arguments(node: Node) -> None:
    """Refuse a function with the wrong number of arguments."""
    if len(node.children) != (wanted := _ARGUMENTS.get(node.kind, len(node.children))):
        raise Misread(f"{node.kind} takes {'one argument' if wanted == 1 else 'two arguments'}", node.offset)


def calculate(node: Node, operands: Sequence[Rational]) -> Rational:
    """The value of a numeral, or of an operator or function on numbers."""
    check_arguments(node)
    try:
        value = _literal(node) if node.kind == NUMBER else _operation(node, operands)
    except ZeroDivisionError:
        raise Misread("division by zero", node.children[-1].offset) from None
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _FEW_BITS:
        enforce_digits(digits(value) + 1)
    return value.numerator if value.denominator == 1 else value


def digits(number: Rational) -> float:
    """About those of the longer of its numerator and denominator."""
    return math.log10(max(abs(number.numerator), number.denominator))


def enforce_digits(count: float) -> None:
    limits.enforce("digits", int(count), "the number of digits in a value of the text")


def natural(value: object, what: str, node: Node) -> int:
    """`value`, which must be 0, 1, 2, ..."""
    if not isinstance(value, int) or value < 0:
        raise Misread(f"{what} must be a whole number of at least 0", node.offset)
    return value


def _literal(node: Node) -> Rational:
    mantissa, _, exponent = node.text.replace("_", "").lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    if len(node.text) > SHORT_DIGITS:
        limits.enforce("digits", max(len(whole + decimals), len(exponent)), "the number of digits in a numeral")
    shift = from_digits(exponent.lstrip("+") or "0") - len(decimals)
    value = from_digits(whole + decimals)
    return value * _power(10, shift, node) if shift and value else value


def _operation(node: Node, operands: Sequence[Rational]) -> Rational:
    match node.kind, operands:
        case "(", [a]:
            return a
        case "negate", [a]:
            return -a
        case "+", [a, b]:
            return a + b
        case "-", [a, b]:
            return a - b
        case "*", [a, b]:
            return a * b
        case "/", [a, b]:
            return quotient(a, b)
        case "//" | "floord", [a, b]:
            return a // b
        case "ceild", [a, b]:
            return -(-a // b)
        case "%", [a, b]:
            return a % b
        case "^", [a, b]:
            return _power(a, b, node)
        case "floor", [a]:
            return math.floor(a)
        case "ceil", [a]:
            return math.ceil(a)
        case "abs", [a]:
            return max(a, -a)
        case "min", _:
            return min(operands)
        case "max", _:
            return max(operands)
        case "binomial", [a, b]:
            size = natural(b, "the second argument of binomial", node)
            limits.enforce("degree", size, "the second argument of binomial")
            enforce_digits(digits(a) * size)
            return quotient(math.prod([a - k for k in range(size)], start=a**0), math.factorial(size))
    raise misplaced(node)


def _power(base: Rational, exponent: Rational, node: Node) -> Rational:
    if not isinstance(exponent, int):
        raise Misread("an exponent must be a whole number", node.offset)
    enforce_digits(digits(base) * min(abs(exponent), 10**40))
    power: Rational = base ** abs(exponent)
    return power if exponent >= 0 else quotient(1, power)
