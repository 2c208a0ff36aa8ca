"""Calls into isl that give up at the deadline of the run in progress.

isl holds the GIL and has no clock, but it can fail after a quota of operations (allocations and pivots). So a
call gets a small quota first, and starts again with larger ones, sized by its own speed to end at the deadline.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from operator import call
from typing import Any, TypeVar

import islpy as isl

from .. import control

Result = TypeVar("Result")

_FIRST_QUOTA = 200_000
_LARGEST_QUOTA = 2**62
_SPENT: Any = object()


def run_isl(function: Callable[..., Result], *args: Any) -> Result:
    """`function(*args)`, or LimitError near the deadline. The first argument is an islpy object or a context.

    `function` may be run several times, so it must have no side effects. Pass a method of islpy itself, such as
    `isl.Set.coalesce`: inside a Python function another thread could run, and meet the quota of the shared context.
    """
    deadline = control.current().deadline
    if deadline is None:
        return function(*args)
    context = args[0] if isinstance(args[0], isl.Context) else args[0].get_ctx()
    if context.get_max_operations():
        return function(*args)  # The owner of the context has set a quota, which stays.
    quota = _FIRST_QUOTA
    while True:
        control.checkpoint()
        started = time.monotonic()
        result = _attempt(context, quota, partial(function, *args))
        if result is not _SPENT:
            return result
        now = time.monotonic()
        quota = _next_quota(quota, now - started, deadline - now)


def _next_quota(spent: int, seconds_taken: float, seconds_left: float) -> int:
    """Plan backwards from the deadline in steps of 8, so that the last attempt has most of the time."""
    quota = int(min(1.1 * spent * seconds_left / max(seconds_taken, 1e-6), _LARGEST_QUOTA))
    while quota > 32 * spent:
        quota //= 8
    return max(quota, _FIRST_QUOTA)


def _attempt(context: isl.Context, quota: int, work: Callable[[], Result]) -> Result:
    """`work()`, or _SPENT if it met the quota: then neither its result nor its error can be trusted."""
    start = (context.reset_operations, partial(context.set_max_operations, quota))
    # One more allocation fails exactly when the quota is spent.
    finish = (partial(isl.Val.zero, context), partial(context.set_max_operations, 0))
    # map() runs the steps with no bytecode between them, so no other thread sees the quota.
    try:
        return list(map(call, (*start, work, *finish)))[2]  # type: ignore[return-value]
    except isl.Error:
        try:
            list(map(call, finish))
        except isl.Error:
            return _SPENT
        raise
    finally:
        context.set_max_operations(0)
