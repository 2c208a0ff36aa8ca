import pytest
from support.format_samples import assert_reads_as, assert_refused

SQUARE = "begin\n2 3 integer\n4 -1 0\n4 0 -1\nend\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SQUARE, "{ [x, y] : x, y <= 4 }"),
        ("Equality and nonnegative ones\n3 by 3 {x}\n* linearity 1 1\n" + SQUARE, "{ [x, y] : x, y <= 4 }"),
        ("* V-representation\nlinearity 1 2\n" + SQUARE, "{ [x, 4] : x <= 4 }"),
        (SQUARE + "equality 1 1\nmaximize\n0 1 1\n", "{ [4, y] : y <= 4 }"),
        ("name\nH-representation\nnonnegative\n" + SQUARE, "{ [x, y] : 0 <= x, y <= 4 }"),
        (SQUARE + "incidence\nbegin\n2 3 3\n1 2 : 1 2\nend", "{ [x, y] : x, y <= 4 }"),
        ("H-representation linearity 1 1 BEGIN 1 2 Integer 4 -2 END", "{ [2] }"),
        # 0.3 / 0.1 is below 3 in floating point.
        ("begin\n2 2 real\n0.3 -1.0E-01\n1.000 1.\nend", "{ [x] : -1 <= x <= 3 }"),
        ("begin\n1 3 rational\n1/2\n-1/6 0\nend", "{ [x, y] : x <= 3 }"),
        ("V-representation\nbegin\n***** 2 rational\n1 1/2\n*remark\n1 5\nend\n*Totals", "{ [x] : 1 <= x <= 5 }"),
        ("V-representation\nbegin\n***** 2 rational\nV#1 R#0 B#1\n1 2\nslack ineq: 2\n1 5\nend", "{ [2:5] }"),
        ("begin\n2 2 integer\n1 2\n1 5\nend\nhull", "{ [x] : 2 <= x <= 5 }"),
        ("V-representation\nbegin\n2 3 integer\n0 1 0\n0 1 2\nend", "{ [x, y] : 0 <= y <= 2x }"),
        ("V-representation\nlinearity 1 2\nbegin\n2 3 integer\n1 0 3\n0 1 1\nend", "{ [x, x + 3] }"),
        ("V-representation\nlinearity 2 1 2\nbegin\n2 3 integer\n1 0 3\n1 1 4\nend", "{ [x, x + 3] }"),
        ("V-representation\nbegin\n0 3 integer\nend", "{ [x, y] : false }"),
    ],
)
def test_reading(text, expected):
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
        (SQUARE + SQUARE, 6, "a second matrix"),
        (SQUARE + "strict_inequality 1 1", 6, "strict_inequality is not supported"),
    ],
)
def test_errors_name_line_and_cause(text, line, reason):
    assert_refused(text, line, reason)
