"""Prove the true answer, starting from the claim so that a right one is cheap to confirm.

The claim is only ever a hint to `solve`, whose answer has passed the checker.

For an LP the hint is the given basis, or the one that the point's tight limits determine, so
confirming a right answer takes one exact solve of that basis. For an integer model the integer
columns are rounded and the rest is solved exactly. That exposes a big-M leak, and gives the search
its first point.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactlp.auditing.claim import Claim
from exactlp.auditing.findings import BasisFindings, RoundingFindings
from exactlp.auditing.measure import Measured, activities_at
from exactlp.basis import Basis, Place
from exactlp.certificate import INTERRUPTED, Infeasible, Optimal, Outcome, Status, Unknown
from exactlp.checker import check_outcome
from exactlp.errors import InputError
from exactlp.events import Progress
from exactlp.formats.solutions.listing import Side
from exactlp.pacing import paced
from exactlp.problem import Limits, Problem
from exactlp.rational import to_fraction
from exactlp.run import LimitReached
from exactlp.solver import new_run, solve
from exactlp.vector import Vector

# How near to a limit, relative above 1, a printed value is taken to be on it.
_TIGHT = mpq(1, 10**9)
_SHORT_SEARCH_NODES = 300
ADVICE_NODES = 1000  # a search that only serves advice is given up early
_MEASURING_GRACES = 1.15


class Truth(NamedTuple):
    outcome: Outcome
    basis: BasisFindings | None = None
    basis_point: Vector | None = None  # where the claim is a basis alone
    rounding: RoundingFindings | None = None


class AuditProver:
    """Makes the solves of one audit, under one clock."""

    def __init__(
        self, time_limit: float | None, progress: Callable[[Progress], None] | None
    ) -> None:
        self._clock, self._progress = new_run(time_limit=time_limit), progress
        self._node_limit: int | None = None
        self._enough: mpq | None = None  # a bound at which the search may stop

    def finishing(self) -> AbstractContextManager[None]:
        """Hold reading and measuring to the clock too, and leave a solve its own grace."""
        return self._clock.finishing(_MEASURING_GRACES)

    def limited(self, nodes: int) -> AuditProver:
        """Return a prover on the same clock that gives up a search after so many nodes."""
        other = copy.copy(self)
        other._node_limit = nodes
        return other

    def stages(self, enough: mpq) -> list[AuditProver]:
        """Return provers to try in turn, where the bound `enough` may settle the verdict.

        A short search comes first, so that an easy model's report still has its optimum.
        """
        if self._node_limit is not None:
            return [self]
        early = copy.copy(self)
        early._enough = enough
        return [self.limited(_SHORT_SEARCH_NODES), early, self]

    def prove(self, problem: Problem, claim: Claim, measured: Measured | None) -> Truth:
        if not problem.is_linear:
            return self._integer(problem, measured) if measured else Truth(self.solve(problem))
        if claim.column_places is not None:
            return self._from_basis(problem, claim, measured)
        return Truth(self.solve(problem, basis=_tight_basis(measured) if measured else None))

    def solve(self, problem: Problem, **hints: Any) -> Outcome:
        limits: dict[str, Any] = {
            "time_limit": self._clock.limit_left,
            "node_limit": self._node_limit,
        }
        result = solve(problem, progress=self._progress, **(limits | hints))
        outcome = result.certificate.outcome
        if isinstance(outcome, Unknown):
            self._clock.note_stop(outcome.reason)  # a Ctrl-C was meant for the whole audit
        return outcome

    def _from_basis(self, problem: Problem, claim: Claim, measured: Measured | None) -> Truth:
        point = measured.point if measured else None
        if point is None and has_open_sides(problem, claim):
            first = self.solve(problem, basis=_settled(problem, claim, None))
            point = getattr(first, "primal", None)
        basis = _settled(problem, claim, point)
        outcome = self.solve(problem, basis=basis)
        if not claim.offers_point:
            return Truth(outcome)
        findings = _compare(problem, basis, outcome)
        if measured is not None:
            return Truth(outcome, findings)
        if isinstance(outcome, Optimal) and findings and findings.optimal:
            return Truth(outcome, findings, outcome.primal)
        return Truth(outcome, findings, self._basic_solution(problem, basis))

    def _basic_solution(self, problem: Problem, basis: Basis) -> Vector | None:
        from exactlp.guided.vertex import BasicSolution
        from exactlp.linalg.system import SingularSystem

        try:
            return BasicSolution(problem, basis, self._clock).point
        except LimitReached:
            return None
        except SingularSystem:
            raise InputError(
                "the basis is singular for this model, so it determines no point: "
                "it may belong to another model"
            ) from None

    def _integer(self, problem: Problem, measured: Measured) -> Truth:
        """Round the integer columns and solve the rest. What comes of it is the first incumbent."""
        rounded = _rounded(problem, measured.point)
        rest = self._solve_fixed(problem, rounded, measured.point)
        rounding = RoundingFindings(
            moved=sum(value != measured.point[j] for j, value in rounded.items()),
            status=rest.status,
            objective=to_fraction(rest.objective) if isinstance(rest, Optimal) else None,
        )
        if rest.status is Status.UNBOUNDED:  # its ray leaves the integer columns alone
            check_outcome(problem, rest)
            return Truth(rest, rounding=rounding)
        own = None if measured.violation_count else measured.point
        start = _best(problem, getattr(rest, "primal", None), own)
        was_interrupted = isinstance(rest, Unknown) and rest.reason == INTERRUPTED
        hints = {"start": start, "bound": self._enough}
        outcome = Unknown(INTERRUPTED) if was_interrupted else self.solve(problem, **hints)
        if isinstance(outcome, Unknown) and start is not None:
            best = _best(problem, outcome.primal, start) or start
            outcome = replace(outcome, primal=best, objective=problem.value(best))
            check_outcome(problem, outcome)
        return Truth(outcome, rounding=rounding)

    def solve_rest(self, problem: Problem, point: Vector) -> Outcome:
        """Solve for the continuous columns, with the integer ones rounded and fixed."""
        return self._solve_fixed(problem, _rounded(problem, point))

    def _solve_fixed(
        self, problem: Problem, fixed: dict[int, mpq], point: Vector | None = None
    ) -> Outcome:
        """A `point` also fixes which members of sets, and which semi-continuous columns, are 0."""
        lower, upper = list(problem.column_lower), list(problem.column_upper)
        for j, value in fixed.items():
            low, high = lower[j], upper[j]
            if (low is not None and value < low) or (high is not None and value > high):
                return Infeasible(None)
            lower[j] = upper[j] = value
        rest = problem.replace(column_lower=tuple(lower), column_upper=tuple(upper))
        if not problem.has_logic or point is None:
            return self.solve(rest if problem.has_logic else rest.relaxation())

        from exactlp.mip.logic.completion import chosen_zeros, with_cases_fixed

        lp = with_cases_fixed(problem, rest.relaxation(), chosen_zeros(problem, list(point)))
        return Infeasible(None) if lp is None else self.solve(lp)


def _rounded(problem: Problem, point: Vector) -> dict[int, mpq]:
    return {j: mpq(round(point[j])) for j, is_integer in enumerate(problem.integer) if is_integer}


def _best(problem: Problem, *points: Vector | None) -> Vector | None:
    known = [point for point in points if point is not None]
    return min(known, key=lambda point: problem.sense.sign * problem.value(point), default=None)


def has_open_sides(problem: Problem, claim: Claim) -> bool:
    """Whether the basis leaves unsaid at which of two sides something stands."""
    places = (claim.column_places or []) + (claim.row_places or [])
    return None in places and any(
        place is None and lower is not None and upper is not None and lower != upper
        for place, lower, upper in zip(places, *_all_limits(problem))
    )


def _all_limits(problem: Problem) -> tuple[Limits, Limits]:
    return problem.column_lower + problem.row_lower, problem.column_upper + problem.row_upper


def _settled(problem: Problem, claim: Claim, point: Vector | None) -> Basis:
    """Return the claim's basis, with each open side taken to be the one nearer to `point`."""
    places = (claim.column_places or []) + (claim.row_places or [])
    if point is not None and has_open_sides(problem, claim):
        levels = [*point, *activities_at(problem, point)]
        for k, (level, lower, upper) in enumerate(zip(levels, *_all_limits(problem))):
            if places[k] is None and lower is not None and upper is not None:
                places[k] = Place.UPPER if 2 * level > lower + upper else Place.LOWER
    return _as_basis(problem, _canonical(problem, places))


