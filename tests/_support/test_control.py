import threading
import time

import pytest

from barvinok_isl import InputError, LimitError, Stats
from barvinok_isl._support import control
from barvinok_isl._support.control import Run


@pytest.mark.parametrize(
    "options",
    [{"timeout": 0}, {"timeout": float("nan")}, {"timeout": "5"}, {"threads": 0}, {"progress": True}, {"stats": True}],
)
def test_bad_options_are_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        Run(**options)


def test_an_inner_run_cannot_outlast_the_outer():
    with Run(timeout=0.001), Run(timeout=1000):
        time.sleep(0.01)
        with pytest.raises(LimitError, match=r"timeout of 0\.001 s"):
            control.checkpoint()
    control.checkpoint()


def test_an_inner_run_inherits_progress_threads_and_stats():
    calls, stats = [], Stats()
    with Run(progress=lambda *call: calls.append(call), threads=3, stats=stats), Run():
        control.checkpoint()
        control.checkpoint("cones", 2, 5)
        for _ in range(2):
            control.record("cones", time.perf_counter(), "dual", cones=4)
        assert control.thread_count() == 3
    assert calls == [("cones", 2, 5)]
    assert (stats.strategies, stats.counts, list(stats.seconds)) == ({"dual": 2}, {"cones": 8}, ["cones"])


def test_a_run_belongs_to_its_thread():
    seen = []
    with Run(timeout=5):
        thread = threading.Thread(target=lambda: seen.append(control.current().deadline))
        thread.start()
        thread.join()
    assert seen == [None]
