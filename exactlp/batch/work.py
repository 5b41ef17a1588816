"""One job, done in this process. Whatever goes wrong with the model becomes its answer."""

from __future__ import annotations

import io
import os
import tempfile
import time
import warnings
from dataclasses import dataclass, replace
from typing import Any

from exactlp.batch.entries import ERROR, FAILED, Entry
from exactlp.batch.jobs import File, Job
from exactlp.certificate import OUT_OF_MEMORY, Certificate, Optimal, Status, Unknown
from exactlp.errors import ExactLPWarning, InputError
from exactlp.formats.certificate_stream import write_certificate_json
from exactlp.formats.models import parse_problem
from exactlp.formats.source import Stream
from exactlp.pacing import is_lack_of_memory
from exactlp.problem import Problem
from exactlp.rational import to_fraction
from exactlp.run import LimitReached, Run
from exactlp.solver import solve
from exactlp.text import clipped

_WARNINGS_KEPT = 3


@dataclass(frozen=True)
class JobAnswer:
    """An entry, and the text of its certificate."""

    entry: Entry
    certificate: bytes | None = None
    is_partial: bool = False  # the certificate is unknown or relaxed, so another may prove more


def work(job: Job) -> JobAnswer:
    started = time.monotonic()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", ExactLPWarning)
        try:
            answer = _audit(job) if job.settings.is_audit else _solve(job)
        except InputError as error:
            answer = JobAnswer(Entry(job.name, ERROR, message=str(error).partition("\n")[0]))
        except LimitReached as limit:
            answer = JobAnswer(Entry(job.name, str(Status.UNKNOWN), message=limit.reason))
        except Exception as error:
            message = clipped(f"{type(error).__name__}: {error}", 500)
            message = OUT_OF_MEMORY if is_lack_of_memory(error) else message
            answer = JobAnswer(Entry(job.name, FAILED, message=message))
    notes = [answer.entry.message, *(f"warning: {w.message}" for w in caught[:_WARNINGS_KEPT])]
    seconds, message = round(time.monotonic() - started, 3), "; ".join(filter(None, notes))
    return replace(answer, entry=replace(answer.entry, seconds=seconds, message=message))


def _solve(job: Job) -> JobAnswer:
    clock = Run(time_limit=job.settings.time_limit)
    with clock.finishing():
        problem = problem_of(job)
    result = solve(problem, time_limit=clock.limit_left, **job.settings.keywords)
    return _answer(job, result.certificate)


def _audit(job: Job) -> JobAnswer:
    from exactlp.auditing import audit

    settings, clock = job.settings, Run(time_limit=job.settings.time_limit)
    with clock.finishing():
        problem = problem_of(job)
    with tempfile.TemporaryDirectory(prefix="exactlp-") as folder:
        copies = {_copy(file, folder, k): file.path for k, file in enumerate(job.solutions)}
        with warnings.catch_warnings(record=True) as caught:
            try:
                report = audit(
                    problem,
                    *copies,
                    time_limit=clock.limit_left,
                    limits=settings.limits,
                    **settings.keywords,
                )
            except InputError as error:
                raise InputError(_with_own_paths(error, copies)) from None
    for warning in caught:
        warnings.warn(_with_own_paths(warning.message, copies), ExactLPWarning, stacklevel=1)
    return _answer(job, report.certificate, str(report.verdict))


def problem_of(job: Job) -> Problem:
    if isinstance(job.model, Problem):
        return job.model
    s = job.settings
    source = Stream(job.model.path, io.BytesIO(job.model.content), s.limits).whole()
    return parse_problem(source, format=s.format, literal=s.literal, limits=s.limits)


def _copy(file: File, folder: str, number: int) -> str:
    path = os.path.join(folder, str(number), os.path.basename(file.path))
    os.mkdir(os.path.dirname(path))
    with open(path, "wb") as copy:
        copy.write(file.content)
    return path


def _with_own_paths(message: Any, copies: dict[str, str]) -> str:
    text = str(message)
    for copy, original in copies.items():
        text = text.replace(copy, original)
    return text


def _answer(job: Job, certificate: Certificate, verdict: str | None = None) -> JobAnswer:
    outcome, text = certificate.outcome, io.StringIO()
    write_certificate_json(certificate, text)
    entry = Entry(
        job.name,
        str(outcome.status),
        to_fraction(outcome.objective) if isinstance(outcome, Optimal) else None,
        verdict,
        message=outcome.reason if isinstance(outcome, Unknown) else "",
    )
    is_partial = isinstance(outcome, Unknown) or certificate.relaxed
    return JobAnswer(entry, text.getvalue().encode(), is_partial)
