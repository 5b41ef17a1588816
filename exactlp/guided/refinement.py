"""Iterative refinement: magnify what a basis still violates until doubles can see it.

Shift the LP so that the basis's point is the origin, and take its reduced costs as the costs. Rows
become Ax - s = 0, so that their multipliers are costs too. That LP has the same optimal bases, and
its sides and costs can be scaled up at will (Gleixner, Steffy and Wolter).
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import mul, sub

import gmpy2
from gmpy2 import mpfr

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.propose import Route, patience, propose
from exactlp.guided.scaling import Scaling
from exactlp.guided.vertex import BasicSolution, Guess
from exactlp.linalg.rounded_lu import noise
from exactlp.pacing import paced
from exactlp.problem import Sparse
from exactlp.run import Run
from exactlp.vector import Vector

_BITS = 512  # violations down to about 1e-96 are seen; smaller ones are left to `boosting`
_FAR = 1e15
_NEAR = 1e6
_DEAR = 1e9
_MANY = 100
_FEWEST_PIVOTS = 500
_WORK = 300_000_000  # pivots times non-zeros


class RoundedSolution:
    """All that refinement needs of a basic solution, in a small part of its memory.

    Each variable has its value, and its reduced cost.
    """

    def __init__(self, vertex: BasicSolution) -> None:
        problem = self.problem = vertex.problem
        self.basis, self.technique = vertex.basis, vertex.technique
        with gmpy2.context(precision=_BITS):
            x, y = _rounded(vertex.point), _rounded(vertex.duals)
            self.values = x + _products(problem.rows, x)
            self.prices = [*map(sub, problem.costs, _products(problem.columns, y)), *y]


def refine(vertex: RoundedSolution, model: FloatModel, scaling: Scaling, run: Run) -> Guess | None:
    """Return HiGHS's guess for the magnified LP. `model` is the scaled problem, with slacks."""
    problem, n = vertex.problem, vertex.problem.column_count
    places = vertex.basis.columns + vertex.basis.rows
    start = places, (Place.LOWER,) * problem.row_count
    with gmpy2.context(precision=_BITS):
        costs, lower, upper = _shifted(vertex, scaling)
    primal_error, dual_error = errors(costs, lower, upper, places)
    violated = sum([low > 0 or high < 0 for low, high in zip(lower, upper)])
    for route, side_error, cost_error in _tries(primal_error, dual_error, violated):
        if route == "interior" and not model.suits_interior_points:
            continue
        prices, low, high = magnified(costs, lower, upper, side_error, cost_error)
        if route == "interior":
            # A crossover leaves many equations basic. They can stand for their slacks only if
            # those cost nothing, so the model keeps its own costs.
            prices = model.costs
            # A far limit would draw the points far out.
            low = [side if side > -_NEAR else -math.inf for side in low]
            high = [side if side < _NEAR else math.inf for side in high]
        local = replace(model, costs=prices, column_lower=low, column_upper=high)
        pivots = min(patience(model), max(_FEWEST_PIVOTS, _WORK // (len(model.values) + 1)))
        pivots //= 4 if side_error and cost_error else 1
        found = propose(
            local, run, None if route == "interior" else start, route=route, pivots=pivots
        )
        if found.is_lost and route == "primal":  # it has only gone downhill, so its basis is a gain
            found = found._replace(status=Status.OPTIMAL)
        is_artefact = found.status is Status.UNBOUNDED and side_error  # limits have been dropped
        if found.places is not None and found.status is not Status.UNKNOWN and not is_artefact:
            # A basic equation stands for its slack, whose column is the same but for the sign.
            columns, equations = found.places
            rows = tuple(e if e is Place.BASIC else s for e, s in zip(equations, columns[n:]))
            signs = {k: sign for k, sign in found.signs.items() if k < len(columns)}
            return Guess(Basis.of(problem, columns[:n], rows), found.status, signs)
    return None


def _tries(primal: mpfr, dual: mpfr, violated: int) -> Iterator[tuple[Route, mpfr, mpfr]]:
    """Yield the routes to try, each with the errors that it should see."""
    # Many violations mean that the LP has a whole second problem at that scale, such as the fit to
    # the rounding errors in its data. The basis is then no better a start than any other.
    if violated >= _MANY:
        yield "interior", primal, 0
    if primal:
        yield "dual", primal, dual
    # A tiny reduced cost can call for a long step, which magnified sides make too long for doubles.
    if dual:
        yield "primal", 0, dual
        yield "dual", 0, dual


def errors(
    costs: Sequence[mpfr], lower: Sequence[mpfr], upper: Sequence[mpfr], places: Sequence[Place]
) -> tuple[mpfr, mpfr]:
    """Return the largest violation of a limit, and that of a reduced cost's sign."""
    dual_errors = (
        max(0 if place is Place.UPPER else -cost, 0 if place is Place.LOWER else cost)
        for cost, place, low, high in zip(costs, places, lower, upper)
        if cost and low != high
    )
    return max(0, max(lower), -min(upper)), max(dual_errors, default=0)


def magnified(
    costs: Sequence[mpfr],
    lower: Sequence[mpfr],
    upper: Sequence[mpfr],
    primal_error: mpfr,
    dual_error: mpfr,
) -> tuple[list[float], list[float], list[float]]:
    """Scale the numbers so that these errors show. Far limits go, and dear costs are capped."""
    side_unit, cost_unit = _unit([*lower, *upper], primal_error), _unit(costs, dual_error)
    return (
        [max(-_DEAR, min(_DEAR, float(cost / cost_unit))) if cost else 0.0 for cost in costs],
        [_side(value, side_unit, -math.inf) for value in lower],
        [_side(value, side_unit, math.inf) for value in upper],
    )


def _shifted(
    vertex: RoundedSolution, scaling: Scaling
) -> tuple[list[mpfr], list[mpfr], list[mpfr]]:
    """Return each scaled variable's reduced cost, and its limits less its value."""
    problem, sign = vertex.problem, vertex.problem.sense.sign
    # In the scaled problem, variable k is its original times factors[k].
    powers = {
        shift: mpfr(2) ** shift for s in {*scaling.columns, *scaling.rows} for shift in (s, -s)
    }
    factors = [powers[-shift] for shift in scaling.columns] + [powers[s] for s in scaling.rows]
    unit, least = sign * mpfr(2) ** scaling.cost, noise()
    costs = [price * unit / factor for price, factor in zip(vertex.prices, factors)]
    lower, upper = (
        [
            missing if limit is None else (limit - value) * factor
            for limit, value, factor in zip(limits, vertex.values, factors)
        ]
        for limits, missing in (
            (problem.column_lower + problem.row_lower, -math.inf),
            (problem.column_upper + problem.row_upper, math.inf),
        )
    )
    costs, lower, upper = (
        [v if abs(v) > least else 0.0 for v in line] for line in (costs, lower, upper)
    )
    return costs, lower, upper


def _rounded(vector: Vector) -> list[mpfr]:
    unit = 1 / mpfr(vector.denominator)
    return [mpfr(value) * unit if value else 0 for value in paced(vector.numerators)]


def _products(lines: Sequence[Sparse], vector: list[mpfr]) -> list[mpfr]:
    entry = vector.__getitem__
    return [sum(map(mul, map(entry, indices), values)) for indices, values in paced(lines)]


def _unit(values: Sequence[mpfr], error: mpfr) -> mpfr:
    """The typical size, or the largest error if that is smaller."""
    sizes = [abs(value) for value in values if value and abs(value) != math.inf]
    sample = sorted(sizes[:: 1 + len(sizes) // 2000])
    typical = sample[len(sample) // 2] if sample else 1.0
    return max(min(typical, error), error / _DEAR) if error > 0 else typical


def _side(value: mpfr, unit: mpfr, missing: float) -> float:
    side = float(value / unit) if value and value != missing else value
    return float(side) if abs(side) < _FAR else missing
