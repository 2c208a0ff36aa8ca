"""Fewer pieces: one joins a neighbour whose polynomial has the same values on it."""

from __future__ import annotations

from typing import NamedTuple

import islpy as isl

from ..._support.control import checkpoint
from ..._support.shortcuts import Shortcut
from ...presburger.combining import coalesced, unite
from ...presburger.interruptible import run_isl
from ..lifting import some_point
from ..model import FloorPolynomial
from ..reading import Reader
from ..slot_ring import difference
from ..vanishing import vanishes

_MOST_CUTS = 12  # A piece that is wider than this agrees with another polynomial only by a rare accident.
_MOST_FLOORS = 5  # isl's time on a set grows exponentially with its floors.

_MANY_FLOORS = Shortcut("printing: a piece with many floors is not joined", "nothing: the piece is printed as it is")


class Region(NamedTuple):
    """A piece whose domain is still isl's, with known divs."""

    domain: isl.Set
    value: FloorPolynomial | float

    def is_simple(self) -> bool:
        """Whether it is cheap to reason about."""
        floors = max(part.dim(isl.dim_type.div) for part in self.domain.get_basic_sets())
        if not isinstance(self.value, float):
            floors += len(self.value.slots.needs(self.value.used()))
        return not _MANY_FLOORS.when(floors > _MOST_FLOORS)


def joined(regions: list[Region], reader: Reader) -> list[Region]:
    """Moves convex parts from piece to piece for as long as that makes them fewer."""
    pieces = dict(enumerate(regions))
    simple = [number for number, region in pieces.items() if region.is_simple()]
    refused: set[tuple[str, int, str]] = set()

    def moved(guest: int, part: isl.BasicSet) -> bool:
        point, value = some_point(part), pieces[guest].value
        values = None if point is None else reader.slots.values(point)
        own = None if values is None else _value_at(value, values)
        for host in simple:
            if host == guest or host not in pieces or (values and _value_at(pieces[host].value, values) != own):
                continue
            attempt = str(part), host, str(pieces[host].domain)
            if attempt not in refused and (domain := _welcomed(pieces[host], part, value, reader)) is not None:
                pieces[host] = pieces[host]._replace(domain=domain)
                return True
            refused.add(attempt)
        return False

    changed = len(simple) > 1
    while changed:
        changed = False
        for guest in [number for number in simple if number in pieces]:
            checkpoint()
            parts = pieces[guest].domain.get_basic_sets()
            staying = [part.to_set() for part in parts if not moved(guest, part)]
            if not staying:
                del pieces[guest]
            elif len(staying) < len(parts):
                pieces[guest] = pieces[guest]._replace(domain=unite(staying))
            changed |= len(staying) < len(parts)
    return list(pieces.values())


def united(first: isl.Set, second: isl.Set) -> isl.Set:
    """The union, in as few convex parts as isl finds."""
    both = first.union(second)
    hull = run_isl(isl.Set.simple_hull, both).to_set()
    if run_isl(isl.Set.is_subset, hull, both):
        return run_isl(isl.Set.compute_divs, hull.remove_redundancies())
    fewer = run_isl(isl.Set.compute_divs, coalesced(both))
    return fewer if fewer.n_basic_set() < both.n_basic_set() and run_isl(isl.Set.is_equal, fewer, both) else both


def _welcomed(host: Region, part: isl.BasicSet, value: FloorPolynomial | float, reader: Reader) -> isl.Set | None:
    """The host's domain with `part`, if it has `value` there, and the two touch or have the same polynomial."""
    if isinstance(value, float) or isinstance(host.value, float):
        return united(host.domain, part.to_set()) if value == host.value else None
    gap = difference(value, host.value)
    if not vanishes(gap, reader.conditions(part), _MOST_CUTS):
        return None
    domain = united(host.domain, part.to_set())
    return domain if not gap.terms or domain.n_basic_set() <= host.domain.n_basic_set() else None


def _value_at(value: FloorPolynomial | float, values: list[int]) -> object:
    return value if isinstance(value, float) else value.at(values)
