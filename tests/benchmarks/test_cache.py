"""The benchmark of the cache model runs."""

import runpy
from pathlib import Path


def test_a_row_has_both_routes(capsys):
    script = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/cache.py"))
    assert script["beside_the_trace"](["transpose"], [31, 10**5], 10**4)
    short, long = (line.split("|") for line in capsys.readouterr().out.splitlines()[2:])
    assert short[5].strip() and not long[5].strip() and long[3].strip() == "2.0e+10"
