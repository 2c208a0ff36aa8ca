"""The generating function of a polyhedron is the sum of those of the cones at its vertices (Brion's theorem)."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .._support.control import checkpoint
from .._support.vectors import Exact, Point, Vector, clear_denominators, dot, exact_vector, negated, show_vector
from ..errors import InputError, UnboundedError
from .cone import Cone
from .decomposition import unimodular_decomp
from .genfunc import GenFunc
from .lattice import integer_solutions, inverse, reduced_basis, to_matrix, to_rows
from .polytope import Polytope
from .substitution import RationalTerm, substitute_with_one_vector


def count_integer_points(polytope: Polytope) -> int:
    """The number of integer points, by the paper's algorithm. UnboundedError if there are infinitely many.

    >>> count_integer_points(Polytope([(0, 1, 0), (0, 0, 1), (10**20, -3, -7)]))
    238095238095238095264285714285714285715
    """
    if _checked(polytope).is_bounded():
        return int(substitute_with_one_vector(polytope_gen_func(polytope)))
    if _has_integer_point(polytope):
        raise UnboundedError("the polyhedron is unbounded and has infinitely many integer points")
    return 0


def polytope_gen_func(polytope: Polytope) -> GenFunc:
    """The sum of x^p over the integer points p, as a short rational function. They must not fill a whole line.

    >>> print(polytope_gen_func(Polytope([(0, 1), (1000, -1)])))
    1/(1 - x) + x^1000/(1 - x^-1)
    """
    nothing = GenFunc(names=_checked(polytope).names)
    if polytope.is_empty() or not (lattice := integer_solutions(_affine_hull(polytope), polytope.dim)):
        return nothing
    if not polytope.vertices:
        if _has_integer_point(polytope):
            raise UnboundedError("the integer points fill a whole line, so their series converges nowhere")
        return nothing
    origin, basis = lattice
    if len(basis) == polytope.dim:
        return GenFunc.from_terms(_vertex_terms(polytope), names=polytope.names)
    # A flat polytope has full dimension in the coordinates y of its lattice, x = origin + y * basis.
    rows = [(c + dot(a, origin), *(dot(a, vector) for vector in basis)) for c, *a in polytope.inequalities]
    terms = _vertex_terms(Polytope(rows, dim=len(basis)))
    return GenFunc.from_terms(map_terms(terms, origin, basis), names=polytope.names)


def supporting_cone(polytope: Polytope, vertex: Iterable[Exact]) -> Cone:
    """The cone of the directions that lead from `vertex` into the polytope.

    >>> supporting_cone(Polytope([(0, 1, 0), (0, 0, 1), (6, -2, -3)]), (3, 0))
    Cone([(-3, 2), (-1, 0)])
    """
    point = exact_vector(vertex, "the vertex", _checked(polytope).dim)
    if point not in polytope:
        raise InputError(f"{show_vector(point)} is not in the polytope")
    return normal_cone(polytope, point).dual()


def unimodular_gen_func(vertex: Iterable[Exact], cone: Cone) -> GenFunc:
    """The one-term generating function of the unimodular `cone` moved to the rational point `vertex`.

    >>> print(unimodular_gen_func(("1/2", 0), Cone([(1, 0), (1, 1)])))
    x/((1 - x)*(1 - x*y))
    """
    if cone.get_index() != 1:
        raise InputError(f"the cone has index {cone.get_index()}, not 1; decompose it first")
    lifted = clear_denominators((1, *exact_vector(vertex, "the vertex", cone.d)))
    return GenFunc.from_terms([_term(lifted, cone.dual())])


def map_terms(terms: Iterable[RationalTerm], origin: Vector, basis: Sequence[Vector]) -> list[RationalTerm]:
    """The terms after each point y is moved to origin + y * basis."""
    columns = to_rows(to_matrix(basis, len(origin)).transpose())

    def image(vector: Vector) -> Vector:
        return tuple([dot(vector, column) for column in columns])

    return [
        (sign, tuple(map(int.__add__, origin, image(point))), [image(ray) for ray in rays])
        for sign, point, rays in terms
    ]


def _vertex_terms(polytope: Polytope) -> list[RationalTerm]:
    # The decomposition drops cones of lower dimension. That is sound only in the dual, where they stand for cones
    # that hold a line and so have the generating function 0.
    terms = []
    for done, vertex in enumerate(polytope.vertices):
        checkpoint("vertex cones", done, len(polytope.vertices))
        lifted = clear_denominators((1, *vertex))
        for part in unimodular_decomp(normal_cone(polytope, vertex)):
            checkpoint()
            terms.append(_term(lifted, part))
    return terms


def normal_cone(polytope: Polytope, point: Point) -> Cone:
    """The dual of the supporting cone: its rays are the normals of the constraints that are tight at `point`."""
    lifted = clear_denominators((1, *point))
    tight = [row for row in polytope.inequalities if not dot(row, lifted)]
    rows = [*tight, *polytope.equations, *map(negated, polytope.equations)]
    return Cone([row[1:] for row in rows], d=polytope.dim)


def _term(lifted_vertex: Vector, dual: Cone) -> RationalTerm:
    """The term of {x : U x >= U v}, for the unimodular matrix U of the rays of `dual` and the vertex v.

    Its integer points are U^-1 (ceil(U v) + n) for all n >= 0.
    """
    denominator, *numerators = lifted_vertex
    corner = [-(-dot(normal, numerators) // denominator) for normal in dual.rays]
    rows = to_rows(inverse(dual.rays)[0])
    return dual.sign, tuple([dot(row, corner) for row in rows]), list(zip(*rows, strict=True))


def _affine_hull(polytope: Polytope) -> list[Vector]:
    return [*polytope.equations, *(polytope.inequalities[i] for i in polytope.implicit_equations())]


def _has_integer_point(polyhedron: Polytope) -> bool:
    """For an unbounded polyhedron, by counting in its bounded shadow along the directions in which it is unbounded."""
    # A long enough step along the rays satisfies each inequality that grows along one of them.
    rays = polyhedron.rays
    kept = [row for row in polyhedron.inequalities if not any(dot(row[1:], ray) for ray in rays)]
    rows = [*kept, *polyhedron.equations, *map(negated, polyhedron.equations)]
    # What is left sees x only through A x, which runs through the lattice of the columns of A.
    basis = reduced_basis(list(zip(*rows, strict=True))[1:], len(rows))
    shadow = Polytope([(row[0], *(vector[i] for vector in basis)) for i, row in enumerate(rows)], dim=len(basis))
    return count_integer_points(shadow) > 0


def _checked(polytope: Polytope) -> Polytope:
    if not isinstance(polytope, Polytope):
        raise InputError(f"expected a Polytope, not {type(polytope).__name__}; Polytope.from_isl() converts an isl set")
    return polytope
