from pathlib import Path

import pytest
from support.command import run_command

from barvinok_isl import InputError, LimitError
from barvinok_isl._support import limits

MEMORY = 2**30


def test_a_limit_is_inclusive_and_can_be_raised(monkeypatch):
    limits.enforce("nesting", 200, "the depth")
    with pytest.raises(
        LimitError, match="the depth is 201, over the limit nesting = 200; set BARVINOK_ISL_MAX_NESTING"
    ):
        limits.enforce("nesting", 201, "the depth")
    monkeypatch.setenv("BARVINOK_ISL_MAX_NESTING", "201")
    limits.enforce("nesting", 201, "the depth")
    monkeypatch.setenv("BARVINOK_ISL_MAX_NESTING", "many")
    with pytest.raises(InputError, match="whole number"):
        limits.limit("nesting")


@pytest.mark.parametrize(
    ("arguments", "stdin", "name"),
    [
        (["count", "-", "--from", "latte"], f"{10**12} 3\n1 0 0\n", "MATRIX_ENTRIES"),
        (["count", "-", "--from", "normaliz"], f"amb_space {10**9}\ninequalities 1\n1\n", "DIMENSION"),
        (["count", "[N] -> { [i] : 0 <= i < N }", "-p", "N=10^10^10"], "", "DIGITS"),
        (["count", "{ [i] : 0 <= i < 10^10000000000 }"], "", "DIGITS"),
        (["count", "-"], "{ [i] : " + "(" * 10_000 + "i" + ")" * 10_000 + " = 0 }", "NESTING"),
        (["sum", "{ [i] -> i^1000000000 : 0 <= i < 9 }"], "", "DEGREE"),
        (["check", "[N] -> { [i] : 0 <= i < N }", "--claim", "binomial(N, 10^9)"], "", "DEGREE"),
        (["sum", "{ [i] : 0 <= i < 9 }", "--weight", "(10^9999 i + 1)^1000"], "", "DIGITS"),
        (["diameter", "10^9", "--metric", "manhattan"], "", "OUTPUT_DIGITS"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_refusals_fit_in_little_memory(arguments, stdin, name):
    done = run_command(*arguments, stdin=stdin, memory=MEMORY)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"BARVINOK_ISL_MAX_{name}" in done.stderr
    assert len(done.stderr.splitlines()) == 1


def test_a_huge_file_is_not_read(tmp_path):
    path = tmp_path / "sparse.isl"
    with path.open("wb") as file:
        file.truncate(4 * MEMORY)
    done = run_command("count", path, memory=MEMORY)
    assert done.returncode == 2
    assert "BARVINOK_ISL_MAX_FILE_BYTES" in done.stderr


@pytest.mark.parametrize("name", limits.DEFAULTS)
def test_the_manual_gives_each_default(name):
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text(encoding="utf-8")
    assert f"| `{name}` | {limits.DEFAULTS[name]:,} |" in page
