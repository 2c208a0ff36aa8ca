"""Random polyhedra, and their integer points by isl's enumeration."""

import islpy as isl

from barvinok_isl import Polytope


def random_rows(rng, dim, *, boxed):
    """Inequalities and equations that are often degenerate, flat or empty."""
    size = rng.choice([1, 1, 2, 5])

    def row():
        return [rng.randint(-2, 8), *(rng.randint(-size, size) for _ in range(dim))]

    inequalities = [row() for _ in range(rng.randint(0, 5))]
    if inequalities and rng.random() < 0.25:
        inequalities.append([rng.randint(0, 1) - inequalities[0][0], *(-a for a in inequalities[0][1:])])
    if boxed:
        inequalities += [[rng.randint(0, 3), *(s * (i == j) for j in range(dim))] for i in range(dim) for s in (1, -1)]
    return inequalities, [row() for _ in range(rng.choice([0, 0, 0, 1]))]


def random_polytope(rng, dim, *, boxed=True):
    return Polytope(*random_rows(rng, dim, boxed=boxed), dim)


def integer_points(points):
    """The points of a bounded Polytope or islpy set, as tuples."""
    points = points.to_isl().to_set() if isinstance(points, Polytope) else points
    axes = range(points.dim(isl.dim_type.set))
    found = []
    points.foreach_point(
        lambda p: found.append(tuple(p.get_coordinate_val(isl.dim_type.set, i).to_python() for i in axes))
    )
    return found


def monomial_sum(points, at):
    """The sum of at^p over the points p."""
    total = 0
    for point in points:
        term = 1
        for base, exponent in zip(at, point, strict=True):
            term *= base**exponent
        total += term
    return total
