"""Ask HiGHS for a basis, and for the ray that goes with it when there is no optimum."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.highs import Highs, Places
from exactlp.guided.vertex import Guess
from exactlp.problem import Problem
from exactlp.run import Run

_TIGHT = 1e-10  # the least tolerance that HiGHS accepts
_DEVEX = 1  # exact steepest-edge weights for a given basis cost more than the few pivots left
# Pivots times non-zeros. So near its rounding errors HiGHS can take thousands of slow pivots,
# which refinement avoids.
_TIGHTENING_WORK = 10_000_000
_HUGE = 200_000  # non-zeros. Steepest edge then saves a fifth of the pivots, at twice the price
_NO_OPTIMUM = ("kInfeasible", "kUnbounded", "kUnboundedOrInfeasible")

Route = Literal["presolved", "direct", "interior", "stepwise", "dual", "primal"]
# From a nearly optimal basis. A perturbation would be larger than the violations to be mended.
_WARM: dict[str, float | str] = {
    "simplex_dual_edge_weight_strategy": _DEVEX,
    "dual_simplex_cost_perturbation_multiplier": 0.0,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
}
_OPTIONS: dict[Route, dict[str, float | str]] = {
    "presolved": {},
    "direct": {"presolve": "off"},
    "interior": {},
    "stepwise": {"presolve": "off"},  # so that running out of pivots leaves a basis
    "dual": _WARM,
    "primal": _WARM | {"simplex_strategy": 4},
}


class Proposal(NamedTuple):
    """What HiGHS says of a model. `status` and `signs` mean what they do in a `Guess`."""

    places: Places | None
    status: Status = Status.UNKNOWN
    signs: Mapping[int, int] = {}
    is_lost: bool = False  # it gave up, as it often does on an infeasible model

    def guess(self, problem: Problem) -> Guess | None:
        return self.places and Guess(Basis.of(problem, *self.places), self.status, self.signs)


def propose(
    model: FloatModel,
    run: Run,
    start: Places | None = None,
    route: Route = "presolved",
    pivots: int | None = None,
    *,
    wants_ray: bool = True,
) -> Proposal:
    """Give HiGHS so many pivots. Without `wants_ray`, "infeasible" comes with no evidence."""
    highs = Highs.load(model)
    if highs is None:
        return Proposal(None)
    pivots = patience(model) if pivots is None else pivots
    highs.set_options(simplex_iteration_limit=pivots, **_OPTIONS[route])
    if route == "presolved" and len(model.values) > _HUGE:
        highs.set_options(simplex_dual_edge_weight_strategy=_DEVEX)
    if route == "interior":
        highs.use_interior_points()
    if start is not None:
        highs.start_from(start)
    status, places = _solve(highs, run)
    if status == "kOptimal" and highs.largest_violation > _TIGHT:
        highs.set_options(primal_feasibility_tolerance=_TIGHT, dual_feasibility_tolerance=_TIGHT)
        if route != "stepwise":
            pivots = min(pivots, _TIGHTENING_WORK // (len(model.values) + 1))
            highs.set_options(solver="simplex", simplex_iteration_limit=pivots, **_OPTIONS["dual"])
        tight_status, tight_places = _solve(highs, run)
        if tight_status != "kIterationLimit" and tight_places is not None:
            places = tight_places
            status = "kInfeasible" if tight_status == "kInfeasible" else status
    if status == "kInfeasible" and not wants_ray:
        return Proposal(None, Status.INFEASIBLE)
    if places is None and route == "presolved" and status in _NO_OPTIMUM:
        # Presolve leaves neither a basis nor a ray. If pivots have led to the verdict, the same
        # costs lead there again. If none have, costs only delay the search for a dual ray.
        is_plain = status == "kInfeasible" and not highs.pivots
        free = replace(model, costs=[0.0] * len(model.costs)) if is_plain else model
        found = propose(free, run, start, "stepwise")
        return Proposal(None) if free is not model and found.status is Status.OPTIMAL else found
    if places is None or status not in ("kOptimal", "kInfeasible", "kUnbounded"):
        return Proposal(places, is_lost=status == "kUnknown")
    if status == "kInfeasible":
        return Proposal(places, Status.INFEASIBLE, _stuck_variable(highs, model, places))
    if status == "kUnbounded":
        return Proposal(places, Status.UNBOUNDED, _ray_variable(highs, model, places))
    return Proposal(places, Status.OPTIMAL)


def patience(model: FloatModel) -> int:
    """The pivots after which HiGHS has stalled. It usually needs fewer than there are variables."""
    return 1000 + 3 * (len(model.row_lower) + len(model.costs))


def _solve(highs: Highs, run: Run) -> tuple[str, Places | None]:
    status = highs.solve(run)
    run.statistics["float_iterations"] += highs.pivots
    return status, highs.places()


def _stuck_variable(highs: Highs, model: FloatModel, places: Places) -> dict[int, int]:
    """A dual ray is one row of the basis's inverse: find whose."""
    if (y := highs.dual_ray()) is None:
        return {}
    totals = [0.0] * len(model.costs)
    for i, multiplier in enumerate(y):
        for k in range(model.starts[i], model.starts[i + 1]) if multiplier else ():
            totals[model.indices[k]] += multiplier * model.values[k]
    return _largest(totals + [-multiplier for multiplier in y], places, basic=True)


def _ray_variable(highs: Highs, model: FloatModel, places: Places) -> dict[int, int]:
    """A primal ray moves one nonbasic variable: find which."""
    if (ray := highs.primal_ray()) is None:
        return {}
    activities = [
        sum(model.values[k] * ray[model.indices[k]] for k in range(start, end))
        for start, end in zip(model.starts, model.starts[1:])
    ]
    return _largest(ray + activities, places, basic=False)


def _largest(values: list[float], places: Places, *, basic: bool) -> dict[int, int]:
    candidates = [
        k for k, place in enumerate(places[0] + places[1]) if (place is Place.BASIC) == basic
    ]
    if not candidates:
        return {}
    k = max(candidates, key=lambda k: abs(values[k]))
    return {k: 1 if values[k] > 0 else -1}
