"""The command `loops`: its JSON contract, its options and its errors."""

import json
from pathlib import Path

import islpy as isl
import pytest
from support.command import run_command
from support.counters import evaluate

import barvinok_isl as bi
from barvinok_isl.cli import main

ROOT = Path(__file__).parents[2]
CHOLESKY, STENCIL = ROOT / "examples/cholesky.c", ROOT / "examples/stencil.py"
KERNELS = ROOT / "tests/loops/read/c/kernels"


@pytest.fixture
def data(capsys):
    def run(*arguments):
        assert main(["loops", *map(str, arguments), "--json", "--budget", "inf"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.fixture
def error(capsys):
    def run(*arguments):
        assert main(["loops", *map(str, arguments)]) == 2
        printed = capsys.readouterr()
        assert not printed.out
        return printed.err

    return run


@pytest.mark.parametrize("n", [-1, 0, 100, 10**30])
def test_statements_have_name_line_formula_and_count(data, n):
    statements = data(CHOLESKY, "-p", f"n={n}")["statements"]
    expected = [n, n * (n - 1) // 2, (n**3 - n) // 6] if n > 0 else [0, 0, 0]
    assert [(each["name"], each["line"]) for each in statements] == [("S0", 8), ("S1", 10), ("S2", 12)]
    assert [each["count"] for each in statements] == expected
    assert [evaluate(isl.PwQPolynomial(each["formula"]), n=n) for each in statements] == expected


def test_no_count_until_all_parameters_are_given(data):
    found = data(STENCIL, "--function", "smooth", "-p", "n=5")
    assert all("count" not in each for each in found["statements"])
    assert "numbers need a value for m" in found["notes"]
    assert data(STENCIL, "--function", "smooth", "-p", "n=5", "-p", "m=6")["statements"][1]["count"] == 12


def test_the_keys_are_the_documented_ones(data):
    found = data(CHOLESKY, "-p", "n=9", "--tile", "i=4")
    manual = (ROOT / "docs/loops.md").read_text(encoding="utf-8")
    keys = {*found, *found["statements"][0], *found["arrays"][0], *found["tilings"][0]}
    assert [key for key in keys if f"`{key}`" not in manual] == []
    assert (found["operations_per_byte"], found["arrays"][0]["cache_lines"]["count"]) == ("19/24", 11)


def test_a_bound_is_never_under_the_key_count(data):
    found = data("void f(float *x) { for (int i = 0; i < 8; i++) x[i] = x[i] > 0 ? x[i] * 2 : 0; }")
    assert "count" not in found["operations"]
    assert (found["operations"]["at_most"]["count"], found["operations_per_byte"]) == (8, None)


def test_line_size_and_element_size(data):
    found = data(STENCIL, "--function", "gather", "-p", "n=100", "--line-size", "32", "--element-size", "4")
    arrays = {array["name"]: array for array in found["arrays"]}
    assert arrays["y"]["cache_lines"]["count"] == 13
    assert (arrays["x"]["reads"]["count"], arrays["x"]["elements"]["formula"]) == (300, None)


def test_headers_and_macros(data):
    found = data(KERNELS / "medley.c", f"-I{KERNELS / 'utilities'}", "-DFIXED_BOUNDS", "-D", "N=9", "-D", "SINGLE")
    assert (found["parameters"], found["arrays"][0]["element_size"]) == ([], 4)
    assert all(isinstance(each["count"], int) for each in found["statements"])


def test_a_missing_header_comes_with_its_likely_folder(error, monkeypatch):
    monkeypatch.chdir(KERNELS.parent)
    message = error("kernels/medley.c", "-I", "utils")
    assert "kernels/medley.c:8: cannot find the header bench.h" in message
    assert "there is no folder utils" in message
    assert "try -I kernels/utilities" in message


def test_read_finds_headers_through_cpath(monkeypatch):
    monkeypatch.chdir(KERNELS.parent)
    monkeypatch.setenv("CPATH", "kernels/utilities")
    assert bi.count(bi.read("kernels/medley.c"), {"n": 1, "m": 2}) == 8


def test_a_polyhedral_tools_file(data):
    found = data(ROOT / "examples/files/matvec.scop", "-p", "N=10")
    assert [(each["name"], each["line"], each["count"]) for each in found["statements"]] == [
        ("S1", None, 10),
        ("S2", None, 55),
    ]
    assert found["flow_dependences"]["count"] == 55


def test_source_on_stdin():
    done = run_command("loops", "-", "-p", "n=1000", stdin="for i in range(0, n, 3):\n    x[i] = 0\n")
    assert done.returncode == 0
    assert done.stdout.splitlines()[1].split()[:6] == ["S0", "2", "x[i]", "=", "0", "334"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([CHOLESKY, "-p", "N=3"], "unknown parameter N; the parameters are: n"),
        ([CHOLESKY, "--tile", "i"], "--tile takes LOOP=SIZE"),
        ([CHOLESKY, "--tile", "i=2,i=3"], "once for each loop"),
        ([CHOLESKY, "--function", "lu"], "no function lu; it defines: cholesky"),
        ([STENCIL], "--function or function=: smooth, gather"),
        ([ROOT / "examples/files/triangle.latte"], "holds no loop nest"),
        (["absent.c"], "absent.c"),
    ],
)
def test_bad_input(error, arguments, message):
    assert message in error(*arguments)


def test_a_refusal_names_file_line_and_reason(error, tmp_path):
    path = tmp_path / "sparse.c"
    path.write_text("void f(int n, int *row) {\n for (int i = 0; i < n; i++)\n  for (int j = 0; j < row[i]; j++) ;\n}")
    assert f"{path}:3: the loop's bound is not affine: it reads array row" in error(path)
