import io
import json
import subprocess
import sys

import pytest

from barvinok_isl.cli import main


@pytest.mark.parametrize(
    ("script", "status", "out", "err"),
    [
        ("assert(1 = 1); 2;", 0, "2\n", ""),
        ("1;\nassert(1 = 2); 2;", 1, "1\n", "<stdin>:2: assertion failed"),
        ("x := 1; x := y;\nx; 2;", 2, "2\n", "<stdin>:2: 'x' is neither"),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_status(script, status, out, err, encoding, capsys, monkeypatch):
    data = script.replace("\n", "\r\n").encode(encoding)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert main(["iscc"]) == status
    captured = capsys.readouterr()
    assert captured.out == out
    assert err in captured.err


def test_a_file_and_json(tmp_path, capsys):
    (tmp_path / "a.iscc").write_text("card { [0:4] }; True;")
    assert main(["iscc", str(tmp_path / "a.iscc"), "--json"]) == 0
    results = list(map(json.loads, capsys.readouterr().out.splitlines()))
    assert results == [{"type": "piecewise quasipolynomial", "text": "{ 5 }"}, {"type": "boolean", "text": "True"}]
    assert main(["count", str(tmp_path / "a.iscc")]) == 2
    assert "barvinok-isl iscc" in capsys.readouterr().err


def test_the_prompt_survives_errors(capsys, monkeypatch):
    class Terminal(io.StringIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdin", Terminal("assert False;\ncard\n{ [0:4] };\n"))
    assert main(["iscc"]) == 0
    assert capsys.readouterr().out == "iscc> iscc>   ... { 5 }\niscc> "


def test_each_answer_comes_before_the_next_statement_is_sent():
    command = [sys.executable, "-m", "barvinok_isl", "iscc", "--timeout", "120"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for size in (3, 7):
            print(f"card {{ [1:{size}] }};", file=process.stdin, flush=True)
            assert process.stdout.readline() == f"{{ {size} }}\n"
    assert process.returncode == 0


def test_a_timeout_ends_the_whole_script(capsys):
    assert main(["iscc", "scan { [0:1000000000000] }; 1;", "--timeout", "0.2"]) == 2
    captured = capsys.readouterr()
    assert (captured.out, captured.err.count("\n")) == ("", 1)
    assert "timeout" in captured.err


def test_a_script_as_the_argument(capsys):
    assert main(["iscc", "x := 2; x * x;"]) == 0
    assert capsys.readouterr().out == "4\n"
