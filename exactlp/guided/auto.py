"""The default method: choose the quickest route to an exact answer."""

from __future__ import annotations

from dataclasses import replace

from exactlp.basis import Basis
from exactlp.certificate import Outcome
from exactlp.guided.small import solve_small
from exactlp.problem import Problem
from exactlp.run import Run

# Up to either size, exact pivots cost less than a call to HiGHS (`benchmarks.small_dense`).
_TINY_NONZEROS = 200
_TINY_CELLS = 600
_TINY_VARIABLES = 400  # each is priced at every pivot, even if its column is empty
_WHOLE_TABLEAU_ROWS = 25


def auto(problem: Problem, run: Run, *, basis: Basis | None = None) -> Outcome:
    """Solve an LP. `statistics["route"]` says how."""
    m, n = problem.row_count, problem.column_count
    if m + n <= _TINY_VARIABLES and (
        m * n <= _TINY_CELLS or problem.nonzero_count <= _TINY_NONZEROS
    ):
        run.statistics["route"] = "exact simplex"
        return _by_pivots(problem, run, basis)
    if basis is None and _suits_seidel(problem):
        from exactlp.methods.seidel import seidel

        run.statistics["route"] = "Seidel's algorithm"
        outcome = seidel(problem, run)
        # A warm start must not depend on the route, and Seidel has a basis only at a vertex.
        return outcome if outcome.basis else replace(outcome, basis=Basis.slack(problem))
    from exactlp.guided.search import guided

    return guided(problem, run, basis)


def _by_pivots(problem: Problem, run: Run, basis: Basis | None) -> Outcome:
    m, n = problem.row_count, problem.column_count
    is_small = m <= _WHOLE_TABLEAU_ROWS and m * n <= _TINY_CELLS
    # The whole tableau takes no warm start, and tells an observer nothing.
    if is_small and basis is None and run.observer is None:
        found = solve_small(problem, run)
        if not isinstance(found, Basis):
            return found
        basis = found
    from exactlp.methods.simplex import repair, simplex

    return simplex(problem, run) if basis is None else repair(problem, run, basis)


def _suits_seidel(problem: Problem) -> bool:
    """Where it beats a guess from HiGHS in `benchmarks.few_variables`."""
    n = problem.column_count
    return n <= 4 or (n <= 10 and problem.row_count >= 32 << n)
