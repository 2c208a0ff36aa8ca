"""Pictures of a set in the plane, and of the pieces of a formula in two variables."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

import islpy as isl

from .._support.extras import require
from .._support.vectors import Rational
from ..counting.card import card, summate
from ..counting.count import count
from ..errors import InputError, UnboundedError
from ..presburger.objects import PARAM
from ..quasipolynomial.export.text import to_text
from .canvas import PALETTE, Canvas, new_figure, printable
from .regions import Window, convex_parts, fitting_window, lattice_points
from .subjects import Subject, parameters_as_variables, plane_set, variable_names

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = 4.6


def draw_set(subject: Subject, window: Sequence[Rational] | None = None) -> Figure:
    """A figure of the set's convex parts and its lattice points."""
    points = plane_set(subject)
    figure, canvas = _draw_regions([points], window, variable_names(points))
    try:
        total = count(points)
        amount = f"{total:,}" if total < 10**30 else f"about 10^{math.log10(total):.0f}"
        canvas.title("1 point" if total == 1 else f"{amount} points")
    except UnboundedError:
        canvas.title("infinitely many points")
    return figure


def draw_pieces(subject: Subject, window: Sequence[Rational] | None = None) -> Figure:
    """A figure of where each piece holds: of a quasi-polynomial in two variables, or else of a count or a sum."""
    if not isinstance(subject, isl.PwQPolynomial):
        _require_two(subject.dim(PARAM) + (subject.dim(isl.dim_type.in_) if isinstance(subject, isl.Map) else 0))
        subject = card(subject)
    elif _arity(subject) != 2:
        subject = summate(subject)
    _require_two(_arity(subject))
    pieces, names = subject.get_pieces(), variable_names(subject.domain())
    figure, canvas = _draw_regions([parameters_as_variables(domain) for domain, _ in pieces], window, names)
    canvas.title("1 piece" if len(pieces) == 1 else f"{len(pieces)} pieces")

    patch = require("matplotlib.patches", "plot").Patch
    handles = []
    for colour, (_, value) in zip(PALETTE, pieces, strict=False):
        text = " ".join(to_text(isl.PwQPolynomial.from_qpolynomial(value), names).split())
        handles.append(patch(color=colour, label=textwrap.fill(printable(text), 44, max_lines=3, placeholder=" ...")))
    if handles:
        more = f"the first {len(handles)}; colours repeat" if len(pieces) > len(handles) else None
        legend = canvas.axes.legend(handles=handles, title=more, loc="center left", bbox_to_anchor=(1.02, 0.5))
        legend.set_frame_on(False)
        for label in legend.get_texts():
            label.set(parse_math=False, fontsize=9)
    return figure


def _arity(function: isl.PwQPolynomial) -> int:
    return function.dim(PARAM) + function.dim(isl.dim_type.in_)


def _require_two(variables: int) -> None:
    if variables != 2:
        hint = "; fix the other parameters with -p" if variables > 2 else "; for a set's points, fix them all with -p"
        raise InputError(f"pieces are drawn for a formula in 2 variables, and this one has {variables}{hint}")


def _draw_regions(
    regions: Sequence[isl.Set], sides: Sequence[Rational] | None, names: Sequence[str]
) -> tuple[Figure, Canvas]:
    parts = [convex_parts(region) for region in regions]
    window = (Window(*sides) if sides else fitting_window([rows for part in parts for rows in part])).checked()
    figure = new_figure(_INCHES + 0.8, _INCHES + 0.6)
    figure.set_layout_engine("none")  # The legend lies outside, and the saved picture grows to hold it.
    canvas = Canvas(figure.add_subplot(), window, _INCHES - 0.5, names)
    for index, (region, part) in enumerate(zip(regions, parts, strict=True)):
        colour = PALETTE[index % len(PALETTE)]
        for rows in part:
            canvas.shade(rows, colour)
        if window.shows_dots():
            canvas.dots(lattice_points(region, window), colour)
    return figure, canvas
