"""Feed jobs to a backend, a few at a time, and store each answer as it comes."""

from __future__ import annotations

import contextlib
import os
import pickle
import queue
from collections.abc import Callable
from pathlib import Path
from typing import Any

from exactlp.batch.backends import Backend, cluster_backend, local_backend
from exactlp.batch.entries import ERROR, FAILED, PENDING, SUMMARY, Batch, Entry, write_summary
from exactlp.batch.jobs import BatchSettings, find_models, find_solutions, load_job
from exactlp.batch.journal import Journal
from exactlp.batch.work import JobAnswer, problem_of
from exactlp.certificate import INTERRUPTED
from exactlp.errors import InputError, muted
from exactlp.formats.limits import DEFAULT_LIMITS, ReadLimits
from exactlp.formats.source import path_text
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.modeling import Model
from exactlp.options import whole_number
from exactlp.problem import Problem
from exactlp.rational import format_rational, to_rational
from exactlp.solver import INTEGER_METHODS, solve

Listener = Callable[[Entry, int, int], None]


def solve_batch(
    models: Any,
    output: str | os.PathLike[str],
    *,
    jobs: int | None = None,
    scheduler: Any = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
    **options: Any,
) -> Batch:
    """Solve many models. Write `<name>.json` for each, and `summary.csv`, into `output`.

    A model that an earlier run has finished is not solved again. Ctrl-C raises, once the summary
    is written.

    Args:
        models: paths of files and folders, or a mapping from names to models or paths.
        output: a folder, which is made if need be.
        jobs: the number of local processes; by default one for each core.
        scheduler: a Dask scheduler's address, or a `distributed.Client`, to use instead.
        time_limit: seconds for each model.
        progress: called with each entry, the number of models done, and their total.
        format, literal, limits: as for `exactlp.read`.
        **options: keywords for `exactlp.solve`.
    """
    defaults = {"method": "auto", **(solve.__kwdefaults__ or {})}
    keywords = {key: v for key, v in options.items() if key not in defaults or v != defaults[key]}
    settings = BatchSettings(
        False, keywords, _checked_time_limit(time_limit, keywords), format, literal, limits
    )
    found = find_models(models, keywords.get("floats", "decimal"))
    return _BatchRun(found, {}, output, settings, progress).finish(jobs, scheduler)


def audit_batch(
    models: Any,
    solutions: Any,
    output: str | os.PathLike[str],
    *,
    tolerance: Any = "1e-6",
    jobs: int | None = None,
    scheduler: Any = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
    format: str | None = None,
    literal: bool = False,
    limits: ReadLimits = DEFAULT_LIMITS,
) -> Batch:
    """Audit a solver's answers to many models, as `solve_batch` solves them.

    `solutions` is a folder, in which `a.mps` finds `a.sol`, `a.bas`, `a.mps.sol` and the like, or
    a mapping from a model's name to a path or to several.
    """
    if to_rational(tolerance) < 0:
        raise InputError("tolerance must be 0 or more")
    if isinstance(solutions, str | os.PathLike) and _same_folder(solutions, output):
        raise InputError("output must not be the folder of the solutions")
    keywords = {"tolerance": format_rational(tolerance)}
    settings = BatchSettings(
        True, keywords, _checked_time_limit(time_limit, {}), format, literal, limits
    )
    found = find_models(models)
    run = _BatchRun(found, find_solutions(solutions, found), output, settings, progress)
    return run.finish(jobs, scheduler)


def _checked_time_limit(time_limit: Any, keywords: dict[str, Any]) -> float | None:
    """Refuse now what would make every model fail, and return the time limit."""
    if keywords or time_limit is not None:
        _rehearse(keywords | {"time_limit": time_limit})
    try:
        pickle.dumps(keywords)
    except Exception as error:
        raise InputError(f"options must be picklable, to reach the workers: {error}") from None
    return None if time_limit is None else float(time_limit)


