import random
from itertools import product

import flint
import pytest

from barvinok_isl import Cone, InputError
from barvinok_isl.geometry import triangulate, unimodular_decomp, unimodular_decomp_simplicial


def coordinates(cone, point):
    return flint.fmpq_mat(cone.rays).transpose().solve(flint.fmpq_mat([[x] for x in point])).entries()


def multiplicity(cones, point):
    return sum(cone.sign for cone in cones if min(coordinates(cone, point)) > 0)


def assert_adds_up(cone, parts, rng):
    """At points on no boundary, the signed parts have the indicator function of the cone."""
    normals = cone.dual().rays
    for inside in (True, False) * 10:
        weights = [rng.randint(1 if inside else -(10**30), 10**30) for _ in cone.rays]
        point = [sum(w * ray[i] for w, ray in zip(weights, cone.rays, strict=True)) for i in range(cone.d)]
        contained = all(sum(a * x for a, x in zip(normal, point, strict=True)) > 0 for normal in normals)
        assert multiplicity(parts, point) == cone.sign * contained


def random_simplicial(rng, dim, size):
    while not (cone := Cone([[rng.randint(-size, size) for _ in range(dim)] for _ in range(dim)])).get_index():
        pass
    return cone


def test_attributes_and_index():
    cone = Cone([[2, 0], ["1/2", "3/2"]], -1)
    assert (cone.rays, cone.sign, cone.d, cone.get_index()) == ([(2, 0), (1, 3)], -1, 2, 6)
    assert repr(cone) == "Cone([(2, 0), (1, 3)], sign=-1)"
    assert Cone([(1, 0, 0), (0, 1, 0)]).get_index() == Cone([(1, 1), (2, 2)]).get_index() == 0


def test_bad_cones_are_refused():
    with pytest.raises(InputError, match="sign"):
        Cone([(1,)], 2)
    with pytest.raises(InputError, match="ray 2 has 1 entries"):
        Cone([(1, 0), (1,)])
    with pytest.raises(InputError, match="triangulate"):
        Cone([(1, 0), (1, 1), (0, 1)]).get_sample_point()
    with pytest.raises(InputError, match="3 independent rays"):
        unimodular_decomp(Cone([(1, 0, 0), (1, 2, 0)]))


def test_sample_point_at_least_halves_the_index():
    rng = random.Random(2)
    for _ in range(100):
        cone = random_simplicial(rng, rng.randint(1, 5), rng.choice([3, 50, 2**70]))
        weights = coordinates(cone, cone.get_sample_point())
        assert max(weights) > 0
        assert cone.get_index() == 1 or 2 * max(map(abs, weights)) <= 1


def test_dual_of_the_dual():
    square = Cone([(1, 0, 1), (0, 1, 1), (-1, 0, 1), (0, -1, 1)], -1)
    assert square.dual() == Cone([(a, b, 1) for a in (1, -1) for b in (1, -1)], -1)
    assert Cone([*square.rays, (0, 0, 5)], -1).dual().dual() == square
    assert Cone([(3, 1), (1, 2)]).dual().dual() == Cone([(3, 1), (1, 2)])
    assert Cone([], d=1).dual() == Cone([(1,), (-1,)])
    assert Cone([(1,), (-1,)]).dual() == Cone([], d=1)


@pytest.mark.parametrize(
    "rays",
    [
        [(1, *signs) for signs in product((1, -1), repeat=2)],
        [(1, *signs) for signs in product((1, -1), repeat=3)],
        [(1, *signs) for signs in product((1, -1), repeat=4)],
        [(1, *point) for point in product((-1, 0, 1), repeat=3)],
        [(1, x, y) for x, y in product(range(-5, 6), repeat=2) if x * x + y * y == 25],
        [(1, 0), (0, 1), (-1, 0)],
        [(1, 0), (0, 1), (-1, 0), (0, -1)],
        [(1, 0), (2, 0), (0, 0), (1, 1), (1, 1), (0, 3)],
    ],
)
def test_triangulation_of_degenerate_lifts(rays):
    rng = random.Random(3)
    cone = Cone(rng.sample(rays, len(rays)))
    parts = triangulate(cone)
    assert all(part.get_index() for part in parts)
    assert_adds_up(cone, parts, rng)


def test_triangulation_of_a_flat_cone():
    parts = triangulate(Cone([(3, 1, 0), (1, 1, 0), (1, 3, 0)]))
    assert parts == [Cone([(3, 1, 0), (1, 1, 0)]), Cone([(1, 1, 0), (1, 3, 0)])]


def test_signed_decomposition():
    rng = random.Random(4)
    for dim, size in [(1, 9), (2, 9), (2, 2**64), (3, 4), (3, 40), (4, 5)] * 3:
        cone = Cone(random_simplicial(rng, dim, size).rays, rng.choice([1, -1]))
        parts = unimodular_decomp_simplicial(cone)
        assert {part.get_index() for part in parts} == {1}
        if size < 100:
            assert_adds_up(cone, parts, rng)
        else:
            assert len(parts) < 4 * size.bit_length()


def test_decomposition_of_a_cone_that_is_not_simplicial():
    cone = Cone([(3, 0, 1), (0, 5, 1), (-2, 0, 1), (0, -7, 2), (2, 4, 1)])
    parts = unimodular_decomp(cone)
    assert {part.get_index() for part in parts} == {1}
    assert_adds_up(cone, parts, random.Random(5))
