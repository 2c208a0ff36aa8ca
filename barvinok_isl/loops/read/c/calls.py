"""Lowers calls. A function of the same file is written out in place; of others, only what they may touch is kept."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from itertools import pairwise

from pycparser import c_ast

from ..source.syntax import Address, Expression, Failure, Operation, Place
from . import library, types
from .declarations import Declaration, TranslationUnit
from .expressions import Expressions, assigns, choice, descendants, is_scalar_declaration
from .storage import Exposed, in_turn, index
from .types import Type, Typed, convert

UNSEEN = "a call to the external function "
# Their functions do input, output and housekeeping, which are not counted as operations.
_PLAIN_HEADERS = {"stdio.h", "stdlib.h", "string.h", "strings.h", "ctype.h", "time.h", "unistd.h", "errno.h", "stat.h"}
_PLAIN_HEADERS |= {"omp.h", "fcntl.h", "mman.h", "mathcalls-helper-functions.h"}
_PLAIN_BUILT_INS = ("isnan", "isinf", "isfinite", "isnormal", "signbit", "fpclassify", "inf", "nan", "huge_val", "va_")
_PARTS_OF_COMPLEX = ("creal", "cimag")

Follow = Callable[[Declaration, Sequence[Typed], Type, Place], Expression | None]
"""Writes out a function's body for these arguments, if that can be done."""


