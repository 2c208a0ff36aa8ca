"""Lowers C expressions, making their conversions explicit."""

from __future__ import annotations

from collections.abc import Callable

from pycparser import c_ast

from ..source import syntax
from ..source.syntax import Assign, Choice, Constant, Expression, Let, Operation
from . import types
from .declarations import TranslationUnit
from .locations import Location, Locations
from .storage import in_turn
from .symbols import Symbols
from .types import Typed, convert

_OF_INTEGERS = {"/": "trunc/", "%": "trunc%"}


class Expressions:
    """`call` lowers a function call, given its syntax."""

    def __init__(self, unit: TranslationUnit, call: Callable[[c_ast.FuncCall], Typed]) -> None:
        self.symbols, self.call = Symbols(unit, self.lower), call
        self.locations = Locations(self.symbols, self.lower)

    def lower(self, node: c_ast.Node) -> Typed:
        match node:
            case c_ast.Constant():
                return types.literal(node.value)
            case c_ast.ID(name="__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__"):
                return Constant(None), types.UNKNOWN
            case c_ast.ID() if (symbol := self.symbols.variable(node.name)).variable is None:
                return symbol.value or Operation(f"the function {node.name}"), symbol.type
            case c_ast.ID() | c_ast.ArrayRef() | c_ast.StructRef() | c_ast.UnaryOp(op="*"):
                return self.locations.load(self.locations.locate(node))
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
                value = convert(*self.lower(node.expr), target)
                # The wrapper keeps subscripts on the two sides of a cast apart.
                return in_turn(value) if target.is_address else value, target
            case c_ast.FuncCall():
                return self.call(node)
            case c_ast.ExprList():
                parts = [self.lower(part) for part in node.exprs]
                return in_turn(*(part for part, _ in parts)), parts[-1][1]
            case c_ast.Compound():
                with self.symbols.scope():
                    return self._block_value(node.block_items or [])
            case c_ast.InitList():
                parts = [self.lower(part) for part in node.exprs]
                kept = (self.locations.exposed(part, "is kept in an initialiser") for part in parts)
                return Operation("an initialiser list", tuple(kept)), types.VOID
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
        if operator in ("+", "-") and (left[1].is_address or right[1].is_address):
            return self._pointer_arithmetic(operator, left, right)
        if operator in ("<<", ">>"):
            type_, operands = types.promoted(left[1]), (left[0], right[0])
        else:
            type_ = types.common_type(left[1], right[1])
            # Beside an operand of unknown type, which is not affine, an integer is left alone and so is not blamed.
            first, second = (
                value
                if not type_.is_integer and type_.kind != "real" and own.is_integer
                else convert(value, own, type_)
                for value, own in (left, right)
            )
            operands = (first, second)
        if operator in syntax.COMPARISONS:
            return Operation(operator, operands), types.INT
        result = Operation(
            _OF_INTEGERS.get(operator, operator) if type_.is_integer else operator,
            operands,
            type_.lanes,
            type_.floating,
        )
        return types.wrap(result, type_) if type_.wraps and operator in ("+", "-", "*", "<<") else result, type_

    def _unary(self, node: c_ast.UnaryOp) -> Typed:
        if node.op in ("sizeof", "_Alignof"):
            is_type = isinstance(node.expr, c_ast.Typename)
            size = self.symbols.size_of(self.symbols.type_of(node.expr) if is_type else self.lower(node.expr)[1])
            return size if node.op == "sizeof" else Constant(None), types.SIZE
        if node.op == "&":
            if isinstance(node.expr, c_ast.ID) and self.symbols.variable(node.expr.name).variable is None:
                return self.lower(node.expr)
            location = self.locations.locate(node.expr)
            return in_turn(location.address), types.pointer_to(location.type)
        if node.op.lstrip("p") in ("++", "--"):
            return self._assign(node.expr, node.op[-1], (Constant(1), types.INT), postfix=node.op[0] == "p")
        operand, type_ = self.lower(node.expr)
        if node.op == "!":
            return Operation("not", (operand,)), types.INT
        type_ = types.promoted(type_)
        if node.op == "+":
            return operand, type_
        result = Operation("negate" if node.op == "-" else "~", (operand,), type_.lanes, type_.floating)
        return types.wrap(result, type_) if type_.wraps else result, type_

    def _pointer_arithmetic(self, operator: str, left: Typed, right: Typed) -> Typed:
        if left[1].is_address and right[1].is_address:
            distance = Operation("-", (left[0], right[0]))
            return Operation("trunc/", (distance, self.symbols.stride(left[1].target or types.UNKNOWN))), types.LONG
        pointer, position = (left, right[0]) if left[1].is_address else (right, left[0])
        position = Operation("negate", (position,)) if operator == "-" else position
        return self.locations.offset(pointer, position), types.pointer_to(pointer[1].target or types.UNKNOWN)

    def _assign(self, node: c_ast.Node, operator: str, value: Typed, postfix: bool = False) -> Typed:
        location = self.locations.locate(node)
        if not operator:
            return self.locations.assign(location, value), location.type
        target = self.locations.storage(location)
        value = self.binary(operator, (target, location.type), value)
        return Assign(target, convert(*value, location.type), postfix), location.type

    def _block_value(self, items: list[c_ast.Node]) -> Typed:
        """A GNU statement expression, such as the macros `assert` and a type-safe `min` expand to."""
        if not items:
            return Constant(None), types.UNKNOWN
        first, rest = items[0], items[1:]
        if is_scalar_declaration(first) and not assigns(rest):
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
            return Operation(syntax.NESTED_STATEMENT, cost=None), types.UNKNOWN
        if not rest:
            return value
        last = self._block_value(rest)
        return in_turn(value[0], last[0]), last[1]

    def bind(self, declaration: c_ast.Decl, value: Typed, body: Callable[[], Typed]) -> Typed:
        """Declare a variable that is never written again, and lower `body` with it in scope."""
        symbol = self.symbols.declare(declaration)
        if symbol is None or symbol.variable is None:
            return body()
        symbol.variable.kind = "local" if symbol.type.kind == "record" else "bound"
        result, type_ = body()
        if symbol.type.kind == "record":
            location = Location(syntax.Address(symbol.variable), symbol.type)
            return in_turn(self.locations.assign(location, value), result), type_
        return Let(symbol.variable, convert(*value, symbol.type), result), type_


