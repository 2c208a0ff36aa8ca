"""The kernel, the Python pipeline and isl's enumeration against each other, on seeded random sets."""

import random

import pytest
from support.polyhedra import integer_points, random_rows
from support.random_sets import points_at, random_set, set_of_rows

import barvinok_isl as bi

WORD_SIZES = [31, 63, 127]


def counts(obj, methods, params=None):
    return {method: bi.count(obj, params, method=method) for method in methods}


def agree(obj, expected, *more_methods, params=None):
    methods = ("auto", "kernel", *more_methods)
    assert counts(obj, methods, params) == dict.fromkeys(methods, expected), (obj, params)


def box(dim, low, high):
    return [[end, *(sign * (i == j) for j in range(dim))] for i in range(dim) for sign, end in ((1, -low), (-1, high))]


def near(rng, bits):
    return rng.choice([-1, 1]) * (
        2**bits + rng.choice([rng.randint(-2, 2), rng.randint(-(2**bits) // 2, 2**bits // 2)])
    )


def simplex(rng, dim, size, reach):
    """A knapsack with one more cut. No coefficient is a unit, so that nothing is summed out before the cones."""
    weights = [[reach + rng.randint(0, size), *(-rng.randint(2, size) for _ in range(dim))]]
    cut = [[reach // 3, *(rng.choice([-1, 1]) * rng.randint(2, size) for _ in range(dim))]]
    return box(dim, 0, 0)[::2] + weights + cut


def transformed(rng, rows, multiplier, steps=6):
    """The rows after a random unimodular change of variables and a translation, in another order."""
    rows, dim = [list(row) for row in rows], len(rows[0]) - 1
    for _ in range(steps):
        target, source = rng.sample(range(dim + 1), 2)
        factor = multiplier() if source else 0  # Column 0 is the constant: adding to it translates.
        for row in rows:
            row[target] += factor * row[source]
    rng.shuffle(rows)
    return rows


@pytest.mark.parametrize("dim", [1, 2, 3, 4, 5])
def test_degenerate_flat_and_empty_polytopes(dim):
    rng, seen = random.Random(dim), set()
    for trial in range(60):
        inequalities, equations = random_rows(rng, dim, boxed=True)
        points = set_of_rows(inequalities, equations, dim)
        expected = len(integer_points(points))
        agree(points, expected, "enumerate", *["reference"] * (dim < 4 and trial < 25))
        agree(bi.Polytope(inequalities, equations, dim), expected, "enumerate")
        seen.add(min(expected, 2))
    assert {0, 2} <= seen


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_polyhedra_that_may_be_infinite(dim):
    rng = random.Random(dim)
    for _ in range(60):
        rows = random_rows(rng, dim, boxed=False)
        points = set_of_rows(*rows, dim)
        for obj in (points, bi.Polytope(*rows, dim)):
            if points.is_empty() or points.is_bounded():
                agree(obj, len(integer_points(points)), "enumerate", "reference")
                continue
            for method in ("auto", "kernel", "enumerate", "reference"):
                with pytest.raises(bi.UnboundedError):
                    bi.count(obj, method=method)


@pytest.mark.parametrize("dim", [2, 3, 4])
def test_many_facets_through_one_vertex(dim):
    rng = random.Random(dim)
    for trial in range(12):
        apex = [[0, *(rng.randint(-3, 3) for _ in range(dim - 1)), rng.randint(1, 3)] for _ in range(2 * dim + 1)]
        points = set_of_rows(apex + box(dim, -3, 3), [], dim)
        agree(points, len(integer_points(points)), "enumerate", *["reference"] * (dim < 4 and trial < 3))


@pytest.mark.parametrize("dim", [1, 2, 3])
def test_unions_strides_floors_and_existential_variables(dim):
    rng = random.Random(dim)
    for trial in range(40):
        points, n = random_set(rng, dim, ["N"]).union(random_set(rng, dim, ["N"])), rng.randint(-2, 4)
        agree(
            points, len(points_at(points, [n])), "enumerate", *["reference"] * (dim < 3 and trial < 8), params={"N": n}
        )


@pytest.mark.parametrize("bits", WORD_SIZES)
@pytest.mark.parametrize("dim", [2, 3])
def test_coefficients_around_a_word_size(dim, bits):
    rng = random.Random(bits)
    for trial in range(8 if dim == 2 else 2):
        cuts = [
            [abs(near(rng, bits)) * rng.randint(0, 3), *(near(rng, bits) for _ in range(dim))] for _ in range(4 - dim)
        ]
        points = set_of_rows(cuts + box(dim, -4, 4), [], dim)
        agree(points, len(integer_points(points)), "enumerate", *["reference"] * (dim == 2 and trial < 3))


@pytest.mark.parametrize("bits", WORD_SIZES)
def test_large_polygons_with_large_coefficients(bits):
    rng = random.Random(bits)
    for _ in range(3):
        polygon = bi.Polytope(simplex(rng, 2, 2**bits, 2 ** (2 * bits)), [], 2)
        agree(polygon, bi.count(polygon, method="reference"))


@pytest.mark.parametrize("bits", WORD_SIZES)
def test_equations_with_large_coefficients(bits):
    rng = random.Random(bits)
    for _ in range(6):
        normal, point = [near(rng, bits) for _ in range(4)], [rng.randint(-3, 3) for _ in range(4)]
        equation = [-sum(a * x for a, x in zip(normal, point, strict=True)), *normal]
        points = set_of_rows(box(4, -3, 3), [equation], 4)
        agree(points, len(integer_points(points)), "enumerate")


@pytest.mark.parametrize("bits", WORD_SIZES)
@pytest.mark.parametrize("dim", [2, 3, 4])
def test_a_small_polytope_keeps_its_count_under_a_huge_unimodular_map(dim, bits):
    rng = random.Random(bits + dim)
    for _ in range(5):
        rows = simplex(rng, dim, 7, 25)
        image = bi.Polytope(transformed(rng, rows, lambda: near(rng, bits)), [], dim)
        agree(image, len(integer_points(set_of_rows(rows, [], dim))), "enumerate")


@pytest.mark.parametrize("bits", WORD_SIZES)
@pytest.mark.parametrize("dim", [3, 4, 5])
def test_a_huge_polytope_keeps_its_count_under_unimodular_maps_and_cuts(dim, bits):
    rng = random.Random(bits + dim)
    rows = simplex(rng, dim, 12, 2**bits)
    whole = bi.count(bi.Polytope(rows, [], dim), method="kernel")
    assert whole > 2**bits
    for _ in range(2):
        agree(bi.Polytope(transformed(rng, rows, lambda: rng.randint(-9, 9)), [], dim), whole)
    cut = [rng.randint(0, 99), 3, -2, *(rng.randint(-3, 3) for _ in range(dim - 2))]
    halves = [bi.count(bi.Polytope([*rows, side], [], dim)) for side in (cut, [-1 - cut[0], *(-a for a in cut[1:])])]
    assert min(halves) > 0 and sum(halves) == whole


@pytest.mark.parametrize("bits", [15, 21, 31, 32, 33, 62, 63, 64])
def test_large_polytopes_with_large_coefficients_count_alike_in_any_order_of_variables(bits):
    rng = random.Random(bits)
    for _ in range(4):
        cuts = [[abs(near(rng, bits)), *rng.sample([0, near(rng, bits), near(rng, bits)], 3)] for _ in range(2)]
        rows = box(3, -1, 19 * 2**bits) + cuts
        orders = [(0, 1, 2, 3), (0, 3, 1, 2), (0, 2, 1, 3)]
        images = [bi.Polytope(rng.sample([[row[i] for i in order] for row in rows], 8), [], 3) for order in orders]
        assert len({bi.count(image, method="kernel") for image in images}) == 1, rows


@pytest.mark.parametrize(("dim", "size", "reach"), [(3, 900, 40_000), (5, 60, 900), (6, 30, 300)])
def test_any_number_of_threads_gives_the_same_count(dim, size, reach):
    polytope = bi.Polytope(simplex(random.Random(dim), dim, size, reach), [], dim)
    found = {
        bi.count(polytope, method=method, threads=threads)
        for method in ("auto", "kernel", "enumerate")
        for threads in (1, 2, 3, 16)
    }
    assert len(found) == 1 and found.pop() > 1000
