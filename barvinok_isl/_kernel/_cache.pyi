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

def sort_by_distance(
    rows: Sequence[_Row],
    bounds: _Bounds,
    form: _Row,
    line: int,
    patches: Sequence[tuple[Sequence[_Row], _Bounds, _Row, int, int]],
    capacities: _Row,
    most_runs: float,
    stop: Stop,
    /,
) -> tuple[list[int], list[tuple[int, list[list[int]], list[int], list[tuple[int, int, int]]]], int, int]:
    """The accesses that miss exactly 0, 1, ... capacities (the first entry is left 0), and regions.

    The last two numbers are statistics: the boxes tried, and those folded.
    A patch is (rows, bounds, weights, line, column), as in patch.hpp. A region is still to be counted and added:
    (capacities missed, rows, form, the least value, greatest value and step of each variable).
    """
