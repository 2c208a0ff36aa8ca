"""Finds the values of names, and gives up those that reach code which is not followed."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from dataclasses import replace

from ..symbolic.records import Origin
from . import dtypes
from .frames import Frame, new_frame
from .inputs import Inputs
from .machine import Machine
from .merging import forced
from .names import Surroundings, usual_meaning
from .objects import (
    NONE,
    Defined,
    Imported,
    Items,
    Literal,
    Opaque,
    Scalar,
    Value,
    View,
)

_CONSTANTS = {f"{module}.{name}" for module in ("math", "numpy") for name in ("pi", "e", "inf", "nan", "tau")}


class Lookup(ABC):
    def __init__(self, machine: Machine, inputs: Inputs, outside: Surroundings, frame: Frame) -> None:
        self.machine, self.walk, self.inputs, self.outside, self.frame = machine, machine.walk, inputs, outside, frame
        self._globals: dict[str, Value] = {}

    @abstractmethod
    def evaluate(self, node: ast.expr | None) -> Value: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Value) -> None: ...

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
            value = (frame.enclosing or self._global)(name)
        return self.machine.lose(value.why, value) if isinstance(value, Opaque) else value

    def closure(self, node: ast.FunctionDef | ast.Lambda) -> Defined:
        """A function that is defined in the one under way, and sees its variables as they are when it is called."""
        frame = self.frame
        if isinstance(node, ast.Lambda):
            if node not in (made := self.machine.lessons.lambdas):
                made[node] = ast.FunctionDef("a lambda", node.args, [ast.Return(node.body)], [])
            node = made[node]

        def outer(name: str) -> Value:
            if name in frame.variables:
                return forced(frame.variables[name])
            if name in frame.local and frame.node is not None:
                return Opaque(f"{name} may be read before it is set")
            return (frame.enclosing or self._global)(name)

        return Defined(node, outer)

    def _global(self, name: str) -> Value:
        outside = self.outside
        if name in outside.imported:
            return imported_value(outside.imported[name].removeprefix("builtins."))
        if isinstance(function := outside.functions.get(name), ast.FunctionDef):
            return Defined(function, self._global)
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

    def usable(self, value: Value) -> Value:
        """A value that may be a view of some arrays gives them up once it is used."""
        return self.machine.lose(value.why, value) if isinstance(value, Opaque) else value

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
                self.machine.give_up(reason, self.name(part.id))
        for part in parts:
            if isinstance(part, ast.NamedExpr):
                self.assign(part.target, Opaque(reason))
        return self.machine.give_up(reason)


def imported_value(name: str) -> Value:
    if name == "numpy.newaxis":
        return NONE
    return Scalar(dtypes.FLOAT, literal=True) if name in _CONSTANTS else Imported(name)
