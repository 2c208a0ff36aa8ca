"""The comparison itself: each of our answers, or a claim, against an oracle at each chosen point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import TypeVar

import islpy as isl

from .._support import control
from ..counting.card import card, summate
from ..counting.count import count
from ..counting.formula import formula
from ..errors import InputError, LimitError, UnboundedError
from ..presburger import objects
from ..quasipolynomial.piecewise import restricted
from . import oracles
from .points import PointChooser
from .question import PARAM, Checkable, IslFunction, Part, Point, Question, questions
from .report import ENUMERATION, Mismatch, Report, Value

Answer = Value | str | None
"""A value, the text of an unexpected error, or None where a limit was met."""

Pieces = IslFunction | str | None
"""The result of `card` or `summate`, or what stands in for it as in an `Answer`."""

_Result = TypeVar("_Result")

FORCED_METHODS = ("kernel", "enumerate", "reference")
_FORCE_EVERY = 8
_VISITING_METHODS = ("enumerate", "lifting", "listing", "tree-search")  # Their time can follow the number of points.


@dataclass(frozen=True)
class Effort:
    """How much one check may do. `patience` is the seconds allowed to a step that the check can do without."""

    samples: int | None = None
    max_steps: int = 1_000_000
    patience: float = 10.0
    methods: tuple[str, ...] = FORCED_METHODS

    def __post_init__(self) -> None:
        for name, number in (("samples", self.samples), ("max_steps", self.max_steps)):
            if number is not None and (not isinstance(number, int) or number < 1):
                raise InputError(f"{name} must be a whole number of at least 1, not {number!r}")


class Checker:
    """Adds the comparisons for one islpy object to a report. With a claim, only the claim is compared."""

    def __init__(self, obj: Checkable, claim: IslFunction | None, effort: Effort, rng: Random, report: Report) -> None:
        self._obj, self._claim, self._effort, self._rng, self._report = obj, claim, effort, rng, report
        self._too_slow: set[str] = set()
        self._too_large: Value = 100 * effort.max_steps
        self._enumerated = 0

    def run(self, values: Mapping[str, int]) -> Iterator[Mismatch]:
        """Compare wherever the named variables have `values`. Yields the smallest mismatch of each question."""
        asked = questions(self._obj)
        self._refuse_strangers(asked, values)
        name = "summate" if asked[0].is_sum else "card"
        needs_pieces = self._claim is None or any(set(question.variables) - set(values) for question in asked)
        pieces = self._attempt(name, partial(_in_pieces, self._obj)) if needs_pieces else None
        for question in asked:
            if mismatch := self._compare(question, values, name, pieces):
                yield mismatch

    def _refuse_strangers(self, asked: list[Question], values: Mapping[str, int]) -> None:
        objects.check_known(list(dict.fromkeys(name for question in asked for name in question.variables)), values)
        for member in objects.parts(self._claim) if self._claim is not None else ():
            if not any(question.function_in(member) is not None for question in asked):
                spaces = " and ".join(str(question.space) for question in asked)
                raise InputError(f"the claim is a function on {member.get_domain_space()}, but the answer on {spaces}")

    def _compare(self, question: Question, values: Mapping[str, int], name: str, pieces: Pieces) -> Mismatch | None:
        functions = [question.function_in(each) for each in (self._claim, pieces) if isinstance(each, IslFunction)]
        subjects: dict[str, Callable[[Point], Answer]]
        if self._claim is not None:
            subjects = {"the claim": partial(question.evaluate, functions[0])}
        else:
            subjects = self._our_subjects(question, name, pieces)
        fixed = {i: values[variable] for i, variable in enumerate(question.variables) if variable in values}
        chooser = PointChooser(question, fixed, self._rng)
        points = chooser.choose([each for each in functions if each is not None], self._effort.samples)
        for done, point in enumerate(sorted(points, key=lambda point: (sum(map(abs, point)), point))):
            control.checkpoint("checking", done, len(points))
            compared = self._report.compared
            mismatch = self._compare_at(question, point, subjects)
            if self._report.compared > compared:
                self._report.points[points[point]] += 1
            if mismatch:
                return mismatch
        return None

    def _our_subjects(self, question: Question, name: str, pieces: Pieces) -> dict[str, Callable[[Point], Answer]]:
        subjects: dict[str, Callable[[Point], Answer]] = {}
        if not question.is_sum:
            subjects["count"] = partial(_count_at, question, "auto")
        compact = self._attempt("formula", partial(formula, question.obj), essential=question.is_sum)
        if compact is not None:
            subjects["formula"] = lambda point: compact if isinstance(compact, str) else compact(*point)
        if isinstance(pieces, IslFunction):
            subjects[name] = partial(question.evaluate, question.function_in(pieces))
        elif pieces is not None:
            subjects[name] = lambda _: pieces
        return subjects

    def _compare_at(
        self, question: Question, point: Point, subjects: dict[str, Callable[[Point], Answer]]
    ) -> Mismatch | None:
        answers = {name: self._value(name, partial(at, point), essential=True) for name, at in subjects.items()}
        numbers = [each for each in answers.values() if not isinstance(each, str | None)]
        size = min((max(each, -each) for each in numbers), default=0)
        expected = self._expected(question, point, size)
        truth = expected.get(ENUMERATION)
        if self._claim is None and not question.is_sum and truth != 0:
            if not self._enumerated % _FORCE_EVERY:
                answers.update(self._forced_counts(question, point, truth))
            self._enumerated += 1
        mismatch = None
        for route, value in expected.items():
            for subject, answer in answers.items():
                if answer is None or value is None:
                    continue
                self._report.comparisons[subject, route] += 1
                if not mismatch and (answer != value or isinstance(answer, str)):
                    place = dict(zip(question.variables, point, strict=True))
                    mismatch = Mismatch(str(self._obj), place, subject, answer, route, value)
        return mismatch

    def _forced_counts(self, question: Question, point: Point, truth: Answer) -> dict[str, Answer]:
        few = isinstance(truth, int) and truth <= self._effort.max_steps
        names = {f"count[{each}]": each for each in self._effort.methods if few or each not in _VISITING_METHODS}
        return {name: self._value(name, partial(_count_at, question, method, point)) for name, method in names.items()}

    def _expected(self, question: Question, point: Point, size: Value) -> dict[str, Answer]:
        """The value at `point` by each route that is in reach. `size`, our own answer, only guides the effort."""
        fibre = question.fibre(point)
        steps = self._effort.max_steps
        try:
            value = oracles.enumerate_fibre(fibre, steps if size < self._too_large else steps // 100 + 1)
        except oracles.TooLarge:
            self._too_large = min(self._too_large, size)
            self._report.skipped[f"enumeration, too large for {steps} steps"] += 1
        else:
            if not (isinstance(value, float) and math.isnan(value)):
                return {ENUMERATION: value}
            self._report.skipped["a sum of infinitely many terms, or of undefined ones"] += 1
            return {}

        def by(route: oracles.Route) -> Value:
            return sum(_total(changed) for part in fibre for changed in route(part, self._rng))

        routes = oracles.SUM_ROUTES if question.is_sum else oracles.COUNT_ROUTES
        return {name: self._value(name, partial(by, route), essential=True) for name, route in routes.items()}

    def _value(self, name: str, work: Callable[[], Answer], essential: bool = False) -> Answer:
        def or_infinity() -> Answer:
            try:
                return work()
            except UnboundedError:
                return math.inf

        return self._attempt(name, or_infinity, essential)

    def _attempt(self, name: str, work: Callable[[], _Result], essential: bool = False) -> _Result | str | None:
        """The result of `work`; None if it meets a limit; the text of any other error, which is a finding."""
        if name in self._too_slow:
            return None
        try:
            with control.Run(None if essential else self._effort.patience, progress=lambda *_: None):
                return work()
        except LimitError as error:
            control.checkpoint()
            self._too_slow.add(name)
            self._report.skipped[f"{name}: {str(error).partition(';')[0]}"] += 1
            return None
        except MemoryError:
            raise
        except Exception as error:
            return f"{type(error).__name__}({str(error)!r})"


def _in_pieces(obj: Checkable) -> IslFunction:
    return summate(obj) if isinstance(obj, IslFunction) else card(obj)


def _count_at(question: Question, method: str, point: Point) -> Value:
    params = dict(zip(question.variables[: question.space.dim(PARAM)], point, strict=False))
    if isinstance(question.obj, isl.Set | isl.UnionSet):
        return count(question.obj, params, method=method)
    return sum(count(part.points, params, method=method) for part in question.fibre(point))


def _total(part: Part) -> Value:
    if part.weight is None:
        return count(oracles.without_parameters(part.points))
    if part.points.is_empty():
        return 0
    # The parameters, and a map's domain, have one value here; any point of the part tells it.
    summand = restricted(part.weight, part.points)
    at = part.points.sample_point()
    return formula(summand)(*questions(summand)[0].coordinates(at))
