"""What names mean: scopes, declared types and the variables that stand for them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from pycparser import c_ast

from ..source.affine import constant_value
from ..source.syntax import UNKNOWN_SIZE, Constant, Expression, Kind, Operation, Variable
from . import types
from .declarations import Declaration, TranslationUnit
from .records import Records
from .tokens import OPENING, VECTOR_BYTES
from .types import Type, Typed


@dataclass
class Symbol:
    """A variable; or an enumerator, which has a `value`; or else a typedef or a function."""

    type: Type
    variable: Variable | None = None
    value: Expression | None = None
    declared: bool = True


class Symbols:
    """`lower` turns the syntax of an expression into an expression and its type."""

    def __init__(self, unit: TranslationUnit, lower: Callable[[c_ast.Node], Typed]) -> None:
        self.unit, self.lower = unit, lower
        self.globals: dict[str, Symbol] = {}
        self.scopes: list[dict[str, Symbol]] = []
        self.types: dict[Variable, Type] = {}  # of all variables, in the order of their making
        self.records = Records(self.type_of, self._definition, self._is_plain)
        self._statics: dict[c_ast.Node, Variable] = {}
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
        symbol = self.globals[name] = Symbol(type_, self.new_variable(name, "global", type_), declared=unreadable)
        if unreadable and symbol.variable:
            symbol.variable.unusable = "has a declaration that cannot be parsed"
        return symbol

    def declare(self, node: c_ast.Node, kind: Kind = "local", *, is_formal: bool = False) -> Symbol | None:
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
        if isinstance(node, c_ast.Typedef) and type_.kind != "vector" and not self._is_plain(node):
            type_ = replace(type_, realigned=True)
        if type_.kind == "array" and type_.extent is None and isinstance(getattr(node, "init", None), c_ast.InitList):
            type_ = _with_length(type_, node.init)
        declared = type_
        if is_formal and type_.kind in ("function", "array"):
            type_ = types.pointer_to(type_.target if type_.kind == "array" and type_.target else type_)
        symbol = Symbol(type_)
        if isinstance(node, c_ast.Decl) and type_.kind != "function":
            earlier = None if self.scopes else self.globals.get(node.name)
            kind = "global" if not self.scopes or "static" in node.storage else kind
            symbol.variable = (earlier and earlier.variable) or self._statics.get(node)
            symbol.variable = symbol.variable or self.new_variable(node.name, kind, type_)
            if kind == "global":
                self._statics[node] = symbol.variable
            if declared.kind == "array":
                self.types[symbol.variable] = declared  # That of a formal tells the extent of what it points to.
            constant = "const" in type_.qualifiers or "constexpr" in node.storage
            if kind == "global" and node.init and constant and type_.is_integer:
                symbol.variable.definition = types.convert(*self.lower(node.init), type_)
        self._innermost()[node.name] = symbol
        return symbol

    def type_of(self, node: c_ast.Node) -> Type:
        match node:
            case c_ast.TypeDecl() | c_ast.Typename():
                return self.type_of(node.type).qualified(node.quals or [])
            case c_ast.PtrDecl():
                return types.pointer_to(self.type_of(node.type))
            case c_ast.ArrayDecl():
                return self._array(node)
            case c_ast.FuncDecl():
                return self._function(node)
            case c_ast.IdentifierType():
                named = types.basic_type(node.names) or self.find(node.names[0])
                return named.type if isinstance(named, Symbol) else named or types.UNKNOWN
            case c_ast.Struct() | c_ast.Union():
                if node.name and node.decls is not None:
                    self._innermost()[f"struct {node.name}"] = Symbol(Type("record", node=node))
                local = (scope[tag] for scope in reversed(self.scopes) if (tag := f"struct {node.name}") in scope)
                return next(local, Symbol(Type("record", node=node))).type
            case c_ast.Enum():
                self._enumerate(node)
                return types.INT
            case c_ast.TypeOf():
                return self.type_of(node.expr) if isinstance(node.expr, c_ast.Typename) else self.lower(node.expr)[1]
        return types.UNKNOWN

    def new_variable(self, name: str, kind: Kind, type_: Type) -> Variable:
        variable = Variable(name, kind)
        self.describe(variable, type_)
        return variable

    def describe(self, variable: Variable, type_: Type) -> None:
        """Give a variable its type, or a better one."""
        self.types[variable] = type_
        element, extent = type_.element, self.records.extent(replace(type_.element, realigned=False))
        if element.kind == "record" and element.realigned:
            extent = None
        variable.is_array, variable.is_pointer = type_.kind == "array", type_.kind == "pointer"
        variable.shape, variable.element_size = type_.extents, extent.size if extent else None
        typed = element.kind not in ("void", "undeclared")
        variable.unsized = f"the size of an element of {variable.name} is not known" if typed and not extent else None
        variable.bounds = type_.range if type_.wraps else None
        variable.unusable = None
        if type_.qualifiers & {"volatile", "_Atomic"}:
            variable.unusable = "is volatile"
        elif not (type_.is_integer or type_.is_address):
            variable.unusable = "is a plain char, whose sign varies" if type_.size == 1 else "is not an integer"

    def size_of(self, type_: Type) -> Expression:
        """The value of `sizeof`."""
        if type_.kind == "array":
            inner = self.size_of(type_.target or types.UNKNOWN)
            return Constant(None) if type_.extent is None else Operation("*", (type_.extent, inner))
        extent = self.records.extent(type_ if type_.kind == "record" else replace(type_, realigned=False))
        return Constant(extent.size if extent else 1 if type_.kind == "void" else None)

    def stride(self, type_: Type) -> Expression:
        """The distance between elements of the type, with UNKNOWN_SIZE for a size that is not known."""
        if type_.kind == "array" and type_.extent and type_.target:
            return Operation("*", (type_.extent, self.stride(type_.target)))
        size = self.size_of(type_)
        return Constant(UNKNOWN_SIZE) if size == Constant(None) and type_.kind != "array" else size

    def _array(self, node: c_ast.ArrayDecl) -> Type:
        element = self.type_of(node.type)
        if isinstance(node.dim, c_ast.BinaryOp) and getattr(node.dim.left, "name", None) == VECTOR_BYTES:
            size = constant_value(self.lower(node.dim.right)[0])
            return Type("vector", size, target=element) if size and element.size else types.UNKNOWN
        extent = self.lower(node.dim)[0] if node.dim and getattr(node.dim, "name", None) != "*" else None
        return Type("array", target=element, extent=extent)

    def _function(self, node: c_ast.FuncDecl) -> Type:
        """Of the formals, only whether they point to constants matters, so their extents are not looked at."""
        formals = []
        for formal in node.args.params if node.args else ():
            if not isinstance(formal, c_ast.Decl | c_ast.Typename):
                break
            target = formal.type.type if isinstance(formal.type, c_ast.PtrDecl | c_ast.ArrayDecl) else None
            formals.append(types.pointer_to(types.UNKNOWN.qualified(getattr(target, "quals", None) or [])))
        return Type("function", target=self.type_of(node.type), formals=tuple(formals))

    def _definition(self, node: c_ast.Node) -> c_ast.Node | None:
        """The structure or union with its members."""
        if node.decls is not None:
            return node
        tagged = self.find(f"struct {node.name}")
        return tagged.type.node if tagged else None

    def _is_plain(self, node: c_ast.Node) -> bool:
        """Whether no attribute or pragma changes the layout of a structure, or of the type that a typedef names."""
        tokens, start = self.unit.tokens, node.coord.line - 1
        if tokens.packed_from is not None and start >= tokens.packed_from and not isinstance(node, c_ast.Typedef):
            return False
        if not tokens.realigned:
            return True
        end = start
        while end < len(tokens.words) - 1 and tokens.words[end] != ";":
            end = 1 + (tokens.closing(end) if tokens.words[end] in OPENING else end)
        start = tokens.statement_start(start)
        return not any(start <= position <= end for position in tokens.realigned)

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


def _with_length(type_: Type, initial: c_ast.InitList) -> Type:
    """`int a[] = {1, 2}` has two elements, unless designators or left-out braces hide their number."""
    nested = type_.target is not None and type_.target.kind in ("array", "record")
    plain = all(
        isinstance(part, c_ast.InitList) == nested and not isinstance(part, c_ast.NamedInitializer)
        for part in initial.exprs
    )
    return replace(type_, extent=Constant(len(initial.exprs))) if plain else type_
