"""The processes, the cluster and the checkpoint folder of one call to `solve`."""

from __future__ import annotations

import contextlib
import importlib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from gmpy2 import mpq

from exactlp.certificate import Outcome
from exactlp.errors import InputError, InternalError, InvalidCertificate, MalformedStep
from exactlp.problem import Problem

if TYPE_CHECKING:
    from exactlp.formats.checkpoint import CheckpointFolder
    from exactlp.formats.source import Path
    from exactlp.workers.crew import Crew

_IDLE_SECONDS = 5.0  # a cluster's process may wait for a subtree, and starting anew takes a second


class Resources(contextlib.ExitStack):
    """A wrong folder or address is refused at once. Most searches never load what `jobs` needs."""

    def __init__(self) -> None:
        super().__init__()
        self._crew: Crew | None = None
        self._warming: list[Any] | None = None  # Dask would cancel a future that nobody holds
        self._jobs = 1  # local processes that have yet to be set up
        self.folder: CheckpointFolder | None = None
        self.problem: Problem | None = None  # that the folder is tied to
        self.has_loaded = self.is_suspicious = False  # of the folder's pieces

    def open(
        self,
        problem: Problem,
        bound: mpq | None,
        pricing: Any,
        jobs: int,
        scheduler: Any,
        checkpoint: Path | None,
    ) -> None:
        if pricing is not None and (jobs > 1 or scheduler is not None):
            import pickle

            try:
                pickle.dumps(pricing)
            except Exception as error:
                raise InputError(f"the pricing rule cannot be sent to a worker: {error}") from None
        if checkpoint is not None:
            from exactlp.formats.checkpoint import CheckpointFolder

            self.problem, self.folder = problem, CheckpointFolder(checkpoint, problem, bound)
            self.callback(self.folder.close)
        if scheduler is not None:
            from exactlp.workers.cluster import cluster_crew

            self._crew = self.enter_context(cluster_crew(scheduler, "search", _IDLE_SECONDS))
        self._jobs = jobs

    def crew(self) -> Crew | None:
        """Return who does the tasks, unless this process must. Local processes also check."""
        if self._jobs > 1:
            from exactlp.parallel_check import checking_crew

            local, self._jobs = self.enter_context(checking_crew(self._jobs)), 1
            self._crew = self._crew or local
        return self._crew

    def warm_up(self, *, floats: bool) -> None:
        """Let the workers start, and load their libraries, before there is a task for them."""
        if self._warming is None and (crew := self.crew()) is not None:
            from exactlp.workers.pool import Call

            call = Call(_load, ["parallel.farm", *["float_relaxation"] * floats])
            # One fewer, since this process is still searching, and must keep its core.
            self._warming = [crew.submit(call) for _ in range(crew.size() - 1)]

    def checked(self, search: Callable[[], Outcome]) -> Outcome:
        """If the checker refuses a proof that has saved pieces, find the false ones and go on."""
        try:
            return search()
        except (InternalError, MalformedStep) as error:
            is_refusal = isinstance(error.__cause__, InvalidCertificate)
            if not self.has_loaded or not (is_refusal or isinstance(error, MalformedStep)):
                raise
        self.is_suspicious = True
        return search()


def _load(modules: list[str]) -> None:
    for module in modules:
        importlib.import_module(f"exactlp.mip.{module}")
