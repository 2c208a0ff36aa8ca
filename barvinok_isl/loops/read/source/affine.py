"""Expressions as quasi-affine functions, and conditions as sets."""

from __future__ import annotations

import operator
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import cast

import islpy as isl

from . import addresses, products, strides, syntax, values, wrapping
from .parameters import Parameters
from .strides import NotAffine, Number, Size, Start, Strided
from .syntax import Choice, Constant, Expression, Let, Operation, Place, Read, Variable
from .values import Value

Binding = Callable[[], Number]
"""Gives a variable's value, or raises NotAffine. Most scalars steer nothing, so it is computed on demand."""

_DIVISIONS = {"//": values.floor_divide, "ceil/": values.ceil_divide}
_ROUNDINGS = {"floor": "//", "ceil": "ceil/", "trunc": "trunc/"}
_ON_CONSTANTS = {"&": operator.and_, "|": operator.or_, "^": operator.xor}
_LONGEST_SHIFT = 4096


def unknown(reason: str, place: Place | None = None) -> Binding:
    def fail() -> Number:
        raise NotAffine(reason, place)

    return fail


@dataclass(frozen=True)
class Scope:
    """What expressions mean at the points `where`. A result may be wrong at other points.

    A variable without a binding has the value that it had on entry, unless it is one of those `unset` then.
    """

    parameters: Parameters
    unset: Collection[Variable]
    bindings: Mapping[Variable, Binding]
    where: isl.Set

    def at(self, where: isl.Set) -> Scope:
        return Scope(self.parameters, self.unset, self.bindings, where)

    def binding(self, variable: Variable, binding: Binding) -> Scope:
        return Scope(self.parameters, self.unset, {**self.bindings, variable: binding}, self.where)

    def on_entry(self) -> Scope:
        return Scope(self.parameters, self.unset, {}, self.where)

    def now(self, variable: Variable) -> Binding:
        """The value that the variable has now, whatever is assigned before it is asked for."""
        return self.bindings.get(variable) or (lambda: self._initial(variable))

    def valid(self) -> isl.Set:
        return self.parameters.valid(self.where)

    def affine(self, number: Number) -> Value:
        return products.affine(number, self.where, self.parameters)

    def value(self, expression: Expression) -> Value:
        return self.affine(self.number(expression))

    def number(self, expression: Expression) -> Number:
        depth = self.where.dim(isl.dim_type.set)
        match expression:
            case Constant(number):
                if number is None:
                    raise NotAffine("it holds a constant that is not an integer")
                return number
            case Read(variable):
                if variable.unusable:
                    raise NotAffine(f"{variable.name} {variable.unusable}")
                return strides.deepen(self.now(variable)(), depth)
            case syntax.Known(compute):
                return strides.deepen(cast(Number, compute()), depth)
            case Operation(name, operands):
                if name in (*syntax.COMPARISONS, "not", "and", "or"):
                    return values.choose(self.condition(expression), 1, 0, self.where)
                return self._operation(name, operands)
            case syntax.Wrap(operand, bounds):
                return wrapping.wrap(self.number(operand), bounds, self.where, self.parameters)
            case Choice():
                return self._choice(expression)
            case Let(variable, value, body):
                return self.binding(variable, lambda: self.number(value)).number(body)
            case syntax.Address(array):
                return strides.of_symbol(Start(array))
            case syntax.Descend(address, key, stride):
                return addresses.descended(self.number(address), key, stride, self.valid())
            case syntax.Element(array) | syntax.Pointed(targets=(array, *_)):
                raise NotAffine(f"it is read from {array.name}" if array.strided else f"it reads array {array.name}")
            case syntax.Assign():
                raise NotAffine("it holds an assignment")
        raise NotAffine("it is not an integer")

    def condition(self, expression: Expression) -> isl.Set:
        match expression:
            case Operation("not", (operand,)):
                return self.condition(operand).complement()
            case Operation("and" | "or" as name, (left, right)):
                first = self.condition(left)
                rest = self.at(self.where.intersect(first) if name == "and" else self.where.subtract(first))
                try:
                    return (first.intersect if name == "and" else first.union)(rest.condition(right))
                except NotAffine:
                    if rest.valid().is_empty():
                        return first
                    raise
            case Operation("==" | "!=" as relation, (Operation("trunc%", operands), Constant(0))):
                # Whether a remainder is zero does not depend on the direction of rounding.
                return self._compare(self._operation("%", operands), relation, 0)
            case Operation(relation, (left, right)) if relation in syntax.COMPARISONS:
                return self._compare(self.number(left), relation, self.number(right))
            case Let(variable, value, body):
                return self.binding(variable, lambda: self.number(value)).condition(body)
            case Choice(test, then, otherwise):
                if (chosen := self.condition(test)).plain_is_universe() or chosen.plain_is_empty():
                    return self.condition(otherwise if chosen.plain_is_empty() else then)
        return self.condition(Operation("!=", (expression, Constant(0))))

    def outcomes(self, expression: Expression) -> tuple[isl.Set, isl.Set, NotAffine | None]:
        """The points at which a condition may hold, those at which it may fail, and why they overlap if they do."""
        try:
            chosen = self.condition(expression)
            return chosen, chosen.complement(), None
        except NotAffine as failure:
            cause = failure
        holds = fails = isl.Set.universe(self.where.get_space())
        match expression:
            case Operation("not", (operand,)):
                fails, holds, _ = self.outcomes(operand)
            case Operation("and", (left, right)):
                holds, fails, _ = self.outcomes(left)
                both, second_fails, _ = self.at(self.where.intersect(holds)).outcomes(right)
                holds, fails = holds.intersect(both), fails.union(holds.intersect(second_fails))
            case Operation("or", (left, right)):
                negated = Operation("and", (Operation("not", (left,)), Operation("not", (right,))))
                fails, holds, _ = self.outcomes(negated)
        return holds, fails, None if self.valid().intersect(holds).is_disjoint(fails) else cause

    def _compare(self, left: Number, relation: str, right: Number) -> isl.Set:
        return products.compare(left, relation, right, self.where, self.parameters)

    def _initial(self, variable: Variable) -> Number:
        if variable in self.unset:
            raise NotAffine(f"{variable.name} may be read before it is set")
        if variable.definition is not None:
            with suppress(NotAffine):
                return Scope(self.parameters, self.unset, {}, isl.Set("{ [] }")).number(variable.definition)
        if not variable.is_pointer:
            return self.parameters.value(variable)
        if variable.pointee is None:
            raise NotAffine(f"it is not known what {variable.name} points to")
        return strides.of_symbol(Start(variable.pointee))

    def _choice(self, choice: Choice) -> Number:
        match choice.condition:
            case Operation("<" | "<=" | ">" | ">=" as relation, (left, right)):
                arms = (choice.then, choice.otherwise)
                if arms in ((left, right), (right, left)):
                    return self._extremum((relation[0] == ">") == (arms == (left, right)), (left, right))
        chosen = self.condition(choice.condition)
        inside, outside = self.valid().intersect(chosen), self.valid().subtract(chosen)
        if outside.is_empty() or inside.is_empty():
            return self.number(choice.then if outside.is_empty() else choice.otherwise)
        then = self.at(self.where.intersect(chosen)).number(choice.then)
        return strides.choose(chosen, then, self.at(self.where.subtract(chosen)).number(choice.otherwise), self.where)

    def _extremum(self, largest: bool, operands: tuple[Expression, ...]) -> Number:
        """What the first operand has of symbols is taken out, so that min(p + 4, p + n) is p + min(4, n)."""
        numbers = [self.number(operand) for operand in operands]
        try:
            return values.extremum(largest, [self.affine(number) for number in numbers])
        except NotAffine:
            excesses = [self.affine(strides.subtract(number, numbers[0])) for number in numbers]
            return strides.add(numbers[0], values.extremum(largest, excesses))

    def _operation(self, name: str, operands: tuple[Expression, ...]) -> Number:
        match name, operands:
            case syntax.SEQUENCE | syntax.INDEX, (*_, last):
                return self.number(last)
            case "floor" | "ceil" | "trunc", (Operation("/", ratio),):
                return self._operation(_ROUNDINGS[name], ratio)
            case "floor" | "ceil" | "trunc", (operand,):
                return self.number(operand)
            case "min" | "max", _:
                return self._extremum(name == "max", operands)
            case "negate", (operand,):
                return strides.scale(self.number(operand), -1)
            case "~", (operand,):
                return strides.subtract(-1, self.number(operand))
            case "abs", (operand,):
                value = self.value(operand)
                return values.extremum(True, [value, values.scale(value, -1)])
            case syntax.CONVERSION, (operand,):
                self.value(operand)  # If this fails, it gives the better reason.
            case "/", _:
                raise NotAffine("it holds a floating-point division")
            case _, (left, right) if " " not in name:
                return self._binary(name, self.number(left), self.number(right))
        raise NotAffine(f"it holds {name}")

    def _binary(self, name: str, left: Number, right: Number) -> Number:
        if name in ("+", "-"):
            return strides.add(left, right) if name == "+" else strides.subtract(left, right)
        if name in ("*", "&") and strides.constant_of(right) is None:
            left, right = right, left
        number = strides.constant_of(right)
        if name == "*":
            return self._product(left, right) if number is None else strides.scale(left, number)
        if name[-1] in "/%":
            return self._by_size(name, left, right) if number is None else self._division(name, left, number)
        if number is None:
            self.affine(left), self.affine(right)  # If these fail, they give the better reason.
            raise NotAffine(f"it holds {'& of variables' if name == '&' else f'{name} with a variable on the right'}")
        if name == "<<" and 0 <= number <= _LONGEST_SHIFT:
            return strides.scale(left, 2**number)
        return self._bits(name, self.affine(left), number)

    def _product(self, left: Number, right: Number) -> Number:
        product = strides.multiply(left, right, self.valid())
        if any(isinstance(symbol, Size) for monomial in strides.terms_of(product) for symbol in monomial):
            self.parameters.could_use_values()
        return product

    def _bits(self, name: str, left: Value, number: int) -> Value:
        space, constant = self.where.get_space(), values.constant_of(left)
        if name == ">>" and 0 <= number <= _LONGEST_SHIFT:
            return values.floor_divide(left, 2**number)
        if constant is not None and name in _ON_CONSTANTS:
            return int(_ON_CONSTANTS[name](constant, number))
        if name == "&" and number and ((above := number + (lowest := number & -number)) & (above - 1)) == 0:
            # A mask of adjacent bits: x & (2^b - 2^a) = x mod 2^b - x mod 2^a.
            left = values.function_of(left, space)
            kept = values.remainder(left, above, space) if above else left
            return values.subtract(kept, values.remainder(left, lowest, space))
        if name in ("|", "^"):
            # x | m = x + m - (x & m), and x ^ m is less by (x & m) once more.
            with suppress(NotAffine):
                common = self._bits("&", left, number) if number else 0
                return values.subtract(values.add(left, number), values.scale(common, 1 if name == "|" else 2))
        raise NotAffine(f"it holds the operator {name}")

    def _by_size(self, name: str, dividend: Number, divisor: Number) -> Number:
        """A quotient or a remainder by a parameter."""
        above = strides.add(dividend, strides.add(divisor, -1)) if name == "ceil/" else dividend
        quotient = products.quotient(above, divisor, self.where, self.parameters, truncated=name.startswith("trunc"))
        return strides.subtract(dividend, self._product(quotient, divisor)) if name[-1] == "%" else quotient

    def _division(self, name: str, number: Number, divisor: int) -> Number:
        if divisor == 0:
            raise NotAffine("it divides by zero")
        if isinstance(number, Strided) and (exact := addresses.divided(number, divisor)) is not None:
            return 0 if name[-1] == "%" else exact
        dividend, space = self.affine(number), self.where.get_space()
        if name in _DIVISIONS:
            return _DIVISIONS[name](dividend, divisor)
        if name == "%":
            return values.remainder(dividend, divisor, space)
        size = abs(divisor)
        if name == "trunc%":
            up, down = values.remainder(dividend, -size, space), values.remainder(dividend, size, space)
        else:
            up, down = values.ceil_divide(dividend, size), values.floor_divide(dividend, size)
        result = values.choose(values.nonnegative(dividend, space), down, up, self.valid())
        return values.scale(result, -1) if name == "trunc/" and divisor < 0 else result


def constant_value(expression: Expression) -> int | None:
    """The value of an expression that needs no parameter."""
    try:
        return strides.constant_of(Scope(Parameters(), (), {}, isl.Set("{ [] }")).number(expression))
    except NotAffine:
        return None
