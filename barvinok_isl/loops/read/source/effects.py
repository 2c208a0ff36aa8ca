"""What evaluating expressions does: accesses, arithmetic, and new values of scalars."""

from __future__ import annotations

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass, replace

from ....errors import ParseError
from ...model import Branch
from . import strides, syntax, traversal
from .affine import Binding, Scope, unknown
from .strides import Datum, NotAffine, Number
from .syntax import Assign, Choice, Constant, Element, Expression, Known, Operation, Place, Pointed, Read, Variable
from .touches import Reach, Touch, TouchFinder

_LONGEST_CHAIN = 16
_NO_VALUE = Constant(None)


class _Assigned:
    """The binding made by an assignment. A long chain of them is computed link by link, to spare the stack."""

    def __init__(self, scope: Scope, variable: Variable, value: Expression, place: Place) -> None:
        self._scope, self._variable, self._value, self._place = scope, variable, value, place
        self._result: Number | NotAffine | None = None
        links = [part.compute for part in traversal.subexpressions(value) if isinstance(part, Known)]
        self.length: int = 1 + max((link.length for link in links if isinstance(link, _Assigned)), default=0)
        if self.length > _LONGEST_CHAIN:
            self.length = 0
            with suppress(NotAffine):
                self()

    def __call__(self) -> Number:
        if self._result is None:
            self._result = self._computed()
        if isinstance(self._result, NotAffine):
            raise NotAffine(self._result.reason, self._result.place)
        return self._result

    def _computed(self) -> Number | NotAffine:
        variable = self._variable
        try:
            return self._scope.number(self._value)
        except NotAffine as cause:
            reason = cause.reason
            if variable.kind != "bound" and " is set on line " not in reason:
                reason = f"{variable.name} is set on line {self._place.line}, where {reason}"
            if variable.is_pointer or variable.kind == "bound":
                return NotAffine(reason, cause.place)
            return strides.of_symbol(Datum(reason, cause.place))


@dataclass(frozen=True)
class Setting:
    """What a statement is evaluated in. `follow` walks the body of a called function; a `trial` records nothing."""

    scope: Scope
    bindings: dict[Variable, Binding]
    steering: Collection[Variable]
    follow: Callable[[syntax.Call, Reach], None]
    trial: bool


