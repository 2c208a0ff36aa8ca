"""Calls into isl that end at the deadline of the run in progress, and on Ctrl-C.

isl holds the GIL and has no clock, but it fails at its next allocation or pivot once its context is aborted. The
kernel aborts it from a native thread or a signal handler. Where islpy hides isl's functions from the kernel, a call
gets growing quotas of operations instead, which end only near the deadline.
"""

from __future__ import annotations

import gc
import math
import operator
import struct
import time
from collections.abc import Callable
from functools import partial
from operator import call
from typing import Protocol, TypeVar, cast

import islpy as isl
from islpy import _isl

from .._kernel._count import IslContext
from .._support import control

Result = TypeVar("Result")
_Steps = tuple[Callable[[], object], ...]

_MARK = 2**61 + 0x15C0DE  # a quota that nothing else sets and no call reaches
_FIRST_QUOTA = 20_000  # a few milliseconds
_LARGEST_QUOTA = 2**62


class _InContext(Protocol):
    def get_ctx(self) -> isl.Context: ...


class QuotaSpent(Exception):
    """isl used up the operations or the seconds that it was allowed."""


def run_isl(function: Callable[..., Result], *args: object) -> Result:
    """`function(*args)`, or LimitError at the deadline. The first argument is an islpy object or a context.

    `function` may be run several times, so it must have no side effects. Pass a method of islpy itself, such as
    `isl.Set.coalesce`: inside a Python function another thread could run, and find the shared context stopped.
    """
    return within_seconds(math.inf, function, *args)


def within_seconds(seconds: float, function: Callable[..., Result], *args: object) -> Result:
    """As `run_isl`, but QuotaSpent after `seconds`, so that another route can have a turn."""
    deadline = control.current().deadline
    end = math.inf if seconds == math.inf else time.monotonic() + seconds
    stop = end if deadline is None else min(end, deadline)
    context = _stoppable(_context_of(args[0]))
    while True:  # A Ctrl-C that the program's handler lets pass starts the call again.
        if deadline is not None:
            control.checkpoint()
        left = stop - time.monotonic()
        if left <= 0 and stop == end:
            raise QuotaSpent
        outcome = context.call(left, function, args) if context else _by_quotas(stop, function, args)
        if outcome is not None:
            return outcome[0]


def within_quota(quota: int, function: Callable[..., Result], *args: object) -> Result:
    """`function(*args)`, or QuotaSpent if it needs `quota` operations: then no result or error of it is trusted."""
    context = _context_of(args[0])
    if context.get_max_operations():
        return function(*args)  # The owner of the context has set a quota, which stays.
    # A collection of garbage runs Python code, in which another thread could get its turn.
    was_collecting, limit = gc.isenabled(), partial(context.set_max_operations, min(quota, _LARGEST_QUOTA))
    start: _Steps = (gc.disable, context.reset_operations, limit)
    # One more allocation fails exactly when the quota is spent.
    finish: _Steps = (partial(isl.Val.zero, context), partial(context.set_max_operations, 0))
    # Python switches threads only after a call returns, or in a loop. map() runs the steps in one call, and
    # after a failure the next call to return has lifted the quota. So no other thread sees it.
    after_failure = map(call, finish)
    try:
        steps: _Steps = (*start, partial(function, *args), *finish)
        return cast(Result, list(map(call, steps))[len(start)])
    except isl.Error:
        try:
            list(after_failure)
        except isl.Error:
            raise QuotaSpent from None
        raise
    finally:
        context.set_max_operations(0)
        if was_collecting:
            gc.enable()


def _context_of(obj: object) -> isl.Context:
    return obj if isinstance(obj, isl.Context) else cast(_InContext, obj).get_ctx()


def _find(context: isl.Context) -> IslContext | None:
    """islpy does not give a context's address. The last word of its object leads there, as a marked quota confirms."""
    slot = id(context) + isl.Context.__basicsize__ - struct.calcsize("P")
    mark = partial(context.set_max_operations, _MARK)
    unmark = partial(context.set_max_operations, context.get_max_operations())
    # In one call, so that no other thread sees the mark.
    steps: list[Callable[[], IslContext | None]] = [mark, partial(IslContext.find, _isl.__file__, slot, _MARK), unmark]
    return list(map(call, steps))[1]


_latest = isl.DEFAULT_CONTEXT, _find(isl.DEFAULT_CONTEXT)


def _stoppable(context: isl.Context) -> IslContext | None:
    global _latest
    known, found = _latest
    if not operator.eq(context, known):  # islpy's contexts have == but no !=
        found = _find(context)
        _latest = context, found
    return found


def _by_quotas(stop: float, function: Callable[..., Result], args: tuple[object, ...]) -> tuple[Result] | None:
    """The result, or None past the time `stop`. Operations grow dearer as isl goes on, so a quota at most doubles."""
    if stop == math.inf:
        return (function(*args),)
    quota = _FIRST_QUOTA
    while time.monotonic() < stop:
        try:
            return (within_quota(quota, function, *args),)
        except QuotaSpent:
            quota *= 2
    return None