EXPRESSION_NODES = (
    *(c_ast.Assignment, c_ast.UnaryOp, c_ast.BinaryOp, c_ast.TernaryOp, c_ast.FuncCall, c_ast.Cast, c_ast.ExprList),
    *(c_ast.ID, c_ast.Constant, c_ast.ArrayRef, c_ast.StructRef, c_ast.CompoundLiteral),
)


def choice(condition: Expression, then: Typed, otherwise: Typed) -> Typed:
    type_ = types.common_type(then[1], otherwise[1])
    return Choice(condition, convert(*then, type_), convert(*otherwise, type_)), type_


def descendants(*nodes: c_ast.Node) -> list[c_ast.Node]:
    """The syntax nodes given and all below them."""
    found = list(nodes)
    for node in found:
        found.extend(node)
    return found


def assigns(nodes: list[c_ast.Node]) -> bool:
    return any(
        isinstance(node, c_ast.Assignment) or (isinstance(node, c_ast.UnaryOp) and node.op[-2:] in ("++", "--", "&"))
        for node in descendants(*nodes)
    )


def is_scalar_declaration(node: c_ast.Node) -> bool:
    """Whether it declares a variable, with an initial value and without a pointer, an extent or braces."""
    plain = isinstance(node, c_ast.Decl) and isinstance(node.type, c_ast.TypeDecl) and not node.storage
    return plain and node.init is not None and not isinstance(node.init, c_ast.InitList)
