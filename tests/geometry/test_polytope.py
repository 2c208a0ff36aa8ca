import pickle
import random
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from itertools import product

import flint
import islpy as isl
import numpy as np
import pytest
from support.polyhedra import random_polytope

from barvinok_isl import InputError, LimitError, ParseError, Polytope

TRIANGLE = Polytope([(0, 1, 0), (0, 0, 1), (7, -2, -2)])


@pytest.mark.parametrize(
    "half", [Fraction(7, 2), "7/2", "3.5", 3.5, np.float32(3.5), Decimal("3.5"), flint.fmpq(7, 2), np.str_("7/2")]
)
def test_rational_data_is_read_exactly(half):
    assert Polytope([(0, 1, 0), (0, 0, 1), (half, -1, -1)]) == TRIANGLE


@pytest.mark.parametrize("dtype", [np.int8, np.int64, float, object])
def test_numpy_arrays_become_python_integers(dtype):
    polytope = Polytope(np.array(TRIANGLE.inequalities, dtype=dtype))
    assert polytope == TRIANGLE
    assert {type(entry) for row in polytope.inequalities for entry in row} == {int}
    assert (
        Polytope.from_inequalities(np.array([[-1, 0], [0, -1], [2, 2]], dtype), np.array([0, 0, 7], dtype)) == TRIANGLE
    )


def test_unsigned_arrays_do_not_wrap_when_negated():
    polytope = Polytope.from_inequalities(np.array([[2**63]], np.uint64), np.array([1], np.uint64))
    assert polytope.inequalities == ((1, -(2**63)),)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([(0.1, 1)],), "inequality 1 holds the float 0.1"),
        (([(1e23, 1)],), "not exact"),
        (([(np.float32(0.1), 1)],), "not exact"),
        (([(float("inf"), 1)],), "not a finite number"),
        (([(float("nan"), 1)],), "not a finite number"),
        (([(None, 1)],), "rational numbers, not NoneType"),
        (([(1j, 1)],), "rational numbers, not complex"),
        (([(0, 1), (0, 1, 2)],), "inequality 2 has 3 entries, not 2"),
        (([(0, 1)], [(0, 1, 2)]), "equation 1 has 3 entries, not 2"),
        (([0, 1],), "inequality 1 must be a sequence"),
        (("{ [i] : i > 0 }",), "must be a sequence, not str"),
        (([()],), "constant term"),
        (([],), "dimension stated"),
        (([], [], -1), "at least 0"),
        (([(0, 1)], [], 2), "stated as 2"),
    ],
)
def test_bad_rows_are_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        Polytope(*arguments)


def test_dimension_limit():
    with pytest.raises(LimitError, match="dimension"):
        Polytope([], dim=10**9)


def test_vertices_are_exact_and_sorted():
    assert TRIANGLE.vertices == ((0, 0), (0, Fraction(7, 2)), (Fraction(7, 2), 0))
    octahedron = Polytope([(1, *signs) for signs in product((1, -1), repeat=3)])
    assert set(octahedron.vertices) == {v for v in product((-1, 0, 1), repeat=3) if sum(map(abs, v)) == 1}


@pytest.mark.parametrize(
    ("polytope", "vertices", "empty", "bounded"),
    [
        (Polytope([], dim=0), ((),), False, True),
        (Polytope([(-1,)]), (), True, True),
        (Polytope([], dim=2), (), False, False),
        (Polytope([(0, 1, 0), (0, 0, 1)]), ((0, 0),), False, False),
        (Polytope([(0, 1, 0), (1, -1, 0)]), (), False, False),
        (Polytope([(-1, 1, 0), (0, -1, 0)]), (), True, True),
        (Polytope([(-1, 1, 0), (0, -1, 0), (0, 0, 1)]), (), True, True),
        (Polytope([], [(-1, 2)]), ((Fraction(1, 2),),), False, True),
    ],
)
def test_shapes(polytope, vertices, empty, bounded):
    assert (polytope.vertices, polytope.is_empty(), polytope.is_bounded()) == (vertices, empty, bounded)


def test_hull_of_the_vertices_is_the_polytope():
    rng = random.Random(1)
    for _ in range(60):
        polytope = random_polytope(rng, rng.randint(0, 3))
        hull = Polytope.from_vertices(polytope.vertices * 2, dim=polytope.dim)
        assert hull.vertices == polytope.vertices
        assert hull.is_bounded()
        assert hull.to_isl().is_equal(polytope.to_isl())


