"""Normaliz's input files, read as the lattice points that Normaliz's goal LatticePoints would report.

Homogeneous input is a cone, whose points of degree 1 are meant. Inhomogeneous input is a polyhedron, which is
treated here as the points of degree 1 of a cone with one more coordinate.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import islpy as isl

from .._support.vectors import Vector, clear_denominators, dot, unit_vector, variable_names
from ..geometry.lattice import integer_solutions, null_space
from ..geometry.polytope import Polytope
from ..presburger.interruptible import run_isl
from . import matrices
from .normaliz_syntax import Input
from .polyhedra import cone_constraints
from .words import Number

_INHOMOGENEOUS = (
    "vertices",
    "inhom_inequalities",
    "inhom_equations",
    "inhom_congruences",
    "strict_inequalities",
    "strict_signs",
)
_INEQUALITIES = ("inequalities", "inhom_inequalities", "strict_inequalities")


class _Cone(NamedTuple):
    """The integer x with a.x >= 0, a.x = 0, and a.x = 0 modulo m for each row (a, m)."""

    dim: int
    inequalities: list[Vector]
    equations: list[Vector]
    congruences: list[Vector]


def read(text: str, source: str | None) -> Polytope | isl.Set:
    given = Input(text, source)
    _check(given)
    inhomogeneous = any(kind in given.blocks for kind in _INHOMOGENEOUS)
    cone = _cone(given, inhomogeneous)
    if inhomogeneous or "polytope" in given.blocks:
        return _points(cone, None)
    degree = _rows(given, "dehomogenization") or _rows(given, "grading")
    if not degree:
        return _points(cone, _implicit_grading(given, cone))
    if "dehomogenization" not in given.blocks and (step := _grading_denominator(cone, degree[0])) > 1:
        # Normaliz's goal LatticePoints finds no point either, but its default mode divides the grading.
        note = f"no point has degree 1, as all degrees are multiples of {step}"
        note += f"; what Normaliz lists in its default mode are the points of degree {step}"
        warnings.warn(str(given.words.error(note, given.blocks["grading"].line)), stacklevel=2)
    return _points(cone, (*degree[0], -1))


def _rows(given: Input, kind: str, *appended: int) -> list[Vector]:
    """The rows of a type, each with more entries at its end, scaled to integers."""
    rows: Sequence[Sequence[Number]] = given.blocks[kind].rows if kind in given.blocks else []
    return [clear_denominators((*row, *appended)) for row in rows]


def _check(given: Input) -> None:
    """Refuse what Normaliz refuses."""
    blocks, error = given.blocks, given.words.error
    if not blocks:
        raise error("the file describes nothing: it has no input type")
    for kind, rivals in (
        ("polytope", ("cone", "grading", "dehomogenization", *_INHOMOGENEOUS)),
        ("dehomogenization", _INHOMOGENEOUS),
    ):
        for rival in rivals:
            if kind in blocks and rival in blocks:
                raise error(f"{kind} cannot be combined with {rival}", max(blocks[kind].line, blocks[rival].line))
    for kind, (rows, line) in blocks.items():
        if kind in ("grading", "dehomogenization") and len(rows) != 1:
            raise error(f"there must be exactly one {kind}", line)
        if kind.endswith("signs") and any(sign not in (-1, 0, 1) for row in rows for sign in row):
            raise error(f"{kind} must be -1, 0 or 1", line)
        if kind.endswith("congruences") and not all(row[-1] for row in rows):
            raise error("a congruence has the modulus 0", line)
        if kind == "vertices" and any(row[-1] <= 0 for row in rows):
            raise error("the last entry of a vertex is its denominator, and must be positive", line)


def _cone(given: Input, inhomogeneous: bool) -> _Cone:
    dim = given.dim + inhomogeneous
    pad = (0,) * inhomogeneous

    def sign_rows(kind: str, *constant: int) -> list[Vector]:
        signs = [(i, sign) for row in _rows(given, kind) for i, sign in enumerate(row) if sign]
        return [(*(sign * entry for entry in unit_vector(i, given.dim)), *constant) for i, sign in signs]

    inequalities = [
        *sign_rows("signs", *pad),
        *sign_rows("strict_signs", -1),
        *_rows(given, "inequalities", *pad),
        *_rows(given, "strict_inequalities", -1),
        *_rows(given, "inhom_inequalities"),
    ]
    equations = _rows(given, "equations", *pad) + _rows(given, "inhom_equations")
    congruences = [(*row[:-1], *pad, row[-1]) for row in _rows(given, "congruences")]
    congruences += _rows(given, "inhom_congruences")
    generators = _rows(given, "polytope", 1) + _rows(given, "cone", *pad) + _rows(given, "vertices")
    if generators or "polytope" in given.blocks:
        if inhomogeneous and not _rows(given, "vertices"):
            generators.append(unit_vector(given.dim, dim))  # the origin
        facets, span = cone_constraints(generators, dim)
        inequalities += facets
        equations += span
    elif given.default_orthant and not inequalities and not any(kind in given.blocks for kind in _INEQUALITIES):
        inequalities = [unit_vector(i, dim) for i in range(given.dim)]
    return _Cone(dim, inequalities, equations, congruences)


def _points(cone: _Cone, degree_one: Vector | None) -> Polytope | isl.Set:
    """The points of the cone with a.x + c = 0 for `degree_one` = (a, c); for None, with a last coordinate of 1."""
    constant: Vector = () if degree_one is None else (0,)
    variables = cone.dim - 1 + len(constant)
    rows = [(1, *row, *constant) for row in cone.inequalities] + [(0, *row, *constant) for row in cone.equations]
    if degree_one is not None:
        rows.append((0, *degree_one))
    if not cone.congruences:
        return matrices.polytope_of(rows, variables)
    local = len(cone.congruences)
    rows = [(*row[:-1], *(0,) * local, row[-1]) for row in rows]
    for i, (*form, modulus) in enumerate(cone.congruences):
        *normal, shift = (*form, *constant)
        rows.append((0, *normal, *(modulus * entry for entry in unit_vector(i, local)), shift))
    result = matrices.points(rows, variables, local)
    return matrices.named(result, matrices.DIM.set, variable_names(None, variables))


def _grading_denominator(cone: _Cone, grading: Vector) -> int:
    """The greatest common divisor of the degrees of the lattice points in the cone's span."""
    rows = [(1, *row, 0) for row in cone.inequalities] + [(0, *row, 0) for row in cone.equations]
    # This also turns the inequalities that are tight everywhere into equations.
    reduced = run_isl(isl.Set.remove_redundancies, matrices.points(rows, cone.dim))
    local = len(cone.congruences)
    span = [row[1:-1] for row in matrices.rows_of(reduced.get_basic_sets()[0]) if not row[0]]
    equations = [(0, *row, *(0,) * local) for row in span]
    for i, (*form, modulus) in enumerate(cone.congruences):
        equations.append((0, *form, *(modulus * entry for entry in unit_vector(i, local))))
    _, basis = integer_solutions(equations, cone.dim + local) or ((), [])
    return math.gcd(*(dot(grading, vector[: cone.dim]) for vector in basis))


