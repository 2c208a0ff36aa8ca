"""Each entry point of the `_count` extension against plain Python on the same rows."""

import itertools
import math
import random

import pytest

from barvinok_isl import geometry
from barvinok_isl._kernel._count import (
    Atoms,
    Cell,
    Enumeration,
    GuardedCones,
    Polyhedron,
    count_by_cones,
    count_without_primes,
    may_overlap,
)

SEEDS = range(25)
GRID = list(itertools.product(range(-7, 8), repeat=2))


def at(row, point):
    return sum(a * x for a, x in zip(row, point, strict=False))


def holds(cell, point):
    return all(at(row, point) == 0 for row in cell.equalities) and all(at(row, point) >= 0 for row in cell.inequalities)


def box(first, dimension, reach):
    unit = [[0] * (first - 1 + i) for i in range(dimension)]
    return [[reach, *zeros, sign] for zeros in unit for sign in (1, -1)]


def random_rows(rng, width, number, size=4):
    return [[rng.randint(0, 3 * size), *(rng.randint(-size, size) for _ in range(width - 1))] for _ in range(number)]


def points_by_hand(polyhedron, head, reach):
    candidates = itertools.product(range(-reach, reach + 1), repeat=polyhedron.dimension)
    cell = Cell(polyhedron.equalities, polyhedron.inequalities)
    rows = cell.inequalities + cell.equalities + [[-entry for entry in row] for row in cell.equalities]
    head = head[: polyhedron.first_variable]
    return sum(all(at(row, (*head, *x)) >= 0 for row in rows) for x in candidates)


def one_factor(rng, first, dimension, reach, size=4):
    """A polyhedron that reduces to a single factor, with the atoms and the reduction."""
    while True:
        rows = box(first, dimension, reach) + random_rows(rng, first + dimension, 3, size)
        atoms, polyhedron = Atoms(first - 1), Polyhedron([], rows, first, dimension)
        reduced = atoms.reduce(polyhedron)
        if reduced and [factor.dimension for factor in reduced.factors] == [dimension]:
            return polyhedron, atoms, reduced


def random_cells(rng, atoms, number):
    floor = atoms.floor([rng.randint(0, 5), rng.randint(1, 5), rng.randint(1, 5)], 7)
    raw = (Cell([], random_rows(rng, rng.choice([3, len(floor)]), 3)) for _ in range(number))
    return [cell for each in raw if (cell := atoms.intersect(each, Cell([], [])))]


