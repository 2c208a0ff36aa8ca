"""The commands `cache` and `points`."""

import json
from pathlib import Path

import pytest

from barvinok_isl.cli import main

PRODUCT = [str(Path(__file__).parents[2] / "examples/matmul.c"), "--function", "plain", "-p", "n=16"]


def run(capsys, *arguments):
    status = main(arguments)
    out, err = capsys.readouterr()
    return status, out, err


def test_json_has_one_level_a_size_in_the_order_given(capsys):
    _, out, _ = run(capsys, "cache", *PRODUCT, "--size", "1M,64", "--size", "8KiB", "--json")
    data = json.loads(out)
    assert (data["exact"], data["accesses"], data["compulsory"]) == (True, 4 * 16**3, 96)
    # With one line, only the read of C that follows its own write can hit.
    levels = [(level["size"], level["misses"]) for level in data["levels"]]
    assert levels == [(2**20, 96), (64, 3 * 16**3 + 32), (8192, 96)]
    assert [each["element"] for each in data["references"]] == ["C[i][j]", "A[i][k]", "B[k][j]", "C[i][j]"]
    assert [each["compulsory"] for each in data["arrays"]] == [32, 32, 32]


def test_an_estimate_is_never_given_as_misses(capsys):
    _, out, _ = run(capsys, "cache", *PRODUCT, "--budget", "0", "--json")
    data = json.loads(out)
    assert not data["exact"] and data["samples"] and data["confidence"] == 0.95
    for part in (data, *data["statements"], *data["references"], *data["arrays"]):
        assert all(level["misses"] is None and level["estimate"]["high"] for level in part["levels"])


def test_the_plot_names_each_array(capsys, tmp_path):
    status, out, _ = run(capsys, "cache", *PRODUCT, "--plot", str(tmp_path / "curve.svg"))
    picture = (tmp_path / "curve.svg").read_text()
    assert status == 0 and "bytes moved" in out
    assert all(f"<!-- {label} -->" in picture for label in ("A", "B", "C", "all", "plain", "32 KiB"))


def test_points(capsys):
    triangle = "[N] -> { [i, j] : 0 <= j < i < N }"
    assert run(capsys, "points", triangle, "-p", "N=3")[1] == "1 0\n2 0\n2 1\n"
    assert json.loads(run(capsys, "points", triangle, "-p", "N=10^30", "--first", "1001", "--json")[1])["points"][
        -1
    ] == [45, 10]
    assert run(capsys, "points", "{ A[1]; B[2, 3] }")[1] == "A 1\nB 2 3\n"
    assert json.loads(run(capsys, "points", "{ [i] : false }", "--json")[1]) == {"points": []}
    drawn = [run(capsys, "points", triangle, "-p", "N=99", "--sample", "5", "--seed", seed)[1] for seed in "112"]
    assert drawn[0] == drawn[1] != drawn[2] and len(drawn[0].splitlines()) == 5


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["cache", *PRODUCT, "--size", "big"], "48K"),
        (["cache", *PRODUCT, "--plot", "curve.gif"], ".png or .svg"),
        (["points", "{ [i] : i > 0 }"], "infinitely many"),
        (["points", "{ [i] -> [j] }"], "takes a set"),
        (["points", "{ [0] }", "--seed", "1"], "--sample"),
        (["points", "{ [0] }", "--first", "-1"], "--first"),
    ],
)
def test_errors(capsys, arguments, message):
    status, out, err = run(capsys, *arguments)
    assert (status, out) == (2, "") and message in err
