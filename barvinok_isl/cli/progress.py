"""The progress bar."""

from __future__ import annotations

import math
import mmap
import os
import struct
from time import monotonic
from typing import TextIO

from .output import ERASE_LINE

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.1
_CELLS = 24
_LABEL = struct.Struct("d100p")  # when `tick` may draw next, and what


class ProgressBar:
    """A `progress=` callback that keeps one line of a terminal up to date, once the work has taken a second.

    Its state is shared with a forked process, so that one can `tick` while the other is inside isl or cdd.
    """

    def __init__(self, terminal: TextIO) -> None:
        self._terminal = terminal
        self._started = monotonic()
        self._next_draw = self._started + _QUIET_SECONDS
        self._shared = mmap.mmap(-1, _LABEL.size + 1)  # The last byte says whether the bar is visible.
        self._offer(math.inf, "")

    def __call__(self, phase: str, done: int, total: int | None) -> None:
        now = monotonic()
        if now < self._next_draw:
            return
        self._next_draw = now + _REDRAW_SECONDS
        if total:
            done = min(done, total)
            label = f"{phase} [{'#' * (_CELLS * done // total):<{_CELLS}}] {100 * done // total:3}%"
        else:
            label = f"{phase} {done:,}" if done else phase
        self._offer(now + _QUIET_SECONDS, label)
        self._draw(label, now)

    def start(self) -> None:
        """Let `tick` draw even if the work never reports."""
        self._offer(self._next_draw, "working")

    def tick(self) -> None:
        """Keep the clock running while the work is silent."""
        due, label = _LABEL.unpack_from(self._shared)
        if (now := monotonic()) >= due:
            self._draw(label.decode(errors="ignore"), now)

    def clear(self) -> None:
        """Erase the bar until the next report, so that other output starts on a clean line."""
        self._offer(math.inf, "")
        if self._shared[-1]:
            self._write("")

    def _offer(self, due: float, label: str) -> None:
        self._shared[: _LABEL.size] = _LABEL.pack(due, label.encode())

    def _draw(self, label: str, now: float) -> None:
        # A line that wraps could not be erased.
        columns = os.get_terminal_size(self._terminal.fileno()).columns if self._terminal.isatty() else 0
        self._write(f"{label}  {now - self._started:.0f} s"[: (columns or 80) - 1])

    def _write(self, line: str) -> None:
        self._shared[-1] = bool(line)
        self._terminal.write(ERASE_LINE + line)
        self._terminal.flush()