@pytest.mark.parametrize("bits", [3, 31, 62, 63, 64, 127])
def test_floors(bits):
    rng, atoms, made = random.Random(bits), Atoms(2), []
    for _ in range(12):
        numerator, divisor = [rng.randint(-(2**bits), 2**bits) for _ in range(atoms.width)], rng.randint(1, 2**bits)
        made.append((numerator, divisor, atoms.floor(numerator, divisor)))
    for values in ([0, 0], [-1, 5], [2**bits, -(2**bits) - 1]):
        point = atoms.point(values).entries
        assert [at(form, point) for *_, form in made] == [at(row, point) // divisor for row, divisor, _ in made]


@pytest.mark.parametrize("seed", SEEDS)
def test_reduction_keeps_the_count(seed):
    rng = random.Random(seed)
    slab = random_rows(rng, 5, 1)[0]
    rows = box(2, 3, 3) + random_rows(rng, 5, 2) + [slab, [rng.randint(0, 3) - slab[0], *(-a for a in slab[1:])]]
    atoms, polyhedron = Atoms(1), Polyhedron(random_rows(rng, 5, seed % 2, 2), rows, 2, 3)
    reduced = atoms.reduce(polyhedron)
    for value in range(-3, 4):
        point, found = atoms.point([value]).entries, 0
        if reduced and holds(reduced.context, point):
            factors = [
                points_by_hand(factor, point, {1: 200, 2: 30, 3: 3}[factor.dimension]) for factor in reduced.factors
            ]
            found = reduced.multiplier * math.prod([at(row, point) for row in reduced.lengths] + factors)
        assert found == points_by_hand(polyhedron, point, 3)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_route_for_a_fixed_polytope(seed):
    polyhedron, _, reduced = one_factor(random.Random(seed), 1, 2 + seed % 3, 3, 9)
    (factor,) = reduced.factors
    expected = points_by_hand(polyhedron, [1], 3)
    assert count_by_cones(factor, 2, math.inf)[0] == expected
    assert count_without_primes(factor, math.inf) == expected
    assert Enumeration.prepare(factor, math.inf).count(2, math.inf) == expected
    shares = [count_by_cones(factor, 1, math.inf, 0, share, 5) for share in range(5)]
    assert sum(residue for residue, *_ in shares) % shares[0][1] == expected


@pytest.mark.parametrize("bits", [20, 40, 70])
def test_cones_of_large_index_against_the_readable_pipeline(bits):
    rng = random.Random(bits)
    rows = [
        [0, 1, 0],
        [0, 0, 1],
        *([2 ** (2 * bits), -rng.getrandbits(bits), s * rng.getrandbits(bits)] for s in (1, -1)),
    ]
    (factor,) = Atoms(0).reduce(Polyhedron([], rows, 1, 2)).factors
    expected = geometry.count_integer_points(geometry.Polytope(rows))
    assert count_by_cones(factor, 1, math.inf)[0] == count_without_primes(factor, math.inf) == expected


@pytest.mark.parametrize("scale", [1, 2**70])
@pytest.mark.parametrize("seed", range(4))
def test_enumeration_by_slices(seed, scale):
    """Forty dense rows make the projections too long. The points are those of {0, 1, 2}^7 that keep all rows."""
    rng, dimension = random.Random(seed), 7
    dense = [[a * scale + rng.randrange(scale) for a in row] for row in random_rows(rng, dimension + 1, 40)]
    rows = [[row[0] + 6 * scale, *row[1:]] for row in dense] + box(1, dimension, 1)
    polyhedron = Polyhedron([], rows, 1, dimension)
    (factor,) = Atoms(0).reduce(polyhedron).factors
    plan = Enumeration.prepare(factor, math.inf)
    assert plan.count(1, math.inf) == plan.count(3, math.inf) == points_by_hand(polyhedron, [1], 1) > 1


def test_rows_that_are_not_reduced_are_refused():
    with pytest.raises(ValueError, match="not a reduced polytope"):
        count_by_cones(Polyhedron([], [[0, 1, 0], [0, 0, 1], [65536, -244, -220]], 1, 2), 1, math.inf)


@pytest.mark.parametrize("seed", SEEDS)
def test_guarded_cones_and_their_chambers(seed):
    polyhedron, atoms, reduced = one_factor(random.Random(seed), 3, 2, 3, 3)
    cones = GuardedCones(atoms, reduced.factors[0], reduced.context)
    cones.decompose(atoms)
    chambers = cones.chambers(atoms)
    for values in GRID[::3]:
        point = atoms.point(values)
        expected = points_by_hand(polyhedron, point.entries, 3)
        if not holds(reduced.context, point.entries):
            assert expected == 0
            continue
        assert cones.count(point) == expected
        active = cones.active(point)
        assert [own for cell, own in chambers if holds(cell, point.entries)] == ([active] if active else [])


@pytest.mark.parametrize("seed", SEEDS)
def test_overlay_and_coalesce(seed):
    atoms = Atoms(2)
    cells = random_cells(random.Random(seed), atoms, 4)
    parts = atoms.overlay(cells)
    joined = atoms.coalesce([cell for cell, _ in parts])
    for point in (atoms.point(values).entries for values in GRID):
        covering = [i for i, cell in enumerate(cells) if holds(cell, point)]
        assert [sorted(own) for cell, own in parts if holds(cell, point)] == ([covering] if covering else [])
        assert sum(holds(cell, point) for cell in joined) == bool(covering)


def test_relations():
    atoms = Atoms(2)
    column = len(atoms.floor([0, 1, 1], 8)) - 1
    cell = atoms.intersect(Cell([[1, 2, -1]], [[-3, 1], [4, -1]]), Cell([], []))
    relations = atoms.relations(cell, [column])
    assert [relation[0] for relation in relations] == [2, column]
    for point in (atoms.point([n, 2 * n + 1]).entries for n in (3, 4)):
        assert all(point[own] * divisor == at(form, point) for own, form, divisor in relations)


def test_may_overlap():
    rng = random.Random(0)
    corners = [(rng.randint(0, 20), rng.randint(0, 20)) for _ in range(40)]
    squares = [Polyhedron([], [[-x, 1], [x + 3, -1], [-y, 0, 1], [y + 3, 0, -1]], 2, 1) for x, y in corners]
    near = [
        [j for j, b in enumerate(corners[:i]) if max(abs(a[0] - b[0]), abs(a[1] - b[1])) <= 3]
        for i, a in enumerate(corners)
    ]
    assert may_overlap(squares, 1) == near
