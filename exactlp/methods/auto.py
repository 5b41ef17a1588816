"""The default method: choose the quickest route to an exact answer."""

from __future__ import annotations

from dataclasses import replace

from exactlp.basis import Basis
from exactlp.certificate import Outcome
from exactlp.methods.run import Run
from exactlp.problem import Problem

# Up to either size, exact pivots cost less than a call to HiGHS (`benchmarks.small_dense`).
_TINY_NONZEROS = 200
_TINY_CELLS = 600


def auto(problem: Problem, run: Run, *, basis: Basis | None = None) -> Outcome:
    """Solve an LP. `statistics["route"]` says how."""
    cells = problem.row_count * problem.column_count
    if problem.nonzero_count <= _TINY_NONZEROS or cells <= _TINY_CELLS:
        from exactlp.methods.simplex import repair, simplex

        run.statistics["route"] = "exact simplex"
        return simplex(problem, run) if basis is None else repair(problem, run, basis)
    if basis is None and _suits_seidel(problem):
        from exactlp.methods.seidel import seidel

        run.statistics["route"] = "Seidel's algorithm"
        outcome = seidel(problem, run)
        # A warm start must not depend on the route, and Seidel has a basis only at a vertex.
        return outcome if outcome.basis else replace(outcome, basis=Basis.slack(problem))
    from exactlp.methods.guided.search import guided

    return guided(problem, run, basis)


def _suits_seidel(problem: Problem) -> bool:
    """Where it beats a guess from HiGHS in `benchmarks.few_variables`."""
    n = problem.column_count
    return n <= 4 or (n <= 10 and problem.row_count >= 32 << n)
