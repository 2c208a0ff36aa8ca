"""Runs `barvinok-isl` as a process of its own."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import barvinok_isl

COMMAND = [sys.executable, "-m", "barvinok_isl"]
ENVIRONMENT = {**os.environ, "PYTHONPATH": str(Path(barvinok_isl.__file__).parents[1]), "OPENBLAS_NUM_THREADS": "1"}
PATIENCE = 60
"""Seconds after which a test calls a process stuck. The work that tests interrupt would take far longer."""


def run_command(*arguments, stdin="", memory=None, cwd=None):
    """The finished process. `memory` caps its address space, in bytes."""
    cap = memory and (lambda: resource.setrlimit(resource.RLIMIT_AS, (memory, memory)))
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        text=True,
        env=ENVIRONMENT,
        cwd=cwd,
        preexec_fn=cap,
        timeout=PATIENCE,
    )


def start_command(*arguments, **streams):
    streams = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], env=ENVIRONMENT, **streams)
