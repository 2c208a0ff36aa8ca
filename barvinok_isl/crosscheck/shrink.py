"""Makes the input of a mismatch smaller while it still shows."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from random import Random
from typing import TypeVar

import islpy as isl

from .._support import control
from ..errors import InputError, LimitError
from ..presburger.interruptible import run_isl
from ..text.parse import parse
from .checker import Checker, Effort
from .question import Checkable, Member, join, members_of, questions, terms_of
from .report import Mismatch, Report

_Item = TypeVar("_Item")


def shrink(mismatch: Mismatch, effort: Effort, seed: int) -> Mismatch:
    """Greedily drop members, pieces and constraints, for at most `effort.patience` seconds.

    Each candidate is tried as text, so that the result shows the mismatch when it is typed in again.
    """
    with contextlib.suppress(LimitError, InputError), control.Run(effort.patience):
        while smaller := _first_failure(mismatch, replace(effort, patience=effort.patience / 10), seed):
            mismatch = smaller
    return mismatch


def _first_failure(mismatch: Mismatch, effort: Effort, seed: int) -> Mismatch | None:
    for text in map(str, _smaller(parse(mismatch.input))):
        if len(text) < len(mismatch.input):
            candidate = parse(text)
            names = {name for question in questions(candidate) for name in question.variables}
            if names <= set(mismatch.point):
                values = {name: mismatch.point[name] for name in names}
                for found in Checker(candidate, None, effort, Random(seed), Report()).run(values):
                    return replace(found, input=text)
    return None


def _smaller(obj: Checkable) -> Iterator[Checkable]:
    parts = members_of(obj)
    if len(parts) > 1:
        yield from parts
        yield from map(join, _without_one(parts))
    for i, part in enumerate(parts):
        yield from (join([*parts[:i], variant, *parts[i + 1 :]]) for variant in _variants(part))


def _variants(obj: Member) -> Iterator[Member]:
    if isinstance(obj, isl.Map):
        yield from (points.unwrap() for points in _smaller_sets(obj.wrap()))
    elif isinstance(obj, isl.PwQPolynomial):
        for domain, value in obj.get_pieces():
            yield from (isl.PwQPolynomial.alloc(points, value) for points in (domain, *_smaller_sets(domain)))
            for term in terms_of(value):
                yield isl.PwQPolynomial.alloc(domain, value.sub(isl.QPolynomial.from_term(term)))
    else:
        yield from _smaller_sets(obj)


def _smaller_sets(obj: isl.Set) -> Iterator[isl.Set]:
    pieces = run_isl(isl.Set.compute_divs, obj).get_basic_sets()
    empty, universe = isl.Set.empty(obj.get_space()), isl.BasicSet.universe(obj.get_space())
    choices = _without_one(pieces) if len(pieces) > 1 else []
    for i, piece in enumerate(pieces):
        for kept in _without_one([isl.BasicSet.from_constraint(each) for each in piece.get_constraints()]):
            choices.append([*pieces[:i], reduce(isl.BasicSet.intersect, kept, universe), *pieces[i + 1 :]])
    yield from (reduce(isl.Set.union, map(isl.BasicSet.to_set, choice), empty) for choice in choices)


def _without_one(items: list[_Item]) -> list[list[_Item]]:
    return [items[:i] + items[i + 1 :] for i in range(len(items))]
