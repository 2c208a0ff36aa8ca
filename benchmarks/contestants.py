"""The programs that are timed: barvinok_isl and its peers, behind one interface."""

from __future__ import annotations

import contextlib
import json
import math
import os
import re
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from fractions import Fraction
from importlib import metadata
from pathlib import Path
from typing import Any

from families import Case, Row

HERE = Path(__file__).resolve().parent
ONE_THREAD, ALL_CORES = "ours, 1 thread", "ours, all cores"
_WARM_UP_SECONDS = 60


@dataclass(frozen=True)
class Outcome:
    """`status` is "ok", "timeout", "skipped" (it timed out earlier in the series) or "error"."""

    status: str
    seconds: float | None = None
    values: list[str] | None = None
    message: str | None = None


class Contestant(ABC):
    def __init__(self, name: str, version: str, calls: Collection[str]) -> None:
        self.name, self.version, self.calls = name, version, calls

    def takes(self, case: Case) -> bool:
        return case.call in self.calls

    @abstractmethod
    def run(self, case: Case, limit: float) -> Outcome:
        """Time one case, and give up after `limit` seconds."""

    @abstractmethod
    def close(self) -> None:
        """End whatever process is kept between cases."""


def _kill(process: subprocess.Popen[str]) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(process.pid, signal.SIGKILL)


class Library(Contestant):
    """Called inside an interpreter that is kept from case to case, and replaced after a timeout."""

    def __init__(self, name: str, version: str, calls: Collection[str], python: str | Path, *arguments: str) -> None:
        super().__init__(name, version, calls)
        self._command = [str(python), str(HERE / "worker.py"), *arguments]
        self._process: subprocess.Popen[str] | None = None
        self._warm: set[str] = set()

    def run(self, case: Case, limit: float) -> Outcome:
        if case.call not in self._warm:
            if (outcome := self._ask(case.call, None, _WARM_UP_SECONDS)).status != "ok":
                return Outcome("error", message=f"while warming up: {outcome.message or outcome.status}")
            self._warm.add(case.call)
        return self._ask(case.call, case.instances, limit)

    def _ask(self, call: str, instances: list[dict[str, Any]] | None, limit: float) -> Outcome:
        if self._process is None:
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(self._command, stdin=pipe, stdout=pipe, text=True, start_new_session=True)
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        with contextlib.suppress(BrokenPipeError):
            print(json.dumps([call, instances]), file=requests, flush=True)
        in_time = select.select([replies], [], [], limit)[0]
        if not in_time or not (line := replies.readline()):
            self.close()
            return Outcome("error", message="the process died") if in_time else Outcome("timeout")
        reply = json.loads(line)
        return Outcome("error", message=reply["error"]) if "error" in reply else Outcome("ok", **reply)

    def close(self) -> None:
        if self._process:
            with contextlib.suppress(BrokenPipeError), self._process:
                _kill(self._process)
        self._process, self._warm = None, set()


class Program(Contestant):
    """Run as a process in a scratch folder, and timed from its start to its end."""

    def __init__(self, name: str, version: str, calls: Collection[str], executable: str | Path, *flags: str) -> None:
        super().__init__(name, version, calls)
        self._command = [str(executable), *flags]
        self._environment = os.environ | {"PATH": f"{Path(executable).parent}{os.pathsep}{os.environ['PATH']}"}

    def takes(self, case: Case) -> bool:
        """A program reads numbers, so it has no use for a count that is given as isl text alone."""
        return super().takes(case) and (case.call != "count" or "inequalities" in case.instances[0])

    @abstractmethod
    def prepare(self, case: Case, folder: Path) -> list[str]:
        """Write the input, and return the arguments that name it."""

    @abstractmethod
    def answer(self, folder: Path) -> str:
        """The number, from the files left in `folder`; `log` has what was printed."""

    def run(self, case: Case, limit: float) -> Outcome:
        with tempfile.TemporaryDirectory() as name, open(Path(name, "log"), "w") as log:
            folder = Path(name)
            command = self._command + self.prepare(case, folder)
            streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log, "text": True}
            start = time.perf_counter()
            process = subprocess.Popen(command, cwd=folder, env=self._environment, start_new_session=True, **streams)
            alarm = threading.Timer(limit, _kill, [process])  # wait(timeout) polls, which would blur short times.
            alarm.start()
            try:
                process.wait()
                seconds = time.perf_counter() - start
            finally:
                alarm.cancel()
                if process.returncode is None:
                    _kill(process)
            if seconds >= limit:
                return Outcome("timeout")
            with contextlib.suppress(OSError):
                if process.returncode == 0 and re.fullmatch(r"-?\d+(/\d+)?", answer := self.answer(folder)):
                    return Outcome("ok", seconds, [answer])
            last_words = (folder / "log").read_text(errors="replace")[-200:].strip()
            return Outcome("error", message=f"no answer, exit status {process.returncode}: {last_words}")

    def close(self) -> None:
        """No process outlives its case."""


def _matrix(rows: Iterable[Row]) -> str:
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


class Latte(Program):
    def prepare(self, case: Case, folder: Path) -> list[str]:
        (instance,) = case.instances
        equalities = len(instance["equalities"])
        rows = instance["equalities"] + instance["inequalities"]
        linearity = "linearity " + _matrix([[equalities, *range(1, equalities + 1)]]) if equalities else ""
        (folder / "polytope").write_text(_matrix([[len(rows), len(rows[0])], *rows]) + linearity)
        return ["polytope"]

    def answer(self, folder: Path) -> str:
        return (folder / "numOfLatticePoints").read_text().strip()


