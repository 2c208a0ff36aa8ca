"""Lowers calls: small pure functions are inlined, and of others only what they may change is kept."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from pycparser import c_ast

from ..source import syntax
from ..source.syntax import Constant, Element, Escape, Expression, Jump, Node, Operation
from . import types
from .declarations import Declaration, TranslationUnit
from .expressions import Expressions, Typed, assigns, choice, descendants
from .tokens import INLINE_ASSEMBLY
from .types import Type, convert

_NO_RETURN = re.compile(
    r"_?[eE]xit|quick_exit|abort|_?(sig)?(long|set)jmp|__sigsetjmp|(pthread|thrd)_exit|v?errx?|raise|trap"
)
_ALLOCATORS = {"malloc", "calloc", "aligned_alloc", "alloca", "polybench_alloc_data"}
_MATHEMATICS = re.compile(
    r"c?(a?(sin|cos|tan)h?|atan2|sqrt|cbrt|exp(2|10|m1)?|log(2|10|1p)?|pow|hypot|erfc?|[lt]gamma|fabs|fmod|fma|fmin|fmax"
    r"|floor|ceil|trunc|l*round|l*rint|copysign|remainder|abs)[fl]?"
)
_BOUNDS = {"min": "min", "max": "max", "floord": "//", "ceild": "ceil/"}
_ABSOLUTE = {"abs": types.INT, "labs": types.LONG, "llabs": types.LONG_LONG}


class Calls:
    """`lower_body` lowers the whole of a function's definition."""

    def __init__(self, unit: TranslationUnit, lower_body: Callable[[Declaration], list[Node]]) -> None:
        self.unit, self.lower_body = unit, lower_body
        self.expressions = Expressions(unit, self.lower)
        self.symbols = self.expressions.symbols
        self._definitions: dict[Declaration, c_ast.FuncDef] = {}
        self._direct_effects: dict[Declaration, tuple[list[Expression], list[str]]] = {}
        self._inlining: list[str] = []

    def lower(self, node: c_ast.FuncCall) -> Typed:
        given = node.args.exprs if node.args else []
        arguments = [
            self.expressions.address(argument.expr, kept=False)
            if isinstance(argument, c_ast.UnaryOp) and argument.op == "&"
            else self.expressions.lower(argument)
            for argument in given
        ]
        operands = tuple(operand for operand, _ in arguments)
        symbol = self.symbols.find(node.name.name) if isinstance(node.name, c_ast.ID) else None
        if not isinstance(node.name, c_ast.ID) or (symbol and symbol.variable and symbol.declared):
            # It may be any function of the file whose name is used as a value.
            effects = self._effects(self._functions_as_values())
            return Operation("a call through a pointer", operands + effects, None), types.UNKNOWN
        name = node.name.name
        result = (symbol and symbol.type.target) or types.UNKNOWN
        defined = self.unit.functions.get(name)
        if defined and not self.unit.is_system(defined):
            if inlined := self._inline(defined, arguments, result):
                return inlined
            effects = self._effects([name, *self._callbacks(given)])
            return Operation(f"a call to {name}", operands + effects, None), result
        if known := _known(name.removeprefix("__builtin_"), arguments, result):
            return known
        of_system = name.startswith("__") or any(map(self.unit.is_system, self.unit.mentioning(name)))
        operator = f"a call to {name}" if of_system else f"{UNSEEN}{name}"
        return Operation(operator, operands + self._effects(self._callbacks(given)), 0 if of_system else None), result

    def _callbacks(self, arguments: list[Any]) -> list[str]:
        return [node.name for node in descendants(*arguments) if isinstance(node, c_ast.ID)]

    def _functions_as_values(self) -> list[str]:
        words = self.unit.tokens.words
        return [word for word, after in pairwise(words) if word in self.unit.functions and after != "("]

    def _effects(self, names: list[str]) -> tuple[Expression, ...]:
        """What these functions of the file, and those that they name, may do to globals and to control."""
        effects: list[Expression] = []
        for name in (names := list(dict.fromkeys(names))):
            function = self.unit.functions.get(name)
            if function is None or self.unit.is_system(function):
                continue
            if function not in self._direct_effects:
                called = [word for word in dict.fromkeys(self.unit.words(function)) if word in self.unit.functions]
                self._direct_effects[function] = [], called
                self._direct_effects[function] = _outward_effects(name, self.lower_body(function)), called
            direct, called = self._direct_effects[function]
            effects += direct
            names += [other for other in called if other not in names]
        return tuple(effects)

    def _inline(self, function: Declaration, arguments: list[Typed], result: Type) -> Typed | None:
        """The value of a function of scalars that is made of initialisations, `if` and `return`."""
        if function not in self._definitions:
            self._definitions[function] = self.unit.definition(function)
        definition = self._definitions[function]
        listed = definition.decl.type.args.params if definition.decl.type.args else []
        formals = [formal for formal in listed if isinstance(formal, c_ast.Decl) and formal.name]
        scalars = not any(type_.is_address or type_.kind == "record" for _, type_ in arguments)
        if len(formals) != len(arguments) or not scalars or function.name in self._inlining or result.is_address:
            return None
        if assigns([definition.body]):
            return None

        def bound(position: int) -> Typed:
            if position == len(formals):
                return self._returned([definition.body], result)
            return self.expressions.bind(formals[position], arguments[position], lambda: bound(position + 1))

        self._inlining.append(definition.decl.name)
        try:
            with self.symbols.scope(isolated=True):
                return bound(0)
        except _NotSimple:
            return None
        finally:
            self._inlining.pop()

    def _returned(self, items: list[Any], result: Type) -> Typed:
        """Declarations are followed only where no statement of an enclosing block comes after them."""
        first, rest = items[0] if items else None, items[1:]
        if isinstance(first, c_ast.Return) and first.expr:
            return convert(*self.expressions.lower(first.expr), result), result
        if isinstance(first, c_ast.Compound):
            inner = first.block_items or []
            if rest and any(isinstance(item, c_ast.Decl) for item in inner):
                raise _NotSimple
            return self._returned([*inner, *rest], result)
        if isinstance(first, c_ast.Decl) and first.init and not first.storage:
            with self.symbols.scope():
                value = self.expressions.lower(first.init)
                return self.expressions.bind(first, value, lambda: self._returned(rest, result))
        if isinstance(first, c_ast.If) and _returns(first.iftrue):
            then = self._returned([first.iftrue], result)
            otherwise = self._returned([first.iffalse, *rest] if first.iffalse else rest, result)
            return choice(self.expressions.lower(first.cond)[0], then, otherwise)[0], result
        raise _NotSimple


