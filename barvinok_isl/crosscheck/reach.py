"""How often each shortcut, in Python and in the kernel, was taken and passed by."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from .._kernel import _count
from .._support.shortcuts import DECLARED
from .report import Reach


@contextmanager
def counting_shortcuts() -> Iterator[dict[str, Reach]]:
    """Gives a dictionary, which is filled at the end with what this process did meanwhile, by the shortcuts' names.

    >>> from barvinok_isl import count
    >>> with counting_shortcuts() as reach:
    ...     count("{ [i, j] : i, j >= 0 and 2i + 3j <= 99 }", method="kernel")
    867
    >>> reach["cones: several primes"][:2]
    (0, 1)
    """
    reach: dict[str, Reach] = {}
    before = _totals()
    was_counting = _count.count_shortcuts(True)
    try:
        yield reach
    finally:
        _count.count_shortcuts(was_counting)
        for name, now in sorted(_totals().items()):
            then = before.get(name, Reach(0, 0, now.assumes))
            reach[name] = Reach(now.taken - then.taken, now.passed_by - then.passed_by, now.assumes)


def _totals() -> dict[str, Reach]:
    in_python = {name: Reach(each.taken, each.passed_by, each.assumes) for name, each in DECLARED.items()}
    return in_python | {name: Reach(taken, passed, assumes) for name, taken, passed, assumes in _count.shortcuts()}
