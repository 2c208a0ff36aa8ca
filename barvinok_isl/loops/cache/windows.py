"""The lines touched between an access and the previous use of its line. Their number is the stack distance."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cache

import islpy as isl

from ..._support import control
from ...presburger.combining import coalesced, unite
from .footprints import Footprints
from .layout import Layout
from .program import Body, Leaf, leaves_of
from .reuse import Reuse, counter_order

_Parts = list[tuple[Layout, isl.Map]]


class Windows:
    """A window is what follows the source in its iteration, the iterations between, and what precedes the access."""

    def __init__(self, footprints: Footprints) -> None:
        self.footprints = footprints
        self._beside = cache(self._beside_leaf)
        self._iterations = cache(self._iterations_between)

    def window(self, leaf: Leaf, reuse: Reuse, points: isl.BasicSet) -> dict[Layout, isl.Map]:
        """For each array, a map from `points`, which are some of the reuse's, to the starts of lines."""
        shared, source = reuse.shared, reuse.source
        own = counter_order(leaf.depth + 1, leaf.depth, leaf.depth)
        previous = isl.Map.from_multi_aff(reuse.previous)
        bodies = self.footprints.bodies_around(leaf)
        parts = _applied(previous, self._beside(source, shared + 1, reuse.carried, True))
        parts += _applied(own, self._beside(leaf, shared + 1, reuse.carried, False))
        if reuse.carried:
            ends = counter_order(leaf.depth + 1, shared + 1, shared + 1).flat_range_product(
                isl.Map.from_aff(reuse.previous.get_at(shared))
            )
            parts += _applied(ends, self._iterations(bodies[shared + 1]))
        else:
            children = bodies[shared].children[source.order[shared] + 1 : leaf.order[shared]]
            parts += self._touched(children, leaf.depth + 1, shared)
        return dict(_by_array((layout, part.intersect_domain(points)) for layout, part in parts))

    def _touched(self, nodes: Sequence[Body | Leaf], counters: int, shared: int, relation: str = "") -> _Parts:
        """From some counters to what `nodes` touch at the counters that `counter_order` relates to them."""
        parts = []
        for leaf in self.footprints.last_of_twins([leaf for node in nodes for leaf in leaves_of(node)]):
            related = counter_order(counters, leaf.depth, shared, relation)
            parts.append((leaf.layout, related.apply_range(self.footprints.lines(leaf))))
        return parts

    def _beside_leaf(self, leaf: Leaf, depth: int, one_iteration: bool, later: bool) -> _Parts:
        """What comes before or after a leaf in its loop whose body is at `depth`, or in one iteration of that loop."""
        parts: _Parts = []
        for body in self.footprints.bodies_around(leaf)[depth:]:
            place = leaf.order[body.depth]
            parts += self._touched(
                body.children[place + 1 :] if later else body.children[:place], leaf.depth, body.depth
            )
            if body.depth > depth or not one_iteration:
                parts += self._touched([body], leaf.depth, body.depth - 1, "{b} > {a}" if later else "{b} < {a}")
        domain = leaf.elements.domain()
        return _by_array((layout, part.intersect_domain(domain)) for layout, part in parts)

    def _iterations_between(self, body: Body) -> _Parts:
        """From a body's counters and an earlier value of the last, to what the iterations between the two touch."""
        last = body.depth - 1
        return _by_array(self._touched([body], body.depth + 1, last, f"a{last + 1} < {{b}} < {{a}}"))


def _applied(function: isl.Map, parts: _Parts) -> _Parts:
    return [(layout, function.apply_range(part)) for layout, part in parts]


def _by_array(parts: Iterable[tuple[Layout, isl.Map]]) -> _Parts:
    control.checkpoint()
    groups: dict[Layout, list[isl.Map]] = {}
    for layout, part in parts:
        groups.setdefault(layout, []).append(part)
    return [(layout, coalesced(unite(group))) for layout, group in groups.items()]
