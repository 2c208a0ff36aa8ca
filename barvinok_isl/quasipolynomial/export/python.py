"""A formula as the source of a Python function."""

from __future__ import annotations

import keyword
import math
from collections.abc import Mapping, Sequence
from typing import ClassVar

import islpy as isl

from ...errors import InputError
from ..model import Division, FloorPolynomial, Piecewise
from ..reading import read_piecewise
from .program import Program, identifier, indent

_HELPERS = frozenset(("Fraction", "index", "inf", "nan", "ratio"))
_LONGEST_DECIMAL = 10**600  # Python may refuse a longer decimal literal, but takes any hexadecimal one.
_PROOF_STEPS = 20_000


def to_python(pwqp: isl.PwQPolynomial, variables: Sequence[str], name: str = "count") -> str:
    """The source of one function that needs only the standard library and returns an int, a Fraction or math.inf.

    >>> print(to_python(isl.PwQPolynomial("[N] -> { 1/2 * N + 1/2 * N^2 : N > 0 }"), ["N"]))
    def count(N):
        from operator import index
    <BLANKLINE>
        N = index(N)
        if N >= 1:
            return (N + N**2) // 2
        return 0
    <BLANKLINE>
    """
    if not isinstance(name, str) or not name.isidentifier() or _is_reserved(name):
        raise InputError(f"{name!r} cannot be the name of a Python function")
    model = read_piecewise(pwqp, variables)
    names = [identifier(variable, ascii_only=False) for variable in variables]
    program = _Python(model, [f"{each}_" if _is_reserved(each) else each for each in names])
    body = program.statements()
    specials = sorted({str(abs(piece.value)) for piece in model.pieces if isinstance(piece.value, float)})
    head = ["from fractions import Fraction"] if program.has_fractions else []
    head += [f"from math import {', '.join(specials)}"] if specials else []
    head += ["from operator import index"] if names else []
    head += [""] if head else []
    if program.has_fractions:
        head += ["def ratio(a, b):", "    return Fraction(a, b) if a % b else a // b", ""]
    # index() refuses floats, and turns numpy's integers, which wrap around, into Python's.
    head += [f"{each} = index({each})" for each in program.variables]
    return "\n".join([f"def {name}({', '.join(program.variables)}):", *indent(head + body), ""])


def _is_reserved(name: str) -> bool:
    return keyword.iskeyword(name) or name == "__debug__"


class _Python(Program):
    RELATIONS: ClassVar[Mapping[str, str]] = {"=": "=="}
    SPECIAL: ClassVar[Mapping[str, str]] = {"inf": "inf", "-inf": "-inf", "nan": "nan"}

    def __init__(self, model: Piecewise, variables: Sequence[str]) -> None:
        super().__init__(model, variables, _HELPERS)
        self.has_fractions = False

    def number(self, number: int) -> str:
        return str(number) if number < _LONGEST_DECIMAL else hex(number)

    def power(self, slot: int, exponent: int) -> str:
        return f"{self.names[slot]}**{exponent}"

    def division(self, division: Division) -> str:
        operator = "%" if division.is_remainder else "//"
        return f"{self.operand(division.dividend)} {operator} {self.number(division.divisor)}"

    def result(self, total: str, polynomial: FloorPolynomial) -> str:
        if polynomial.denominator == 1:
            return total
        if _is_always_whole(polynomial):
            return f"{total if total.isidentifier() else f'({total})'} // {self.number(polynomial.denominator)}"
        self.has_fractions = True
        return f"ratio({total}, {self.number(polynomial.denominator)})"


def _is_always_whole(polynomial: FloorPolynomial) -> bool:
    """Whether a short proof shows that the value is an integer at all integer values of the slots.

    That holds exactly when the coefficients in the basis of products of binomials C(x, k) are integers, and
    x^n is the sum over k of C(x, k) times the k-th difference of x^n at 0.
    """
    steps = sum(math.prod(n for _, n in term) + sum(n * n for _, n in term) for term, _ in polynomial.terms)
    if steps > _PROOF_STEPS:
        return False
    in_binomials: dict[tuple[tuple[int, int], ...], int] = {}
    for monomial, coefficient in polynomial.terms:
        expanded: dict[tuple[tuple[int, int], ...], int] = {(): coefficient}
        for slot, n in monomial:
            differences = [sum((-1) ** (k - j) * math.comb(k, j) * j**n for j in range(k + 1)) for k in range(1, n + 1)]
            expanded = {(*key, (slot, k)): c * d for key, c in expanded.items() for k, d in enumerate(differences, 1)}
        for key, c in expanded.items():
            in_binomials[key] = in_binomials.get(key, 0) + c
    return not any(c % polynomial.denominator for c in in_binomials.values())
