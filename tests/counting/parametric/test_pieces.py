"""The kernel's two ways from cones to pieces, against each other, the cones' own values, and plain enumeration."""

import itertools
import random

import islpy as isl
import pytest
from support.piecewise import value_at
from support.random_sets import points_at, random_set

import barvinok_isl as bi
from barvinok_isl._kernel._count import Atoms, Polyhedron
from barvinok_isl.counting.parametric.expansion import Expansion


def expansion(points):
    return Expansion([points], points.get_space().params())


def footprint(references):
    images = (f"(exists i, j : 0 <= i < N and 0 <= j < M and e = {a}i + {b}j + {c})" for a, b, c in references)
    return isl.Set(f"[N, M] -> {{ [e] : {' or '.join(images)} }}")


@pytest.mark.parametrize("seed", range(40))
def test_by_floors_and_by_residues(seed):
    rng = random.Random(seed)
    points = random_set(rng, rng.randint(1, 3), ["N", "M"])
    whole = expansion(points)
    by_floors, by_residues = whole.to_isl(by_residues=False), whole.to_isl(by_residues=True)
    for values in itertools.product((-2, 0, 1, 3), repeat=2):
        assert value_at(by_floors, values) == value_at(by_residues, values) == len(points_at(points, values))
    for _ in range(10):
        values = [rng.randint(-5, 10 ** rng.choice((2, 25))) for _ in range(2)]
        assert value_at(by_floors, values) == value_at(by_residues, values) == whole.value(values)


@pytest.mark.parametrize(
    "references", [[(3, 5, 0), (4, 7, 1)], [(2, 3, 1), (5, 4, 0), (6, 1, 2)], [(7, 5, 2), (4, 6, 1), (3, 8, 0)]]
)
def test_strided_references_have_short_pieces(references):
    pieces = bi.card(footprint(references))
    assert len(str(pieces)) < 60_000
    for rows, columns in [*itertools.product(range(11), repeat=2), (3, 61), (58, 2), (47, 53)]:
        elements = {a * i + b * j + c for a, b, c in references for i in range(rows) for j in range(columns)}
        assert value_at(pieces, (rows, columns)) == len(elements)


def test_a_product_of_two_periodic_counts():
    points = isl.Set("[N, M] -> { [a, b, c, d] : a, b, c, d >= 0 and 2a + 3b <= N and 3c + 4d <= N + M }")
    pieces = expansion(points).to_isl(by_residues=True)
    for values in itertools.product(range(-1, 8), repeat=2):
        assert value_at(pieces, values) == len(points_at(points, values))


def test_floors_that_cancel_are_gone():
    thirds = "[N] -> { [i, r] : 0 <= r <= 2 and i >= 1 and 3i <= N + r }"
    assert str(bi.card(thirds)) == "[N] -> { N : N > 0 }"


def test_finding_the_pieces_leaves_the_values_alone():
    total = bi.formula(footprint([(3, 5, 0), (4, 7, 1)]))
    before = total(30, 40)
    total.to_isl()
    assert total(30, 40) == before == value_at(total.to_isl(), (30, 40))


@pytest.mark.parametrize("seed", range(10))
def test_sparse_systems_keep_their_points_and_lose_their_redundant_rows(seed):
    """Many of these peel away without a linear program, and the others nearly do."""
    rng = random.Random(seed)
    box = list(itertools.product(range(-5, 6), repeat=3))
    for _ in range(30):
        rows = [[rng.randint(-1, 3), *(rng.choice((0, 0, 0, 1, -1, 2)) for _ in range(3))] for _ in range(3)]
        rows.append([rng.randint(-1, 3), *(-entry for entry in rows[0][1:])])
        reduced = Atoms(3).reduce(Polyhedron([], rows, 4, 0))
        inside = [x for x in box if all(c + a * x[0] + b * x[1] + d * x[2] >= 0 for c, a, b, d in rows)]
        if reduced is None:
            assert not inside
            continue
        assert [x for x in box if reduced.context.contains(Atoms(3).point(x))] == inside
        forms = [" + ".join(f"{a}*{x}" for a, x in zip(row, "1xyz", strict=False)) for row in rows]
        shortest = isl.BasicSet(f"{{ [x, y, z] : {' and '.join(f'{form} >= 0' for form in forms)} }}")
        assert len(reduced.context.inequalities) <= shortest.remove_redundancies().n_constraint()
