import random

import islpy as isl
import pytest

from barvinok_isl import InputError, Polytope, formats

pytestmark = pytest.mark.filterwarnings("error")

POLYHEDRA = [
    "{ [i, j] : 0 <= j <= i < 10 }",
    "{ [i, j] : -1 <= i, j <= 1 }",
    "{ [i, j] : i >= 0 and j >= i }",
    "{ [i, j] : i + j = 3 }",
    "{ [i, j] }",
    "{ [i] : false }",
    "{ [i] : 0 <= i < 5 or 5 <= i < 9 }",
    f"{{ [i] : -3 <= i <= 1{'0' * 5000} }}",
]


@pytest.mark.parametrize("format", formats.OUTPUT_FORMATS)
@pytest.mark.parametrize("text", POLYHEDRA, ids=lambda text: text[:40])
def test_round_trips_need_no_format_name(text, format):
    assert formats.read_string(formats.to_string(text, format)).is_equal(isl.Set(text))


@pytest.mark.parametrize("format", ["latte", "cdd", "polylib", "normaliz"])
def test_random_rational_polytopes_come_back_row_for_row(format):
    generator = random.Random(7)
    for _ in range(40):
        dim = generator.randint(1, 5)
        inequalities, equations = (
            [[generator.randint(-2, 2) for _ in range(dim + 1)] for _ in range(generator.randint(*sizes))]
            for sizes in ((1, 6), (0, 2))
        )
        polytope = Polytope(inequalities, equations)
        assert formats.load_polytope(formats.to_string(polytope, format), None, None) == polytope


@pytest.mark.parametrize(
    "text",
    [
        "[n, m] -> { [i] : 0 <= i < n and m > 3 }",
        "[n] -> { [i] : 0 <= i < n and i mod 3 = 1 }",
        "[n] -> { [i] : exists a, b : i = 3a + 5b and 0 <= a, b <= n }",
        "[n] -> { [i] : 0 <= i < n or -20 < i < -9 }",
    ],
)
def test_polylib_keeps_parameters_unions_and_existential_variables(text):
    assert formats.read_string(formats.to_string(text, "polylib")).is_equal(isl.Set(text))


@pytest.mark.parametrize(
    ("text", "format"),
    [("{ [i, j] : 0 <= j <= i < 30 and (i + j) mod 3 = 1 }", format) for format in ("latte", "cdd", "normaliz")]
    + [("{ [i] : 0 <= i < 60 and (i mod 2 = 0 or i mod 3 = 0 or i > 50) }", "polylib")],
)
def test_strides_become_variables_and_keep_the_count(text, format):
    with pytest.warns(UserWarning, match="the count is the same"):
        written = formats.to_string(text, format)
    assert formats.read_string(written).count_val() == isl.Set(text).count_val()


@pytest.mark.parametrize("format", formats.OUTPUT_FORMATS)
@pytest.mark.parametrize(("text", "count"), [("{ [] }", 1), ("{ [] : false }", 0), ("{ }", 0)])
def test_sets_without_coordinates(text, count, format):
    assert formats.read_string(formats.to_string(text, format)).is_empty() == (not count)


@pytest.mark.parametrize(
    ("equations", "goal"),
    [([], "NumberLatticePoints"), ([(1, -2, 0)], "LatticePoints"), ([(1, -1, 0), (2, 0, -1)], "LatticePoints")],
)
def test_normaliz_gets_a_goal_that_it_can_compute(equations, goal):
    assert formats.to_string(Polytope([(9, -1, -1)], equations), "normaliz").split()[-1] == goal


@pytest.mark.parametrize(
    ("obj", "format", "reason"),
    [
        ("[n] -> { [0:n] }", "latte", "no parameters; give values to n"),
        ("{ [0]; [5]; [7:9] }", "cdd", "not a union"),
        ("{ A[0]; B[0] }", "polylib", "cannot write polylib: .*one space, but this one has 2"),
        ("{ [0] -> [1] }", "normaliz", "cannot write normaliz: expected a set, not Map"),
        ([1, 2], "isl", "not from list"),
        ("{ [0] }", "cloog", "unknown format"),
    ],
)
def test_what_a_format_cannot_hold(obj, format, reason):
    with pytest.raises(InputError, match=reason):
        formats.to_string(obj, format)
