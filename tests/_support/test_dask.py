"""A real cluster of two worker processes on loopback."""

import os
import signal
import socket
from concurrent.futures import Executor
from itertools import count

import pytest
from distributed import Client, LocalCluster
from support.command import PATIENCE
from support.long_work import knapsack

import barvinok_isl as bi
from barvinok_isl.cli import main, options

KNAPSACK = knapsack(7, 4)
JOBS = {
    "count": (lambda **given: bi.count(KNAPSACK, method="kernel", **given), ["count", KNAPSACK, "--method", "kernel"]),
    "circle": (lambda **given: bi.plane.circle(10**22, **given), ["circle", "10^22"]),
    "hyperbola": (lambda **given: bi.plane.hyperbola(10**18, **given), ["hyperbola", "10^18"]),
}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            worker_dashboard_address="127.0.0.1:0",
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.parametrize("name", JOBS)
def test_the_scheduler_option(name, client, capsys):
    job, arguments = JOBS[name]
    before = client.cluster.scheduler.n_tasks
    assert main([*arguments, "--scheduler", client.scheduler.address]) == 0
    assert capsys.readouterr().out == f"{job()}\n"
    assert client.cluster.scheduler.n_tasks > before


@pytest.mark.parametrize("name", JOBS)
def test_killing_a_worker_in_mid_run_changes_nothing(name, client, tmp_path):
    job, death, cluster, numbers = JOBS[name][0], tmp_path / "death", client.get_executor(pure=False), count()

    def work(number, function, *unit):
        result = function(*unit)
        if number == 1 and not death.exists():
            death.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return result

    class Deadly(Executor):
        def submit(self, function, *unit):
            return cluster.submit(work, next(numbers), function, *unit)

    client.wait_for_workers(2, timeout=PATIENCE)
    workers = client.run(os.getpid).values()
    assert job(executor=Deadly(), timeout=PATIENCE) == job()
    assert int(death.read_text()) in workers


def test_a_client_serves_as_an_executor(client):
    job = JOBS["hyperbola"][0]
    assert job(executor=client) == job()


def test_a_scheduler_that_does_not_answer(monkeypatch, capsys):
    monkeypatch.setattr(options, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        assert main(["circle", "5", "--scheduler", f"tcp://127.0.0.1:{silent.getsockname()[1]}"]) == 2
    assert "cannot reach a Dask scheduler" in capsys.readouterr().err
