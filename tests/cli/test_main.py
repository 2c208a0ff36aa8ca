import argparse
import io
import json
import math
import subprocess
import sys
from fractions import Fraction

import islpy as isl
import pytest
from support.command import ENVIRONMENT, run_command

from barvinok_isl._support import control
from barvinok_isl.cli import COMMANDS, main, output, progress

TRIANGLE = "[N] -> { [i, j] : 0 <= j <= i < N }"
UNION = "[N] -> { A[i] -> [j] : 0 <= j < N; B[i] -> [j] : 0 <= j < 2N }"


@pytest.fixture
def run(capfd):
    return lambda *arguments: (main(arguments), *capfd.readouterr())


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command, run):
    assert command in run("--help")[1]
    status, out, _ = run(command, "--help")
    assert status == 0
    assert f"usage: barvinok-isl {command}" in out
    assert "None" not in out


def test_count_from_text_file_and_stdin(run, tmp_path, monkeypatch):
    (tmp_path / "triangle.isl").write_text(TRIANGLE)
    (tmp_path / "square").write_text("4 3\n0 1 0\n0 0 1\n2 -1 0\n2 0 -1\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TRIANGLE.encode("utf-16"))))
    for source in (TRIANGLE, str(tmp_path / "triangle.isl"), "-"):
        assert run("count", "-p", "N=1e3", source) == (0, "500500\n", "")
    assert run("count", str(tmp_path / "square"), "--from", "latte") == (0, "9\n", "")


@pytest.mark.parametrize("method", ["auto", "kernel", "enumerate", "reference"])
def test_count_methods_and_parameters(method, run):
    box = "[N, M] -> { [i, j] : M <= i, j < N }"
    assert run("count", box, "-p", "N=2^3,M=-2", "--method", method, "--threads", "1") == (0, "100\n", "")


def test_integers_of_any_length(run):
    line = "[N] -> { [i] : 0 <= i < N }"
    assert run("count", line, "-p", "N=10^5000")[1] == "1" + "0" * 5000 + "\n"
    assert run("count", line, "-p", "N=10^5000", "--json")[1] == '{"count": 1' + "0" * 5000 + "}\n"


def test_json_values():
    data = {"a": [Fraction(7, 3), Fraction(4), math.inf, None, True, 0.5], 'q"': "x\n"}
    assert json.loads(output.json_text(data)) == {"a": ["7/3", 4, "infty", None, True, 0.5], 'q"': "x\n"}


def test_stats_go_to_stderr(run):
    simplex = "{ [i, j, k] : i, j, k >= 0 and 17i + 29j + 41k <= 100000 }"
    status, out, err = run("count", simplex, "--method", "kernel", "--stats")
    assert (status, out.strip().isdigit()) == (0, True)
    assert all(word in err for word in ("strategy", "polytopes", "bases", "cones", "seconds total"))
    assert json.loads(run("count", simplex, "--method", "kernel", "--stats", "--json")[2])["counts"]["cones"] > 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["cuont"], "did you mean 'count'"),
        (["--json", "count"], "command comes first"),
        (["count"], "INPUT"),
        (["count", "{ [i] : 0 <= i < }"], "<argument>:1:18: unexpected '}'"),
        (["count", "no-such-file"], "no-such-file"),
        (["count", "{ [i] : i > 0 }"], "infinite"),
        (["count", TRIANGLE], "N"),
        (["count", TRIANGLE, "-p", "N"], "NAME=VALUE"),
        (["count", TRIANGLE, "-p", "N=1/2"], "whole number"),
        (["count", TRIANGLE, "-p", "N=1", "-p", "N=2"], "two different values"),
        (["count", TRIANGLE, "-p", "N=1,K=2"], "K"),
        (["count", TRIANGLE, "--from", "excel"], "latte"),
        (["count", TRIANGLE, "--threads", "0"], "threads"),
        (["count", TRIANGLE, "--threads", "10000000000000"], "threads"),
        (["card", UNION, "--format", "c"], "--format isl"),
        (["check", TRIANGLE, "--from", "excel"], "latte"),
        (["count", TRIANGLE, "--timeout", "-1"], "timeout"),
        (["count", "{ [i] -> [j] : 0 <= i, j < 2 }"], "map"),
        (["card", "{ [i] -> i }"], "sum"),
        (["card", TRIANGLE, "-p", "K=1"], "K"),
        (["sum", TRIANGLE], "--weight"),
        (["sum", TRIANGLE, "--weight", "k"], "unknown name 'k'"),
        (["check"], "INPUT or --random"),
        (["check", "--random", "1", "--claim", "1"], "need an INPUT"),
        (["check", TRIANGLE, "--samples", "0"], "samples"),
    ],
)
def test_bad_input_gets_a_short_message_and_status_2(arguments, words, run):
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert err.startswith("barvinok-isl: ")
    assert words in err
    assert "internal error" not in err
    assert len(err.splitlines()) <= 2


