"""Counting by tables, listing images, and stopping isl."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from ..._count import Polyhedron

_Result = TypeVar("_Result")

def sparse_with_bounds(polyhedron: Polyhedron) -> tuple[Polyhedron, list[tuple[int | None, int | None]]]:
    """The same points by sparser rows, and for each column from 0 on the bounds that plainly follow from them."""

class BoxedSystem:
    """A polytope without parameters as a box and bounded sums. See tables/boxed.hpp."""

    sizes: list[int]
    sums: int
    @staticmethod
    def of(polytope: Polyhedron, seconds: float) -> BoxedSystem | None:
        """None if it is unbounded, too long for machine words, or out of time."""

class PartialSums:
    """A plan to count by one dense table. See tables/partial_sums.hpp."""

    work: float
    bytes: float
    def __init__(self, system: BoxedSystem) -> None: ...
    def count(self, threads: int, seconds: float) -> int | None:
        """None means out of time. The caller has checked `bytes`."""

class TreeSearch:
    """A plan to count by a search that remembers, in at most `most_bytes`. See tables/tree_search.hpp."""

    work: float
    def __init__(self, system: BoxedSystem, most_bytes: int) -> None: ...
    def count(self, threads: int, seconds: float) -> int | None:
        """None means out of time. The next call goes on with the tables that this one has filled."""

def with_hidden_equalities(polyhedron: Polyhedron) -> Polyhedron | None:
    """The same integer points with more equalities, or None if none is found. See thin/pinning.hpp."""

def hidden_are_pinned(polyhedron: Polyhedron, visible: int) -> bool:
    """Whether the variables after the first `visible` are plainly functions of those and the atoms."""

def least_preimages(
    pieces: Sequence[Polyhedron], visible: int, most: int, seconds: float
) -> tuple[bool, list[tuple[int, Polyhedron]] | None]:
    """Whether it ended in time, and signed polyhedra unless it gave up. See images/least_preimages.hpp."""

class Listing:
    """A plan to list the image of bounded pieces in their atoms and `visible` variables. See images/listing.hpp."""

    @staticmethod
    def of(pieces: Sequence[Polyhedron], visible: int) -> Listing | None: ...
    def work(self) -> float: ...
    def preimages(self, threads: int, seconds: float) -> int | None: ...
    def dense(self, preimages: float) -> bool: ...
    def bytes(self, preimages: float) -> float: ...
    def tally(
        self, preimages: float, leading: int, most: int, threads: int, seconds: float
    ) -> tuple[bool, list[tuple[list[int], int]] | None]:
        """Whether it ended in time, and the image's points by their `leading` coordinates, if there are few enough."""

class IslContext:
    """An isl_ctx whose calls can be stopped from outside. See stopping/watchdog.hpp."""

    @staticmethod
    def find(library: str, slot: int, mark: int) -> IslContext | None:
        """The context that the word at the address `slot` leads to, known by its quota of `mark` operations."""
    def call(
        self, seconds: float, function: Callable[..., _Result], arguments: tuple[object, ...]
    ) -> tuple[_Result] | None:
        """The result, or None if the `seconds` or Ctrl-C stopped isl."""
