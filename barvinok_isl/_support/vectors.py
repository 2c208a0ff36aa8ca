"""Exact vectors: reading them from what users pass, and the little arithmetic that needs no matrix."""

from __future__ import annotations

import contextlib
import math
import numbers
import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import SupportsFloat, TypeVar, cast

from ..errors import InputError
from . import limits
from .conversions import show
from .numerals import parse_number

Rational = int | Fraction
Vector = tuple[int, ...]
Point = tuple[Rational, ...]
Exact = SupportsFloat | str
"""What users may give as a number: Python's, numpy's, sympy's or flint's, or text such as "7/3"."""

_Number = TypeVar("_Number")


def simplest(number: Rational) -> Rational:
    """`number`, as an int if it is whole."""
    return number.numerator if number.denominator == 1 else number


def exact_number(value: object, what: str) -> Rational:
    """`value` as an int or Fraction. A float passes only if it is exactly the decimal that it prints as."""
    if isinstance(value, numbers.Rational):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, str):
        return parse_number(str(value))
    if hasattr(value, "as_integer_ratio"):
        try:
            number = Fraction(*value.as_integer_ratio())
        except (OverflowError, ValueError):
            raise InputError(f"{what} holds {value}, which is not a finite number") from None
        if number != parse_number(str(value)):
            raise InputError(f"{what} holds the float {value}, which is not exact; write '{value}' or use a Fraction")
        return simplest(number)
    try:
        return simplest(Fraction(*map(operator.index, operator.attrgetter("numerator", "denominator")(value))))  # flint
    except (AttributeError, TypeError):
        raise InputError(f"{what} must hold rational numbers, not {type(value).__name__}") from None


def items(values: object, what: str) -> list[object]:
    """The items of a list, tuple, array or other iterable that is not text."""
    if not isinstance(values, str | bytes | dict):
        with contextlib.suppress(TypeError):
            return list(cast("Iterable[object]", values))
    raise InputError(f"{what} must be a sequence, not {type(values).__name__}")


def exact_vector(values: object, what: str, length: int | None = None) -> Point:
    """`values` as a tuple of exact numbers, of the given length if there is one."""
    vector = tuple([value if type(value) is int else exact_number(value, what) for value in items(values, what)])
    if length is not None and len(vector) != length:
        raise InputError(f"{what} has {len(vector)} entries, not {length}")
    return vector


def exact_rows(rows: object, what: str, length: int | None = None) -> list[Point]:
    """`rows` as exact vectors of one length. `what` names one of them, such as "vertex"."""
    result = []
    for number, row in enumerate(items(rows, f"the {what} list"), 1):
        result.append(exact_vector(row, f"{what} {number}", length))
        length = len(result[0])
    return result


def integer_vector(values: object, what: str, length: int | None = None) -> Vector:
    """Like `exact_vector`, for entries that must be whole."""
    vector = exact_vector(values, what, length)
    if any(entry.denominator != 1 for entry in vector):
        raise InputError(f"{what} must hold integers, not {show_vector(vector)}")
    return tuple([entry.numerator for entry in vector])


def dimension(dim: object, found: int | None, what: str) -> int:
    """The dimension that was stated, checked against the one `found` in the data, if there were any."""
    if dim is None and found is None:
        raise InputError(f"{what} needs its dimension stated")
    (result,) = integer_vector([found if dim is None else dim], "the dimension")
    if result < 0:
        raise InputError(f"the dimension must be at least 0, not {show(result)}")
    if found not in (None, result):
        raise InputError(f"the dimension is stated as {show(result)}, but the data have dimension {found}")
    limits.enforce("dimension", result, "the dimension")
    return result


def clear_denominators(vector: Sequence[Rational]) -> Vector:
    """The vector times the least common multiple of its denominators."""
    scale = math.lcm(*[entry.denominator for entry in vector])
    return tuple([entry.numerator * (scale // entry.denominator) for entry in vector])


def primitive(vector: Sequence[int]) -> Vector:
    """The shortest integer vector in the same direction."""
    divisor = math.gcd(*vector)
    return tuple([entry // divisor for entry in vector]) if divisor > 1 else tuple(vector)


def negated(vector: Iterable[int]) -> Vector:
    return tuple([-entry for entry in vector])


def unit_vector(index: int, length: int) -> Vector:
    return (0,) * index + (1,) + (0,) * (length - index - 1)


def dot(left: Iterable[int | _Number], right: Iterable[_Number]) -> _Number:
    return sum(map(operator.mul, left, right))  # type: ignore[return-value]


def show_vector(vector: Sequence[Rational]) -> str:
    """The vector as a Python tuple, whatever the length of its numbers."""
    return f"({', '.join(map(show, vector))}{',' * (len(vector) == 1)})"


def show_rows(rows: Iterable[Sequence[Rational]]) -> str:
    return f"[{', '.join(map(show_vector, rows))}]"


def variable_names(names: Iterable[str] | None, dim: int) -> tuple[str, ...]:
    """`names`, checked. By default x, y, z, and x1, x2, ... above three dimensions."""
    if names is None:
        return tuple("xyz"[:dim]) if dim <= 3 else tuple(f"x{i + 1}" for i in range(dim))
    result = tuple(names)
    if not all(isinstance(name, str) and name for name in result) or not len(result) == len(set(result)) == dim:
        raise InputError(f"names must be {dim} different strings, not {result!r}")
    return result


def distinct_names(given: Sequence[str | None]) -> tuple[str, ...]:
    """The names, with defaults for the missing and primes on the repeated."""
    names: list[str] = []
    for own, default in zip(given, variable_names(None, len(given)), strict=True):
        name = own or default
        while name in names or (not own and name in given):
            name += "'"
        names.append(name)
    return tuple(names)
