"""For each access, the previous access to its line.

An access is a point (counters..., p), where p is the place of its element in its line. p ranges freely here: see
`layout`. The search goes outwards from the access, and each step takes away the points that it has served.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache

import islpy as isl

from ..._support import control
from ...presburger.combining import coalesced, unite
from ...presburger.interruptible import run_isl
from ...presburger.rows import pieces_of
from .footprints import Footprints
from .program import Leaf, leaves_of


@dataclass(frozen=True)
class Reuse:
    """On `points`, the line was last used by `source`, at the counters `previous`.

    The first `shared` counters are equal. If `carried`, the next one is smaller; if not, `source` is in an earlier
    child of the body at that depth.
    """

    points: isl.Set
    source: Leaf
    previous: isl.MultiAff
    shared: int
    carried: bool


@dataclass(frozen=True)
class History:
    """A leaf's accesses: the `first` to their lines, and the `reuses` that may be far. The rest surely hit."""

    first: isl.Set
    reuses: list[Reuse]


@cache
def counter_order(left: int, right: int, shared: int, relation: str = "") -> isl.Map:
    """Pairs of `left` counters a and `right` counters b whose first `shared` are equal; `relation` is on the next."""
    holds = [f"a{k} = b{k}" for k in range(shared)]
    if relation:
        holds.append(relation.format(a=f"a{shared}", b=f"b{shared}"))
    a, b = (", ".join(f"{letter}{k}" for k in range(number)) for letter, number in (("a", left), ("b", right)))
    return isl.Map(f"{{ [{a}] -> [{b}] : {' and '.join(holds)} }}")


def line_starts(leaf: Leaf) -> isl.Map:
    """From the points of a leaf to the starts of their lines."""
    places = isl.Map("{ [p] -> [p] }")
    return leaf.elements.flat_product(places).apply_range(leaf.layout.line_start)


def history(leaf: Leaf, footprints: Footprints, capacity: int) -> History:
    """The previous uses of a leaf's lines, but for those that are plainly within `capacity` lines."""
    search = _Search(leaf, footprints)
    for body in reversed(footprints.bodies_around(leaf)):
        depth = body.depth
        all_fits = footprints.most_lines(body) <= capacity
        for child in reversed(body.children[: leaf.order[depth]]):
            if all_fits:
                search.drop(leaves_of(child), depth)
            else:
                search.find(leaves_of(child), depth, carried=False)
        if depth:
            sources = leaves_of(body)
            if footprints.most_lines(body, depth - 1) <= capacity:
                search.drop(sources, depth - 1, "{b} < {a}")
                continue
            if (near := capacity // footprints.most_lines(body) - 1) > 0:
                search.drop(sources, depth - 1, f"{{a}} - {near} <= {{b}} < {{a}}")
            search.find(sources, depth - 1, carried=True)
    return History(search.left, search.reuses)


class _Search:
    def __init__(self, leaf: Leaf, footprints: Footprints) -> None:
        self.leaf, self.footprints = leaf, footprints
        self.starts = line_starts(leaf)
        self.left = coalesced(self.starts.domain())
        self.reuses: list[Reuse] = []

    def _uses(self, sources: Sequence[Leaf], shared: int, relation: str) -> Iterator[tuple[Leaf, isl.Map]]:
        """For each source, the points left to the counters at which it touches the same line."""
        for source in sources:
            if source.layout is not self.leaf.layout or self.left.plain_is_empty():
                continue
            control.checkpoint()
            same_line = self.starts.apply_range(self.footprints.lines(source).reverse())
            earlier = same_line.intersect(counter_order(self.leaf.depth + 1, source.depth, shared, relation))
            if not run_isl(isl.Map.is_empty, earlier := earlier.intersect_domain(self.left)):
                yield source, earlier

    def _take_away(self, served: isl.Set) -> None:
        self.left = coalesced(run_isl(isl.Set.subtract, self.left, served))

    def drop(self, sources: Sequence[Leaf], shared: int, relation: str = "") -> None:
        """Take away the points whose lines these sources touch."""
        for _, earlier in self._uses(sources, shared, relation):
            self._take_away(earlier.domain())

    def find(self, sources: Sequence[Leaf], shared: int, carried: bool) -> None:
        """The same, but note which use is the last."""
        uses = dict(self._uses(self.footprints.last_of_twins(sources), shared, "{b} < {a}" if carried else ""))
        if not uses:
            return
        deepest = max(source.depth for source in uses)
        times = unite(coalesced(earlier).apply_range(_time(source, deepest)) for source, earlier in uses.items())
        latest = _latest(times)
        for source in uses:
            own = coalesced(latest.apply_range(_time(source, deepest).reverse()))
            for points, previous in pieces_of(own):
                self.reuses.append(Reuse(points, source, previous, shared, carried))
        self._take_away(coalesced(times.domain()))


def _latest(times: isl.Map) -> isl.Map:
    """The last time of each point. isl's `lexmax` can miss it on a lattice, so there its answer is checked."""
    latest = run_isl(isl.Map.lexmax, times)
    if not any(part.dim(isl.dim_type.div) for each in (times, latest) for part in each.get_basic_maps()):
        return latest
    to_later = isl.Map.lex_lt(times.get_space().range())
    if run_isl(isl.Map.is_empty, latest.apply_range(to_later).intersect(times)):
        return latest
    return run_isl(isl.Map.subtract, times, times.apply_range(to_later.reverse()))


def _time(leaf: Leaf, deepest: int) -> isl.Map:
    """Counters to vectors that can be compared with those of other leaves."""
    counters = [f"t{k}" for k in range(leaf.depth)]
    entries = [entry for pair in zip(map(str, leaf.order), [*counters, "0"], strict=True) for entry in pair]
    entries += ["0"] * (2 * (deepest - leaf.depth))
    return isl.Map(f"{{ [{', '.join(counters)}] -> [{', '.join(entries[:-1])}] }}")
