"""What every method is given besides its problem.

A method is a function `method(problem, run, *, typed options) -> Outcome`. It calls
`run.checkpoint()` at least a few times a second, keeps `run.statistics` current, takes randomness
from `run.seed` alone, and builds events only when `run.observer` is set. `solve` deals with
crossed limits before it calls a method, and checks the outcome afterwards.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from exactlp.certificate import INTERRUPTED, OUT_OF_MEMORY, TIME_LIMIT
from exactlp.events import Observer, Progress
from exactlp.pacing import LimitReached as LimitReached
from exactlp.pacing import has_headroom, watched

# How long after its limit a run may go on, to save and check what it has found.
GRACE_SECONDS = 1.2
_PROGRESS_INTERVAL = 0.2
_MEMORY_INTERVAL = 0.02

# What ends a run early. A method that has something to save catches these.
STOPS = (LimitReached, KeyboardInterrupt, MemoryError)


def reason_for(stop: BaseException) -> str:
    """Return the reason of `Unknown` for one of the `STOPS`."""
    if isinstance(stop, LimitReached):
        return stop.reason
    return INTERRUPTED if isinstance(stop, KeyboardInterrupt) else OUT_OF_MEMORY


class Run:
    """The limits, seed, listeners and counters of one solve."""

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        node_limit: int | None = None,
        seed: int = 0,
        observer: Observer | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.node_limit = node_limit
        self.seed = seed
        self.observer = observer
        self.stage = "solving"
        self.resources: Any = None  # an integer search's workers and checkpoint, if it has any
        # Values are int, float, str, bool or mpq. "iterations" counts the method's own steps.
        self.statistics: dict[str, Any] = {"iterations": 0}
        self._started = time.monotonic()
        self._deadline = math.inf if time_limit is None else self._started + time_limit
        self._progress = progress
        self._next_report = self._started + _PROGRESS_INTERVAL
        self._next_memory_test = self._started + _MEMORY_INTERVAL
        self._stop_reason: str | None = None
        self._parent: Run | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        """Infinite when there is no time limit."""
        if self._parent is not None:
            return self._parent.seconds_left
        return self._deadline - time.monotonic()

    @property
    def limit_left(self) -> float | None:
        """The `time_limit` to give a call that must end with this run."""
        return None if self._deadline == math.inf else max(0.0, self.seconds_left)

    def checkpoint(self) -> None:
        """Raise `LimitReached` once time or memory is up, and report progress now and then."""
        if self._parent is not None:
            self._parent.checkpoint()
            return
        now = time.monotonic()
        if self._next_memory_test <= now < self._deadline:
            self._next_memory_test = now + _MEMORY_INTERVAL
            if not has_headroom():
                self._deadline, self._stop_reason = now, OUT_OF_MEMORY
        if now >= self._deadline:
            self._stop_reason = self._stop_reason or TIME_LIMIT
            raise LimitReached(self._stop_reason)
        if self._progress is not None and now >= self._next_report:
            self._next_report = now + _PROGRESS_INTERVAL
            self._progress(Progress(self.stage, now - self._started, dict(self.statistics)))

    def watching(self) -> AbstractContextManager[None]:
        """Hold the readers, the checker and long sums inside to this run's limits (`pacing`).

        Once a checkpoint has raised, they are let through for the grace, to save what was found.
        """

        def watch() -> None:
            if self._stop_reason is None or self.seconds_left < -GRACE_SECONDS:
                self.checkpoint()

        return watched(watch) if self._parent is None else self._parent.watching()

    def finishing(self, graces: float = 1) -> AbstractContextManager[None]:
        """Like `watching`, for last steps: they may go on for some graces after the limit.

        However late they start, they get a moment, which is all that a small model needs.
        """
        moment = time.monotonic() + GRACE_SECONDS / 8

        def watch() -> None:
            if self.seconds_left < -graces * GRACE_SECONDS and time.monotonic() > moment:
                raise LimitReached(self._stop_reason or TIME_LIMIT)
            if self._stop_reason is None and self.seconds_left > 0:
                self.checkpoint()

        return watched(watch)

    def note_stop(self, reason: str | None) -> None:
        """Hear why a step ended. After Ctrl-C, the last steps get a third of the usual grace."""
        if reason == INTERRUPTED:
            self._deadline = min(self._deadline, time.monotonic() - 2 * GRACE_SECONDS / 3)
            self._stop_reason = INTERRUPTED

    def child(self) -> Run:
        """Return a run for a subproblem: the same clock, but its own counters and no observer."""
        child = Run(node_limit=self.node_limit, seed=self.seed)
        child._parent, child._deadline = self, self._deadline
        return child
