"""Clusters on loopback that cannot finish the work."""

import asyncio
import threading

import pytest
from distributed import Client, LocalCluster
from support.command import PATIENCE

from barvinok_isl._support import cluster as health
from barvinok_isl._support.control import Run
from barvinok_isl._support.distribute import map_unordered

SQUARES = [k * k for k in range(20)]


@pytest.fixture
def client(tmp_path, monkeypatch):
    """Of a cluster without workers."""
    monkeypatch.setattr(health, "_QUIET_SECONDS", 0.05)
    monkeypatch.setattr(health, "_WORKERLESS_SECONDS", PATIENCE)
    with (
        LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as cluster,
        Client(cluster.scheduler_address, set_as_default=False, timeout=PATIENCE) as client,
    ):
        client.own_cluster = cluster
        client._timeout = 0.5  # Closing waits this long for a lost scheduler.
        yield client


def squares(executor, progress=None):
    with Run(timeout=PATIENCE, progress=progress):
        return sorted(map_unordered(pow, ((k, 2) for k in range(20)), executor, phase="squares"))


def once(action):
    done = threading.Event()

    def progress(*_):
        if not done.is_set():
            done.set()
            action()

    return progress


def test_a_cluster_without_workers_is_named_and_left(client, monkeypatch):
    monkeypatch.setattr(health, "_WORKERLESS_SECONDS", 0.3)
    with pytest.warns(RuntimeWarning, match="no workers") as caught:
        assert squares(client) == SQUARES
    assert "runs in this process" in str(caught[-1].message)


def test_a_closed_client(client):
    executor = client.get_executor()
    client.close()
    for closed in (client, executor):
        with pytest.warns(RuntimeWarning, match="closed"):
            assert squares(closed) == SQUARES


@pytest.mark.filterwarnings("ignore:the Dask cluster has no workers")
def test_a_client_that_closes_in_mid_run(client):
    with pytest.warns(RuntimeWarning, match="closed"):
        assert squares(client, once(client.close)) == SQUARES


@pytest.mark.filterwarnings("ignore:the Dask cluster has no workers")
def test_a_scheduler_that_stops_in_mid_run(client):
    with pytest.warns(RuntimeWarning, match="runs in this process"):
        assert squares(client, once(client.own_cluster.close)) == SQUARES


def test_a_scheduler_that_does_not_answer(client, monkeypatch):
    async def never(**_):
        await asyncio.Event().wait()

    monkeypatch.setattr(health, "_SILENT_SECONDS", 0.1)
    monkeypatch.setattr(health, "_ANSWER_SECONDS", 0.1)
    client.own_cluster.scheduler.handlers["ncores"] = never
    with pytest.warns(RuntimeWarning, match="does not answer"):
        assert squares(client) == SQUARES
