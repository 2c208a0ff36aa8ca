"""Timeouts, Ctrl-C, pipes and the terminal, on real processes."""

import os
import pty
import select
import signal
import subprocess
import time

import pytest
from support.command import PATIENCE, run_command, start_command
from support.long_work import LONG_NUMERALS, MANY_CONES, cube

PHASES = {
    "isl": ("count", LONG_NUMERALS),
    "cdd": ("genfunc", cube(24)),
    "kernel": ("count", MANY_CONES),
}


def heed_ctrl_c():
    """A test runner in the background may ignore SIGINT, and children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def at_work(command, text, **streams):
    """A process that has read its input, which is longer than a pipe holds, and has had time to start on it."""
    process = start_command(command, "-", **streams)
    process.stdin.write(text.encode() + b" " * 2**18)
    process.stdin.close()
    process.stdin = None
    time.sleep(0.8)
    return process


@pytest.mark.parametrize("phase", PHASES)
def test_timeout(phase):
    command, text = PHASES[phase]
    done = run_command(command, "-", "--timeout", 1, stdin=text)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("barvinok-isl: no answer within the timeout")


@pytest.mark.parametrize(("phase", "send"), [("isl", os.killpg), ("cdd", os.kill), ("kernel", os.killpg)])
def test_ctrl_c(phase, send):
    process = at_work(*PHASES[phase], start_new_session=True, preexec_fn=heed_ctrl_c)
    send(process.pid, signal.SIGINT)
    assert process.communicate(timeout=PATIENCE) == (b"", b"barvinok-isl: interrupted\n")
    assert process.returncode == 130


def test_killing_the_command_leaves_nothing_computing():
    process = at_work(*PHASES["isl"])
    process.kill()
    # The pipes close only when the last process that holds them is gone.
    assert process.communicate(timeout=PATIENCE) == (b"", b"")


def test_a_closed_pipe_ends_it_quietly():
    process = start_command("count", "-")
    process.stdout.close()
    process.stdout = None
    assert process.communicate(b"{ [i] : 0 <= i < 5 }", timeout=PATIENCE)[1] == b""
    assert process.returncode == 141


@pytest.mark.parametrize(
    ("arguments", "mark"), [(("circle", "10^40"), b"%"), (("genfunc", cube(24)), b" s")], ids=["reported", "silent"]
)
def test_a_terminal_gets_a_progress_bar_that_is_erased_at_the_end(arguments, mark):
    reader, terminal = pty.openpty()
    process = start_command(*arguments, stdin=subprocess.DEVNULL, stderr=terminal, preexec_fn=heed_ctrl_c)
    os.close(terminal)
    shown = b""
    try:
        for expected in (mark, b"interrupted"):
            while expected not in shown:
                assert select.select([reader], [], [], PATIENCE)[0]
                shown += os.read(reader, 4096)
            process.send_signal(signal.SIGINT)
    finally:
        process.kill()
        process.communicate()
        os.close(reader)
    assert shown.startswith(b"\r\x1b[K")
    assert b"\r\x1b[Kbarvinok-isl: interrupted" in shown
