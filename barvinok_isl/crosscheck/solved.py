"""The check of a generated case whose value is known."""

from __future__ import annotations

import math

from .._support import control
from ..counting.card import card, summate
from ..counting.count import count
from ..counting.formula import formula
from ..errors import LimitError, UnboundedError
from .case import SolvedCase
from .question import questions
from .report import Mismatch, Report, Value

_THREADS = 3  # More than one, on any machine, so that work is shared.


def check_solved(case: SolvedCase, report: Report) -> None:
    """Add to `report` the comparison of each of the case's calls with its value."""
    report.points["given"] += 1
    for call in case.calls:
        answer: Value | str
        try:
            with control.Run(threads=control.current().threads or _THREADS):
                answer = _answer(case, call)
        except UnboundedError:
            answer = math.inf
        except (LimitError, MemoryError):
            raise
        except Exception as error:
            answer = f"{type(error).__name__}({str(error)!r})"
        report.comparisons[call, case.oracle] += 1
        if answer != case.value:
            report.mismatches.append(Mismatch(text_of(case), dict(case.params), call, answer, case.oracle, case.value))


def text_of(case: SolvedCase) -> str:
    return case.input if isinstance(case.input, str) else str(case.input.to_isl())


def _answer(case: SolvedCase, call: str) -> Value:
    if call.startswith("count"):
        method = call.removeprefix("count").strip("[]") or "auto"
        return count(case.input, case.params or None, method=method)
    if call == "formula":
        return formula(case.input)(*case.params.values())
    pieces = card(text_of(case)) if call == "card" else summate(text_of(case))
    (question,) = questions(pieces.domain().params())
    return question.evaluate(question.function_in(pieces), tuple(case.params[name] for name in question.variables))
