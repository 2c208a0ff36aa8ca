"""Misses by running every access through an LRU list in the kernel. The time is that of the trace."""

from __future__ import annotations

import time
from collections.abc import Sequence

import islpy as isl

from ..._kernel._cache import Node, Site, Trace
from ..._support import control
from ...presburger.rows import FloorColumns, Row, convex_parts, inequalities, pieces_of
from .accesses import Program
from .layout import Layout
from .program import SET, Body, Leaf
from .tally import Tally
from .workers import require_words, result_of, workers

_System = list[Row]


def by_trace(program: Program, capacities: Sequence[int]) -> list[Tally]:
    """One tally a reference. `capacities` are numbers of lines, positive and increasing."""
    started = time.perf_counter()
    trace = Compiled(program).trace
    control.checkpoint("trace")
    with workers() as (pool, stop):
        counts = result_of(pool.submit(trace.simulate, capacities, stop))
    control.record("trace", started, "trace")
    return [Tally.of(own[-1], own[:-1]) for own in counts]


class Compiled:
    """A program as the kernel walks it. `paths` leads to each leaf's last site: a child's place at each depth."""

    def __init__(self, program: Program) -> None:
        self.paths: dict[Leaf, tuple[int, ...]] = {}
        self._sites: list[Site] = []
        self._arrays: dict[Layout, int] = {}
        root = self._loop(program.root, (), [])
        self.trace = Trace(root, self._sites, len(program.references))

    def _loop(self, body: Body, path: tuple[int, ...], outer: list[list[_System]]) -> Node:
        """`outer` gathers the bounds of the loops around the body, its own included."""
        children: list[Node] = []
        for child in body.children:
            control.checkpoint()
            if isinstance(child, Body):
                children.append(self._loop(child, (*path, len(children)), [*outer, []]))
                continue
            for domain, address in pieces_of(child.elements.apply_range(child.layout.address)):
                children += [self._site(child, part, address.get_at(0), outer) for part in convex_parts(domain)]
            self.paths[child] = (*path, len(children) - 1)
        return Node(-1, children, outer[-1] if outer else [])

    def _site(self, leaf: Leaf, domain: isl.BasicSet, address: isl.Aff, outer: list[list[_System]]) -> Node:
        own_bounds = 0
        for depth, systems in enumerate(outer, 1):
            system = inequalities(domain.remove_divs().remove_dims(SET, depth, leaf.depth - depth))
            if system not in systems:
                require_words(system)
                systems.append(system)
            own_bounds = systems.index(system)
        columns = FloorColumns(leaf.depth)
        tests = columns.constraints(domain) if domain.dim(isl.dim_type.div) else []
        # On a strided domain isl may write an address as a fraction, whose value is whole.
        address_row = columns.row(address.floor())
        require_words([address_row, *tests, *([divisor, *numerator] for numerator, divisor in columns.floors)])
        array = self._arrays.setdefault(leaf.layout, len(self._arrays))
        self._sites.append(
            Site(leaf.reference, array, leaf.layout.line, columns.floors, tests, address_row, own_bounds)
        )
        return Node(len(self._sites) - 1, [], [])
