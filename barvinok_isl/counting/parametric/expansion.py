"""The count of sets or maps, or the sum of quasi-polynomials, that share one space of parameters and inputs."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

import islpy as isl

from ..._kernel._count import Atoms, Polyhedron
from ..._support import control
from ...errors import InputError, UnboundedError
from ...presburger.combining import coalesced
from ...presburger.interruptible import run_isl
from ...presburger.objects import PARAM
from ...presburger.polyhedra import fix_parameters, shadow
from ...quasipolynomial.results import Builder, constant_on, zero_on
from ...quasipolynomial.weights import Weight, is_finite, read_weight
from ..images.routes import signed_polyhedra
from .summands import Summands
from .sums import PlacedWeight, add_sum

if TYPE_CHECKING:
    from fractions import Fraction

_SET = isl.dim_type.set


class Expansion:
    """Summands over shared atoms, ready to be evaluated or to be cut into isl's disjoint pieces."""

    __slots__ = ("_inputs", "_parameters", "_space", "_summands", "_unbounded", "_weighted")

    def __init__(
        self, parts: Sequence[isl.Set | isl.Map | isl.PwQPolynomial], space: isl.Space, as_they_are: bool = False
    ) -> None:
        """The parts are of one type, and `space` is the result's domain.

        With `as_they_are`, they are quasi-polynomials on that space, and are not summed over it.
        """
        self._space, self._parameters, self._inputs = space, space.dim(PARAM), space.dim(_SET)
        self._summands = Summands(self._parameters + self._inputs)
        self._unbounded: list[isl.Set] = []  # where there are infinitely many points
        self._weighted = False
        for part in parts:
            if isinstance(part, isl.PwQPolynomial):
                self._add_sums(part, as_they_are)
            else:
                self._add_counts(part)
        self._summands.decompose()

    @property
    def is_bounded(self) -> bool:
        """Whether the points are finitely many at all values."""
        return not self._unbounded

    def prepare(self) -> None:
        """Do now what the first evaluations would do, so that each of them is quick."""
        self._summands.prepare()

    def value(self, values: Sequence[int]) -> int | Fraction | float:
        """The value at the parameters and then the inputs."""
        for region in self._unbounded:
            if not fix_parameters(region, values).is_empty():
                if self._weighted:
                    raise UnboundedError("the sum has infinitely many terms at this point")
                return math.inf
        return self._summands.value(values)

    def to_isl(self, by_residues: bool | None = None) -> isl.PwQPolynomial:
        """Disjoint pieces. As in barvinok, infinitely many points count infty and sum to NaN.

        `by_residues` forces one of the kernel's two ways from cones to polynomials.
        """
        if not (self._unbounded or self._parameters or self._inputs):
            return constant_on(self._space, self._summands.value(()))
        started = time.perf_counter()
        atoms, pieces = self._summands.pieces(by_residues)
        if not (pieces or self._unbounded):
            return zero_on(self._space)
        control.record("pieces", started, pieces=len(pieces))
        builder = self._builder(atoms)
        result = builder.piecewise(pieces)
        if self._unbounded:
            result = builder.overwrite(result, self._unbounded, self._weighted)
        return result.reset_domain_space(self._space)

    def _builder(self, atoms: Atoms) -> Builder:
        return Builder(atoms, self._space.get_ctx(), self._parameters, self._inputs)

    def _add_counts(self, obj: isl.Set | isl.Map) -> None:
        found = signed_polyhedra(obj)
        for done, (multiplicity, polyhedron) in enumerate(found):
            if done:
                control.checkpoint("polytopes", done, len(found))
            started = time.perf_counter()
            fixed = self._summands.products.add_count(polyhedron, multiplicity)
            control.record("reduction", started)
            if fixed is None:
                self._add_unbounded(polyhedron)
            elif fixed:
                self._summands.multiply_by_counts(fixed)

    def _add_sums(self, summand: isl.PwQPolynomial, as_they_are: bool) -> None:
        self._weighted = True
        for domain, polynomial in summand.get_pieces():
            if not is_finite(polynomial):
                raise InputError(f"cannot sum a value that is not finite: {polynomial} on {domain}")
            weight = read_weight(polynomial)
            points: isl.Set | isl.Map = domain
            if as_they_are and not domain.is_params():
                points = isl.Map.from_domain(domain)
            elif domain.is_wrapping():
                points = domain.unwrap()
            first_floor = 1 + domain.dim(PARAM) + domain.dim(_SET)
            for multiplicity, polyhedron in signed_polyhedra(points, weighted=True):
                control.checkpoint()
                if not add_sum(self._summands, polyhedron, _placed(weight, multiplicity, first_floor, polyhedron)):
                    self._add_unbounded(polyhedron)

    def _add_unbounded(self, polyhedron: Polyhedron) -> None:
        """Wherever an unbounded polyhedron has a point, it has infinitely many."""
        atoms = self._summands.products.atoms
        if (reduced := atoms.reduce(polyhedron)) is None:
            return
        columns = list(zip(*reduced.rest.inequalities, strict=True))[reduced.first_variable :]
        if all(min(column) >= 0 or max(column) <= 0 for column in columns):  # far enough out, every row holds
            region = self._builder(atoms).domain([reduced.context])
        else:
            projection = shadow(polyhedron, self._space.get_ctx(), self._inputs)
            region = coalesced(run_isl(isl.Set.compute_divs, projection))
        if region.plain_is_universe() or not run_isl(isl.Set.is_empty, region):
            self._unbounded.append(region)


def _placed(weight: Weight, multiplicity: int, first_floor: int, polyhedron: Polyhedron) -> PlacedWeight:
    """A multiple of the weight, with its floors after the columns of the polyhedron's own local variables."""
    local = polyhedron.first_variable + polyhedron.dimension - first_floor
    denominator = math.lcm(*[coefficient.denominator for coefficient, _ in weight.terms])
    terms = [
        (
            [column if column < first_floor else column + local for column, power in factors for _ in range(power)],
            multiplicity * coefficient.numerator * (denominator // coefficient.denominator),
        )
        for coefficient, factors in weight.terms
    ]
    floors = [([*row[:first_floor], *[0] * local, *row[first_floor:]], divisor) for row, divisor in weight.floors]
    return PlacedWeight(terms, denominator, floors)
