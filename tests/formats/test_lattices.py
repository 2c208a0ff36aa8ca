import itertools
import random

import islpy as isl
import pytest

from barvinok_isl._support.vectors import dot
from barvinok_isl.formats.lattices import lattice_constraints


@pytest.mark.parametrize("seed", range(25))
def test_the_constraints_of_a_lattice_hold_on_exactly_its_points(seed):
    generator = random.Random(seed)
    vectors = [tuple(generator.randint(-4, 4) for _ in range(3)) for _ in range(generator.randint(1, 4))]
    equations, congruences = lattice_constraints(vectors, 3)
    found = {
        point
        for point in itertools.product(range(-4, 5), repeat=3)
        if not any(dot(row, point) for row in equations)
        and not any(dot(form, point) % modulus for form, modulus in congruences)
    }
    factors = [f"k{i}" for i in range(len(vectors))]
    sums = (" + ".join(f"{entry}*{k}" for entry, k in zip(axis, factors)) for axis in zip(*vectors))  # noqa: B905
    lattice = isl.Map(f"{{ [{', '.join(factors)}] -> [{', '.join(sums)}] }}").range()
    expected = set()
    lattice.intersect(isl.Set("{ [-4:4, -4:4, -4:4] }")).foreach_point(
        lambda point: expected.add(tuple(point.get_coordinate_val(isl.dim_type.set, i).to_python() for i in range(3)))
    )
    assert found == expected
