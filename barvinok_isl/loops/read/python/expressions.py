"""Evaluates Python expressions: containers, subscripts, attributes and calls."""

from __future__ import annotations

import ast
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from . import dtypes, indexing, layout, library, scalars, series
from .lessons import learn
from .lookup import imported_value
from .objects import (
    NONE,
    Array,
    Computed,
    Defined,
    Imported,
    Items,
    Literal,
    Opaque,
    Scalar,
    Slice,
    Unfollowed,
    Value,
    View,
    known,
)
from .operators import UFUNCS, Operators

_ARRAY_ATTRIBUTES = ("shape", "size", "ndim", "dtype", "T")
_RESIZING = {"append", "extend", "insert", "pop", "remove", "clear", "resize", "add", "discard", "update", "popleft"}
_EXITS = {"exit", "quit", "sys.exit", "os._exit", "os.abort"}


class Expressions(Operators):
    @abstractmethod
    def call_defined(self, function: Defined, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value: ...

    @abstractmethod
    def comprehension(self, node: ast.ListComp | ast.GeneratorExp, consumer: str | None) -> Value: ...

    @abstractmethod
    def abort(self) -> None: ...

    def evaluate(self, node: ast.expr | None) -> Value:
        match node:
            case None:
                return NONE
            case ast.Constant(value):
                return scalars.literal(value) if isinstance(value, int | float | complex) else Literal(value)
            case ast.Name(name):
                return self.name(name)
            case ast.BinOp(left, operator, right):
                return self.binary(node, operator, self.evaluate(left), self.evaluate(right))
            case ast.UnaryOp(ast.Not()):
                return self.as_number(*self.condition(node))
            case ast.UnaryOp(operator, operand):
                return self.operate(UFUNCS[type(operator)], self.evaluate(operand))
            case ast.Compare(left, operators, rest):
                return self.comparison(self.evaluate(left), operators, rest)
            case ast.BoolOp(operator, operands):
                return self.short_circuit(isinstance(operator, ast.And), [partial(self.evaluate, e) for e in operands])
            case ast.IfExp(test, body, orelse):
                return self.choice(self.decide(test), partial(self.evaluate, body), partial(self.evaluate, orelse))
            case ast.NamedExpr(target, value):
                self.assign(target, result := self.machine.kept(self.evaluate(value)))
                return result
            case ast.Subscript(owner, subscript):
                return self.subscript(self.evaluate(owner), self.evaluate(subscript))
            case ast.Slice(lower, upper, step):
                return Slice(*map(self.evaluate, (lower, upper, step)))
            case ast.Attribute(owner, attribute):
                return self._attribute(self.evaluate(owner), attribute)
            case ast.Tuple(items) | ast.List(items):
                return self._sequence(node, items)
            case ast.Call():
                return self._call(node)
            case ast.Lambda() if not (node.args.defaults or any(node.args.kw_defaults)):
                return self.closure(node)
            case ast.ListComp():
                return self.comprehension(node, None)
            case ast.JoinedStr(parts):
                shown = [self.evaluate(part.value) for part in parts if isinstance(part, ast.FormattedValue)]
                return self.machine.lose(f"a string is made on line {node.lineno}", *shown, written=False)
            case ast.Yield() | ast.YieldFrom() | ast.Await():
                raise self.walk.refusal("yield or await may end the loops early, so they cannot be counted")
        return self.unfollowed(node)

    # Containers.

    def _spread(self, nodes: Sequence[ast.expr]) -> tuple[list[Value], bool]:
        """The values of a list of expressions, and whether it is known how many they are."""
        values: list[Value] = []
        counted = True
        for node in nodes:
            value = self.evaluate(node.value if isinstance(node, ast.Starred) else node)
            unpacked = isinstance(node, ast.Starred) and isinstance(value, Items)
            values += value.values if unpacked and isinstance(value, Items) else [value]
            counted = counted and (unpacked or not isinstance(node, ast.Starred))
        return values, counted

    def _sequence(self, node: ast.Tuple | ast.List, items: Sequence[ast.expr]) -> Value:
        values, counted = self._spread(items)
        if not counted or node in self.machine.lessons.changed_lists:
            return self.machine.lose(f"the list or tuple made on line {node.lineno} changes", *values)
        return Items(tuple(map(self.machine.kept, values)), node if isinstance(node, ast.List) else None)

    def subscript(self, owner: Value, subscript: Value) -> Value:
        machine = self.machine
        parts = subscript.values if isinstance(subscript, Items) and not subscript.listed else (subscript,)
        try:
            match owner, subscript:
                case View() | Computed(), _:
                    return indexing.get(machine, owner, subscript)
                case Scalar(guess=str(name)), _ if not isinstance(subscript, Literal):
                    machine.lessons.raise_rank(name, max(sum(not isinstance(part, Literal) for part in parts), 1))
                case Items(), Scalar():
                    return self.usable(series.item(machine, owner, subscript))
                case Items(values, None, None), Slice(start, stop, step):
                    ends = (None if end == NONE else machine.constant(end) for end in (start, stop, step))
                    return Items(values[slice(*ends)])
                case Imported("numpy.mgrid"), _ if all(isinstance(p, Slice) and p.step == NONE for p in parts):
                    slices = [part for part in parts if isinstance(part, Slice)]
                    return library.grid(machine, [(known(0) if p.start == NONE else p.start, p.stop) for p in slices])
            raise Unfollowed("it is not of an array")
        except Unfollowed as cause:
            machine.lose(
                reason := f"the subscript on line {machine.line} is not followed: {cause}", subscript, written=False
            )
            return machine.lose(owner.why if isinstance(owner, Opaque) else reason, owner)

    def _attribute(self, owner: Value, attribute: str) -> Value:
        machine = self.machine
        if isinstance(owner, Imported):
            return imported_value(f"{owner.name}.{attribute}")
        if isinstance(owner, Scalar):
            if attribute in ("real", "imag"):
                return scalars.derived(machine, dtypes.result(np.absolute, [owner.type]), [owner], 0, owner.why)
            if attribute in _ARRAY_ATTRIBUTES and owner.guess not in self.inputs.given.examples:
                machine.lessons.raise_rank(owner.guess, 1)
            if owner.guess and self.inputs.values.get(owner.guess) is owner:
                return self.usable(self.inputs.attribute(owner.guess, attribute))
        if isinstance(owner, Array):
            match attribute:
                case "shape":
                    return Items(tuple(map(known, owner.shape)), guess=owner.guess)
                case "size":
                    return library.size_of(machine, owner)
                case "ndim":
                    return known(len(owner.shape))
                case "dtype":
                    return Literal(owner.type.strong)
                case "real" | "imag" if owner.type.kind == "c":
                    return layout.complex_part(machine, owner)
                case "real" if owner.type.kind != "?":
                    return owner
                case "T":
                    return layout.transpose(machine, owner)
        why = (
            owner.why
            if isinstance(owner, Opaque)
            else f"the attribute {attribute} on line {machine.line} is not followed"
        )
        return machine.lose(why, owner)

    # Calls.

    def _call(self, node: ast.Call) -> Value:
        machine, method = self.machine, node.func.attr if isinstance(node.func, ast.Attribute) else None
        callee = self.evaluate(node.func.value if isinstance(node.func, ast.Attribute) else node.func)
        if method and isinstance(callee, Imported):
            callee, method = self._attribute(callee, method), None
        match callee, node.args:
            case Imported("sum" | "min" | "max" | "math.fsum" as name), [ast.GeneratorExp() as terms] if (
                not node.keywords
            ):
                return self.comprehension(terms, name)
        arguments, counted = self._spread(node.args)
        keywords = {keyword.arg or "": self.evaluate(keyword.value) for keyword in node.keywords}
        if counted and "" not in keywords:
            if isinstance(callee, Imported) and callee.name in _EXITS:
                self.abort()
                return NONE
            if isinstance(callee, Imported) and not any(
                isinstance(each, Defined) for each in (*arguments, *keywords.values())
            ):
                return library.call(machine, callee.name, arguments, keywords)
            if isinstance(callee, Defined) and not method:
                with machine.site(node):
                    return self.call_defined(callee, arguments, keywords)
            if method and (result := self._method(callee, method, arguments, keywords)):
                return result
        return self.unknown_call(ast.unparse(node.func)[:40], callee, *arguments, *keywords.values())

    def unknown_call(self, shown: str, *values: Value) -> Opaque:
        self.walk.note(
            "calls that are not followed are taken to return, to touch only their arguments and to resize nothing"
        )
        self.machine.give_up(reason := f"the call of {shown} on line {self.machine.line} is not followed", *values)
        return Opaque(reason)

    def resize(self, owner: Value) -> None:
        lessons = self.machine.lessons
        learn(lessons.changed_lists, getattr(owner, "listed", None))
        for storage in owner.storages if isinstance(owner, View) else ():
            if storage.name not in self.inputs.values:
                raise self.walk.refusal(f"{storage.name} is resized in place, which is not followed")
            learn(lessons.replaced, storage.name)
        learn(lessons.replaced, owner.guess if isinstance(owner, Scalar) else None)

    def _method(self, owner: Value, name: str, arguments: list[Value], keywords: Mapping[str, Value]) -> Value | None:
        machine = self.machine
        if name in _RESIZING:
            self.resize(owner)
            if name == "append" and isinstance(owner, Opaque):
                return machine.lose(f"it is put into a list on line {machine.line}", *arguments)
        if name == "bit_length" and isinstance(owner, Scalar) and isinstance(owner.integer, int):
            return known(owner.integer.bit_length(), owner.origin)
        if name == "item" and isinstance(owner, Scalar) and not arguments and not owner.guess:
            return owner
        if name in ("conj", "conjugate") and isinstance(owner, Array) and not (arguments or keywords):
            if owner.type.kind in "biuf":
                return owner
            if owner.type.kind == "?":
                self.walk.note("arrays of unknown type whose conjugate is taken are taken to be complex")
        function = library.method_function(name)
        if function is None or not isinstance(owner, Scalar | Array):
            return None
        if name in ("reshape", "transpose") and len(arguments) > 1:
            arguments = [Items(tuple(arguments))]
        result = library.call(machine, function, [owner, *arguments], keywords)
        if isinstance(owner, View) and owner.listed and isinstance(result, Array):
            return None if len(owner.shape) > 1 else replace(machine.stored(result), listed=owner.listed)
        return result