def test_the_program_writes_nothing_to_the_working_directory(tmp_path):
    assert run_command("count", TRIANGLE, "-p", "N=10", cwd=tmp_path).stdout == "55\n"
    assert run_command("count", "{ [i] : i < }", cwd=tmp_path).returncode == 2
    assert not list(tmp_path.iterdir())


def test_a_plain_count_imports_no_heavy_library():
    script = (
        "import argparse, sys, islpy; argparse.ArgumentParser(); known = set(sys.modules);"
        "from barvinok_isl.cli import main;"
        "main(['count', '{ [i, j] : 0 <= j <= i < 10 }']);"
        "heavy = 'numpy flint cdd yaml sympy pycparser matplotlib distributed dataclasses inspect json concurrent';"
        "print(*set(heavy.split()) & set(sys.modules) - known)"
    )
    done = subprocess.run([sys.executable, "-c", script], env=ENVIRONMENT, capture_output=True, text=True)
    assert done.stdout == "55\n\n"


def test_the_progress_bar_waits_a_second_and_is_erased_before_the_result(monkeypatch, capsys):
    clock = iter([0.0, 0.9, 1.1, 1.15, 2.0])
    monkeypatch.setattr(progress, "monotonic", lambda: next(clock))
    terminal = io.StringIO()
    with control.Run(progress=progress.ProgressBar(terminal)):
        for done, total in ((1, 4), (2, 4), (3, 4), (12345, None)):
            control.checkpoint("cones", done, total)
        output.emit(argparse.Namespace(json=False), 7, None)
    assert terminal.getvalue().split(output.ERASE_LINE) == [
        "",
        "cones [############            ]  50%  1 s",
        "cones 12,345  2 s",
        "",
    ]
    assert capsys.readouterr().out == "7\n"


def test_card(run):
    assert run("card", TRIANGLE)[1] == "[N] -> { (1/2 * N + 1/2 * N^2) : N > 0 }\n"
    assert run("card", TRIANGLE, "-p", "N=10") == (0, "55\n", "")
    assert run("card", "{ [i] -> [j] : j >= i }", "-p", "i=0")[1] == "infty\n"
    assert json.loads(run("card", TRIANGLE, "-p", "N=10", "--json")[1]) == {"value": 55}


def test_card_with_some_values_prints_a_formula_in_the_rest(run):
    namespace = {}
    exec(run("card", "[N] -> { [i] -> [j] : i <= j < N }", "-p", "N=10", "--format", "python")[1], namespace)
    assert [namespace["count"](i) for i in (-1, 3, 11)] == [11, 7, 0]


def test_card_of_several_domains_at_a_parameter_value(run):
    printed = isl.UnionPwQPolynomial(run("card", UNION, "-p", "N=3")[1])
    points = [isl.Set(f"[N] -> {{ {name}[0] : N = {n} }}").sample_point() for n in (3, 4) for name in "AB"]
    assert [printed.eval(point).to_python() for point in points] == [3, 6, 0, 0]


@pytest.mark.parametrize(("style", "mark"), [("text", "N"), ("latex", r"\frac"), ("c", "count("), ("isl", "->")])
def test_formula_styles(style, mark, run):
    printed = json.loads(run("card", TRIANGLE, "--format", style, "--json")[1])
    assert printed["format"] == style
    assert mark in printed["formula"]


