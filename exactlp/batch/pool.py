"""Worker processes, one job at a time each, so that a death or an overrun has one known cause.

`multiprocessing` does not fit: forking is unsafe once HiGHS has threads, spawning runs the
caller's script again, and its pools do not survive a killed worker.
"""

from __future__ import annotations

import contextlib
import math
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

# A job that runs this far past its time limit is stuck in one long operation.
GRACE_SECONDS = 30.0
_WATCH_SECONDS = 0.2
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

    def run(self, job: Job, is_wanted: Callable[[], bool] = lambda: True) -> JobAnswer:
        """Do a job for as long as it is wanted. If its worker dies, it gets one more try."""
        started, cause = time.monotonic(), "the batch was stopped"
        for is_retry in (False, True):
            worker = self._take(fresh=is_retry) if is_wanted() else None
            if worker is None:
                break
            answer = worker.ask(job, is_wanted)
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
        self.retire_idle(0)

    def retire_idle(self, seconds: float) -> None:
        """End the workers that have had no job for so long."""
        with self._lock:
            while self._idle and time.monotonic() - self._idle[0].idle_since >= seconds:
                self._workers.discard(self._idle[0])
                self._idle.pop(0).reap()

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
                self._workers.discard(worker)
                worker.reap()
            else:
                worker.idle_since = time.monotonic()
                self._idle.append(worker)


class _Worker:
    def __init__(self) -> None:
        path = os.pathsep.join(os.path.abspath(entry) for entry in sys.path)
        self.process: Any = subprocess.Popen(
            [sys.executable, "-P", "-m", "exactlp.batch.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**dict.fromkeys(_THREAD_VARIABLES, "1"), **os.environ, "PYTHONPATH": path},
            **_own_group(),
        )
        self.has_overrun, self.idle_since = False, 0.0

    def ask(self, job: Job, is_wanted: Callable[[], bool]) -> JobAnswer | None:
        """Return the job's answer, or `None` if the process ends first."""
        message = (job.name, pickle.dumps(job))
        with self._watched(job.settings.time_limit, is_wanted):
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
    def _watched(self, time_limit: float | None, is_wanted: Callable[[], bool]) -> Iterator[None]:
        """Kill the process if it overruns, or once nobody waits for its answer."""
        end = math.inf if time_limit is None else time.monotonic() + time_limit + GRACE_SECONDS
        is_done = threading.Event()

        def watch() -> None:
            while not is_done.wait(_WATCH_SECONDS):
                self.has_overrun = time.monotonic() > end
                if self.has_overrun or not is_wanted():
                    self.process.kill()
                    return

        threading.Thread(target=watch, daemon=True).start()
        try:
            yield
        finally:
            is_done.set()


def _own_group() -> dict[str, Any]:
    """Keep the terminal's Ctrl-C from a worker: it is for the parent to act on."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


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
