"""Time limits and Ctrl-C as callers of other libraries expect it."""

from __future__ import annotations

import time
from typing import Any

from exactlp.certificate import INTERRUPTED, Status
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.solver import new_run, solve


def solve_or_interrupt(
    problem: Problem, started: float | None = None, /, **keywords: Any
) -> Result:
    """Solve, but let Ctrl-C raise: a loop written for another solver would otherwise go on.

    A time limit counts from `started`, the `time.monotonic()` at which the user's call began.
    """
    if started is not None and (limit := keywords.get("time_limit")) is not None:
        spent = time.monotonic() - started
        keywords["time_limit"] = max(0.0, new_run(time_limit=limit).seconds_left - spent)
    result = solve(problem, **keywords)
    if result.status is Status.UNKNOWN and result.reason == INTERRUPTED:
        raise KeyboardInterrupt
    return result