class Calls:
    def __init__(self, unit: TranslationUnit, follow: Follow) -> None:
        self.unit, self.follow = unit, follow
        self.expressions = Expressions(unit, self.lower)
        self.symbols, self.locations = self.expressions.symbols, self.expressions.locations
        self._inlining: list[str] = []

    def lower(self, node: c_ast.FuncCall) -> Typed:
        given = node.args.exprs if node.args else []
        arguments = [self.expressions.lower(argument) for argument in given]
        symbol = self.symbols.find(node.name.name) if isinstance(node.name, c_ast.ID) else None
        if not isinstance(node.name, c_ast.ID) or (symbol and symbol.variable and symbol.declared):
            # It may be any function of the file whose name is used as a value.
            callee, type_ = self.expressions.lower(node.name)
            function = type_.target if type_.kind == "pointer" and type_.target else type_
            effects = [callee, *self._global_effects(self._functions_as_values())]
            return self._opaque("a call through a pointer", "a function", arguments, function, effects, None)
        name, function = node.name.name, symbol.type if symbol else types.UNKNOWN
        result, callbacks = (
            function.target or types.UNKNOWN,
            [part.name for part in descendants(*given) if isinstance(part, c_ast.ID)],
        )
        defined = self.unit.functions.get(name)
        if defined and not self.unit.is_system(defined):
            if inlined := self._inline(defined, arguments, result):
                return inlined
            if followed := self.follow(defined, arguments, result, self.unit.tokens.places[node.name.coord.line - 1]):
                return followed, result
            effects = self._global_effects([name, *callbacks])
            return self._opaque(f"a call to {name}, which cannot be followed", name, arguments, function, effects, None)
        return self._external(name, arguments, function, callbacks)

    def _external(self, name: str, arguments: list[Typed], function: Type, callbacks: list[str]) -> Typed:
        plain_name, result = name.removeprefix("__builtin_"), function.target or types.UNKNOWN
        is_handler = library.ERROR_HANDLERS.fullmatch(name) and result.kind not in ("real", "pointer")
        if library.NO_RETURN.fullmatch(plain_name) or is_handler or self.unit.never_returns(name):
            return Failure(f"the call to {name}"), result
        if plain_name in library.ALLOCATORS:
            return self._new_array([index(operand) for operand, _ in arguments], types.pointer_to(types.VOID))
        if known := library.known_call(plain_name, arguments, result):
            return known
        effects = self._global_effects(callbacks)
        headers = {
            os.path.basename(self.unit.tokens.places[each.span[-1]].source or "")
            for each in self.unit.mentioning(name)
            if self.unit.is_system(each)
        }
        if headers & _PLAIN_HEADERS and name not in ("qsort", "bsearch"):
            streams = [argument for argument in arguments if argument[1].target and argument[1].target.kind == "record"]
            kept = [argument for argument in arguments if "stdio.h" not in headers or argument not in streams]
            return self._opaque(f"a call to {name}", name, kept, function, effects, 0)
        if plain_name.startswith((*_PLAIN_BUILT_INS, *_PARTS_OF_COMPLEX)) and (headers or name != plain_name):
            return Operation(f"a call to {name}", tuple(operand for operand, _ in arguments)), result
        operator = f"a call to {name}" if headers or name != plain_name else f"{UNSEEN}{name}"
        return self._opaque(operator, name, arguments, function, effects, None)

    def _opaque(
        self,
        operator: str,
        name: str,
        arguments: list[Typed],
        function: Type,
        effects: list[Expression],
        cost: int | None,
    ) -> Typed:
        result = function.target or types.UNKNOWN
        # A result that is a pointer may point into an argument, so that even a constant one may be written through it.
        read_only = (
            [] if result.is_address else [bool(each.target and each.target.is_constant) for each in function.formals]
        )
        read_only += [name.endswith("printf")] * len(arguments)
        operands = [
            self.locations.exposed(argument, f"is passed to {name}", not constant)
            for argument, constant in zip(arguments, read_only, strict=False)
        ]
        call = Operation(operator, (*operands, *effects), cost)
        return self._new_array([call], result) if result.kind == "pointer" else (call, result)

    def _new_array(self, effects: list[Expression], pointer: Type) -> Typed:
        array = self.symbols.new_variable("allocated", "local", types.array_of(pointer.target or types.VOID))
        return in_turn(*effects, Address(array, fresh=True)), pointer

    def _functions_as_values(self) -> list[str]:
        words = self.unit.tokens.words
        return [word for word, after in pairwise(words) if word in self.unit.functions and after != "("]

    def _global_effects(self, names: list[str]) -> list[Expression]:
        """These functions of the file, and those that they name, may touch every global that they name."""
        effects: list[Expression] = []
        seen: set[str] = set()
        for name in (names := list(dict.fromkeys(names))):
            function = self.unit.functions.get(name)
            if function is None or self.unit.is_system(function):
                continue
            for word in dict.fromkeys(self.unit.words(function)):
                if word in self.unit.functions:
                    names += [word] * (word not in names)
                elif word not in seen and any(not self.unit.is_system(each) for each in self.unit.mentioning(word)):
                    seen.add(word)
                    with self.symbols.scope(isolated=True):
                        symbol = self.symbols.find(word)
                    if symbol and symbol.variable and symbol.variable.definition is None:
                        address = (Address(symbol.variable),)
                        effects.append(Exposed(f"may be used by {name}", address, changes=not symbol.type.is_constant))
        return effects

    def _inline(self, function: Declaration, arguments: list[Typed], result: Type) -> Typed | None:
        """The value of a function of scalars that is made of initialisations, `if` and `return`."""
        definition = self.unit.parsed(function)
        if definition is None:
            return None
        listed = definition.decl.type.args.params if definition.decl.type.args else []
        formals = [formal for formal in listed if isinstance(formal, c_ast.Decl) and formal.name]
        scalars = not any(type_.is_address or type_.kind == "record" for _, type_ in arguments)
        if (
            len(formals) != len(arguments)
            or not scalars
            or function.name in self._inlining
            or result.is_address
            or result.kind == "record"
        ):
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

    def _returned(self, items: list[c_ast.Node], result: Type) -> Typed:
        """Declarations are followed only where no statement of an enclosing block comes after them."""
        first, rest = items[0] if items else None, items[1:]
        if isinstance(first, c_ast.Return) and first.expr:
            return convert(*self.expressions.lower(first.expr), result), result
        if isinstance(first, c_ast.Compound):
            inner = first.block_items or []
            if rest and any(isinstance(item, c_ast.Decl) for item in inner):
                raise _NotSimple
            return self._returned([*inner, *rest], result)
        if first is not None and is_scalar_declaration(first):
            with self.symbols.scope():
                value = self.expressions.lower(first.init)
                return self.expressions.bind(first, value, lambda: self._returned(rest, result))
        if isinstance(first, c_ast.If) and _returns(first.iftrue):
            then = self._returned([first.iftrue], result)
            otherwise = self._returned([first.iffalse, *rest] if first.iffalse else rest, result)
            return choice(self.expressions.lower(first.cond)[0], then, otherwise)[0], result
        raise _NotSimple


class _NotSimple(Exception):
    pass


def _returns(node: c_ast.Node) -> bool:
    return any(isinstance(part, c_ast.Return) for part in descendants(node))
