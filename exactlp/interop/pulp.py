"""PuLP: `problem.solve(ExactSolver())`, and PuLP problems as models."""

from __future__ import annotations

import time
from fractions import Fraction
from typing import Any

from exactlp.adapters import any_problem
from exactlp.adapters.pulp import constraints, variables
from exactlp.certificate import NODE_LIMIT, OUT_OF_MEMORY, TIME_LIMIT, Status
from exactlp.errors import InputError, import_extra
from exactlp.interop.backend import ExactAnswers, has_duals, has_point, nearest_float
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.modeling import Model
from exactlp.problem import Problem
from exactlp.rational import Floats, to_fraction, to_rational
from exactlp.result import Result

__all__ = ["ExactSolver", "to_model", "to_problem"]

pulp = import_extra("pulp", "pulp", "exactlp.interop.pulp")

# The keywords of PuLP's other solvers that tune floats, allow a gap, or keep files.
_IGNORED = {
    *("gapRel", "gapAbs", "threads", "presolve", "strong", "warmStart"),
    *("keepFiles", "logPath", "path", "timeMode"),
}
# PuLP's codes. 0 is "Not Solved", and only PuLP 4 has codes for the limits.
_STATUSES = {Status.OPTIMAL: 1, Status.INFEASIBLE: -1, Status.UNBOUNDED: -2, Status.UNKNOWN: 0}
_LIMITS = {TIME_LIMIT: -4, OUT_OF_MEMORY: -5, NODE_LIMIT: -6}
_STOPPED = -11


class ExactSolver(pulp.LpSolver, ExactAnswers):  # type: ignore[misc, name-defined]
    """A PuLP solver whose answers are proven.

    PuLP's own fields (`varValue`, `dj`, `pi`, `slack`) get the nearest floats. The exact numbers
    of the last solve are in `result`, by PuLP's names, and `value` evaluates PuLP's objects.

    Args:
        mip: if false, solve the LP relaxation.
        msg: accepted as by every PuLP solver; nothing is printed.
        timeLimit: seconds, after which the status is "Not Solved".
        floats: what a float in the problem means, as for `Model`.
        **options: keywords for `exactlp.solve`, such as `method`. Those of PuLP's other solvers
            that an exact answer has no use for, such as `gapRel` and `threads`, are ignored.
    """

    name = "ExactSolver"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = False,
        timeLimit: float | None = None,
        *,
        floats: Floats = "decimal",
        **options: Any,
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit, **options)
        self.floats = floats

    def available(self) -> bool:
        return True

    def copy(self) -> ExactSolver:
        return type(self)(
            self.mip, self.msg, self.timeLimit, floats=self.floats, **self.optionsDict
        )

    def value(self, expression: Any) -> Fraction:
        """Return the exact value of a PuLP variable or expression at the last solve's point."""
        if not hasattr(expression, "name"):  # a plain number
            return to_fraction(to_rational(expression, self.floats))
        if hasattr(expression, "slack"):  # a constraint stands for its left side less its right
            expression = sum([a * v for v, a in expression.items()], expression.constant)
        value: Fraction = self.result[expression]
        return value

    def actualSolve(self, lp: Any, **options: Any) -> Any:
        """Return the status, or in PuLP 4 an `LpSolveStats`."""
        returns_stats = hasattr(self, "buildStats")
        clocks = pulp.apis.core.clocks() if returns_stats else None
        started, self._result = time.monotonic(), None
        keywords = {"relax": not self.mip, "time_limit": self.timeLimit}
        for key, value in (self.optionsDict | options).items():
            if key not in _IGNORED:
                keywords["node_limit" if key == "maxNodes" else key] = value
        problem = to_problem(lp, floats=self.floats)
        self._result = result = solve_or_interrupt(problem, started, **keywords)
        _fill(lp, result)
        if returns_stats:
            is_unknown = result.status is Status.UNKNOWN
            code = _LIMITS.get(result.reason, _STOPPED) if is_unknown else _STATUSES[result.status]
            is_offered = has_point(result) and result.status is not Status.UNBOUNDED
            return self.buildStats(lp, code, is_offered, start=clocks)
        is_unproven = result.status is Status.UNKNOWN and has_point(result)
        lp.assignStatus(
            _STATUSES[result.status], pulp.LpSolutionIntegerFeasible if is_unproven else None
        )
        return int(lp.status)

    actualResolve = actualSolve


def to_model(problem: Any, *, floats: Floats = "decimal") -> Model:
    """Return a `pulp.LpProblem` as a model, ready to be solved or changed."""
    return Model.from_problem(to_problem(problem, floats=floats), floats=floats)


def to_problem(problem: Any, *, floats: Floats = "decimal") -> Problem:
    """Return a `pulp.LpProblem` frozen. Its columns are `problem.variables()`, in that order."""
    if not isinstance(problem, pulp.LpProblem):
        raise InputError(f"problem must be a pulp.LpProblem, not a {type(problem).__name__}")
    return any_problem(problem, floats)


def _fill(lp: Any, result: Result) -> None:
    """Set PuLP's fields, and clear those of an earlier solve that this one lacks."""
    point, duals = has_point(result), has_duals(result)
    for variable in variables(lp):
        variable.varValue = nearest_float(result.values[variable.name]) if point else None
        variable.dj = nearest_float(result.reduced_costs[variable.name]) if duals else None
        variable.modified = False
    if lp.dummyVar is not None:
        lp.dummyVar.varValue = 0.0
    problem = result.problem
    for i, (_, row) in enumerate(constraints(lp)):
        name = problem.row_names[i]
        side = problem.row_upper[i] if problem.row_lower[i] is None else problem.row_lower[i]
        row.slack = nearest_float(to_fraction(side) - result.activities[name]) if point else None
        row.pi = nearest_float(result.duals[name]) if duals else None
        row.modified = False
