"""The first step of an analysis that takes either a model or its result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from exactlp.certificate import Status, Unknown
from exactlp.errors import NotAvailable
from exactlp.events import Progress
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.run import Run
from exactlp.solver import new_run, solve

if TYPE_CHECKING:
    from exactlp.modeling import Model


def solved(
    subject: Model | Problem | Result,
    method: str,
    relax: bool,
    time_limit: float | None,
    progress: Callable[[Progress], None] | None,
) -> tuple[Result, Run]:
    """Return the subject's result, solving if need be, and a run with the time that is left."""
    run = new_run(time_limit=time_limit, progress=progress)
    if isinstance(subject, Result):
        if not (relax and is_about_integers(subject)):
            return subject, run
        method, subject = subject.method, subject.problem
    return solve(subject, method, relax=relax, time_limit=time_limit, progress=progress), run


def is_about_integers(result: Result) -> bool:
    return not (result.problem.is_linear or result.certificate.relaxed)


def require_status(result: Result, status: Status, noun: str) -> None:
    if result.status is not status:
        outcome = result.certificate.outcome
        reason = f" ({outcome.reason})" if isinstance(outcome, Unknown) else ""
        subject = "LP relaxation" if result.certificate.relaxed else "model"
        raise NotAvailable(f"no {noun}: the {subject}'s status is {result.status}{reason}")
