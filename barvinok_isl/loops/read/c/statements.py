"""Lowers the statements of a function, and sets aside those in the regions to be counted."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, groupby

from pycparser import c_ast

from ...._support import control
from ..source import syntax, traversal
from ..source.syntax import (
    Address,
    Assign,
    Constant,
    Execute,
    Expression,
    Leave,
    Node,
    Operation,
    Place,
    Read,
    Variable,
)
from . import initialisers, types
from .calls import Calls
from .declarations import Declaration, TranslationUnit
from .expressions import descendants
from .locations import Location
from .storage import Exposed, block
from .types import Type, Typed

_MOST_FOLLOWED_TOKENS = 150_000  # Writing calls out can grow exponentially; beyond this they are not followed.
_STARTING_WITH_KEYWORD = (
    *(c_ast.Compound, c_ast.For, c_ast.If, c_ast.Label, c_ast.Return, c_ast.Continue, c_ast.While, c_ast.DoWhile),
    *(c_ast.Break, c_ast.Goto, c_ast.Switch, c_ast.Case, c_ast.Default),
)


@dataclass
class Part:
    """The statements between two pragmas, and those that were passed on the way from the part before."""

    body: list[Node] = field(default_factory=list)
    before: list[Node] = field(default_factory=list)


@dataclass
class Function:
    """`parts` has one entry for each range of tokens asked for; `body` is everything."""

    declaration: Declaration
    parts: dict[range, Part]
    result: Location | None = None  # where `return` puts its value, in a function that is called
    body: list[Node] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    initial: dict[Variable, Expression] = field(default_factory=dict)
    breaks: list[str] = field(default_factory=list)  # where `break` leads, innermost last
    inside: bool = False
    pending: list[Node] = field(default_factory=list)  # the statements since the last part


class Statements:
    def __init__(self, unit: TranslationUnit) -> None:
        self.unit, self.tokens = unit, unit.tokens
        self.expressions = Calls(unit, self._follow).expressions
        self.symbols, self.locations = self.expressions.symbols, self.expressions.locations
        self.recursive: set[Declaration] = set()
        self._stack: list[Function] = []
        self._followed_tokens = 0
        self._labels = count()

    @property
    def _function(self) -> Function:
        return self._stack[-1]

    def lower(self, declaration: Declaration, spans: Sequence[range]) -> Function:
        function = Function(declaration, {span: Part() for span in spans})
        self._lower(function, self.unit.definition(declaration), None)
        return function

    def _lower(
        self, function: Function, definition: c_ast.FuncDef, arguments: Sequence[Typed] | None
    ) -> list[Expression]:
        """Fill in the body, and give the assignments of the arguments to the formals."""
        self._stack.append(function)
        try:
            with self.symbols.scope(isolated=True):
                declared = {formal.name: formal for formal in definition.param_decls or ()}
                assignments = []
                for position, formal in enumerate(_formals(definition)):
                    formal = declared.get(formal.name, formal)
                    symbol = self.symbols.declare(formal, "argument" if arguments is None else "local", is_formal=True)
                    if symbol and symbol.variable:
                        function.variables.append(symbol.variable)
                        if arguments is not None:
                            location = Location(Address(symbol.variable), symbol.type, formal.name)
                            assignments.append(self.locations.assign(location, arguments[position]))
                function.body = self._block(definition.body.block_items or [])
        finally:
            self._stack.pop()
        return assignments

    def _follow(self, callee: Declaration, arguments: Sequence[Typed], result: Type, place: Place) -> Expression | None:
        definition = self.unit.parsed(callee)
        if any(function.declaration is callee for function in self._stack):
            self.recursive.add(callee)
        if definition is None or callee in self.recursive or self._followed_tokens > _MOST_FOLLOWED_TOKENS:
            return None
        self._followed_tokens += len(callee.span)
        if len(_formals(definition)) > len(arguments):
            return None
        value = self.symbols.new_variable(f"{callee.name}_result", "local", result)
        function = Function(callee, {}, Location(Address(value), result, value.name))
        assignments = self._lower(function, definition, arguments)
        if callee in self.recursive:
            return None
        if traversal.failure(function.body):
            return syntax.Failure(f"the call to {callee.name}")
        refused = any(isinstance(node, syntax.Refusal) for node in traversal.all_nodes(function.body))
        if refused or traversal.ways_out(function.body) - {syntax.RETURN} or len(assignments) != len(arguments):
            return None
        passing = Execute(place, assignments, f"the arguments of {callee.name}", optional=True)
        body: list[Node] = [passing, syntax.Block(place, syntax.RETURN, function.body)]
        return syntax.Call(body, Constant(None) if result.kind == "void" else Read(value))

    def _declare(self, node: c_ast.Node) -> list[Expression]:
        """Declare a name, and give the assignment that its initialiser amounts to."""
        symbol = self.symbols.declare(node)
        if symbol is None or (variable := symbol.variable) is None:
            return []
        self._function.variables.append(variable)
        if node.init is None or "static" in node.storage:
            return []
        location = Location(Address(variable), symbol.type, variable.name)
        if parts := initialisers.assignments(self.locations, location, node.init):
            return parts
        value = self.expressions.lower(node.init)
        if symbol.type.kind == "array":
            if symbol.type.extent is None:
                return [value[0], Exposed("is initialised as a whole", (Address(variable),))]
            return [Assign(block(Address(variable), self.symbols.size_of(symbol.type)), value[0])]
        assignment = self.locations.assign(location, value)
        if isinstance(assignment, Assign):
            self._function.initial[variable] = assignment.value
        return [assignment]

    def _start(self, node: c_ast.Node) -> int:
        """The position of a statement's first token."""
        if isinstance(node, _STARTING_WITH_KEYWORD):
            return int(node.coord.line) - 1
        lines = [part.coord.line for part in descendants(node) if part.coord and part.coord.line > 0]
        return self.tokens.statement_start(min(lines) - 1)

    def _header(self, start: int) -> str:
        """The text of `for (...)`, `if (...)` and their like."""
        return self.tokens.text(start, self.tokens.closing(start + 1) + 1)

    def _block(self, items: Iterable[c_ast.Node | None]) -> list[Node]:
        """The declarators of one declaration come as several nodes with one start."""
        function = self._function
        nodes: list[Node] = []
        for start, grouped in groupby((item for item in items if item is not None), self._start):
            control.checkpoint()
            group = list(grouped)
            while isinstance(group[0], c_ast.Label):
                if f"goto {group[0].name}" in traversal.ways_out(nodes):
                    nodes = [syntax.Block(self.tokens.places[start], f"goto {group[0].name}", nodes)]
                group = [group[0].stmt or c_ast.EmptyStatement(group[0].coord)]
                start = self._start(group[0])
            span = None if function.inside else next((span for span in function.parts if start in span), None)
            function.inside = function.inside or span is not None
            lowered = self._statement(group, start)
            if span is not None:
                function.inside = False
                function.parts[span].body += lowered
                function.parts[span].before += function.pending
                function.pending = []
            elif not function.inside:
                function.pending += lowered
            nodes += lowered
        return nodes

    def _statement(self, group: list[c_ast.Node], start: int) -> list[Node]:
        node, place = group[0], self.tokens.places[start]
        match node:
            case c_ast.Decl() | c_ast.Typedef():
                assignments = [assignment for declarator in group for assignment in self._declare(declarator)]
                initialised = any(getattr(declarator, "init", None) for declarator in group)
                return [Execute(place, assignments, self.tokens.statement_text(start))] if initialised else []
            case c_ast.Compound() if self.tokens.words[start] != "(":
                with self.symbols.scope():
                    return self._block(node.block_items or [])
            case c_ast.For() | c_ast.While():
                with self.symbols.scope():
                    return [self._loop(node, place, self._header(start))]
            case c_ast.DoWhile():
                return [self._do_while(node, place)]
            case c_ast.Switch():
                with self.symbols.scope():
                    return self._switch(node, place, self._header(start))
            case c_ast.If():
                condition, then = self._value(node.cond), self._block([node.iftrue])
                return [syntax.If(place, condition, then, self._block([node.iffalse]), self._header(start))]
            case c_ast.Return():
                return [Leave(place, syntax.RETURN, self._returned(node.expr), self.tokens.statement_text(start))]
            case c_ast.FuncCall(name=c_ast.ID(name="exit"), args=c_ast.ExprList(exprs=[c_ast.Constant(value="0")])):
                if len(self._stack) == 1:
                    return [Leave(place, syntax.RETURN)]
            case c_ast.Continue():
                return [Leave(place, syntax.CONTINUE)]
            case c_ast.Break():
                return [Leave(place, (self._function.breaks or [syntax.BREAK])[-1])]
            case c_ast.Goto():
                return [Leave(place, f"goto {node.name}")]
            case c_ast.Case() | c_ast.Default():
                return [syntax.Refusal(place, "a case label inside another statement", (), self._block(node.stmts))]
            case c_ast.EmptyStatement() | c_ast.StaticAssert() | c_ast.Pragma():
                return []
            case c_ast.AttributedStatement() | c_ast.AttributeDeclaration():
                return self._block([getattr(node, "stmt", None)])
        return [Execute(place, [self._value(node)], self.tokens.statement_text(start))]

    def _value(self, node: c_ast.Node) -> Expression:
        return self.expressions.lower(node)[0]

    def _returned(self, node: c_ast.Node | None) -> list[Expression]:
        if node is None:
            return []
        value, result = self.expressions.lower(node), self._function.result
        return [value[0] if result is None else self.locations.assign(result, value)]

    def _sequence(self, node: c_ast.Node | None) -> list[Expression]:
        if isinstance(node, c_ast.DeclList):
            return [assignment for declarator in node.decls for assignment in self._declare(declarator)]
        parts = node.exprs if isinstance(node, c_ast.ExprList) else [node] if node else []
        return [self._value(part) for part in parts]

    def _breakable(self, items: Iterable[c_ast.Node | None], label: str) -> list[Node]:
        self._function.breaks.append(label)
        nodes = self._block(items)
        self._function.breaks.pop()
        return nodes

    def _loop(self, node: c_ast.For | c_ast.While, place: Place, text: str) -> Node:
        start, test, advance = self._sequence(getattr(node, "init", None)), node.cond, getattr(node, "next", None)
        compared = isinstance(test, c_ast.BinaryOp) and test.op in syntax.COMPARISONS
        counted = test.left if compared else test
        if (
            advance is None
            and isinstance(counted, c_ast.UnaryOp)
            and counted.op == "p--"
            and isinstance(counted.expr, c_ast.ID)
        ):
            # for (i = n; i-- > 0;) is for (i = n, i--; (type of i) (i + 1) > 0; i--).
            current = self.expressions.lower(counted.expr)
            condition = types.convert(*self.expressions.binary("+", current, (Constant(1), types.INT)), current[1])
            if compared:
                bound = self.expressions.lower(test.right)
                condition = self.expressions.binary(test.op, (condition, current[1]), bound)[0]
            start, advance = [*start, self._value(counted)], counted
        else:
            condition = self._value(test) if test else Constant(1)
        header = syntax.Loop(place, start, condition, self._sequence(advance), (), text)
        if not self._function.inside:
            self._function.pending.append(header)
        return replace(header, body=self._breakable([node.stmt], syntax.BREAK))

    def _do_while(self, node: c_ast.DoWhile, place: Place) -> Node:
        once = isinstance(node.cond, c_ast.Constant) and node.cond.value == "0"
        label = f"end {next(self._labels)}" if once else syntax.BREAK
        body = syntax.Block(place, syntax.CONTINUE, self._breakable([node.stmt], label))
        if once:
            return syntax.Block(place, label, [body])
        closing = min(part.coord.line for part in descendants(node.cond) if part.coord and part.coord.line > 0) - 1
        while self.tokens.words[closing] != "while":
            closing -= 1
        end = self.tokens.places[closing]
        test = syntax.If(end, self._value(node.cond), (), [Leave(end, syntax.BREAK)], self._header(closing))
        return syntax.Loop(place, (), Constant(1), (), [body, test], "do")

    def _switch(self, node: c_ast.Switch, place: Place, text: str) -> list[Node]:
        """Each case is the end of a block that holds the tests and the cases before it."""
        value, type_ = self.expressions.lower(node.cond)
        type_ = types.promoted(type_)
        subject, end = self.symbols.new_variable("the value of the switch", "bound", type_), f"end {next(self._labels)}"
        items = (node.stmt.block_items or []) if isinstance(node.stmt, c_ast.Compound) else [node.stmt]
        labels = {item: f"case {next(self._labels)}" for item in items if isinstance(item, c_ast.Case | c_ast.Default)}
        nodes: list[Node] = [Execute(place, [Assign(Read(subject), value)], text, optional=True)]
        for item, label in labels.items():
            if isinstance(item, c_ast.Case):
                matches = Operation("==", (Read(subject), types.convert(*self.expressions.lower(item.expr), type_)))
                nodes.append(syntax.If(place, matches, [Leave(place, label)], (), text))
        nodes.append(Leave(place, next((labels[item] for item in labels if isinstance(item, c_ast.Default)), end)))
        for item in items:
            if item in labels:
                nodes = [syntax.Block(place, labels[item], nodes)]
            nodes += self._breakable(item.stmts or [] if item in labels else [item], end)
        return [syntax.Block(place, end, nodes)]


def _formals(definition: c_ast.FuncDef) -> list[c_ast.Node]:
    listed = getattr(definition.decl.type, "args", None)
    return [formal for formal in (listed.params if listed else ()) if getattr(formal, "name", None)]