class Effects:
    """Visits the expressions of one statement, and updates the bindings.

    `visit` returns the value of an expression as another, which has no effects and holds the bindings that it needs.
    """

    def __init__(self, setting: Setting, place: Place) -> None:
        self.setting, self.place, self.scope = setting, place, setting.scope.on_entry()
        self.touches: list[Touch] = []
        self.operations: int | None = 0
        self.flops: int | None = 0
        self.unknown_work: str | None = None
        self.branches: list[Branch] = []
        self.failures: list[tuple[syntax.Failure, Reach]] = []
        self.allocated: list[Variable] = []
        self._recording = not setting.trial
        self._literals: dict[int, Expression] = {}
        self._read: list[tuple[Expression, Reach]] = []
        self._targets: dict[int, Expression] = {}

    def visit(self, expression: Expression, reach: Reach, counted: bool = True) -> Expression:
        match expression:
            case Read(variable):
                self._touch(expression, False, reach)
                bound = None if variable.unusable else self.setting.bindings.get(variable)
                return expression if bound is None else Known(bound)
            case Element() | Pointed():
                located = self._targets.get(id(expression)) or self._located(expression, reach)
                self._touch(located, False, reach)
                return located
            case Operation():
                return self._operation(expression, reach, counted)
            case syntax.Wrap(operand):
                inner = self.visit(operand, reach, counted)
                return self._folded(replace(expression, operand=inner), [inner])
            case Choice(condition, then, otherwise):
                test, _ = self.test(condition, reach, counted)
                first, second = self._split(test, reach)
                return Choice(test, self.visit(then, first, counted), self.visit(otherwise, second, counted))
            case syntax.Let(variable, value, body):
                self._bind(variable, self.visit(value, reach, counted and not self._steers(variable)), reach)
                return self.visit(body, reach, counted)
            case Assign():
                return self._assign(expression, reach, counted)
            case syntax.Descend(address):
                return replace(expression, address=self.visit(address, reach, counted=False))
            case syntax.Call():
                return self._call(expression, reach)
            case syntax.Unrecorded(operand):
                recording, self._recording = self._recording, False
                self.visit(operand, reach)
                self._recording = recording
                return _NO_VALUE
            case syntax.Escape(variable, how, changes):
                self._touch(expression, False, reach)
                if changes and not variable.is_array:
                    self.setting.bindings[variable] = unknown(f"{variable.name} {how} on line {self.place.line}")
            case syntax.Failure():
                self.failures.append((expression, reach))
            case syntax.Address(array, fresh=True):
                self.allocated.append(array)
        return expression

    def test(self, condition: Expression, reach: Reach, counted: bool = True) -> tuple[Expression, bool]:
        """A condition's value, and whether it is affine. An affine one is control: its arithmetic is not counted."""
        before = self.operations, self.flops, len(self.branches)
        value = self.visit(condition, reach, counted)
        if before == (self.operations, self.flops, len(self.branches)):
            return value, True
        is_affine = self._at(reach).outcomes(value)[2] is None
        if is_affine and self.operations is not None and not traversal.has_effects(condition):
            self.operations, self.flops = before[:2]
            del self.branches[before[2] :]
        return value, is_affine

    def _at(self, reach: Reach) -> Scope:
        return self.scope if reach.guard is None else self.scope.at(self.scope.where.intersect(reach.guard))

    def _split(self, condition: Expression, reach: Reach) -> tuple[Reach, Reach]:
        holds, fails, cause = self._at(reach).outcomes(condition)
        if cause is not None:
            self.scope.parameters.could_use_values()
        return reach.within(holds, cause is None), reach.within(fails, cause is None)

    def _operation(self, operation: Operation, reach: Reach, counted: bool) -> Expression:
        name, operands = operation.operator, operation.operands
        if name in ("and", "or"):
            left, _ = self.test(operands[0], reach, counted)
            right, _ = self.test(operands[1], self._split(left, reach)[name == "or"], counted)
            return self._folded(replace(operation, operands=(left, right)), [left, right])
        if name in (syntax.ASSEMBLY, syntax.NESTED_STATEMENT) and not self._at(reach).valid().is_empty():
            raise ParseError(f"{name} may change anything, so the loops cannot be counted", *self.place)
        inner = [self.visit(operand, reach, counted and name != syntax.INDEX) for operand in operands]
        result = self._folded(replace(operation, operands=tuple(inner)), inner)
        if self._recording and (operation.cost is None or (counted and id(result) not in self._literals)):
            self._count(operation, reach)
        return result

    def _folded(self, result: Expression, operands: list[Expression]) -> Expression:
        """Note an expression that is made of literals, as a compiler computes it."""
        if operands and all(isinstance(part, Constant) or id(part) in self._literals for part in operands):
            self._literals[id(result)] = result
        return result

    def _count(self, operation: Operation, reach: Reach) -> None:
        cost = operation.cost
        flops = None if cost and operation.floating is None else cost if operation.floating else 0
        if cost is None or self.operations is None:
            if not self._at(reach).valid().is_empty():
                self.operations = self.flops = None
                self.unknown_work = self.unknown_work or f"line {self.place.line} holds {operation.operator}"
        elif reach == Reach():
            self.operations += cost
            self.flops = None if flops is None or self.flops is None else self.flops + flops
        elif cost:
            self.branches.append(Branch(cost, reach.guard, reach.certain, flops))

    def _located(self, storage: Element | Pointed, reach: Reach) -> Element | Pointed:
        """The same storage, after the effects of its subscripts."""
        parts = [self.visit(part, reach, counted=False) for part in traversal.operands(storage)]
        if isinstance(storage, Element):
            return Element(storage.array, tuple(parts))
        return replace(storage, address=parts[0], size=parts[1])

    def _touch(self, storage: Expression, write: bool, reach: Reach) -> None:
        if self._recording:
            found = TouchFinder(self._at(reach), reach, write, self.place).touches(storage)
            for touch in found:
                touch.repeated = touch.variable.is_array and self._repeats(storage, reach)
            self.touches += found
            if write:
                self._read.clear()
            elif isinstance(storage, Element | Pointed):
                self._read.append((storage, reach))

    def _repeats(self, storage: Expression, reach: Reach) -> bool:
        """Whether the same storage has surely been read since the last write."""
        earlier = [seen for seen, then in self._read if then == Reach() or (then is reach and seen is storage)]
        if any(seen is storage for seen in earlier):
            return True
        parts = traversal.subexpressions(storage)
        varies = any(isinstance(part, Operation) and part.operator.startswith("a call") for part in parts)
        return not varies and storage in earlier

    def _assign(self, assignment: Assign, reach: Reach, counted: bool) -> Expression:
        target = assignment.target
        if isinstance(target, Element | Pointed):
            located = self._targets[id(target)] = self._located(target, reach)
            value = self.visit(assignment.value, reach)
            self._touch(located, True, reach)
            return located if assignment.postfix else value
        if not isinstance(target, Read):
            self.visit(target, reach, counted)
            return self.visit(assignment.value, reach, counted)
        variable = target.variable
        before = Known(self.setting.scope.now(variable))
        value = self.visit(assignment.value, reach, not self._steers(variable) and (counted or bool(variable.unusable)))
        self._touch(target, True, reach)
        for member in variable.members():
            self.setting.bindings[member] = unknown(f"{variable.name} is replaced on line {self.place.line}")
        after = self._bind(variable, value, reach)
        if reach != Reach():
            reason = f"{variable.name} is set inside a conditional expression on line {self.place.line}"
            self.setting.bindings[variable] = unknown(reason)
        return target if variable.unusable else before if assignment.postfix else after

    def _steers(self, variable: Variable) -> bool:
        return variable.is_pointer or variable in self.setting.steering

    def _bind(self, variable: Variable, value: Expression, reach: Reach) -> Expression:
        if variable.unusable:
            return Read(variable)
        self.setting.bindings[variable] = _Assigned(self._at(reach), variable, value, self.place)
        return Known(self.setting.bindings[variable])

    def _call(self, call: syntax.Call, reach: Reach) -> Expression:
        self.setting.follow(call, reach)
        self._read.clear()
        result = self.visit(call.result, reach)
        if reach != Reach():
            for variable in traversal.writes(call.body):
                reason = f"{variable.name} is set inside a conditional expression on line {self.place.line}"
                self.setting.bindings[variable] = unknown(reason)
        return result
