"""Ask HiGHS for a basis, and for the ray that goes with it when there is no optimum."""

from __future__ import annotations

from typing import Any

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import (
    load_highs,
    read_places,
    run_highs,
    set_options,
    write_basis,
)
from exactlp.guided.vertex import Guess
from exactlp.problem import Problem
from exactlp.run import Run

_TIGHT = 1e-10  # the least tolerance that HiGHS accepts


def propose(
    problem: Problem, model: FloatModel, run: Run, start: Basis | None, *, pivots: int | None = None
) -> Guess | None:
    """Return HiGHS's guess for `model`, which has the problem's shape. `None` if it has none.

    With `pivots` it stops after so many, with the basis so far, which another guess can take up.
    """
    highs = load_highs(model)
    if highs is None:
        return None
    size = problem.row_count + problem.column_count
    set_options(highs, simplex_iteration_limit=1000 + 50 * size)  # it can stall for ever
    if pivots is not None:
        set_options(highs, simplex_iteration_limit=pivots, presolve="off")
    if start is not None:
        write_basis(highs, start)
    status = _solve(highs, run)
    if status == "kOptimal":
        first = read_places(highs)
        info = highs.getInfo()
        if max(info.max_primal_infeasibility, info.max_dual_infeasibility) > _TIGHT:
            set_options(
                highs, primal_feasibility_tolerance=_TIGHT, dual_feasibility_tolerance=_TIGHT
            )
            status = _solve(highs, run)
        places = read_places(highs) or first
    else:
        # Presolve leaves neither a basis nor a ray.
        if read_places(highs) is None and pivots is None:
            set_options(highs, presolve="off")
            status = _solve(highs, run)
        places = read_places(highs)
    if places is None:
        return None
    basis = Basis.of(problem, *places)
    if status == "kInfeasible":
        return Guess(basis, Status.INFEASIBLE, _stuck_variable(highs, model, basis))
    if status == "kUnbounded":
        return Guess(basis, Status.UNBOUNDED, _runaway_variable(highs, model, basis))
    return Guess(basis, Status.OPTIMAL if status == "kOptimal" else Status.UNKNOWN)


def _solve(highs: Any, run: Run) -> str:
    status = run_highs(highs, run)
    run.statistics["float_iterations"] += max(0, highs.getInfo().simplex_iteration_count)
    return status


def _stuck_variable(highs: Any, model: FloatModel, basis: Basis) -> dict[int, int]:
    """A dual ray is one row of the basis's inverse: find whose."""
    if not highs.getDualRayExist()[1]:
        return {}
    y = highs.getDualRay()[2].tolist()
    totals = [0.0] * len(model.costs)
    for i, multiplier in enumerate(y):
        for k in range(model.starts[i], model.starts[i + 1]) if multiplier else ():
            totals[model.indices[k]] += multiplier * model.values[k]
    return _largest(totals + [-multiplier for multiplier in y], basis, basic=True)


def _runaway_variable(highs: Any, model: FloatModel, basis: Basis) -> dict[int, int]:
    """A primal ray moves one nonbasic variable: find which."""
    if not highs.getPrimalRayExist()[1]:
        return {}
    ray = highs.getPrimalRay()[2].tolist()
    activities = [
        sum(model.values[k] * ray[model.indices[k]] for k in range(start, end))
        for start, end in zip(model.starts, model.starts[1:])
    ]
    return _largest(ray + activities, basis, basic=False)


def _largest(values: list[float], basis: Basis, *, basic: bool) -> dict[int, int]:
    places = basis.columns + basis.rows
    candidates = [k for k, place in enumerate(places) if (place is Place.BASIC) == basic]
    if not candidates:
        return {}
    k = max(candidates, key=lambda k: abs(values[k]))
    return {k: 1 if values[k] > 0 else -1}
