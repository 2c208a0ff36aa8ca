"""Arithmetic on single numbers: what it costs, and the integers and conditions that it gives."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.truth import Truth
from . import dtypes
from .dtypes import NumberType
from .machine import Machine
from .objects import Scalar

RELATIONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "==", "not_equal": "!="}
_FREE = {*RELATIONS, "logical_and", "logical_or", "logical_xor", "logical_not", "positive"}
_FREE |= {"isnan", "isinf", "isfinite", "signbit"}
_BITWISE = {"bitwise_and": operator.and_, "bitwise_or": operator.or_, "bitwise_xor": operator.xor}
_FOLDED: dict[str, Callable[..., float]] = {"add": operator.add, "subtract": operator.sub, "multiply": operator.mul}
_FOLDED |= {"divide": operator.truediv, "negative": operator.neg, "power": math.pow, "pow": math.pow}
_FOLDED |= {"sqrt": math.sqrt, "log": math.log, "log2": math.log2, "log10": math.log10}
_LONGEST_NUMBER = 4096  # bits
_EXACT_IN_A_FLOAT = 2**53
_TOO_MANY_CASES = "its value has too many cases"
_NOT_AFFINE = "it holds a product, a quotient or a power of variables; give values with -p or params="


def cost(function: np.ufunc) -> int:
    return int(function.__name__ not in _FREE)


def literal(number: object) -> Scalar:
    integer = int(number) if isinstance(number, int | np.integer | np.bool_) else None
    ratio = number.as_integer_ratio() if isinstance(number, float) and math.isfinite(number) else None
    return Scalar(dtypes.of_number(number), integer=integer, ratio=ratio, literal=True)


def _constant(value: Scalar) -> float | None:
    """Its value, if that is known and is an integer or has double precision."""
    above, below = value.ratio or (value.integer, 1)
    if not (isinstance(above, int) and isinstance(below, int) and below and value.type.size == 8):
        return None
    return above / below if abs(above) < _EXACT_IN_A_FLOAT * abs(below) else None


def folded(result: Scalar, name: str, operands: Sequence[Scalar]) -> Scalar:
    """The result with its value if the operands are constants, for sizes such as `int(0.4 * n)` and `int(n ** 0.5)`."""
    numbers = [_constant(operand) for operand in operands]
    if name not in _FOLDED or None in numbers or result.type.kind != "f":
        return result
    try:
        return replace(result, ratio=literal(_FOLDED[name](*numbers)).ratio)
    except (ArithmeticError, ValueError, TypeError):
        return result


def derived(machine: Machine, kind: NumberType, operands: Sequence[Scalar], operations: int, why: str) -> Scalar:
    """A number about which nothing is known, made from the operands."""
    constant = all(operand.literal for operand in operands)
    floating = dtypes.is_floating([kind, *(operand.type for operand in operands)])
    origin = machine.walk.compute((operand.origin for operand in operands), 0 if constant else operations, floating)
    vague = [operand for operand in operands if operand.integer is None]
    if any(not operand.blame and not operand.literal and operand.ratio is None for operand in vague):
        blame: frozenset[str] = frozenset()
    else:  # The loops that an operand waits for come first, as writing those out may be enough.
        blame = frozenset().union(*(operand.blame for operand in vague))
        blame = blame or integers.counters_in(*(each.integer for each in operands if each.integer is not None))
    why = next((operand.why for operand in vague if not operand.literal), vague[0].why if vague else why)
    return Scalar(kind, origin, why=why, blame=blame, literal=constant)


def apply(machine: Machine, function: np.ufunc, operands: Sequence[Scalar]) -> Scalar:
    name, types = function.__name__, [operand.type for operand in operands]
    if name not in _BITWISE:
        types = [dtypes.INT if kind == dtypes.BOOL else kind for kind in types]
    kind = dtypes.result(function, types)
    why = "it holds a floating-point division" if name == "divide" else _NOT_AFFINE
    why = f"it holds a call to {name}" if name in ("sqrt", "log", "log2", "log10") else why
    values = [operand.integer for operand in operands if operand.integer is not None]
    if name in ("floor", "ceil", "trunc"):
        return rounded(machine, name, operands[0], kind, 1)
    if name in ("bitwise_and", "bitwise_or") and all(operand.type.kind == "b" for operand in operands):
        first, second = (truth_of(machine, operand) for operand in operands)
        truth = first & second if name == "bitwise_and" else first | second
        return from_truth(machine, derived(machine, kind, operands, 1, why), truth)
    if len(values) == len(operands):
        if name in RELATIONS:
            origin = machine.walk.compute(operand.origin for operand in operands)
            truth = Truth.exactly(integers.compare(values[0], RELATIONS[name], values[1]))
            return from_truth(machine, Scalar(dtypes.BOOL, origin), truth)
        if name == "divide":
            return replace(derived(machine, kind, operands, 1, why), ratio=(values[0], values[1]))
        if (integer := _integer(machine, name, values)) is not None and integers.is_unwieldy(integer):
            return Scalar(kind, derived(machine, kind, operands, cost(function), why).origin, why=_TOO_MANY_CASES)
        if integer is not None:
            constant = all(operand.literal for operand in operands)
            origin = machine.walk.compute(
                (each.origin for each in operands), int(not constant) * cost(function), kind.floating
            )
            return Scalar(kind, origin, integer, literal=constant)
    return folded(derived(machine, kind, operands, cost(function), why), name, operands)


def _integer(machine: Machine, name: str, values: Sequence[Integer]) -> Integer | None:
    walk, assumptions, left, right = machine.walk, machine.walk.assumptions, values[0], values[-1]
    match name:
        case "add" | "subtract":
            return left + right if name == "add" else left - right
        case "positive" | "negative" | "invert":
            return {"positive": left, "negative": -left, "invert": -left - 1}[name]
        case "absolute":
            return walk.largest(left, -left)
        case "minimum" | "maximum":
            return walk.smallest(left, right) if name == "minimum" else walk.largest(left, right)
        case "multiply" | "square":
            return assumptions.product(left, right)
        case "floor_divide" | "remainder":
            quotient = assumptions.quotient(left, right, walk.cursor.where)
            if quotient is None or name == "floor_divide":
                return quotient
            multiple = assumptions.product(quotient, right)
            return None if multiple is None else left - multiple
        case "bitwise_and" if isinstance(left, int) and not isinstance(right, int):
            return _integer(machine, name, [right, left])
    if not isinstance(right, int):
        return None
    if name in ("left_shift", "right_shift") and 0 <= right <= _LONGEST_NUMBER:
        return left * 2**right if name == "left_shift" else left // 2**right
    if name == "power" and isinstance(left, int):
        return int(left**right) if 0 <= right * max(left.bit_length(), 1) <= _LONGEST_NUMBER else None
    if name == "power" and right in (1, 2):
        return assumptions.product(left, left) if right == 2 else left
    if name in _BITWISE and isinstance(left, int):
        return int(_BITWISE[name](left, right))
    if name == "bitwise_and" and right and (above := right + (lowest := right & -right)) & (above - 1) == 0:
        # A mask of adjacent bits: x & (2^b - 2^a) = x mod 2^b - x mod 2^a.
        return (left % above if above else left) - left % lowest
    return None


def rounded(machine: Machine, how: str, value: Scalar, kind: NumberType, operations: int) -> Scalar:
    """`floor`, `ceil` or `trunc`, of a quotient of integers if possible."""
    walk, result = machine.walk, derived(machine, kind, [value], operations, value.why)
    if value.ratio is None:
        return replace(result, integer=value.integer)
    above, below = value.ratio
    down, up = (walk.assumptions.quotient(dividend, below, walk.cursor.where) for dividend in (above, -above))
    if down is None or up is None:
        return replace(result, blame=value.blame)
    integer = {"floor": down, "ceil": -up}.get(how)
    return replace(result, integer=walk.choose(integers.at_least(down, 0), down, -up) if integer is None else integer)


def from_truth(machine: Machine, value: Scalar, truth: Truth) -> Scalar:
    integer = None if truth.doubt else machine.walk.choose(truth.holds, 1, 0)
    return replace(value, truth=truth, integer=integer, why=truth.doubt or value.why)


def truth_of(machine: Machine, value: Scalar) -> Truth:
    if value.truth is not None:
        return value.truth
    if value.integer is None:
        return Truth.unknown(f"the condition on line {machine.line} is not affine: {value.why}")
    return ~Truth.exactly(integers.equal(value.integer, 0))
