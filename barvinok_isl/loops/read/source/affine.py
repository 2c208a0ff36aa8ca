"""Expressions as quasi-affine functions, and conditions as sets."""

from __future__ import annotations

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache

import islpy as isl

from . import syntax, values
from .parameters import Parameters
from .syntax import Assign, Choice, Constant, Element, Expression, Let, Operation, Place, Read, Variable, Wrap
from .values import Value

Binding = Callable[[], Value]
"""Gives a variable's value, or raises NotAffine. Most scalars steer nothing, so it is computed on demand."""

_DIVISIONS = {"//": values.floor_divide, "ceil/": values.ceil_divide}
_ROUNDINGS = {"floor": "//", "ceil": "ceil/", "trunc": "trunc/"}
_ON_CONSTANTS = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_LONGEST_SHIFT = 4096


class NotAffine(Exception):
    """`place` is set where the cause lies elsewhere than the expression."""

    def __init__(self, reason: str, place: Place | None = None) -> None:
        super().__init__(reason)
        self.reason, self.place = reason, place


def unknown(reason: str, place: Place | None = None) -> Binding:
    def fail() -> Value:
        raise NotAffine(reason, place)

    return fail


@dataclass(frozen=True)
class Scope:
    """What expressions mean at the points `where`. A result may be wrong at other points."""

    parameters: Parameters
    written: Mapping[Variable, list[Place]]
    bindings: Mapping[Variable, Binding]
    where: isl.Set

    def at(self, where: isl.Set) -> Scope:
        return Scope(self.parameters, self.written, self.bindings, where)

    def binding(self, variable: Variable, binding: Binding) -> Scope:
        return Scope(self.parameters, self.written, {**self.bindings, variable: binding}, self.where)

    def later(self, expression: Expression) -> Binding:
        """The value that `expression` has now, whatever is assigned before it is asked for."""
        used = {name: self.bindings[name] for name in syntax.variables_read(expression) if name in self.bindings}
        frozen = Scope(self.parameters, self.written, used, self.where)
        return cache(lambda: frozen.value(expression))

    def function(self, expression: Expression) -> isl.PwAff:
        return values.function_of(self.value(expression), self.where.get_space())

    def value(self, expression: Expression) -> Value:
        match expression:
            case Constant(number):
                if number is None:
                    raise NotAffine("it holds a constant that is not an integer")
                return number
            case Read(variable):
                return values.deepen(self._variable(variable), self.where.dim(isl.dim_type.set))
            case Operation(name, operands):
                if name in (*syntax.COMPARISONS, "not", "and", "or"):
                    return values.choose(self.condition(expression), 1, 0, self.where)
                return self._operation(name, operands)
            case Wrap(operand, bounds):
                return self.wrap(self.value(operand), bounds)
            case Choice():
                return self._choice(expression)
            case Let(variable, value, body):
                return self.binding(variable, self.later(value)).value(body)
            case Element(array):
                raise NotAffine(f"it is read from {array.name}" if array.strided else f"it reads array {array.name}")
            case Assign():
                raise NotAffine("it holds an assignment")
        raise NotAffine("it is not an integer")

    def condition(self, expression: Expression) -> isl.Set:
        space = self.where.get_space()
        match expression:
            case Operation("not", (operand,)):
                return self.condition(operand).complement()
            case Operation("and", (left, right)):
                first = self.condition(left)
                return first.intersect(self.at(self.where.intersect(first)).condition(right))
            case Operation("or", (left, right)):
                first = self.condition(left)
                return first.union(self.at(self.where.subtract(first)).condition(right))
            case Operation("==" | "!=" as relation, (Operation("trunc%", operands), Constant(0))):
                # Whether a remainder is zero does not depend on the direction of rounding.
                return values.compare(self._operation("%", operands), relation, 0, space)
            case Operation(relation, (left, right)) if relation in syntax.COMPARISONS:
                return values.compare(self.value(left), relation, self.value(right), space)
            case Let(variable, value, body):
                return self.binding(variable, self.later(value)).condition(body)
            case Choice(test, then, otherwise):
                if (chosen := self.condition(test)).plain_is_universe() or chosen.plain_is_empty():
                    return self.condition(otherwise if chosen.plain_is_empty() else then)
        return self.condition(Operation("!=", (expression, Constant(0))))

    def wrap(self, value: Value, bounds: tuple[int, int]) -> Value:
        """Wrap-around is exact, except that parameter values are given up where only extreme ones cause it."""
        low, high = bounds
        size = high - low + 1
        if isinstance(value, int):
            return (value - low) % size + low
        space = self.where.get_space()
        wrapped: Value = value
        for relation, bound, shift in (("<", low, size), (">", high, -size)):
            beyond = values.compare(value, relation, bound, space)
            if self._happens(beyond):
                if self._happens(values.compare(value, relation, bound - shift, space)):
                    return values.add(values.remainder(values.add(value, -low), size, space), low)
                wrapped = values.choose(beyond, values.add(value, shift), wrapped, self._valid())
        return wrapped

    def _valid(self) -> isl.Set:
        return self.where.intersect_params(self.parameters.context)

    def _happens(self, overflow: isl.Set) -> bool:
        points = self._valid().intersect(overflow)
        if points.is_empty():
            return False
        if not self.parameters.are_extreme(points) or self.parameters.are_extreme(self._valid()):
            return True
        self.parameters.exclude(points)
        self.parameters.notes["negative or huge parameter values for which an integer wraps are left out"] = None
        return False

    def _variable(self, variable: Variable) -> Value:
        if variable.is_array or variable.unusable:
            raise NotAffine(f"{variable.name} {variable.unusable or 'is an array or a pointer'}")
        if variable in self.bindings:
            return self.bindings[variable]()
        if variable in self.written:
            place = self.written[variable][0]
            raise NotAffine(f"parameter {variable.name} is written on line {place.line}", place)
        if variable.definition is not None:
            try:
                return Scope(self.parameters, self.written, {}, isl.Set("{ [] }")).value(variable.definition)
            except NotAffine:
                variable.definition = None
        return self.parameters.value(variable)

    def _choice(self, choice: Choice) -> Value:
        match choice.condition:
            case Operation("<" | "<=" | ">" | ">=" as relation, (left, right)):
                arms = (choice.then, choice.otherwise)
                if arms in ((left, right), (right, left)):
                    largest = (relation[0] == ">") == (arms == (left, right))
                    return values.extremum(largest, [self.value(left), self.value(right)])
        chosen = self.condition(choice.condition)
        inside, outside = self.where.intersect(chosen), self.where.subtract(chosen)
        if outside.is_empty() or inside.is_empty():
            return self.value(choice.then if outside.is_empty() else choice.otherwise)
        then, otherwise = self.at(inside).value(choice.then), self.at(outside).value(choice.otherwise)
        return values.choose(chosen, then, otherwise, self.where)

    def _operation(self, name: str, operands: tuple[Expression, ...]) -> Value:
        match name, operands:
            case "floor" | "ceil" | "trunc", (Operation("/", ratio),):
                return self._operation(_ROUNDINGS[name], ratio)
            case "floor" | "ceil" | "trunc", (operand,):
                return self.value(operand)
            case "min" | "max", _:
                return values.extremum(name == "max", [self.value(operand) for operand in operands])
            case "negate", (operand,):
                return values.scale(self.value(operand), -1)
            case "~", (operand,):
                return values.subtract(-1, self.value(operand))
            case "abs", (operand,):
                value = self.value(operand)
                return values.extremum(True, [value, values.scale(value, -1)])
            case syntax.CONVERSION, (operand,):
                self.value(operand)  # If this fails, it gives the better reason.
            case "/", _:
                raise NotAffine("it holds a floating-point division")
            case _, (left, right) if " " not in name:
                return self._binary(name, self.value(left), self.value(right))
        raise NotAffine(f"it holds {name}")

    def _binary(self, name: str, left: Value, right: Value) -> Value:
        if name in ("+", "-"):
            return values.add(left, right) if name == "+" else values.subtract(left, right)
        if name in ("*", "&") and values.constant_of(right) is None:
            left, right = right, left
        number, space = values.constant_of(right), self.where.get_space()
        if number is None:
            shown = {"*": "a product of variables", "&": "& of variables"}
            division = "a division by a variable" if name[-1] in "/%" else f"{name} with a variable on the right"
            raise NotAffine(f"it holds {shown.get(name, division)}")
        if name == "*":
            return values.scale(left, number)
        if name[-1] in "/%":
            return self._division(name, left, number)
        if name in ("<<", ">>") and 0 <= number <= _LONGEST_SHIFT:
            return values.scale(left, 2**number) if name == "<<" else values.floor_divide(left, 2**number)
        if isinstance(left, int) and name in _ON_CONSTANTS:
            return _ON_CONSTANTS[name](left, number)
        if isinstance(left, int) and name == "**" and 0 <= number * max(left.bit_length(), 1) <= _LONGEST_SHIFT:
            return left**number
        if name == "&" and number and ((above := number + (lowest := number & -number)) & (above - 1)) == 0:
            # A mask of adjacent bits: x & (2^b - 2^a) = x mod 2^b - x mod 2^a.
            left = values.function_of(left, space)
            kept = values.remainder(left, above, space) if above else left
            return values.subtract(kept, values.remainder(left, lowest, space))
        raise NotAffine(f"it holds the operator {name}")

    def _division(self, name: str, dividend: Value, divisor: int) -> Value:
        if divisor == 0:
            raise NotAffine("it divides by zero")
        space = self.where.get_space()
        if name in _DIVISIONS:
            return _DIVISIONS[name](dividend, divisor)
        if name == "%":
            return values.remainder(dividend, divisor, space)
        size = abs(divisor)
        if name == "trunc%":
            up, down = values.remainder(dividend, -size, space), values.remainder(dividend, size, space)
        else:
            up, down = values.ceil_divide(dividend, size), values.floor_divide(dividend, size)
        result = values.choose(values.nonnegative(dividend, space), down, up, self._valid())
        return values.scale(result, -1) if name == "trunc/" and divisor < 0 else result
