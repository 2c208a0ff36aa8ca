"""A formula as text for people."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import ClassVar

import islpy as isl

from ..model import Division, Model
from .notation import Display, distinct

_WORDS = frozenset(("NaN", "and", "floor", "if", "infinity", "mod", "or", "otherwise"))
_ALIGNED_WIDTH = 72


def to_text(pwqp: isl.PwQPolynomial, variables: Sequence[str]) -> str:
    """One piece a line, and a last line `0  otherwise` unless the value needs no condition.

    >>> print(to_text(isl.PwQPolynomial("[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }"), ["N"]))
    N/2 + N^2/2  if N >= 1
    0            otherwise
    """
    model = Model(pwqp, variables)
    text = _Text(model, [_name(name) for name in distinct(variables)])
    if (value := model.everywhere()) is not None:
        return text.value(value)
    rows = [(text.value(piece.value), f"if {text.domain(piece)}") for piece in model.pieces] + [("0", "otherwise")]
    width = max(len(left) for left, _ in rows)
    return "\n".join(f"{left.ljust(width if width <= _ALIGNED_WIDTH else 0)}  {right}" for left, right in rows)


def _name(name: str) -> str:
    """In quotes, if it could be read as anything but one name."""
    if name.rstrip("'").isidentifier() and name not in _WORDS:
        return name
    return json.dumps(name, ensure_ascii=not name.isprintable())


class _Text(Display):
    SPECIAL: ClassVar[Mapping[str, str]] = {"inf": "infinity", "-inf": "-infinity", "nan": "NaN"}

    def power(self, slot: int, exponent: int) -> str:
        return f"{self.names[slot]}^{exponent}"

    def fraction(self, top: str, bottom: str) -> str:
        return f"{top}/{bottom}"

    def division(self, division: Division) -> str:
        dividend, divisor = division.dividend, self.number(division.divisor)
        if division.is_remainder:
            return f"{self.operand(dividend)} mod {divisor}"
        is_product = len(dividend.terms) == 1 and not dividend.constant
        return f"floor({self.linear(dividend) if is_product else self.operand(dividend)}/{divisor})"
