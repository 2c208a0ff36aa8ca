"""Cross-checks of generated cases."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from random import Random

from .._support import control
from ..errors import InputError, LimitError
from ..text.parse import parse
from .checker import FORCED_METHODS, Effort
from .compare import check_answers
from .generate import generate
from .report import Report


def check_random(
    cases: int,
    seed: int = 0,
    *,
    first: int = 0,
    samples: int = 4,
    max_steps: int = 5000,
    case_timeout: float = 10,
    notify: Callable[[str], object] | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
) -> Report:
    """Check generated sets, maps and sums. A case depends only on `seed` and its number, which starts at `first`.

    `notify` is told at once of each case that disagrees or passes `case_timeout`.

    >>> check_random(5, seed=1).ok
    True
    """
    if cases < 1:
        raise InputError(f"the number of cases must be at least 1, not {cases}")
    effort, report = Effort(samples, max_steps, case_timeout), Report(cases=cases)
    with control.Run(timeout, progress):
        for number in range(first, first + cases):
            control.checkpoint("checking", number - first, cases)
            rng = Random(f"{seed}:{number}")
            case = generate(rng)
            # The reference method is plain Python, and would take most of the time.
            methods = FORCED_METHODS if rng.random() < 2.0 ** (-1 - case.dimension) else ("kernel", "enumerate")
            known, news = len(report.mismatches), []
            try:
                with control.Run(case_timeout, progress=lambda *_: None):
                    check_answers(parse(case.text), {}, replace(effort, methods=methods), number, report)
            except LimitError:
                control.checkpoint()
                report.skipped[f"the rest of a case, after {case_timeout:g} s"] += 1
                news.append(f"not finished in {case_timeout:g} s")
            news += map(str, report.mismatches[known:])
            if notify and news:
                notify("\n".join([f"case {number} of seed {seed}: {case.text}", *news]))
    return report
