"""Jobs on a Dask cluster.

Each Dask worker hands its jobs to a `Pool` of its own. So a model that exhausts memory cannot take
a Dask worker and its other tasks down, and long arithmetic cannot block the worker's heartbeat.
"""

from __future__ import annotations

import contextlib
import uuid
from collections.abc import Iterator
from typing import Any

from exactlp.batch.entries import FAILED, Entry
from exactlp.batch.jobs import Job
from exactlp.batch.pool import Backend, Pool
from exactlp.batch.work import JobAnswer
from exactlp.errors import InputError, import_extra, warn
from exactlp.text import clipped

_CONNECT_SECONDS = 10
_IDLE_SECONDS = 1.0
_LEAST_CAPACITY = 32

# On a Dask worker: each batch's pool. A closed one stays, to turn late tasks away.
_pools: dict[str, Pool] = {}


@contextlib.contextmanager
def cluster_backend(scheduler: Any) -> Iterator[Backend]:
    """Run jobs through a scheduler, given by its address or as a connected `Client`."""
    distributed = import_extra("distributed", "cluster", "a batch on a Dask scheduler")
    batch = uuid.uuid4().hex

    def answer(future: Any, name: str) -> JobAnswer:
        try:
            found: JobAnswer = future.result()
        except distributed.KilledWorker:
            return JobAnswer(Entry(name, FAILED, message="each Dask worker that took it died"))
        except Exception as error:
            raise _broken(error) from error
        return found

    def submit(job: Job) -> Any:
        try:
            # Wrapped, since Dask would take a dataclass apart to look for futures in it.
            return client.submit(_run, batch, _Parcel(job), key=f"exactlp-{uuid.uuid4().hex}")
        except Exception as error:
            raise _broken(error) from error

    with _connected(distributed, scheduler) as client:
        threads = sum(client.nthreads().values())
        if not threads:
            warn("the scheduler has no workers yet; the batch waits for one")
        try:
            yield Backend(max(_LEAST_CAPACITY, 4 * threads), submit, answer)
        finally:
            if client.status == "running":
                with contextlib.suppress(Exception):  # a lost worker has no pool left to close
                    client.run(_close, batch, on_error="ignore", callback_timeout=_CONNECT_SECONDS)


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


class _Parcel:
    def __init__(self, job: Job) -> None:
        self.job = job


def _run(batch: str, parcel: _Parcel) -> JobAnswer:
    """When a client dies, the scheduler cancels its tasks, but Dask cannot stop a running one."""
    from distributed import get_worker

    worker, pool = get_worker(), _pools.setdefault(batch, Pool())
    task = worker.state.tasks[worker.get_current_task()]
    try:
        return pool.run(parcel.job, lambda: task.state != "cancelled")
    finally:
        # Nor does a dead client close the pool, so an idle process does not wait long for a job.
        loop = worker.loop
        loop.add_callback(loop.call_later, 2 * _IDLE_SECONDS, pool.retire_idle, _IDLE_SECONDS)


def _close(batch: str) -> None:
    _pools.setdefault(batch, Pool()).close()


def _broken(error: Exception) -> InputError:
    return InputError(
        f"the Dask cluster failed ({clipped(f'{type(error).__name__}: {error}', 200)}); the "
        "scheduler and every worker need this version of exactlp. Run the batch again to resume"
    )
