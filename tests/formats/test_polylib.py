from fractions import Fraction

import pytest
from support.format_samples import assert_reads_as, assert_refused

from barvinok_isl import ParseError, formats

UP_TO = "2 4\n1 1 0 0\n1 -1 1 0\n"
EVEN = "3 5\n0 1 -2 0 0\n1 1 0 0 0\n1 -1 0 1 0\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (UP_TO + "0 3\n", "[P] -> { [i] : 0 <= i <= P }"),
        (UP_TO + "context:\n1 3\n1 1 -5 at least 5\n# names\nn\nfor (i = 0; i <= n; i++)", "[n] -> { [0:n] : n >= 5 }"),
        (UP_TO + "0 3\n--- a title ---", "[P] -> { [i] : 0 <= i <= P }"),
        (UP_TO + "0 3\nmin", "[min_] -> { [i] : 0 <= i <= min_ }"),
        (UP_TO + "0 4\nQ", "[Q, Q_] -> { [] : 0 <= Q <= Q_ }"),
        (UP_TO + "0 2", "{ [i, j] : 0 <= i <= j }"),
        (UP_TO + "1 2\n1 -1", "{ [i, j] : false }"),
        (EVEN + "E 1\nP 1\nn", "[n] -> { [i] : 0 <= i <= n and i mod 2 = 0 }"),
        (EVEN + "e 1\np 0", "{ [i, j] : i >= 0 and i = 2j }"),
        (EVEN.replace("3 5", "3 5 1 0 1 1") + "n", "[n] -> { [i] : 0 <= i <= n and i mod 2 = 0 }"),
        ("2\n" + UP_TO + "1 4\n0 1 1 0\n1 3\n1 1 0\nn", "[n] -> { [i] : n >= 0 and (0 <= i <= n or i = -n) }"),
        ("2\n1 3\n0 1 -1\n1 3\n0 1 -7\n", "{ [1]; [7] }"),
        ("vertices\n3 4\n1 0 0 1\n1 7 0 2\n1 0 7 2\n", "{ [x, y] : x, y >= 0 and x + y <= 3 }"),
        ("vertices\n3 4\n1 0 0 1\n1 1 1 0\n1 0 1 0\n0 3\nn", "[n] -> { [i] : 0 <= i <= n }"),
    ],
)
def test_reading(text, expected):
    assert_reads_as(text, expected)


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("2 4\n1 1 0 0\n1 -1 1\n0 3", 3, "row 2 of the matrix should have 4 entries, but has 3"),
        ("3 4\n1 1 0 0\n1 -1 1 0\n0 3", 4, "row 3 of the matrix should have 4 entries, but has 2"),
        ("1 4\n1 1 0 0\n1 -1 1 0\n0 3", 3, "past its declared number of rows"),
        ("1 3\n2 1 0\n0 2", 2, "must start with 0"),
        (UP_TO + "0 3\n1 1 -5", 5, "belong to no matrix"),
        (UP_TO + "2 3\n1 1 -5", 5, "ends before row 2 of 2 of the context"),
        (UP_TO + "0 5", 1, "too few for its parameters"),
        (UP_TO + "E 1", 4, "the line 'P n'"),
        (UP_TO + "E 2\nP 1", 1, "too few for its parameters"),
        (UP_TO + f"E 0\nP {10**20}", 1, "too few for its parameters"),
        (UP_TO + "0 4\nn n", 5, "the same name"),
        (UP_TO + "linearity 1 1", 4, "belongs to LattE"),
        ("2\n" + UP_TO + "1 3\n1 1 0\n0 2", 5, "this part has 1 variables, but the first has 2"),
        ("1 4 1 1 0 0\n0 1 -1 0", 1, "a relation, not a set"),
    ],
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason, "polylib")


def test_the_text_that_isl_writes_for_an_empty_set():
    assert formats.read_string("0\n").is_empty()


@pytest.mark.parametrize(("context", "vertices"), [("0 2", 2), ("1 2\n1 1", 2), ("1 2\n0 0", 2), ("1 2\n1 -1", 0)])
def test_a_context_without_parameters_keeps_the_rational_polytope(context, vertices):
    polytope = formats.load_polytope(f"2 3\n1 1 0\n1 -2 1\n{context}", None, "f")
    assert polytope.vertices == ((0,), (Fraction(1, 2),))[:vertices]


def test_a_set_with_a_parameter_is_no_polytope():
    with pytest.raises(ParseError, match="not one polytope"):
        formats.load_polytope("2 4\n1 1 0 0\n1 -2 0 1\n0 3", None, "f")
