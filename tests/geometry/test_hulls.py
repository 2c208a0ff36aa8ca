"""The kernel's double description, against trying every set of constraints."""

import itertools
from random import Random

from barvinok_isl import Polytope
from barvinok_isl._support.vectors import dot, negated
from barvinok_isl.geometry.hulls import cone_generators
from barvinok_isl.geometry.lattice import null_space


def rays_by_trial(inequalities, equations, dim):
    fixed = [*equations, *null_space([*inequalities, *equations], dim)]
    found = set()
    for size in range(dim):
        for tight in itertools.combinations(inequalities, size):
            if len(line := null_space([*fixed, *tight], dim)) == 1:
                found |= {ray for ray in (*line, negated(line[0])) if all(dot(row, ray) >= 0 for row in inequalities)}
    return sorted(found)


def test_random_cones():
    rng = Random(0)
    for _ in range(300):
        dim, size = rng.randint(1, 5), rng.choice([1, 1, 2, 10**20])
        rows = [
            (rng.randint(0, size), *(rng.randint(-size, size) for _ in range(dim - 1)))
            for _ in range(rng.randint(0, 9))
        ]
        equations = rows[: rng.choice([0, 0, 0, 1, 2])]
        inequalities = rows[len(equations) :]
        rays, _, tight = cone_generators(inequalities, equations, dim)
        assert rays == rays_by_trial(inequalities, equations, dim)
        assert tight == [{i for i, row in enumerate(inequalities) if not dot(row, ray)} for ray in rays]


def test_vertices_picked_from_the_points_are_those_of_the_facets():
    rng = Random(1)
    for _ in range(60):
        dim = rng.randint(1, 5)
        hull = Polytope.from_vertices([[rng.randint(-2, 2) for _ in range(dim)] for _ in range(rng.choice([1, 3, 90]))])
        assert hull.vertices == Polytope(hull.inequalities, hull.equations, dim).vertices
