"""The hot loops of counting. The headers in count/ give the mathematics.

A row is a list of integers: a constant, then coefficients; entries past its end are zero. The atoms are the
parameters and then floors, in the columns from 1 on. A sparse form is a list of (column, coefficient), with the
constant in column 0. Long calls release the GIL and call `control.checkpoint`.
"""

from collections.abc import Sequence

from .count.bindings.direct import *  # noqa: F403
from .count.bindings.integration import *  # noqa: F403
from .count.bindings.structure import *  # noqa: F403
from .count.bindings.vertices import *  # noqa: F403

_Row = Sequence[int]
_Sparse = list[tuple[int, int]]

class Point:
    """1, the parameters, and the value of every floor."""

    entries: list[int]

class Cell:
    """A convex set of parameter values, as rows over the atoms."""

    equalities: list[list[int]]
    inequalities: list[list[int]]
    flat: bool
    def __init__(self, equalities: Sequence[_Row], inequalities: Sequence[_Row]) -> None: ...
    def contains(self, point: Point) -> bool: ...

class Polyhedron:
    """Rows over the atoms and, from column `first_variable` on, `dimension` variables."""

    equalities: list[list[int]]
    inequalities: list[list[int]]
    bits: tuple[int, int]
    """The lengths of the longest constant and of the longest coefficient in the inequalities."""
    first_variable: int
    dimension: int
    freedom: int
    """The variables less the equalities."""
    def __init__(
        self, equalities: Sequence[_Row], inequalities: Sequence[_Row], first_variable: int, dimension: int
    ) -> None: ...

class Factor(Polyhedron):
    """A bounded part of a reduced polyhedron, over some of its variables."""

    variables: list[int]
    parametric: bool

class Reduced:
    """On `context`, the count is `multiplier` times the `lengths` times the counts of the `factors`."""

    context: Cell
    rest: Polyhedron
    first_variable: int
    dimension: int
    multiplier: int
    lengths: list[list[int]]
    factors: list[Factor]
    tracked: list[list[int]]
    bounded: bool

class Atoms:
    """The parameters and the floors made so far, and the operations that need their definitions."""

    first_floor: int
    width: int
    def __init__(self, parameters: int) -> None: ...
    def definition(self, column: int) -> tuple[list[int], int]: ...
    def floor(self, numerator: _Row, divisor: int) -> list[int]: ...
    def point(self, parameters: _Row) -> Point: ...
    def reduce(self, polyhedron: Polyhedron, tracked: Sequence[_Row] = ...) -> Reduced | None: ...
    def intersect(self, a: Cell, b: Cell) -> Cell | None: ...
    def overlay(self, cells: Sequence[Cell]) -> list[tuple[Cell, list[int]]]: ...
    def coalesce(self, cells: Sequence[Cell]) -> list[Cell]: ...
    def relations(self, cell: Cell, floors: Sequence[int]) -> list[tuple[int, list[int], int]]: ...
    def write_polylib(self, cells: Sequence[Cell], variables: int) -> tuple[str, bool]:
        """The union as isl reads it, and whether it has floors."""

class GuardedCones:
    """The bases of a parametric polytope, each with its guard and its signed unimodular cones."""

    unimodular: bool
    def __init__(self, atoms: Atoms, polytope: Polyhedron, context: Cell) -> None: ...
    def decompose(self, atoms: Atoms) -> tuple[int, int]:
        """Make the cones, before any method below is called. Returns the numbers of bases and of cones."""
    def active(self, point: Point) -> list[int]: ...
    def count(self, point: Point) -> int: ...
    def chambers(self, atoms: Atoms) -> list[tuple[Cell, list[int]]]: ...
    def cones(self, basis: int) -> list[tuple[int, list[list[int]], list[_Sparse], list[int]]]:
        """For each cone: its sign, its rays, its apex's coordinates in the rays, and mu . ray."""

class Enumeration:
    """A polytope without parameters, made ready to be counted point by point. None means out of time."""

    @staticmethod
    def prepare(polytope: Polyhedron, seconds: float) -> Enumeration | None: ...
    def log2_work(self) -> float: ...
    def count(self, threads: int, seconds: float) -> int | None: ...

def count_shortcuts(counting: bool) -> bool:
    """Start or stop counting. Returns whether it was on."""

def shortcuts() -> list[tuple[str, int, int, str]]:
    """For each shortcut: its name, how often it was taken and passed by, and what it assumes."""

def may_overlap(polyhedra: Sequence[Polyhedron], shared: int) -> list[list[int]]:
    """For each, the earlier ones whose bounding boxes meet its own, in the atoms and the first `shared` variables."""

def count_without_primes(polytope: Polyhedron, seconds: float) -> int | None:
    """By unimodular cones in whole numbers, on one thread. None means out of time."""

def read_polylib(text: str, values: _Row | None = None) -> list[Polyhedron]: ...
def count_by_cones(
    polytope: Polyhedron, threads: int, seconds: float, attempt: int = 0, share: int = 0, shares: int = 1
) -> tuple[int, int, int, int] | None:
    """(residue, modulus, bases, cones), or None when out of time. A modulus of 0 asks for another attempt."""
