"""Finds the integer variables that only steer: they feed subscripts and control, and no result.

Arithmetic in a subscript is not counted as operations, and moving it to a temporary must not change that.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from . import syntax, traversal
from .syntax import Assign, Expression, Node, Read, Variable


@dataclass(eq=False)
class _Sink:
    """Where a value may end up: a variable, or one of the three uses below."""

    sources: set[Variable] = field(default_factory=set)
    reads_data: bool = False


def steering_variables(nodes: Sequence[Node]) -> set[Variable]:
    """A variable that only conditions test steers too, unless it is computed from data."""
    uses = _Uses()
    uses.block(nodes)
    tested = uses.feeding(uses.tests)
    return (uses.feeding(uses.indices) | (tested - uses.from_data())) - uses.feeding(uses.results)


def _is_temporary(variable: Variable) -> bool:
    lasting = variable.kind == "global" or variable.in_memory
    return variable.is_pointer or not (variable.unusable or variable.is_array or lasting)


class _Uses:
    def __init__(self) -> None:
        self.results, self.indices, self.tests = _Sink(), _Sink(), _Sink()
        self.assigned: dict[Variable, _Sink] = {}

    def feeding(self, sink: _Sink) -> set[Variable]:
        found, pending = set(sink.sources), list(sink.sources)
        while pending:
            new = self.assigned.get(pending.pop(), _Sink()).sources - found
            found |= new
            pending += new
        return found

    def from_data(self) -> set[Variable]:
        found = {variable for variable, sink in self.assigned.items() if sink.reads_data}
        while new := {name for name, sink in self.assigned.items() if name not in found and sink.sources & found}:
            found |= new
        return found

    def block(self, nodes: Sequence[Node]) -> None:
        for node in nodes:
            sink = _Sink()
            if isinstance(node, syntax.Loop | syntax.If):
                self.visit(node.condition, self.indices if isinstance(node, syntax.Loop) else self.tests)
            elif isinstance(node, syntax.Leave) and not any(isinstance(part, Assign) for part in node.expressions):
                sink = self.results
            for expression in traversal.own_expressions(node):
                self.visit(expression, sink)
            self.block(traversal.inner_nodes(node))

    def visit(self, expression: Expression, sink: _Sink) -> None:
        match expression:
            case Read(variable) if _is_temporary(variable):
                sink.sources.add(variable)
            case Read():
                sink.reads_data = True
            case syntax.Element() | syntax.Pointed() | syntax.Descend() | syntax.Operation(syntax.INDEX):
                sink.reads_data = sink.reads_data or not isinstance(expression, syntax.Operation)
                for part in traversal.operands(expression):
                    self.visit(part, self.indices)
            case Assign(Read(variable), value) | syntax.Let(variable, value) if _is_temporary(variable):
                self.visit(value, self.assigned.setdefault(variable, _Sink()))
                self.visit(expression.body if isinstance(expression, syntax.Let) else Read(variable), sink)
            case Assign(target, value):
                self.visit(target, sink)
                self.visit(value, self.results)
            case syntax.Choice(condition, then, otherwise):
                self.visit(condition, self.tests)
                self.visit(then, sink)
                self.visit(otherwise, sink)
            case syntax.Call(body, result):
                self.block(body)
                self.visit(result, sink)
            case syntax.Operation(syntax.SEQUENCE, (*effects, last)):
                for effect in effects:
                    self.visit(effect, _Sink())
                self.visit(last, sink)
            case _:
                opaque = isinstance(expression, syntax.Operation) and expression.cost is None
                sink.reads_data = sink.reads_data or opaque
                for part in traversal.operands(expression):
                    self.visit(part, self.results if opaque else sink)
