"""What names mean: scopes, declared types and the variables that stand for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from pycparser import c_ast

from ..source.syntax import Constant, Expression, Operation, Variable
from . import types
from .declarations import Declaration, TranslationUnit
from .types import Type


@dataclass
class Symbol:
    """A variable; or an enumerator, which has a `value`; or else a typedef or a function."""

    type: Type
    variable: Variable | None = None
    value: Expression | None = None
    declared: bool = True


def new_variable(name: str, kind: Any, type_: Type) -> Variable:
    variable = Variable(name, kind, is_array=type_.is_address)
    if type_.is_address:
        shape: list[Expression | None] = []
        while type_.is_address and type_.target:
            # Behind a second pointer each row lies anywhere.
            shape = [*shape, type_.extent] if type_.kind == "array" else [None] * (len(shape) + 1)
            type_ = type_.target
        variable.shape = tuple(shape)
    elif not type_.is_integer:
        variable.unusable = "is a plain char, whose sign varies" if type_.size == 1 else "is not an integer"
    elif "volatile" in type_.qualifiers or "_Atomic" in type_.qualifiers:
        variable.unusable = "is volatile"
    elif type_.wraps:
        variable.bounds = type_.range
    variable.element_size = type_.size
    return variable


class Symbols:
    """`lower` turns the syntax of an expression into an expression and its type."""

    def __init__(self, unit: TranslationUnit, lower: Callable[[Any], tuple[Expression, Type]]) -> None:
        self.unit, self.lower = unit, lower
        self.globals: dict[str, Symbol] = {}
        self.scopes: list[dict[str, Symbol]] = []
        self._entered: set[Declaration] = set()

    @contextmanager
    def scope(self, *, isolated: bool = False) -> Iterator[None]:
        """A block; an isolated one sees only the file's scope."""
        outer = self.scopes
        self.scopes = [{}] if isolated else [*outer, {}]
        try:
            yield
        finally:
            self.scopes = outer

    def find(self, name: str) -> Symbol | None:
        """`name` is an identifier, or a tag with its keyword, as in `struct point`."""
        for scope in reversed(self.scopes):
            if name in scope:
                return scope[name]
        for declaration in self.unit.mentioning(name.rpartition(" ")[2]):
            if declaration not in self._entered:
                self._entered.add(declaration)
                outer, self.scopes = self.scopes, []
                for node in self.unit.head(declaration) or ():
                    self.declare(node.decl if isinstance(node, c_ast.FuncDef) else node)
                self.scopes = outer
        return self.globals.get(name)

    def variable(self, name: str) -> Symbol:
        """A name that is never declared is an int, or an array if it has subscripts, as in Clan's input."""
        if symbol := self.find(name):
            return symbol
        unreadable = any(self.unit.head(declaration) is None for declaration in self.unit.mentioning(name))
        type_ = types.UNKNOWN if unreadable else types.INT
        symbol = self.globals[name] = Symbol(type_, Variable(name, "global"), declared=False)
        if unreadable and symbol.variable:
            symbol.variable.unusable = "has a declaration that cannot be parsed"
        return symbol

    def declare(self, node: Any, kind: str = "local") -> Symbol | None:
        """Enter a declaration in the innermost scope. Of initialisers, only those of constant globals are read."""
        if not isinstance(node, c_ast.Decl | c_ast.Typedef):
            return None
        type_ = self.type_of(node.type)
        if node.name is None:
            return None
        if self.scopes and "extern" in node.storage and type_.kind != "function":
            outer, self.scopes = self.scopes, []
            known = self.find(node.name) or self.declare(node)
            self.scopes = outer
            self._innermost()[node.name] = known or Symbol(type_)
            return known
        if kind == "argument" and type_.kind == "function":
            type_ = types.pointer_to(type_)
        symbol = Symbol(type_)
        if isinstance(node, c_ast.Decl) and type_.kind != "function":
            earlier = None if self.scopes else self.globals.get(node.name)
            kind = "global" if not self.scopes or "static" in node.storage else kind
            symbol.variable = (earlier and earlier.variable) or new_variable(node.name, kind, type_)
            if kind == "argument" and type_.kind == "array" and type_.target:
                symbol.type = types.pointer_to(type_.target)
            constant = "const" in type_.qualifiers or "constexpr" in node.storage
            if kind == "global" and node.init and constant and type_.is_integer:
                symbol.variable.definition = types.convert(*self.lower(node.init), type_)
        self._innermost()[node.name] = symbol
        return symbol

    def type_of(self, node: Any) -> Type:
        match node:
            case c_ast.TypeDecl() | c_ast.Typename():
                return self.type_of(node.type).qualified(node.quals or [])
            case c_ast.PtrDecl():
                return types.pointer_to(self.type_of(node.type))
            case c_ast.ArrayDecl():
                extent = self.lower(node.dim)[0] if node.dim and getattr(node.dim, "name", None) != "*" else None
                return Type("array", target=self.type_of(node.type), extent=extent)
            case c_ast.FuncDecl():
                return Type("function", target=self.type_of(node.type))
            case c_ast.IdentifierType():
                named = types.basic_type(node.names) or self.find(node.names[0])
                return named.type if isinstance(named, Symbol) else named or types.UNKNOWN
            case c_ast.Struct() | c_ast.Union():
                if node.name and node.decls is not None:
                    self._innermost()[f"struct {node.name}"] = Symbol(Type("record", record=node))
                return Type("record", record=node)
            case c_ast.Enum():
                self._enumerate(node)
                return Type("unknown", types.INT.size)  # Whether it is signed is up to the compiler.
            case c_ast.TypeOf():
                return self.type_of(node.expr) if isinstance(node.expr, c_ast.Typename) else self.lower(node.expr)[1]
        return types.UNKNOWN

    def member(self, record: Type, name: str) -> tuple[Type, bool]:
        """A member's type, and whether it may share its storage with other members."""
        node = record.record
        if node is not None and node.decls is None:
            tagged = self.find(f"struct {node.name}")
            node = tagged.type.record if tagged else None
        for member in node.decls if node else ():
            if getattr(member, "name", None) == name:
                return self.type_of(member.type), isinstance(node, c_ast.Union)
        return types.UNKNOWN, node is not None

    def _enumerate(self, node: c_ast.Enum) -> None:
        base: Expression = Constant(0)
        offset, type_ = 0, types.INT
        for enumerator in node.values.enumerators if node.values else ():
            if enumerator.value is not None:
                (base, given), offset = self.lower(enumerator.value), 0
                wide = isinstance(base, Constant) and (base.value or 0) > types.INT.range[1]
                type_ = given if wide else types.INT
            value = Operation("+", (base, Constant(offset))) if offset else base
            self._innermost()[enumerator.name] = Symbol(type_, value=value)
            offset += 1

    def _innermost(self) -> dict[str, Symbol]:
        return self.scopes[-1] if self.scopes else self.globals
