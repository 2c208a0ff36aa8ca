from fractions import Fraction

import pytest

from barvinok_isl import ParseError
from barvinok_isl.formats.point_tables import read_points


@pytest.mark.parametrize(
    "text",
    [
        "x;y\n0;1\n4,5;2",
        "0;1;\n4,5;2;\n;;\n",
        "x\ty\n0\t1\n4,5\t2",
        '"x","y"\n"0","1"\n"4,5","2"',
        "x,y,name\n0,1,A\n4.5,2,B",
        "A,0,1,red\nB (top),9/2,2,dark blue",
        "P1 0 1\nP2 4.5 2",
        "Corners\nid,y (m),x (m),weight\n1,1,0,7\n2,2,4.5,8",
        ",x,y\n0,0,1\n1,4.5,2",
        "```csv\nx;y\n0;1\n4.5;2.000\n```\n",
        "y,x\n1,0\n2,4.5",
        "0,\t1\n4.5,\t2",
        "0,1;\n4.5,2;",
        "(0, 1)\n(4.5, 2)",
        "A (0, 1)\nB'(4.5, 2)",
        "P1 = (0, 1)\nP2: (4.5, 2)",
        "corners = [(0, 1), (4.5, 2)]",
    ],
)
def test_tables(text):
    assert read_points(text, "f") == [(0, 1), (Fraction(9, 2), 2)]


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("0,0;4,0\n4,4;0,4", 1, "may be a point or a decimal"),
        ("x;y\n0;0\n1,000;2", 3, "thousands or decimals"),
        ("x;y\n0,5;0\n1.000;2", 3, "thousands or decimals"),
        ("x;y\n0;0\n3.000;2", 3, "thousands or decimals"),
        ("A,0,0\nB,1,2\nTotal,1,2", 3, "'Total' is not a point"),
        ("x,y,z\n0,0,0\n1,2,3", 2, "two coordinates"),
        ("x,y,name\n0,0,A\n4,5,0,B", 3, "4 fields, but the header has 3"),
        ("x,y,name\n0,0,A\n4,,B", 3, "two coordinates"),
        ("x,y\n0,0\n4,5,0", 3, "two coordinates"),
        ("0,0,A\n4,o,B", 2, "cannot read 'o'"),
    ],
)
def test_what_is_in_doubt_is_refused(text, line, reason):
    with pytest.raises(ParseError, match=reason) as caught:
        read_points(text, "f")
    assert caught.value.line == line
