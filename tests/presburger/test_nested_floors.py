"""Floors that hold two floors, which isl's own conversion to a quasi-polynomial gets wrong."""

import itertools
import random

import islpy as isl
import pytest

import barvinok_isl as bi
from barvinok_isl._kernel._count import Atoms
from barvinok_isl.presburger.floors import Floors
from barvinok_isl.presburger.objects import from_val

SPACE = isl.Space.set_alloc(isl.DEFAULT_CONTEXT, 1, 1)
SQUARE = "0 <= a, b < 30"


@pytest.mark.parametrize("seed", range(60))
def test_a_floor_of_floors_keeps_its_values(seed):
    rng, atoms = random.Random(seed), Atoms(2)
    divisor = rng.choice([3, 5, 8])  # equal divisors make isl reorder the inner floors
    for _ in range(rng.randint(2, 3)):
        atoms.floor([rng.randrange(divisor) for _ in range(3)], divisor)
    atoms.floor([rng.randrange(20) for _ in range(atoms.width)], rng.choice([7, 20, 80]))
    column = atoms.width - 1
    polynomial = Floors(atoms, SPACE).polynomial(column)
    for n, i in itertools.product((-9, 0, 4, 17), repeat=2):
        point = isl.Point.zero(SPACE).set_coordinate_val(isl.dim_type.param, 0, isl.Val(n))
        point = point.set_coordinate_val(isl.dim_type.set, 0, isl.Val(i))
        assert from_val(polynomial.eval(point)) == atoms.point([n, i]).entries[column]


@pytest.mark.parametrize(("p", "q"), list(itertools.product(range(1, 7), repeat=2)))
def test_text_is_summed_right_or_refused(p, q):
    expected = sum(a * ((p * (a // 3) + q * (b // 5)) // 7) for a in range(30) for b in range(30))
    try:
        found = bi.formula(f"{{ [a, b] -> a * floor(({p}*floor(a/3) + {q}*floor(b/5))/7) : {SQUARE} }}")()
    except bi.ParseError as error:
        assert "a variable of its own" in str(error) and error.column == 17
        inner = "u = floor(a/3) and v = floor(b/5)"
        found = bi.formula(f"{{ [a, b, u, v] -> a * floor(({p}u + {q}v)/7) : {SQUARE} and {inner} }}")()
    assert found == expected


def test_such_a_floor_in_a_condition_is_read():
    total = bi.formula(f"{{ [a, b] -> a : {SQUARE} and floor((2*floor(a/3) + 3*floor(b/5))/7) = 2 }}")()
    assert total == sum(a for a in range(30) for b in range(30) if (2 * (a // 3) + 3 * (b // 5)) // 7 == 2)
