"""Calls into the kernel on other threads, so that this one can prepare the next, and heed the deadline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from itertools import chain
from typing import TypeVar

from ..._kernel._cache import Stop
from ..._support import control

_Result = TypeVar("_Result")
_SECONDS_BETWEEN_CHECKS = 0.05
LARGEST_WORD = 2**62


def require_words(rows: Iterable[Sequence[int]]) -> None:
    """Raise OverflowError, as the kernel would, unless its integers hold every entry."""
    if max(map(abs, chain.from_iterable(rows)), default=0) > LARGEST_WORD:
        raise OverflowError("an address or a loop counter needs more than 63 bits")


@contextmanager
def workers() -> Iterator[tuple[Executor, Stop]]:
    """Threads, and the flag to pass to the kernel. Whatever still runs at the end is stopped."""
    pool, stop = ThreadPoolExecutor(control.thread_count()), Stop()
    try:
        yield pool, stop
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def result_of(future: Future[_Result]) -> _Result:
    """Wait for a call, but not past the deadline."""
    while not wait([future], _SECONDS_BETWEEN_CHECKS).done:
        control.checkpoint()
    return future.result()
