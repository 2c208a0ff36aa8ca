import gc
import os
import signal
import subprocess
import sys
import threading
import time
from itertools import count

import islpy as isl
import pytest
from support.command import PATIENCE
from support.long_work import LONG_EXPANSION

from barvinok_isl import LimitError
from barvinok_isl._support.control import Run
from barvinok_isl.presburger import interruptible
from barvinok_isl.presburger.interruptible import QuotaSpent, run_isl, within_quota, within_seconds
from barvinok_isl.text.parse import parse

PROJECTION = "[N] -> { [i, j] : exists a, b : 0 <= b <= a < N and 5a + 3b <= 2i <= 5a + 3b + 4 and 2a - b <= 3j < 2a }"
TOO_MANY_POINTS = "{ [i, j, k] : 0 <= k <= j <= i < 10^9 }"
DEAR_OPERATIONS = """[n] -> { [a] : exists x, y, z : 0 <= x < n and 0 <= y < 977 and 0 <= z < 613 and
    a = floor((1048577x + 8388616y + 131201z + 1009*floor((37y + z)/211))/8191) }"""


@pytest.fixture(params=["watchdog", "quotas"])
def either_way(request, monkeypatch):
    if request.param == "quotas":
        monkeypatch.setattr(interruptible, "_stoppable", lambda context: None)


@pytest.mark.parametrize(
    "work", [lambda: parse(LONG_EXPANSION), lambda: run_isl(isl.Set.count_val, isl.Set(TOO_MANY_POINTS))]
)
def test_a_timeout_stops_isl_and_leaves_it_usable(work, either_way, capfd):
    with pytest.raises(LimitError, match="timeout"), Run(timeout=0.2):
        work()
    assert isl.DEFAULT_CONTEXT.get_max_operations() == 0
    assert isl.Set("{ [i] : 0 <= i < 7 }").count_val().to_python() == 7
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("context", [isl.DEFAULT_CONTEXT, isl.Context()], ids=["default", "own"])
def test_isl_computes_for_less_than_a_second_past_the_deadline(context):
    points = isl.Set(DEAR_OPERATIONS, context)
    started = time.process_time()
    with pytest.raises(LimitError, match="timeout"), Run(timeout=0.3):
        run_isl(isl.Set.compute_divs, points)
    assert time.process_time() - started < 1.3  # A busy machine only lowers the processor time.
    assert not context.aborted()
    assert not points.is_empty()


def test_a_turn_ends_before_the_timeout_does(either_way):
    with Run(timeout=PATIENCE), pytest.raises(QuotaSpent):
        within_seconds(0.02, isl.Set.count_val, isl.Set(TOO_MANY_POINTS))


def test_work_that_needs_several_quotas_is_finished(either_way):
    triangle = isl.Set("{ [i, j] : 0 <= j <= i < 10000 }")
    with pytest.raises(QuotaSpent):
        within_quota(20_000, isl.Set.count_val, triangle)
    with Run(timeout=PATIENCE):
        assert run_isl(isl.Set.count_val, triangle).to_python() == 10000 * 10001 // 2


def test_ctrl_c_stops_isl():
    points = isl.Set(TOO_MANY_POINTS)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with Run(timeout=PATIENCE), pytest.raises(KeyboardInterrupt) as caught:
            sender = subprocess.Popen(["sh", "-c", f"sleep 0.2; kill -INT {os.getpid()}"])
            run_isl(isl.Set.count_val, points)
        sender.wait()
        assert caught.value.__context__ is None
        with pytest.raises(KeyboardInterrupt):  # Python's own handler is back.
            signal.raise_signal(signal.SIGINT)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert not points.is_empty()


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_a_forked_child_has_a_watchdog_of_its_own():
    points = isl.Set(TOO_MANY_POINTS)
    within_seconds(PATIENCE, isl.Set.is_empty, points)
    if not (child := os.fork()):
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.alarm(int(PATIENCE))
        try:
            within_seconds(0.02, isl.Set.count_val, points)
        finally:
            os._exit(0 if sys.exc_info()[0] is QuotaSpent else 1)
    assert os.waitpid(child, 0)[1] == 0


@pytest.mark.parametrize("function", [isl.Set.compute_divs, isl.Set.make_disjoint, isl.Set.coalesce])
def test_stopping_at_any_operation_harms_neither_argument_nor_result(function):
    points = isl.Set(PROJECTION).union(isl.Set("{ [i, j] : 0 <= i, j < 5 }"))
    before, expected = str(points), str(function(points.copy()))
    for quota in count(1, 37):
        try:
            result = within_quota(quota, function, points)
            break
        except QuotaSpent:
            assert isl.Set(str(points)) == isl.Set(before)
    assert quota > 1
    assert isl.Set(str(result)) == isl.Set(expected)


def test_errors_of_isl_pass_through():
    with pytest.raises(isl.Error), Run(timeout=60):
        run_isl(isl.Set.intersect, isl.Set("{ [i] }"), isl.Set("{ [i, j] }"))
    assert isl.DEFAULT_CONTEXT.get_max_operations() == 0


def test_the_owners_quota_stays():
    context = isl.Context()
    context.set_max_operations(10**9)
    with Run(timeout=60):
        run_isl(isl.Set.read_from_str, context, PROJECTION)
    assert context.get_max_operations() == 10**9


@pytest.mark.parametrize(("limited", "limit"), [(within_quota, 200), (within_seconds, 1e-4)])
def test_other_threads_never_meet_the_limit(limited, limit):
    points, failures, finished = isl.Set(TOO_MANY_POINTS), [], threading.Event()

    def bystander():
        while not finished.is_set():
            try:
                isl.Set("{ [i] : 0 <= i < 7 }")
            except isl.Error as error:
                failures.append(error)

    def on_collection(phase, info):
        time.sleep(0)  # as a finaliser may, let the other thread run

    interval, thresholds = sys.getswitchinterval(), gc.get_threshold()
    thread = threading.Thread(target=bystander)
    sys.setswitchinterval(1e-6)
    gc.set_threshold(1, 10**9, 10**9)
    gc.callbacks.append(on_collection)
    thread.start()
    try:
        for _ in range(60):
            with pytest.raises(QuotaSpent):
                limited(limit, isl.Set.count_val, points)
    finally:
        finished.set()
        thread.join()
        sys.setswitchinterval(interval)
        gc.callbacks.remove(on_collection)
        gc.set_threshold(*thresholds)
    assert not failures and gc.isenabled()
