"""Lowers C expressions, making their conversions explicit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from pycparser import c_ast

from ..source import syntax
from ..source.syntax import Assign, Choice, Constant, Element, Escape, Expression, Let, Operation, Read, Variable
from . import types
from .declarations import TranslationUnit
from .symbols import Symbols, new_variable
from .types import Type, convert

Typed = tuple[Expression, Type]
_OF_INTEGERS = {"/": "trunc/", "%": "trunc%"}
_INDIRECT = "an access through a computed pointer"


@dataclass(frozen=True)
class _Location:
    """Storage reached from `root` by subscripts and members; `root` is None behind a computed pointer."""

    root: Variable | None
    type: Type
    subscripts: tuple[Expression, ...] = ()
    members: tuple[str, ...] = ()
    effects: tuple[Expression, ...] = ()
    shared: bool = False
    strided: bool = False


class Expressions:
    """`call` lowers a function call, given its syntax."""

    def __init__(self, unit: TranslationUnit, call: Callable[[c_ast.FuncCall], Typed]) -> None:
        self.symbols, self.call = Symbols(unit, self.lower), call

    def lower(self, node: Any) -> Typed:
        match node:
            case c_ast.Constant():
                return types.literal(node.value)
            case c_ast.ID(name="__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__"):
                return Constant(None), types.UNKNOWN
            case c_ast.ID() if (symbol := self.symbols.variable(node.name)).variable is None:
                return symbol.value or Operation(f"the function {node.name}"), symbol.type
            case c_ast.ID() | c_ast.ArrayRef() | c_ast.StructRef() | c_ast.UnaryOp(op="*"):
                return self._load(self._locate(node))
            case c_ast.UnaryOp():
                return self._unary(node)
            case c_ast.BinaryOp():
                return self.binary(node.op, self.lower(node.left), self.lower(node.right))
            case c_ast.TernaryOp():
                return choice(self.lower(node.cond)[0], self.lower(node.iftrue), self.lower(node.iffalse))
            case c_ast.Assignment():
                return self._assign(node.lvalue, node.op[:-1], self.lower(node.rvalue))
            case c_ast.Cast():
                target = self.symbols.type_of(node.to_type)
                return convert(*self.lower(node.expr), target), target
            case c_ast.FuncCall():
                return self.call(node)
            case c_ast.ExprList():
                parts = [self.lower(part) for part in node.exprs]
                return Operation("a comma operator", tuple(part for part, _ in parts)), parts[-1][1]
            case c_ast.Compound():
                with self.symbols.scope():
                    return self._block_value(node.block_items or [])
            case c_ast.InitList():
                return Operation(
                    "an initialiser list", tuple(self.lower(part)[0] for part in node.exprs)
                ), types.UNKNOWN
            case c_ast.NamedInitializer():
                return self.lower(node.expr)
            case c_ast.CompoundLiteral():
                return self.lower(node.init)
            case c_ast.Typename():
                return Constant(None), types.UNKNOWN
        # _Generic: which arm is taken is not followed, so each may be.
        arms = [self.lower(child)[0] for _, child in node.children()]
        unsure = Choice(Operation("a generic selection", cost=None), Operation("its arms", tuple(arms)), Constant(None))
        return unsure, types.UNKNOWN

    def binary(self, operator: str, left: Typed, right: Typed) -> Typed:
        if operator in ("&&", "||"):
            return Operation("and" if operator == "&&" else "or", (left[0], right[0])), types.INT
        if operator in ("<<", ">>"):
            type_, operands = types.promoted(left[1]), (left[0], right[0])
        else:
            type_ = types.common_type(left[1], right[1])
            # Beside an operand of unknown type, which is not affine, an integer is left alone and so is not blamed.
            first, second = (
                value if type_.kind == "unknown" and own.is_integer else convert(value, own, type_)
                for value, own in (left, right)
            )
            operands = (first, second)
        if operator in syntax.COMPARISONS:
            return Operation(operator, operands), types.INT
        if type_.is_address:
            return Operation("pointer arithmetic", operands), type_
        result = Operation(_OF_INTEGERS.get(operator, operator) if type_.is_integer else operator, operands, 1)
        return types.wrap(result, type_) if type_.wraps and operator in ("+", "-", "*", "<<") else result, type_

    def _unary(self, node: c_ast.UnaryOp) -> Typed:
        if node.op in ("sizeof", "_Alignof"):
            is_type = isinstance(node.expr, c_ast.Typename)
            size = _size(self.symbols.type_of(node.expr) if is_type else self.lower(node.expr)[1])
            return size if node.op == "sizeof" else Constant(None), types.SIZE
        if node.op == "&":
            return self.address(node.expr, kept=True)
        if node.op.lstrip("p") in ("++", "--"):
            return self._assign(node.expr, node.op[-1], (Constant(1), types.INT), postfix=node.op[0] == "p")
        operand, type_ = self.lower(node.expr)
        if node.op == "!":
            return Operation("not", (operand,)), types.INT
        type_ = types.promoted(type_)
        if node.op == "+":
            return operand, type_
        result = Operation("negate" if node.op == "-" else "~", (operand,), 1)
        return types.wrap(result, type_) if type_.wraps else result, type_

    def address(self, node: Any, kept: bool) -> Typed:
        """`&node`. An address that may be `kept` in a pointer lets the variable change unseen."""
        location = self._locate(node)
        escapes = [*location.effects, *(Operation("an index", (index,)) for index in location.subscripts)]
        if root := location.root:
            escapes.append(Escape(root, "has its address taken"))
            if kept and not root.is_array:
                root.unusable = root.unusable or "has its address taken, so a pointer may change it"
                root.overlap = f"the address of {root.name} is taken"
        return Operation("an address", tuple(escapes)), types.pointer_to(location.type)

    def _assign(self, node: Any, operator: str, value: Typed, postfix: bool = False) -> Typed:
        location = self._locate(node)
        target = self._storage(location)
        if operator:
            value = self.binary(operator, (target, location.type), value)
        return Assign(target, convert(*value, location.type), postfix), location.type

    def _locate(self, node: Any) -> _Location:
        match node:
            case c_ast.ID() if (symbol := self.symbols.variable(node.name)).variable:
                return _Location(symbol.variable, symbol.type)
            case c_ast.ArrayRef():
                return self._offset(node.name, self.lower(node.subscript))
            case c_ast.UnaryOp(op="*"):
                return self._offset(node.expr, (Constant(0), types.INT))
            case c_ast.StructRef():
                zero = (Constant(0), types.INT)
                record = self._offset(node.name, zero) if node.type == "->" else self._locate(node.name)
                type_, shared = self.symbols.member(record.type, node.field.name)
                members = (*record.members, node.field.name)
                return replace(record, type=type_, members=members, shared=shared or record.shared, strided=True)
        expression, type_ = self.lower(node)
        return _Location(None, type_, effects=(expression,))

    def _offset(self, pointer: Any, index: Typed) -> _Location:
        """The location `pointer[index]`."""
        if isinstance(pointer, c_ast.BinaryOp) and pointer.op in ("+", "-"):
            shift = self.lower(pointer.right)
            if shift[1].is_integer:
                total = Operation(pointer.op, (index[0], shift[0]))
                return self._offset(pointer.left, (total, types.LONG_LONG))
        base = self._locate(pointer)
        if index[1].is_address:  # i[A]
            return _Location(None, index[1].target or types.UNKNOWN, effects=(self._load(base)[0], index[0]))
        if base.root and not base.members:
            base.root.is_array = True
        target = base.type.target or types.UNKNOWN
        return replace(base, type=target, subscripts=(*base.subscripts, index[0]), strided=False)

    def _storage(self, location: _Location) -> Expression:
        variable = location.root
        if variable is None:
            return Operation(_INDIRECT, (*location.effects, Operation("an index", location.subscripts)))
        if location.members:
            name = ".".join((variable.name, *location.members))
            root, variable = variable, next((part for part in variable.parts if part.name == name), None)
            if variable is None:
                variable = Variable(name, root.kind, element_size=location.type.size, strided=location.strided)
                variable.overlap = f"{name} is part of a union" if location.shared else None
                variable.unusable = "is a member of a structure; copy it to a variable before #pragma scop"
                root.parts.append(variable)
            variable.is_array = variable.is_array or bool(location.subscripts)
        return Element(variable, location.subscripts) if location.subscripts else Read(variable)

    def _load(self, location: _Location) -> Typed:
        if location.root and location.type.is_address and (location.subscripts or location.members):
            escape = Escape(location.root, "has a part used as a pointer")
            return Operation("a pointer", (escape, *location.subscripts)), location.type
        return self._storage(location), location.type

    def _block_value(self, items: list[Any]) -> Typed:
        """A GNU statement expression, such as the macros `assert` and a type-safe `min` expand to."""
        if not items:
            return Constant(None), types.UNKNOWN
        first, rest = items[0], items[1:]
        if isinstance(first, c_ast.Decl) and first.init and not assigns(rest):
            return self.bind(first, self.lower(first.init), lambda: self._block_value(rest))
        value: Typed
        if isinstance(first, c_ast.If):
            then, otherwise = (self._block_value([arm] if arm else []) for arm in (first.iftrue, first.iffalse))
            value = choice(self.lower(first.cond)[0], then, otherwise)
        elif isinstance(first, c_ast.EmptyStatement):
            value = Constant(None), types.UNKNOWN
        elif isinstance(first, EXPRESSION_NODES):
            value = self.lower(first)
        else:
            return syntax.Jump("a statement inside an expression"), types.UNKNOWN
        if not rest:
            return value
        last = self._block_value(rest)
        return Operation("a statement expression", (value[0], last[0])), last[1]

    def bind(self, declaration: c_ast.Decl, value: Typed, body: Callable[[], Typed]) -> Typed:
        """Declare a variable that is never written again, and lower `body` with it in scope."""
        symbol = self.symbols.declare(declaration)
        if symbol is None or symbol.variable is None:
            return body()
        kind = "local" if symbol.type.is_address else "bound"
        symbol.variable = new_variable(declaration.name, kind, symbol.type)
        if symbol.type.is_address:
            symbol.variable.overlap = f"{declaration.name} is a pointer into another array"
        result, type_ = body()
        return Let(symbol.variable, convert(*value, symbol.type), result), type_


EXPRESSION_NODES = (
    *(c_ast.Assignment, c_ast.UnaryOp, c_ast.BinaryOp, c_ast.TernaryOp, c_ast.FuncCall, c_ast.Cast, c_ast.ExprList),
    *(c_ast.ID, c_ast.Constant, c_ast.ArrayRef, c_ast.StructRef, c_ast.CompoundLiteral),
)


def choice(condition: Expression, then: Typed, otherwise: Typed) -> Typed:
    type_ = types.common_type(then[1], otherwise[1])
    return Choice(condition, convert(*then, type_), convert(*otherwise, type_)), type_


def descendants(*nodes: Any) -> list[Any]:
    """The syntax nodes given and all below them."""
    found = list(nodes)
    for node in found:
        found.extend(node)
    return found


def assigns(nodes: list[Any]) -> bool:
    return any(
        isinstance(node, c_ast.Assignment) or (isinstance(node, c_ast.UnaryOp) and node.op[-2:] in ("++", "--", "&"))
        for node in descendants(*nodes)
    )


def _size(type_: Type) -> Expression:
    if type_.kind == "array" and type_.extent and type_.target:
        return Operation("*", (type_.extent, _size(type_.target)))
    return Constant(type_.size)
