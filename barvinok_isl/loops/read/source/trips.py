"""The parts of a loop: its tests, the statements of one trip, and the variables that may be its iterator."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce
from itertools import takewhile

from . import syntax, traversal
from .syntax import Assign, Constant, Expression, Loop, Node, Operation, Read, Variable


def conjuncts(condition: Expression) -> list[Expression]:
    if isinstance(condition, Operation) and condition.operator == "and":
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [condition]


def conjunction(tests: Sequence[Expression]) -> Expression:
    return reduce(lambda left, right: Operation("and", (left, right)), tests) if tests else Constant(1)


def leading_plain(tests: Sequence[Expression]) -> list[Expression]:
    """The tests before the first that has an effect or reads an array."""
    return list(takewhile(lambda test: not traversal.has_effects(test), tests))


def trip_of(node: Loop, tests: Sequence[Expression]) -> list[Node]:
    """One trip, which starts by leaving the loop unless `tests` hold."""
    leave = [syntax.Leave(node.place, syntax.BREAK)] if tests else [syntax.Execute(node.place, (), "", optional=True)]
    return [
        syntax.If(node.place, conjunction(tests), (), leave, node.text),
        syntax.Block(node.place, syntax.CONTINUE, node.body),
        syntax.Execute(node.place, node.advance, node.text, optional=True, is_header=True),
    ]


def candidates(node: Loop, changed: Collection[Variable]) -> list[Variable]:
    """The integers that a loop changes and tests, or that its header advances; the likeliest iterator first."""
    exits = [each for each in node.body if isinstance(each, syntax.If) and traversal.ways_out([each])]
    tested = traversal.variables_read(node.condition, *(each.condition for each in exits))
    advanced = list(traversal.variables_written(*node.advance))
    usable = [
        variable
        for variable in dict.fromkeys([*advanced, *tested])
        if variable in changed and not (variable.unusable or variable.is_pointer)
    ]
    return sorted(usable, key=lambda variable: variable not in tested)


def name_of(node: Loop, changed: Collection[Variable]) -> str:
    """A name for the dimension of a loop without an iterator."""
    named = [*traversal.variables_written(*node.advance), *traversal.variables_read(node.condition)]
    return next((variable.name for variable in named if variable in changed), "trip")


def advance_of(node: Loop, variable: Variable) -> Expression | None:
    """The next value of a variable that the header alone advances, by what the loop does not change."""
    written = traversal.writes([Loop(node.place, (), node.condition, node.advance, node.body)])
    for expression in node.advance if len(written.get(variable, ())) == 1 else ():
        match expression:
            case Assign(Read(target), value) if target is variable and not traversal.has_effects(value):
                if not written.keys() & set(traversal.variables_read(value)) - {variable}:
                    return value
    return None
