"""`cross_check`: from any input and claim to a report."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING, Protocol, cast, get_args, runtime_checkable

import islpy as isl

from .._support import control
from .._support.conversions import show
from ..counting.inputs import as_isl
from ..errors import InputError
from ..presburger import objects
from ..text.expression import parse_expression
from ..text.parse import parse
from .checker import Checker, Effort
from .nests import Nest, footprints
from .question import Checkable, IslFunction, questions
from .report import Report
from .shrink import shrink

if TYPE_CHECKING:
    from ..geometry import Polytope

_SAMPLES_PER_MEMBER = 20


@runtime_checkable
class _Convertible(Protocol):
    def to_isl(self) -> IslFunction: ...


Claim = str | int | Fraction | IslFunction | _Convertible


def cross_check(
    obj: str | Checkable | isl.BasicSet | isl.BasicMap | isl.QPolynomial | Polytope | Nest,
    params: Mapping[str, int] | None = None,
    *,
    claim: Claim | None = None,
    samples: int | None = None,
    max_steps: int = Effort.max_steps,
    seed: int = 0,
    timeout: float | None = None,
    progress: control.Progress | None = None,
) -> Report:
    """Compare our answers for a set, map, sum or loop nest, or else the formula `claim`, with isl's enumeration.

    >>> triangle = "[N] -> { [i, j] : 0 <= j <= i < N }"
    >>> cross_check(triangle).ok
    True
    >>> cross_check(triangle, claim="N*(N-1)/2 : N >= 0").mismatches[0].point
    {'N': 1}
    """
    effort, report = Effort(samples, max_steps), Report()
    values = {name: objects.as_integer(name, value) for name, value in (params or {}).items()}
    with control.Run(timeout, progress):
        nest = cast(Nest, obj) if isinstance(getattr(obj, "domain", None), isl.UnionSet | isl.Set) else None
        checked: Checkable = as_isl(obj if nest is None else nest.domain, get_args(Checkable), "cross_check", values)
        if claim is None:
            check_answers(checked, values, effort, seed, report)
            # Each statement has its own count, and errors could cancel in the total.
            members = objects.parts(checked) if isinstance(checked, isl.UnionSet) and checked.n_set() > 1 else []
            members += [] if nest is None else footprints(nest)
            for done, member in enumerate(members):
                control.checkpoint("checking", done, len(members))
                check_answers(member, values, replace(effort, samples=samples or _SAMPLES_PER_MEMBER), seed, report)
        else:
            function = _as_function(claim, checked, values)
            text = claim.strip() if isinstance(claim, str) else str(function)
            found = Checker(checked, function, effort, Random(seed), report).run(values)
            report.mismatches += [replace(mismatch, claim=text) for mismatch in found]
    return report


def check_answers(obj: Checkable, values: Mapping[str, int], effort: Effort, seed: int, report: Report) -> None:
    """Add to `report` the comparisons of our own answers for `obj`."""
    for mismatch in Checker(obj, None, effort, Random(seed), report).run(values):
        report.mismatches.append(shrink(mismatch, effort, seed))


def _as_function(claim: object, checked: Checkable, values: Mapping[str, int]) -> IslFunction:
    """The claim as an isl function, in the context of `checked`."""
    if isinstance(claim, int | Fraction):
        claim = show(claim)
    elif isinstance(claim, _Convertible):
        claim = claim.to_isl()
    if isinstance(claim, str) and "{" in claim:
        claim = parse(claim, "claim", values)
        if isinstance(claim, isl.UnionSet) and claim.is_empty():  # isl prints a union of no functions as { }.
            claim = isl.UnionPwQPolynomial.zero(claim.get_space())
    elif isinstance(claim, str):
        question, *others = questions(checked)
        if others:
            raise InputError("the input has several domains, so the claim must be isl text that names them")
        claim = parse_expression(claim, question.space, values)
    if not isinstance(claim, IslFunction):
        raise InputError(f"a claim is a number or a quasi-polynomial, not a {type(claim).__name__}")
    if operator.eq(claim.get_ctx(), checked.get_ctx()):  # islpy has no != for contexts.
        return claim
    return type(claim).read_from_str(checked.get_ctx(), str(claim))
