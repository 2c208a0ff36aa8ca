"""Replaces each access through a pointer by the plainest form that `points_to` allows.

That is the scalar itself, where only its start is ever pointed to (`p->rows`, `*count`); an element with its
subscripts, where the array is used as it was declared; and otherwise the bytes at a computed address.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..source import syntax, traversal
from ..source.syntax import POINTEE, Address, Assign, Constant, Expression, Node, Operation, Read, Variable
from .classify import Classes
from .points_to import PointsTo
from .storage import SAME_ELEMENT, Exposed, Member, Offset, Stored, in_turn, index
from .symbols import Symbols


class Resolver:
    """Looks at all of `nodes` first; `block` and `expression` then rewrite any part of them."""

    def __init__(self, symbols: Symbols, nodes: Sequence[Node]) -> None:
        self.points = PointsTo(symbols, (part for _, parts in traversal.placed_expressions(nodes) for part in parts))
        self.classes = Classes(self.points)
        self._writes: Counter[Variable] = Counter()
        for part in self.points.parts:
            match part:
                case Assign(Read(variable)):
                    self._writes[variable] += 1
                case Address(variable):
                    self._writes[variable] += 2
        self._done: dict[int, tuple[Expression, Expression]] = {}
        self._blocks: set[int] = set()
        for variable in symbols.types:
            variable.shape = tuple(extent if extent and self._is_steady(extent) else None for extent in variable.shape)

    def block(self, nodes: Iterable[Node]) -> None:
        for node in traversal.all_nodes(list(nodes)):
            if id(node) in self._blocks or isinstance(node, syntax.Block):
                continue
            self._blocks.add(id(node))
            if isinstance(node, syntax.Loop):
                node.start, node.advance = self._all(node.start), self._all(node.advance)
            if isinstance(node, syntax.Loop | syntax.If):
                node.condition = self.expression(node.condition)
            else:
                node.expressions = self._all(node.expressions)

    def expression(self, expression: Expression) -> Expression:
        """An object that stands in two places, as the target of `+=` does, stays one object."""
        if isinstance(expression, Read | Constant):
            return expression
        if id(expression) not in self._done:
            self._done[id(expression)] = expression, self._rewritten(expression)
        return self._done[id(expression)][1]

    def _all(self, expressions: Iterable[Expression]) -> tuple[Expression, ...]:
        return tuple(map(self.expression, expressions))

    def _is_steady(self, extent: Expression) -> bool:
        """Whether an extent keeps the value that it had at the declaration."""
        return not any(
            isinstance(part, Stored | syntax.Call | Assign)
            or (isinstance(part, Read) and self._writes[part.variable] > (part.variable.kind == "local"))
            for part in traversal.subexpressions(extent)
        )

    def _rewritten(self, expression: Expression) -> Expression:
        match expression:
            case Offset(operands=(pointer, position), size=size):
                if position is SAME_ELEMENT:
                    return self.expression(pointer)
                size = size if self._is_steady(size) else Operation("an extent that may have changed")
                return Operation(
                    "+", (self.expression(pointer), index(Operation("*", (self.expression(position), size))))
                )
            case Member(operands=(address,)):
                if member := self.classes.start_of(expression):
                    return self._after(address, Address(member))
                return syntax.Descend(self.expression(address), expression.name, expression.stride)
            case Stored(operands=(address, _)):
                scalar = self.classes.scalar(expression)
                return self._after(address, Read(scalar)) if scalar else self._stored(expression)
            case Exposed(operands=(address,)):
                return in_turn(self.expression(address), *self._escapes(expression), Constant(None))
            case Operation(_, operands):
                return replace(expression, operands=self._all(operands))
            case Assign():
                return self._assignment(expression)
            case syntax.Wrap(operand) | syntax.Unrecorded(operand):
                return replace(expression, operand=self.expression(operand))
            case syntax.Choice(condition, then, otherwise):
                return syntax.Choice(*self._all((condition, then, otherwise)))
            case syntax.Let(variable, value, body):
                return syntax.Let(variable, *self._all((value, body)))
            case syntax.Call(body, _):
                self.block(body)
        return expression

    def _after(self, address: Expression, value: Expression) -> Expression:
        """`value`, after the effects of an address that need not be computed."""
        rewritten = self.expression(address)
        acts = traversal.has_effects(rewritten) or any(
            isinstance(part, Address) and part.fresh for part in traversal.subexpressions(rewritten)
        )
        return in_turn(rewritten, value) if acts else value

    def _assignment(self, assignment: Assign) -> Expression:
        target = assignment.target
        if not isinstance(target, Stored):
            return replace(assignment, target=self.expression(target), value=self.expression(assignment.value))
        address = target.operands[0]
        if scalar := self.classes.scalar(target):
            self._done[id(target)] = target, Read(scalar)
            return self._after(address, Assign(Read(scalar), self.expression(assignment.value), assignment.postfix))
        stored, value = self._all((target, assignment.value))
        if target.type is not None and target.type.is_address:
            compound = any(part is target for part in traversal.subexpressions(assignment.value))
            return value if compound else in_turn(index(self.expression(address)), value)
        return Assign(stored, value, assignment.postfix)

    def _stored(self, stored: Stored) -> Expression:
        address, size = stored.operands
        targets = self.classes.reached(stored)
        if stored.type is not None and stored.type.is_address:
            # Arrays of pointers are not counted; what they lead to is.
            if any(table in self.points.stored for table in targets):
                return Operation("a pointer read from memory", (index(self.expression(address)),))
            stride = size.value if isinstance(size, Constant) and size.value else syntax.UNKNOWN_SIZE
            return syntax.Descend(self.expression(address), POINTEE, stride)
        if (subscripts := self.classes.subscripts(stored)) is not None:
            base, terms = subscripts
            sums = tuple(self._sum(own) for own in terms)
            if traversal.has_effects(rewritten := self.expression(base)):
                sums = (in_turn(rewritten, sums[0]), *sums[1:])
            return syntax.Element(targets[0], sums)
        size = self.expression(size) if stored.type is None or self._is_steady(size) else Constant(None)
        return syntax.Pointed(self.expression(address), size, targets, bulk=stored.type is None)

    def _sum(self, terms: Sequence[Expression]) -> Expression:
        first, *rest = self._all(terms)
        return Operation("+", (first, self._sum(terms[1:]))) if rest else first

    def _escapes(self, exposed: Exposed) -> list[Expression]:
        """All that can be reached from the address, through members and pointers."""
        roots = [target.variable for target in self.points.of(exposed.operands[0])]
        own = {part for root in roots for part in (root, *root.members())}
        reached = list(dict.fromkeys(roots))
        for variable in reached:
            further = [*variable.children.values(), *(each.variable for each in self.points.stored.get(variable, ()))]
            reached += [other for other in dict.fromkeys(further) if other not in reached]
        return [
            syntax.Escape(variable, exposed.operator, exposed.changes or variable not in own)
            for variable in reached
            if not (exposed.copied and variable in own) and not self.classes.is_table(variable)
        ]
