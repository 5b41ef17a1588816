"""The one protocol of all adapters."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from gmpy2 import mpq

from exactlp.adapters.draft import Draft
from exactlp.adapters.provenance import Key, Provenance
from exactlp.errors import InputError
from exactlp.formats.solutions.listing import Entries, Listing, Side, Stated, solver_number
from exactlp.formats.solutions.precision import DOUBLES, Precision
from exactlp.problem import Problem
from exactlp.rational import ZERO, Floats
from exactlp.result import attach_provenance
from exactlp.text import clipped

_NO_CUTOFF = 1e20  # the least of the libraries' stand-ins for infinity


@dataclass
class Reported:
    """What a library says of its last solve, by the keys of its columns and rows."""

    status: Stated
    text: str = ""  # the status in the library's own word
    values: Mapping[Key, Any] | None = None  # `None` if it offers no point
    objective: Any = None
    duals: Mapping[Key, Any] | None = None  # the objective's change per unit of a row's side
    basis: tuple[list[Side], list[Side]] | None = None
    cutoff: float = math.inf  # the solver was told to ignore points that do not beat this value
    solver: str = ""
    precision: Precision = DOUBLES


class Adapter(ABC):
    """Reads one model of one library. It leaves the model as it was, and reads no file."""

    title: ClassVar[str]
    # The library takes a limit of this size or more to be no limit.
    infinity: ClassVar[float] = math.inf
    problem: Problem

    def __init__(self, model: Any, draft: Draft) -> None:
        self.model, self.draft = model, draft

    @abstractmethod
    def read(self) -> None:
        """Add the whole model to `self.draft`, and refuse by name what cannot be added."""

    @abstractmethod
    def answer(self, report: Any) -> Reported:
        """Return the last solve's answer. `report` is what that solve returned, or `None`."""

    @staticmethod
    @abstractmethod
    def resolve(thing: Any, floats: Floats) -> Any:
        """Say what one of the library's objects stands for.

        That is an `Affine`, a `RowKey`, a dict or an array of such objects, or else `None`.
        """

    def catch_up(self) -> None:  # noqa: B027
        """Have the library apply the edits that it has queued, if it queues any."""

    def freeze(self) -> None:
        """Read the model into `self.problem`."""
        self.read()
        draft, library = self.draft, type(self).__module__.rpartition(".")[2]
        self.problem = draft.freeze()
        provenance = Provenance(library, draft.intake.floats, draft.columns, draft.rows)
        attach_provenance(self.problem, provenance)

    def listing(self, report: Any) -> Listing:
        problem, said = self.problem, self.answer(report)
        listing = Listing(
            source=f"the {self.title} model",
            writer=f"{self.title} with {said.solver}" if said.solver else self.title,
            precision=said.precision,
            status=said.status,
            status_text=said.text,
            has_point=said.values is not None,
            is_status_elsewhere=said.status is Stated.UNSTATED,
        )
        if abs(said.cutoff) < _NO_CUTOFF:
            listing.cutoff = solver_number("the cutoff", said.cutoff)
        if said.values is None or not listing.offers_point:
            return listing
        values = [self._value(j, said.values.get(key)) for key, j in self.draft.columns.items()]
        listing.values = Entries.of(problem.column_names, values)
        if said.objective is not None:
            listing.objective = solver_number("the objective", said.objective)
        if said.duals is not None and problem.is_linear:
            duals = [solver_number("a dual", said.duals[key]) for key in self.draft.rows]
            listing.duals = Entries.of(problem.row_names, duals)
        if said.basis is not None:
            listing.column_places = Entries.of(problem.column_names, said.basis[0])
            listing.row_places = Entries.of(problem.row_names, said.basis[1])
        return listing

    def _value(self, j: int, value: Any) -> mpq:
        """No solver is sent a variable whose coefficients are all 0, so any value answers it."""
        problem = self.problem
        if value is not None:
            return solver_number(problem.column_names[j], value)
        if j in self.draft.used:
            name = clipped(problem.column_names[j])
            raise InputError(f"the {self.title} answer has no value for {name}: solve it again")
        lower, upper = problem.column_lower[j], problem.column_upper[j]
        if lower is not None:
            return mpq(math.ceil(lower)) if problem.integer[j] else lower
        if upper is not None:
            return mpq(math.floor(upper)) if problem.integer[j] else upper
        return ZERO

    def lacks(self, values: Mapping[Key, Any]) -> bool:
        """Whether a variable that matters has no value."""
        return any(
            values[key] is None and j in self.draft.used for key, j in self.draft.columns.items()
        )

    def unsolved(self, remedy: str) -> InputError:
        return InputError(f"the {self.title} model holds no answer: {remedy}")

    def refusal(self, what: str, name: str = "") -> InputError:
        return self.draft.refusal(what, name)