UNSEEN = "a call to the external function "


class _NotSimple(Exception):
    pass


def _returns(node: Any) -> bool:
    return any(isinstance(part, c_ast.Return) for part in descendants(node))


def _known(name: str, arguments: list[Typed], result: Type) -> Typed | None:
    """A function of the C library, or one that CLooG's output expects to be given."""
    operands = tuple(operand for operand, _ in arguments)
    if name == INLINE_ASSEMBLY:
        return Jump("inline assembly"), result
    if _NO_RETURN.fullmatch(name):
        return Jump(f"a call to {name}"), result
    if name in _ALLOCATORS:
        return Operation(syntax.ALLOCATION, operands), types.pointer_to(types.UNKNOWN)
    if name == "expect" and arguments:
        return arguments[0]
    if name.lower() in _BOUNDS and len(arguments) == 2:
        type_ = types.common_type(arguments[0][1], arguments[1][1])
        operator = _BOUNDS[name.lower()]
        return Operation(operator, tuple(convert(*each, type_) for each in arguments), int("/" in operator)), type_
    if name in _ABSOLUTE and len(arguments) == 1:
        return Operation("abs", (convert(*arguments[0], _ABSOLUTE[name]),), 1), _ABSOLUTE[name]
    if _MATHEMATICS.fullmatch(name):
        exact = {"floor": "floor", "ceil": "ceil", "trunc": "trunc", "fmin": "min", "fmax": "max", "fabs": "abs"}
        return Operation(exact.get(name, f"a call to {name}"), operands or (Constant(None),), 1), types.DOUBLE
    return None


def _outward_effects(name: str, body: list[Node]) -> list[Expression]:
    written = syntax.writes(body)
    effects: dict[object, Expression] = {}
    for _, expressions in syntax.placed_expressions(body):
        for part in syntax.subexpressions(*expressions):
            if isinstance(part, Jump):
                effects[part.what] = Jump(f"{part.what} in {name}")
            elif isinstance(part, Operation) and part.operator.startswith(UNSEEN):
                effects[part.operator] = Operation(part.operator, cost=None)
            elif isinstance(part, Element | syntax.Read | Escape):
                variable = part.array if isinstance(part, Element) else part.variable
                if variable.kind == "global":
                    changes = variable.is_array or variable in written
                    effects[variable] = Escape(variable, f"is {'changed' if changes else 'read'} by {name}", changes)
    return list(effects.values())
