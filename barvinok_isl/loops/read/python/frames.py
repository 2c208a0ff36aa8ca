"""The variables of one call of a function, and the ways out of it that the walk has met."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..symbolic.records import Cursor, Storage
from .merging import Variables
from .names import bound_names, own_nodes
from .objects import Value


class State(NamedTuple):
    cursor: Cursor
    variables: Variables


@dataclass
class LoopExits:
    """The states at the `continue` and `break` statements of one iteration. `abandoned` says why it may return."""

    continues: list[State] = field(default_factory=list)
    breaks: list[State] = field(default_factory=list)
    abandoned: str | None = None


@dataclass
class Frame:
    """`cells` is the storage of the scalar variables, and `jumps` the cursors at all the jumps so far."""

    node: ast.AST | None
    local: frozenset[str]
    cells: dict[str, Storage]
    has_closures: bool
    enclosing: Callable[[str], Value] | None = None
    variables: Variables = field(default_factory=dict)
    counters: set[str] = field(default_factory=set)  # the names that a loop has set last, which are no storage
    loops: list[LoopExits] = field(default_factory=list)
    returns: list[tuple[Cursor, Value]] = field(default_factory=list)
    jumps: list[Cursor] = field(default_factory=list)
    result: Storage = field(default_factory=lambda: Storage("result", named=False))


def new_frame(node: ast.AST | None, body: Sequence[ast.stmt], arguments: Sequence[str]) -> Frame:
    nodes, bound = list(own_nodes(body)), bound_names(body)
    private = bound_names([each.target for each in nodes if isinstance(each, ast.comprehension)])
    local = frozenset([*(bound - private), *arguments])
    closures = any(isinstance(each, ast.FunctionDef | ast.Lambda) for each in nodes)
    return Frame(node, local, {name: Storage(name) for name in [*bound, *arguments]}, closures)
