"""The lines that parts of a program touch: as maps, and as quick upper bounds on their number."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache

import islpy as isl

from ..._support.conversions import int_from_val
from ...presburger.combining import coalesced
from ...presburger.interruptible import run_isl
from .program import IN, Body, Leaf, leaves_of


class Footprints:
    """Remembers what many references ask about one program."""

    def __init__(self, root: Body) -> None:
        self.root = root
        self.lines = cache(self._lines)
        self.most_lines = cache(self._most_lines)
        self._key = cache(lambda leaf: (leaf.layout, leaf.order[:-1], str(leaf.elements)))
        self._most_of_leaf = cache(self._box_of_lines)

    def bodies_around(self, leaf: Leaf) -> list[Body]:
        """Outermost first."""
        bodies = [self.root]
        for place in leaf.order[:-1]:
            child = bodies[-1].children[place]
            assert isinstance(child, Body)
            bodies.append(child)
        return bodies

    def last_of_twins(self, leaves: Sequence[Leaf]) -> list[Leaf]:
        """Leaves of one body that always touch the same element are twins. This keeps the last of each kind."""
        return list({self._key(leaf): leaf for leaf in leaves}.values())

    def _lines(self, leaf: Leaf) -> isl.Map:
        """From a leaf's counters to the start of each line that would hold its element."""
        return coalesced(leaf.elements.apply_range(leaf.layout.covering_lines))

    def _most_lines(self, node: Body | Leaf, fixed: int | None = None) -> int:
        """A bound on the lines that `node` touches while the first `fixed` counters stay: by default, all its own."""
        fixed = node.depth if fixed is None else fixed
        return sum(self._most_of_leaf(leaf, fixed) for leaf in self.last_of_twins(leaves_of(node)))

    def _box_of_lines(self, leaf: Leaf, fixed: int) -> int:
        if fixed == leaf.depth:
            return 1
        touched = leaf.elements.project_out(IN, fixed, leaf.depth - fixed)
        gaps = touched.reverse().apply_range(touched).deltas()
        *rows, columns = (int_from_val(run_isl(isl.Set.dim_max_val, gaps, k)) for k in range(leaf.layout.rank))
        return math.prod(gap + 1 for gap in rows) * (1 - -columns // leaf.layout.line)
