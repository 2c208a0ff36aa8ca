"""Lowers Python statements."""

from __future__ import annotations

import ast
from collections.abc import Sequence

from ...._support import control
from ..source import syntax
from ..source.syntax import (
    Assign,
    Constant,
    Execute,
    Expression,
    Let,
    Loop,
    Node,
    Operation,
    Place,
    Read,
    Refusal,
    Variable,
)
from .expressions import ZERO, Expressions
from .names import Function, own_nodes

_RANGES = {"range", "numpy.arange", "numba.prange", "numba.misc.special.prange", "cython.parallel.prange"}
_REFUSED = {
    ast.While: "a while loop has no affine trip count; write it as a for loop over range",
    ast.Break: "break leaves a loop early, which is not affine control flow; put its test in the range",
    ast.Try: "try is not affine control flow",
    ast.Match: "match is not supported; write it with if and else",
}
Range = tuple[Expression, Expression, Expression]


class Statements:
    def __init__(self, expressions: Expressions, source: str | None) -> None:
        self.expressions, self.names, self.source = expressions, expressions.names, source
        self.overlaps: list[tuple[Variable, Expression, int]] = []
        self._named_extents: set[Variable] = set()

    def block(self, body: Sequence[ast.stmt]) -> list[Node]:
        return [node for statement in body for node in self._statement(statement)]

    def _statement(self, node: ast.stmt) -> list[Node]:
        control.checkpoint()
        place, lower = Place(self.source, node.lineno), self.expressions.lower
        effects: list[Expression]
        match node:
            case ast.For():
                return [self._loop(node, place), *self.block(node.orelse)]
            case ast.If(test, body, orelse):
                return [syntax.If(place, self.expressions.truth(test), self.block(body), self.block(orelse))]
            case ast.With(items, body) if not any(item.optional_vars for item in items):
                return self.block(body)
            case ast.Continue() | ast.Return() | ast.Raise():
                return [syntax.Leave(place, type(node).__name__.lower())]
            case ast.Expr(ast.Constant()) | ast.AnnAssign(value=None) | ast.Pass() | ast.Assert():
                return []
            case ast.Import() | ast.ImportFrom() | ast.Global() | ast.Nonlocal() | ast.ClassDef():
                return []
            case ast.Expr(value):
                effects = [lower(value)]
            case ast.Assign(targets, value):
                effects = self._assignments(targets, value, node.lineno)
            case ast.AnnAssign(target, _, ast.expr() as value):
                effects = self._assignments([target], value, node.lineno)
            case ast.AugAssign(target, operator, value):
                stored = lower(target)
                effects = [Assign(stored, self.expressions.binary(operator, stored, lower(value)))]
            case _ if isinstance(node, Function):
                return []
            case _:
                return [
                    Refusal(
                        place, _REFUSED.get(type(node), f"a {type(node).__name__.lower()} statement is not supported")
                    )
                ]
        return [Execute(place, effects, ast.unparse(node))]

    def _assignments(self, targets: list[ast.expr], value: ast.expr, line: int) -> list[Expression]:
        """Python evaluates the whole right side before it assigns anything."""
        match targets, value:
            case [ast.Tuple(names)], ast.Attribute(ast.Name(), "shape") if not _starred(names):
                value = ast.Tuple([ast.Subscript(value, ast.Constant(axis)) for axis in range(len(names))])
        match targets, value:
            case [ast.Tuple(names)], ast.Tuple(items) if len(names) == len(items) and not _starred([*names, *items]):
                groups = [([name], item) for name, item in zip(names, items, strict=True)]
            case _:
                groups = [(targets, value)]
        if len(groups) == len(targets) == 1:
            return self._store(groups[0][0][0], groups[0][1], self.expressions.lower(groups[0][1]), line)
        held = [(Variable("value", "bound"), self.expressions.lower(item)) for _, item in groups]
        stores = [
            store
            for (names, item), (variable, _) in zip(groups, held, strict=True)
            for name in names
            for store in self._store(name, item, Read(variable), line)
        ]
        result: Expression = Operation("several assignments", tuple(stores))
        for variable, lowered in reversed(held):
            result = Let(variable, lowered, result)
        return [result]

    def _store(self, target: ast.expr, node: ast.expr, value: Expression, line: int) -> list[Expression]:
        """Assign `value`, whose syntax is `node`."""
        if isinstance(target, ast.Tuple | ast.List | ast.Starred):
            items = [target.value] if isinstance(target, ast.Starred) else target.elts
            unpacked = Operation("an unpacked value")
            return [value, *(store for item in items for store in self._store(item, target, unpacked, line))]
        stored = self.expressions.lower(target)
        if not isinstance(stored, Read):
            return [Assign(stored, value)]
        variable = stored.variable
        if (extent := self.expressions.extent(node)) and extent not in self._named_extents:
            # After `n = len(A)`, users know this parameter as n.
            self._named_extents.add(extent)
            extent.name = variable.name
        self.overlaps.append((variable, self.expressions.lower(node), line))
        stores: list[Expression] = [Assign(stored, value)]
        if isinstance(value, Operation) and value.operator == syntax.ALLOCATION and isinstance(node, ast.Call):
            variable.is_array = True
            stores += self._allocated_extents(variable, node)
        return stores

    def _allocated_extents(self, array: Variable, call: ast.Call) -> list[Expression]:
        if not call.args or (self.names.dotted(call.func) or "").endswith("_like"):
            return []
        shape = call.args[0]
        if isinstance(shape, ast.Name | ast.Attribute) and not self._is_size(shape):
            return []
        sizes = shape.elts if isinstance(shape, ast.Tuple | ast.List) else [shape]
        return [
            Assign(Read(self.names.extent(array, axis)), self.expressions.lower(size))
            for axis, size in enumerate(sizes)
        ]

    def _is_size(self, node: ast.expr) -> bool:
        """A bare name may hold a whole shape; one that is also used in a range does not."""
        return isinstance(node, ast.Name) and node.id in self.names.in_ranges

    def _loop(self, node: ast.For, place: Place) -> Node:
        ranges = self._ranges(node.iter)
        is_tuple = isinstance(node.target, ast.Tuple)
        targets = node.target.elts if isinstance(node.target, ast.Tuple) else [node.target]
        yields_tuples = isinstance(node.iter, ast.Call) and self._range(node.iter) is None
        body = self.block(node.body)
        iterators = [self.names.variable(target.id) for target in targets if isinstance(target, ast.Name)]
        if not ranges or is_tuple != yields_tuples or not len(ranges) == len(targets) == len(iterators):
            reason = f"the loop runs over {ast.unparse(node.iter)[:60]}, not over a range with one name for each index"
            return Refusal(place, reason, [Assign(Read(each), Constant(None)) for each in iterators], body)
        # All ranges are evaluated once, before the first iteration.
        held = [[Variable("the range", "bound") for _ in limits] for limits in ranges]
        prologue: list[Expression] = [
            Assign(Read(variable), limit)
            for variables, limits in zip(held, ranges, strict=True)
            for variable, limit in zip(variables, limits, strict=True)
        ]
        # In nested loops over `_`, the outer one goes on unharmed, and so gets an iterator of its own.
        inside = list(own_nodes(node.body))
        reused = {getattr(inner.target, "id", None) for inner in inside if isinstance(inner, ast.For)}
        reused -= {name.id for name in inside if isinstance(name, ast.Name) and isinstance(name.ctx, ast.Load)}
        for depth, iterator in enumerate(iterators):
            if iterator.name in reused:
                iterators[depth] = Variable(f"{iterator.name}{node.lineno}", "local")
        for depth in reversed(range(len(ranges))):
            current, (start, stop, step) = Read(iterators[depth]), map(Read, held[depth])
            rising = Operation(">", (step, ZERO))
            before_stop = syntax.Choice(rising, Operation("<", (current, stop)), Operation(">", (current, stop)))
            first = [*(() if depth else prologue), Assign(current, start)]
            advance = [Assign(current, Operation("+", (current, step)))]
            body = [Loop(place, first, before_stop, advance, body, keeps_iterator=False)]
        return body[0]

    def _ranges(self, node: ast.expr) -> list[Range]:
        """The ranges of `range`, `itertools.product` of ranges, or `numpy.ndindex`; empty for anything else."""
        if not isinstance(node, ast.Call) or node.keywords or _starred(node.args):
            return []
        name = self.names.dotted(node.func)
        if name == "numpy.ndindex":
            sizes = node.args[0].elts if len(node.args) == 1 and isinstance(node.args[0], ast.Tuple) else node.args
            return [(ZERO, self.expressions.lower(size), Constant(1)) for size in sizes]
        ranges = [self._range(factor) for factor in (node.args if name == "itertools.product" else [node])]
        return [] if None in ranges else [limits for limits in ranges if limits]

    def _range(self, node: ast.expr) -> Range | None:
        if not isinstance(node, ast.Call) or node.keywords or _starred(node.args):
            return None
        name = self.names.dotted(node.func)
        if name == "reversed" and len(node.args) == 1 and (forward := self._range(node.args[0])):
            start, stop, step = forward
            trips = Operation("ceil/", (Operation("-", (stop, start)), step))
            before = Operation("-", (start, step))
            return Operation("+", (before, Operation("*", (trips, step)))), before, Operation("negate", (step,))
        if name not in _RANGES or not 1 <= len(node.args) <= 3:
            return None
        limits = [self.expressions.lower(argument) for argument in node.args]
        if len(limits) == 1:
            return ZERO, limits[0], Constant(1)
        return limits[0], limits[1], limits[2] if len(limits) == 3 else Constant(1)


def _starred(nodes: Sequence[ast.expr]) -> bool:
    return any(isinstance(node, ast.Starred) for node in nodes)
