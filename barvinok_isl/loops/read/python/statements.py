"""Walks Python statements other than loops, and the calls of functions whose source is at hand."""

from __future__ import annotations

import ast
from abc import abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from ....errors import LimitError, ParseError
from ..symbolic import integers
from ..symbolic.records import Cursor
from . import elementwise, indexing, series
from .expressions import Expressions
from .frames import State, new_frame
from .lessons import learn
from .merging import forced, forgotten, joined, merged
from .names import imports, own_nodes
from .objects import NONE, Array, Computed, Defined, Imported, Items, Opaque, Scalar, Unfollowed, Value, View
from .operators import UFUNCS

_REFUSED = {ast.Try: "try is not affine control flow", ast.Match: "match is not supported; write it with if and else"}
_MOST_CALLS = 10_000  # Calls are written out, so their number can grow exponentially.


class Statements(Expressions):
    active: tuple[ast.AST, ...] = ()
    calls = 0

    @abstractmethod
    def loop(self, node: ast.For | ast.While) -> None: ...

    @property
    def is_dead(self) -> bool:
        return self.walk.cursor.where is integers.NEVER

    def state(self) -> State:
        return State(self.walk.cursor, dict(self.frame.variables))

    def block(self, body: Sequence[ast.stmt]) -> None:
        for node in body:
            if self.is_dead:
                return
            with self.machine.site(node):
                self._statement(node)

    @contextmanager
    def step(self, line: int, text: str, optional: bool = True) -> Iterator[None]:
        """A statement of the model, or several if it works on arrays."""
        with self.walk.statement(line, text, optional):
            yield
            self.machine.settle()

    def _statement(self, node: ast.stmt) -> None:
        frame = self.frame
        match node:
            case ast.For() | ast.While():
                self.loop(node)
            case ast.If():
                self._if(node)
            case ast.With(items, body):
                for item in (item for item in items if item.optional_vars):
                    with self.step(node.lineno, f"with {ast.unparse(item)}"):
                        self.assign(item.optional_vars or item.context_expr, self.unfollowed(item.context_expr))
                self.block(body)
            case ast.Continue() | ast.Break() if frame.loops:
                exits = frame.loops[-1]
                (exits.continues if isinstance(node, ast.Continue) else exits.breaks).append(self.state())
                self.jump()
            case ast.Return():
                self._return(node)
            case ast.Raise():
                with self.step(node.lineno, "raise"):
                    self.abort()
            case ast.Import() | ast.ImportFrom():
                frame.variables.update({name: Imported(full) for name, full in imports([node]).items()})
            case ast.FunctionDef(name):
                frame.variables[name] = self.closure(node)
            case ast.ClassDef(name) | ast.AsyncFunctionDef(name):
                frame.variables[name] = Opaque(f"{name} is not followed")
            case ast.Expr(ast.Constant()) | ast.AnnAssign(value=None) | ast.Pass() | ast.Assert():
                pass
            case ast.Global() | ast.Nonlocal():
                pass
            case ast.Delete(targets) if all(isinstance(target, ast.Name | ast.Subscript) for target in targets):
                with self.step(node.lineno, ast.unparse(node)):
                    for target in (target for target in targets if isinstance(target, ast.Subscript)):
                        self.resize(owner := self.evaluate(target.value))
                        self.machine.lose(f"line {node.lineno} deletes from it", owner, self.evaluate(target.slice))
            case ast.Expr() | ast.Assign() | ast.AnnAssign() | ast.AugAssign():
                with self.step(node.lineno, ast.unparse(node), optional=False):
                    self._simple(node)
            case _:
                reason = _REFUSED.get(type(node), f"this {type(node).__name__.lower()} statement is not supported")
                raise ParseError(reason, self.walk.source, node.lineno)

    def _simple(self, node: ast.Expr | ast.Assign | ast.AnnAssign | ast.AugAssign) -> None:
        if isinstance(node, ast.AugAssign):
            self._update(node)
            return
        value = self.evaluate(node.value)
        targets = node.targets if isinstance(node, ast.Assign) else [] if isinstance(node, ast.Expr) else [node.target]
        for target in targets:
            self.assign(target, self.machine.kept(value) if len(targets) > 1 else value)
        if targets and isinstance(value, View):
            self.walk.draft.optional = True  # Giving a name to a view is no work.

    # Assignment.

    def assign(self, target: ast.expr, value: Value) -> None:
        machine = self.machine
        match target:
            case ast.Name(name):
                self.bind(name, value)
            case ast.Subscript(owner, subscript):
                self._store(self.evaluate(owner), self.evaluate(subscript), value)
            case ast.Tuple(names) | ast.List(names):
                for part, item in zip(names, self._unpacked(value, names), strict=True):
                    self.assign(part.value if isinstance(part, ast.Starred) else part, item)
            case ast.Attribute(owner, attribute):
                holder = self.evaluate(owner)
                if isinstance(holder, View) and attribute in ("shape", "dtype", "strides"):
                    why = f"the {attribute} of an array is changed on line {machine.line}"
                    self._replace_views(holder, machine.lose(why, holder))
                elif isinstance(holder, Scalar) and holder.guess:
                    lesson = machine.lessons.assigned if isinstance(value, Scalar) else machine.lessons.replaced
                    learn(lesson, f"{holder.guess}_{attribute}")
                machine.lose(
                    f"it is put into an attribute on line {machine.line}",
                    holder if isinstance(holder, Array) else NONE,
                    value,
                )

    def _replace_views(self, view: View, unknown: Opaque) -> None:
        variables = self.frame.variables
        for name, value in variables.items():
            if isinstance(held := forced(value), View) and held.storages & view.storages:
                variables[name] = unknown

    def bind(self, name: str, value: Value, *, is_work: bool = True) -> None:
        value = self.machine.kept(value)
        if isinstance(value, Scalar) and value.literal:
            value = replace(value, literal=False)
        if name in self.outside.unsteady:
            self.machine.lose(f"it is put into {name}, which other functions share", value)
        if isinstance(value, View):
            self.machine.christen(value, name)
        elif isinstance(value, Scalar) and is_work and name in self.frame.cells:
            self.walk.touch(self.frame.cells[name], write=True)
        (self.frame.counters.discard if is_work else self.frame.counters.add)(name)
        self.frame.variables[name] = value

    def _unpacked(self, value: Value, targets: Sequence[ast.expr]) -> list[Value]:
        machine, starred = self.machine, any(isinstance(target, ast.Starred) for target in targets)
        if isinstance(value, Items) and not starred:
            machine.lessons.raise_rank(value.guess, len(targets) - len(value.values))
            if len(value.values) == len(targets):
                return list(value.values)
        elif isinstance(value, Scalar | View | Computed) and not starred:
            items = series.of(machine, value)
            return [items.at(position) for position in range(len(targets))]
        return [machine.lose(f"it is unpacked on line {machine.line}", value)] * len(targets)

    def _selection(self, owner: Value, subscript: Value) -> indexing.Selection | None:
        """The elements that are assigned to; None, with the owner given up, if they are not known."""
        if isinstance(owner, Array):
            try:
                selection = indexing.select(self.machine, self.machine.stored(owner), subscript)
                if selection.view.shape:
                    learn(self.machine.lessons.changed_lists, selection.view.listed)
                return selection
            except Unfollowed:
                pass
        if isinstance(owner, Items):
            learn(self.machine.lessons.changed_lists, owner.listed)
        self.subscript(owner, subscript)
        return None

    def _store(self, owner: Value, subscript: Value, value: Value) -> None:
        if selection := self._selection(owner, subscript):
            elementwise.assign(self.machine, selection.view, value)
        else:
            self.machine.lose(f"line {self.machine.line} assigns it to something that is not followed", value)

    def _update(self, node: ast.AugAssign) -> None:
        machine, target = self.machine, node.target
        if not isinstance(target, ast.Subscript):
            old = self.evaluate(target)
            if not self._in_place(old, node.op, new := self.evaluate(node.value)):
                learn(machine.lessons.changed_lists, getattr(old, "listed", None))
                self.assign(target, self.binary(node, node.op, old, new))
            return
        owner, subscript = machine.kept(self.evaluate(target.value)), machine.kept(self.evaluate(target.slice))
        old = self.subscript(owner, subscript)
        if not self._in_place(old, node.op, new := self.evaluate(node.value)):
            self._store(owner, subscript, self.binary(node, node.op, old, new))

    def _in_place(self, target: Value, operator: ast.operator, operand: Value) -> bool:
        machine = self.machine
        if isinstance(target, Scalar) and isinstance(operand, Array):
            machine.lessons.raise_rank(target.guess, len(operand.shape))
        if not isinstance(target, View) or target.listed:
            return False
        if isinstance(operator, ast.MatMult):
            elementwise.assign(machine, target, self.binary(operator, operator, target, operand))
            return True
        try:
            elementwise.apply(machine, UFUNCS[type(operator)], [target, operand], target)
        except Unfollowed as cause:
            # The operand is unknown, but each element of the target is updated once all the same.
            machine.give_up(str(cause), operand, written=False)
            machine.overwrite(target, lambda index: machine.access(target, index))
        return True

    # Control flow.

    def jump(self) -> None:
        self.frame.jumps.append(self.walk.cursor)
        self.walk.cursor = replace(self.walk.cursor, where=integers.NEVER)

    def abort(self) -> None:
        """An error exit. Data are taken not to cause one, and parameter values that do are left out."""
        walk, cursor = self.walk, self.walk.cursor
        if cursor.doubt:
            walk.note("errors that data would cause are taken not to be raised")
        elif len(self.active) <= 1 and not cursor.levels:
            self.frame.jumps.append(cursor)
        elif integers.symbols_in(cursor.where) - set(cursor.counters):
            walk.assumptions.exclude(cursor.where, f"line {walk.draft.line} raises an error")
        else:
            self.machine.fault("the error raised here ends the loops early")
        self.machine.settle()
        walk.cursor = replace(cursor, where=integers.NEVER)

    def _if(self, node: ast.If) -> None:
        walk, frame = self.walk, self.frame
        with self.step(node.lineno, f"if {ast.unparse(node.test)}"):
            truth = self.decide(node.test)
        entry, jumps, ends = self.state(), len(frame.jumps), []
        for taken, body in ((truth.holds, node.body), (truth.fails, node.orelse)):
            walk.cursor, frame.variables = entry.cursor, dict(entry.variables)
            if not walk.never(taken):
                walk.cursor = walk.narrowed(taken, truth.doubt)
                self.block(body)
                ends.append(self.state())
        self.join(entry.cursor, ends, frame.jumps[jumps:], f"is set under the condition on line {node.lineno}")

    def join(self, entry: Cursor, ends: Sequence[State], jumps: Sequence[Cursor], why: str) -> None:
        """Go on from these ends of paths that started at `entry`, while other paths have left by `jumps`."""
        ends = [end for end in ends if end.cursor.where is not integers.NEVER]
        if not ends:
            self.walk.cursor = replace(entry, where=integers.NEVER)
            return
        self.frame.variables = joined(self.machine, [(end.cursor.where, end.variables) for end in ends], why)
        if jumps:
            doubted = max(jumps, key=lambda cursor: cursor.doubts)
            where = integers.any_of(end.cursor.where for end in ends)
            entry = replace(
                entry, where=where, doubt=entry.doubt or doubted.doubt, doubts=max(entry.doubts, doubted.doubts)
            )
        self.walk.cursor = entry

    def _return(self, node: ast.Return) -> None:
        machine, frame = self.machine, self.frame
        with self.step(node.lineno, ast.unparse(node)):
            value = machine.kept(self.evaluate(node.value))
            if len(self.active) <= 1:
                self.deliver(value)
            elif isinstance(value, Scalar):
                self.walk.touch(frame.result, write=True)
        if frame.loops:
            why = f"the return on line {node.lineno} may leave a loop early"
            value = forgotten(machine, [value], why)
            for exits in frame.loops:
                exits.abandoned = why
        frame.returns.append((self.walk.cursor, value))
        self.jump()

    def deliver(self, value: Value) -> None:
        """The value is a result of the function that is counted."""
        if isinstance(value, Scalar):
            self.walk.use(value.origin)
        elif isinstance(value, View):
            self.machine.christen(value, "result")
        for each in value.values if isinstance(value, Items) else ():
            self.deliver(each)

    # Calls.

    def call_defined(self, function: Defined, arguments: Sequence[Value], keywords: Mapping[str, Value]) -> Value:
        machine, walk, node = self.machine, self.walk, function.node
        actuals = self._bound_arguments(node, arguments, keywords)
        if actuals is None or node in self.active or not self._can_follow(node):
            return self.unknown_call(node.name, function, *arguments, *keywords.values())
        self.calls += 1
        if self.calls > _MOST_CALLS:
            raise LimitError(f"the function makes more than {_MOST_CALLS} calls; count a function that it calls")
        caller, entry = self.frame, walk.cursor
        frame = self.frame = replace(new_frame(node, node.body, list(actuals)), enclosing=function.outer)
        self.active += (node,)
        try:
            for name, value in actuals.items():
                self.bind(name, value)
            match node.body[1:] if ast.get_docstring(node) else node.body:
                case [ast.Return(expression)]:
                    return self.evaluate(expression)
            machine.settle()
            machine.hold()
            walk.finish()
            self.block(node.body)
            cases = [*frame.returns, *([] if self.is_dead else [(walk.cursor, NONE)])]
        finally:
            self.frame, self.active, walk.cursor = caller, self.active[:-1], entry
        why = f"it is what {node.name} returns"
        if any(cursor.levels != entry.levels for cursor, _ in cases):
            result = forgotten(machine, [value for _, value in cases], why)
        else:
            result = merged(machine, [(cursor.where, value) for cursor, value in cases], why) if cases else NONE
        if isinstance(result, Scalar):
            walk.touch(frame.result)
        return self.usable(result)

    def _can_follow(self, node: ast.FunctionDef) -> bool:
        """Compiling a function leaves its meaning alone; another decorator may not."""
        decorators = (ast.unparse(getattr(each, "func", each)) for each in node.decorator_list)
        odd = ast.Yield | ast.YieldFrom | ast.Try | ast.Match
        return all(name.endswith(("jit", ".program", "register_jitable")) for name in decorators) and not any(
            isinstance(part, odd) for part in own_nodes(node.body)
        )

    def _bound_arguments(
        self, node: ast.FunctionDef, arguments: Sequence[Value], keywords: Mapping[str, Value]
    ) -> dict[str, Value] | None:
        formals = node.args
        positional = [formal.arg for formal in (*formals.posonlyargs, *formals.args)]
        names = [*positional, *(formal.arg for formal in formals.kwonlyargs)]
        if formals.vararg or formals.kwarg or len(arguments) > len(positional) or not keywords.keys() <= set(names):
            return None
        actuals = dict(zip(positional, arguments, strict=False)) | dict(keywords)
        for name, default in defaults_of(node).items():
            if name not in actuals and not any(isinstance(part, ast.Name | ast.List) for part in ast.walk(default)):
                actuals[name] = self.evaluate(default)
        return actuals if len(actuals) == len(names) else None


def defaults_of(function: ast.FunctionDef | ast.AsyncFunctionDef) -> dict[str, ast.expr]:
    formals = function.args
    pairs = zip(reversed([*formals.posonlyargs, *formals.args]), reversed(formals.defaults), strict=False)
    keyword_pairs = zip(formals.kwonlyargs, formals.kw_defaults, strict=True)
    return {formal.arg: default for formal, default in (*pairs, *keyword_pairs) if default is not None}
