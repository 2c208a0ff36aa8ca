"""Two pieces as one, with a min or a max: n if n <= m and m if m < n are min(n, m).

Let the polynomials p and q differ by r * (a - b), with a >= b on p's piece and a <= b on q's. Then on both pieces
the value is q + r * (a - min(a, b)), and also q + r * (max(a, b) - b). The factors of p - q give the candidates.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import reduce

import islpy as isl

from ..._support.control import checkpoint
from ..._support.shortcuts import Shortcut
from ...presburger.combining import unite
from ...presburger.interruptible import run_isl
from ..lifting import Lifting, some_point
from ..model import Condition, Extremum, FloorPolynomial, Linear, Slots
from ..reading import Reader
from ..slot_ring import SlotRing, difference
from .display import Display
from .joining import Region, united
from .shortening import factored_if_shorter

_MOST_TERMS = 30  # Past this a formula is no easier to read for having one line less.
_HIGHEST_DEGREE = 12
_MOST_LOOSE_PIECES = 4  # min(a, b, c, d), whose pieces have short conditions only when all are together
_WORTH_OF_A_LINE = 8  # in characters of its polynomial

_LONG = Shortcut("printing: no min or max in a long polynomial", "nothing: the piece is printed as it is")


def with_extrema(regions: list[Region], reader: Reader, text: Display) -> list[Region]:
    """Merges pairs of pieces for as long as that shortens the formula and its conditions."""
    regions = _merged(regions, reader, text, convex=True)
    if 1 < len(regions) <= _MOST_LOOSE_PIECES and len(loose := _merged(regions, reader, text, convex=False)) == 1:
        domain = _widened(loose[0].domain)
        if _constraints(domain) <= max(_constraints(region.domain) for region in regions):
            return [Region(domain, loose[0].value)]
    return regions


def _widened(domain: isl.Set) -> isl.Set:
    """The same set in parts that may overlap, and so need fewer constraints: n >= 1 or m >= 1."""
    parts = domain.get_basic_sets()
    if any(part.dim(isl.dim_type.div) for part in parts):
        return domain
    universe, wider = isl.BasicSet.universe(domain.get_space()), []
    for part in parts:
        kept = part.get_constraints()
        for constraint in list(kept):
            others = [other for other in kept if other is not constraint]
            if run_isl(isl.Set.is_subset, reduce(isl.BasicSet.add_constraint, others, universe).to_set(), domain):
                kept = others
        wider.append(reduce(isl.BasicSet.add_constraint, kept, universe).to_set())
    return unite(wider)


def _constraints(domain: isl.Set) -> int:
    return sum(part.n_constraint() for part in domain.get_basic_sets())


def _merged(regions: list[Region], reader: Reader, text: Display, convex: bool) -> list[Region]:
    """Each piece is offered to those before it, and a merged one is offered again."""
    kept: list[Region] = []
    for region in regions:
        position = 0
        while position < len(kept):
            checkpoint()
            if both := _merge(kept[position], region, reader, text, convex):
                del kept[position]
                region, position = both, 0
            else:
                position += 1
        kept.append(region)
    return kept


def _merge(first: Region, second: Region, reader: Reader, text: Display, convex: bool) -> Region | None:
    p, q = first.value, second.value
    if isinstance(p, float) or isinstance(q, float) or not (first.is_simple() and second.is_simple()):
        return None
    if _LONG.when(any(len(each.terms) > _MOST_TERMS or each.degree() > _HIGHEST_DEGREE for each in (p, q))):
        return None
    for wall in _linear_factors(difference(p, q)):
        if _is_at_least_0(wall, first.domain, reader) and _is_at_least_0(wall.times(-1), second.domain, reader):
            domain = united(first.domain, second.domain)
            if convex and domain.n_basic_set() > max(first.domain.n_basic_set(), second.domain.n_basic_set()):
                return None

            def length(value: FloorPolynomial) -> int:
                return len(text.value(factored_if_shorter(value, text)))

            best = min(_candidates(p, q, wall), key=length)
            return Region(domain, best) if length(best) <= length(p) + length(q) + _WORTH_OF_A_LINE else None
    return None


def _linear_factors(value: FloorPolynomial) -> Iterator[Linear]:
    """Each with both signs."""
    if value.degree() > 0:
        ring = SlotRing(value.slots, value.used())
        for factor, _ in ring.from_model(value).factor()[1]:
            if factor.total_degree() == 1:
                form = _as_linear(ring.to_model(factor))
                yield from (form, form.times(-1))


def _as_linear(value: FloorPolynomial) -> Linear:
    """The numerator of a polynomial of degree 1 at most."""
    return Linear.of([(monomial[0][0], c) for monomial, c in value.terms if monomial], dict(value.terms).get((), 0))


def _is_at_least_0(form: Linear, domain: isl.Set, reader: Reader) -> bool:
    negative = Condition(form.times(-1, -1), False)
    liftings = (Lifting(reader.slots, [*conditions, negative]) for conditions in reader.alternatives(domain))
    return all(some_point(polyhedron) is None for lifting in liftings for polyhedron in lifting.polyhedra())


def _candidates(p: FloorPolynomial, q: FloorPolynomial, wall: Linear) -> Iterator[FloorPolynomial]:
    """Polynomials that are p where wall >= 0, and q where wall <= 0."""
    slots = p.slots
    for (a, b), kind in itertools.product(_sides(p, q, wall), ("min", "max")):
        slot = _extremum(slots, kind, a, b)
        ring = SlotRing(slots, [slot, *p.used(), *q.used(), *(each for each, _ in a.terms + b.terms)])
        above, below, extremum = ring.from_model(p), ring.from_model(q), ring.generator(slot)
        gap = ring.linear(a) - ring.linear(b)
        excess = ring.linear(a) - extremum if kind == "min" else extremum - ring.linear(b)
        yield ring.to_model(below + (above - below) / gap * excess)
        # Or the extremum takes the place of a slot, as in min(n, m)^2.
        (one, at_one), (other, at_other) = (above, b), (below, a)
        if kind == "max":
            at_one, at_other = a, b
        for known, here, rest, there in ((one, at_one, other, at_other), (other, at_other, one, at_one)):
            for inner, coefficient in here.terms:
                image = ring.generator(inner) + (extremum - ring.linear(here)) / coefficient
                guess = ring.replaced(known, inner, image)
                if ring.replaced(guess, slot, ring.linear(there)) == rest:
                    yield ring.to_model(guess)


def _sides(p: FloorPolynomial, q: FloorPolynomial, wall: Linear) -> list[tuple[Linear, Linear]]:
    """Pairs (a, b) whose difference is `wall`."""
    positive = Linear(tuple(term for term in wall.terms if term[1] > 0))
    lefts = [positive.times(1, max(wall.constant, 0)), positive, positive.times(1, wall.constant)]
    lefts += [Linear(wall.terms), Linear((), wall.constant)]
    sides = [(a, a.plus(wall.times(-1))) for a in lefts]
    if max(p.degree(), q.degree()) == p.denominator == q.denominator == 1:
        a, b = _as_linear(p), _as_linear(q)
        sides = [(x, y) for x, y in ((a, b), (b, a)) if x.plus(y.times(-1)) == wall] + sides
    return list(dict.fromkeys(sides))


def _extremum(slots: Slots, kind: str, *forms: Linear) -> int:
    """The slot of min(n, m, k) for min(min(n, m), k). Constants come last."""
    arguments: set[Linear] = set()
    for form in forms:
        inner = slots.extrema.get(form.terms[0][0]) if len(form.terms) == 1 and form.terms[0][1] == 1 else None
        if inner and inner.kind == kind:
            arguments.update(each.times(1, form.constant) for each in inner.arguments)
        else:
            arguments.add(form)
    return slots.add(Extremum(kind, tuple(sorted(arguments, key=lambda form: (not form.terms, form)))))
