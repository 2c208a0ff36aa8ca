"""Walks `for` and `while` loops, and comprehensions."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Cursor, Storage
from . import dtypes, elementwise, library, series
from .carried import Claims, Counting
from .frames import LoopExits, State
from .lessons import learn
from .machine import ActiveLoop
from .merging import Deferred, Variables, forced, forgotten, joined, merged, substituted
from .names import bound_names, own_nodes, read_before_set, set_in_every_iteration
from .objects import Imported, Items, Opaque, Scalar, Series, Value, View, known
from .statements import Statements

_MOST_COPIES = 64  # A loop that is not affine is written out if that gives no more copies of a statement than this.
_MOST_OPEN_EXITS = 8


@dataclass(frozen=True)
class Loop:
    """`body` walks one iteration, given its position. It may set the names `assigned`, and read `carried` first."""

    node: ast.AST
    line: int
    name: str
    items: Series
    body: Callable[[Integer], object]
    assigned: frozenset[str]
    carried: frozenset[str]


class Interpreter(Statements):
    copies = 1

    def loop(self, node: ast.For | ast.While) -> None:
        header = node.target if isinstance(node, ast.For) else node.test
        assigned = frozenset(bound_names([header, *node.body]))
        carried = assigned if self.frame.has_closures else assigned & read_before_set([node])
        if isinstance(node, ast.While):
            endless = Series(None, known, f"it is not known when {ast.unparse(node.test)[:40]} fails")
            ends = self._run(Loop(node, node.lineno, "trip", endless, lambda _: self._while(node), assigned, carried))
        else:
            text = f"for {ast.unparse(node.target)} in {ast.unparse(node.iter)}"
            with self.step(node.lineno, text):
                source = self._iterable(node.iter)
                items = series.of(self.machine, source)
            if isinstance(source, Items) and len(source.values) * self.copies <= _MOST_COPIES:
                self.machine.lessons.unrolled.add(node)

            def body(item: Callable[[], Value]) -> None:
                with self.step(node.lineno, text):
                    self._bind_item(node.target, item())
                self.block(node.body)

            ends = self._over(node, node.target, items, body, assigned, carried)
        if node.orelse:
            self._else(node, ends)

    def _iterable(self, node: ast.expr) -> Value:
        """`numpy.arange` in a loop's header is a range."""
        if isinstance(node, ast.Call) and not node.keywords and isinstance(node.func, ast.Name | ast.Attribute):
            last_name = ast.unparse(node.func).rpartition(".")[2]
            if last_name == "arange" and self.evaluate(node.func) == Imported("numpy.arange"):
                return library.call(self.machine, "range", [self.evaluate(each) for each in node.args], {})
        return self.evaluate(node)

    def _bind_item(self, target: ast.expr, item: Value) -> None:
        """A counter is a number in the model, not storage."""
        match target, item:
            case ast.Name(name), Scalar() if item.integer is not None:
                self.bind(name, item, is_work=False)
            case ast.Tuple(targets), Items(values) if len(targets) == len(values):
                for part, value in zip(targets, values, strict=True):
                    self._bind_item(part, value)
            case _:
                self.assign(target, self.usable(item))

    def _over(
        self,
        node: ast.AST,
        target: ast.expr,
        items: Series,
        body: Callable[[Callable[[], Value]], None],
        assigned: frozenset[str],
        carried: frozenset[str],
    ) -> list[Cursor]:
        """One loop, or one for each factor of a product. `body` is given a function that fetches the item."""
        names = [each.id for each in ast.walk(target) if isinstance(each, ast.Name)] or ["i"]
        leaves = any(isinstance(each, ast.Break) for each in own_nodes([node]))
        factors = items.factors if items.factors and not leaves else (items,)

        def run(positions: Sequence[Integer]) -> list[Cursor]:
            depth = len(positions)
            if depth == len(factors):
                fetch = [partial(factor.at, at) for factor, at in zip(factors, positions, strict=True)]
                body(fetch[0] if factors[0] is items else lambda: Items(tuple(each() for each in fetch)))
                return []
            factor = factors[depth]
            name = names[min(depth, len(names) - 1)] + ("" if factor.span else "_index")
            key = node if depth == 0 else self.machine.lessons.list_sites.setdefault(f"{id(node)} {depth}", ast.Pass())
            line = getattr(node, "lineno", self.machine.line)
            return self._run(Loop(key, line, name, factor, lambda at: run([*positions, at]), assigned, carried))

        return run([])

    def _while(self, node: ast.While) -> None:
        walk, exits = self.walk, self.frame.loops[-1]
        with self.step(node.lineno, f"while {ast.unparse(node.test)}"):
            truth = self.decide(node.test)
        for stops, doubt in ((truth.holds.complement(), None), (truth.holds & truth.fails, truth.doubt)):
            if not walk.never(stops):
                exits.breaks.append(State(walk.narrowed(stops, doubt), dict(self.frame.variables)))
                self.frame.jumps.append(exits.breaks[-1].cursor)
        if walk.never(truth.holds):
            walk.cursor = replace(walk.cursor, where=integers.NEVER)
        else:
            walk.cursor = walk.narrowed(truth.holds, truth.doubt)
            self.block(node.body)

    def _else(self, node: ast.For | ast.While, breaks: Sequence[Cursor]) -> None:
        if not any(isinstance(each, ast.Break) for each in own_nodes(node.body)) or self.is_dead:
            self.block(node.orelse)
            return
        entry, jumps = self.state(), len(self.frame.jumps)
        self.walk.cursor = self.walk.narrowed(doubt=f"the loop on line {node.lineno} may end by break")
        self.block(node.orelse)
        self.join(entry.cursor, [entry, self.state()], self.frame.jumps[jumps:], "is set in the else of a loop")

    def _iteration(self, loop: Loop, position: Integer) -> LoopExits:
        """Walk the body once, and stop at its end, where the paths that `continue` have joined."""
        frame, entry, exits = self.frame, self.walk.cursor, LoopExits()
        jumps = len(frame.jumps)
        frame.loops.append(exits)
        loop.body(position)
        frame.loops.pop()
        del frame.jumps[jumps:]
        left = [state.cursor for state in exits.breaks]
        self.join(
            entry, [*exits.continues, self.state()], left, f"is set on some paths of the loop on line {loop.line}"
        )
        return exits

    def _run(self, loop: Loop) -> list[Cursor]:
        lessons, walk, length = self.machine.lessons, self.walk, loop.items.length
        is_while = isinstance(loop.node, ast.While)
        short = is_while or (isinstance(length, int) and length * self.copies <= _MOST_COPIES)
        can_unroll = short and loop.node not in lessons.too_long_to_unroll
        if can_unroll and loop.node in lessons.unrolled:
            return self._unrolled(loop, length if isinstance(length, int) else _MOST_COPIES // self.copies)
        skipped = 0
        if loop.node in lessons.peeled and length is not None:
            breaks = any(isinstance(inner, ast.Break) for inner in ast.walk(loop.node))
            if not breaks and walk.assume(integers.below(0, length), f"the loop on line {loop.line} is empty"):
                self._unrolled(loop, skipped := 1)
        return [] if self.is_dead else self._rolled(loop, skipped, can_unroll)

    def _unrolled(self, loop: Loop, trips: int) -> list[Cursor]:
        entry, copies, breaks, abandoned = self.walk.cursor, self.copies, [], None
        is_while = isinstance(loop.node, ast.While)
        self.copies *= 4 if is_while else max(trips, 1)  # The length of a while loop is not known beforehand.
        for position in range(trips):
            with self.machine.site(position):
                exits = self._iteration(loop, position)
            breaks += exits.breaks
            abandoned = abandoned or exits.abandoned
            if self.is_dead or (is_while and self._is_hopeless(entry, len(breaks))):
                break
            self.walk.cursor = self.walk.narrowed(doubt=exits.abandoned)
        if is_while and not self.is_dead:
            learn(self.machine.lessons.too_long_to_unroll, loop.node)
        self.copies = copies
        self.join(entry, [*breaks, self.state()], [], f"is set in the loop on line {loop.line}")
        self._after_return(entry, abandoned)
        return [state.cursor for state in breaks]

    def _is_hopeless(self, entry: Cursor, exits: int) -> bool:
        """Whether a `while` loop that is being written out has grown intricate, or ends on an unbounded number."""
        running = self.walk.cursor.where
        if running.n_basic_set() > _MOST_OPEN_EXITS * entry.where.n_basic_set():
            return True
        if exits <= _MOST_OPEN_EXITS:
            return False
        deciding = integers.symbols_in(running.gist(entry.where))
        values = integers.for_some(running, integers.symbols_in(running) - deciding)
        return not integers.as_set(values, sorted(deciding)).is_bounded()

    def _after_return(self, entry: Cursor, abandoned: str | None) -> None:
        if abandoned and not self.is_dead:
            self.walk.cursor = self.walk.narrowed(doubt=abandoned)
        if abandoned:
            self.frame.jumps.append(replace(entry, doubt=abandoned, doubts=entry.doubts + 1))

    def _rolled(self, loop: Loop, skipped: int, can_unroll: bool) -> list[Cursor]:
        walk, machine, frame, entry = self.walk, self.machine, self.frame, self.state()
        start, stop, step = loop.items.span or (0, loop.items.length, 1)
        level = walk.new_level(loop.name, step > 0)
        position = (level.value - start) // step
        iterations = integers.progression(level.value, start + skipped * step, step)
        if stop is not None:
            iterations &= integers.below(level.value, stop) if step > 0 else integers.below(stop, level.value)
        if walk.never(iterations):
            return []
        counting = Counting(loop.node, loop.line, level.counter, step, position - skipped)
        outliving = {name for name in loop.assigned if (loop.node, name) in machine.lessons.outliving}
        claims = Claims(machine, counting, loop.carried | outliving, entry.variables)
        mark, returns, doubt, cut, endless = walk.mark(), len(frame.returns), None, False, stop is None
        machine.loops.append(ActiveLoop(loop.node, level.counter, position, can_unroll))
        while True:
            walk.go_back(mark)
            del frame.returns[returns:]
            walk.cursor, frame.variables = entry.cursor, {**entry.variables, **claims.values}
            walk.cursor = inside = walk.inside(level, iterations, doubt)
            if endless and cut:
                walk.cursor = inside = replace(inside, doubt=doubt, unbounded=True)
            exits = self._iteration(loop, position)
            end = self.state()
            if not self.is_dead:
                with walk.at(walk.narrowed(integers.substitute_in(inside.where, counting.moved(1)))):
                    if claims.revise(end.variables):
                        continue
            if cut or not (exits.breaks or exits.abandoned or endless):
                break
            # The claims stand, so it is known where the loop is left. Walk what remains of it.
            certain = [state.cursor.where for state in exits.breaks if state.cursor.doubts == inside.doubts]
            iterations, cut = walk.until(iterations, integers.any_of(certain), level), True
            doubted = (state.cursor.doubt for state in exits.breaks if state.cursor.doubts > inside.doubts)
            doubt = exits.abandoned or next(doubted, None)
            points = integers.as_set(iterations & inside.where & walk.assumptions.context, [level.counter])
            endless = endless and not points.is_bounded()
            if endless or (stop is None and not isinstance(loop.node, ast.While)):
                doubt = f"the bound of the loop on line {loop.line} is not affine: {loop.items.why}"
        machine.past_loops.append(machine.loops.pop())
        ends = [state for state in (end, *exits.breaks) if state.cursor.where is not integers.NEVER]
        walk.cursor = entry.cursor
        frame.variables = self._afterwards(loop, entry, inside, ends)
        self._after_return(entry.cursor, exits.abandoned)
        return [state.cursor for state in exits.breaks]

    def _afterwards(self, loop: Loop, entry: State, inside: Cursor, ends: Sequence[State]) -> Variables:
        """The variables as the last iteration leaves them, or as they were if there is none."""
        machine, level = self.machine, inside.levels[-1]
        last = joined(
            machine, [(end.cursor.where, end.variables) for end in ends], f"changes in the loop on line {loop.line}"
        )
        final = cache(partial(self.walk.last_iteration, inside))

        def value(name: str) -> Value:
            if name not in loop.carried and name not in set_in_every_iteration(loop.node):
                learn(machine.lessons.outliving, (loop.node, name))  # Its value may be from an earlier iteration.
            why, own = f"{name} changes in the loop on line {loop.line}", forced(last[name])
            before = [forced(entry.variables[name])] if name in entry.variables else []
            if inside.doubts > entry.cursor.doubts:
                unchanged = [each for each in before if isinstance(own, View) and each is own]
                return unchanged[0] if unchanged else forgotten(machine, [*before, own], why)
            entered = integers.for_some(inside.where, [level.counter])
            cases = [(entered, substituted(machine, own, final(), why))]
            if before and not (passed := entry.cursor.where.subtract(entered)).is_empty():
                cases.append((passed, before[0]))
            return merged(machine, cases, why)

        return entry.variables | {name: Deferred(partial(value, name)) for name in loop.assigned if name in last}

    # Comprehensions.

    def comprehension(self, node: ast.ListComp | ast.GeneratorExp, consumer: str | None) -> Value:
        """The terms of `sum`, `min` or `max`, or a list. Only a list with one `for` and no `if` has a known shape."""
        machine, walk, frame = self.machine, self.walk, self.frame
        if any(isinstance(each, ast.NamedExpr) for each in ast.walk(node)):
            return self.unfollowed(node)
        machine.settle()
        machine.hold()
        outer, total, found = dict(frame.variables), Storage("total"), list[Value]()
        with self.step(node.lineno, walk.draft.text):
            walk.touch(total, write=True)
        plain = consumer is None and len(node.generators) == 1 and not node.generators[0].ifs
        plain = plain and node not in machine.lessons.changed_lists
        why = f"it comes from the comprehension on line {node.lineno}"

        def term(length: Integer | None, position: Integer) -> None:
            with self.step(node.lineno, walk.draft.text, optional=False), machine.site(node):
                value = machine.kept(self.evaluate(node.elt))
                if consumer and isinstance(value, Scalar):
                    walk.touch(total)
                    walk.use(walk.compute([value.origin], int("sum" in consumer), value.type.floating))
                    walk.touch(total, write=True)
                    found[:] = [value]
                elif plain and length is not None and (made := self._list_item(node, length, position, value)):
                    found[:] = [made]
                else:
                    found[:] = [(machine.give_up if consumer else machine.lose)(why, value)]

        def clause(depth: int, tests: Sequence[ast.expr], length: Integer | None, position: Integer) -> None:
            if tests:
                with self.step(node.lineno, walk.draft.text):
                    truth = self.decide(tests[0])
                if not walk.never(truth.holds):
                    with walk.at(walk.narrowed(truth.holds, truth.doubt)):
                        clause(depth, tests[1:], length, position)
            elif depth == len(node.generators):
                term(length, position)
            else:
                generator = node.generators[depth]
                with self.step(node.lineno, walk.draft.text):
                    items = series.of(machine, self._iterable(generator.iter))
                machine.lessons.too_long_to_unroll.add(generator)

                def body(item: Callable[[], Value]) -> None:
                    with self.step(node.lineno, walk.draft.text):
                        self._bind_item(generator.target, item())
                    clause(depth + 1, generator.ifs, items.length, machine.loops[-1].position)

                self._over(generator, generator.target, items, body, frozenset(), frozenset())

        clause(0, (), None, 0)
        frame.variables = outer
        if found and isinstance(found[0], Scalar):
            walk.touch(total)
            return Scalar(found[0].type, why=why)
        return found[0] if found else Scalar(dtypes.UNKNOWN, why=why) if consumer else Opaque(why)

    def _list_item(self, node: ast.AST, length: Integer, position: Integer, value: Value) -> View | None:
        """Put a number, or a list made for the purpose, into a list that holds one for each iteration."""
        machine = self.machine
        fresh = isinstance(value, View) and any(inner is value.listed for inner in ast.walk(node))
        if not isinstance(value, Scalar | View) or not (fresh or isinstance(value, Scalar)):
            return None
        inner = value.shape if isinstance(value, View) else ()
        if machine.loops[-1].counter in integers.counters_in(*inner):
            return None
        made = machine.allocate((length, *inner), dtypes.UNKNOWN)
        elementwise.assign(machine, made.through(inner, lambda index: [position, *index]), value)
        return replace(made, listed=node)
