"""Ask HiGHS for a basis, and for the ray that goes with it when there is no optimum."""

from __future__ import annotations

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import Highs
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
    highs = Highs.load(model)
    if highs is None:
        return None
    size = problem.row_count + problem.column_count
    highs.set_options(simplex_iteration_limit=1000 + 50 * size)  # it can stall for ever
    if pivots is not None:
        highs.set_options(simplex_iteration_limit=pivots, presolve="off")
    if start is not None:
        highs.start_from(start)
    status = _solve(highs, run)
    if status == "kOptimal":
        first = highs.places()
        if highs.largest_violation > _TIGHT:
            highs.set_options(
                primal_feasibility_tolerance=_TIGHT, dual_feasibility_tolerance=_TIGHT
            )
            status = _solve(highs, run)
        places = highs.places() or first
    else:
        # Presolve leaves neither a basis nor a ray.
        if highs.places() is None and pivots is None:
            highs.set_options(presolve="off")
            status = _solve(highs, run)
        places = highs.places()
    if places is None:
        return None
    basis = Basis.of(problem, *places)
    if status == "kInfeasible":
        return Guess(basis, Status.INFEASIBLE, _stuck_variable(highs, model, basis))
    if status == "kUnbounded":
        return Guess(basis, Status.UNBOUNDED, _ray_variable(highs, model, basis))
    return Guess(basis, Status.OPTIMAL if status == "kOptimal" else Status.UNKNOWN)


def _solve(highs: Highs, run: Run) -> str:
    status = highs.solve(run)
    run.statistics["float_iterations"] += highs.pivots
    return status


def _stuck_variable(highs: Highs, model: FloatModel, basis: Basis) -> dict[int, int]:
    """A dual ray is one row of the basis's inverse: find whose."""
    if (y := highs.dual_ray()) is None:
        return {}
    totals = [0.0] * len(model.costs)
    for i, multiplier in enumerate(y):
        for k in range(model.starts[i], model.starts[i + 1]) if multiplier else ():
            totals[model.indices[k]] += multiplier * model.values[k]
    return _largest(totals + [-multiplier for multiplier in y], basis, basic=True)


def _ray_variable(highs: Highs, model: FloatModel, basis: Basis) -> dict[int, int]:
    """A primal ray moves one nonbasic variable: find which."""
    if (ray := highs.primal_ray()) is None:
        return {}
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
