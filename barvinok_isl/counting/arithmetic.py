"""The operations that make a formula of others, on values, and the order in which to carry out a chain of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple, TypeVar

from ..errors import UnboundedError

Value = int | Fraction | float
"""A float is an infinity."""

_Node = TypeVar("_Node", bound=Hashable)


class Combination(NamedTuple):
    """The sum ("+") or the product ("*") of some formulas and these numbers."""

    symbol: str
    numbers: tuple[int | Fraction, ...]

    def value(self, operands: Sequence[Value]) -> Value:
        result = reduce(_sum if self.symbol == "+" else _product, [*operands, *self.numbers])
        return result.numerator if isinstance(result, Fraction) and result.denominator == 1 else result


class Fixing(NamedTuple):
    """One formula, with these values for some of its variables."""

    values: dict[str, int]

    def value(self, operands: Sequence[Value]) -> Value:
        return operands[0]


def bottom_up(root: _Node, operands: Callable[[_Node], Sequence[_Node]]) -> Iterator[tuple[_Node, Sequence[_Node]]]:
    """Each node under `root` with its operands, once, and after all of them. There is no recursion, so no depth limit.

    >>> [n for n, _ in bottom_up(4, lambda n: [n - 1, n - 2] if n > 1 else [])]
    [0, 1, 2, 3, 4]
    """
    opened: set[_Node] = set()
    stack: list[tuple[_Node, Sequence[_Node] | None]] = [(root, None)]
    while stack:
        node, finished = stack.pop()
        if finished is not None:
            yield node, finished
        elif node not in opened:
            opened.add(node)
            own = operands(node)
            stack.append((node, own))
            stack += [(operand, None) for operand in own]


def _sum(a: Value, b: Value) -> Value:
    infinite = {value for value in (a, b) if isinstance(value, float)}
    if len(infinite) > 1:
        raise UnboundedError("the difference of two infinite counts has no value")
    return infinite.pop() if infinite else a + b


def _product(a: Value, b: Value) -> Value:
    """As in counting the product of two sets, 0 times infinity is 0."""
    if isinstance(a, float) or isinstance(b, float):
        return 0 if 0 in (a, b) else math.inf if (a > 0) == (b > 0) else -math.inf
    return a * b
