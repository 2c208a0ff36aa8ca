"""The small language to which C and Python are lowered.

Arithmetic is on unbounded integers; C's wrap-around is spelled out by `Wrap`. Lowering never fails on code that
cannot be counted: it leaves an operator that is not affine, or a `Refusal`, which matter only inside a region.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Place(NamedTuple):
    source: str | None
    line: int


@dataclass(eq=False)
class Variable:
    """A declared name. `bound` variables are made by lowering; they and `extent`s occupy no storage."""

    name: str
    kind: Literal["local", "argument", "global", "bound", "extent"]
    unusable: str | None = None  # why it cannot steer control flow, as in "is not an integer"
    bounds: tuple[int, int] | None = None  # the range of a type that wraps around
    definition: Expression | None = None  # its value, where that is settled before the region
    is_array: bool = False
    shape: tuple[Expression | None, ...] | None = None
    element_size: int | None = None
    strided: bool = False
    overlap: str | None = None  # why its elements may be those of another array
    parts: list[Variable] = field(default_factory=list)  # members and extents, which change when it does


@dataclass(frozen=True)
class Constant:
    """A literal. `value` is None unless it is an integer."""

    value: int | None


@dataclass(frozen=True)
class Read:
    variable: Variable


@dataclass(frozen=True)
class Slice:
    """A subscript that stands for start, start + step, ... short of stop."""

    start: Expression
    stop: Expression
    step: Expression


@dataclass(frozen=True)
class Element:
    array: Variable
    subscripts: tuple[Expression, ...]


@dataclass(frozen=True)
class Escape:
    """Storage handed to code that we do not follow, which may read it, and write it if `changes`."""

    variable: Variable
    how: str
    changes: bool = True


@dataclass(frozen=True)
class Operation:
    """`operator` is one that `affine` knows, or else a description such as "a call to f".

    `cost` is the number of arithmetic operations, None where that is unknown; a report then quotes `operator`.
    `floating` says whether they are floating-point ones, None where the types are unknown.
    """

    operator: str
    operands: tuple[Expression, ...] = ()
    cost: int | None = 0
    floating: bool | None = None


@dataclass(frozen=True)
class Wrap:
    """The operand, reduced modulo the size of the range `bounds` into that range."""

    operand: Expression
    bounds: tuple[int, int]


@dataclass(frozen=True)
class Choice:
    condition: Expression
    then: Expression
    otherwise: Expression


@dataclass(frozen=True)
class Assign:
    """The value of a compound assignment reads the target itself. `postfix` yields the value from before."""

    target: Expression
    value: Expression
    postfix: bool = False


@dataclass(frozen=True)
class Let:
    """`body`, after `variable` has been given `value`."""

    variable: Variable
    value: Expression
    body: Expression


@dataclass(frozen=True)
class Jump:
    """An expression that leaves the region or does not return, such as a call to exit."""

    what: str


Expression = Constant | Read | Slice | Element | Escape | Operation | Wrap | Choice | Assign | Let | Jump
_LEAVES = (Read, Constant)
ALLOCATION = "a new array"
CONVERSION = "a conversion to a type that is not an integer"
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")


@dataclass
class Execute:
    """A statement, in the sense of the model."""

    place: Place
    expressions: Sequence[Expression]
    text: str


@dataclass
class Loop:
    """C's for statement. `keeps_iterator` is false where the iterator does not end on the value that failed."""

    place: Place
    start: Sequence[Expression]
    condition: Expression
    advance: Sequence[Expression]
    body: Sequence[Node]
    keeps_iterator: bool = True


@dataclass
class If:
    place: Place
    condition: Expression
    then: Sequence[Node]
    otherwise: Sequence[Node]


@dataclass
class Leave:
    """`continue`, or a way out of the function such as `return`."""

    place: Place
    keyword: str
    expressions: Sequence[Expression] = ()


@dataclass
class Refusal:
    """A construct that cannot be counted. `expressions` and `body` show what it may write."""

    place: Place
    reason: str
    expressions: Sequence[Expression] = ()
    body: Sequence[Node] = ()


Node = Execute | Loop | If | Leave | Refusal


@dataclass
class Region:
    """Code that is counted as if entered once. `stale` variables were written since the region before it."""

    body: list[Node] = field(default_factory=list)
    stale: set[Variable] = field(default_factory=set)


def subexpressions(*roots: Expression) -> Iterator[Expression]:
    """The expressions given and all inside them, each compound object once."""
    pending, seen = list(reversed(roots)), set()
    while pending:
        expression = pending.pop()
        if isinstance(expression, _LEAVES):
            yield expression
            continue
        if id(expression) in seen:
            continue
        seen.add(id(expression))
        yield expression
        match expression:
            case Operation(_, inner) | Element(_, inner):
                pending += reversed(inner)
            case Wrap(operand):
                pending.append(operand)
            case Choice(first, second, third) | Slice(first, second, third):
                pending += (third, second, first)
            case Assign(first, second) | Let(_, first, second):
                pending += (second, first)


def variables_read(*roots: Expression) -> list[Variable]:
    return [part.variable for part in subexpressions(*roots) if isinstance(part, Read)]


def variables_written(*roots: Expression) -> Iterator[Variable]:
    """The scalars and pointers that may change. A write to an element does not change its array variable."""
    for part in subexpressions(*roots):
        match part:
            case Assign(Read(variable)):
                yield variable
                yield from variable.parts
            case Escape(variable, changes=True) if not variable.is_array:
                yield variable


def placed_expressions(nodes: Sequence[Node]) -> Iterator[tuple[Place, Sequence[Expression]]]:
    """The expressions of each node at or below `nodes`, in the order of the source."""
    for node in nodes:
        if isinstance(node, Loop):
            yield node.place, (*node.start, node.condition, *node.advance)
        else:
            yield node.place, (node.condition,) if isinstance(node, If) else node.expressions
        if isinstance(node, If):
            yield from placed_expressions([*node.then, *node.otherwise])
        elif isinstance(node, Loop | Refusal):
            yield from placed_expressions(node.body)


def writes(nodes: Sequence[Node]) -> dict[Variable, list[Place]]:
    """Where each variable may be written."""
    places: dict[Variable, list[Place]] = {}
    for place, expressions in placed_expressions(nodes):
        for variable in variables_written(*expressions):
            places.setdefault(variable, []).append(place)
    return places