def _implicit_grading(given: Input, cone: _Cone) -> Vector:
    """(a, c) with a.x + c = 0 on the first lattice point of each extreme ray, and no lattice point below them."""
    from ..geometry.hulls import cone_generators

    generators = cone_generators(cone.inequalities, cone.equations, cone.dim)
    firsts = []
    for ray in generators.rays:
        step = math.lcm(*(modulus // math.gcd(modulus, dot(form, ray)) for *form, modulus in cone.congruences))
        firsts.append((*(step * entry for entry in ray), 1))
    form = next((row for row in null_space(firsts, cone.dim + 1) if row[-1]), None)
    if form is not None and not generators.lines:
        *normal, height = form if form[-1] < 0 else [-entry for entry in form]
        # The degree a.x / -c must be whole on all lattice points of the cone's span, so none has 0 < a.x < -c.
        span = null_space(generators.rays, cone.dim)
        between = _Cone(
            cone.dim + 1,
            [(*normal, -1), (*(-entry for entry in normal), -height - 1)],
            [(*row, 0) for row in span],
            [(*row[:-1], 0, row[-1]) for row in cone.congruences],
        )
        found = _points(between, None)
        if (matrices.integer_points(found) if isinstance(found, Polytope) else found).is_empty():
            return (*normal, height)
    raise given.words.error(
        "this is a cone, and no grading cuts a polytope from it; add a grading",
        min(block.line for block in given.blocks.values()),
    )


def write(polytope: Polytope) -> str:
    # Without an inequality, Normaliz would assume the nonnegative orthant.
    inequalities = polytope.inequalities or (unit_vector(0, polytope.dim + 1),)
    text = f"amb_space {polytope.dim}\n"
    for kind, rows in (("inhom_inequalities", inequalities), ("inhom_equations", polytope.equations)):
        if rows:
            text += f"{kind} {len(rows)}\n{matrices.rows_text((*row[1:], row[0]) for row in rows)}"
    # Normaliz 3.9 fails to give the number alone where the equations leave one lattice point or none.
    _, directions = integer_solutions(polytope.equations, polytope.dim) or ((), [])
    return text + ("NumberLatticePoints\n" if directions else "LatticePoints\n")
