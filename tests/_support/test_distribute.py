import itertools
import multiprocessing
import os
import signal
import threading
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from barvinok_isl import InputError, LimitError
from barvinok_isl._support.control import Run
from barvinok_isl._support.distribute import map_unordered

SQUARES = [k * k for k in range(60)]


def squares(executor):
    return map_unordered(pow, ((k, 2) for k in range(60)), executor, phase="squares", total=60)


class Unreliable(ThreadPoolExecutor):
    """Loses each unit the first few times that it is submitted."""

    def __init__(self, losses):
        super().__init__(1)
        self.losses, self.seen = losses, []

    def submit(self, function, *unit):
        self.seen.append(unit)
        if self.seen.count(unit) > self.losses:
            return super().submit(function, *unit)
        future = Future()
        future.cancel() if unit[0] % 2 else future.set_exception(ConnectionResetError())
        return future


def test_lost_units_are_run_again_but_not_for_ever():
    with Unreliable(2) as executor:
        assert sorted(squares(executor)) == SQUARES
    with Unreliable(3) as executor, pytest.raises(LimitError, match="lost 3 times"):
        list(squares(executor))


def test_units_are_drawn_only_as_needed():
    numbers = itertools.count()
    with Run(threads=2):
        results = map_unordered(abs, zip(numbers), None, phase="endless")
        assert len(list(itertools.islice(results, 100))) == 100
        results.close()
    assert next(numbers) <= 110


def test_a_timeout_ends_the_wait_and_cancels_what_has_not_started():
    release, started = threading.Event(), []

    def blocked(k):
        started.append(k)
        release.wait(30)

    with ThreadPoolExecutor(1) as executor:
        with Run(timeout=0.1), pytest.raises(LimitError, match="timeout"):
            list(map_unordered(blocked, zip(range(9)), executor, phase="blocked"))
        release.set()
    assert started in ([], [0])


def test_errors_reach_the_caller():
    with pytest.raises(ZeroDivisionError):
        list(map_unordered(divmod, [(1, 1), (1, 0)], None, phase="division"))
    with pytest.raises(InputError, match="executor"):
        list(squares("cluster"))


def test_a_broken_process_pool_loses_nothing():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        worker = executor.submit(os.getpid).result()
        results = squares(executor)
        first = next(results)
        os.kill(worker, signal.SIGKILL)
        with pytest.warns(RuntimeWarning, match="broken"):
            assert sorted([first, *results]) == SQUARES


@pytest.mark.parametrize("results_before", [0, 3])
def test_a_closed_pool_loses_nothing(results_before):
    executor = ThreadPoolExecutor(1)
    results = squares(executor)
    first = list(itertools.islice(results, results_before))
    executor.shutdown(cancel_futures=True)
    with pytest.warns(RuntimeWarning, match="closed"):
        assert sorted([*first, *results]) == SQUARES
