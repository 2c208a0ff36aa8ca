"""`cross_check`: from any input and claim to a report."""

from __future__ import annotations

import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from random import Random
from typing import Any, get_args

import islpy as isl

from .._support import control
from .._support.numerals import show
from ..counting.inputs import as_isl
from ..errors import InputError
from ..presburger import objects
from ..text.expression import parse_expression
from ..text.parse import IslObject, parse
from .checker import Checker, Effort
from .question import Polynomial, questions
from .report import Report
from .shrink import shrink

_SAMPLES_PER_MEMBER = 20


def cross_check(
    obj: Any,
    params: Mapping[str, int] | None = None,
    *,
    claim: Any = None,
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
        is_nest = isinstance(getattr(obj, "domain", None), isl.UnionSet | isl.Set)
        checked = as_isl(obj.domain if is_nest else obj, get_args(IslObject), "cross_check")
        if claim is None:
            check_answers(checked, values, effort, seed, report)
            # Each statement has its own count, and errors could cancel in the total.
            members = objects.parts(checked) if isinstance(checked, isl.UnionSet) and checked.n_set() > 1 else []
            members += _footprints(obj, checked) if is_nest else []
            for done, member in enumerate(members):
                control.checkpoint("checking", done, len(members))
                check_answers(member, values, replace(effort, samples=samples or _SAMPLES_PER_MEMBER), seed, report)
        else:
            function = _as_polynomial(claim, checked)
            text = claim.strip() if isinstance(claim, str) else str(function)
            found = Checker(checked, function, effort, Random(seed), report).run(values)
            report.mismatches += [replace(mismatch, claim=text) for mismatch in found]
    return report


def check_answers(obj: IslObject, values: Mapping[str, int], effort: Effort, seed: int, report: Report) -> None:
    """Add to `report` the comparisons of our own answers for `obj`."""
    for mismatch in Checker(obj, None, effort, Random(seed), report).run(values):
        report.mismatches.append(shrink(mismatch, effort, seed))


def _footprints(nest: Any, domain: Any) -> list[isl.Set]:
    """The elements of each array that a loop nest touches through affine subscripts. Scalars are left out."""
    context = isl.Set.universe(domain.get_space().params())  # Gives each set all the parameters.
    found: dict[tuple[str, int], list[isl.Set]] = {}
    for statement in getattr(nest, "statements", ()):
        control.checkpoint()
        for access in statement.accesses or ():
            if access.relation is not None and (rank := access.relation.dim(isl.dim_type.out)):
                elements = access.relation.intersect_domain(statement.instances(access.guard)).range()
                found.setdefault((access.array, rank), []).append(elements.flatten().set_tuple_name(access.array))
    distinct = ({str(part): part for part in parts}.values() for parts in found.values())
    return [reduce(isl.Set.union, parts).intersect_params(context) for parts in distinct]


def _as_polynomial(claim: Any, checked: IslObject) -> Polynomial:
    """The claim as an isl function, in the context of `checked`."""
    if isinstance(claim, int | Fraction):
        claim = show(claim)
    elif hasattr(claim, "to_isl"):
        claim = claim.to_isl()
    if isinstance(claim, str) and "{" in claim:
        claim = parse(claim, "claim")
        if isinstance(claim, isl.UnionSet) and claim.is_empty():  # isl prints a union of no functions as { }.
            claim = isl.UnionPwQPolynomial.zero(claim.get_space())
    elif isinstance(claim, str):
        question, *others = questions(checked)
        if others:
            raise InputError("the input has several domains, so the claim must be isl text that names them")
        claim = parse_expression(claim, question.space)
    if not isinstance(claim, Polynomial):
        raise InputError(f"a claim is a number or a quasi-polynomial, not a {type(claim).__name__}")
    if operator.eq(claim.get_ctx(), checked.get_ctx()):  # islpy has no != for contexts.
        return claim
    return type(claim).read_from_str(checked.get_ctx(), str(claim))
