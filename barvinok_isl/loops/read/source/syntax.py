"""The small language to which C is lowered.

Arithmetic is on unbounded integers; C's wrap-around is spelled out by `Wrap`. Lowering never fails on code that
cannot be counted: it leaves an operator that is not affine, or a `Refusal`, which matter only inside a region.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple


class Place(NamedTuple):
    source: str | None
    line: int


Kind = Literal["local", "argument", "global", "bound"]


@dataclass(eq=False)
class Variable:
    """A scalar, a pointer or an array. `bound` variables are made by lowering, and occupy no storage.

    The value of a pointer is an address in bytes. What it points to on entry is another variable, its `pointee`.
    """

    name: str
    kind: Kind
    unusable: str | None = None  # why it cannot steer control flow, as in "is not an integer"
    bounds: tuple[int, int] | None = None  # the range of a type that wraps around
    definition: Expression | None = None  # its value, where that is settled before the region
    is_pointer: bool = False
    in_memory: bool = False  # a scalar behind a pointer, whose accesses are reported like those of an array
    is_array: bool = False
    shape: tuple[Expression | None, ...] = ()
    rows: int = 0  # the leading dimensions that choose a block of storage, such as a row of `double **A`
    element_size: int | None = None
    unsized: str | None = None  # why the size of an element is not known, though it has a type
    strided: bool = False
    overlap: str | None = None  # why its elements may be those of another array
    children: dict[str, Variable] = field(default_factory=dict, repr=False)  # members by name, and the POINTEE

    @property
    def pointee(self) -> Variable | None:
        return self.children.get(POINTEE)

    def members(self) -> Iterator[Variable]:
        """The members of a structure at any depth, which change when it does."""
        for key, child in self.children.items():
            if key != POINTEE:
                yield child
                yield from child.members()


@dataclass(frozen=True)
class Constant:
    """A literal. `value` is None unless it is an integer."""

    value: int | None


@dataclass(frozen=True)
class Read:
    variable: Variable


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
class Address:
    """Where an array or a scalar starts. It is `fresh` if each evaluation gives new storage, as `malloc` does."""

    array: Variable
    fresh: bool = False


@dataclass(frozen=True)
class Pointed:
    """The `size` bytes at an address, which lies in one of the `targets`. `bulk` ones are of any type."""

    address: Expression
    size: Expression
    targets: tuple[Variable, ...]
    bulk: bool = False


@dataclass(frozen=True)
class Descend:
    """From the address of a structure to that of its member `key`, or from that of a pointer to its POINTEE.

    `stride` is the size of the structure or the pointer.
    """

    address: Expression
    key: str
    stride: int


@dataclass(frozen=True, eq=False)
class Call:
    """A function's body, written out at the place of the call. `result` is evaluated after it."""

    body: Sequence[Node]
    result: Expression


@dataclass(frozen=True)
class Failure:
    """An error exit, such as a call to abort. Runs that reach it are not counted."""

    what: str


@dataclass(frozen=True)
class Unrecorded:
    """An assignment that only tells the value of a scalar; its accesses and arithmetic are counted elsewhere."""

    operand: Expression


@dataclass(frozen=True)
class Known:
    """The value that a variable had when it was read. `compute` gives a `strides.Number`."""

    compute: Callable[[], object]


Expression = (
    Constant | Read | Element | Escape | Operation | Wrap | Choice | Assign | Let
    | Address | Pointed | Descend | Call | Failure | Unrecorded | Known
)  # fmt: skip
SEQUENCE = ","  # the operator that evaluates its operands in order, and has the value of the last
INDEX = "an index"  # the operator that has the value of its operand, whose arithmetic is not counted
ASSEMBLY, NESTED_STATEMENT = "inline assembly", "a statement inside an expression"  # these may change anything
CONVERSION = "a conversion to a type that is not an integer"
COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
POINTEE = "*"
BREAK, CONTINUE, RETURN = "break", "continue", "return"
UNKNOWN_SIZE = 1_000_003  # stands for a size in bytes that is not known; a prime, so that no real size divides it


@dataclass
class Execute:
    """A statement, in the sense of the model. An `optional` one is listed only if it touches an array or computes."""

    place: Place
    expressions: Sequence[Expression]
    text: str
    optional: bool = False
    is_header: bool = False  # the start or the advance of a loop, whose arithmetic on integer scalars is not counted


@dataclass
class Loop:
    """C's for statement, to which the other loops are lowered. `text` is its header."""

    place: Place
    start: Sequence[Expression]
    condition: Expression
    advance: Sequence[Expression]
    body: Sequence[Node]
    text: str = ""


@dataclass
class If:
    place: Place
    condition: Expression
    then: Sequence[Node]
    otherwise: Sequence[Node]
    text: str = ""


@dataclass
class Block:
    """Statements that a `Leave` with this label ends early: a function's body, a switch, or what a goto skips."""

    place: Place
    label: str
    body: Sequence[Node]


@dataclass
class Leave:
    """Evaluates `expressions`, and jumps to the end of the nearest block or loop that takes the label."""

    place: Place
    label: str
    expressions: Sequence[Expression] = ()
    text: str = ""


@dataclass
class Refusal:
    """A construct that cannot be counted. `expressions` and `body` show what it may write."""

    place: Place
    reason: str
    expressions: Sequence[Expression] = ()
    body: Sequence[Node] = ()


Node = Execute | Loop | If | Block | Leave | Refusal


@dataclass
class Region:
    """Code that is counted as if entered once. `stale` variables were written since the region before it."""

    body: list[Node] = field(default_factory=list)
    stale: set[Variable] = field(default_factory=set)
