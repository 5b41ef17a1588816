"""Pyomo: once this module is imported, `SolverFactory("exactlp")` gives proven answers."""

from __future__ import annotations

import time
from typing import Any

from pyomo import core, opt
from pyomo.common.collections import Bunch
from pyomo.core.staleflag import StaleFlagManager

from exactlp.adapters.entry import read_with_adapter
from exactlp.adapters.pyomo import PyomoAdapter
from exactlp.certificate import NODE_LIMIT, TIME_LIMIT, Status
from exactlp.errors import InputError
from exactlp.interop.backend import ExactAnswers, has_duals, has_point, nearest_float
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.problem import Sense
from exactlp.result import Result
from exactlp.version import VERSION

__all__ = ["PyomoSolver"]

# The keywords of Pyomo's other solvers that are about files, logs and starts.
_IGNORED = {
    *("tee", "keepfiles", "logfile", "solnfile", "symbolic_solver_labels"),
    *("report_timing", "warmstart", "suffixes"),
}
# Our status, or the reason for `unknown` -> Pyomo's termination condition and solver status.
_ENDINGS = {
    Status.OPTIMAL: ("optimal", "ok"),
    Status.INFEASIBLE: ("infeasible", "warning"),
    Status.UNBOUNDED: ("unbounded", "warning"),
    TIME_LIMIT: ("maxTimeLimit", "aborted"),
    NODE_LIMIT: ("maxEvaluations", "aborted"),
}


class PyomoSolver(ExactAnswers):
    """A Pyomo solver whose answers are proven.

    Variables, and the import suffixes `dual` and `rc`, get the nearest floats. `result` holds the
    exact numbers, and takes Pyomo's own objects as keys. `options` are keywords for
    `exactlp.solve`, such as `method`, `time_limit` and `floats`.
    """

    name = "exactlp"

    def __init__(self, options: dict[str, Any] | None = None, **more: Any) -> None:
        more.pop("type", None)  # some versions of the factory pass the name on
        self.options = Bunch(**(options or {}), **more)

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        return False

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in VERSION.split(".") if part.isdigit())

    def __enter__(self) -> PyomoSolver:
        return self

    def __exit__(self, *exception: object) -> None:
        pass

    def solve(
        self,
        model: Any,
        *,
        options: dict[str, Any] | None = None,
        timelimit: float | None = None,
        load_solutions: bool = True,
        **more: Any,
    ) -> Any:
        """Return `SolverResults`. Without `load_solutions` the values are in there."""
        started, self._result = time.monotonic(), None
        keywords = {"time_limit": timelimit, **self.options, **(options or {})}
        keywords |= {key: value for key, value in more.items() if key not in _IGNORED}
        if not hasattr(model, "component_data_objects"):
            raise InputError(f"expected a Pyomo model, not a {type(model).__name__}")
        adapter = read_with_adapter(model, keywords.pop("floats", "decimal"))
        assert isinstance(adapter, PyomoAdapter)
        free = [variable for _, variable in adapter.variables.values() if not variable.fixed]
        self._result = result = solve_or_interrupt(adapter.problem, started, **keywords)
        results = _results(result)
        is_offered = has_point(result) and result.status is not Status.UNBOUNDED
        if load_solutions:
            _load_values(free if is_offered else [], result)
            _load_suffixes(model, result)
        elif is_offered:
            _store(free, result, results)
        return results


opt.SolverFactory.register("exactlp", doc="Exact rational arithmetic, with a proof")(PyomoSolver)


def _results(result: Result) -> Any:
    problem, outcome, results = result.problem, result.certificate.outcome, opt.SolverResults()
    ending = result.reason if result.status is Status.UNKNOWN else result.status
    condition, status = _ENDINGS.get(ending, ("other", "aborted"))
    results.solver.name = "exactlp"
    results.solver.termination_condition = opt.TerminationCondition[condition]
    results.solver.status = opt.SolverStatus[status]
    results.solver.termination_message = str(ending)
    results.solver.wallclock_time = result.statistics["seconds"]
    results.problem.name = problem.name
    results.problem.sense = core.minimize if problem.sense is Sense.MINIMIZE else core.maximize
    results.problem.number_of_variables = problem.column_count
    results.problem.number_of_constraints = problem.row_count
    attained, proven = ("upper_bound", "lower_bound")[:: problem.sense.sign]
    if getattr(outcome, "objective", None) is not None:
        setattr(results.problem, attained, nearest_float(result.objective))
    if result.status is Status.OPTIMAL or getattr(outcome, "bound", None) is not None:
        setattr(results.problem, proven, nearest_float(result.bound))
    return results


def _members(model: Any, kind: Any) -> list[Any]:
    return list(model.component_data_objects(kind, active=True))


def _load_values(variables: list[Any], result: Result) -> None:
    StaleFlagManager.mark_all_as_stale()  # as every Pyomo solver does before it loads values
    for variable in variables:
        variable.set_value(nearest_float(result.values[variable.name]), skip_validation=True)
    StaleFlagManager.mark_all_as_stale(delayed=True)


def _load_suffixes(model: Any, result: Result) -> None:
    """Pyomo's duals have our sign: the objective's change per unit of a constraint's side."""
    for name, kind in (("dual", core.Constraint), ("rc", core.Var)):
        suffix = model.component(name)
        if isinstance(suffix, core.Suffix) and suffix.import_enabled():
            suffix.clear_all_values()
            for member in _members(model, kind) if has_duals(result) else ():
                numbers = result.duals if name == "dual" else result.reduced_costs
                suffix[member] = nearest_float(numbers[member.name])


def _store(variables: list[Any], result: Result, results: Any) -> None:
    """Put the solution in the results, by name, in the form that `load_from` reads."""
    solution, duals = results.solution.add(), has_duals(result)
    is_optimal = result.status is Status.OPTIMAL
    solution.status = opt.SolutionStatus.optimal if is_optimal else opt.SolutionStatus.feasible
    solution._cuid = False
    for name in [variable.name for variable in variables]:
        solution.variable[name] = {"Value": nearest_float(result.values[name])}
        if duals:
            solution.variable[name]["Rc"] = nearest_float(result.reduced_costs[name])
    for name in result.problem.row_names if duals else ():
        solution.constraint[name] = {"Dual": nearest_float(result.duals[name])}
