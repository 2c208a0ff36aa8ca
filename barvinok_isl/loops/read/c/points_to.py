"""Finds the arrays that each pointer may point into, wherever in the code (Andersen's analysis).

Members of structures and the storage behind pointers become variables of their own as they turn up. Different
arguments are taken to point to different arrays.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ...._support import control
from ..source import syntax, traversal
from ..source.syntax import POINTEE, Assign, Expression, Read, Variable
from . import types
from .storage import SAME_ELEMENT, Member, Offset, Stored
from .symbols import Symbols
from .types import Type

_DEEPEST = 12  # Casts can make a chain of pointers without end.


class Target(NamedTuple):
    """`moved` is false for a pointer to the very start of the variable."""

    variable: Variable
    moved: bool


Targets = dict[Target, None]  # in the order found, so that names do not vary from run to run


class PointsTo:
    def __init__(self, symbols: Symbols, expressions: Iterable[Expression]) -> None:
        self.symbols = symbols
        self.stored: dict[Variable, Targets] = {}
        self.parents: dict[Variable, Variable] = {}
        self.elsewhere = Variable("unknown_memory", "global", is_array=True, shape=(None,))
        self.elsewhere.overlap = "it is not known what a pointer points to"
        self._origins: dict[Variable, tuple[str, int]] = {}
        self._unions: dict[Variable, Variable] = {}  # by member
        self._overwritten: set[Variable] = set()  # by a copy of bytes
        self._memo: dict[int, Targets] = {}
        self.parts = list(traversal.subexpressions(*expressions))
        stores = [part for part in self.parts if isinstance(part, Assign | syntax.Let)]
        while True:
            control.checkpoint()
            self._memo = {}
            if not sum(map(self._store, stores)):
                break

    def of(self, expression: Expression) -> Targets:
        if id(expression) not in self._memo:
            self._memo[id(expression)] = self._targets(expression)
        return self._memo[id(expression)]

    def contents(self, variable: Variable, type_: Type | None = None) -> Targets:
        """What the pointers in a variable point to: on entry, and as assigned."""
        type_ = type_ or self.symbols.types.get(variable, types.UNKNOWN)
        stored = self.stored.get(variable, {})
        if variable in self._unions:
            stored = _moved(stored | self.stored.get(self._unions[variable], {}))
        if type_.kind == "pointer" and self._is_overwritten(variable):
            stored = {**stored, Target(self.elsewhere, True): None}
        if not type_.is_address or (variable.kind in ("local", "bound") and not self._is_in_memory(variable)):
            return stored
        pointee = type_ if type_.kind == "array" else types.array_of(type_.target or types.UNKNOWN)
        return {Target(self._child(variable, POINTEE, pointee, 0), False): None, **stored}

    def _is_overwritten(self, variable: Variable) -> bool:
        parent = self.parents.get(variable)
        is_member = parent is not None and parent.pointee is not variable
        return variable in self._overwritten or (parent is not None and is_member and self._is_overwritten(parent))

    def _is_in_memory(self, variable: Variable) -> bool:
        while variable in self.parents and not variable.is_array:
            variable = self.parents[variable]
        return variable.is_array

    def _targets(self, expression: Expression) -> Targets:
        match expression:
            case syntax.Address(variable):
                return {Target(variable, False): None}
            case Read(variable):
                return self.contents(variable)
            case Offset(operands=(pointer, position)):
                return self.of(pointer) if position is SAME_ELEMENT else _moved(self.of(pointer))
            case Member(operands=(address,)):
                return {Target(self._member(each.variable, expression), False): None for each in self.of(address)}
            case Stored(operands=(address, _), type=type_):
                if type_ is None or not type_.is_address:
                    return {}
                return {found: None for each in self.of(address) for found in self.contents(each.variable, type_)}
            case syntax.Choice(_, then, otherwise):
                return self.of(then) | self.of(otherwise)
            case Assign(target, value, postfix):
                return self.of(target if postfix else value)
            case syntax.Let(_, _, last) | syntax.Call(_, last) | syntax.Operation(syntax.SEQUENCE, (*_, last)):
                return self.of(last)
        return _moved({each: None for operand in traversal.operands(expression) for each in self.of(operand)})

    def _store(self, store: Assign | syntax.Let) -> bool:
        """Pass on what is assigned, and say whether that was news."""
        target = store.target if isinstance(store, Assign) else Read(store.variable)
        if _is_bytes(target) and _is_bytes(store.value):
            before = len(self._overwritten)
            self._overwritten.update(each.variable for each in self.of(traversal.operands(target)[0]))
            return len(self._overwritten) > before
        if not (found := self.of(store.value)):
            return False
        holders = [target.variable] if isinstance(target, Read) else []
        if isinstance(target, Stored):
            reached = self.of(target.operands[0])
            if is_allocation(store.value) and any(each.moved for each in reached):
                return False  # In `rows[i] = malloc(...)`, each row is new, as rows behind pointers are taken to be.
            holders = [each.variable for each in reached]
        holders += [self._unions[holder] for holder in holders if holder in self._unions]
        news = [holder for holder in holders if not found.keys() <= self.stored.get(holder, {}).keys()]
        for holder in news:
            self.stored[holder] = self.stored.get(holder, {}) | found
        return bool(news)

    def _member(self, record: Variable, member: Member) -> Variable:
        child = self._child(record, member.name, member.type, member.stride)
        if member.shared:
            self._unions[child] = record
            child.overlap = f"{child.name} is part of a union"
            child.unusable = "is part of a union"
        return child

    def _child(self, parent: Variable, key: str, type_: Type, stride: int) -> Variable:
        """In a list or a tree, the first node behind a link stands for all that follow."""
        if key in parent.children:
            return parent.children[key]
        ancestor: Variable | None = parent
        for _ in range(_DEEPEST):
            if ancestor is None or (key != POINTEE and self._origins.get(ancestor) == (key, stride)):
                break
            ancestor = self.parents.get(ancestor)
        if ancestor is not None:
            ancestor.overlap = f"{ancestor.name} is reached through a chain of pointers"
            ancestor.unusable = "is reached through a chain of pointers"
            return ancestor
        child = self.symbols.new_variable(parent.name if key == POINTEE else f"{parent.name}.{key}", parent.kind, type_)
        parent.children[key], self.parents[child], self._origins[child] = child, parent, (key, stride)
        return child


def _is_bytes(expression: Expression) -> bool:
    return isinstance(expression, Stored) and expression.type is None


def _moved(targets: Targets) -> Targets:
    return {Target(each.variable, True): None for each in targets}


def is_allocation(expression: Expression) -> Variable | None:
    """The new array, if the expression is a call such as `malloc`."""
    while isinstance(expression, syntax.Operation) and expression.operator == syntax.SEQUENCE:
        expression = expression.operands[-1]
    return expression.array if isinstance(expression, syntax.Address) and expression.fresh else None
