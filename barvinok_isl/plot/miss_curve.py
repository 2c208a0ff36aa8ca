"""The share of a loop nest's accesses that miss, against the size of the cache."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Protocol

from .._support.byte_sizes import size_text
from .canvas import GREY, PALETTE, new_figure, printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_TICKS = 6
_DASHES = ("-", "--", "-.", ":")


class Curve(Protocol):
    """For each array, its misses at each of the `sizes`, as a share of the accesses to all arrays."""

    @property
    def sizes(self) -> Sequence[int]: ...
    @property
    def ratios(self) -> Mapping[str, Sequence[float]]: ...
    @property
    def exact(self) -> bool: ...


def draw_miss_curves(curves: Mapping[str, Curve], marked: Sequence[int] = ()) -> Figure:
    """One panel for each title, on common logarithmic axes, with a vertical line at each `marked` size."""
    figure = new_figure(1.2 + 4.4 * len(curves), 3.6)
    (panels,) = figure.subplots(1, len(curves), sharex=True, sharey=True, squeeze=False)
    sizes = [*marked, *(size for curve in curves.values() for size in curve.sizes)]
    for axes, (title, curve) in zip(panels, curves.items(), strict=True):
        for size in marked:
            axes.axvline(size, color=GREY, linewidth=1)
            above = axes.get_xaxis_transform()
            axes.text(size, 1, size_text(size), transform=above, ha="center", va="bottom", fontsize=8, color="grey")
        _draw(axes, curve)
        _label_sizes(axes, min(sizes), max(sizes))
        title = title if curve.exact else f"{title} (estimated)"
        axes.set_title(printable(title), parse_math=False, fontsize=10, pad=16)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].set_ylabel("misses / all accesses")
    if any(any(ratios) for curve in curves.values() for ratios in curve.ratios.values()):
        panels[0].set_yscale("log", nonpositive="mask")
        panels[0].yaxis.set_major_formatter(lambda ratio, _: f"{100 * ratio:g}%")
        panels[0].tick_params(axis="y", which="minor", labelleft=False)
    return figure


def _draw(axes: Axes, curve: Curve) -> None:
    """The arrays with the most misses get a line each. Dashes tell apart those that coincide."""
    total = [sum(ratios) for ratios in zip(*curve.ratios.values(), strict=True)] or [0.0] * len(curve.sizes)
    worst = sorted(curve.ratios, key=lambda name: -sum(curve.ratios[name]))[: len(PALETTE)]
    shown = [name for name in curve.ratios if name in worst]
    lines = axes.plot(curve.sizes, total, color="black", linewidth=2.4)
    for number, name in enumerate(shown):
        style = _DASHES[number % len(_DASHES)]
        lines += axes.plot(curve.sizes, curve.ratios[name], style, color=PALETTE[number], linewidth=1.5)
    legend = axes.legend(lines, ["all", *map(printable, shown)], frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)


def _label_sizes(axes: Axes, least: int, greatest: int) -> None:
    axes.set_xscale("log", base=2)
    powers = range((least - 1).bit_length(), greatest.bit_length())
    ticks = [1 << power for power in powers[:: max(1, -(-len(powers) // _MOST_TICKS))]]
    axes.set_xticks(ticks, list(map(size_text, ticks)))
    axes.set_xlabel("cache size")
