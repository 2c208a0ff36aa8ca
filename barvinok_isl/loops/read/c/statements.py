"""Lowers the statements of a function, and sets aside those in the regions to be counted."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Any

from pycparser import c_ast

from ...._support import control
from ..source import syntax
from ..source.syntax import Assign, Constant, Execute, Expression, Node, Operation, Read, Refusal, Region, Variable
from . import types
from .calls import Calls
from .declarations import Declaration, TranslationUnit
from .expressions import descendants

_REFUSED = {
    c_ast.While: "a while loop has no affine trip count; write it as a for loop",
    c_ast.DoWhile: "a do-while loop has no affine trip count; write it as a for loop",
    c_ast.Break: "break leaves a loop early, which is not affine control flow; put its test in the loop's condition",
    c_ast.Goto: "goto is not affine control flow",
    c_ast.Switch: "switch is not supported; write it with if and else",
    c_ast.Case: "a case label is not affine control flow",
    c_ast.Default: "a default label is not affine control flow",
}


@dataclass
class Function:
    """`regions` holds a region for each range of tokens asked for; `body` is everything."""

    spans: Sequence[range]
    regions: dict[range, Region]
    body: list[Node] = field(default_factory=list)
    variables: list[Variable] = field(default_factory=list)
    initial: dict[Variable, Expression] = field(default_factory=dict)
    targets: set[str] = field(default_factory=set)
    inside: bool = False
    pending: list[Node] = field(default_factory=list)  # the statements since the last region


class Statements:
    def __init__(self, unit: TranslationUnit) -> None:
        self.unit, self.tokens = unit, unit.tokens
        self.expressions = Calls(unit, lambda declaration: self.lower(declaration, []).body).expressions
        self.symbols = self.expressions.symbols
        self._function = Function([], {})

    def lower(self, declaration: Declaration, spans: Sequence[range]) -> Function:
        definition = self.unit.definition(declaration)
        caller, function = self._function, Function(spans, {span: Region() for span in spans})
        words = self.tokens.words
        function.targets = {words[at + 1] for at in declaration.span if words[at] == "goto"}
        self._function = function
        try:
            with self.symbols.scope(isolated=True):
                formals = getattr(definition.decl.type, "args", None)
                for formal in definition.param_decls or (formals.params if formals else ()):
                    self._declare(formal, "argument")
                function.body = self._block(definition.body.block_items or [])
        finally:
            self._function = caller
        return function

    def _declare(self, node: Any, kind: str = "local") -> list[Expression]:
        """Declare a name, and give the assignment that its initialiser amounts to."""
        symbol = self.symbols.declare(node, kind)
        if symbol is None or (variable := symbol.variable) is None:
            return []
        self._function.variables.append(variable)
        if node.init is None or "static" in node.storage:
            return []
        value = types.convert(*self.expressions.lower(node.init), symbol.type)
        if symbol.type.kind == "array":
            return [Operation("an initialiser", (value, syntax.Escape(variable, "is initialised as a whole")))]
        self._function.initial[variable] = value
        return [Assign(Read(variable), value)]

    def _start(self, node: Any) -> int:
        """The position of a statement's first token."""
        if isinstance(node, c_ast.Compound | c_ast.For | c_ast.If | c_ast.Label | c_ast.Return | c_ast.Continue):
            return node.coord.line - 1
        if type(node) in _REFUSED:
            return node.coord.line - 1
        lines = [part.coord.line for part in descendants(node) if part.coord and part.coord.line > 0]
        return self.tokens.statement_start(min(lines) - 1)

    def _block(self, items: Sequence[Any]) -> list[Node]:
        """The declarators of one declaration come as several nodes with one start."""
        function, nodes = self._function, []
        for start, group in groupby((item for item in items if item is not None), self._start):
            control.checkpoint()
            span = None if function.inside else next((span for span in function.spans if start in span), None)
            function.inside = function.inside or span is not None
            lowered = self._statement(list(group), start)
            if span is not None:
                function.inside = False
                function.regions[span].body += lowered
                function.regions[span].stale |= syntax.writes(function.pending).keys()
                function.pending = []
            elif not function.inside:
                function.pending += lowered
            nodes += lowered
        return nodes

    def _statement(self, group: list[Any], start: int) -> list[Node]:
        node, place = group[0], self.tokens.places[start]
        if self.tokens.words[start] == "(" and isinstance(node, c_ast.Compound):
            return [Execute(place, [self._value(node)], self.tokens.statement_text(start))]
        match node:
            case c_ast.Decl() | c_ast.Typedef():
                assignments = [assignment for declarator in group for assignment in self._declare(declarator)]
                initialised = any(getattr(declarator, "init", None) for declarator in group)
                return [Execute(place, assignments, self.tokens.statement_text(start))] if initialised else []
            case c_ast.Compound():
                with self.symbols.scope():
                    return self._block(node.block_items or [])
            case c_ast.For():
                with self.symbols.scope():
                    return [self._loop(node, place)]
            case c_ast.If():
                return [
                    syntax.If(place, self._value(node.cond), self._block([node.iftrue]), self._block([node.iffalse]))
                ]
            case c_ast.Label():
                inner = self._block([node.stmt])
                jumped_to = node.name in self._function.targets
                return [Refusal(place, f"label {node.name} is the target of a goto", (), inner)] if jumped_to else inner
            case c_ast.Return():
                return [syntax.Leave(place, "return", [self._value(node.expr)] if node.expr else [])]
            case c_ast.Continue():
                return [syntax.Leave(place, "continue")]
            case c_ast.DoWhile(cond=c_ast.Constant(value="0")) if not any(
                isinstance(part, c_ast.Break | c_ast.Continue) for part in descendants(node)
            ):
                return self._block([node.stmt])
            case c_ast.EmptyStatement() | c_ast.StaticAssert() | c_ast.Pragma():
                return []
        if type(node) in _REFUSED:
            tested = [self._value(node.cond)] if hasattr(node, "cond") else []
            inner = self._block(getattr(node, "stmts", None) or [getattr(node, "stmt", None)])
            return [Refusal(place, _REFUSED[type(node)], tested, inner)]
        if isinstance(node, c_ast.AttributedStatement | c_ast.AttributeDeclaration):
            return self._block([getattr(node, "stmt", None)])
        return [Execute(place, [self._value(node)], self.tokens.statement_text(start))]

    def _value(self, node: Any) -> Expression:
        return self.expressions.lower(node)[0]

    def _sequence(self, node: Any) -> list[Expression]:
        if isinstance(node, c_ast.DeclList):
            return [assignment for declarator in node.decls for assignment in self._declare(declarator)]
        parts = node.exprs if isinstance(node, c_ast.ExprList) else [node] if node else []
        return [self._value(part) for part in parts]

    def _loop(self, node: c_ast.For, place: syntax.Place) -> Node:
        start, test, advance = self._sequence(node.init), node.cond, node.next
        compared = isinstance(test, c_ast.BinaryOp) and test.op in syntax.COMPARISONS
        counted = test.left if compared else test
        if advance is None and isinstance(counted, c_ast.UnaryOp) and counted.op == "p--":
            # for (i = n; i-- > 0;) is for (i = n, i--; (type of i) (i + 1) > 0; i--).
            current = self.expressions.lower(counted.expr)
            before = types.convert(*self.expressions.binary("+", current, (Constant(1), types.INT)), current[1])
            condition = before
            if compared:
                condition = self.expressions.binary(test.op, (before, current[1]), self.expressions.lower(test.right))[
                    0
                ]
            start, advance = [*start, self._value(counted)], counted
        else:
            condition = self._value(test) if test else Constant(1)
        header = syntax.Loop(place, start, condition, self._sequence(advance), ())
        if not self._function.inside:
            self._function.pending.append(header)
        return replace(header, body=self._block([node.stmt]))
