"""What the pictures share: figures, axes, shaded regions and dots."""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from itertools import product
from typing import TYPE_CHECKING

from .._support.extras import require
from .._support.vectors import Rational
from ..planar.fan import Point
from .regions import Row, Window, clip

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

BLUE, RED, GREEN, GREY = "#2a6fb0", "#c8402f", "#2e8b57", "#c4c8cc"
PALETTE = (BLUE, "#e08a1e", GREEN, RED, "#8460b8", "#1ba3b0", "#d064a8", "#8a6238", "#9aa320", "#5a6470")


def new_figure(width: float, height: float) -> Figure:
    """A figure of its own, in inches. It needs no display, and leaves pyplot's state alone."""
    return require("matplotlib.figure", "plot").Figure((width, height), layout="constrained")


def save(figure: Figure, path: str, format: str) -> None:
    """Write the same bytes for the same picture. A failure to draw leaves an existing file as it was."""
    picture = io.BytesIO()
    with require("matplotlib", "plot").rc_context({"svg.hashsalt": "barvinok_isl"}):
        figure.savefig(picture, format=format, dpi=110, bbox_inches="tight", metadata={"Date": None})
    with open(path, "wb") as file:
        file.write(picture.getvalue())


def printable(text: str) -> str:
    """`text` with escapes for its control characters, which XML forbids and no font can draw."""
    return "".join(char if char.isprintable() or char == "\n" else ascii(char)[1:-1] for char in text)


class Canvas:
    """One pair of axes that shows a window, with its lattice if that is coarse enough to see."""

    def __init__(self, axes: Axes, window: Window, inches: float, names: Sequence[str] = ("", "")) -> None:
        self.axes, self.window = axes, window
        width, height = float(window.right - window.left), float(window.top - window.bottom)
        self.dot_size = min(0.45 * 72 * inches / max(width, height), 5.5)
        axes.set(xlim=_floats(window[:2]), ylim=_floats(window[2:]))
        axes.set_xlabel(printable(names[0]), parse_math=False)
        axes.set_ylabel(printable(names[1]), parse_math=False, rotation=0, labelpad=10)
        axes.spines[["top", "right"]].set_visible(False)
        axes.locator_params(integer=True)
        if 1 / 4 < width / height < 4:
            axes.set_aspect("equal")
        if window.shows_dots():
            self.dots(product(window.columns(), window.rows()), GREY, scale=0.45)

    def shade(self, rows: Iterable[Row], colour: str) -> None:
        left, right, bottom, top = self.window
        # Cut well outside the picture, so that only real sides get a line.
        if outline := clip(Window(2 * left - right, 2 * right - left, 2 * bottom - top, 2 * top - bottom), rows):
            self.axes.fill(*_columns(outline), facecolor=(colour, 0.16), edgecolor=colour, linewidth=1.2)

    def dots(self, points: Iterable[Point], colour: str, scale: float = 1) -> None:
        self.axes.plot(*_columns(points), "o", color=colour, markersize=scale * self.dot_size, markeredgewidth=0)

    def arrow(self, start: Point, end: Point) -> None:
        style = {"arrowstyle": "-|>", "color": "black", "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", (float(end[0]), float(end[1])), (float(start[0]), float(start[1])), arrowprops=style)

    def title(self, text: str) -> None:
        self.axes.set_title(printable(text), parse_math=False, fontsize=10)


def _floats(numbers: Iterable[Rational]) -> list[float]:
    return [float(number) for number in numbers]


def _columns(points: Iterable[Point]) -> list[list[float]]:
    return [_floats(axis) for axis in zip(*points, strict=True)] or [[], []]
