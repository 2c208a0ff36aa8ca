"""What users pass to the functions of `plane`, checked and made exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import cast

from .._support.numerals import excerpt, show
from .._support.vectors import Rational, exact_number, exact_rows
from ..errors import InputError
from ..planar.fan import Point
from ..text.weights import weight_terms

Points = Iterable[Iterable[object]]
WeightLike = str | Rational | Mapping[tuple[int, int], object]


def whole_number(value: object, name: str, least: int | None = None) -> int:
    number = value if type(value) is int else exact_number(value, name)
    if not isinstance(number, int):
        raise InputError(f"{name} must be a whole number, not {excerpt(show(number))}")
    if least is not None and number < least:
        raise InputError(f"{name} must be at least {least}, not {excerpt(show(number))}")
    return number


def exact_points(points: Points, what: str = "point") -> list[Point]:
    return cast("list[Point]", exact_rows(points, what, 2))


def exact_weight(weight: WeightLike) -> dict[tuple[int, int], Rational]:
    """The non-zero coefficients of x^a * y^b, by (a, b)."""
    return cast("dict[tuple[int, int], Rational]", weight_terms(weight, "xy"))
