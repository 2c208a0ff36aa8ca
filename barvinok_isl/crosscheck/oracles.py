"""The values to compare with: isl's enumeration, and where that is too large, routes that change the problem."""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

import islpy as isl

from .._support import control
from ..presburger.interruptible import QuotaSpent, run_isl, within_quota
from .question import PARAM, SET, Part, value_of
from .report import CHANGE_OF_BASIS, SPLIT, Value

_STEPS_PER_WEIGHT = 20


class TooLarge(Exception):
    """Enumeration needs more steps than it was allowed."""


def enumerate_fibre(fibre: list[Part], max_steps: int) -> Value:
    """The number of points, or the sum of their weights. A sum of infinitely many terms is NaN."""
    finite = []
    for part in fibre:
        points = run_isl(isl.Set.compute_divs, without_parameters(part.points))
        pieces = [piece for piece in points.get_basic_sets() if not run_isl(isl.BasicSet.is_empty, piece)]
        # A polyhedron with an integer point and a ray has infinitely many.
        if not all(piece.is_bounded() for piece in pieces):
            return math.inf if part.weight is None else math.nan
        if pieces:
            finite.append((part, points))
    total: Value = 0
    for part, points in finite:
        try:
            size = value_of(within_quota(max_steps, isl.Set.count_val, points))
        except QuotaSpent:
            raise TooLarge from None
        if part.weight is not None and size * _STEPS_PER_WEIGHT > max_steps:
            raise TooLarge
        total += size if part.weight is None else _sum_weights(part.points, part.weight)
    return total


def _sum_weights(points: isl.Set, weight: isl.PwQPolynomial) -> Value:
    if points.is_params():
        return value_of(weight.eval(points.sample_point()))
    found: list[isl.Point] = []
    points.foreach_point(found.append)
    total = isl.Val.zero(points.get_ctx())
    for point in found:
        control.checkpoint()
        total = total.add(weight.eval(point))
    return value_of(total)


def without_parameters(points: isl.Set) -> isl.Set:
    """A set whose parameters are fixed, as a flat set with none."""
    points = points.from_params() if points.is_params() else points.flatten()
    return points.project_out(PARAM, 0, points.dim(PARAM))


def change_basis(part: Part, rng: Random) -> list[Part]:
    """The preimage of the points under a random unimodular map and a shift."""
    points = without_parameters(part.points)
    identity = isl.MultiAff.identity(points.get_space().map_from_set())
    rows = [identity.get_at(i) for i in range(points.dim(SET))]
    rng.shuffle(rows)
    for i in range(len(rows)):
        row = rows[i] if rng.random() < 0.5 else rows[i].neg()
        if i:
            row = row.add(rng.choice(rows[:i]).scale_val(rng.choice((-2, -1, 1, 2))))
        rows[i] = row.add_constant_val(rng.randint(-99, 99))
        identity = identity.set_at(i, rows[i])
    return [Part(points.preimage_multi_aff(identity))]


def split(part: Part, rng: Random) -> list[Part]:
    """The two sides of a random hyperplane through the middle of the points."""
    points = part.points
    if points.is_params() or points.is_empty():
        return [part]
    space = isl.LocalSpace.from_space(points.get_space())
    height = isl.Aff.zero_on_domain(space)
    # The last variable always takes part: the first ones may be a map's domain, which is fixed.
    last = points.dim(SET) - 1
    for i in {last, rng.randint(0, last)} if last >= 0 else ():
        height = height.add(isl.Aff.var_on_domain(space, SET, i).scale_val(rng.choice((-1, 1, 2))))
    low, high = (run_isl(extreme, points, height) for extreme in (isl.Set.min_val, isl.Set.max_val))
    middle = isl.Aff.val_on_domain(space, low.add(high).div(2).floor())
    return [Part(points.intersect(side), part.weight) for side in (height.le_set(middle), height.gt_set(middle))]


Route = Callable[[Part, Random], list[Part]]
SUM_ROUTES: dict[str, Route] = {SPLIT: split}
COUNT_ROUTES: dict[str, Route] = {**SUM_ROUTES, CHANGE_OF_BASIS: change_basis}
