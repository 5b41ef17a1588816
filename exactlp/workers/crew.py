"""A crew takes calls, and gives a future for each. This one has processes of this machine."""

from __future__ import annotations

import os
import pickle
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Protocol

from exactlp.workers.pool import Call, Pool, Shared


class Crew(Protocol):
    def size(self) -> int:
        """Return how many calls it can work on at once, just now."""

    def submit(self, call: Call, shared: Shared | None = None) -> Any:
        """Return a future, which has `add_done_callback`."""

    def result(self, future: Any) -> Any:
        """Wait for a call's result, or raise `CallFailed` or `WorkerLost`."""

    def close(self) -> None:
        """End all of its work, and every process that it has started."""


class LocalCrew:
    """A process is started only when a call needs it. Calls after `close` get new ones."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._pool, self._threads = Pool(), ThreadPoolExecutor(size)

    def size(self) -> int:
        return self._size

    def submit(self, call: Call, shared: Shared | None = None) -> Any:
        return self._threads.submit(self._pool.run, call, shared)

    def result(self, future: Any) -> Any:
        return pickle.loads(future.result())

    def close(self) -> None:
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)
        self._pool, self._threads = Pool(), ThreadPoolExecutor(self._size)


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
