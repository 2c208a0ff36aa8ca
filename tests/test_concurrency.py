"""Timeouts and Ctrl-C in the library, Python threads, and fork."""

import multiprocessing
import os
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.command import PATIENCE
from support.long_work import LONG_EXPANSION, MANY_CONES, knapsack

import barvinok_isl as bi

TRIANGLE = "[N] -> { [i, j] : 0 <= j <= i < N }"
KNAPSACK = knapsack(5, 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda **options: bi.count(MANY_CONES, **options),
        lambda **options: bi.count(MANY_CONES, method="enumerate", **options),
        lambda **options: bi.count(MANY_CONES, method="reference", **options),
        lambda **options: bi.formula(knapsack(14, 9, parameter=True), **options),
        lambda **options: bi.card(knapsack(14, 9, parameter=True), **options),
        lambda **options: bi.summate(LONG_EXPANSION, **options),
    ],
    ids=["count", "enumerate", "reference", "formula", "card", "summate"],
)
def test_the_interpreter_is_usable_after_a_timeout(call):
    with pytest.raises(bi.LimitError, match="timeout"):
        call(timeout=0.2)
    assert bi.count(TRIANGLE, {"N": 10}) == 55


def test_the_interpreter_is_usable_after_ctrl_c():
    expected = bi.count(KNAPSACK)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            bi.count(MANY_CONES, timeout=PATIENCE)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert bi.count(KNAPSACK) == expected


def test_an_error_in_the_progress_callback_stops_the_count():
    def give_up(phase, done, total):
        raise InterruptedError(phase)

    with pytest.raises(InterruptedError):
        bi.count(MANY_CONES, progress=give_up, timeout=PATIENCE)


def test_threads_may_share_objects_and_keep_their_own_timeouts():
    shared = bi.formula(TRIANGLE)
    knapsack_size, pieces = bi.count(KNAPSACK), str(bi.card(TRIANGLE))

    def work(n):
        if n % 8 == 0:
            with pytest.raises(bi.LimitError):
                bi.count(MANY_CONES, timeout=0.05)
        return bi.count(TRIANGLE, {"N": n}), shared(n), bi.count(KNAPSACK), str(bi.card(TRIANGLE))

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            results = list(pool.map(work, range(24)))
    finally:
        sys.setswitchinterval(interval)
    assert results == [(n * (n + 1) // 2, n * (n + 1) // 2, knapsack_size, pieces) for n in range(24)]


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_counts_on_threads_after_its_parent_did():
    expected = bi.count(KNAPSACK, method="kernel", threads=2), bi.plane.circle(10**13)
    context = multiprocessing.get_context("fork")
    results = context.Queue()
    child = context.Process(
        target=lambda: results.put((bi.count(KNAPSACK, method="kernel", threads=2), bi.plane.circle(10**13)))
    )
    child.start()
    try:
        assert results.get(timeout=PATIENCE) == expected
    finally:
        child.kill()
        child.join()
