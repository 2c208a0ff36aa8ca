"""Sources are read by recursive descent, which can run out of stack."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from ...errors import LimitError


@contextmanager
def stack_guard(source: str | None) -> Iterator[None]:
    try:
        yield
    except RecursionError:
        raise LimitError(
            f"{source or 'the source'} is nested too deeply for Python's recursion limit; split the expression, "
            "or raise the limit with sys.setrecursionlimit"
        ) from None
