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

from .._support import control

Result = TypeVar("Result")

_FIRST_QUOTA = 200_000
_LARGEST_QUOTA = 2**62


class QuotaSpent(Exception):
    """isl used up the operations that it was allowed."""


def run_isl(function: Callable[..., Result], *args: Any) -> Result:
    """`function(*args)`, or LimitError near the deadline. The first argument is an islpy object or a context.

    `function` may be run several times, so it must have no side effects. Pass a method of islpy itself, such as
    `isl.Set.coalesce`: inside a Python function another thread could run, and meet the quota of the shared context.
    """
    deadline = control.current().deadline
    if deadline is None:
        return function(*args)
    quota = _FIRST_QUOTA
    while True:
        control.checkpoint()
        started = time.monotonic()
        try:
            return within_quota(quota, function, *args)
        except QuotaSpent:
            now = time.monotonic()
        quota = _next_quota(quota, now - started, deadline - now)


def _next_quota(spent: int, seconds_taken: float, seconds_left: float) -> int:
    """Plan backwards from the deadline in steps of 8, so that the last attempt has most of the time."""
    quota = int(min(1.1 * spent * seconds_left / max(seconds_taken, 1e-6), _LARGEST_QUOTA))
    while quota > 32 * spent:
        quota //= 8
    return max(quota, _FIRST_QUOTA)


def within_quota(quota: int, function: Callable[..., Result], *args: Any) -> Result:
    """`function(*args)`, or QuotaSpent if it needs `quota` operations: then no result or error of it is trusted."""
    context = args[0] if isinstance(args[0], isl.Context) else args[0].get_ctx()
    if context.get_max_operations():
        return function(*args)  # The owner of the context has set a quota, which stays.
    start = (context.reset_operations, partial(context.set_max_operations, min(quota, _LARGEST_QUOTA)))
    # One more allocation fails exactly when the quota is spent.
    finish = (partial(isl.Val.zero, context), partial(context.set_max_operations, 0))
    # Python switches threads only after a call returns, or in a loop. map() runs the steps in one call, and
    # after a failure the next call to return has lifted the quota. So no other thread sees it.
    after_failure = map(call, finish)
    try:
        return list(map(call, (*start, partial(function, *args), *finish)))[2]  # type: ignore[return-value]
    except isl.Error:
        try:
            list(after_failure)
        except isl.Error:
            raise QuotaSpent from None
        raise
    finally:
        context.set_max_operations(0)
