import json

import islpy as isl
import pytest

from barvinok_isl.cli import main

SEGMENT = "{ [x] : 0 <= 3x <= 1 }"


@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        (["--format", "text"], "floor(t/3) + 1"),
        (["-p", "t=3e30"], str(10**30 + 1)),
        (["-p", "t=-4"], "-1"),
        (["--weight", "x/2", "-p", "t=6"], "3/2"),
        (["--series"], "1/((1 - z)*(1 - z^3))"),
        (["--series", "--format", "latex"], r"\frac{1}{(1 - z) (1 - z^{3})}"),
        (["--series", "--format", "python"], "1/((1 - z)*(1 - z**3))"),
    ],
)
def test_output(capsys, arguments, printed):
    assert main(["ehrhart", SEGMENT, *arguments]) == 0
    assert capsys.readouterr().out == printed + "\n"


def test_json_holds_isl_text_by_default(capsys):
    assert main(["ehrhart", SEGMENT, "--json"]) == 0
    data = json.loads(capsys.readouterr().out)
    assert (data["format"], data["degree"], data["period"]) == ("isl", 1, 3)
    assert isl.PwQPolynomial(data["formula"]).eval_with_dict({"t": 30}) == 11


def test_a_file_keeps_its_fractional_vertices(capsys, tmp_path):
    path = tmp_path / "segment.latte"
    path.write_text("2 2\n0 1\n1 -3\n")
    assert main(["ehrhart", str(path), "--format", "python"]) == 0
    namespace = {}
    exec(capsys.readouterr().out, namespace)
    assert namespace["ehrhart"](30) == 11


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([SEGMENT, "-p", "N=3"], "unknown parameter N"),
        ([SEGMENT, "--series", "--weight", "x"], "--series takes no"),
        ([SEGMENT, "--series", "--format", "c"], "--series takes no"),
        ([SEGMENT, "--weight", "y"], "the variables are x"),
        (["{ [x] : x >= 0 }"], "unbounded"),
        (["{ [x] : 0 <= x <= }"], "1:19"),
        (["{ [x] -> [y] }"], "expected a set"),
        (["{ [x] -> x : 0 <= x <= 3 }"], "expected a set"),
    ],
)
def test_refusals(capfd, arguments, message):
    assert main(["ehrhart", *arguments]) == 2
    error = capfd.readouterr().err
    assert message in error
    assert len(error.splitlines()) == 1
