"""Whether a Dask cluster can still be waited for. Without a scheduler or a worker, its futures just hang."""

from __future__ import annotations

import time
import warnings
from concurrent.futures import Executor

_QUIET_SECONDS = 0.5  # without a result, between two questions to the scheduler
_ANSWER_SECONDS = 0.4  # a timeout waits for the answer, so this stays well under a second
_WORKERLESS_SECONDS = 5.0  # time for a worker to start or restart
_SILENT_SECONDS = 20.0  # a scheduler that is merely busy answers sooner


class ClusterHealth:
    """Watches the cluster behind an executor. An executor that is not Dask's is always well."""

    def __init__(self, executor: Executor) -> None:
        is_dask = type(executor).__module__.startswith("distributed.")
        self._client = getattr(executor, "_client", None) if is_dask else None
        self._warned = False
        self.note_result()

    def note_result(self) -> None:
        """A result shows that the scheduler and a worker are alive."""
        self._asked = self._answered = self._had_workers = time.monotonic()

    def connected(self) -> bool:
        """Whether the client is open and in touch with its scheduler."""
        return self._client is None or self._client.status == "running"

    def problem(self) -> str | None:
        """Why no more results will come, if that is so."""
        if not self.connected():
            return "the Dask client is closed, or has lost its scheduler"
        if self._client is None or time.monotonic() < self._asked + _QUIET_SECONDS:
            return None
        try:
            workers = self._client.sync(self._client.scheduler.ncores, callback_timeout=_ANSWER_SECONDS)
        except Exception:  # a timeout, or any of the ways in which a connection ends
            workers = None
        self._asked = now = time.monotonic()
        if workers is None:
            return "the Dask scheduler does not answer" if now > self._answered + _SILENT_SECONDS else None
        self._answered = now
        if workers:
            self._had_workers = now
        elif now > self._had_workers + _WORKERLESS_SECONDS:
            return "the Dask cluster still has no workers"
        elif not self._warned:
            self._warned = True
            message = f"the Dask cluster has no workers; waiting up to {_WORKERLESS_SECONDS:g} s for one"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return None