def _as_basis(problem: Problem, places: Sequence[Place]) -> Basis:
    n = problem.column_count
    return Basis.of(problem, tuple(places[:n]), tuple(places[n:]))


def _canonical(problem: Problem, places: Iterable[Side]) -> list[Place]:
    """Name a nonbasic's side in one way: writers differ on fixed and one-sided limits."""
    basic, at_lower, at_upper, free = Place.BASIC, Place.LOWER, Place.UPPER, Place.ZERO
    canonical = []
    for place, lower, upper in zip(places, *_all_limits(problem)):
        if place is not basic:
            if upper is None:
                place = free if lower is None else at_lower
            elif lower is None or (place is at_upper and lower != upper):
                place = at_upper
            else:
                place = at_lower
        canonical.append(place)
    return canonical


def _compare(problem: Problem, given: Basis, outcome: Outcome) -> BasisFindings | None:
    """`solve` keeps a given basis that is optimal, so any other end shows that it was not."""
    if isinstance(outcome, Unknown):
        return None
    if not isinstance(outcome, Optimal) or outcome.basis is None:
        return BasisFindings(optimal=False, pivots=None)
    before, after = given.columns + given.rows, outcome.basis.columns + outcome.basis.rows
    changes = [] if before == after else list(zip(before, _canonical(problem, after)))
    changes = [(old, new) for old, new in changes if old is not new]
    left = sum(old is Place.BASIC for old, _ in changes)
    entered = sum(new is Place.BASIC for _, new in changes)
    pivots = len(changes) - min(left, entered)
    return BasisFindings(optimal=not pivots, pivots=pivots)


def _tight_basis(measured: Measured) -> Basis | None:
    """Guess a basis from a point's tight limits. At a degenerate point they determine none."""
    problem = measured.problem
    levels = [*measured.point, *measured.activities]
    places = list(_places_at(levels, *_all_limits(problem)))
    return _as_basis(problem, places) if places.count(Place.BASIC) == problem.row_count else None


def _places_at(levels: Sequence[mpq], lowers: Limits, uppers: Limits) -> Iterator[Place]:
    for level, lower, upper in paced(zip(levels, lowers, uppers)):
        if lower is not None and level - lower <= _TIGHT * max(1, abs(lower)):
            yield Place.LOWER
        elif upper is not None and upper - level <= _TIGHT * max(1, abs(upper)):
            yield Place.UPPER
        else:
            yield Place.BASIC
