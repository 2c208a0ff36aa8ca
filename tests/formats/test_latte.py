import itertools
import random
from fractions import Fraction

import pytest
from support.format_samples import assert_reads_as, assert_refused

from barvinok_isl import LimitError, Polytope, formats


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("2 2\n9 -2\n3 1", "{ [x] : -3 <= x <= 4 }"),
        ("2 2 9 -2 3 1", "{ [x] : -3 <= x <= 4 }"),
        ("2 2\n9\n-2\n3\n+1\n", "{ [x] : -3 <= x <= 4 }"),
        ("3 3\n0 1 0 0\n0 1 4 -1 -1", "{ [x, y] : x, y >= 0 and x + y <= 4 }"),
        ("3 3 0 1 0 0\n0 1 4 -1 -1", "{ [x, y] : x, y >= 0 and x + y <= 4 }"),
        ("2 2\n9/2 -1\n3.0e0 1", "{ [x] : -3 <= x <= 4 }"),
        ("1 3\n9 -2 -3\nlinearity 1 1\nnonnegative 2 1 2", "{ [0, 3]; [3, 1] }"),
        ("1 3\n9 -2 -3\nNONNEGATIVE 1\n2\nLinearity 1 1", "{ [x, y] : 2x + 3y = 9 and y >= 0 }"),
        ("24 cell\n* remark\n1 2 # size\n5 -1 // row\n% end", "{ [x] : x <= 5 }"),
        ("0 3\nnonnegative 1 2", "{ [x, y] : y >= 0 }"),
        ("1 1\n-2", "{ [] : false }"),
    ],
)
def test_inequalities(text, expected):
    assert_reads_as(text, expected)


def test_lines_that_look_like_rows_but_are_not_get_a_warning():
    with pytest.warns(UserWarning, match="f:2: row 1 should have 3 entries, but has 2 on its line"):
        assert_reads_as("2 3\n5 1\n0 5 0 1", "{ [x, y] : x, y >= -5 }")


def test_numbers_of_any_length():
    points = formats.read_string(f"2 2\n1{'0' * 5000} -1\n-{'9' * 5000} 1")
    assert points.count_val().to_python() == 2


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3 3\n1 0 0\n1 7/2 0\n1 0 7/2", "{ [x, y] : x, y >= 0 and x + y <= 3 }"),
        ("3 3\n2 0 0\n2 7 0\n2 0 7", "{ [x, y] : x, y >= 0 and x + y <= 3 }"),
        ("2 3\n1 0 0\n1 4 6", "{ [0, 0]; [2, 3]; [4, 6] }"),
        ("2 2\n1 3\n0 -1", "{ [x] : x <= 3 }"),
        ("0 3", "{ [x, y] : false }"),
    ],
)
def test_vertices(text, expected):
    assert_reads_as(text, expected, "latte-vrep")


@pytest.mark.parametrize("flat", [False, True])
def test_a_long_list_of_points_has_the_hull_of_all(flat):
    generator = random.Random(4)
    points = [[generator.randint(-9, 9) for _ in range(3)] for _ in range(90)]
    points = [(x, y, x - 2 * y if flat else z) for x, y, z in points]
    text = "90 4\n" + "".join(f"1 {x} {y} {z}\n" for x, y, z in points)
    assert formats.load_polytope(text, "latte-vrep", None).vertices == Polytope.from_vertices(points).vertices


def test_a_polytope_keeps_its_rational_vertices(tmp_path):
    for name, text in (("a.latte", "2 2\n7 -2\n0 1"), ("a.isl", "half\n{ [x] : 0 <= 2x <= 7 }")):
        (tmp_path / name).write_text(text)
        assert formats.read_polytope(tmp_path / name).vertices == ((0,), (Fraction(7, 2),))


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("3 3\n5 1 0\n5 0 1\n", 3, "the file ends before row 3 of 3"),
        ("2 3\n5 1 0\nlinearity 1 1", 3, "expected row 2 of 2"),
        ("1 3\n5 1 0\n5 0 1", 3, "past its declared number of rows"),
        ("2 3\n5 1\n5 0 1", 2, "row 1 should have 3 entries, but has 2"),
        ("2 3\n5 1 0 0\n5 0 1", 2, "row 1 should have 3 entries, but has 4"),
        ("3 3\n5 1 0 5\n0 1 7 1", 3, "should have 3 rows of 3 entries, but has 8 entries"),
        ("3 3\n5 1 0 5 0\n1 7 1 1 1", 3, "past its declared number of rows"),
        ("2 3\n5 1 0\n5 0", 3, "row 2 should have 3 entries, but has 2"),
        ("1 2\n5 1-2", 2, "'1-2' is not a number"),
        ("1 2\n5,5 1", 2, "'5,5' is not a number"),
        ("1 2\n5/0 1", 2, "division by zero"),
        ("1 2\n5.000 1", 2, "thousands or decimals"),
        ("1 2\n5 1\nlinearity 1 2", 3, "no row '2'"),
        ("1 2\n5 1\nnonnegative 1 0", 3, "no variable '0'"),
        ("1 2\n5 1\nlinearity 2 1\nnonnegative 1 1", 3, "shorter than"),
        ("1 2\n5 1\nlinearity 1 1 1", 3, "longer than"),
        ("3 3\n0 1 0\n0 0 1\n1 -1 -1\nlinearty 1 3", 5, "expected linearity, nonnegative"),
        ("-1 2\n5 1", 1, "expected the number of rows"),
    ],
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason)


def test_a_vertex_needs_a_positive_weight():
    assert_refused("2 2\n1 0\n-1 4", 3, "a vertex starts with a positive number", "latte-vrep")


@pytest.mark.parametrize(
    "template",
    [
        "{} {}\n5 1 0",
        "{} {}\n1 1 0\n0 2",
        "begin\n{} {} integer\n1 1 0\nend",
        "c\n{} {}\n",
        "amb_space {1}\ninequalities {0} sparse\n1:1;",
        "<OpenScop>\nC\nCONTEXT\n{} {} 0 0 0 1",
    ],
)
def test_a_huge_header_is_refused_before_any_row_is_read(template):
    sizes = {"matrix_entries": (10**12, 3), "dimension": (1, 10**6)}
    for (name, size), source in itertools.product(sizes.items(), ["f", None]):
        with pytest.raises(LimitError, match=f"declared at .*{name} ="):
            formats.read_string(template.format(*size), source=source)
