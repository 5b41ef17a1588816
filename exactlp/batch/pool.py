"""Worker processes, one job at a time each, so that a death or an overrun has one known cause.

`multiprocessing` does not fit: forking is unsafe once HiGHS has threads, spawning runs the
caller's script again, and its pools do not survive a killed worker.
"""

from __future__ import annotations

import contextlib
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from exactlp.batch.entries import FAILED, Entry
from exactlp.batch.jobs import Job
from exactlp.batch.work import JobAnswer
from exactlp.certificate import TIME_LIMIT, Status

# A job that runs this far past its time limit is stuck in reading or in one long operation.
GRACE_SECONDS = 30.0
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


@dataclass(frozen=True)
class Backend:
    """Where jobs run. `submit` gives a future, and `answer` takes a finished one."""

    capacity: int
    submit: Callable[[Job], Any]
    answer: Callable[[Any, str], JobAnswer]


class Pool:
    """Starts a worker for each thread that calls `run` at once, and keeps them until `close`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._workers: set[_Worker] = set()
        self._is_closed = False

    def run(self, job: Job) -> JobAnswer:
        """Do a job. If its worker dies, it gets one more try on a new one."""
        started, cause = time.monotonic(), "the batch was stopped"
        for is_retry in (False, True):
            worker = self._take(fresh=is_retry)
            if worker is None:
                break
            answer = worker.ask(job)
            if answer is not None:
                self._release(worker)
                return answer
            with self._lock:
                self._workers.discard(worker)
            cause = f"its worker died twice ({worker.reap()})"
            if worker.has_overrun:
                seconds = time.monotonic() - started
                return JobAnswer(
                    Entry(job.name, str(Status.UNKNOWN), None, None, seconds, TIME_LIMIT)
                )
        return JobAnswer(Entry(job.name, FAILED, seconds=time.monotonic() - started, message=cause))

    def close(self) -> None:
        """Kill every worker. A busy one is reaped by the thread that waits for it."""
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.process.kill()
            while self._idle:
                self._idle.pop().reap()

    def _take(self, *, fresh: bool) -> _Worker | None:
        with self._lock:
            if self._is_closed:
                return None
            worker = self._idle.pop() if self._idle and not fresh else _Worker()
            self._workers.add(worker)
            return worker

    def _release(self, worker: _Worker) -> None:
        with self._lock:
            if self._is_closed or worker.has_overrun:
                worker.reap()
            else:
                self._idle.append(worker)


class _Worker:
    def __init__(self) -> None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "exactlp.batch.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**dict.fromkeys(_THREAD_VARIABLES, "1"), **os.environ, "PYTHONPATH": path},
            start_new_session=True,  # Ctrl-C is for the parent to act on
        )
        self.has_overrun = False

    def ask(self, job: Job) -> JobAnswer | None:
        """Return the job's answer, or `None` if the process ends first."""
        message = (job.name, pickle.dumps(job))
        with self._watched(job.settings.time_limit):
            try:
                pickle.dump(message, self.process.stdin)
                self.process.stdin.flush()
                answer: JobAnswer = pickle.load(self.process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                return None
        return answer

    def reap(self) -> str:
        """End the process, and say how it ended."""
        self.process.kill()
        code = self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()
        return f"signal {-code}" if code < 0 else f"exit code {code}"

    @contextlib.contextmanager
    def _watched(self, time_limit: float | None) -> Iterator[None]:
        if time_limit is None:
            yield
            return
        timer = threading.Timer(min(time_limit + GRACE_SECONDS, threading.TIMEOUT_MAX), self._stop)
        timer.start()
        try:
            yield
        finally:
            timer.cancel()

    def _stop(self) -> None:
        self.has_overrun = True
        self.process.kill()


@contextlib.contextmanager
def local_backend(jobs: int | None) -> Iterator[Backend]:
    """Run jobs on `jobs` processes of this machine, by default one for each core."""
    count, pool = jobs or _cores(), Pool()
    threads = ThreadPoolExecutor(count)
    try:
        yield Backend(
            2 * count, lambda job: threads.submit(pool.run, job), lambda future, _: future.result()
        )
    finally:
        pool.close()
        threads.shutdown(cancel_futures=True)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
