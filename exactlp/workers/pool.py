"""Worker processes, one call at a time each, so that a death or an overrun has one known cause.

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
from typing import Any

_WATCH_SECONDS = 0.2
_KEPT_VALUES = 4  # shared ones, in each process
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class Shared:
    """A value that many calls need. A process gets it once, and its calls may change that copy."""

    def __init__(self, value: object) -> None:
        self.key, self.pickled = os.urandom(16).hex(), pickle.dumps(value)


class Call:
    """`function(argument)`, or with a shared value `function(value, argument)`."""

    def __init__(
        self, function: Callable[..., Any], argument: object, seconds: float = math.inf
    ) -> None:
        self.pickled = pickle.dumps((function, argument))
        self.seconds = seconds  # after which its process is killed


class CallFailed(Exception):
    """The call raised an error, which the message names."""


class WorkerLost(Exception):
    """The call has no answer, for the reason in the message. Another try may have one."""


class Overrun(WorkerLost):
    """The call took more than its seconds."""


class Pool:
    """Starts a worker for each thread that calls `run` at once, and keeps them until `close`."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._workers: set[_Worker] = set()
        self._is_closed = False

    def run(
        self, call: Call, shared: Shared | None = None, is_wanted: Callable[[], bool] = lambda: True
    ) -> bytes:
        """Return a call's pickled result. If its worker dies, it gets one more try."""
        cause = "the work was stopped"
        for is_retry in (False, True):
            worker = self._take(fresh=is_retry) if is_wanted() else None
            if worker is None:
                break
            answer = worker.ask(call, shared, is_wanted)
            if isinstance(answer, bytes):
                self._release(worker)
                return answer
            with self._lock:
                self._workers.discard(worker)
            cause = f"its worker died twice ({worker.reap()})"
            if answer is not None:
                raise CallFailed(answer)
            if worker.has_overrun:
                raise Overrun("it took too long")
        raise WorkerLost(cause)

    def close(self) -> None:
        """Kill every worker. A busy one is reaped by the thread that waits for it."""
        with self._lock:
            self._is_closed = True
            for worker in self._workers:
                worker.process.kill()
        self.retire_idle(0)

    def retire_idle(self, seconds: float) -> None:
        """End the workers that have had no call for so long."""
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
            [sys.executable, "-P", "-m", "exactlp.workers.serve"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**dict.fromkeys(_THREAD_VARIABLES, "1"), **os.environ, "PYTHONPATH": path},
            **_own_group(),
        )
        self.has_overrun, self.idle_since = False, 0.0
        self._keys: list[str] = []  # of the shared values that it has, the latest used last

    def ask(
        self, call: Call, shared: Shared | None, is_wanted: Callable[[], bool]
    ) -> bytes | str | None:
        """Return the pickled result, or an error's words, or `None` if the process ends first."""
        new = None if shared is None or shared.key in self._keys else shared.pickled
        others = [key for key in self._keys if shared and key != shared.key]
        self._keys = [*others, shared.key][-_KEPT_VALUES:] if shared else []
        with self._watched(call.seconds, is_wanted):
            try:
                pickle.dump((call.pickled, self._keys, new), self.process.stdin)
                self.process.stdin.flush()
                answer: bytes | str = pickle.load(self.process.stdout)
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
    def _watched(self, seconds: float, is_wanted: Callable[[], bool]) -> Iterator[None]:
        """Kill the process if it overruns, or once nobody waits for its answer."""
        end, is_done = time.monotonic() + seconds, threading.Event()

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
