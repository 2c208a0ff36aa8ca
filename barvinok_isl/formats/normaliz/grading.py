"""The degree that cuts a polytope from a cone."""

from __future__ import annotations

import math
from collections.abc import Sequence

import islpy as isl

from ..._support.vectors import Vector, dot, negated, primitive
from ...geometry.hulls import cone_generators
from ...geometry.lattice import null_space
from ...presburger.interruptible import run_isl
from .. import matrices
from ..lattices import lattice_basis
from .cone import Cone


def degree_step(cone: Cone, grading: Vector) -> int:
    """The greatest common divisor of the degrees of the lattice points in the cone's span."""
    if cone.is_generated():
        span = null_space(cone.generators, cone.dim)
    else:
        cone = cone.by_constraints()
        rows = [(1, *row, 0) for row in cone.inequalities] + [(0, *row, 0) for row in cone.equations]
        # This also turns the inequalities that are tight everywhere into equations.
        reduced = run_isl(isl.Set.remove_redundancies, matrices.points(rows, cone.dim))
        span = [row[1:-1] for row in matrices.rows_of(reduced.get_basic_sets()[0]) if not row[0]]
    return _step(cone, span, grading)


def implicit_grading(cone: Cone) -> tuple[Vector, int] | None:
    """(a, h) for the degree a.x / h that is whole on the lattice, and 1 on the first point of each extreme ray."""
    if cone.is_generated() and (found := _level(cone, [row for row in cone.generators if any(row)])):
        return found  # If all generators lie on one level, so do the extreme ones.
    cone = cone.by_constraints()
    generators = cone_generators(cone.inequalities, cone.equations, cone.dim)
    return None if generators.lines else _level(cone, generators.rays)


def _level(cone: Cone, rays: Sequence[Vector]) -> tuple[Vector, int] | None:
    firsts = []
    for ray in map(primitive, rays):
        multiple = math.lcm(*(modulus // math.gcd(modulus, dot(form, ray)) for form, modulus in cone.congruences))
        firsts.append((*(multiple * entry for entry in ray), -1))
    row = next((row for row in null_space(firsts, cone.dim + 1) if row[-1]), None)
    if row is None:
        return None
    row = row if row[-1] > 0 else negated(row)
    form, height = row[:-1], row[-1]
    return None if _step(cone, null_space(rays, cone.dim), form) % height else (form, height)


def _step(cone: Cone, span: list[Vector], form: Vector) -> int:
    return math.gcd(*(dot(form, vector) for vector in lattice_basis(span, cone.congruences, cone.dim)))
