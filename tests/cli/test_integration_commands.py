import json

from barvinok_isl.cli import main


def output(capsys, *arguments):
    assert main(arguments) == 0
    return capsys.readouterr().out.strip()


def test_text_and_parameters(capsys):
    triangle = "[N] -> { [x, y] : 0 < x < y < 1/N }"
    assert output(capsys, "volume", triangle, "-p", "N=2") == "1/8"
    assert output(capsys, "integrate", triangle, "-p", "N=2", "--weight", "-N*y") == "-1/12"
    assert json.loads(output(capsys, "volume", "{ [x] : 0 <= x <= 3 }", "--json")) == {"volume": 3}


def test_files(tmp_path, capsys):
    (text := tmp_path / "open.isl").write_text("{ [x] : 0 < x < 1 }")
    assert output(capsys, "volume", str(text)) == "1"
    (segment := tmp_path / "segment.in").write_text("amb_space 3\npolytope 2\n0 0\n2 4\n")
    assert output(capsys, "volume", str(segment)) == "0"
    assert output(capsys, "volume", str(segment), "--relative") == "2"


def test_errors(capsys):
    assert main(["volume", "{ [x] : x >= 0 }"]) == main(["volume", "{ [x] : 0 <= x <= 1 }", "-p", "N=1"]) == 2
    complaints = capsys.readouterr().err
    assert "unbounded" in complaints
    assert "unknown parameter N" in complaints
