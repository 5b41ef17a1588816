"""The perceptron on its own ground: find x with Ax > 0, or prove that there is none."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from gmpy2 import mpq

from exactlp.certificate import Infeasible, Optimal, Outcome, Unknown
from exactlp.errors import InputError, NotAvailable
from exactlp.events import Observer
from exactlp.matrix import coprime_integers, sparse
from exactlp.methods.perceptron.cone import MAX_STEPS, Work
from exactlp.methods.perceptron.method import perceptron
from exactlp.methods.perceptron.strict import solve_cone
from exactlp.modeling.intake import Intake, in_order
from exactlp.options import bind_options
from exactlp.problem import Problem, plain_lp
from exactlp.rational import ONE, ZERO, Floats, format_short
from exactlp.result import Statistics
from exactlp.solver import new_run, run_checked
from exactlp.text import counted
from exactlp.vector import Vector

__all__ = ["ConeResult", "solve"]


@dataclass(frozen=True, eq=False, repr=False)
class ConeResult:
    """A checked answer about Ax > 0. Asking for what its status lacks raises `NotAvailable`."""

    _outcome: Outcome
    statistics: Statistics

    @property
    def status(self) -> Literal["feasible", "infeasible", "unknown"]:
        if isinstance(self._outcome, Optimal):
            return "feasible"
        return "infeasible" if isinstance(self._outcome, Infeasible) else "unknown"

    @property
    def point(self) -> tuple[int, ...]:
        """Integers x with Ax > 0."""
        return _lowest_integers(self._part("primal", "point"))

    @property
    def witness(self) -> tuple[int, ...]:
        """Integers y >= 0, not all 0, with Aᵀy = 0: the rows cannot all be positive."""
        return _lowest_integers(self._part("farkas", "witness"))

    @property
    def reason(self) -> str:
        """Why the status is "unknown"."""
        return str(self._part("reason", "reason"))

    def _part(self, attribute: str, noun: str) -> Any:
        part = getattr(self._outcome, attribute, None)
        if part is None:
            raise NotAvailable(f"this result has no {noun}: its status is {self.status}")
        return part

    def __repr__(self) -> str:
        if isinstance(self._outcome, Unknown):
            return f"<ConeResult: unknown ({self.reason})>"
        noun = "point" if self.status == "feasible" else "witness"
        entries = ", ".join(map(format_short, getattr(self, noun)))
        return f"<ConeResult: {self.status}, {noun} ({entries})>"


def solve(
    rows: Iterable[Iterable[Any]],
    *,
    rescale: bool = True,
    shortcut: bool = True,
    accelerate: bool = False,
    max_steps: int | None = MAX_STEPS,
    time_limit: float | None = None,
    seed: int = 0,
    observer: Observer | None = None,
    floats: Floats = "decimal",
) -> ConeResult:
    """Find x with a·x > 0 for every row a, by Dunagan and Vempala's rescaled perceptron.

    Args:
        rows: the matrix A.
        rescale: if false, run the classical perceptron alone.
        shortcut: stop when the improvement phase happens to end inside the cone.
        accelerate: let the improvement phase leap along the sum of its latest steps.
        max_steps: steps, after which the status is "unknown".
        time_limit: seconds, with the same effect.
        seed: the only source of randomness.
        observer: called with each event of `exactlp.events.perceptron`.
        floats: what a float means, as for `Model`.

    >>> solve([(1, 0), (-1, 0)])
    <ConeResult: infeasible, witness (1, 1)>
    """
    problem = _problem(_matrix(rows, floats))
    run = new_run(time_limit=time_limit, seed=seed, observer=observer)
    options = {"rescale": rescale, "shortcut": shortcut, "accelerate": accelerate}
    work = Work(run, **bind_options("perceptron", perceptron, options | {"max_steps": max_steps}))
    outcome = run_checked(problem, run, lambda: solve_cone(problem, work))
    return ConeResult(outcome, Statistics(run.statistics | {"seconds": run.seconds}))


def _matrix(rows: Iterable[Iterable[Any]], floats: Floats) -> list[tuple[mpq, ...]]:
    if (table := in_order(rows)) is None:
        raise InputError(f"rows must be a list of rows of numbers, not a {type(rows).__name__}")
    intake = Intake(floats)
    matrix: list[tuple[mpq, ...]] = []
    for i, row in enumerate(table):
        if (entries := in_order(row)) is None:
            raise InputError(f"rows[{i}] must be a list of numbers, not a {type(row).__name__}")
        matrix.append(intake.numbers(f"rows[{i}]", list(entries)))
        if len(matrix[i]) != len(matrix[0]):
            found = counted(len(matrix[i]), "entry", "entries")
            raise InputError(f"rows[{i}] has {found}, but rows[0] has {len(matrix[0])}")
    if not matrix or not matrix[0]:
        raise InputError("a cone needs at least one row and one column")
    return matrix


def _problem(matrix: Sequence[Sequence[mpq]]) -> Problem:
    """Ax > 0 has a point exactly when Ax >= 1 has one, and that is a claim for the checker."""
    m, n = len(matrix), len(matrix[0])
    rows, free = [sparse(dict(enumerate(row))) for row in matrix], (None,) * n
    return plain_lp((ZERO,) * n, rows, ((ONE,) * m, (None,) * m), (free, free))


def _lowest_integers(vector: Vector) -> tuple[int, ...]:
    return tuple(map(int, coprime_integers(list(vector))))
