"""What one call shares with all its phases: deadline, progress, threads and statistics."""

from __future__ import annotations

import os
import time
from collections.abc import Callable
from contextvars import ContextVar

from ..errors import InputError, LimitError

Progress = Callable[[str, int, int | None], object]
"""Called with the phase's name, the units done, and the units in all where that is known."""

_MOST_THREADS = 4096


class Stats:
    """Filled by a call that is given `stats=`: strategies chosen, things counted, seconds per phase."""

    def __init__(self) -> None:
        self.strategies: dict[str, int] = {}
        self.counts: dict[str, int] = {}
        self.seconds: dict[str, float] = {}

    def __repr__(self) -> str:
        return f"Stats(strategies={self.strategies}, counts={self.counts}, seconds={self.seconds})"


class Run:
    """The options of the call in progress. A run inside another inherits what it does not set."""

    __slots__ = ("_token", "deadline", "progress", "stats", "threads", "timeout")
    deadline: float | None
    progress: Progress | None
    stats: Stats | None
    threads: int | None
    timeout: float | None

    def __init__(
        self,
        timeout: float | None = None,
        progress: Progress | None = None,
        threads: int | None = None,
        stats: Stats | None = None,
    ) -> None:
        if threads is not None and (not isinstance(threads, int) or not 1 <= threads <= _MOST_THREADS):
            raise InputError(f"threads must be a whole number from 1 to {_MOST_THREADS}, not {threads!r}")
        if timeout is not None and not (hasattr(timeout, "__float__") and timeout > 0):
            raise InputError(f"timeout must be a positive number of seconds, not {timeout!r}")
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of (phase, done, total), not {progress!r}")
        if stats is not None and not isinstance(stats, Stats):
            raise InputError(f"stats must be a barvinok_isl.Stats() to fill, not {stats!r}")
        self.timeout, self.progress, self.threads, self.stats = timeout, progress, threads, stats
        self.deadline = None if timeout is None else time.monotonic() + float(timeout)

    def __enter__(self) -> Run:
        outer = _current.get()
        if outer is not _IDLE:
            if outer.deadline is not None and (self.deadline is None or outer.deadline < self.deadline):
                self.timeout, self.deadline = outer.timeout, outer.deadline
            if self.progress is None:
                self.progress = outer.progress
            self.threads = self.threads or outer.threads
            self.stats = self.stats or outer.stats
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)


_IDLE = Run()
_current: ContextVar[Run] = ContextVar("barvinok_isl_run", default=_IDLE)
current = _current.get


def checkpoint(phase: str | None = None, done: int = 0, total: int | None = None) -> None:
    """Raise LimitError past the deadline, and report progress when a phase is named. Long loops call this."""
    run = _current.get()
    if run.deadline is not None and time.monotonic() > run.deadline:
        seconds = float(run.timeout or 0)
        raise LimitError(f"no answer within the timeout of {seconds:g} s; raise it with timeout= or --timeout")
    if phase and run.progress is not None:
        run.progress(phase, done, total)


def thread_count() -> int:
    """The threads asked for, or else the cores that this process may use."""
    if threads := _current.get().threads:
        return threads
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def record(phase: str, started: float, strategy: str | None = None, **counts: int) -> None:
    """Add to the statistics, if any are kept, a phase that began at `time.perf_counter()` = `started`."""
    stats = _current.get().stats
    if stats is not None:
        stats.seconds[phase] = stats.seconds.get(phase, 0.0) + time.perf_counter() - started
        if strategy:
            stats.strategies[strategy] = stats.strategies.get(strategy, 0) + 1
        for name, number in counts.items():
            stats.counts[name] = stats.counts.get(name, 0) + number
