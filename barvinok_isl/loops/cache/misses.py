"""`cache_misses`: checks the arguments, picks a route and assembles the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import islpy as isl

from ..._support import control
from ..._support.byte_sizes import parse_size, size_text
from ..._support.shortcuts import Shortcut
from ...counting.count import count
from ...errors import InputError, LimitError
from ..metrics import sizes as metrics
from ..metrics.analysis import Analysis
from ..metrics.quantity import Unknown, View
from ..model import LoopNest, Statement, as_nest
from .accesses import Program, program_of
from .estimate import Samples, by_sampling
from .footprints import Footprints
from .placement import Placement
from .program import leaves_of
from .report import CacheReport, Findings
from .symbolic import by_geometry
from .tally import Tally
from .trace import by_trace
from .workers import LARGEST_WORD

DEFAULT_BUDGET = 60.0
METHODS = ("auto", "symbolic", "trace", "sample")

_TRACED_IN_A_SECOND = 50_000_000
"""About what the kernel manages; it only guides the choice of a route."""
_SHORT_TRACE = 10_000_000
"""A trace of so many accesses is over before isl has found the windows of a typical nest."""
_LONGEST_LINE = 2**21
_FIRST_ON_A_CURVE = 16
"""Lines. Smaller caches are of no interest, and cost the most, as no reuse is near enough to be skipped."""

_TRACE_AT_ONCE = Shortcut("cache: short trace", "the trace and the windows describe the same cache")


def cache_misses(
    nest: LoopNest,
    sizes: int | str | Iterable[int | str],
    params: Mapping[str, int] | None = None,
    *,
    line_size: int = 64,
    aligned_rows: bool = False,
    element_size: int | None = None,
    method: str = "auto",
    budget: float | None = DEFAULT_BUDGET,
    seed: int | None = 0,
    curve: bool = False,
    threads: int | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
    stats: control.Stats | None = None,
) -> CacheReport:
    """The exact misses of a nest in a fully associative LRU cache of each size, in bytes or as text such as "32K".

    After `budget` seconds (None waits) the report is an estimate instead, and says so; see docs/cache.md.

    >>> from barvinok_isl import loops
    >>> source = "void f(int n, double A[n][n]) { for (int j = 0; j < n; j++) for (int i = 0; i < n; i++) A[i][j]++; }"
    >>> report = cache_misses(loops.from_c_source(source), ["32K", "1M"], {"n": 10_000})
    >>> report.accesses, [level.misses for level in report.levels]
    (200000000, [100000000, 12500000])
    """
    placement = Placement(line_size, bool(aligned_rows), element_size)
    asked = _checked_sizes(sizes, placement)
    if method not in METHODS:
        raise InputError(f"method must be one of {', '.join(METHODS)}, not {method!r}")
    if budget is not None and not (isinstance(budget, int | float) and budget >= 0):
        raise InputError(f"the budget must be a number of seconds, at least 0, not {budget!r}")
    with control.Run(timeout, progress, threads, stats):
        nest = as_nest(nest, "cache_misses").at(params)
        checked = Analysis(nest, params or {}, line_size, element_size, budget)
        values, notes = nest.all_values(checked.params), checked.notes
        program = program_of(nest, values, placement)
        notes += program.notes
        notes += [f"{size_text(size)} is rounded down to whole lines" for size in asked if size % line_size]
        accesses = [0] * len(program.references)
        for leaf in leaves_of(program.root):
            accesses[leaf.reference] = count(leaf.elements.domain())
        seconds = math.inf if budget is None else budget
        find = partial(_findings, program, accesses, line_size, method, seconds, seed)
        route, findings = find(asked)
        # The curve is found apart, so that its many sizes cannot turn the sizes asked for into estimates.
        on_curve = _curve_sizes(program, line_size, max(asked)) if curve else []
        operations = {statement.name: _operations(statement, values) for statement in nest.statements}
        in_all = None if None in operations.values() else sum(filter(None, operations.values()))
        return CacheReport(
            **vars(findings.counts(range(len(accesses)), asked, in_all)),
            nest=nest,
            params=checked.params,
            line_size=line_size,
            aligned_rows=placement.aligned_rows,
            method=route,
            samples=len(findings.found.drawn) if isinstance(findings.found, Samples) else None,
            operations=in_all,
            statements={
                name: findings.counts(findings.of_statement(name), asked, own) for name, own in operations.items()
            },
            references=findings.by_reference(asked),
            arrays=findings.by_array(asked),
            curve=find(on_curve)[1].curve(on_curve) if curve else None,
            notes=tuple(notes),
        )


def _checked_sizes(sizes: int | str | Iterable[int | str], placement: Placement) -> list[int]:
    line_size, element_size = placement.line_size, placement.element_size
    if not isinstance(line_size, int) or not 1 <= line_size <= _LONGEST_LINE:
        raise InputError(f"the line size must be a whole number of bytes from 1 to {_LONGEST_LINE}, not {line_size!r}")
    if element_size is not None and (not isinstance(element_size, int) or element_size < 1):
        raise InputError(f"the element size must be a whole number of bytes, at least 1, not {element_size!r}")
    listed = sizes.split(",") if isinstance(sizes, str) else sizes if isinstance(sizes, Iterable) else [sizes]
    if not (parsed := list(map(parse_size, listed))):
        raise InputError("give the size of at least one cache")
    if min(parsed) < line_size:
        raise InputError(f"a cache of {min(parsed)} bytes holds no line of {line_size}; sizes are in bytes, as in 32K")
    return parsed


def _curve_sizes(program: Program, line_size: int, largest_asked: int) -> list[int]:
    """Two sizes an octave, until all arrays fit."""
    boxes = Footprints(program.root)
    lines: dict[str, int] = {}
    for leaf in leaves_of(program.root):
        lines[leaf.layout.name] = max(lines.get(leaf.layout.name, 0), boxes.most_lines(leaf, 0))
    last = max(sum(lines.values()), largest_asked // line_size, _FIRST_ON_A_CURVE)
    powers = range(_FIRST_ON_A_CURVE.bit_length() - 1, last.bit_length() + 1)
    return [line_size * lines for power in powers for lines in (1 << power, 3 << power - 1)]


def _findings(
    program: Program,
    accesses: Sequence[int],
    line_size: int,
    method: str,
    budget: float,
    seed: int | None,
    sizes: Sequence[int],
) -> tuple[str, Findings]:
    capacities = sorted({min(size // line_size, LARGEST_WORD) for size in sizes})
    try:
        route, found = _first_answer(program, sum(accesses), capacities, method, budget, seed)
    except OverflowError as error:
        raise LimitError(f"the nest is too large for the cache model: {error}") from None
    return route, Findings(program.references, accesses, found, capacities, line_size)


def _first_answer(
    program: Program, accesses: int, capacities: Sequence[int], method: str, budget: float, seed: int | None
) -> tuple[str, Sequence[Tally] | Samples]:
    """The route that answered, and its answer."""
    if not accesses:
        return "trace", by_trace(program, capacities)
    for name, seconds in _turns(accesses, method, budget):
        route = by_trace if name == "trace" else by_geometry
        if seconds > 0 and (found := _within(seconds, partial(route, program, capacities))) is not None:
            return name, found
    return "sample", by_sampling(program, capacities[-1], seed)


def _turns(accesses: int, method: str, budget: float) -> list[tuple[str, float]]:
    """The exact routes to try, each with its seconds. Only the trace's time is known beforehand."""
    if method != "auto":
        return [] if method == "sample" else [(method, budget)]
    if _TRACE_AT_ONCE.when(accesses <= _SHORT_TRACE):
        return [("trace", budget)]
    trace_seconds = min(accesses, LARGEST_WORD) / _TRACED_IN_A_SECOND
    if 3 * trace_seconds > budget:
        return [("symbolic", budget)]
    return [("symbolic", trace_seconds), ("trace", budget - trace_seconds)]


def _within(seconds: float, route: Callable[[], Sequence[Tally]]) -> Sequence[Tally] | None:
    """None if the time runs out. The caller's own timeout is still an error."""
    try:
        with control.Run(None if seconds == math.inf else seconds):
            return route()
    except LimitError:
        control.checkpoint()
        return None


def _operations(statement: Statement, values: Mapping[str, int]) -> int | None:
    """None unless they are known exactly."""
    try:
        total = metrics.operations([statement])
        number = View(isl.Set("{ : }"), values).number(total)
    except Unknown:
        return None
    return number if total.exact and isinstance(number, int) else None
