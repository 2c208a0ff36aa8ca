"""IslFloors that hold two floors, which isl's own conversion to a quasi-polynomial gets wrong."""

import itertools
import pickle
import random

import islpy as isl
import pytest
from support.piecewise import value_at

import barvinok_isl as bi
from barvinok_isl._kernel._count import Atoms
from barvinok_isl._support.conversions import from_val
from barvinok_isl.islpy_methods import apply_pw_qpolynomial
from barvinok_isl.quasipolynomial.floors import IslFloors
from barvinok_isl.text.expression import parse_expression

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
    polynomial = IslFloors(atoms, SPACE).polynomial(column)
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


def random_floors(rng, x, y):
    """A nested floor plus a plain one, as isl text and as a function."""
    rows = [[rng.randint(-3, 3) for _ in range(3)] for _ in range(3)]
    times, inner, plain = rng.randint(2, 3), rng.randint(3, 5), rng.randint(3, 5)
    e, f, g = (f"({p}*{x} + {q}*{y} + {c})" for p, q, c in rows)

    def value(a, b):
        e, f, g = (p * a + q * b + c for p, q, c in rows)
        return (e + times * (f // inner)) // 7 + g // plain

    return f"floor(({e} + {times}*floor({f}/{inner}))/7) + floor({g}/{plain})", value


@pytest.mark.parametrize("seed", range(40))
def test_weights_on_a_domain_with_an_equality(seed):
    rng = random.Random(seed)
    (text, value), slope = random_floors(rng, "a", "b"), rng.randint(1, 3)
    line = f"0 <= a < 20 and b = {slope}a + 1"
    expected = sum(value(a, slope * a + 1) for a in range(20))
    total = bi.formula(f"{{ [a, b] -> {text} : {line} }}")
    assert total() == pickle.loads(pickle.dumps(total))() == expected
    assert (
        bi.formula(f"{{ A[a, b] -> {text} : {line}; A[a, b] -> 1 : a = b = 0; B[c] -> c : 0 < c < 4 }}")()
        == expected + 7
    )
    applied = apply_pw_qpolynomial(isl.Set(f"{{ [a, b] : {line} }}"), isl.PwQPolynomial(f"{{ [a, b] -> {text} }}"))
    assert value_at(applied, []) == expected


@pytest.mark.parametrize("seed", range(20))
def test_arithmetic_on_formulas_with_nested_floors(seed):
    rng = random.Random(seed)
    (first, f), (second, g) = random_floors(rng, "N", "M"), random_floors(rng, "N", "M")
    left = bi.formula(f"[N, M] -> {{ [i] : 0 <= i < {first} + 50 }}")
    right = bi.formula(f"[M, N] -> {{ [i] : 0 <= i < {second} + 50 }}")
    total, product, fixed = (left + right).to_isl(), (left * right).to_isl(), left.fix(N=3).to_isl()
    for n, m in itertools.product((-8, -1, 2, 7), repeat=2):
        assert value_at(total, [n, m]) == f(n, m) + g(n, m) + 100
        assert value_at(product, [n, m]) == (f(n, m) + 50) * (g(n, m) + 50)
        assert value_at(fixed, [m]) == f(3, m) + 50


def test_a_typed_weight_with_a_floor_of_two_floors():
    weight = parse_expression("floor((2*floor(a/3) + 3*floor(b/5))/7)", isl.Set("{ [a, b] }").get_space())
    for a, b in itertools.product((-9, 0, 4, 17), repeat=2):
        assert value_at(weight, [a, b]) == (2 * (a // 3) + 3 * (b // 5)) // 7
