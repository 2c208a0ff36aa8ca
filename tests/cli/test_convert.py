import json

import islpy as isl
import pytest

from barvinok_isl import formats
from barvinok_isl.cli import main


def test_rational_rows_pass_unrounded(tmp_path, capsys):
    (tmp_path / "half").write_text("2 2\n7 -2\n0 1\n")
    assert main(["convert", str(tmp_path / "half"), "--to", "cdd"]) == 0
    assert capsys.readouterr().out == "H-representation\nbegin\n2 2 integer\n7 -2\n0 1\nend\n"


def test_parameters_are_fixed_and_the_suffix_names_the_format(tmp_path, capsys):
    path = tmp_path / "range.in"
    assert main(["convert", "[n, m] -> { [m:n] }", "-p", "n=10^30", "-p", "m=-2", "-o", str(path)]) == 0
    assert capsys.readouterr().out == ""
    assert formats.read(path, "normaliz").is_equal(isl.Set(f"{{ [-2:{10**30}] }}"))


def test_json(capsys):
    assert main(["convert", "[n] -> { A[n]; B[0] }", "-p", "n=4", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["format"] == "isl"
    assert isl.UnionSet(result["text"]).is_equal(isl.UnionSet("{ A[4]; B[0] }"))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["set.isl", "-p", "k=1"], "no parameter k; the input has n"),
        (["set.isl", "-o", "kept.txt"], "add --to"),
        (["set.isl", "-o", "./set.isl"], "would overwrite the input"),
        (["set.isl", "-o", "kept.txt", "--to", "latte"], "give values to n"),
    ],
)
def test_a_refusal_changes_no_file(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    files = {"set.isl": "[n] -> { [0:n] }", "kept.txt": "kept"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert main(["convert", *arguments]) == 2
    assert message in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
