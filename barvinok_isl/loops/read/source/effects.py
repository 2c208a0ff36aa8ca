"""What evaluating expressions does: accesses, arithmetic, and new values of scalars."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import reduce

import islpy as isl

from ....errors import ParseError
from ...model import Branch
from . import syntax, values
from .affine import Binding, NotAffine, Scope, unknown
from .syntax import (
    Assign,
    Choice,
    Element,
    Escape,
    Expression,
    Jump,
    Let,
    Operation,
    Place,
    Read,
    Slice,
    Variable,
    Wrap,
)
from .values import Value

_LONGEST_CHAIN = 16


@dataclass(frozen=True)
class Reach:
    """The instances that evaluate a subexpression: those in `guard`, or all; if not `certain`, some of those."""

    guard: isl.Set | None = None
    certain: bool = True


@dataclass(frozen=True)
class Touch:
    """An access whose array has no name yet."""

    variable: Variable
    write: bool
    relation: isl.Map | None
    reach: Reach
    reason: str | None = None


class _Assigned:
    """The binding made by an assignment. A long chain of them is computed link by link, to spare the stack."""

    def __init__(self, scope: Scope, variable: Variable, value: Expression, place: Place) -> None:
        self._compute = scope.later(value)
        self._origin = "" if variable.kind == "bound" else f"{variable.name} is set on line {place.line}, where "
        links = [scope.bindings.get(used) for used in syntax.variables_read(value)]
        self.length: int = 1 + max((link.length for link in links if isinstance(link, _Assigned)), default=0)
        if self.length > _LONGEST_CHAIN:
            self.length = 0
            with suppress(NotAffine):
                self()

    def __call__(self) -> Value:
        try:
            return self._compute()
        except NotAffine as cause:
            reason = cause.reason if " is set on line " in cause.reason else self._origin + cause.reason
            self._compute = unknown(reason, cause.place)
            raise NotAffine(reason, cause.place) from None


class Effects:
    """Visits the expressions of one statement or loop header, and updates `bindings`, which are those of `scope`."""

    def __init__(self, scope: Scope, bindings: dict[Variable, Binding], place: Place, header: bool = False) -> None:
        self.scope, self.bindings, self.place, self.header = scope, bindings, place, header
        self.touches: list[Touch] = []
        self.operations: int | None = 0
        self.flops: int | None = 0
        self.unknown_work: str | None = None
        self.branches: list[Branch] = []
        self.allocated: list[Variable] = []

    def visit(self, expression: Expression, reach: Reach, counted: bool = True) -> bool:
        """Record the effects, and say whether the expression is made of literals, which a compiler folds."""
        match expression:
            case Read(variable):
                if variable.is_array:
                    return self.visit(Escape(variable, "is used as a whole"), reach)
                self._touch(variable, (), False, reach)
            case Element(array, subscripts):
                for subscript in subscripts:
                    self.visit(subscript, reach, counted=False)
                self._touch(array, subscripts, False, reach)
            case Slice(start, stop, step):
                for part in (start, stop, step):
                    self.visit(part, reach, counted=False)
            case Escape():
                self._escape(expression, reach)
            case Operation("and" | "or" as name, (left, right)):
                literal = self.visit(left, reach, counted)
                return self.visit(right, self._split(left, reach)[name == "or"], counted) and literal
            case Operation(_, operands, cost):
                literals = [self.visit(operand, reach, counted) for operand in operands]
                if cost is not None and literals and all(literals):
                    return True
                if counted:
                    self._count(expression, reach)
            case Wrap(operand):
                return self.visit(operand, reach, counted)
            case Choice(condition, then, otherwise):
                # An affine condition is control, like that of an if statement, and its arithmetic is not counted.
                self.visit(condition, reach, counted and not self._is_affine(condition, reach))
                for arm, arm_reach in zip((then, otherwise), self._split(condition, reach), strict=True):
                    self.visit(arm, arm_reach, counted)
            case Let(variable, value, body):
                self.visit(value, reach, counted)
                self.bindings[variable] = self._at(reach).later(value)
                self.visit(body, reach, counted)
                self.bindings.pop(variable, None)
            case Assign():
                self._assign(expression, reach, counted)
            case Jump(what):
                raise ParseError(f"{what} may end the loops early, so they cannot be counted", *self.place)
        return isinstance(expression, syntax.Constant)

    def _at(self, reach: Reach) -> Scope:
        return self.scope if reach.guard is None else self.scope.at(self.scope.where.intersect(reach.guard))

    def _is_affine(self, condition: Expression, reach: Reach) -> bool:
        return self._split(condition, Reach(reach.guard))[0].certain

    def _split(self, condition: Expression, reach: Reach) -> tuple[Reach, Reach]:
        try:
            chosen = self._at(reach).condition(condition)
        except NotAffine:
            return Reach(reach.guard, False), Reach(reach.guard, False)
        before = isl.Set.universe(chosen.get_space()) if reach.guard is None else reach.guard
        return Reach(before.intersect(chosen), reach.certain), Reach(before.subtract(chosen), reach.certain)

    def _count(self, operation: Operation, reach: Reach) -> None:
        cost = operation.cost
        flops = None if cost and operation.floating is None else cost if operation.floating else 0
        if cost is None or self.operations is None:
            self.operations = self.flops = None
            self.unknown_work = self.unknown_work or f"line {self.place.line} holds {operation.operator}"
        elif reach.guard is None and reach.certain:
            self.operations += cost
            self.flops = None if flops is None or self.flops is None else self.flops + flops
        elif cost:
            self.branches.append(Branch(cost, reach.guard, reach.certain, flops))

    def _escape(self, escape: Escape, reach: Reach) -> None:
        variable = escape.variable
        reason = f"{variable.name} {escape.how} on line {self.place.line}"
        for write in (False, True)[: 1 + escape.changes]:
            maybe = Reach(reach.guard, False)
            if variable.is_array:
                self.touches.append(Touch(variable, write, None, maybe, reason))
            else:
                self._touch(variable, (), write, maybe)
        if escape.changes and not variable.is_array:
            self.bindings[variable] = unknown(reason)

    def _assign(self, assignment: Assign, reach: Reach, counted: bool) -> None:
        target, value = assignment.target, assignment.value
        self.visit(value, reach, counted)
        if isinstance(target, Element):
            compound = any(part is target for part in syntax.subexpressions(value))
            for subscript in () if compound else target.subscripts:
                self.visit(subscript, reach, counted=False)
            self._touch(target.array, target.subscripts, True, reach)
            return
        if not isinstance(target, Read):
            self.visit(target, reach, counted)
            return
        variable, line = target.variable, self.place.line
        for part in variable.parts:
            self.bindings[part] = unknown(f"{variable.name} is replaced on line {line}")
        if variable.is_array:
            if isinstance(value, Operation) and value.operator == syntax.ALLOCATION:
                self.allocated.append(variable)
            return
        self._touch(variable, (), True, reach)
        if isinstance(value, Assign) and not value.postfix:
            value = value.target
        if variable.kind == "argument" and not self.header:
            self.bindings[variable] = unknown(f"parameter {variable.name} is written on line {line}", self.place)
        elif reach.guard is not None or not reach.certain:
            self.bindings[variable] = unknown(f"{variable.name} is set inside a conditional expression on line {line}")
        elif not variable.unusable:
            self.bindings[variable] = _Assigned(self.scope, variable, value, self.place)

    def _touch(self, variable: Variable, subscripts: tuple[Expression, ...], write: bool, reach: Reach) -> None:
        if variable.kind in ("bound", "extent") or self.header:
            return
        scope = self._at(reach)
        try:
            rows = [_subscript(scope, subscript) for subscript in subscripts]
        except NotAffine as cause:
            reason = f"a subscript on line {self.place.line} is not affine: {cause.reason}"
            # A slice, or an array of indices, stands for an unknown number of elements.
            several = any(
                isinstance(part, Slice) or (isinstance(part, Read) and part.variable.is_array)
                for part in syntax.subexpressions(*subscripts)
            )
            self.touches.append(Touch(variable, write, None, Reach(reach.guard, reach.certain and not several), reason))
            return
        relation = reduce(isl.Map.flat_range_product, rows) if rows else _to_point(scope.where.get_space())
        self.touches.append(Touch(variable, write, relation, reach))


def _to_point(space: isl.Space) -> isl.Map:
    return isl.Map.from_domain(isl.Set.universe(space))


def _subscript(scope: Scope, subscript: Expression) -> isl.Map:
    if not isinstance(subscript, Slice):
        return isl.Map.from_pw_aff(scope.function(subscript))
    step = values.constant_of(scope.value(subscript.step))
    if not step:
        raise NotAffine("the step of a slice is not a constant")
    depth = scope.where.dim(isl.dim_type.set)
    space = scope.where.get_space().add_dims(isl.dim_type.set, 1)
    start, stop = (values.deepen(scope.value(end), depth + 1) for end in (subscript.start, subscript.stop))
    index = values.iterator(space, depth)
    indices = values.compare(index, ">=" if step > 0 else "<=", start, space)
    indices = indices.intersect(values.compare(index, "<" if step > 0 else ">", stop, space))
    offset = values.remainder(values.subtract(index, start), abs(step), space)
    indices = indices.intersect(values.compare(offset, "==", 0, space))
    return isl.Map.from_range(indices).move_dims(isl.dim_type.in_, 0, isl.dim_type.out, 0, depth)