def test_sum(run):
    assert run("sum", "[N] -> { [i] -> i^2 : 0 <= i < N }", "-p", "N=4")[1] == "14\n"
    assert run("sum", TRIANGLE, "--weight", "i*j/2", "-p", "N=3")[1] == "7/2\n"
    assert run("sum", "{ [i] -> [j] : 0 <= j <= i }", "--weight", "j", "-p", "i=4")[1] == "10\n"
    assert run("sum", TRIANGLE, "--weight", "-min(i, 1)", "-p", "N=3")[1] == "-5\n"
    assert run("sum", "{ [i] -> i : 0 <= i < 5 }")[1] == "{ 10 }\n"


def test_check_statuses(run, tmp_path):
    (tmp_path / "claim").write_text("[N] -> { (1/2 * N + 1/2 * N^2) : N > 0 }\n")
    assert run("check", TRIANGLE, "--claim", str(tmp_path / "claim"))[0] == 0
    status, out, _ = run("check", TRIANGLE, "--claim", "N^2/2 : N > 0", "--json")
    assert (status, json.loads(out)["mismatches"][0]["got"]) == (1, "1/2")
    assert run("check", "{ [i] -> i : i > 0 }")[0] == 2
    assert json.loads(run("check", "--random", "3", "--seed", "5", "--json")[1])["cases"] == 3


def test_two_dashes_end_the_options(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("-p", "--json", "--", "plain"):
        (tmp_path / name).write_text(TRIANGLE)
        assert run("count", "-p", "N=4", "--", name) == (0, "10\n", "")
    assert run("floor-sum", "4", "--", "3", "-2", "-1") == run("floor-sum", "4", "3", "-2", "-1")
    assert run("count", "-p", "N=4", "plain", "--") == (0, "10\n", "")
    status, _, err = run("count", "--", "plain", "--json")
    assert status == 2
    assert "unrecognized arguments: --json" in err


@pytest.mark.parametrize("mark", ["\x1b[2J", "\x9b2J", "\r", "\x07", "\u202e"])
def test_control_characters_reach_no_terminal(mark, run):
    for arguments in (["count", f"missing{mark}.isl"], ["count", TRIANGLE, "-p", f"N{mark}x=1"], ["count", "a", mark]):
        status, out, err = run(*arguments)
        assert status == 2
        assert mark not in out + err


TWO_FUNCTIONS = """
void row(int n, float *x) { for (int i = 0; i < n; i++) x[i] = 0; }
void strided(int n, float *x) { for (int i = 0; i < n; i += STEP) x[i] = 0; }
"""


@pytest.mark.parametrize("command", ["count", "card"])
def test_source_options_choose_what_is_counted(command, run):
    assert run(command, TWO_FUNCTIONS, "--function", "strided", "-D", "STEP=3", "-p", "n=10") == (0, "4\n", "")


def test_source_options_choose_what_is_listed_and_converted(run):
    options = (TWO_FUNCTIONS, "--function", "strided", "-D", "STEP=3", "-p", "n=10")
    assert run("points", *options) == (0, "0\n3\n6\n9\n", "")
    assert run("count", run("convert", *options)[1]) == (0, "4\n", "")


def test_a_picture_for_a_missing_folder_is_refused_before_the_work(run, tmp_path):
    status, out, err = run("cache", TWO_FUNCTIONS, "--function", "row", "-p", "n=9", "--plot", f"{tmp_path}/no/a.png")
    assert (status, out) == (2, "") and "there is no folder" in err


@pytest.mark.parametrize(("claim", "status"), [("15", 0), ("14", 1)])
def test_check_reads_text_with_the_values_given(claim, status, run):
    multiples = "[k] -> { [a] : 0 <= a < 100 and a mod k = 0 }"
    assert run("check", multiples, "-p", "k=7", "--claim", claim)[0] == status


def test_check_takes_a_shape_alone(run, tmp_path):
    path = tmp_path / "clear.py"
    path.write_text("def clear(x):\n    for i in range(len(x)):\n        x[i] = 0\n")
    assert run("check", str(path), "--shape", "x=12", "--claim", "12")[0] == 0
