"""A crew on a Dask cluster.

Each Dask worker hands its calls to a `Pool` of its own. So a model that exhausts memory cannot take
a Dask worker and its other tasks down, and long arithmetic cannot block the worker's heartbeat.
"""

from __future__ import annotations

import contextlib
import pickle
import uuid
import weakref
from collections.abc import Iterator
from typing import Any

from exactlp.errors import InputError, import_extra, warn
from exactlp.text import clipped
from exactlp.workers.pool import Call, CallFailed, Pool, Shared, WorkerLost

_CONNECT_SECONDS = 10

# On a Dask worker: each crew's pool. A closed one stays, to turn late tasks away.
_pools: dict[str, Pool] = {}


@contextlib.contextmanager
def cluster_crew(scheduler: Any, subject: str, idle_seconds: float) -> Iterator[ClusterCrew]:
    """Work through a scheduler, given by its address or as a connected `Client`.

    `subject` names the work in messages. A process ends after `idle_seconds` without a call.
    """
    distributed = import_extra("distributed", "cluster", f"a {subject} on a Dask scheduler")
    with _connected(distributed, scheduler) as client:
        crew = ClusterCrew(client, subject, idle_seconds)
        if not crew.size():
            warn(f"the scheduler has no workers yet; the {subject} waits for one")
        with contextlib.closing(crew):
            yield crew


class ClusterCrew:
    def __init__(self, client: Any, subject: str, idle_seconds: float) -> None:
        self._client, self._subject, self._idle_seconds = client, subject, idle_seconds
        self._name: str | None = None  # of its pools, while there may be any
        self._sent: weakref.WeakKeyDictionary[Shared, Any] = weakref.WeakKeyDictionary()

    def size(self) -> int:
        with self._explained():
            return int(sum(self._client.nthreads().values()))

    def submit(self, call: Call, shared: Shared | None = None) -> Any:
        self._name = self._name or uuid.uuid4().hex
        with self._explained():
            if shared is not None and shared not in self._sent:
                # As a task's result it outlives any worker, which scattered data would not.
                self._sent[shared] = self._task(_same, shared)
            value = None if shared is None else self._sent[shared]
            return self._task(_run, self._name, call, value, self._idle_seconds)

    def result(self, future: Any) -> Any:
        from distributed import KilledWorker

        with self._explained():
            try:
                answer = future.result()
            except KilledWorker:
                answer = WorkerLost("each Dask worker that took it died")
        if isinstance(answer, Exception):
            raise answer
        return pickle.loads(answer)

    def close(self) -> None:
        name, self._name = self._name, None
        self._sent.clear()
        if name is not None and self._client.status == "running":
            with contextlib.suppress(Exception):  # a lost worker has no pool left to close
                self._client.run(_close, name, on_error="ignore", callback_timeout=_CONNECT_SECONDS)

    def _task(self, *parts: Any) -> Any:
        return self._client.submit(*parts, key=f"exactlp-{uuid.uuid4().hex}")

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = clipped(f"{type(error).__name__}: {error}", 200)
            raise InputError(
                f"the Dask cluster failed ({cause}); the scheduler and every worker need this "
                f"version of exactlp. Run the {self._subject} again to resume"
            ) from error


@contextlib.contextmanager
def _connected(distributed: Any, scheduler: Any) -> Iterator[Any]:
    if isinstance(scheduler, distributed.Client):
        yield scheduler
        return
    # Given no address, Dask would start a cluster of its own.
    if not isinstance(scheduler, str) or not scheduler.strip():
        raise InputError(
            f"scheduler must be an address or a Client, not {clipped(repr(scheduler))}"
        )
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"cannot reach a Dask scheduler at '{clipped(scheduler)}': {clipped(str(error), 200)}"
        ) from None
    try:
        yield client
    finally:
        client.close()


def _same(shared: Shared) -> Shared:
    return shared


def _run(name: str, call: Call, shared: Shared | None, idle_seconds: float) -> bytes | Exception:
    """When a client dies, the scheduler cancels its tasks, but Dask cannot stop a running one."""
    from distributed import get_worker

    worker, pool = get_worker(), _pools.setdefault(name, Pool())
    task = worker.state.tasks[worker.get_current_task()]
    try:
        return pool.run(call, shared, lambda: task.state != "cancelled")
    except (CallFailed, WorkerLost) as error:
        return error
    finally:
        # Nor does a dead client close the pool, so an idle process does not wait long for a call.
        loop = worker.loop
        loop.add_callback(loop.call_later, 2 * idle_seconds, pool.retire_idle, idle_seconds)


def _close(name: str) -> None:
    _pools.setdefault(name, Pool()).close()
