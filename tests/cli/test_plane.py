import json

import pytest

from barvinok_isl.cli import main

SQUARE = "-1/2,-1/2 1/2,-1/2 1/2,1/2 -1/2,1/2"
NOTCHED = "0,0 4,0 4,4 2,1/2 0,4"


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        (f"polygon {NOTCHED}", "17"),
        (f"polygon {NOTCHED} --hull", "25"),
        (f"polygon {NOTCHED} --hull --weight x/3", "50/3"),
        (f"polygon {SQUARE} --dilate 1e3", "1002001"),
        (f"polygon {SQUARE} --coefficient 2", "1"),
        ("polygon 0,0 1,0 0,1 --ehrhart", "1 + 3/2*t + 1/2*t^2"),
        ("polygon [[0,0],[2,0],[0,2]]", "6"),
        ("polygon 3,4", "1"),
        ("floor-sum 1_000 10 -1 0", "-50400"),
        ("circle 5^2 --threads 2", "81"),
        ("hyperbola 1e2", "482"),
        ("diameter 2 --metric manhattan --grid 3x3", "58"),
        ("diameter 2 --metric chebyshev --modulus 10^2", "90"),
    ],
)
def test_answers(line, answer, capsys):
    assert main(line.split()) == 0
    assert capsys.readouterr() == (answer + "\n", "")


@pytest.mark.parametrize(
    "text",
    [
        "# triangle\n0 0\n2 0 # right\n\n0 2\n",
        "0, 0\r\n2, 0\r\n0, 2",
        '[[0,\n0],\n["4/2", 0], [0, 2]]',
        "0,0 2,0 0,2",
        "x,y\n0,0\n2,0\n0,2",
        'Triangle (no. 3)\n\n"x";"y"\n0;0\n2;0\n0;2\n',
    ],
)
def test_vertices_from_a_file(text, tmp_path, capsys):
    (tmp_path / "points").write_text(text)
    assert main(["polygon", str(tmp_path / "points"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == {"count": 6}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("polygon 0,0 2,2 2,0 0,2", "edge 1 from (0, 0) to (2, 2) meets edge 3 from (2, 0) to (0, 2)"),
        (f"polygon {NOTCHED} --weight x", "add --hull"),
        ("polygon 0,0 2,2 2,0 0,2 --ehrhart", "add --hull"),
        ("polygon 0,0,1 2,0,1", "a point has two coordinates"),
        ("polygon missing.txt", "missing.txt"),
        ("floor-sum 1 0 1 1", "must not be 0"),
        ("circle 2.5", "n: '2.5' is not a whole number"),
        ("hyperbola 1e99", "curve_digits"),
        ("diameter 2 --metric manhattan --grid 3", "--grid takes two sides"),
    ],
)
def test_refusals(line, message, capsys):
    assert main(line.split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err


def test_a_bad_line_of_a_file_is_placed(tmp_path, capsys):
    (tmp_path / "points").write_text("0 0\n\n1 1/0\n")
    assert main(["polygon", str(tmp_path / "points")]) == 2
    assert "points:3: cannot read '1/0'" in capsys.readouterr().err


@pytest.mark.parametrize("row", ["0,5;1,5", "0,5 1,5", "NaN,0", "#DIV/0!,0", "A 0 0", "p = (0, 0)"])
def test_a_doubtful_first_row_is_neither_dropped_nor_guessed(row, tmp_path, capsys):
    (tmp_path / "points").write_text(f"x,y\n{row}\n2,0\n0,2")
    assert main(["polygon", str(tmp_path / "points")]) == 2
    assert "points:" in capsys.readouterr().err
