"""Lowers what can be assigned to: variables, elements, members, and what pointers point to."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from pycparser import c_ast

from ..source import syntax
from ..source.syntax import Address, Assign, Constant, Expression, Let, Operation, Read, Variable
from . import types
from .points_to import is_allocation
from .storage import SAME_ELEMENT, Exposed, Member, Offset, Stored, in_turn
from .symbols import Symbols
from .types import Type, Typed, convert

_MOST_MEMBERS_APART = 16


@dataclass(frozen=True)
class Location:
    address: Expression
    type: Type
    name: str = "allocated"  # for an array that is allocated and stored here


class Locations:
    """`lower` turns the syntax of an expression into an expression and its type."""

    def __init__(self, symbols: Symbols, lower: Callable[[c_ast.Node], Typed]) -> None:
        self.symbols, self.lower = symbols, lower
        words = symbols.unit.tokens.words
        self.opened: set[tuple[str, ...]] = set()  # the structures of numbers whose members the code uses
        self.copied: set[tuple[str, ...]] = set()  # those that it copies as a whole
        self.apart: set[tuple[str, ...]] = set()  # those whose copies are to be lowered member by member
        self._member_names = {name for before, name in pairwise(words) if before in (".", "->")}

    def locate(self, node: c_ast.Node) -> Location:
        match node:
            case c_ast.ID() if variable := (symbol := self.symbols.variable(node.name)).variable:
                return Location(Address(variable), symbol.type, variable.name)
            case c_ast.ArrayRef():
                pointer, position = self._pointer(node.name), self.lower(node.subscript)
                if position[1].is_address:  # i[A]
                    pointer, position = position, pointer
                return self._element(pointer, position[0], node.name)
            case c_ast.UnaryOp(op="*"):
                return self._element(self._pointer(node.expr), SAME_ELEMENT, node.expr)
            case c_ast.StructRef():
                record = self.locate(c_ast.UnaryOp("*", node.name) if node.type == "->" else node.name)
                self.opened.add(self._numbers_in(record.type))
                return self.member(record, node.field.name)
        value, type_ = self.lower(node)
        temporary = self.symbols.new_variable("temporary", "local", type_)
        return Location(
            in_turn(self.assign(Location(Address(temporary), type_), (value, type_)), Address(temporary)), type_
        )

    def member(self, record: Location, name: str) -> Location:
        field = self.symbols.records.fields(record.type).get(name)
        type_ = types.UNKNOWN if field is None else field.type
        if field is not None and field.is_bits:
            type_ = Type("bits")
        extent = self.symbols.records.extent(record.type)
        stride, shared = extent.size if extent else syntax.UNKNOWN_SIZE, field is not None and field.shared
        member = Member("a member", (record.address,), name=name, type=type_, stride=stride, shared=shared)
        return Location(member, type_, f"{record.name}.{name}")

    def offset(self, pointer: Typed, position: Expression) -> Offset:
        element = pointer[1].target or types.UNKNOWN
        return Offset("an address", (pointer[0], position), element=element, size=self.symbols.stride(element))

    def storage(self, location: Location) -> Expression:
        if isinstance(location.address, Address):
            return Read(location.address.array)
        return Stored("an access", (location.address, self.symbols.stride(location.type)), type=location.type)

    def load(self, location: Location) -> Typed:
        """An array, or a function, decays to its address."""
        return location.address if location.type.kind in ("array", "function") else self.storage(
            location
        ), location.type

    def assign(self, location: Location, value: Typed) -> Expression:
        if (array := is_allocation(value[0])) and location.type.kind == "pointer" and location.type.target:
            array.name = location.name
            self.symbols.describe(array, types.array_of(location.type.target))
        if location.type.kind == "record":
            return self._copy(location, value[0])
        return Assign(self.storage(location), convert(*value, location.type))

    def exposed(self, value: Typed, how: str, changes: bool = True) -> Expression:
        """The value, as handed to code that may read and write all that it points to."""
        expression, type_ = value
        if type_.kind == "record" and (address := address_of(expression)):
            return in_turn(expression, Exposed(how, (address,), copied=True)) if _is_pure(address) else expression
        if type_.is_address or type_.kind == "unknown":
            return Exposed(how, (expression,), changes=changes and not (type_.target and type_.target.is_constant))
        return expression

    def _element(self, pointer: Typed, position: Expression, node: c_ast.Node) -> Location:
        while isinstance(node, c_ast.ArrayRef):
            node = node.name
        name = node.name if isinstance(node, c_ast.ID) else "allocated"
        return Location(self.offset(pointer, position), pointer[1].target or types.UNKNOWN, name)

    def _pointer(self, node: c_ast.Node) -> Typed:
        """What has a subscript is a pointer, even if its type is not known; a vector is an array of its lanes."""
        if not isinstance(node, c_ast.ID | c_ast.ArrayRef | c_ast.StructRef):
            return self.lower(node)
        if isinstance(node, c_ast.ID):
            symbol = self.symbols.variable(node.name)
            if symbol.variable is None:
                return self.lower(node)
            if not symbol.type.is_address and (not symbol.declared or symbol.type.kind == "unknown"):
                symbol.type = types.pointer_to(types.UNKNOWN if symbol.declared else types.UNDECLARED)
                self.symbols.describe(symbol.variable, symbol.type)
        location = self.locate(node)
        if location.type.kind == "vector" and location.type.target:
            return in_turn(location.address), types.pointer_to(location.type.target)
        if location.type.kind in ("unknown", "undeclared"):
            type_ = types.pointer_to(location.type)
            return Stored("an access", (location.address, Constant(syntax.UNKNOWN_SIZE)), type=type_), type_
        return self.load(location)

    def _copy(self, destination: Location, value: Expression) -> Expression:
        """A structure is copied as a whole. Its integers and pointers are then assigned once more, for their values."""
        paths, source = list(self._steering_members(destination.type)), address_of(value)
        if numbers := self._numbers_in(destination.type):
            self.copied.add(numbers)
        if is_apart := numbers in self.apart:
            paths = [(name,) for name in numbers]
        if not paths or source is None:
            return Assign(self.storage(destination), value)
        bound = []

        def once(address: Expression) -> Expression:
            if _is_pure(address):
                return address
            bound.append((Variable("an address", "bound", is_pointer=True), address))
            return Read(bound[-1][0])

        ends = Location(once(destination.address), destination.type), Location(once(source), destination.type)
        copies: list[Expression] = []
        for path in paths:
            into, out_of = ends
            for name in path:
                into, out_of = self.member(into, name), self.member(out_of, name)
            copies.append(Assign(self.storage(into), self.storage(out_of)))
        whole = Assign(self.storage(ends[0]), value if isinstance(value, syntax.Call) else self.storage(ends[1]))
        result: Expression = in_turn(whole, syntax.Unrecorded(in_turn(*copies)))
        if is_apart:
            result = in_turn(value, *copies) if isinstance(value, syntax.Call) else in_turn(*copies)
        for variable, address in reversed(bound):
            result = Let(variable, address, result)
        return result

    def _numbers_in(self, record: Type) -> tuple[str, ...]:
        """The members of a small structure that holds only numbers, such as a complex number or a point."""
        fields = self.symbols.records.fields(record)
        plain = all(
            (field.type.is_integer or field.type.kind == "real") and not (field.shared or field.is_bits)
            for field in fields.values()
        )
        return tuple(fields) if plain and len(fields) <= _MOST_MEMBERS_APART else ()

    def _steering_members(self, record: Type) -> Iterator[tuple[str, ...]]:
        """The integers and pointers in a structure, if the code names them anywhere."""
        for name, field in self.symbols.records.fields(record).items():
            if name in self._member_names and not field.is_bits:
                if field.type.kind == "record":
                    yield from ((name, *path) for path in self._steering_members(field.type))
                elif field.type.is_integer or field.type.kind == "pointer":
                    yield (name,)


def address_of(value: Expression) -> Expression | None:
    """Where the value of a structure lies."""
    match value:
        case Read(variable) | syntax.Call(_, Read(variable)):
            return Address(variable)
        case Stored(operands=(address, _)):
            return address
    return None


def _is_pure(address: Expression) -> bool:
    """Whether it may be evaluated again at no cost: it is made of variables and their members."""
    match address:
        case Member(operands=(inner,)) | Offset(operands=(inner, Constant() | Read())):
            return _is_pure(inner)
        case Stored(operands=(inner, _), type=Type(kind="pointer")):
            return _is_pure(inner)
    return isinstance(address, Address | Read) and not isinstance(address, Operation)
