"""Evaluates Python's operators and conditions."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..symbolic import integers
from ..symbolic.records import Origin
from ..symbolic.truth import Truth
from . import dtypes, elementwise, layout, reductions, scalars
from .lookup import Lookup
from .machine import why_unknown
from .merging import forced, merged
from .objects import (
    NONE,
    Array,
    Items,
    Literal,
    Opaque,
    Scalar,
    Unfollowed,
    Value,
    known,
)

UFUNCS: dict[type[ast.AST], np.ufunc] = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.FloorDiv: np.floor_divide, ast.Mod: np.remainder, ast.LShift: np.left_shift, ast.RShift: np.right_shift},
    **{ast.BitAnd: np.bitwise_and, ast.BitOr: np.bitwise_or, ast.BitXor: np.bitwise_xor, ast.Invert: np.invert},
    **{ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal, ast.Eq: np.equal},
    **{ast.NotEq: np.not_equal, ast.USub: np.negative, ast.UAdd: np.positive},
}
_HIGHEST_REPEAT = 32  # Tuples are repeated to make shapes.


class Operators(Lookup):
    def operate(self, function: np.ufunc, *operands: Value) -> Value:
        try:
            has_array = any(isinstance(each, Array) and not getattr(each, "listed", None) for each in operands)
            if not has_array and not all(isinstance(each, Scalar) for each in operands):
                raise Unfollowed("its operands are not numbers or arrays")
            return elementwise.apply(self.machine, function, operands)
        except Unfollowed as cause:
            return self._failed("an operator", cause, operands, written=False)

    def _failed(self, what: str, cause: Unfollowed, values: Sequence[Value], written: bool = True) -> Opaque:
        reason = f"{what} on line {self.machine.line} is not followed: {cause}"
        reason = next((each.why for each in values if isinstance(each, Opaque)), reason)
        return self.machine.give_up(reason, *values, written=written or any(isinstance(v, Items) for v in values))

    def binary(self, node: ast.AST, operator: ast.operator, left: Value, right: Value) -> Value:
        match operator, left, right:
            case ast.MatMult(), _, _:
                try:
                    return reductions.matmul(self.machine, left, right)
                except Unfollowed as cause:
                    return self._failed("the product", cause, [left, right], written=False)
            case ast.Mult(), Items(values, None), Scalar(integer=int(times)) if times <= _HIGHEST_REPEAT:
                return Items(values * times)
            case ast.Add(), Items(first, None), Items(second, None):
                return Items((*first, *second))
            case (ast.Mult(), Items([Scalar() as item], ast.AST()), Scalar(integer=length)) if length is not None:
                if node in self.machine.lessons.changed_lists:
                    return Opaque(f"the list made on line {self.machine.line} is resized")
                extent = known(self.walk.largest(length, 0), right.origin)
                return replace(layout.new(self.machine, extent, dtypes.UNKNOWN, item), listed=node)
        return self.operate(UFUNCS[type(operator)], left, right)

    def comparison(self, left: Value, operators: Sequence[ast.cmpop], rest: Sequence[ast.expr]) -> Value:
        right, operator = self.evaluate(rest[0]), operators[0]
        if rest[1:]:
            links = [
                partial(self._compare, left, operator, right),
                partial(self.comparison, right, operators[1:], rest[1:]),
            ]
            return self.short_circuit(True, links)
        return self._compare(left, operator, right)

    def _compare(self, left: Value, operator: ast.cmpop, right: Value) -> Value:
        why = f"line {self.machine.line} tests identity or membership"
        literals = [each.value for each in (left, right) if isinstance(each, Literal)]
        if isinstance(left, Items) and isinstance(right, Items) and isinstance(operator, ast.Eq | ast.NotEq):
            return self._compare_items(left, right, isinstance(operator, ast.Eq))
        if not literals and type(operator) in UFUNCS:
            return self.operate(UFUNCS[type(operator)], left, right)
        if isinstance(operator, ast.In | ast.NotIn):
            self.machine.lose(why, left, right, written=False)
        elif isinstance(operator, ast.Is | ast.IsNot | ast.Eq | ast.NotEq):
            texts = len(literals) == 2 and all(isinstance(each, str) or each is None for each in literals)
            other = right if left == NONE else left
            present = isinstance(other, Array | Items) or (isinstance(other, Scalar) and not other.guess)
            if texts or (None in literals and present and isinstance(operator, ast.Is | ast.IsNot)):
                return scalars.literal((left == right) == isinstance(operator, ast.Is | ast.Eq))
            if any(isinstance(each, Array) for each in (left, right)) and type(operator) in UFUNCS:
                return self.machine.lose(why, left, right, written=False)
        return Scalar(dtypes.BOOL, why=why)

    def _compare_items(self, left: Items, right: Items, wanted_equal: bool) -> Value:
        """Mostly these are shapes."""
        why = f"line {self.machine.line} compares sequences"
        ours, theirs = ([getattr(each, "integer", None) for each in items.values] for items in (left, right))
        if None in (*ours, *theirs) or left.guess or right.guess or left.listed or right.listed:
            self.machine.lose(why, left, right, written=False)
            return Scalar(dtypes.BOOL, why=why)
        pairs = (integers.equal(a or 0, b or 0) for a, b in zip(ours, theirs, strict=False))
        truth = Truth.exactly(integers.all_of(pairs) if len(ours) == len(theirs) else integers.NEVER)
        return self.as_number(truth if wanted_equal else ~truth, Origin())

    # Conditions.

    def condition(self, node: ast.expr) -> tuple[Truth, Origin]:
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            truth, origin = self.condition(node.operand)
            return ~truth, origin
        if isinstance(node, ast.BoolOp):
            tests = [lambda each=each: self.as_number(*self.condition(each)) for each in node.values]
            return self._truth(self.short_circuit(isinstance(node.op, ast.And), tests))
        return self._truth(self.evaluate(node))

    def decide(self, node: ast.expr) -> Truth:
        """A condition that chooses a path. Its arithmetic counts only if it is on data."""
        truth, origin = self.condition(node)
        (self.walk.use if truth.doubt else self.walk.steer)(origin)
        return truth

    def _truth(self, value: Value) -> tuple[Truth, Origin]:
        if isinstance(value, Scalar):
            if value.integer is None:
                self.machine.unroll(value.blame)
            return scalars.truth_of(self.machine, value), value.origin
        if isinstance(value, Literal | Items):
            holds = value.values if isinstance(value, Items) else value.value
            return Truth.exactly(integers.ALWAYS if holds else integers.NEVER), Origin()
        why = f"the condition on line {self.machine.line} is not affine: {why_unknown(value)}"
        self.machine.lose(why, value, written=False)
        return Truth.unknown(why), Origin()

    def as_number(self, truth: Truth, origin: Origin) -> Scalar:
        return scalars.from_truth(self.machine, Scalar(dtypes.BOOL, origin), truth)

    def short_circuit(self, conjunction: bool, operands: Sequence[Callable[[], Value]]) -> Value:
        first = self.machine.kept(operands[0]())
        if len(operands) == 1:
            return first
        truth, seconds = self._truth(first)[0], []

        def rest() -> Value:
            seconds.append(self.machine.kept(self.short_circuit(conjunction, operands[1:])))
            return seconds[0]

        result = self.choice(truth if conjunction else ~truth, rest, lambda: first)
        if isinstance(result, Scalar) and seconds and isinstance(seconds[0], Scalar) and isinstance(first, Scalar):
            second = scalars.truth_of(self.machine, seconds[0])
            origin = Origin([first.origin, seconds[0].origin])
            return replace(result, origin=origin, truth=truth & second if conjunction else truth | second)
        return result

    def choice(self, truth: Truth, then: Callable[[], Value], otherwise: Callable[[], Value]) -> Value:
        walk, frame, cases = self.walk, self.frame, []
        self.machine.settle()
        before, why = dict(frame.variables), f"it is chosen by data on line {self.machine.line}"
        for taken, arm in ((truth.holds, then), (truth.fails, otherwise)):
            if not walk.never(taken):
                with walk.at(walk.narrowed(taken, truth.doubt)):
                    cases.append((walk.cursor.where, self.machine.kept(arm())))
                    self.machine.settle()
        for name, value in frame.variables.items():
            if before.get(name, value) is not value:  # An arm has assigned it with `:=`.
                frame.variables[name] = merged(
                    self.machine, [(integers.ALWAYS, forced(v)) for v in (before[name], value)], why
                )
        return self.usable(merged(self.machine, cases, why)) if cases else Opaque("it is never evaluated")
