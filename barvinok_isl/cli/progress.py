"""The progress bar."""

from __future__ import annotations

import os
from time import monotonic
from typing import TextIO

from .output import ERASE_LINE

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_CELLS = 24


class ProgressBar:
    """A `progress=` callback that keeps one line of a terminal up to date, once the work has taken a second."""

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._started = monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._visible = False

    def __call__(self, phase: str, done: int, total: int | None) -> None:
        now = monotonic()
        if now < self._next_draw:
            return
        self._next_draw = now + _REDRAW_SECONDS
        if total:
            done = min(done, total)
            amount = f"[{'#' * (_CELLS * done // total):<{_CELLS}}] {100 * done // total:3}%"
        else:
            amount = f"{done:,}"
        # A line that wraps could not be erased.
        columns = os.get_terminal_size(self._terminal.fileno()).columns if self._terminal.isatty() else 0
        self._write(f"{phase} {amount}  {now - self._started:.0f} s"[: (columns or 80) - 1])

    def clear(self) -> None:
        """Erase the bar, so that other output starts on a clean line."""
        if self._visible:
            self._write("")

    def _write(self, line: str) -> None:
        self._visible = bool(line)
        self._terminal.write(ERASE_LINE + line)
        self._terminal.flush()
