"""Normaliz's input files, read as the polytope whose points Normaliz's goals LatticePoints and EhrhartSeries count.

Homogeneous input is a cone, whose points of degree 1 are meant. Inhomogeneous input is a polyhedron, which is
treated here as the points of degree 1 of a cone with one more coordinate.
"""

from __future__ import annotations

from ..._support.vectors import Vector, dot, unit_vector
from ...geometry.lattice import integer_solutions, null_space
from ...geometry.polytope import Polytope
from .. import matrices, polyhedra
from ..lattices import Congruence, LatticePolytope
from .cone import Cone, cone_of, is_inhomogeneous, rows_of
from .grading import degree_step, implicit_grading
from .syntax import Input


def read(text: str, source: str | None) -> Polytope | LatticePolytope:
    given = Input(text, source)
    cone = cone_of(given)
    if is_inhomogeneous(given) or "polytope" in given.blocks:
        found = _where_last_is_one(cone)
    elif forms := rows_of(given, "dehomogenization"):
        found = _where_form_is(cone, forms[0], 1)
    elif "grading" in given.blocks:
        cone = cone if cone.is_generated() else cone.by_constraints()
        found = _where_form_is(cone, _given_grading(given, cone), 1)
    else:
        found = _where_form_is(cone, *_found_grading(given, cone))
    return found if found.congruences or found.strict else found.closure


def _found_grading(given: Input, cone: Cone) -> tuple[Vector, int]:
    """(a, h) for the degree a.x / h. Normaliz looks for it on the generators, before inequalities cut their cone."""
    line = min(block.line for block in given.blocks.values())
    is_cut = any(dot(row, ray) for row in cone.equations for ray in cone.generators)
    found = implicit_grading(cone._replace(inequalities=[])) if cone.generators and not is_cut else None
    if found is None and (cone.inequalities or is_cut or not cone.generators):
        found = implicit_grading(cone)
    if found is None:
        cone = cone.by_constraints()
        if null_space([*cone.inequalities, *cone.equations], cone.dim):
            raise given.words.error("this cone holds a line, so no grading cuts a polytope from it", line)
        raise given.words.error("this is a cone, and no grading cuts a polytope from it; add a grading", line)
    if is_cut:
        note = "the degree is 1 on the extreme rays that the equations leave; Normaliz may choose another"
        given.words.warn(f"{note}, so add a grading", line)
    return found


def _given_grading(given: Input, cone: Cone) -> Vector:
    (grading,) = rows_of(given, "grading")
    if (step := degree_step(cone, grading)) > 1:
        # Normaliz's goal LatticePoints finds no point either, but its default mode divides the grading.
        note = f"no point has degree 1, as all degrees are multiples of {step}"
        note += f"; what Normaliz lists in its default mode are the points of degree {step}"
        given.words.warn(note, given.blocks["grading"].line)
    return grading


def _where_last_is_one(cone: Cone) -> LatticePolytope:
    """The slice of the cone, without its last coordinate."""

    def last_first(row: Vector) -> Vector:
        return (row[-1], *row[:-1])

    if any(row[-1] for row in cone.generators) and cone.is_generated():
        closure = polyhedra.from_generators([last_first(row) for row in cone.generators], (), cone.dim - 1)
    else:
        cone = cone.by_constraints()
        closure = Polytope(map(last_first, cone.inequalities), map(last_first, cone.equations), cone.dim - 1)
    congruences = [Congruence(last_first(form), modulus) for form, modulus in cone.congruences]
    return LatticePolytope(closure, congruences, [last_first(row) for row in cone.excluded])


def _where_form_is(cone: Cone, form: Vector, height: int) -> LatticePolytope:
    """The slice of the cone with form . x = height."""
    degrees = [dot(form, row) for row in cone.generators]
    if any(degrees) and min(degrees) >= 0 and cone.is_generated():
        rows = [(degree, *(height * x for x in row)) for degree, row in zip(degrees, cone.generators, strict=True)]
        closure = polyhedra.from_generators(rows, (), cone.dim)
    else:
        cone = cone.by_constraints()
        equations = [*((0, *row) for row in cone.equations), (-height, *form)]
        closure = Polytope([(0, *row) for row in cone.inequalities], equations, cone.dim)
    congruences = [Congruence((0, *row), modulus) for row, modulus in cone.congruences]
    return LatticePolytope(closure, congruences, [(0, *row) for row in cone.excluded])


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
