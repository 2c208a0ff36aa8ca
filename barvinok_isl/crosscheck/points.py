"""The points at which a wrong formula is most likely to show."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from random import Random

import islpy as isl

from .._support import control
from .._support.conversions import int_from_val, to_val
from ..presburger.interruptible import run_isl
from .question import Point, Question, terms_of

Chosen = Iterator[tuple[str, Point]]

_RADII = (6, 40, 2000)
_DEPTH = 3
_ALL_RESIDUES_UP_TO = 8
_USUAL_SAMPLES = 100
_SAMPLES_PER_PIECE = 20


class PointChooser:
    """Chooses points for one question. `fixed` gives some coordinates, by position."""

    def __init__(self, question: Question, fixed: dict[int, int], rng: Random) -> None:
        self._question, self._fixed, self._rng = question, fixed, rng
        self._free = [i for i in range(len(question.slots)) if i not in fixed]
        self._origin = tuple(fixed.get(i, 0) for i in range(len(question.slots)))
        self._boxes: dict[int, isl.Set] = {}

    def choose(self, functions: list[isl.PwQPolynomial], samples: int | None) -> dict[Point, str]:
        """Up to `samples` points, each with why it was chosen. The pieces of the functions take turns."""
        if not self._free:
            return {self._origin: "given"}
        streams = [
            self._in_piece(piece, value)
            for function in functions
            for domain, value in function.get_pieces()
            for piece in self._question.restrict(domain, self._fixed).get_basic_sets()
        ]
        self._rng.shuffle(streams)
        samples = samples or _USUAL_SAMPLES + _SAMPLES_PER_PIECE * len(streams)
        chosen: dict[Point, str] = {}
        for why, point in _in_turns([self._in_input(), *streams[:2], self._anywhere(functions), *streams[2:]]):
            control.checkpoint()
            if point not in chosen or "border" in why:
                chosen[point] = why
            if len(chosen) == samples:
                break
        return chosen

    def _in_input(self) -> Chosen:
        """Points where the input itself is not empty, whatever the formulas say."""
        for part in self._question.parts:
            points = self._question.restrict(part.points, self._fixed)
            domain = points.params() if self._question.space.is_params() else points.unwrap().domain()
            for piece in domain.get_basic_sets():
                if (point := self._small_point(piece.to_set())) is not None:
                    yield "in the domain", self._nearby(point, 2)
                    yield "in the domain", point

    def _anywhere(self, functions: list[isl.PwQPolynomial]) -> Chosen:
        rng = self._rng
        far = {i: rng.randint(10**3, 10 ** rng.choice((4, 20))) for i in self._free}
        below = {i: -rng.randint(1, 9) for i in self._free}
        extremes = [("negative", self._moved(self._origin, below)), ("large", self._moved(self._origin, far))]
        yield from rng.sample([*extremes, ("zero", self._origin)], 3)
        for function in functions:
            domain = self._question.restrict(function.domain(), self._fixed)
            outside = self._question.restrict(run_isl(isl.Set.complement, domain), self._fixed)
            for piece in outside.get_basic_sets():
                if (point := self._small_point(piece.to_set())) is not None:
                    yield "outside the domain", point
        for radius in (1, 2, 3, 5, 8, 13, 21, 34, 55, 89) * 6:
            yield "at random", self._nearby(self._origin, radius)

    def _in_piece(self, piece: isl.BasicSet, value: isl.QPolynomial) -> Chosen:
        """Formulas change at the borders of a piece, and within it at the steps of its floors."""
        region = run_isl(isl.BasicSet.compute_divs, piece)
        sides = [
            constraint.get_aff()
            for basic in region.get_basic_sets()
            for constraint in basic.get_constraints()
            if not constraint.is_equality()
        ]
        core = region
        for side in sides:
            deeper = core.intersect(side.add_constant_val(-_DEPTH).to_pw_aff().nonneg_set())
            core = core if deeper.is_empty() else deeper
        centre = self._small_point(core)
        if centre is None:
            return
        streams = [self._at_border(region, side) for side in sides]
        streams += [self._over_residues(core, region, argument) for argument in _floor_arguments(value)]
        # With few samples only the first points are taken, so any kind may come first.
        self._rng.shuffle(streams)
        streams.insert(self._rng.randrange(3), self._around(centre))
        yield from _in_turns(streams)

    def _around(self, centre: Point) -> Chosen:
        yield "inside a piece", centre
        yield from (("nearby", point) for point in self._neighbours(centre))
        for radius in (2, 3, 5, 8) * 2:
            yield "nearby", self._nearby(centre, radius)

    def _at_border(self, region: isl.Set, side: isl.Aff) -> Chosen:
        gap = run_isl(isl.Set.min_val, region, side)  # A stride can keep the points off the hyperplane.
        facet = region.intersect(side.add_constant_val(gap.neg()).zero_basic_set().to_set())
        point = self._small_point(facet)
        if point is None:
            return
        # A corner is on several borders at once, and hides an error that vanishes on any of them.
        inner = self._nearest(facet, self._nearby(point, 6))
        for start in (inner, point):
            found = [("on a border", start)]
            for neighbour in self._neighbours(start):
                if self._question.restrict(region, dict(enumerate(neighbour))).is_empty():
                    found.append(("across a border", neighbour))
            yield from self._rng.sample(found, len(found))

    def _nearest(self, region: isl.Set, target: Point) -> Point:
        """A point of the non-empty `region` that shares as many coordinates with `target` as a greedy choice finds."""
        for i in self._rng.sample(self._free, len(self._free)):
            narrower = self._question.restrict(region, {i: target[i]})
            region = region if narrower.is_empty() else narrower
        return self._small_point(region) or target

    def _over_residues(self, core: isl.Set, region: isl.Set, argument: isl.Aff) -> Chosen:
        period = argument.get_denominator_val()
        size = int_from_val(period)
        remainder = argument.scale_val(period).mod_val(period)
        residues = range(size) if size <= _ALL_RESIDUES_UP_TO else (0, 1, size - 1, self._rng.randrange(size))
        for residue in self._rng.sample(residues, len(residues)):
            matching = remainder.add_constant_val(to_val(period.get_ctx(), -residue)).zero_basic_set().to_set()
            point = self._small_point(core.intersect(matching)) or self._small_point(region.intersect(matching))
            if point is not None:
                yield "over residues", point

    def _small_point(self, region: isl.Set) -> Point | None:
        """A point of `region`, with small coordinates if it has one: those are quick to enumerate."""
        for radius in (*_RADII, None):
            found = run_isl(isl.Set.sample_point, region if radius is None else region.intersect(self._box(radius)))
            if not found.is_void():
                return self._question.coordinates(found)
        return None

    def _box(self, radius: int) -> isl.Set:
        if radius not in self._boxes:
            box = isl.Set.universe(self._question.space)
            for slot in (self._question.slots[i] for i in self._free):
                box = box.lower_bound_val(*slot, -radius).upper_bound_val(*slot, radius)
            self._boxes[radius] = box
        return self._boxes[radius]

    def _neighbours(self, point: Point) -> list[Point]:
        return [self._moved(point, {i: step}) for i in self._free for step in (1, -1)]

    def _nearby(self, point: Point, radius: int) -> Point:
        # Sizes are mostly positive, so lean that way.
        return self._moved(point, {i: self._rng.randint(-radius // 2, radius) for i in self._free})

    @staticmethod
    def _moved(point: Point, steps: dict[int, int]) -> Point:
        return tuple(value + steps.get(i, 0) for i, value in enumerate(point))


def _floor_arguments(value: isl.QPolynomial) -> list[isl.Aff]:
    terms = terms_of(value)
    return [terms[0].get_div(i) for i in range(terms[0].dim(isl.dim_type.div))] if terms else []


def _in_turns(streams: Iterable[Chosen]) -> Chosen:
    waiting = deque(streams)
    while waiting:
        stream = waiting.popleft()
        if (item := next(stream, None)) is not None:
            yield item
            waiting.append(stream)
