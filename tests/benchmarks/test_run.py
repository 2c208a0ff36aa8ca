import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
PAGE = "before\n<!-- results: begin -->\nold\n<!-- results: end -->\nafter\n"


def run(folder, *arguments, latte=None):
    """Run with no peer but, if given, a stand-in for LattE: a shell script."""
    (folder / "page.md").write_text(PAGE)
    command = [sys.executable, BENCHMARKS / "run.py", "--output", folder / "out", "--update-docs", folder / "page.md"]
    environment = None
    if latte:
        program = folder / "peers/latte/lib/python3/site-packages/sage_wheels/bin/count"
        program.parent.mkdir(parents=True)
        program.write_text(f"#!/bin/sh\n{latte}\n")
        program.chmod(0o755)
        command += ["--peers", folder / "peers"]
        environment = os.environ | {"PATH": str(program.parent)}
    done = subprocess.run([*command, *arguments], capture_output=True, text=True, env=environment)
    return done, json.loads((folder / "out/benchmarks.json").read_text())["cases"]


def test_runs_without_peers(tmp_path):
    done, cases = run(tmp_path, "--quick", "--limit", "60")
    assert done.returncode == 0, done.stderr
    assert len(cases) == 21
    assert all(
        case[ours]["status"] == "ok" for case in cases.values() for ours in ("ours, 1 thread", "ours, all cores")
    )
    assert (tmp_path / "page.md").read_text() == PAGE.replace("old\n", done.stdout)
    assert (tmp_path / "benchmarks.png").read_bytes().startswith(b"\x89PNG")


def test_a_disagreement_fails_the_run_and_leaves_the_page(tmp_path):
    done, _ = run(tmp_path, "--only", "table/3x3", "--limit", "60", latte="echo 41 > numOfLatticePoints")
    assert done.returncode == 1
    assert "table/3x3: DISAGREEMENT" in done.stderr and "LattE dual gives 41" in done.stderr
    assert (tmp_path / "page.md").read_text() == PAGE


def test_a_peer_that_timed_out_is_skipped_for_the_rest_of_its_series(tmp_path):
    _, cases = run(tmp_path, "--only", "dimension/[24] ", "--limit", "0.3", latte="/bin/sleep 60")
    assert [case["LattE dual"]["status"] for case in cases.values()] == ["timeout", "skipped"]


@pytest.mark.parametrize("curve", ["circle", "hyperbola"])
def test_baseline(tmp_path, curve):
    subprocess.run(["cc", "-o", tmp_path / "baseline", BENCHMARKS / "baseline.c"], check=True)
    for n in [*range(30), 1000, 12345]:
        r = math.isqrt(n)
        disc = sum(2 * math.isqrt(n - x * x) + 1 for x in range(-r, r + 1))
        expected = disc if curve == "circle" else sum(n // x for x in range(1, n + 1))
        assert int(subprocess.check_output([tmp_path / "baseline", curve, str(n)])) == expected
