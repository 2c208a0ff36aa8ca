import pytest
from support.format_samples import assert_reads_as, assert_refused

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = "begin\n2 3 integer\n4 -1 0\n4 0 -1\nend\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SQUARE, "{ [x, y] : x, y <= 4 }"),
        ("Equality of ones\n3 by 3 {x}\n* we begin here\n" + SQUARE, "{ [x, y] : x, y <= 4 }"),
        ("square linearity 1 2\n" + SQUARE, "{ [x, 4] : x <= 4 }"),
        ("linearity 1, 2\n" + SQUARE, "{ [x, 4] : x <= 4 }"),
        (SQUARE + "linearity 1 1\nmaximize\n0 1 1\n", "{ [4, y] : y <= 4 }"),
        ("linearity 1 1\n" + SQUARE + "linearity 2 1 2", "{ [4, 4] }"),
        (SQUARE + "equality\nV-representation\n", "{ [x, y] : x, y <= 4 }"),
        ("begin\n2 3 integer 4 -1\n0 4 0\n-1 end", "{ [x, y] : x, y <= 4 }"),
        (SQUARE + "incidence\nbegin\n2 3 3\n1 2 : 1 2\nend", "{ [x, y] : x, y <= 4 }"),
        ("H-representation linearity 1 1 BEGIN 1 2 Integer 4 -2 END", "{ [2] }"),
        # 0.3 / 0.1 is below 3 in floating point.
        ("begin\n2 2 real\n0.3 -1.0E-01\n1.000 1.\nend", "{ [x] : -1 <= x <= 3 }"),
        ("begin\n1 3 rational\n1/2\n-1/6 0\nend", "{ [x, y] : x <= 3 }"),
        ("V-representation\nbegin\n***** 2 rational\n1 1/2\n*remark\n1 5\nend\n*Totals", "{ [x] : 1 <= x <= 5 }"),
        ("V-representation\nbegin\n***** 2 rational\nV#1 R#0 B#1\n1 2\nslack ineq: 2\n1 5\nend", "{ [2:5] }"),
        ("V-representation\nbegin\n2 3 integer\n0 1 0\n0 1 2\nend", "{ [x, y] : 0 <= y <= 2x }"),
        ("V-representation\nlinearity 1 2\nbegin\n2 3 integer\n1 0 3\n0 1 1\nend", "{ [x, x + 3] }"),
        ("V-representation\nlinearity 2 1 2\nbegin\n2 3 integer\n1 0 3\n1 1 4\nend", "{ [x, x + 3] }"),
        ("V-representation\nbegin\n0 3 integer\nend", "{ [x, y] : false }"),
    ],
)
def test_reading(text, expected):
    assert_reads_as(text, expected)


SEGMENT = "begin\n2 2 integer\n1 2\n1 5\nend\n"


@pytest.mark.parametrize(
    ("text", "expected", "note"),
    [
        ("name\nnonnegative\n" + SQUARE, "{ [0:4, 0:4] }", "f:2: this nonnegative is applied, but cdd would ignore"),
        (SQUARE + "nonnegative", "{ [x, y] : x, y <= 4 }", "f:6: nonnegative is ignored below end"),
        ("partial_enum 1 1\n" + SQUARE, "{ [4, y] : y <= 4 }", "f:1: this partial_enum is applied, but lrs"),
        ("linearity: 1 1\n" + SQUARE, "{ [4, y] : y <= 4 }", "applied, but lrs"),
        ("linearity\n1\n1\n" + SQUARE, "{ [4, y] : y <= 4 }", "applied, but cdd"),
        ("* linearity 1 1\n" + SQUARE, "{ [x, y] : x, y <= 4 }", "ignored, but cdd would apply it"),
        ("linearity 1 1\nlinearity 1 2\n" + SQUARE, "{ [x, 4] : x <= 4 }", "f:1: .* that of line 2 replaces it"),
        ("V-representation: a segment\n" + SEGMENT, "{ [2:5] }", "applied, but lrs"),
        (SEGMENT + "hull incidence", "{ [2:5] }", "f:6: this hull is applied, but lrs"),
        ("name\nhull\n" + SEGMENT, "{ [2:5] }", "f:2: this hull is applied, but cdd"),
        ("the hull of it\n" + SEGMENT, "{ [x] : x >= 0 }", "f:1: this hull is ignored, but lrs"),
    ],
)
def test_where_cdd_and_lrs_differ(text, expected, note):
    with pytest.warns(UserWarning, match=note):
        assert_reads_as(text, expected)


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        (SQUARE.replace("2 3", "3 3"), 5, "expected row 3 of 3, found 'end'"),
        (SQUARE.replace("2 3", "1 3"), 4, "past its declared number of rows"),
        (SQUARE.replace("2 3", "***** 3").replace("4 0 -1", "4 0"), 4, "should have 3 entries"),
        (SQUARE.replace("end", ""), 4, "the file ends before 'end'"),
        (SQUARE.replace("integer", "whole"), 2, "the number type"),
        ("H-representation\n2 2\n", 2, "ends before 'begin'"),
        ("linearity 1 3\n" + SQUARE, 1, "names row 3, but the matrix has 2"),
        ("linearity two 1 2\n" + SQUARE, 1, "the length of the list"),
        ("linearity 1 1\n" + SQUARE + "linearity 1 2", 7, "repeats the linearity of line 1"),
        (SQUARE + SQUARE, 6, "a second matrix"),
        (SQUARE + "strict_inequality 1 1", 6, "strict_inequality is not supported"),
    ],
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason)
