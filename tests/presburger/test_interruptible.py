import sys
import threading
from itertools import count

import islpy as isl
import pytest
from support.long_work import LONG_EXPANSION

from barvinok_isl import LimitError
from barvinok_isl._support.control import Run
from barvinok_isl.presburger.interruptible import QuotaSpent, run_isl, within_quota
from barvinok_isl.text.parse import parse

PROJECTION = "[N] -> { [i, j] : exists a, b : 0 <= b <= a < N and 5a + 3b <= 2i <= 5a + 3b + 4 and 2a - b <= 3j < 2a }"
TOO_MANY_POINTS = "{ [i, j, k] : 0 <= k <= j <= i < 10^9 }"


@pytest.mark.parametrize(
    "work", [lambda: parse(LONG_EXPANSION), lambda: run_isl(isl.Set.count_val, isl.Set(TOO_MANY_POINTS))]
)
def test_a_timeout_stops_isl_and_leaves_it_usable(work, capfd):
    with pytest.raises(LimitError, match="timeout"), Run(timeout=0.2):
        work()
    assert isl.DEFAULT_CONTEXT.get_max_operations() == 0
    assert isl.Set("{ [i] : 0 <= i < 7 }").count_val().to_python() == 7
    assert capfd.readouterr().err == ""


def test_work_that_needs_several_attempts_is_finished():
    triangle = isl.Set("{ [i, j] : 0 <= j <= i < 60000 }")
    with pytest.raises(QuotaSpent):
        within_quota(200_000, isl.Set.count_val, triangle)
    with Run(timeout=float("inf")):
        assert run_isl(isl.Set.count_val, triangle).to_python() == 60000 * 60001 // 2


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


def test_other_threads_never_meet_the_quota():
    points, failures, finished = isl.Set(TOO_MANY_POINTS), [], threading.Event()

    def bystander():
        while not finished.is_set():
            try:
                isl.Set("{ [i] : 0 <= i < 7 }")
            except isl.Error as error:
                failures.append(error)

    interval = sys.getswitchinterval()
    thread = threading.Thread(target=bystander)
    sys.setswitchinterval(1e-6)
    thread.start()
    try:
        for _ in range(300):
            with pytest.raises(QuotaSpent):
                within_quota(200, isl.Set.count_val, points)
    finally:
        finished.set()
        thread.join()
        sys.setswitchinterval(interval)
    assert not failures
