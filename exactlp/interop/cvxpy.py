"""CVXPY: `problem.solve(solver=ExactSolver())`, for whatever CVXPY can reduce to an LP or a MIP."""

from __future__ import annotations

from typing import Any

import numpy as np
from cvxpy import settings
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.scipy_conif import SCIPY
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values

from exactlp.adapters.draft import Draft
from exactlp.certificate import Status
from exactlp.interop.backend import ExactAnswers, has_duals, has_point, nearest_float
from exactlp.interop.interrupts import solve_or_interrupt
from exactlp.modeling.intake import Intake
from exactlp.problem import Problem
from exactlp.rational import Floats
from exactlp.result import Result

__all__ = ["ExactSolver"]

_STATUSES = {
    Status.OPTIMAL: settings.OPTIMAL,
    Status.INFEASIBLE: settings.INFEASIBLE,
    Status.UNBOUNDED: settings.UNBOUNDED,
}


class CvxpySolver(SCIPY, ExactAnswers):  # type: ignore[misc]
    """A CVXPY solver whose answers are proven. It takes the matrices that CVXPY makes for SciPy.

    Variables and duals get the nearest floats. `result` is the exact answer for those matrices,
    which minimise and leave out the objective's constant. `options`, and further keywords of
    `problem.solve`, go to `exactlp.solve`.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__()
        self.options = options

    def name(self) -> str:
        return "EXACTLP"

    def cite(self, data: Any) -> str:
        return ""

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, Any],
        solver_cache: Any = None,
    ) -> Result:
        self._result, keywords = None, self.options | solver_opts
        keywords.pop("use_quad_obj", None)  # CVXPY's own
        problem = _problem(data, keywords.pop("floats", "decimal"))
        self._result = solve_or_interrupt(problem, **keywords)
        return self._result

    def invert(self, solution: Result, inverse_data: Any) -> Any:
        figures = solution.statistics
        facts = {settings.SOLVE_TIME: figures["seconds"], settings.NUM_ITERS: figures["iterations"]}
        facts[settings.EXTRA_STATS] = solution
        stopped = settings.USER_LIMIT if has_point(solution) else settings.SOLVER_ERROR
        status = _STATUSES.get(solution.status, stopped)
        if status not in settings.SOLUTION_PRESENT:
            return failure_solution(status, facts)
        point = np.array(list(map(nearest_float, solution.values.values())))
        duals = {}
        if has_duals(solution):  # CVXPY's multipliers enter the Lagrangian with the other sign
            rows = [*inverse_data[self.EQ_CONSTR], *inverse_data[self.NEQ_CONSTR]]
            numbers = np.array([nearest_float(-y) for y in solution.duals.values()])
            duals = get_dual_values(numbers, extract_dual_value, rows)
        value = nearest_float(solution.objective) + inverse_data[settings.OFFSET]
        return Solution(status, value, {inverse_data[self.VAR_ID]: point}, duals, facts)


def _problem(data: dict[str, Any], floats: Floats) -> Problem:
    """Minimise c·x with Ax = b and then Gx <= h."""
    draft, costs = Draft("CVXPY", Intake(floats), np.inf), data[settings.C].tolist()
    integer, binary = set(data[settings.INT_IDX]), set(data[settings.BOOL_IDX])
    lower, upper = data.get("lower_bounds"), data.get("upper_bounds")
    for j in range(len(costs)):
        bounds = [None if side is None else float(side[j]) for side in (lower, upper)]
        draft.add_column(j, "", *bounds, integer=j in integer, binary=j in binary)
    for matrix, sides in ((settings.A, settings.B), (settings.G, settings.H)):
        if data[matrix] is None:
            continue
        rows = data[matrix].tocsr()
        entries = list(zip(rows.indices.tolist(), rows.data.tolist()))
        for i, side in enumerate(data[sides].tolist()):
            terms = entries[rows.indptr[i] : rows.indptr[i + 1]]
            draft.add_row((matrix, i), "", terms, side if matrix == settings.A else None, side)
    draft.set_objective(enumerate(costs), 0, maximize=False)
    return draft.freeze()


ExactSolver = CvxpySolver  # under the name that it has for PuLP
