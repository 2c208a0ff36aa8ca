"""Rectangular tiles of chosen loops."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import islpy as isl

from ...errors import InputError
from ...presburger.combining import coalesced, unite
from ..model import LoopNest, Statement, parameter_names
from .quantity import Sum, Unknown, View
from .sizes import Use, is_loose, looseness, relations, united

_SET = isl.dim_type.set


@dataclass(frozen=True)
class Band:
    """Statements that share their tiles. `to_tile` maps each one's instances to the coordinates of their tile:
    the loops outside the first tiled one, then floor(i / size) for each tiled loop i."""

    sizes: Mapping[str, int]
    statements: Sequence[Statement]
    to_tile: Mapping[str, isl.Map]

    def tiles(self) -> Sum:
        """The number of tiles that hold an instance."""
        images = [statement.domain.apply(self.to_tile[statement.name]) for statement in self.statements]
        doubts = [statement.doubt for statement in self.statements]
        self._require_bounds()
        whole = coalesced(unite(images))
        sure = [image for image, doubt in zip(images, doubts, strict=True) if doubt is None]
        if any(doubts) and not (sure and whole.is_subset(unite(sure))):
            return Sum(False, next(filter(None, doubts))).add(whole)
        return Sum().add(whole)

    def _require_bounds(self) -> None:
        for statement in self.statements:
            if statement.unbounded:
                raise Unknown(statement.doubt)

    def footprint(self, uses: Sequence[Use], view: View) -> Sum:
        """The distinct elements of one array, as a function of the tile."""
        self._require_bounds()
        for use in filter(is_loose, uses):
            raise Unknown(looseness(use))
        maps = [
            relation.apply_domain(self.to_tile[statement.name])
            for (statement, _), relation in zip(uses, relations(uses, view), strict=True)
        ]
        whole, total = united(uses, maps)
        return total.add(whole)


def loop_names(statement: Statement) -> list[str]:
    domain = statement.domain
    return [domain.get_dim_name(_SET, position) or f"i{position}" for position in range(domain.dim(_SET))]


def bands(nest: LoopNest, sizes: Mapping[str, int]) -> list[Band]:
    """Statements share tiles when they lie in the same outermost tiled loop, and in tiled loops of the same names."""
    known = dict.fromkeys(name for statement in nest.statements for name in loop_names(statement))
    for name, size in sizes.items():
        if name not in known:
            raise InputError(f"there is no loop {name} to tile; the loops are: {', '.join(known) or 'none'}")
        if not isinstance(size, int) or size < 1:
            raise InputError(f"the tile size of {name} must be a whole number of at least 1, not {size!r}")
    groups: dict[tuple[object, frozenset[str]], list[Statement]] = {}
    for statement in nest.statements:
        names = loop_names(statement)
        if tiled := [name for name in names if name in sizes]:
            outermost = statement.loops[names.index(tiled[0])] if statement.loops else statement.name
            groups.setdefault((outermost, frozenset(tiled)), []).append(statement)
    result = []
    for statements in groups.values():
        own = {name: sizes[name] for name in loop_names(statements[0]) if name in sizes}
        result.append(Band(own, statements, {statement.name: _to_tile(statement, own) for statement in statements}))
    return result


def _to_tile(statement: Statement, sizes: Mapping[str, int]) -> isl.Map:
    names, domain = loop_names(statement), statement.domain
    outside = min(map(names.index, sizes))
    coordinates = [f"i{position}" for position in range(outside)]
    coordinates += [f"floor(i{names.index(name)} / {size})" for name, size in sizes.items()]
    iterators = ", ".join(f"i{position}" for position in range(len(names)))
    to_tile = isl.Map.read_from_str(domain.get_ctx(), f"{{ [{iterators}] -> [{', '.join(coordinates)}] }}")
    for position, name in enumerate([*names[:outside], *(f"tile_{name}" for name in sizes)]):
        to_tile = to_tile.set_dim_name(isl.dim_type.out, position, name + "_" * (name in parameter_names(domain)))
    return to_tile.set_tuple_id(isl.dim_type.in_, domain.get_tuple_id())
