"""Each route of a weighted sum alone, against a sum term by term. The cones run on flint, the others in the kernel."""

import itertools
import math
import random
from fractions import Fraction

import islpy as isl
import pytest
from support.piecewise import value_at

import barvinok_isl as bi
from barvinok_isl._kernel._count import Polyhedron
from barvinok_isl.counting.parametric.cone_summation import add_by_cones
from barvinok_isl.counting.parametric.summands import Summands
from barvinok_isl.counting.parametric.sums import PlacedWeight, add_by_residues, add_directly
from barvinok_isl.quasipolynomial.results import Builder

GRID = [(-3, 1), (0, 0), (1, 4), (2, -1), (3, 3), (5, 2), (6, 6)]
REACH = range(-2, 7)
ROUTES = {
    "directly": add_directly,
    "by residues": lambda summands, polyhedron, weight: add_by_residues(summands, polyhedron, weight, 200),
    "by cones": lambda summands, polyhedron, weight: add_by_cones(summands, polyhedron, *weight),
}


def random_problem(rng):
    """Rows over (1, N, M) and the variables, which stay within REACH on the GRID."""
    dimension = rng.randint(1, 2)
    width = 3 + dimension

    def row(entries):
        return [entries.get(column, 0) for column in range(width)]

    rows = [row({0: rng.randint(0, 2), column: 1}) for column in range(3, width)]
    rows += [row({rng.randint(1, 2): 1, column: -rng.choice((1, 1, 2))}) for column in range(3, width)]
    others = [[rng.randint(-2, 2) for _ in range(width)] for _ in range(rng.choice((0, 0, 1, 2)))]
    equalities = [others.pop()] if others and rng.random() < 0.2 else []
    floors = [
        ([rng.randint(-2, 2) for _ in range(width + i)], rng.randint(2, 3))  # the second may hold the first
        for i in range(rng.choice((0, 0, 1, 2)) if dimension == 1 else rng.choice((0, 0, 1)))
    ]
    scale = rng.choice((1, 1, 2**70))
    terms = [(rng.choices(range(1, width + len(floors)), k=k), scale * rng.randint(-3, 3)) for k in range(3)]
    return Polyhedron(equalities, rows + others, 3, dimension), PlacedWeight(terms, rng.randint(1, 3), floors)


def term_by_term(polyhedron, weight, parameters):
    def form(row):
        return sum(a * x for a, x in zip(row, point, strict=False))

    total = 0
    for variables in itertools.product(REACH, repeat=polyhedron.dimension):
        point = [1, *parameters, *variables]
        if all(form(row) >= 0 for row in polyhedron.inequalities) and not any(map(form, polyhedron.equalities)):
            for row, divisor in weight.floors:
                point.append(form(row) // divisor)
            total += sum(c * math.prod(point[column] for column in columns) for columns, c in weight.terms)
    return Fraction(total, weight.denominator)


@pytest.mark.parametrize("route", ROUTES)
def test_a_route_alone(route):
    rng, taken = random.Random(1), 0
    for _ in range(120):
        polyhedron, weight = random_problem(rng)
        summands = Summands(2)
        if not ROUTES[route](summands, polyhedron, weight):
            assert len(summands.products) == 0
            assert summands.products.atoms.width == 3
            continue
        taken += 1
        summands.decompose()
        atoms, pieces = summands.pieces(None)
        written = Builder(atoms, isl.DEFAULT_CONTEXT, 2, 0).piecewise(pieces)
        for parameters in GRID:
            expected = term_by_term(polyhedron, weight, parameters)
            assert summands.value(parameters) == expected
            assert value_at(written, parameters) == expected
    assert taken >= {"directly": 50, "by residues": 100, "by cones": 120}[route]


@pytest.mark.parametrize(("divisor", "route"), [(8, "summation by residues"), (9, "guarded cones")])
def test_one_floor_leaves_the_tables_past_eight_classes(divisor, route):
    stats = bi.Stats()
    total = bi.summate(f"[N] -> {{ [i] -> i * floor(i/{divisor}) : 0 <= i < N }}", stats=stats)
    assert route in stats.strategies
    for size in range(40):
        assert value_at(total, [size]) == sum(i * (i // divisor) for i in range(size))


def test_several_floors_need_no_cones():
    stats = bi.Stats()
    weight = "(i - floor((i + 1)/3)) * floor(j/5) * floor((2i + j + k)/8)"
    total = bi.summate(f"[N] -> {{ [i, j, k] -> {weight} : 0 <= i <= j <= k < N }}", stats=stats)
    assert list(stats.strategies) == ["summation by residues"]
    for size in (0, 1, 7, 23, 41):
        points = itertools.combinations_with_replacement(range(size), 3)
        expected = sum((i - (i + 1) // 3) * (j // 5) * ((2 * i + j + k) // 8) for i, j, k in points)
        assert value_at(total, [size]) == expected


def test_periods_too_long_for_a_table_go_to_cones():
    stats = bi.Stats()
    total = bi.formula("[N] -> { [i, j] -> floor(i/5000) * floor(j/7000) : 0 <= i <= j < N }", stats=stats)
    assert "guarded cones" in stats.strategies
    below = list(itertools.accumulate(i // 5000 for i in range(22000)))
    assert total(22000) == sum(own * (j // 7000) for j, own in enumerate(below))


def test_a_table_is_written_with_the_fewest_floors():
    total = bi.summate("[N] -> { [i] -> floor((3i + 3)/8) - floor(3i/8) : 0 <= i < N }")
    assert str(total).count("floor") == 1
    assert [value_at(total, [size]) for size in range(20)] == [3 * size // 8 for size in range(20)]


def test_a_weight_that_vanishes_on_an_unbounded_set_has_a_sum():
    assert bi.formula("{ [i, j] -> i - j : i = j and i >= 0 }")() == 0
    with pytest.raises(bi.UnboundedError):
        bi.formula("{ [i, j] -> i + j : i = j and i >= 0 }")()
