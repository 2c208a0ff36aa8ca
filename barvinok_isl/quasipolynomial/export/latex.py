"""A formula as LaTeX, in the subset that amsmath, MathJax and KaTeX all know."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import ClassVar

import islpy as isl

from ..model import Division
from .display import Display, rounding
from .notation import distinct
from .phrasing import phrased

# Spelled without the characters themselves where a notebook's Markdown or HTML would act on them.
_SYMBOLS = {
    **{character: "\\" + character for character in "#%&_{} "},
    "$": r"{\$}",
    "\\": r"{\backslash}",
    "^": r"{\wedge}",
    "~": r"{\sim}",
    "<": r"{<}",
    ">": r"{>}",
    "'": r"{\prime}",
}


def to_latex(pwqp: isl.PwQPolynomial, variables: Sequence[str]) -> str:
    r"""The formula for math mode, without dollar signs.

    >>> print(to_latex(isl.PwQPolynomial("[N] -> { floor(N/2)^2 : N > 1 }"), ["N"]))
    \begin{cases}
    \left\lfloor \frac{N}{2} \right\rfloor^{2} & \text{if } N \ge 2 \\
    0 & \text{otherwise}
    \end{cases}
    """
    slots, lines = phrased(pwqp, variables)
    latex = _Latex(slots, [latex_name(name) for name in distinct(variables)])
    if lines[0].is_everywhere():
        return latex.value(lines[0].value)
    rows = [rf"{latex.value(line.value)} & \text{{if }} {latex.domain(line.alternatives)} \\" for line in lines]
    return "\n".join([r"\begin{cases}", *rows, r"0 & \text{otherwise}", r"\end{cases}"])


def latex_name(name: str) -> str:
    """A variable's name for math mode. It stays text, whatever characters it has."""
    if match := re.fullmatch(r"([A-Za-z])([0-9]*)('*)", name):
        letter, digits, primes = match.groups()
        text = f"{letter}_{{{digits}}}" if digits else letter
        return f"{{{text}{primes}}}" if primes else text
    stem = name.rstrip("'")
    text = rf"\mathit{{{''.join(map(_character, stem))}}}" if stem else r"\square"
    return f"{{{text}{name[len(stem) :]}}}" if stem != name else text


def _character(character: str) -> str:
    if character.isascii() and character.isprintable():
        return _SYMBOLS.get(character, character if character.isalnum() else f"{{{character}}}")
    return rf"\text{{{character if character.isprintable() else f'U+{ord(character):04X}'}}}"


class _Latex(Display):
    TIMES = r" \, "
    AND = r" \text{ and } "
    OR = r" \text{ or } "
    RELATIONS: ClassVar[Mapping[str, str]] = {"<=": r"\le", ">=": r"\ge"}
    SPECIAL: ClassVar[Mapping[str, str]] = {"inf": r"\infty", "-inf": r"-\infty", "nan": r"\mathrm{NaN}"}
    PARENTHESES = (r"\left(", r"\right)")

    def raised(self, base: str, exponent: int) -> str:
        return f"{base}^{{{exponent}}}"

    def function(self, name: str, arguments: str) -> str:
        return rf"\{name}\left({arguments}\right)"

    def fraction(self, top: str, bottom: str) -> str:
        return rf"\frac{{{top}}}{{{bottom}}}"

    def division(self, division: Division) -> str:
        divisor = self.number(division.divisor)
        if division.is_remainder:
            return rf"{self.operand(division.dividend)} \bmod {divisor}"
        kind, dividend = rounding(division)
        return rf"\left\l{kind} {self.fraction(self.linear(dividend), divisor)} \right\r{kind}"

    def sum_over(self, top: str, denominator: int) -> str:
        return super().sum_over(top, 1) if denominator == 1 else self.fraction(top, self.number(denominator))
