import itertools
from fractions import Fraction
from random import Random

from barvinok_isl import Polytope, count
from barvinok_isl._support.shortcuts import DECLARED
from barvinok_isl.counting.vertices import count_by_lifting, count_from_vertices


def by_rows(polytope):
    return count(Polytope(polytope.inequalities, polytope.equations, polytope.dim))


def test_lifting_agrees_with_the_routes_for_inequalities():
    rng = Random(0)
    for _ in range(150):
        dim, shift = rng.randint(1, 4), rng.choice([0, 0, 10**30])
        count_of_points = rng.randint(1, 9)
        points = [
            [shift + Fraction(rng.randint(-9, 9), rng.choice([1, 2, 3])) for _ in range(dim)]
            for _ in range(count_of_points)
        ]
        polytope = Polytope.from_vertices(points)
        assert count_by_lifting(polytope) == by_rows(polytope)


def test_the_route_is_taken_for_many_facets_and_few_points():
    rng, shortcut = Random(1), DECLARED["lifting from vertices"]
    taken, passed_by = shortcut.taken, shortcut.passed_by
    for size in (8, 300, 10**6):
        polytope = Polytope.from_vertices([[rng.randint(-size, size) for _ in range(3)] for _ in range(40)])
        assert count_from_vertices(polytope) == (by_rows(polytope) if size < 1000 else None)
    assert (shortcut.taken, shortcut.passed_by) == (taken + 2, passed_by + 1)


def test_cross_polytope_and_cube():
    cross = Polytope.from_vertices([[s * (i == j) for j in range(10)] for i in range(10) for s in (2, -2)])
    assert (len(cross.inequalities), count_from_vertices(cross)) == (1024, 221)
    cube = Polytope.from_vertices(itertools.product((-1, 1), repeat=9))
    assert (len(cube.inequalities), len(cube.vertices), count_by_lifting(cube)) == (18, 512, 3**9)
