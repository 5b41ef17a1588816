"""Every optimal assignment of a model's integer columns, and a proof that none is missing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress
from typing import Any, overload

from exactlp.adapters import any_problem
from exactlp.certificate import Certificate, Optimal, SolutionList, Status, Unknown
from exactlp.checker.claims import check_solutions
from exactlp.errors import InputError, InvalidCertificate, NotAvailable
from exactlp.mip.entry import exact_method
from exactlp.mip.enumeration import list_solutions
from exactlp.mip.parameters import Parameters
from exactlp.options import whole_number
from exactlp.problem import Problem
from exactlp.result import Result, Statistics, Values
from exactlp.run import STOPS, Run, reason_for
from exactlp.solver import new_run, refused, solve
from exactlp.vector import Vector

DEFAULT_LIMIT = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Solutions(Sequence[Values]):
    """Optimal points, in the order of their integer columns. Each is like `result.values`."""

    result: Result  # of the solve, with the list in its certificate

    @property
    def problem(self) -> Problem:
        return self.result.problem

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    @property
    def status(self) -> Status:
        return self.result.status

    @property
    def objective(self) -> Fraction:
        return self.result.objective

    @property
    def _points(self) -> tuple[Vector, ...]:
        assert self.certificate.solutions is not None
        return self.certificate.solutions.points

    def __len__(self) -> int:
        return len(self._points)

    @overload
    def __getitem__(self, index: int) -> Values: ...
    @overload
    def __getitem__(self, index: slice) -> list[Values]: ...
    def __getitem__(self, index: int | slice) -> Values | list[Values]:
        if isinstance(index, slice):
            return [Values("column", self.problem, point) for point in self._points[index]]
        return Values("column", self.problem, self._points[index])

    def __repr__(self) -> str:
        return f"<Solutions: {len(self):,}; {repr(self.result).removeprefix('<Result: ')}"


class IncompleteList(NotAvailable):
    """The list is infinite, or a limit cut it short. `found` has the solutions so far."""

    def __init__(self, reason: str, found: Solutions) -> None:
        super().__init__(reason, found)
        self.reason, self.found = reason, found

    def __str__(self) -> str:
        return f"no complete list of solutions: {self.reason} ({len(self.found):,} found)"


def solutions(
    model: Any, method: str = "auto", *, limit: int = DEFAULT_LIMIT, **keywords: Any
) -> Solutions:
    """List every optimal assignment of the integer columns, with a proof that none is missing.

    Each entry is a whole optimal point, with one choice for its continuous columns. An infeasible
    or unbounded model has none.

    Args:
        model: what `solve` takes, with at least one integer column.
        method: as for `solve`.
        limit: the longest list that is wanted.
        **keywords: those of `solve`. `time_limit` covers the solve and the listing together.

    Raises:
        IncompleteList: the list is infinite or longer than `limit`, or another limit was reached.
    """
    problem = any_problem(model, keywords.pop("floats", "decimal"))
    limit = whole_number("limit", limit, least=1)
    if not problem.has_integers or keywords.get("relax"):
        raise InputError("a list of solutions is about integer columns, and there are none")
    for key in ("bound", "lazy"):
        if keywords.get(key) is not None:
            raise InputError(f"a list of solutions cannot be combined with '{key}'")
    shared = ("time_limit", "node_limit", "seed", "progress")
    run = new_run(**{key: keywords[key] for key in shared if key in keywords})
    result = solve(problem, method, **keywords)
    outcome = result.certificate.outcome
    listed, reason = SolutionList(()), outcome.reason if isinstance(outcome, Unknown) else None
    if isinstance(outcome, Optimal):
        listed, reason = _listed(problem, outcome, result.method, run, limit)
    figures = {**result.statistics, "seconds": run.seconds}
    figures["nodes"] = figures.get("nodes", 0) + run.statistics.get("nodes", 0)
    certificate = replace(result.certificate, solutions=listed)
    found = Solutions(replace(result, certificate=certificate, statistics=Statistics(figures)))
    if reason is not None:
        raise IncompleteList(reason, found)
    return found


def _listed(
    problem: Problem, optimum: Optimal, method: str, run: Run, limit: int
) -> tuple[SolutionList, str | None]:
    """Return a checked list, and the reason if it is not proven complete."""
    parameters = Parameters(floats=method == "auto", symmetry=False, clauses=False)
    points: list[Vector] = []
    try:
        with run.watching():
            lp = exact_method(method)
            proof = list_solutions(problem, optimum, run, parameters, lp, points, limit)
        listed = SolutionList(_in_order(problem, points), proof)
        with run.finishing():
            check_solutions(problem, optimum, listed)
    except STOPS as stop:  # each point passed the checker when it was found
        return SolutionList(_in_order(problem, points or [optimum.primal])), reason_for(stop)
    except InvalidCertificate as error:
        raise refused(error) from error
    return listed, None


def _in_order(problem: Problem, points: list[Vector]) -> tuple[Vector, ...]:
    return tuple(sorted(points, key=lambda point: list(compress(point, problem.integer))))
