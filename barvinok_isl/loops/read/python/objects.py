"""What a Python expression evaluates to, when integers are symbols and arrays hold no data."""

from __future__ import annotations

import ast
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import islpy as isl

from ..symbolic import integers
from ..symbolic.integers import Integer
from ..symbolic.records import Origin, Storage
from ..symbolic.truth import Truth
from . import dtypes
from .dtypes import NumberType
from .names import free_names

Index = Sequence[Integer]
Extents = tuple[Integer, ...]


@dataclass(frozen=True, eq=False)
class Scalar:
    """A number. `integer`, `truth` or `ratio` holds what is known of it, and `why` says why not more.

    It would be known if the loops with the counters in `blame` were written out. `guess` names the input whose rank
    was guessed too low if this turns out to be an array. Arithmetic on `literal`s alone is not counted.
    """

    type: NumberType
    origin: Origin = field(default_factory=Origin)
    integer: Integer | None = None
    why: str = "it is not an integer"
    truth: Truth | None = None
    ratio: tuple[Integer, Integer] | None = None
    blame: frozenset[str] = frozenset()
    guess: str | None = None
    literal: bool = False


class Spot(NamedTuple):
    """Where an element lies, if `guard` holds and, with a `doubt`, data so decide."""

    storage: Storage
    subscripts: Index
    guard: isl.Set = integers.ALWAYS
    doubt: str | None = None


@dataclass(frozen=True, eq=False)
class View:
    """An array whose elements lie in `storages`; `locate` says where. `listed` is the syntax that made it a list."""

    shape: Extents
    type: NumberType
    locate: Callable[[Index], list[Spot]]
    storages: frozenset[Storage]
    guess: str | None = None
    listed: ast.AST | None = None

    def through(self, shape: Sequence[Integer], mapping: Callable[[Index], Index]) -> View:
        """The view of this shape whose element at an index is this one's at `mapping(index)`."""
        return View(tuple(shape), self.type, lambda index: self.locate(mapping(index)), self.storages, self.guess)


@dataclass(eq=False)
class Computed:
    """An array that is not stored yet. `element` records the work for one element, in the loop that needs it.

    It is `taken` once something has undertaken to do that, and `stored` once it has been put into an array.
    """

    shape: Extents
    type: NumberType
    element: Callable[[Index], None]
    guess: str | None = None
    taken: bool = False
    stored: View | None = None


@dataclass(frozen=True, eq=False)
class Items:
    """A tuple, or a list that is never changed, which `listed` is the syntax of."""

    values: tuple[Value, ...]
    listed: ast.AST | None = None
    guess: str | None = None


@dataclass(frozen=True, eq=False)
class Series:
    """Something to loop over: `at` gives the item at a position. `length` is None where it is unknown.

    A `range` has its start, stop and step as its `span`. `factors` are those of a Cartesian product.
    """

    length: Integer | None
    at: Callable[[Integer], Value]
    why: str = ""
    span: tuple[Integer, Integer, int] | None = None
    factors: tuple[Series, ...] = ()
    storages: frozenset[Storage] = frozenset()
    is_iterator: bool = False  # A loop uses up its items.


@dataclass(frozen=True, eq=False)
class Slice:
    start: Value
    stop: Value
    step: Value


@dataclass(frozen=True)
class Literal:
    """None, `...`, a string or a type of number."""

    value: object


@dataclass(frozen=True)
class Imported:
    """A module, or something in one, by its dotted name. Built-ins have no prefix."""

    name: str


@dataclass(frozen=True, eq=False)
class Defined:
    """A function whose source is at hand. `outer` gives the value of a name that it does not set itself."""

    node: ast.FunctionDef
    outer: Callable[[str], Value]

    def reach(self) -> list[Value]:
        """The values around it that a call may use, also through other functions."""
        pending: list[Value] = [self]
        found: list[Value] = []
        seen = set()
        while pending:
            if isinstance(value := pending.pop(), Items):
                pending += value.values
            elif not isinstance(value, Defined):
                found.append(value)
            elif value.node not in seen:
                seen.add(value.node)
                pending += map(value.outer, sorted(free_names(value.node)))
        return found


@dataclass(frozen=True, eq=False)
class Opaque:
    """Anything at all, for the reason `why`. It may be a view of `storages`."""

    why: str
    storages: frozenset[Storage] = frozenset()


Array = View | Computed
Value = Scalar | View | Computed | Items | Series | Slice | Literal | Imported | Defined | Opaque
NONE = Literal(None)


class Unfollowed(Exception):
    """An operation is used in a way that is not followed; the argument, if any, says how."""


def known(integer: Integer, *sources: Origin) -> Scalar:
    return Scalar(dtypes.INT, Origin(list(sources)), integer)


def whole(storage: Storage, shape: Extents, kind: NumberType, guess: str | None = None, prefix: Index = ()) -> View:
    return View(shape, kind, lambda index: [Spot(storage, (*prefix, *index))], frozenset([storage]), guess)


def storages_of(*values: Value) -> frozenset[Storage]:
    found: frozenset[Storage] = frozenset()
    for value in values:
        if isinstance(value, View | Series | Opaque):
            found |= value.storages
        elif isinstance(value, Items):
            found |= storages_of(*value.values)
        elif isinstance(value, Defined):
            found |= storages_of(*value.reach())
    return found
