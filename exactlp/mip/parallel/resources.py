"""The processes, the cluster and the checkpoint folder of one call to `solve`."""

from __future__ import annotations

import contextlib
import pickle
from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from exactlp.certificate import Outcome
from exactlp.errors import InputError, InternalError, InvalidCertificate
from exactlp.formats.checkpoint import CheckpointFolder
from exactlp.formats.source import Path
from exactlp.parallel_check import checking_crew
from exactlp.problem import Problem
from exactlp.workers.cluster import cluster_crew
from exactlp.workers.crew import Crew

_IDLE_SECONDS = 5.0  # a cluster's process may wait for a subtree, and starting anew takes a second


class Resources(contextlib.ExitStack):
    """Opened before the search, so that a wrong folder or address is refused at once."""

    def __init__(self) -> None:
        super().__init__()
        self.crew: Crew | None = None  # without one, this process does the tasks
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
        if jobs > 1 or scheduler is not None:
            try:
                pickle.dumps(pricing)
            except Exception as error:
                raise InputError(f"the pricing rule cannot be sent to a worker: {error}") from None
        if checkpoint is not None:
            self.problem, self.folder = problem, CheckpointFolder(checkpoint, problem, bound)
            self.callback(self.folder.close)
        if jobs > 1:
            self.crew = self.enter_context(checking_crew(jobs))
        if scheduler is not None:
            self.crew = self.enter_context(cluster_crew(scheduler, "search", _IDLE_SECONDS))

    def checked(self, search: Callable[[], Outcome]) -> Outcome:
        """If the checker refuses a proof that has saved pieces, find the false ones and go on."""
        try:
            return search()
        except (InternalError, InputError) as error:
            is_refusal = isinstance(error.__cause__, InvalidCertificate)
            if not self.has_loaded or not (is_refusal or str(error).startswith("step ")):
                raise
        self.is_suspicious = True
        return search()
