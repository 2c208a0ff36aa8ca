"""Evaluates Python expressions."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..symbolic import integers
from ..symbolic.records import Origin
from ..symbolic.truth import Truth
from . import dtypes, elementwise, indexing, layout, library, reductions, scalars, series
from .frames import Frame, new_frame
from .inputs import Inputs
from .lessons import learn
from .machine import Machine, why_unknown
from .merging import forced, merged
from .names import Surroundings, usual_meaning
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

UFUNCS: dict[type[ast.AST], np.ufunc] = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.FloorDiv: np.floor_divide, ast.Mod: np.remainder, ast.LShift: np.left_shift, ast.RShift: np.right_shift},
    **{ast.BitAnd: np.bitwise_and, ast.BitOr: np.bitwise_or, ast.BitXor: np.bitwise_xor, ast.Invert: np.invert},
    **{ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal, ast.Eq: np.equal},
    **{ast.NotEq: np.not_equal, ast.USub: np.negative, ast.UAdd: np.positive},
}
_CONSTANTS = {f"{module}.{name}" for module in ("math", "numpy") for name in ("pi", "e", "inf", "nan", "tau")}
_ARRAY_ATTRIBUTES = ("shape", "size", "ndim", "dtype", "T")
_RESIZING = {"append", "extend", "insert", "pop", "remove", "clear", "resize", "add", "discard", "update", "popleft"}
_HIGHEST_REPEAT = 32  # Tuples are repeated to make shapes.
_EXITS = {"exit", "quit", "sys.exit", "os._exit", "os.abort"}


class Expressions(ABC):
    def __init__(self, machine: Machine, inputs: Inputs, outside: Surroundings, frame: Frame) -> None:
        self.machine, self.walk, self.inputs, self.outside, self.frame = machine, machine.walk, inputs, outside, frame
        self._globals: dict[str, Value] = {}

    @abstractmethod
    def call_defined(self, function: Defined, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value: ...

    @abstractmethod
    def comprehension(self, node: ast.ListComp | ast.GeneratorExp, consumer: str | None) -> Value: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value) -> None: ...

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
                return self._as_number(*self.condition(node))
            case ast.UnaryOp(operator, operand):
                return self.operate(UFUNCS[type(operator)], self.evaluate(operand))
            case ast.Compare(left, operators, rest):
                return self._comparison(self.evaluate(left), operators, rest)
            case ast.BoolOp(operator, operands):
                return self._short_circuit(isinstance(operator, ast.And), [partial(self.evaluate, e) for e in operands])
            case ast.IfExp(test, body, orelse):
                return self._choice(self.decide(test), partial(self.evaluate, body), partial(self.evaluate, orelse))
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
            case ast.ListComp():
                return self.comprehension(node, None)
            case ast.JoinedStr(parts):
                shown = [self.evaluate(part.value) for part in parts if isinstance(part, ast.FormattedValue)]
                return self.machine.lose(f"a string is made on line {node.lineno}", *shown, written=False)
            case ast.Yield() | ast.YieldFrom() | ast.Await():
                raise self.walk.refusal("yield or await may end the loops early, so they cannot be counted")
        return self.unfollowed(node)

    def unfollowed(self, node: ast.AST) -> Opaque:
        """Whatever it names may be used any number of times."""
        reason = f"a Python {type(node).__name__} on line {self.machine.line} is not followed"
        parts = list(ast.walk(node))
        private = {part.id for part in parts if isinstance(part, ast.Name) and not isinstance(part.ctx, ast.Load)}
        private |= {part.arg for part in parts if isinstance(part, ast.arg)}
        for part in parts:
            if isinstance(part, ast.Subscript) and isinstance(part.value, ast.Name) and part.value.id not in private:
                if isinstance(owner := self.name(part.value.id), Scalar):
                    self.machine.lessons.raise_rank(owner.guess, 1)
            elif isinstance(part, ast.Name) and (part.id not in private or part.id in self.frame.variables):
                self.hand_over(reason, self.name(part.id))
        for part in parts:
            if isinstance(part, ast.NamedExpr):
                self.assign(part.target, Opaque(reason))
        return self.machine.give_up(reason)

    def hand_over(self, reason: str, *values: Value) -> None:
        """Give up the values, and the arrays around a function among them, which it may use when it is called."""
        self.machine.give_up(reason, *values)
        for value in values:
            if isinstance(value, Defined):
                own = new_frame(
                    value.node,
                    value.node.body,
                    [each.arg for each in ast.walk(value.node) if isinstance(each, ast.arg)],
                )
                around = value.enclosing() if value.enclosing else {}
                for name in {part.id for part in ast.walk(value.node) if isinstance(part, ast.Name)} - own.local:
                    self.machine.lose(reason, around.get(name) or self._global(name))

    # Names.

    def name(self, name: str) -> Value:
        frame = self.frame
        if name in self.outside.unsteady:
            return Opaque(f"{name} may be changed by another function, through global or nonlocal")
        if name in frame.variables:
            value = forced(frame.variables[name])
            if isinstance(value, Scalar) and name in frame.cells and name not in frame.counters:
                self.walk.touch(frame.cells[name])
        elif name in frame.local and frame.node is not None:
            value = Opaque(f"{name} may be read before it is set")
        else:
            value = (frame.enclosing() if frame.enclosing else {}).get(name) or self._global(name)
        return self.machine.lose(value.why, value) if isinstance(value, Opaque) else value

    def _global(self, name: str) -> Value:
        outside = self.outside
        if name in outside.imported:
            return _imported(outside.imported[name].removeprefix("builtins."))
        if isinstance(function := outside.functions.get(name), ast.FunctionDef):
            return Defined(function)
        given = self.inputs.given.descriptions.keys() | self.walk.assumptions.given.keys()
        if name not in outside.hidden and name not in given and (meaning := usual_meaning(name)):
            return Imported(meaning)
        if name not in self._globals:
            self._globals[name] = Opaque(f"{name} is defined by itself")
            constant = None if name in self.inputs.given.descriptions else self._constant(name)
            self._globals[name] = constant or self.inputs[name]
        return self._globals[name]

    def _constant(self, name: str) -> Value | None:
        """The value of a global that is set once, if its definition gives it. That work is not the function's."""
        if name not in self.outside.constants:
            return None
        walk, frame, self.frame = self.walk, self.frame, new_frame(None, [], [])
        self.machine.settle()
        mark, loops, self.machine.loops = walk.mark(), self.machine.loops, []
        with walk.at(type(walk.cursor)()), walk.statement(), self.machine.site(name):
            value = self.machine.kept(self.evaluate(self.outside.constants[name]))
            self.machine.settle()
        walk.go_back(mark)
        self.frame, self.machine.loops = frame, loops
        if isinstance(value, Scalar) and isinstance(value.integer, int):
            self.inputs.constants[name] = value.integer
        if isinstance(value, Scalar) and (value.integer is not None or value.type.floating):
            return replace(value, origin=Origin(), literal=False)
        if isinstance(value, View) and not value.listed:
            self.machine.christen(value, name)
        usable = isinstance(value, View | Items) and not value.listed
        return value if usable or isinstance(value, Literal | Imported | Defined) else None

    # Operators.

    def operate(self, function: np.ufunc, *operands: Value) -> Value:
        try:
            has_array = any(isinstance(each, Array) and not getattr(each, "listed", None) for each in operands)
            if not has_array and not all(isinstance(each, Scalar) for each in operands):
                raise Unfollowed("its operands are not numbers or arrays")
            return elementwise.apply(self.machine, function, operands)
        except Unfollowed as cause:
            return self._failed("an operator", cause, operands, written=False)

    def _failed(self, what: str, cause: Unfollowed, values: Sequence[Value], written: bool = True) -> Opaque:
        reason = f"{what} on line {self.machine.line} is not followed: {cause}"
        reason = next((each.why for each in values if isinstance(each, Opaque)), reason)
        return self.machine.give_up(reason, *values, written=written or any(isinstance(v, Items) for v in values))

    def binary(self, node: ast.AST, operator: ast.operator, left: Value, right: Value) -> Value:
        match operator, left, right:
            case ast.MatMult(), _, _:
                try:
                    return reductions.matmul(self.machine, left, right)
                except Unfollowed as cause:
                    return self._failed("the product", cause, [left, right], written=False)
            case ast.Mult(), Items(values, None), Scalar(integer=int(times)) if times <= _HIGHEST_REPEAT:
                return Items(values * times)
            case ast.Add(), Items(first, None), Items(second, None):
                return Items((*first, *second))
            case (ast.Mult(), Items([Scalar() as item], ast.AST()), Scalar(integer=length)) if length is not None:
                if node in self.machine.lessons.changed_lists:
                    return Opaque(f"the list made on line {self.machine.line} is resized")
                extent = known(self.walk.largest(length, 0), right.origin)
                return replace(layout.new(self.machine, extent, dtypes.UNKNOWN, item), listed=node)
        return self.operate(UFUNCS[type(operator)], left, right)

    def _comparison(self, left: Value, operators: Sequence[ast.cmpop], rest: Sequence[ast.expr]) -> Value:
        right, operator = self.evaluate(rest[0]), operators[0]
        if rest[1:]:
            links = [
                partial(self._compare, left, operator, right),
                partial(self._comparison, right, operators[1:], rest[1:]),
            ]
            return self._short_circuit(True, links)
        return self._compare(left, operator, right)

    def _compare(self, left: Value, operator: ast.cmpop, right: Value) -> Value:
        why = f"line {self.machine.line} tests identity or membership"
        literals = [each.value for each in (left, right) if isinstance(each, Literal)]
        if isinstance(left, Items) and isinstance(right, Items) and isinstance(operator, ast.Eq | ast.NotEq):
            return self._compare_items(left, right, isinstance(operator, ast.Eq))
        if not literals and type(operator) in UFUNCS:
            return self.operate(UFUNCS[type(operator)], left, right)
        if isinstance(operator, ast.In | ast.NotIn):
            self.machine.lose(why, left, right, written=False)
        elif isinstance(operator, ast.Is | ast.IsNot | ast.Eq | ast.NotEq):
            texts = len(literals) == 2 and all(isinstance(each, str) or each is None for each in literals)
            other = right if left == NONE else left
            present = isinstance(other, Array | Items) or (isinstance(other, Scalar) and not other.guess)
            if texts or (None in literals and present and isinstance(operator, ast.Is | ast.IsNot)):
                return scalars.literal((left == right) == isinstance(operator, ast.Is | ast.Eq))
            if any(isinstance(each, Array) for each in (left, right)) and type(operator) in UFUNCS:
                return self.machine.lose(why, left, right, written=False)
        return Scalar(dtypes.BOOL, why=why)

    def _compare_items(self, left: Items, right: Items, wanted_equal: bool) -> Value:
        """Mostly these are shapes."""
        why = f"line {self.machine.line} compares sequences"
        ours, theirs = ([getattr(each, "integer", None) for each in items.values] for items in (left, right))
        if None in (*ours, *theirs) or left.guess or right.guess or left.listed or right.listed:
            self.machine.lose(why, left, right, written=False)
            return Scalar(dtypes.BOOL, why=why)
        pairs = (integers.equal(a or 0, b or 0) for a, b in zip(ours, theirs, strict=False))
        truth = Truth.exactly(integers.all_of(pairs) if len(ours) == len(theirs) else integers.NEVER)
        return self._as_number(truth if wanted_equal else ~truth, Origin())

    # Conditions.

    def condition(self, node: ast.expr) -> tuple[Truth, Origin]:
        if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Not):
            truth, origin = self.condition(node.operand)
            return ~truth, origin
        if isinstance(node, ast.BoolOp):
            tests = [lambda each=each: self._as_number(*self.condition(each)) for each in node.values]
            return self._truth(self._short_circuit(isinstance(node.op, ast.And), tests))
        return self._truth(self.evaluate(node))

    def decide(self, node: ast.expr) -> Truth:
        """A condition that chooses a path. Its arithmetic counts only if it is on data."""
        truth, origin = self.condition(node)
        (self.walk.use if truth.doubt else self.walk.steer)(origin)
        return truth

    def _truth(self, value: Value) -> tuple[Truth, Origin]:
        if isinstance(value, Scalar):
            if value.integer is None:
                self.machine.unroll(value.blame)
            return scalars.truth_of(self.machine, value), value.origin
        if isinstance(value, Literal | Items):
            holds = value.values if isinstance(value, Items) else value.value
            return Truth.exactly(integers.ALWAYS if holds else integers.NEVER), Origin()
        why = f"the condition on line {self.machine.line} is not affine: {why_unknown(value)}"
        self.machine.lose(why, value, written=False)
        return Truth.unknown(why), Origin()

    def _as_number(self, truth: Truth, origin: Origin) -> Scalar:
        return scalars.from_truth(self.machine, Scalar(dtypes.BOOL, origin), truth)

    def _short_circuit(self, conjunction: bool, operands: Sequence[Callable[[], Value]]) -> Value:
        first = self.machine.kept(operands[0]())
        if len(operands) == 1:
            return first
        truth, seconds = self._truth(first)[0], []

        def rest() -> Value:
            seconds.append(self.machine.kept(self._short_circuit(conjunction, operands[1:])))
            return seconds[0]

        result = self._choice(truth if conjunction else ~truth, rest, lambda: first)
        if isinstance(result, Scalar) and seconds and isinstance(seconds[0], Scalar) and isinstance(first, Scalar):
            second = scalars.truth_of(self.machine, seconds[0])
            origin = Origin([first.origin, seconds[0].origin])
            return replace(result, origin=origin, truth=truth & second if conjunction else truth | second)
        return result

    def _choice(self, truth: Truth, then: Callable[[], Value], otherwise: Callable[[], Value]) -> Value:
        walk, frame, cases = self.walk, self.frame, []
        self.machine.settle()
        before, why = dict(frame.variables), f"it is chosen by data on line {self.machine.line}"
        for taken, arm in ((truth.holds, then), (truth.fails, otherwise)):
            if not walk.never(taken):
                with walk.at(walk.narrowed(taken, truth.doubt)):
                    cases.append((walk.cursor.where, self.machine.kept(arm())))
                    self.machine.settle()
        for name, value in frame.variables.items():
            if before.get(name, value) is not value:  # An arm has assigned it with `:=`.
                frame.variables[name] = merged(
                    self.machine, [(integers.ALWAYS, forced(v)) for v in (before[name], value)], why
                )
        return self.usable(merged(self.machine, cases, why)) if cases else Opaque("it is never evaluated")

    def usable(self, value: Value) -> Value:
        """A value that may be a view of some arrays gives them up once it is used."""
        return self.machine.lose(value.why, value) if isinstance(value, Opaque) else value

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
            return _imported(f"{owner.name}.{attribute}")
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
                    return replace(machine.stored(owner), type=dtypes.result(np.absolute, [owner.type]))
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
        self.hand_over(reason := f"the call of {shown} on line {self.machine.line} is not followed", *values)
        return Opaque(reason)

    def _method(self, owner: Value, name: str, arguments: list[Value], keywords: Mapping[str, Value]) -> Value | None:
        machine, lessons = self.machine, self.machine.lessons
        if name in _RESIZING:
            learn(lessons.changed_lists, getattr(owner, "listed", None))
            for storage in owner.storages if isinstance(owner, View) else ():
                if storage.name not in self.inputs.values:
                    raise self.walk.refusal(f"{storage.name} is resized in place, which is not followed")
                learn(lessons.replaced, storage.name)
            learn(lessons.replaced, owner.guess if isinstance(owner, Scalar) else None)
            if name == "append" and isinstance(owner, Opaque):
                return machine.lose(f"it is put into a list on line {machine.line}", *arguments)
        if name == "bit_length" and isinstance(owner, Scalar) and isinstance(owner.integer, int):
            return known(owner.integer.bit_length(), owner.origin)
        if name == "item" and isinstance(owner, Scalar) and not arguments and not owner.guess:
            return owner
        function = library.method_function(name)
        if function is None or not isinstance(owner, Scalar | Array):
            return None
        if name in ("reshape", "transpose") and len(arguments) > 1:
            arguments = [Items(tuple(arguments))]
        result = library.call(machine, function, [owner, *arguments], keywords)
        if isinstance(owner, View) and owner.listed and isinstance(result, Array):
            return None if len(owner.shape) > 1 else replace(machine.stored(result), listed=owner.listed)
        return result


def _imported(name: str) -> Value:
    if name == "numpy.newaxis":
        return NONE
    return Scalar(dtypes.FLOAT, literal=True) if name in _CONSTANTS else Imported(name)
