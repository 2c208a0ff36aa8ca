"""The count of sets or maps, or the sum of quasi-polynomials, that share one space of parameters and inputs."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import islpy as isl
from flint import fmpq

from ..._kernel._count import Atoms, Polyhedron, Reduced
from ..._support import control
from ...errors import InputError, UnboundedError
from ...presburger.objects import PARAM
from ...presburger.polyhedra import fix_parameters, polyhedra, shadow
from ...quasipolynomial.results import Builder, zero_on
from ...quasipolynomial.weights import Weight, is_finite, read_weight
from .pieces import simplest_pieces
from .rings import ring
from .summands import Summand
from .summation import counted, substituted, summed


class Expansion:
    """Summands over shared atoms, ready to be evaluated or to be cut into isl's disjoint pieces."""

    def __init__(self, parts: Sequence[Any], space: isl.Space, as_they_are: bool = False) -> None:
        """The parts are of one type, and `space` is the result's domain.

        With `as_they_are`, they are quasi-polynomials on that space, and are not summed over it.
        """
        self._space, self._parameters, self._inputs = space, space.dim(PARAM), space.dim(isl.dim_type.set)
        self._atoms = Atoms(self._parameters + self._inputs)
        self._summands: list[Summand] = []
        self._unbounded: list[isl.Set] = []  # where there are infinitely many points
        self._weighted = False
        for part in parts:
            if isinstance(part, isl.PwQPolynomial):
                self._add_sums(part, as_they_are)
            else:
                self._add_counts(part)
        # Cones come last: their many floors would otherwise widen every later row.
        for summand in self._summands:
            for factor in summand.factors:
                started = time.perf_counter()
                bases, cones = factor.cones.decompose(self._atoms)
                factor.bases = bases
                control.record("cones", started, "guarded cones", bases=bases, cones=cones)

    def prepare(self) -> None:
        """Do now what the first evaluations would do, so that each of them is quick."""
        for summand in self._summands:
            for factor in summand.factors:
                factor.prepare(self._atoms.width)

    def value(self, values: Sequence[int]) -> int | Fraction | float:
        """The value at the parameters and then the inputs."""
        for region in self._unbounded:
            if not fix_parameters(region, values).is_empty():
                if self._weighted:
                    raise UnboundedError("the sum has infinitely many terms at this point")
                return math.inf
        point = self._atoms.point(values)
        result = sum(summand.value(point, self._atoms) for summand in self._summands)
        if isinstance(result, int):
            return result
        return int(result.p) if result.q == 1 else Fraction(int(result.p), int(result.q))

    def to_isl(self) -> isl.PwQPolynomial:
        """Disjoint pieces. As in barvinok, infinitely many points count infty and sum to NaN."""
        if not self._summands and not self._unbounded:
            return zero_on(self._space)
        started = time.perf_counter()
        pieces = simplest_pieces(self._atoms, self._summands)
        control.record("pieces", started, pieces=len(pieces))
        builder = Builder(self._atoms, self._space.get_ctx(), self._parameters, self._inputs)
        result = builder.piecewise(pieces)
        if self._unbounded:
            result = builder.overwrite(result, self._unbounded, self._weighted)
        return result.reset_domain_space(self._space)

    def _add_counts(self, obj: isl.Set | isl.Map) -> None:
        found = polyhedra(obj)
        for done, polyhedron in enumerate(found):
            if done:
                control.checkpoint("polytopes", done, len(found))
            started = time.perf_counter()
            reduced = self._atoms.reduce(polyhedron)
            if reduced is not None and self._is_bounded(reduced, polyhedron):
                self._summands += counted(self._atoms, reduced)
            control.record("reduction", started)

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
            for polyhedron in polyhedra(points):
                self._add_sum(polyhedron, weight, 1 + domain.dim(PARAM) + domain.dim(isl.dim_type.set))

    def _add_sum(self, polyhedron: Polyhedron, weight: Weight, first_floor: int) -> None:
        """Each floor of the weight joins the variables, pinned by two rows."""
        atoms, first, end = self._atoms, polyhedron.first_variable, polyhedron.first_variable + polyhedron.dimension

        def place(column: int) -> int:
            return column if column < first_floor else column - first_floor + end

        rows, dimension = polyhedron.inequalities, polyhedron.dimension + len(weight.floors)
        for number, (numerator, divisor) in enumerate(weight.floors):
            row = [0] * (first + dimension)
            for column, coefficient in enumerate(numerator):
                row[place(column)] = coefficient
            row[end + number] = -divisor
            rows += [row, [divisor - 1 - row[0], *(-entry for entry in row[1:])]]
        home = ring(first, dimension)
        polynomial, used = home.zero, set()
        for coefficient, factors in weight.terms:
            term = home.one * fmpq(coefficient.numerator, coefficient.denominator)
            for column, exponent in factors:
                term = term * home.columns[place(column)] ** exponent
                used.add(place(column) - first)
            polynomial = polynomial + term
        variables = sorted(variable for variable in used if variable >= 0)
        tracked = [[*[0] * (first + variable), 1] for variable in variables]
        reduced = atoms.reduce(Polyhedron(polyhedron.equalities, rows, first, dimension), tracked)
        if reduced is not None:
            images = dict(zip(variables, reduced.tracked, strict=True))
            polynomial = substituted(atoms, reduced, polynomial, images, dimension)
            if not polynomial.is_zero() and self._is_bounded(reduced, polyhedron):
                self._summands += summed(atoms, reduced, polynomial)

    def _is_bounded(self, reduced: Reduced, polyhedron: Polyhedron) -> bool:
        """If not, notes where the polyhedron has a point, and so has infinitely many."""
        if not reduced.bounded:
            self._unbounded.append(shadow(polyhedron, self._space.get_ctx(), self._inputs))
        return reduced.bounded
