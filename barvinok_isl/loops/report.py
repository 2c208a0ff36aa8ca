"""All that can be counted in a loop nest."""

from __future__ import annotations

import math
from collections.abc import Mapping

from .._support import control
from ..errors import InputError
from .metrics import tiling
from .metrics.analysis import DEFAULT_BUDGET, Analysis
from .metrics.counts import NestCounts
from .metrics.general import with_general_formulas
from .metrics.quantity import Quantity
from .model import LoopNest, as_nest
from .printing import to_table

__all__ = ["Quantity", "Report", "analyze"]


class Report(NestCounts):
    """What `analyze` finds: a `Quantity` for each metric. It prints as a table that fits the terminal."""

    def __str__(self) -> str:
        return to_table(self)


def analyze(
    nest: LoopNest,
    params: Mapping[str, int] | None = None,
    *,
    line_size: int = 64,
    element_size: int | None = None,
    tile: Mapping[str, int] | None = None,
    budget: float | None = DEFAULT_BUDGET,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> Report:
    """Count a nest's executions, operations, accesses and dependences, and the tiles of the loops named in `tile`.

    Metrics other than executions are marked unknown when one takes over `budget` seconds; None waits, 0 skips them.
    `element_size` is for arrays whose own is unknown.

    >>> from barvinok_isl import loops
    >>> nest = loops.from_c_source("void f(int n, float *x) { for (int i = 1; i < n; i++) x[i] += x[i - 1]; }")
    >>> report = analyze(nest, {"n": 100}, budget=None)
    >>> report.executions.value, report.arrays["x"].cache_lines.value, report.flow_dependences.value
    (99, 7, 98)
    """
    for name, size in (("line size", line_size), ("element size", 1 if element_size is None else element_size)):
        if not isinstance(size, int) or size < 1:
            raise InputError(f"the {name} must be a whole number of bytes, at least 1, not {size!r}")
    if budget is not None and not budget >= 0:
        raise InputError(f"the budget must be a number of seconds, at least 0, not {budget!r}")
    with control.Run(timeout, progress, None, stats):
        nest = as_nest(nest, "analyze").at(params)
        counts = Analysis(nest, params or {}, line_size, element_size, budget).counts(tiling.bands(nest, tile or {}))
        return Report(**vars(with_general_formulas(counts, element_size, None if budget == math.inf else budget)))
