"""Walks the blocks of a function: loops, conditions and calls, and whatever is not understood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import reduce

from ....errors import InputError, LimitError, ParseError
from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Cursor, Origin, Storage
from ..symbolic.truth import Truth
from ..symbolic.walk import Walk
from . import arithmetic, forms, memory
from .forms import Malformed, ValueType
from .headers import Header, Span, loop_header
from .scope import Buffer, Register, Scope, plain
from .syntax import Block, Operation
from .whiles import WhileLoop

LOOPS = {"affine.for", "affine.parallel", "scf.for", "scf.parallel", "scf.forall"}
_ENTERED_ONCE = {"scf.execute_region", "memref.alloca_scope", "scf.forall.in_parallel"}
_TERMINATORS = {"affine.yield", "scf.yield", "func.return", "scf.reduce.return", "memref.alloca_scope.return"}
_TERMINATORS |= {"scf.condition"}
_MOST_CALLS = 10_000  # Calls are written out, so their number can grow exponentially.
Value = Register | Buffer


def formal_arguments(function: Operation) -> list[tuple[str, ValueType]]:
    written = [] if function.generic else next(iter(forms.groups(function.header, "(")), [])
    return forms.typed_names(function.regions[0][0].arguments or written)


class Program:
    def __init__(self, walk: Walk, functions: Mapping[str, Operation]) -> None:
        self.walk, self.functions = walk, functions
        self.scope = Scope(walk)
        self.globals: dict[str, Buffer] = {}
        self.active: list[Operation] = []
        self.calls = 0

    def enter(self, function: Operation) -> None:
        """Walk the function that is counted. Its integer arguments and open extents are the parameters."""
        actuals = [self._argument(plain(name), declared) for name, declared in formal_arguments(function)]
        for result in self._function(function, actuals):
            if isinstance(result, Register):
                self.walk.use(result.origin)

    def _argument(self, name: str, declared: ValueType) -> Value:
        parameter = self.walk.assumptions.parameter
        if declared.kind in ("index", "integer"):
            return Register(integer=parameter(name))
        if declared.kind != "memref":
            return Register(why=f"%{name} is not an integer")
        open_axes = [axis for axis, extent in enumerate(declared.shape or ()) if extent is None]
        extents = [parameter(f"{name}_shape_{axis}", is_size=True) for axis in open_axes]
        buffer = self.scope.new_buffer(name, declared, extents)
        buffer.storage.guessed = not all(isinstance(extent, int) for extent in extents)
        return buffer

    def _function(self, function: Operation, actuals: Sequence[Value]) -> list[Value]:
        outer, self.scope = self.scope, Scope(self.walk)
        self.active.append(function)
        try:
            for (name, _), actual in zip(formal_arguments(function), actuals, strict=True):
                self.scope[name] = actual
            with self._region(function, function.regions[0]) as returned:
                return [self.scope[name] for name in returned]
        finally:
            self.scope = outer
            self.active.pop()

    @contextmanager
    def _region(self, owner: Operation, blocks: Sequence[Block]) -> Iterator[list[str]]:
        """Walk a region, and give what it yields while its last statement is still under way."""
        if len(blocks) > 1:
            reason = "branches between blocks are not followed; count the code before it is lowered to the cf dialect"
            raise ParseError(reason, self.walk.source, blocks[0].operations[-1].line if blocks[0].operations else None)
        yielded = []
        with self.walk.statement(owner.line, owner.text, optional=True):
            for operation in blocks[0].operations:
                name = forms.current_name(operation)
                if name in _TERMINATORS:
                    yielded = forms.values_in(operation.header)
                    if self.walk.draft.is_idle:
                        self.walk.draft.line, self.walk.draft.text = operation.line, operation.text
                else:
                    self._checked(operation, name)
            yield yielded

    def _checked(self, operation: Operation, name: str) -> None:
        draft = self.walk.draft
        before, size = (draft.line, draft.text), len(draft.touches) + len(draft.work)
        draft.line, draft.text = operation.line, operation.text
        try:
            self._operation(operation, name)
        except (InputError, LimitError):
            raise
        except (ValueError, IndexError, StopIteration) as error:
            detail = error if isinstance(error, Malformed) else "an operand, a type or an attribute is missing"
            raise ParseError(f"cannot read this {operation.name}: {detail}", self.walk.source, operation.line) from None
        # A statement is shown by its last operation that does something.
        if size and size == len(draft.touches) + len(draft.work) and not draft.unknown_work:
            draft.line, draft.text = before

    def _operation(self, operation: Operation, name: str) -> None:
        scope = self.scope
        if arithmetic.compute(scope, operation, name) or memory.move(scope, operation, name):
            return
        if name in LOOPS:
            self._loop(operation, loop_header(operation, name))
        elif name == "scf.while":
            WhileLoop(scope, operation, self._region).run()
        elif name in ("affine.if", "scf.if"):
            self._if(operation, name)
        elif name == "func.call":
            self._call(operation)
        elif name == "scf.reduce":
            self._reduce(operation)
        elif name == "memref.get_global":
            symbol = forms.symbol_name(operation)
            declared = scope.new_buffer(plain(f"@{symbol}"), forms.type_of_kind(operation, "memref"))
            scope[operation.results[0]] = self.globals.setdefault(symbol, declared)
        elif name in _ENTERED_ONCE:
            self.walk.finish()
            with self._region(operation, operation.regions[0]) as yielded:
                scope.values.update(zip(operation.results, [scope[each] for each in yielded], strict=True))
        else:
            self._unknown(operation, name)

    def _loop(self, operation: Operation, header: Header) -> None:
        walk, scope = self.walk, self.scope
        limits = [self._limits(span) for span in header.spans]
        firsts = [scope.read(first) for _, first in header.carried]
        cells = [Storage(plain(name)) for name, _ in header.carried]
        why = f"it is carried by the loop on line {operation.line}"
        carried = [
            Register(Origin([first.origin]), why=why, cell=cell) for first, cell in zip(firsts, cells, strict=True)
        ]
        for cell in cells:
            walk.touch(cell, write=True)
        walk.finish()
        with ExitStack() as inside:
            trips = [self._open(inside, span, *limit) for span, limit in zip(header.spans, limits, strict=True)]
            running = [
                self._running(operation, name, first.integer, trips)
                for (name, _), first in zip(header.carried, firsts, strict=True)
            ]
            for (name, _), value, integer in zip(header.carried, carried, running, strict=True):
                scope[name] = replace(value, integer=integer)
            body = walk.cursor
            with self._region(operation, operation.regions[0]) as yielded:
                for value, name in zip(carried, yielded, strict=False):
                    value.origin.sources.append(scope.read(name).origin)
                for cell in cells if yielded else ():
                    walk.touch(cell, write=True)
                for kind, name in zip(header.reductions, yielded, strict=False):
                    walk.use(walk.compute([scope.read(name).origin], int(kind != "assign"), kind.endswith("f")))
        for value, first, integer, name in zip(carried, firsts, running, yielded, strict=False):
            if first.integer is not None and integer is not None:
                value.integer = self._final(body, first.integer, scope[name])
        for position, result in enumerate(operation.results):
            scope[result] = carried[position] if position < len(carried) else Register(why=why)

    def _final(self, body: Cursor, first: Integer, following: Value) -> Integer | None:
        """The value of a carried integer after its loop: what the last iteration yields, if there is one."""
        if not isinstance(following, Register) or following.integer is None:
            return None
        entered = integers.for_some(body.where, body.counters[-1:])
        return self.walk.choose(entered, integers.substitute(following.integer, self.walk.last_iteration(body)), first)

    def _limits(self, span: Span) -> tuple[list[Register], list[Register], Register]:
        steering = self.scope.steering
        return list(map(steering, span.lower)), list(map(steering, span.upper)), steering(span.step)

    def _open(
        self, inside: ExitStack, span: Span, lower: list[Register], upper: list[Register], stride: Register
    ) -> Integer | None:
        """Go inside one loop. The result is the number of iterations before the current one."""
        walk, step = self.walk, stride.integer
        level = walk.new_level(plain(span.name))
        starts, stops = ([bound.integer for bound in side if bound.integer is not None] for side in (lower, upper))
        if isinstance(step, int) and step <= 0:
            raise Malformed("its step is not positive")
        unknown = next((bound for bound in (*lower, *upper, stride) if bound.integer is None), None)
        if unknown is not None or not isinstance(step, int):
            why = unknown.why if unknown else "its step is not a constant; give values with -p or params="
            trips = None if unknown or step is None else self._trips(starts, stops, step)
            self.scope[span.name] = Register(why=why)
            if trips is not None:
                inside.enter_context(walk.at(walk.inside(level, integers.between(0, level.value, trips))))
                return level.value
            reason = f"the bound of the loop on line {walk.draft.line} is not affine: {why}"
            inside.enter_context(walk.at(walk.inside_unbounded(level, reason)))
            return None
        start = reduce(walk.largest, starts)
        conditions = [integers.at_least(level.value, each) for each in starts]
        conditions += [integers.below(level.value, each) for each in stops]
        conditions.append(integers.equal((level.value - start) % step, 0) if step > 1 else integers.ALWAYS)
        inside.enter_context(walk.at(walk.inside(level, integers.all_of(conditions))))
        self.scope[span.name] = Register(integer=level.value)
        return (level.value - start) // step

    def _trips(self, starts: Sequence[Integer], stops: Sequence[Integer], step: Integer) -> Integer | None:
        """The number of iterations of a loop whose step is a parameter."""
        walk = self.walk
        if not walk.assume(integers.below(0, step), "a step is not positive"):
            return None
        return self.scope.arithmetic(reduce(walk.smallest, stops) - reduce(walk.largest, starts), "ceildiv", step)

    def _running(
        self, loop: Operation, name: str, first: Integer | None, trips: list[Integer | None]
    ) -> Integer | None:
        """The value of a carried integer to which each iteration adds a constant."""
        body = loop.regions[0][0].operations
        if first is None or len(trips) != 1 or trips[0] is None or not body:
            return None
        position = [each for each, _ in loop_header(loop, forms.current_name(loop)).carried].index(name)
        following = forms.values_in(body[-1].header)[position : position + 1]
        for operation in body:
            operands = forms.values_in(operation.header)
            if operation.results == following and forms.current_name(operation) == "arith.addi" and name in operands:
                operands.remove(name)
                inner = {result for each in loop.nested() for result in each.results}
                step = None if operands[0] in inner else self.scope.values.get(operands[0])
                wide = forms.types_in(operation)[-1].bits >= arithmetic.WIDE
                if wide and isinstance(step, Register) and isinstance(step.integer, int):
                    return first + trips[0] * step.integer
        return None

    def _if(self, operation: Operation, name: str) -> None:
        walk, scope = self.walk, self.scope
        operands = forms.values_in(operation.header)
        if name == "scf.if":
            condition = scope.read(operands[0])
            truth = arithmetic.truth_of(scope, condition)
            (walk.use if truth.doubt else walk.steer)(condition.origin)
        else:
            items = forms.attribute(operation, "condition") if operation.generic else operation.header
            constraints = map(scope.constraint, forms.applied(items, iter(operands)))
            truth = reduce(Truth.__and__, constraints, Truth.exactly(integers.ALWAYS))
        walk.finish()
        why = f"it comes from the condition on line {operation.line}"
        results = [Register(why=why, cell=Storage(plain(result))) for result in operation.results]
        arms = []
        for region, taken in zip(operation.regions, (truth.holds, truth.fails), strict=False):
            with walk.at(walk.narrowed(taken, truth.doubt)), self._region(operation, region) as yielded:
                arms.append([scope.read(each) for each in yielded])
                for result, value in zip(results, arms[-1], strict=True):
                    result.origin.sources.append(value.origin)
                    if result.cell is not None:
                        walk.touch(result.cell, write=True)
        for position, result in enumerate(results):
            then, otherwise = (arm[position].integer for arm in arms)
            if truth.doubt is None and then is not None and otherwise is not None:
                result.integer = walk.choose(truth.holds, then, otherwise)
            scope[operation.results[position]] = result

    def _reduce(self, operation: Operation) -> None:
        """Each iteration combines its value with the running one."""
        self.walk.finish()
        for operand, region in zip(forms.values_in(operation.header), operation.regions, strict=True):
            running, new = forms.values_in(region[0].arguments)
            cell = Storage(plain(running))
            self.scope[running], self.scope[new] = Register(cell=cell), self.scope[operand]
            with self._region(operation, region) as (combined,):
                self.walk.use(self.scope.read(combined).origin)
                self.walk.touch(cell, write=True)

    def _call(self, operation: Operation) -> None:
        walk, symbol = self.walk, forms.symbol_name(operation)
        callee = self.functions.get(symbol)
        if (
            callee is None
            or callee in self.active
            or any(len(r) > 1 for o in (callee, *callee.nested()) for r in o.regions)
        ):
            walk.note("calls that are not followed are taken to return, and to touch only their arguments")
            self._unknown(operation, f"the call of @{symbol}")
            return
        self.calls += 1
        if self.calls > _MOST_CALLS:
            raise LimitError(f"the function makes more than {_MOST_CALLS} calls; count a function that it calls")
        walk.finish()
        results = self._function(callee, [self.scope[name] for name in forms.values_in(operation.header)])
        self.scope.values.update(zip(operation.results, results, strict=True))

    def _unknown(self, operation: Operation, name: str) -> None:
        """It may do anything to its operands, and enter its regions any number of times."""
        walk, scope = self.walk, self.scope
        opaque = name.startswith(("linalg.", "tensor.", "tosa."))
        reason = f"{name} on line {operation.line} is not understood"
        reason += "; lower it to loops on memrefs first" if opaque else ""
        parts = [operation, *(operation.nested() if opaque else ())]
        operands = [each for part in parts for each in forms.values_in(part.header)]
        if not walk.draft.is_idle:
            walk.finish()
        walk.give_up_work(reason)
        for operand in operands:
            if isinstance(value := scope.values.get(operand), Buffer):
                walk.lose(value.storage, reason)
            elif value is not None:
                walk.use(scope.read(operand).origin)
        why = f"it comes from {name} on line {operation.line}"
        results: dict[str, Value] = {result: scope.data(why) for result in operation.results}
        if len(results) == 1 and not operands and (types := forms.types_in(operation)) and types[-1].kind == "memref":
            results = {result: scope.new_buffer(plain(result), types[-1]) for result in results}  # It is no view.
        walk.finish()
        for block in (block for region in operation.regions for block in region if not opaque):
            for argument in (
                *forms.values_in(block.arguments),
                *(each for each in operands if each not in scope.values),
            ):
                scope[argument] = Register(why=why)
            with (
                walk.at(walk.inside_unbounded(walk.new_level("entry"), reason)),
                self._region(operation, [block]) as out,
            ):
                walk.use(*(scope.read(each).origin for each in out))
        scope.values.update(results)
