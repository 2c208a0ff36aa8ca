"""Runs the command in a child process, so that Ctrl-C and --timeout stop it in any phase.

isl and cdd hold the GIL for as long as they compute, and no Python signal handler or thread runs meanwhile.
The child gets a moment to stop by itself; after that it is killed, and the parent says why.
"""

from __future__ import annotations

import contextlib
import os
import signal
from collections.abc import Callable
from typing import TYPE_CHECKING

from . import output

if TYPE_CHECKING:
    from .progress import ProgressBar

_GRACE_SECONDS = 0.4
_TICK_SECONDS = 0.25
_LONGEST_TIMER = 10**8
_supervised = False


def supervise(work: Callable[[], int], bar: ProgressBar | None) -> int:
    """Return `work()` in a child process. The parent keeps `bar` alive, and exits with the child's status."""
    if not hasattr(os, "fork"):
        return work()
    heeds_interrupt = signal.getsignal(signal.SIGINT) != signal.SIG_IGN
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    lifeline, held_by_parent = os.pipe()
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        child = os.fork()
    except OSError:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        return work()
    if child:
        os._exit(_wait_for(child, heeds_interrupt, bar))

    global _supervised
    _supervised = True
    os.close(held_by_parent)
    _die_when_closed(lifeline)
    if heeds_interrupt:
        signal.signal(signal.SIGINT, _interrupt_once)
    try:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
        return work()
    except KeyboardInterrupt:
        return output.INTERRUPTED


def stop_after(seconds: float | None) -> None:
    """In a supervised child, have the system end the process shortly after `seconds`."""
    if _supervised and seconds is not None and seconds < _LONGEST_TIMER:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS)


def _die_when_closed(pipe: int) -> None:
    """Closing the other end sends SIGIO, which ends the process: a killed parent leaves no child computing."""
    import fcntl

    with contextlib.suppress(OSError):
        fcntl.fcntl(pipe, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(pipe, fcntl.F_SETFL, os.O_ASYNC)


def _interrupt_once(*_: object) -> None:
    # One Ctrl-C arrives twice, from the terminal and from the parent.
    signal.signal(signal.SIGINT, lambda *_: None)
    raise KeyboardInterrupt


def _wait_for(child: int, heeds_interrupt: bool, bar: ProgressBar | None) -> int:
    interrupted = False

    def send(number: int) -> None:
        with contextlib.suppress(ProcessLookupError):
            os.kill(child, number)

    def interrupt(*_: object) -> None:
        nonlocal interrupted
        if not interrupted:
            interrupted = True
            send(signal.SIGINT)
            signal.setitimer(signal.ITIMER_REAL, _GRACE_SECONDS)

    def alarm(*_: object) -> None:
        if interrupted:
            send(signal.SIGKILL)
        elif bar:
            with contextlib.suppress(OSError, RuntimeError):  # The terminal is gone, or a tick is stuck on it.
                bar.tick()

    signal.signal(signal.SIGALRM, alarm)
    if bar:
        signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
    if heeds_interrupt:
        signal.signal(signal.SIGINT, interrupt)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGINT})
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    signal.setitimer(signal.ITIMER_REAL, 0)
    if bar:
        bar.clear()
    if status >= 0:
        return status
    if interrupted:
        output.complain("interrupted")
        return output.INTERRUPTED
    if -status == signal.SIGALRM:
        output.complain("no answer within the timeout; raise it with --timeout")
        return output.BAD_INPUT
    hint = "; it may have run out of memory" if -status in (signal.SIGKILL, signal.SIGABRT) else ""
    output.complain(f"the computation ended on signal {-status} ({signal.strsignal(-status)}){hint}")
    return 128 - status