def _rehearse(keywords: dict[str, Any]) -> None:
    """Raise for a mistyped option, whose errors would replace an earlier run's certificates."""
    method, refusals = keywords.get("method", "auto"), []
    for integer in (False, True):
        model = Model()
        # Crossed bounds end a solve before the options that depend on the model are looked at.
        model.add_variable(lower=1, upper=0, integer=integer)
        try:
            solve_or_interrupt(model.to_problem(), **keywords)
            break
        except InputError as error:
            refusals.append(str(error))
    else:
        linear, integral = refusals
        differs = linear != integral and method in INTEGER_METHODS
        raise InputError(f"{linear}; for an integer model, {integral}" if differs else linear)
    pricing = keywords.get("pricing")
    if isinstance(pricing, str) and ":" not in pricing:  # simpri:K,P,R depends on the model's size
        solve_or_interrupt(Model().to_problem(), pricing=pricing)


def _same_folder(first: Any, second: Any) -> bool:
    return os.path.realpath(path_text(first)) == os.path.realpath(path_text(second))


class _BatchRun:
    def __init__(
        self,
        models: dict[str, Path | Problem],
        solutions: dict[str, list[Path]],
        output: str | os.PathLike[str],
        settings: BatchSettings,
        progress: Listener | None,
    ) -> None:
        if not path_text(output):
            raise InputError("output must name a folder; '.' is the current one")
        self._models, self._solutions, self._settings = models, solutions, settings
        self._folder, self._progress = Path(path_text(output)), progress
        self._entries: dict[str, Entry] = {}
        self._running: dict[Any, tuple[str, str]] = {}  # future -> name and fingerprint
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def finish(self, jobs: int | None, scheduler: Any) -> Batch:
        with _backend(jobs, scheduler) as backend:
            self._journal = Journal(self._folder, self._settings.time_limit, self._models)
            try:
                for name in self._models:
                    self._start(name, backend)
                    while len(self._running) >= backend.capacity or not self._finished.empty():
                        self._collect(backend)
                while self._running:
                    self._collect(backend)
            finally:
                entries = (self._entries.get(name) or Entry(name, PENDING) for name in self._models)
                batch = Batch(entries, self._folder / SUMMARY)
                write_summary(batch)
        return batch

    def _start(self, name: str, backend: Backend) -> None:
        try:
            job = load_job(name, self._models[name], self._solutions.get(name, []), self._settings)
        except InputError as error:
            self._store(JobAnswer(Entry(name, ERROR, message=str(error))), "")
            return
        fingerprint = job.fingerprint()
        if (entry := self._journal.recall(name, fingerprint)) is not None:
            self._report(entry)
            return
        future = backend.submit(job)
        self._running[future] = (name, fingerprint)
        future.add_done_callback(self._finished.put)

    def _collect(self, backend: Backend) -> None:
        future = None
        while future is None:
            with contextlib.suppress(queue.Empty):  # on Windows, Ctrl-C cannot end an endless wait
                future = self._finished.get(timeout=0.2)
        name, fingerprint = self._running.pop(future)
        answer = backend.answer(future, name)
        if answer.entry.message.startswith(INTERRUPTED) and answer.certificate is not None:
            raise KeyboardInterrupt
        self._store(answer, fingerprint)

    def _store(self, answer: JobAnswer, fingerprint: str) -> None:
        try:
            entry = self._journal.keep(
                answer, fingerprint, lambda: self._problem(answer.entry.name)
            )
        except InputError as error:  # such as a name that is too long with its new suffix
            entry = Entry(answer.entry.name, FAILED, message=str(error))
        self._report(entry)

    def _problem(self, name: str) -> Problem:
        job = load_job(name, self._models[name], self._solutions.get(name, []), self._settings)
        with muted():  # the worker has reported the reader's warnings
            return problem_of(job)

    def _report(self, entry: Entry) -> None:
        self._entries[entry.name] = entry
        if self._progress is not None:
            self._progress(entry, len(self._entries), len(self._models))


def _backend(jobs: Any, scheduler: Any) -> contextlib.AbstractContextManager[Backend]:
    jobs = None if jobs is None else whole_number("jobs", jobs, least=1)
    if jobs is not None and scheduler is not None:
        raise InputError(
            "jobs counts local processes; with a scheduler, its workers set the number"
        )
    return local_backend(jobs) if scheduler is None else cluster_backend(scheduler)