class LatteIntegrate(Program):
    def prepare(self, case: Case, folder: Path) -> list[str]:
        (instance,) = case.instances
        rows = instance.get("inequalities") or [[1, *point] for point in instance["vertices"]]
        (folder / "polytope").write_text(_matrix([[len(rows), len(rows[0])], *rows]))
        arguments = ["--vrep"] * ("vertices" in instance) + [f"--valuation={case.call}"]
        if case.call == "integrate":
            (folder / "weight").write_text(json.dumps(instance["weight"], separators=(",", ":")) + "\n")
            arguments.append("--monomials=weight")
        return [*arguments, "polytope"]

    def answer(self, folder: Path) -> str:
        found = re.search(r"Answer: (\S+)", (folder / "log").read_text(errors="replace"))
        return found[1] if found else ""


class Normaliz(Program):
    def prepare(self, case: Case, folder: Path) -> list[str]:
        (instance,) = case.instances
        if "vertices" in instance:
            points = instance["vertices"]
            text = f"amb_space {len(points[0]) + 1}\npolytope {len(points)}\n{_matrix(points)}"
        else:
            text = f"amb_space {len(instance['inequalities'][0]) - 1}\n"
            for kind, rows in (("inequalities", instance["inequalities"]), ("equations", instance.get("equalities"))):
                if rows:
                    text += f"inhom_{kind} {len(rows)}\n" + _matrix([*row[1:], row[0]] for row in rows)
        # Given vertices, Normaliz is quickest when it lists the points, and may fail to give only their number.
        goal = {"count": "NumberLatticePoints", "count_hull": "LatticePoints", "volume": "Volume"}[case.call]
        (folder / "polytope.in").write_text(f"{text}{goal}\n")
        return ["polytope"]

    def answer(self, folder: Path) -> str:
        text = (folder / "polytope.out").read_text()
        if "Volume" in (folder / "polytope.in").read_text():
            volume = re.search(r"volume \(lattice normalized\) = (\S+)", text)
            space = re.search(r"embedding dimension = (\d+)", text)
            return str(Fraction(volume[1]) / math.factorial(int(space[1]) - 1)) if volume and space else ""
        found = re.search(r"(\d+) (?:lattice points in polytope|module generators)", text)
        return found[1] if found else ""


class Baseline(Program):
    def prepare(self, case: Case, folder: Path) -> list[str]:
        (instance,) = case.instances
        return [case.call, str(instance["n"])]

    def answer(self, folder: Path) -> str:
        return (folder / "log").read_text().strip()


def ours() -> list[Contestant]:
    import barvinok_isl

    version = f"barvinok_isl {barvinok_isl.__version__} on islpy {metadata.version('islpy')}"
    calls = (
        "count",
        "card",
        "formula",
        "summate",
        "sum_polygon",
        "circle",
        "hyperbola",
        "count_hull",
        "volume",
        "integrate",
    )
    return [
        Library(ONE_THREAD, version, calls, sys.executable, "ours", "1"),
        Library(ALL_CORES, version, calls, sys.executable, "ours"),
    ]


def peers(home: Path) -> list[Contestant]:
    """Those that `install-peers` put in `home`, and Normaliz if it is on PATH."""
    found: list[Contestant] = []
    if (python := home / "barvinok/bin/python").exists():
        version = _package_version(home / "barvinok", "islpy_barvinok")
        found.append(
            Library("barvinok", version, ("count", "card", "formula", "summate", "sum_polygon"), python, "barvinok")
        )
    if count := next(home.glob("latte/lib/*/site-packages/sage_wheels/bin/count"), None):
        version = _package_version(home / "latte", "passagemath_latte_4ti2")
        primal = "--irrational-primal", "--exponential", "--maxdet=500"
        found += [
            Latte("LattE dual", version, ["count"], count),
            Latte("LattE primal", version, ["count"], count, *primal),
        ]
        if (integrate := count.with_name("integrate")).exists():
            for name, mode in (("LattE cones", "--cone-decompose"), ("LattE simplices", "--triangulate")):
                found.append(LatteIntegrate(name, version, ["volume", "integrate"], integrate, mode))
    if normaliz := shutil.which("normaliz"):
        found.append(
            Normaliz("Normaliz", _first_line(normaliz, "--version"), ["count", "count_hull", "volume"], normaliz)
        )
    return found


def baseline(scratch: Path) -> list[Contestant]:
    """baseline.c, if there is a C compiler."""
    if not (compiler := shutil.which("cc")):
        return []
    subprocess.run([compiler, "-O2", "-o", scratch / "baseline", HERE / "baseline.c"], check=True)
    version = f"baseline.c, {_first_line(compiler, '--version')} -O2"
    return [Baseline("O(sqrt n) in C", version, ("circle", "hyperbola"), scratch / "baseline")]


def _package_version(environment: Path, package: str) -> str:
    record = next(environment.glob(f"lib/*/site-packages/{package}-*.dist-info"), None)
    return record.stem.replace("-", " ").replace("_", "-") if record else f"{package}, version unknown"


def _first_line(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.partition("\n")[0]
