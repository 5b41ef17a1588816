"""Ctrl-C as callers of other libraries expect it."""

from __future__ import annotations

from typing import Any

from exactlp.certificate import INTERRUPTED, Status
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.solver import solve


def solve_or_interrupt(problem: Problem, **keywords: Any) -> Result:
    """Solve, but let Ctrl-C raise: a loop written for another solver would otherwise go on."""
    result = solve(problem, **keywords)
    if result.status is Status.UNKNOWN and result.reason == INTERRUPTED:
        raise KeyboardInterrupt
    return result
