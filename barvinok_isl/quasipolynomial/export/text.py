"""A formula as text for people."""

from __future__ import annotations

from collections.abc import Sequence

import islpy as isl

from .display import PlainText
from .phrasing import phrased

_ALIGNED_WIDTH = 72


def to_text(pwqp: isl.PwQPolynomial, variables: Sequence[str]) -> str:
    """One piece a line, and a last line `0  otherwise` unless the value needs no condition.

    >>> print(to_text(isl.PwQPolynomial("[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }"), ["N"]))
    N*(N + 1)/2  if N >= 1
    0            otherwise
    """
    slots, lines = phrased(pwqp, variables)
    text = PlainText(slots, variables)
    if lines[0].is_everywhere():
        return text.value(lines[0].value)
    rows = [(text.value(line.value), f"if {text.domain(line.alternatives)}") for line in lines] + [("0", "otherwise")]
    width = max(len(left) for left, _ in rows)
    return "\n".join(f"{left.ljust(width if width <= _ALIGNED_WIDTH else 0)}  {right}" for left, right in rows)
