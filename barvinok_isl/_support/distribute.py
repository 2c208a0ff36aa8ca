"""Runs small, pure units of work on threads or on any `concurrent.futures` executor."""

from __future__ import annotations

import contextlib
import itertools
import queue
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from typing import Any, TypeVar

from ..errors import InputError, LimitError
from . import control

Result = TypeVar("Result")
Unit = tuple[Any, ...]

_POLL_SECONDS = 0.05
_UNITS_PER_WORKER = 4
_UNITS_PER_CLUSTER = 512
_ATTEMPTS = 3


def map_unordered(
    function: Callable[..., Result],
    units: Iterable[Unit],
    executor: Executor | None,
    *,
    phase: str,
    total: int | None = None,
) -> Iterator[Result]:
    """Yield `function(*unit)` once for each unit, in any order, drawing units only as workers need them.

    Without an executor the work goes to `control.thread_count()` threads, so `function` should release the GIL.
    A unit may run more than once. Leaving the loop early cancels the units that have not started.

    >>> sum(map_unordered(pow, ((2, k) for k in range(10)), None, phase="powers"))
    1023
    """
    if executor is not None and not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {type(executor).__name__}")
    if hasattr(executor, "get_executor"):
        executor = executor.get_executor(pure=False)  # type: ignore[union-attr]
    done = 0
    with contextlib.closing(_results(function, iter(units), executor, total)) as results:
        for result in results:
            done += len(result)
            control.checkpoint(phase, done, total)
            yield from result


def _results(
    function: Callable[..., Result], units: Iterator[Unit], executor: Executor | None, total: int | None
) -> Generator[list[Result]]:
    """Lists of one result, and an empty list whenever there has been none for a while."""
    if executor is not None:
        unfinished = yield from _on_executor(function, units, executor)
        if not unfinished:
            return
        warnings.warn("the executor is broken; the rest of the work runs in this process", RuntimeWarning, stacklevel=2)
        units = itertools.chain(unfinished, units)
    if total == 1:
        yield from ([function(*unit)] for unit in units)
        return
    threads = ThreadPoolExecutor(control.thread_count(), "barvinok_isl")
    try:
        yield from _on_executor(function, units, threads)
    finally:
        threads.shutdown(wait=False)


def _on_executor(
    function: Callable[..., Result], units: Iterator[Unit], executor: Executor
) -> Generator[list[Result], None, list[Unit]]:
    """As `_results`. If the executor breaks, returns the units that were drawn and have no result."""
    window = _UNITS_PER_WORKER * getattr(executor, "_max_workers", 0) or _UNITS_PER_CLUSTER
    in_flight: dict[Future[Result], tuple[Unit, int]] = {}
    finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    lost: list[tuple[Unit, int]] = []
    try:
        while True:
            while len(in_flight) < window:
                unit, attempt = lost.pop() if lost else (next(units, None), 1)
                if unit is None:
                    break
                try:
                    future = executor.submit(function, *unit)
                except BrokenExecutor:
                    return [unit, *(other for other, _ in (*lost, *in_flight.values()))]
                in_flight[future] = unit, attempt
                future.add_done_callback(finished.put)
                control.checkpoint()
            if not in_flight:
                return []
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                yield []
                continue
            unit, attempt = in_flight.pop(future)
            if not _was_lost(future):
                yield [future.result()]
            elif attempt < _ATTEMPTS:
                lost.append((unit, attempt + 1))
            else:
                raise LimitError(f"a unit of work was lost {attempt} times; check the workers' logs and memory")
    finally:
        for future in in_flight:
            future.cancel()


def _was_lost(future: Future[Any]) -> bool:
    if future.cancelled():
        return True
    error = future.exception()
    return isinstance(error, BrokenExecutor | ConnectionError) or type(error).__name__ == "KilledWorker"
