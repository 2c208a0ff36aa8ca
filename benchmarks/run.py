"""Time barvinok_isl beside barvinok, LattE and Normaliz, and compare every answer.

The exit status is 1 when two answers differ or barvinok_isl raises an error. docs/benchmarks.md has the method.
"""

from __future__ import annotations

import argparse
import contextlib
import dataclasses
import datetime
import importlib.util
import json
import platform
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import contestants
import report
import structured
from contestants import Contestant, Outcome
from families import Case, all_cases

from barvinok_isl._support.control import thread_count

ROOT = Path(__file__).resolve().parent.parent
PICTURE = "benchmarks.png"
MOST_RUNS = 5
SHORT_SECONDS = 0.2  # A case is run again until its runs have taken this long.


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("--peers", type=Path, metavar="DIR", help="the folder that benchmarks/install-peers filled")
    option("--quick", action="store_true", help="only the first case of each family")
    option("--only", default="", metavar="REGEX", help="only the cases whose family/label matches")
    option("--limit", type=float, default=5, metavar="SECONDS", help="for each case and program (default 5)")
    option("--output", type=Path, default=ROOT / "build/benchmarks", metavar="DIR", help="default build/benchmarks")
    page = ROOT / "docs/benchmarks.md"
    option("--update-docs", type=Path, nargs="?", const=page, metavar="PAGE", help="also rewrite the page's results")
    options = parser.parse_args()
    try:
        options.cases = [case for case in all_cases() + structured.all_cases() if re.search(options.only, case.name)]
        if options.update_docs:
            report.with_results(options.update_docs.read_text(), "")
        options.output.mkdir(parents=True, exist_ok=True)
    except (re.error, OSError, ValueError) as error:
        parser.error(str(error))
    if options.quick:
        options.cases = list({case.family: case for case in reversed(options.cases)}.values())[::-1]
    if not options.cases:
        parser.error(f"no case matches {options.only!r}")
    if not 0 < options.limit < 10**6:
        parser.error("--limit must be a positive number of seconds")
    if options.peers and not options.peers.is_dir():
        parser.error(f"{options.peers} is no folder; make it with benchmarks/install-peers")
    return options


def best_run(contestant: Contestant, case: Case, limit: float) -> Outcome:
    """The fastest of several runs of a short case, which one run would measure mostly as noise."""
    runs = [contestant.run(case, limit)]
    while runs[-1].status == "ok" and runs[-1].values == runs[0].values:
        if len(runs) == MOST_RUNS or sum(run.seconds or 0 for run in runs) * len(case.instances) > SHORT_SECONDS:
            return min(runs, key=lambda run: run.seconds or 0)
        runs.append(contestant.run(case, limit))
    return Outcome("error", message="two runs gave different answers") if runs[-1].status == "ok" else runs[-1]


def measure(cases: list[Case], field: list[Contestant], limit: float) -> Iterator[report.Result]:
    given_up: set[tuple[str, str]] = set()
    for case in cases:
        outcomes = {}
        for contestant in field:
            if contestant.takes(case):
                key = contestant.name, case.family
                outcome = outcomes[contestant.name] = (
                    Outcome("skipped")
                    if key in given_up and case.size is not None
                    else best_run(contestant, case, limit)
                )
                if outcome.status == "timeout" and case.size is not None:
                    given_up.add(key)
        yield report.Result(case, outcomes, limit)


def describe(options: argparse.Namespace, field: list[Contestant]) -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    arguments = ["--peers", "DIR"] * bool(options.peers) + ["--quick"] * options.quick
    arguments += ["--only", options.only] * bool(options.only) + ["--limit", f"{options.limit:g}"]
    return {
        "date": datetime.date.today().isoformat(),
        "command": shlex.join(["python", "benchmarks/run.py", *arguments]),
        "processor": model[1] if model else platform.processor() or "unknown processor",
        "cores": thread_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "python": platform.python_version(),
        "limit": options.limit,
        "versions": {contestant.name: contestant.version for contestant in field},
    }


def write(results: list[report.Result], setting: dict[str, Any], folder: Path) -> tuple[str, Path | None]:
    """Write the three files. Return the Markdown and the plot's path."""
    cases = {r.case.name: {name: dataclasses.asdict(outcome) for name, outcome in r.outcomes.items()} for r in results}
    (folder / "benchmarks.json").write_text(json.dumps({**setting, "cases": cases}, indent=1) + "\n")
    picture = folder / PICTURE if importlib.util.find_spec("matplotlib") else None
    text = report.markdown(results, setting, PICTURE if picture else None)
    (folder / "benchmarks.md").write_text(text)
    if picture:
        report.plot(results, picture)
    else:
        print("no plot: it needs matplotlib (pip install '.[plot]')", file=sys.stderr)
    return text, picture


def main() -> int:
    sys.set_int_max_str_digits(0)
    options = parse_options()
    results = []
    with contextlib.ExitStack() as stack:
        field = contestants.ours() + (contestants.peers(options.peers.resolve()) if options.peers else [])
        field += contestants.baseline(Path(stack.enter_context(tempfile.TemporaryDirectory())))
        for contestant in field:
            stack.callback(contestant.close)
        for result in measure(options.cases, field, options.limit):
            results.append(result)
            times = "; ".join(
                f"{name} {result.cell(name)}" + (f" ({outcome.message})" if outcome.message else "")
                for name, outcome in result.outcomes.items()
            )
            print(f"{result.case.name}: {times}", file=sys.stderr)
    text, picture = write(results, describe(options, field), options.output)
    print(text, end="")
    problems = [f"{result.case.name}: {problem}" for result in results for problem in result.problems()]
    if problems:
        print(*problems, sep="\n", file=sys.stderr)
    elif page := options.update_docs:
        page.write_text(report.with_results(page.read_text(), text))
        if picture:
            with contextlib.suppress(shutil.SameFileError):
                shutil.copyfile(picture, page.with_name(PICTURE))
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
