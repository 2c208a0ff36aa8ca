"""Cross-checks of generated cases."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from random import Random

from .._support import control
from ..counting.count import METHODS
from ..errors import InputError, LimitError
from ..text.parse import parse
from .case import Case, Family, SolvedCase
from .checker import FORCED_METHODS, Effort
from .compare import check_answers
from .families import all_families
from .reach import counting_shortcuts
from .report import Report
from .solved import check_solved, text_of


def check_random(
    cases: int,
    seed: int = 0,
    *,
    first: int = 0,
    family: str | None = None,
    samples: int = 4,
    max_steps: int = 5000,
    case_timeout: float = 10,
    notify: Callable[[str], object] | None = None,
    timeout: float | None = None,
    progress: control.Progress | None = None,
) -> Report:
    """Check generated sets, maps and sums, of all families or of one. A case depends only on `seed`, `family` and its
    number, which starts at `first`; `notify` is told at once of each case that disagrees or passes `case_timeout`.

    >>> check_random(5, seed=1).ok
    True
    """
    if cases < 1:
        raise InputError(f"the number of cases must be at least 1, not {cases}")
    families = _families(family)
    effort, report = Effort(samples, max_steps, case_timeout), Report(cases=cases)
    with control.Run(timeout, progress), counting_shortcuts() as report.shortcuts:
        for number in range(first, first + cases):
            control.checkpoint("checking", number - first, cases)
            rng = Random(f"{seed}:{number}")
            (drawn,) = rng.choices(families, [each.weight for each in families])
            report.families[drawn.name] += 1
            case = drawn.generate(rng)
            known, news = len(report.mismatches), []
            try:
                with control.Run(case_timeout, progress=lambda *_: None):
                    _check_case(case, effort, rng, number, report)
            except LimitError:
                control.checkpoint()
                report.skipped[f"the rest of a case, after {case_timeout:g} s"] += 1
                news.append(f"not finished in {case_timeout:g} s")
            news += map(str, report.mismatches[known:])
            if notify and news:
                text = text_of(case) if isinstance(case, SolvedCase) else case.text
                notify("\n".join([f"case {number} of seed {seed} ({drawn.name}): {text}", *news]))
    return report


def _families(name: str | None) -> list[Family]:
    known = all_families()
    if name is not None and name not in known:
        raise InputError(f"there is no family {name!r}; the families are {', '.join(known)}")
    return list(known.values()) if name is None else [known[name]]


def _check_case(case: Case | SolvedCase, effort: Effort, rng: Random, number: int, report: Report) -> None:
    control.checkpoint()
    if isinstance(case, SolvedCase):
        check_solved(case, report)
        return
    # The reference method is plain Python, and would take most of the time.
    usual = FORCED_METHODS if rng.random() < 2.0 ** (-1 - case.dimension) else ("kernel", "enumerate")
    methods = (*usual, rng.choice([each for each in METHODS if each != "auto" and each not in FORCED_METHODS]))
    check_answers(parse(case.text), {}, replace(effort, methods=methods), number, report)