def test_hull_with_rays():
    wedge = Polytope.from_vertices([(1, 1)], rays=[(1, 0), (1, 2)])
    assert set(wedge.inequalities) == {(-1, 0, 1), (-1, 2, -1)}


def test_contains():
    assert ("7/4", "7/4") in TRIANGLE
    assert not TRIANGLE.contains((2, 2))
    assert (1, 2) not in Polytope([], [(0, 1, -1)])
    with pytest.raises(InputError, match="3 entries, not 2"):
        TRIANGLE.contains((1, 1, 1))


@pytest.mark.parametrize("factor", [3, Fraction(2, 3), -2, 0])
def test_dilation_scales_the_vertices(factor):
    segment = Polytope.from_vertices([(1, 2), ("5/2", 3)])
    assert set(segment.dilate(factor).vertices) == {(factor * x, factor * y) for x, y in segment.vertices}
    assert segment.dilate(factor).is_bounded()
    assert Polytope([(-1, 1), (0, -1)]).dilate(factor).is_empty()


def test_isl_round_trip_keeps_names_and_points():
    points = isl.BasicSet("{ [i, j, k] : 0 <= j <= i < 10 and k = i + j }")
    for source in (points, points.to_set(), isl.UnionSet(str(points)), str(points)):
        polytope = Polytope.from_isl(source)
        assert polytope.names == ("i", "j", "k")
        assert polytope.to_isl().is_equal(points)


@pytest.mark.parametrize(
    ("text", "vertices"),
    [
        ("{ [x] : 1 <= 3x <= 2 }", [("1/3",), ("2/3",)]),
        ("{ S[x, y] : 2y = 1 and 0 <= x <= 1/2 }", [(0, "1/2"), ("1/2", "1/2")]),
        ("[N] -> { [x] : 0 < x < 5 }", [(1,), (4,)]),
        ("{ [x] : 0 <= x <= 1 or 1 <= x <= 3 }", [(0,), (3,)]),
        ("{ [x] : 0 <= x <= min(4, 7) }", [(0,), (4,)]),
        ("{ [x] : false }", []),
        ("{ [0:2, 5] }", [(0, 5), (2, 5)]),
    ],
)
def test_isl_text_keeps_rational_vertices(text, vertices):
    assert Polytope.from_isl(text).vertices == tuple(tuple(map(Fraction, vertex)) for vertex in vertices)


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        ("[N] -> { [i] : 0 <= i < N }", InputError, "depends on N"),
        ("{ [i] : i = 0 or i = 5 or i = 7 }", InputError, "union|stride"),
        ("{ [i] : exists k : i = 2k and 0 <= i < 9 }", InputError, "stride"),
        ("{ A[i] : 0 <= i < 3; B[i] : 0 <= i < 3 }", InputError, "one space"),
        ("{ [i] : ", ParseError, "ends before"),
        (isl.Map("{ [i] -> [i] }"), InputError, "a set, not Map"),
    ],
)
def test_sets_that_are_no_polytope(source, error, message):
    with pytest.raises(error, match=message):
        Polytope.from_isl(source)


def test_numbers_of_any_length():
    long = 10**5000 + 1
    segment = Polytope([(0, 1), (long, -1)])
    assert segment.vertices == ((0,), (long,))
    assert Polytope.from_isl(segment.to_isl()).vertices == segment.vertices
    assert len(repr(segment)) > 5000


def test_pickle_repr_and_hash():
    named = Polytope([(0, 1, 0)], [(1, 1, -1)], names=["i", "j"])
    assert named.vertices == ((0, 1),)
    copy = pickle.loads(pickle.dumps(named))
    assert (copy, hash(copy), copy.names, copy.vertices) == (named, hash(named), ("i", "j"), ((0, 1),))
    assert repr(named) == "Polytope([(0, 1, 0)], equations=[(1, 1, -1)], names=('i', 'j'))"
    assert repr(Polytope([], dim=2)) == "Polytope([], dim=2)"


def test_making_a_polytope_loads_no_heavy_library():
    code = (
        "import sys; from barvinok_isl.geometry import Polytope; Polytope([(0, 1), ('7/3', -1)]).dilate(2);"
        "print(sorted({'cdd', 'flint', 'numpy', 'islpy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "[]\n"
