"""A formula as a person would write it: few pieces, and each polynomial in its shortest form."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import islpy as isl

from ..._support.control import checkpoint
from ..._support.shortcuts import Shortcut
from ...presburger.interruptible import run_isl
from ..lifting import some_point
from ..model import Alternatives, FloorPolynomial, Slots
from ..reading import Reader
from .display import Phrase, PlainText
from .extrema import with_extrema
from .joining import Region, joined
from .shortening import factored_if_shorter, shortest

_MOST_PARTS = 40  # Every pair of convex parts is compared, and nobody reads a longer formula line by line.

_MANY_PARTS = Shortcut("printing: many pieces are only factored", "nothing: isl's pieces and floors are printed")


class Line(NamedTuple):
    """One piece, ready to print."""

    alternatives: Alternatives
    value: Phrase

    def is_everywhere(self) -> bool:
        return () in self.alternatives


def phrased(function: isl.PwQPolynomial, variables: Sequence[str]) -> tuple[Slots, list[Line]]:
    """Disjoint lines, outside which the function is 0. There is at least one, and just one if it holds everywhere."""
    reader = Reader.of(function, variables)
    text = PlainText(reader.slots, variables)
    regions = []
    for domain, polynomial in function.get_pieces():
        checkpoint()
        if (known := run_isl(isl.Set.compute_divs, domain)).n_basic_set():
            regions.append(Region(known, reader.value(polynomial)))
    is_long = _MANY_PARTS.when(sum(region.domain.n_basic_set() for region in regions) > _MOST_PARTS)
    if len(regions) > 1 and not is_long:
        regions = with_extrema(joined(regions, reader), reader, text)
    lines = []
    for domain, value in regions:
        phrase: Phrase = value
        if not isinstance(value, float) and is_long:
            phrase = factored_if_shorter(value, text)
        elif not isinstance(value, float):
            phrase = shortest(value, text, some_point(domain.get_basic_sets()[0]))
        lines.append(Line(reader.alternatives(domain), phrase))
    everywhere = [line for line in lines if line.is_everywhere()]
    return reader.slots, everywhere[:1] or lines or [Line(((),), FloorPolynomial(reader.slots))]
