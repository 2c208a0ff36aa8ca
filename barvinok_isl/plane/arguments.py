"""What users pass to the functions of `plane`, checked and made exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, cast

from .. import limits
from ..errors import InputError
from ..geometry.planar.fan import Point
from ..geometry.vectors import Rational, exact_number, exact_rows, integer_vector
from ..geometry.weight_text import parse_weight
from ..numerals import excerpt, show

Points = Iterable[Iterable[Any]]
WeightLike = str | Rational | Mapping[tuple[int, int], Any]


def whole_number(value: Any, name: str, least: int | None = None) -> int:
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
    if isinstance(weight, str):
        return {(a, b): coefficient for (a, b), coefficient in parse_weight(weight, "xy").items()}
    terms: dict[tuple[int, int], Rational] = {}
    for exponents, value in weight.items() if isinstance(weight, Mapping) else [((0, 0), weight)]:
        a, b = integer_vector(exponents, "a key of the weight", 2)
        if a < 0 or b < 0:
            raise InputError("the exponents of a weight must be at least 0")
        limits.enforce("degree", a + b, "the degree of the weight")
        terms[a, b] = terms.get((a, b), 0) + exact_number(value, "the weight")
    return {exponents: coefficient for exponents, coefficient in terms.items() if coefficient}
