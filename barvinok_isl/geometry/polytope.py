"""Rational polyhedra, given by inequalities and equations."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

from .._support.vectors import (
    Exact,
    Point,
    Vector,
    clear_denominators,
    dimension,
    dot,
    exact_number,
    exact_rows,
    exact_vector,
    negated,
    show_rows,
    simplest,
    unit_vector,
    variable_names,
)
from ..errors import InputError
from .hulls import Generators, cone_generators, extreme_points, incidences, rays_and_lines

if TYPE_CHECKING:
    import islpy as isl

Rows = Iterable[Iterable[Exact]]


class Polytope:
    """The points x with c + a.x >= 0 for each inequality (c, a1, ..., ad) and c + a.x = 0 for each equation.

    It may be empty, flat or unbounded. Entries are integers, fractions or text such as "7/3".

    >>> triangle = Polytope([(0, 1, 0), (0, 0, 1), ("7/2", -1, -1)])
    >>> triangle
    Polytope([(0, 1, 0), (0, 0, 1), (7, -2, -2)])
    >>> triangle.dilate(2).vertices
    ((0, 0), (0, 7), (7, 0))
    """

    _points: tuple[Vector, ...] = ()  # Rows (q, p) of which it is the hull, if it was given as such.

    def __init__(
        self, inequalities: Rows, equations: Rows = (), dim: int | None = None, *, names: Iterable[str] | None = None
    ) -> None:
        above = exact_rows(inequalities, "inequality")
        on = exact_rows(equations, "equation", len(above[0]) if above else None)
        if () in above or () in on:
            raise InputError("a row of a polytope needs at least its constant term")
        found = next((len(rows[0]) - 1 for rows in (above, on) if rows), None)
        self._dim = dimension(dim, found, "a polytope without constraints")
        self._inequalities = tuple(map(clear_denominators, above))
        self._equations = tuple(map(clear_denominators, on))
        self._names = None if names is None else variable_names(names, self._dim)

    @classmethod
    def from_inequalities(
        cls,
        A: Rows,
        b: Iterable[Exact],
        A_eq: Rows = (),
        b_eq: Iterable[Exact] = (),
        *,
        names: Iterable[str] | None = None,
    ) -> Polytope:
        """The points with A x <= b and A_eq x = b_eq.

        >>> Polytope.from_inequalities([[1], [-1]], [5, 0]).vertices
        ((0,), (5,))
        """

        def rows(matrix: Rows, side: Iterable[Exact], suffix: str) -> list[Point]:
            left = exact_rows(matrix, f"A{suffix} row")
            right = exact_vector(side, f"b{suffix}", len(left))
            return [(c, *(-a for a in row)) for c, row in zip(right, left, strict=True)]

        return cls(rows(A, b, ""), rows(A_eq, b_eq, "_eq"), names=names)

    @classmethod
    def from_vertices(
        cls, points: Rows, rays: Rows = (), dim: int | None = None, *, names: Iterable[str] | None = None
    ) -> Polytope:
        """The convex hull of `points`, plus the cone of `rays`. Repeated and interior points do no harm.

        >>> Polytope.from_vertices([(0, 0), (1, 1), (2, 2)]).vertices
        ((0, 0), (2, 2))
        """
        corners = exact_rows(points, "point")
        dim = dimension(dim, len(corners[0]) if corners else None, "the hull of no points")
        directions = exact_rows(rays, "ray", dim)
        if not corners:
            return cls([(-1,) + (0,) * dim], names=names)
        rows = list(dict.fromkeys(clear_denominators((1, *point)) for point in corners))
        if directions:
            # The constraints that hold on the hull are the cone dual to the rows (1, point) and (0, ray).
            dual = cone_generators([*rows, *(clear_denominators((0, *ray)) for ray in directions)], (), dim + 1)
            facets = [row for row, tight in zip(dual.rays, dual.tight, strict=True) if tight and min(tight) < len(rows)]
            return cls(facets, dual.lines, dim, names=names)
        polytope = cls((), (), dim, names=names)
        facets, lines = rays_and_lines(rows, (), dim + 1)
        # The dual of a single point has one ray, which says 1 >= 0.
        polytope._inequalities, polytope._equations = tuple(facets) if len(rows) > 1 else (), tuple(lines)
        polytope._points = tuple(rows)
        return polytope

    @classmethod
    def from_isl(
        cls,
        obj: str | isl.BasicSet | isl.Set | isl.UnionSet,
        params: Mapping[str, int] | None = None,
        *,
        source: str | None = None,
        closed: bool = False,
    ) -> Polytope:
        """The polytope in isl text or an islpy set. Text keeps its rational vertices; islpy has rounded its rows.

        In text, `params` gives the parameters their values, and i < 3 is i <= 2 unless the polytope is to be `closed`.

        >>> Polytope.from_isl("{ [i] : 0 <= 2i <= 5 }").vertices
        ((0,), (Fraction(5, 2),))
        """
        if isinstance(obj, str):
            from .from_text import read_text

            inequalities, equations, names = read_text(obj, source, params, closed=closed)
        else:
            from .isl_sets import read_constraints

            inequalities, equations, names = read_constraints(obj, params)
        return cls(inequalities, equations, len(names), names=names)

    def to_isl(self, context: isl.Context | None = None) -> isl.BasicSet:
        """The integer points as an islpy set.

        >>> print(Polytope([(0, 1), (5, -2)]).to_isl())
        { [x] : 0 <= x <= 2 }
        """
        from .isl_sets import build_set

        return build_set(self._inequalities, self._equations, self.names, context)

    @property
    def dim(self) -> int:
        """The dimension of the space around the polytope."""
        return self._dim

    @property
    def inequalities(self) -> tuple[Vector, ...]:
        """Integer rows (c, a1, ..., ad) that mean c + a.x >= 0."""
        return self._inequalities

    @property
    def equations(self) -> tuple[Vector, ...]:
        """Integer rows (c, a1, ..., ad) that mean c + a.x = 0."""
        return self._equations

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the coordinates: those given, else x, y, z, or x1, x2, ... above three dimensions."""
        return self._names or variable_names(None, self._dim)

    @cached_property
    def _generators(self) -> Generators:
        """Of the cone over the polytope: a ray (q, p) is the point p/q if q > 0, and the direction p if q = 0."""
        if self._points:
            vertices = extreme_points(self._points, self._inequalities, self._dim - len(self._equations))
            return Generators(vertices, [], incidences(vertices, self._inequalities))
        return cone_generators([*self._inequalities, unit_vector(0, self._dim + 1)], self._equations, self._dim + 1)

    @cached_property
    def vertices(self) -> tuple[Point, ...]:
        """The vertices, sorted, with int and Fraction coordinates. A polyhedron that holds a line has none."""
        if self._generators.lines:
            return ()
        return tuple(sorted(tuple(simplest(Fraction(x, q)) for x in p) for q, *p in self._generators.rays if q))

    @property
    def rays(self) -> tuple[Vector, ...]:
        """Integer vectors that generate the directions in which it is unbounded. A line gives two opposite ones."""
        rays, lines, _ = self._generators
        return () if self.is_empty() else tuple(ray[1:] for ray in (*rays, *lines, *map(negated, lines)) if not ray[0])

    def is_empty(self) -> bool:
        """Whether there is no rational point at all."""
        return not any(ray[0] for ray in self._generators.rays)

    def is_bounded(self) -> bool:
        """Whether it holds no half-line. An empty polytope is bounded."""
        return not self.rays

    def implicit_equations(self) -> list[int]:
        """The positions of the inequalities that every point meets with equality.

        >>> Polytope([(0, 1, 0), (0, 0, 1), (0, -1, 0)]).implicit_equations()
        [0, 2]
        """
        tight = [] if self.is_empty() else self._generators.tight
        return sorted(set(range(len(self._inequalities))).intersection(*tight))

    def contains(self, point: Iterable[Exact]) -> bool:
        """Whether the rational `point` lies in the polytope; also written `point in polytope`.

        >>> Polytope([(0, 1), (5, -2)]).contains(["5/2"])
        True
        """
        lifted = (1, *exact_vector(point, "the point", self._dim))
        return all(dot(row, lifted) >= 0 for row in self._inequalities) and not any(
            dot(row, lifted) for row in self._equations
        )

    __contains__ = contains

    def dilate(self, factor: Exact) -> Polytope:
        """The points `factor` * x, for any rational factor.

        >>> Polytope([(-1, 1), (2, -1)]).dilate(-3).vertices
        ((-6,), (-3,))
        """
        t = exact_number(factor, "the factor")
        if t == 0:
            origin = [unit_vector(i + 1, self._dim + 1) for i in range(self._dim)]
            return self if self.is_empty() else Polytope((), origin, self._dim, names=self._names)

        sign = 1 if t > 0 else -1

        def scaled(rows: Iterable[Vector]) -> list[Point]:
            return [(sign * t * c, *(sign * a for a in normal)) for c, *normal in rows]

        return Polytope(scaled(self._inequalities), scaled(self._equations), self._dim, names=self._names)

    def _key(self) -> tuple[int, tuple[Vector, ...], tuple[Vector, ...]]:
        return self._dim, self._inequalities, self._equations

    def __eq__(self, other: object) -> bool:
        """Equal rows in equal order. Two descriptions of the same points may differ."""
        return self._key() == other._key() if isinstance(other, Polytope) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("_dim", "_inequalities", "_equations", "_names", "_points")}

    def __repr__(self) -> str:
        arguments = [show_rows(self._inequalities)]
        if self._equations:
            arguments.append(f"equations={show_rows(self._equations)}")
        elif not self._inequalities:
            arguments.append(f"dim={self._dim}")
        if self.names != variable_names(None, self._dim):
            arguments.append(f"names={self._names!r}")
        return f"Polytope({', '.join(arguments)})"


def spanning_points(polytope: Polytope) -> tuple[Vector, ...]:
    """The rows (q, p) of the points p/q that the polytope was given as the hull of; none if it was given otherwise."""
    return polytope._points


def homogeneous_vertices(polytope: Polytope) -> list[Vector]:
    """The vertices of a bounded polytope, each as a row (q, p) for p/q."""
    return polytope._generators.rays
