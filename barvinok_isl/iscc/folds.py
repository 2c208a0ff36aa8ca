"""A max or min of polynomials, which isl calls a fold, without a fault in how isl merges two of them.

isl drops a polynomial that another one dominates. It tests the sign of their difference by linear programs whose
optimum it rounds to an integer, so a difference such as 5/6 passes for 0, and the larger polynomial may be dropped.
So everything that merges is done on a multiple, so large that no optimum but 0 is left between -1 and 1.
"""

from __future__ import annotations

import re
from functools import reduce

import islpy as isl

from .._support.conversions import to_val
from ..errors import InputError
from ..presburger.interruptible import run_isl
from .values import Fold, Function

# An optimum's denominator is a product of a few minors, so only the longest numbers of the input count, at under
# 4 bits a digit. The rest is room for the powers and binomials of the Bernstein expansion.
_LONGEST_NUMBERS = 100
_BITS_A_DIGIT = 16
_SPARE_BITS = 256


def magnifier(*operands: object) -> isl.Val:
    """The factor for an operation on these objects or texts."""
    lengths = sorted(len(number) for operand in operands for number in re.findall("[0-9]+", str(operand)))
    digits = sum(lengths[-_LONGEST_NUMBERS:])
    return to_val(isl.DEFAULT_CONTEXT, 2 ** (_SPARE_BITS + _BITS_A_DIGIT * digits))


def merged(left: Fold, right: Fold) -> Fold:
    factor = magnifier(left, right)
    return run_isl(Fold.fold, left.scale_val(factor), right.scale_val(factor)).scale_down_val(factor)


def plus(fold: Fold, function: Function) -> Fold:
    factor = magnifier(fold, function)
    total = run_isl(Fold.add_union_pw_qpolynomial, fold.scale_val(factor), function.scale_val(factor))
    return total.scale_down_val(factor)


def read(text: str) -> Fold:
    """isl reads a fold in one space only, so each piece is read by itself."""
    factor = magnifier(text)
    parameters, _, body = re.sub("#.*", "", text).partition("{")
    pieces = [_magnified(piece, str(factor)) for piece in body.removesuffix("}").split(";") if piece.strip()]
    reader = isl.PwQPolynomialFold.read_from_str
    folds = (run_isl(reader, isl.DEFAULT_CONTEXT, f"{parameters}{{{piece}}}") for piece in pieces)
    return reduce(Fold.fold, map(Fold.from_pw_qpolynomial_fold, folds)).scale_down_val(factor)


def _magnified(piece: str, factor: str) -> str:
    """The text of a piece with `factor` before each polynomial of its max or min."""
    if not (head := re.search(r"(?:->|^)\s*(?:max|min)\s*\(", piece)):
        raise InputError("each piece must be a max, or each a min")
    arguments, start, depth = [], head.end(), 1
    for mark in re.compile(r"[][(),]").finditer(piece, start):
        depth += (mark[0] in "([") - (mark[0] in ")]")
        if not depth or (depth == 1 and mark[0] == ","):
            arguments.append(f"{factor} * ({piece[start : mark.start()]})")
            start = mark.end()
        if not depth:
            return f"{piece[: head.end()]}{', '.join(arguments)}){piece[start:]}"
    raise InputError("a bracket of this max or min is never closed")
