"""A nest with its parameters fixed, as a tree of loops whose leaves each touch one line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import islpy as isl

from ..._support import control
from ..._support.conversions import int_from_val
from ...presburger.combining import coalesced
from ...presburger.interruptible import run_isl
from ...presburger.rows import extremes
from .layout import Layout

IN, OUT, SET = isl.dim_type.in_, isl.dim_type.out, isl.dim_type.set


@dataclass(frozen=True)
class Timed:
    """The accesses of one reference: `elements` maps each distinct time, a vector, to the one element touched then."""

    reference: int
    layout: Layout
    elements: isl.Map


@dataclass(frozen=True, eq=False)
class Leaf:
    """A reference in its loops. `elements` maps the values of their counters to the element touched.

    `order` has the leaf's place among the children at each depth, so that accesses run in the lexicographic order of
    (order[0], counter 0, order[1], counter 1, ..., order[depth]).
    """

    reference: int
    layout: Layout
    order: tuple[int, ...]
    elements: isl.Map

    @property
    def depth(self) -> int:
        return len(self.order) - 1


@dataclass(eq=False)
class Body:
    """The loops and leaves that run in turn inside `depth` loops. A child that is a `Body` is the body of a loop."""

    depth: int
    children: list[Body | Leaf] = field(default_factory=list)


def leaves_of(node: Body | Leaf) -> list[Leaf]:
    """The leaves under a node, in source order."""
    return [node] if isinstance(node, Leaf) else [leaf for child in node.children for leaf in leaves_of(child)]


def loop_tree(references: Sequence[Timed]) -> Body:
    """The loops that run these accesses in the order of their times. No time may be a prefix of another."""
    root = Body(0)
    if references:
        _fill(root, (), references)
    return root


def _fill(body: Body, order: tuple[int, ...], group: Sequence[Timed]) -> None:
    """An entry of the time that is a constant in each reference orders them, and is dropped. Any other is a loop."""
    control.checkpoint()
    depth, place = body.depth, (*order, len(body.children))
    if group[0].elements.dim(IN) == depth:
        (only,) = group
        body.children.append(Leaf(only.reference, only.layout, place, only.elements))
        return
    values = _constants(group, depth)
    if values is None:
        loop = Body(depth + 1)
        body.children.append(loop)
        _fill(loop, place, _with_unit_step(group, depth))
        return
    in_turn: dict[int, list[Timed]] = {}
    for value, timed in zip(values, group, strict=True):
        shorter = Timed(timed.reference, timed.layout, timed.elements.project_out(IN, depth, 1))
        in_turn.setdefault(value, []).append(shorter)
    for _, members in sorted(in_turn.items()):
        _fill(body, order, members)


def _constants(group: Sequence[Timed], depth: int) -> list[int] | None:
    """Each reference's value of one entry of the time, or None if that varies in any."""
    values = []
    for timed in group:
        plain = timed.elements.plain_get_val_if_fixed(IN, depth)
        low, high = extremes(timed.elements.wrap(), depth) if plain.is_nan() else [int_from_val(plain)] * 2
        if low < high:
            return None
        values.append(low)
    return values


def _with_unit_step(group: Sequence[Timed], depth: int) -> Sequence[Timed]:
    """A counter that takes the values `step * n + offset` is replaced by n, which saves a floor."""
    progressions = set()
    for timed in group:
        if not any(part.dim(isl.dim_type.div) for part in timed.elements.get_basic_maps()):
            return group
        stride = run_isl(isl.Set.get_stride_info, timed.elements.domain(), depth)
        if stride.get_stride().is_one() or not stride.get_offset().is_cst():
            return group
        step = int_from_val(stride.get_stride())
        progressions.add((step, int_from_val(stride.get_offset().get_constant_val()) % step))
    if len(progressions) > 1:
        return group
    ((step, offset),) = progressions
    scaled = []
    for timed in group:
        names = [f"t{k}" for k in range(timed.elements.dim(IN))]
        old = [*names[:depth], f"{step} * t{depth} + {offset}", *names[depth + 1 :]]
        substitution = isl.MultiAff(f"{{ [{', '.join(names)}] -> [{', '.join(old)}] }}")
        elements = coalesced(timed.elements.preimage_domain_multi_aff(substitution))
        scaled.append(Timed(timed.reference, timed.layout, elements))
    return scaled
