"""PuLP: `problem.solve(ExactSolver())`, and PuLP problems as models."""

from __future__ import annotations

import time
from fractions import Fraction
from typing import Any

from exactlp.certificate import Certificate, Status
from exactlp.errors import InputError, NotAvailable, import_extra
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.modeling import Model
from exactlp.modeling.intake import Intake
from exactlp.problem import Problem, Sense, Sparse, sparse, unique_names
from exactlp.rational import ZERO, Floats, to_fraction, to_rational
from exactlp.result import Result
from exactlp.text import clipped

__all__ = ["ExactSolver", "to_model", "to_problem"]

pulp = import_extra("pulp", "pulp", "exactlp.interop.pulp")

# PuLP adds a column of this name, fixed at 0, to an objective that has no variable.
_PLACEHOLDER = "__dummy"
# The keywords of PuLP's other solvers that tune floats, allow a gap, or keep files.
_IGNORED = {
    *("gapRel", "gapAbs", "threads", "presolve", "strong", "warmStart"),
    *("keepFiles", "logPath", "path", "timeMode"),
}
_STATUSES = {
    Status.OPTIMAL: pulp.LpStatusOptimal,
    Status.INFEASIBLE: pulp.LpStatusInfeasible,
    Status.UNBOUNDED: pulp.LpStatusUnbounded,
    Status.UNKNOWN: pulp.LpStatusNotSolved,
}


class ExactSolver(pulp.LpSolver):  # type: ignore[misc, name-defined]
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
        self._result: Result | None = None

    def available(self) -> bool:
        return True

    def copy(self) -> ExactSolver:
        return type(self)(
            self.mip, self.msg, self.timeLimit, floats=self.floats, **self.optionsDict
        )

    @property
    def result(self) -> Result:
        if self._result is None:
            raise NotAvailable("this solver has no result yet: call problem.solve(solver) first")
        return self._result

    @property
    def certificate(self) -> Certificate:
        return self.result.certificate

    def value(self, expression: Any) -> Fraction:
        """Return the exact value of a PuLP variable or expression at the last solve's point."""
        expression, values = pulp.LpAffineExpression(expression), self.result.values
        total = to_rational(expression.constant, self.floats)
        for variable, coefficient in expression.items():
            if variable.name != _PLACEHOLDER:
                total += to_rational(coefficient, self.floats) * to_rational(values[variable.name])
        return to_fraction(total)

    def actualSolve(self, lp: Any, **options: Any) -> int:
        started, self._result = time.monotonic(), None
        keywords = {"relax": not self.mip, "time_limit": self.timeLimit}
        for key, value in (self.optionsDict | options).items():
            if key not in _IGNORED:
                keywords["node_limit" if key == "maxNodes" else key] = value
        problem = to_problem(lp, floats=self.floats)
        self._result = result = solve_or_interrupt(problem, started, **keywords)
        _fill(lp, result)
        has_point = getattr(result.certificate.outcome, "primal", None) is not None
        is_unproven = result.status is Status.UNKNOWN and has_point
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
    if problem.sos1 or problem.sos2:
        raise InputError("the PuLP problem has special ordered sets, which exactlp does not solve")
    intake, variables, constraints = Intake(floats), _variables(problem), _constraints(problem)
    index = {variable.name: j for j, variable in enumerate(variables)}

    def terms(name: str, expression: Any) -> Sparse:
        kept = {index[v.name]: a for v, a in expression.items() if v.name in index}
        return sparse(dict(zip(kept, intake.numbers(clipped(name), kept.values()))))

    objective = pulp.LpAffineExpression(problem.objective)
    costs = dict(zip(*terms("the objective", objective)))
    rows = constraints.values()
    return Problem(
        sense=Sense.MAXIMIZE if problem.sense == pulp.LpMaximize else Sense.MINIMIZE,
        costs=tuple([costs.get(j, ZERO) for j in range(len(variables))]),
        constant=intake.numbers("the objective", [objective.constant])[0],
        rows=tuple([terms(name, row) for name, row in constraints.items()]),
        row_lower=intake.limits("a constraint's side", "lower", [row.getLb() for row in rows]),
        row_upper=intake.limits("a constraint's side", "upper", [row.getUb() for row in rows]),
        column_lower=intake.limits("lowBound", "lower", [v.lowBound for v in variables]),
        column_upper=intake.limits("upBound", "upper", [v.upBound for v in variables]),
        integer=tuple([v.cat == pulp.LpInteger for v in variables]),
        row_names=unique_names([str(name) for name in constraints], "r"),
        column_names=tuple(index),
        name=problem.name,
    )


def _variables(problem: Any) -> list[Any]:
    by_name: dict[str, Any] = {}
    for variable in problem.variables():
        if by_name.setdefault(variable.name, variable) is not variable:
            raise InputError(f"two PuLP variables are named '{clipped(variable.name)}'")
    return [variable for variable in by_name.values() if variable is not problem.dummyVar]


def _constraints(problem: Any) -> dict[str, Any]:
    # PuLP 3.3 warns of `constraints` as a mapping, and has no other public list of the names.
    return dict(problem._constraints if hasattr(problem, "_constraints") else problem.constraints)


def _fill(lp: Any, result: Result) -> None:
    """Set PuLP's fields, and clear those of an earlier solve that this one lacks."""
    outcome, problem = result.certificate.outcome, result.problem
    point = getattr(outcome, "primal", None)
    has_duals = result.status is Status.OPTIMAL and getattr(outcome, "dual", None) is not None
    for variable in _variables(lp):
        variable.varValue = None if point is None else _nearest(result.values[variable.name])
        variable.dj = _nearest(result.reduced_costs[variable.name]) if has_duals else None
        variable.modified = False
    if lp.dummyVar is not None:
        lp.dummyVar.varValue = 0.0
    for i, row in enumerate(_constraints(lp).values()):
        name = problem.row_names[i]
        side = problem.row_upper[i] if problem.row_lower[i] is None else problem.row_lower[i]
        row.slack = None if point is None else _nearest(to_fraction(side) - result.activities[name])
        row.pi = _nearest(result.duals[name]) if has_duals else None
        row.modified = False


def _nearest(value: Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return float("inf") if value > 0 else float("-inf")
