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
from typing import Any

from exactlp.certificate import TIME_LIMIT
from exactlp.events import Observer, Progress

_PROGRESS_INTERVAL = 0.2


class LimitReached(Exception):
    """Ends a run as `unknown`, with this reason. A method that has something to save catches it."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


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
        # Values are int, float, str, bool or mpq. "iterations" counts the method's own steps.
        self.statistics: dict[str, Any] = {"iterations": 0}
        self._started = time.monotonic()
        self._deadline = math.inf if time_limit is None else self._started + time_limit
        self._progress = progress
        self._next_report = self._started + _PROGRESS_INTERVAL
        self._parent: Run | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        """Infinite when there is no time limit."""
        return self._deadline - time.monotonic()

    @property
    def limit_left(self) -> float | None:
        """The `time_limit` to give a call that must end with this run."""
        return None if self._deadline == math.inf else max(0.0, self.seconds_left)

    def checkpoint(self) -> None:
        """Raise `LimitReached` once the time is up, and report progress now and then."""
        if self._parent is not None:
            self._parent.checkpoint()
            return
        now = time.monotonic()
        if now >= self._deadline:
            raise LimitReached(TIME_LIMIT)
        if self._progress is not None and now >= self._next_report:
            self._next_report = now + _PROGRESS_INTERVAL
            self._progress(Progress(self.stage, now - self._started, dict(self.statistics)))

    def child(self) -> Run:
        """Return a run for a subproblem: the same clock, but its own counters and no observer."""
        child = Run(node_limit=self.node_limit, seed=self.seed)
        child._parent, child._deadline = self, self._deadline
        return child
