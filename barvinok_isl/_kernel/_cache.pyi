"""The hot loops of the cache model. The headers in cache/ give the methods.

A row is a constant and then coefficients, and stands for `row >= 0` where it is a constraint. Capacities are numbers
of lines, positive and increasing. Long calls release the GIL. They raise OverflowError where 63 bits do not suffice,
and RuntimeError once their `Stop` is set.
"""

from collections.abc import Sequence

_Row = Sequence[int]
_Bounds = Sequence[tuple[int, int]]

class Stop:
    def set(self) -> None: ...

class Site:
    """A convex part of a reference: see walk.hpp."""

    def __init__(
        self,
        reference: int,
        array: int,
        line: int,
        floors: Sequence[tuple[_Row, int]],
        tests: Sequence[_Row],
        address: _Row,
        bounds: int,
        /,
    ) -> None: ...

class Node:
    """The number of a site, or -1 and a loop: see walk.hpp."""

    def __init__(self, site: int, children: Sequence[Node], bounds: Sequence[Sequence[_Row]], /) -> None: ...

class Trace:
    def __init__(self, root: Node, sites: Sequence[Site], references: int, /) -> None: ...
    def simulate(self, capacities: _Row, stop: Stop, /) -> list[list[int]]:
        """For each reference: the accesses that miss exactly 0, 1, ... capacities, and last those to new lines."""
    def look_back(self, path: _Row, counters: _Row, cap: int, most_steps: int, stop: Stop, /) -> tuple[int, bool, int]:
        """One access's distance, cut off at `cap`; whether that is exact or a lower bound; and the steps taken."""

class Unsorted:
    """Accesses and their window."""

class Sorted:
    counts: list[int]
    """The accesses that miss exactly 0, 1, ... capacities. The first entry is left 0."""
    regions: list[tuple[int, list[list[int]], list[int], int, list[tuple[int, int, int]]]]
    """Still to be counted: capacities missed, rows, form, line, and each variable's least and last value and step."""
    left: list[Unsorted]
    boxes: int
    folds: int

def unsorted(
    rows: Sequence[_Row],
    bounds: _Bounds,
    form: _Row,
    line: int,
    patches: Sequence[tuple[Sequence[_Row], _Bounds, _Row, int, int]],
    capacities: _Row,
    /,
) -> Unsorted:
    """The points of `rows` at which `form` is a multiple of `line`. A patch has the fields of patch.hpp's."""

def sort_by_distance(task: Unsorted, capacities: _Row, most_boxes: int, most_runs: float, stop: Stop, /) -> Sorted:
    """See bisection.hpp."""
