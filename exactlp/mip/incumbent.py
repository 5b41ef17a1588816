"""The best point so far. A candidate counts once it is completed exactly and checked."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from exactlp.basis import Basis
from exactlp.certificate import BOUND_BEATEN, Optimal, Unbounded
from exactlp.checker.linear import check_point
from exactlp.errors import InvalidCertificate
from exactlp.mip.domain import Bound, nearest
from exactlp.mip.logic.completion import chosen_zeros, with_cases_fixed
from exactlp.mip.relaxation import ExactMethod, UnboundedModel, UnboundedRelaxation, solve_lp
from exactlp.mip.reporter import Reporter
from exactlp.problem import Problem
from exactlp.run import LimitReached
from exactlp.vector import Vector


class Incumbent:
    """With a `bound`, a search asks only whether any point beats it."""

    def __init__(
        self, problem: Problem, method: ExactMethod, reporter: Reporter, bound: mpq | None = None
    ) -> None:
        self.cutoff = bound  # the value to beat
        self.best: tuple[mpq, Vector] | None = None  # the objective and the point
        self._problem, self._method, self._reporter = problem, method, reporter
        self._integers = [j for j, is_integer in enumerate(problem.integer) if is_integer]
        self._tried: set[tuple[int, ...]] = set()
        self._basis: Basis | None = None
        self._bound = bound

    def offer_exact(self, point: Sequence[mpq], source: Any) -> bool:
        """Take a point if it is feasible and better."""
        problem = self._problem
        vector = Vector.of(point[: problem.column_count])
        value = problem.value(vector)
        if self.best is not None and problem.sense.sign * (value - self.best[0]) >= 0:
            return False
        try:
            check_point(problem, vector)
        except InvalidCertificate:
            return False
        self.best = value, vector
        self._reporter.incumbent(vector, source)
        if self.cutoff is None or problem.sense.sign * (value - self.cutoff) < 0:
            self.cutoff = value
            if self._bound is not None:
                raise LimitReached(BOUND_BEATEN)
        return True

    def offer_rounded(self, guess: Sequence[Bound], source: Any) -> bool:
        """Round the integer columns, and solve for the best values of the others."""
        problem = self._problem
        values = tuple([nearest(guess[j]) for j in self._integers])
        zeros = chosen_zeros(problem, guess)
        if values + zeros in self._tried:
            return False
        self._tried.add(values + zeros)
        if len(values) == problem.column_count:
            return self.offer_exact(values, source)
        lower, upper = list(problem.column_lower), list(problem.column_upper)
        for j, value in zip(self._integers, map(mpq, values)):
            if (lower[j] is not None and value < lower[j]) or (
                upper[j] is not None and value > upper[j]
            ):
                return False
            lower[j] = upper[j] = value
        rest = problem.relaxation().replace(column_lower=tuple(lower), column_upper=tuple(upper))
        lp = with_cases_fixed(problem, rest, zeros) if problem.has_logic else rest
        if lp is None:
            return False
        outcome = solve_lp(self._method, lp, self._reporter.run, self._basis)
        if isinstance(outcome, Unbounded):
            self.offer_exact(list(outcome.primal), source)
            raise UnboundedModel(outcome) if problem.has_logic else UnboundedRelaxation(outcome.ray)
        if not isinstance(outcome, Optimal):
            return False
        self._basis = outcome.basis
        return self.offer_exact(list(outcome.primal), source)
