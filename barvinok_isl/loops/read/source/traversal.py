"""Walks over the syntax: the parts of an expression, and the variables that code reads and writes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from . import syntax
from .syntax import Assign, Call, Escape, Expression, If, Leave, Loop, Node, Place, Read, Variable


def operands(expression: Expression) -> Sequence[Expression]:
    """The expressions directly inside one, in the order of the source."""
    match expression:
        case syntax.Operation(_, inner) | syntax.Element(_, inner):
            return inner
        case syntax.Wrap(operand) | syntax.Descend(operand) | syntax.Unrecorded(operand):
            return (operand,)
        case syntax.Choice(first, second, third):
            return first, second, third
        case Assign(first, second) | syntax.Let(_, first, second) | syntax.Pointed(first, second):
            return first, second
        case Call(body, result):
            return [*(part for _, parts in placed_expressions(body) for part in parts), result]
    return ()


def subexpressions(*roots: Expression) -> Iterator[Expression]:
    """The expressions given and all inside them, each compound object once."""
    pending, seen = list(reversed(roots)), set()
    while pending:
        expression = pending.pop()
        if isinstance(expression, Read | syntax.Constant):
            yield expression
        elif id(expression) not in seen:
            seen.add(id(expression))
            yield expression
            pending += reversed(operands(expression))


def variables_read(*roots: Expression) -> list[Variable]:
    return [part.variable for part in subexpressions(*roots) if isinstance(part, Read)]


def variables_written(*roots: Expression) -> Iterator[Variable]:
    """The scalars and pointers that may change. A write to an element does not change its array variable."""
    for part in subexpressions(*roots):
        match part:
            case Assign(Read(variable)):
                yield variable
                yield from variable.members()
            case Escape(variable, changes=True) if not variable.is_array:
                yield variable


def own_expressions(node: Node) -> Sequence[Expression]:
    if isinstance(node, Loop):
        return *node.start, node.condition, *node.advance
    if isinstance(node, If):
        return (node.condition,)
    return () if isinstance(node, syntax.Block) else node.expressions


def inner_nodes(node: Node) -> Sequence[Node]:
    if isinstance(node, If):
        return [*node.then, *node.otherwise]
    return node.body if isinstance(node, Loop | syntax.Refusal | syntax.Block) else ()


def all_nodes(nodes: Sequence[Node]) -> Iterator[Node]:
    """Each node at or below `nodes`, in the order of the source, without those of called functions."""
    for node in nodes:
        yield node
        yield from all_nodes(inner_nodes(node))


def placed_expressions(nodes: Sequence[Node]) -> Iterator[tuple[Place, Sequence[Expression]]]:
    return ((node.place, own_expressions(node)) for node in all_nodes(nodes))


def writes(nodes: Sequence[Node]) -> dict[Variable, list[Place]]:
    """Where each variable may be written."""
    places: dict[Variable, list[Place]] = {}
    for place, expressions in placed_expressions(nodes):
        for variable in variables_written(*expressions):
            places.setdefault(variable, []).append(place)
    return places


def ways_out(nodes: Sequence[Node]) -> set[str]:
    """The labels outside `nodes` to which they may jump."""
    labels = set()
    for node in nodes:
        caught = {node.label} if isinstance(node, syntax.Block) else set()
        if isinstance(node, Loop):
            caught = {syntax.BREAK, syntax.CONTINUE}
        labels |= {node.label} if isinstance(node, Leave) else ways_out(inner_nodes(node)) - caught
    return labels


def failure(nodes: Sequence[Node]) -> tuple[syntax.Failure, Place] | None:
    """The error exit that every run of `nodes` reaches, if there is one at sight."""
    for node in nodes:
        if isinstance(node, syntax.Block) and (inner := failure(node.body)):
            return inner
        for expression in node.expressions if isinstance(node, syntax.Execute | Leave) else ():
            if isinstance(expression, syntax.Failure):
                return expression, node.place
        if ways_out([node]):
            return None
    return None


def has_effects(expression: Expression) -> bool:
    """Whether evaluating it does more than compute with scalars."""
    acting = Assign | Escape | Call | syntax.Failure | syntax.Element | syntax.Pointed
    return any(
        isinstance(part, acting) or (isinstance(part, syntax.Operation) and part.cost is None)
        for part in subexpressions(expression)
    )
