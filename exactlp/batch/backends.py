"""Where a batch's jobs run, and what a job's entry says when its worker gives no answer."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import Any

from exactlp.batch.entries import FAILED, Entry
from exactlp.batch.jobs import Job
from exactlp.batch.work import JobAnswer, work
from exactlp.certificate import TIME_LIMIT, Status
from exactlp.workers.cluster import cluster_crew
from exactlp.workers.crew import Crew, LocalCrew, core_count
from exactlp.workers.pool import Call, CallFailed, Overrun, WorkerLost

# A job that runs this far past its time limit is stuck in one long operation.
GRACE_SECONDS = 30.0
_IDLE_SECONDS = 1.0
_LEAST_CLUSTER_CAPACITY = 32


class Backend:
    """`submit` gives a future, and `answer` takes a finished one."""

    def __init__(self, crew: Crew, capacity: int) -> None:
        self.capacity = capacity
        self._crew, self._seconds = crew, math.inf

    def submit(self, job: Job) -> Any:
        limit = job.settings.time_limit
        self._seconds = math.inf if limit is None else limit + GRACE_SECONDS
        return self._crew.submit(Call(work, job, self._seconds))

    def answer(self, future: Any, name: str) -> JobAnswer:
        try:
            found: JobAnswer = self._crew.result(future)
        except Overrun:
            status = str(Status.UNKNOWN)
            return JobAnswer(Entry(name, status, None, None, self._seconds, TIME_LIMIT))
        except (CallFailed, WorkerLost) as error:
            return JobAnswer(Entry(name, FAILED, message=str(error)))
        return found


@contextlib.contextmanager
def local_backend(jobs: int | None) -> Iterator[Backend]:
    """Run jobs on `jobs` processes of this machine, by default one for each core."""
    with contextlib.closing(LocalCrew(jobs or core_count())) as crew:
        yield Backend(crew, 2 * crew.size())


@contextlib.contextmanager
def cluster_backend(scheduler: Any) -> Iterator[Backend]:
    with cluster_crew(scheduler, "batch", _IDLE_SECONDS) as crew:
        yield Backend(crew, max(_LEAST_CLUSTER_CAPACITY, 4 * crew.size()))
