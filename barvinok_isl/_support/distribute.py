"""Runs small, pure units of work on threads or on any `concurrent.futures` executor."""

from __future__ import annotations

import contextlib
import itertools
import queue
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from typing import NamedTuple, TypeVar

from ..errors import InputError, LimitError
from . import control
from .cluster import ClusterHealth

Result = TypeVar("Result")
Unit = tuple[object, ...]

_POLL_SECONDS = 0.05
_UNITS_PER_WORKER = 4
_UNITS_PER_CLUSTER = 512
_ATTEMPTS = 3


class _Breakdown(NamedTuple):
    """Why an executor is of no more use, and the units that were drawn for it and have no result."""

    reason: str
    unfinished: list[Unit]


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
    if executor is not None and (breakdown := (yield from _on_executor(function, units, executor))):
        message = f"{breakdown.reason}; the rest of the work runs in this process"
        warnings.warn(message, RuntimeWarning, stacklevel=2)
        units = itertools.chain(breakdown.unfinished, units)
    if total != 1:
        threads = ThreadPoolExecutor(control.thread_count(), "barvinok_isl")
        try:
            if breakdown := (yield from _on_executor(function, units, threads)):  # The system gives no more threads.
                units = itertools.chain(breakdown.unfinished, units)
        finally:
            threads.shutdown(wait=False)
    yield from ([function(*unit)] for unit in units)


def _on_executor(
    function: Callable[..., Result], units: Iterator[Unit], executor: Executor
) -> Generator[list[Result], None, _Breakdown | None]:
    """As `_results`, until the units run out or the executor breaks down."""
    window = _UNITS_PER_WORKER * getattr(executor, "_max_workers", 0) or _UNITS_PER_CLUSTER
    in_flight: dict[Future[Result], tuple[Unit, int]] = {}
    finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    lost: list[tuple[Unit, int]] = []
    health = ClusterHealth(executor)

    def breakdown(reason: str) -> _Breakdown:
        return _Breakdown(reason, [unit for unit, _ in (*lost, *in_flight.values())])

    try:
        while not (problem := health.problem()):
            while len(in_flight) < window:
                unit, attempt = lost.pop() if lost else (next(units, None), 1)
                if unit is None:
                    break
                if attempt > _ATTEMPTS:
                    raise LimitError(f"a unit of work was lost {_ATTEMPTS} times; check the workers' logs and memory")
                try:
                    future = executor.submit(function, *unit)
                except Exception as error:  # Each kind of executor has its own way to say that it is closed.
                    lost.append((unit, attempt))
                    return breakdown(f"the executor is broken or closed ({error})")
                in_flight[future] = unit, attempt
                future.add_done_callback(finished.put)
                control.checkpoint()
            if not in_flight:
                return None
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                yield []
                continue
            unit, attempt = in_flight.pop(future)
            if _was_lost(future):
                lost.append((unit, attempt + 1))
            else:
                health.note_result()
                yield [future.result()]
        return breakdown(problem)
    finally:
        if health.connected():  # Dask cancels through its scheduler.
            for future in in_flight:
                future.cancel()


def _was_lost(future: Future[Result]) -> bool:
    if future.cancelled():
        return True
    error = future.exception()
    return isinstance(error, BrokenExecutor | ConnectionError) or type(error).__name__ == "KilledWorker"
