import json

import pytest

from barvinok_isl import GenFunc, count, read
from barvinok_isl.cli import main


def test_one_term_a_line(capsys):
    assert main(["genfunc", "[N] -> { [i] : 0 <= i < N and i mod 3 = 1 }", "-p", "N=1000"]) == 0
    assert capsys.readouterr().out == "i/(1 - i^3)\n+ i^997/(1 - i^-3)\n"


def test_json_of_a_file_gives_its_count(capsys, tmp_path):
    path = tmp_path / "triangle.latte"
    path.write_text("3 3\n0 1 0\n0 0 1\n1000 -7 -11\n")
    assert main(["genfunc", str(path), "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    function = GenFunc.from_terms([tuple(term.values()) for term in data["terms"]], names=data["variables"])
    assert function(1, 1) == count(read(path))


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["{ [i] : 0 <= i <= 1 or i = 3 }", "--at", "10"], "1011"),
        (["{ [i, j] : 0 <= j <= i }", "--at", "1/2,-1/3"], "12/7"),
        (["[N] -> { [i] : 0 <= i < N }", "-p", "N=0"], "0"),
        (["[N] -> { }", "-p", "N=0"], "0"),
    ],
)
def test_values_and_empty_sets(capsys, arguments, printed):
    assert main(["genfunc", *arguments]) == 0
    assert capsys.readouterr().out == printed + "\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["[N] -> { [i] : 0 <= i < N }"], "no value for N"),
        (["{ [i] }"], "converges nowhere"),
        (["{ [i] : i >= 0 }", "--at", "1"], "pole"),
        (["{ [i] -> [i] }"], "expected a set, not Map"),
        (["{ A[0]; B[0] }"], "one space"),
    ],
)
def test_refusals(capsys, arguments, message):
    assert main(["genfunc", *arguments]) == 2
    assert message in capsys.readouterr().err
