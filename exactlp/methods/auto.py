"""The default method: choose the quickest route to an exact answer."""

from __future__ import annotations

from exactlp.basis import Basis
from exactlp.certificate import Outcome
from exactlp.methods.run import Run
from exactlp.problem import Problem

# Up to this many non-zeros, exact pivots cost less than loading HiGHS.
_TINY_NONZEROS = 200


def auto(problem: Problem, run: Run, *, basis: Basis | None = None) -> Outcome:
    """Solve an LP. `statistics["route"]` says how."""
    if problem.nonzero_count <= _TINY_NONZEROS:
        from exactlp.methods.simplex import repair, simplex

        run.statistics["route"] = "exact simplex"
        return simplex(problem, run) if basis is None else repair(problem, run, basis)
    from exactlp.methods.guided.search import guided

    return guided(problem, run, basis)
