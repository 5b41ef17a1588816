"""Iterative refinement: magnify what a basis still violates until doubles can see it.

Shift the LP so that the basis's point is the origin, and take its reduced costs as the costs. Rows
become Ax - s = 0, so that their multipliers are costs too. That LP has the same optimal bases, and
its sides and costs can be scaled up at will (Gleixner, Steffy and Wolter).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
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
from exactlp.matrix import Sparse
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.run import Run
from exactlp.vector import Vector

BITS = 512  # violations down to about 1e-96 are seen; smaller ones are left to `boosting`
_FAR = 1e15
_NEAR = 1e6
_DEAR = 1e9
_MARGIN = 1e3  # numbers without errors are magnified too, or HiGHS's tolerance would make some
_MANY = 100
_FEWEST_PIVOTS = 500
_WORK = 300_000_000  # pivots times non-zeros

_Numbers = tuple[list[float], list[float], list[float]]  # costs, lower limits and upper limits


class RoundedSolution:
    """All that refinement needs of a basic solution, in a small part of its memory.

    Each variable has its value, and its reduced cost.
    """

    def __init__(self, vertex: BasicSolution) -> None:
        problem = self.problem = vertex.problem
        self.basis, self.technique = vertex.basis, vertex.technique
        with gmpy2.context(precision=BITS):
            x, y = rounded(vertex.point), rounded(vertex.duals)
            self.values = x + products(problem.rows, x)
            self.prices = [*map(sub, problem.costs, products(problem.columns, y)), *y]


def refine(vertex: RoundedSolution, model: FloatModel, scaling: Scaling, run: Run) -> Guess | None:
    """Return HiGHS's guess for the magnified LP. `model` is the scaled problem, with slacks."""
    with gmpy2.context(precision=BITS):
        costs, lower, upper = _shifted(vertex, scaling)
    places = vertex.basis.columns + vertex.basis.rows
    primal_error, dual_error = errors(costs, lower, upper, places)
    solve = partial(_solve, vertex.problem, model, run)
    guess = None
    if primal_error:
        # The dual method would mend a wrong sign by a flip to a limit that is now very far away.
        signed = [
            0.0 if cost and low != high and _wrong_part(cost, place) else cost
            for cost, place, low, high in zip(costs, places, lower, upper)
        ]
        numbers = magnified(signed, lower, upper, primal_error, dual_error)
        # Many violations mean that the LP has a whole second problem at that scale, such as the fit
        # to the rounding errors in its data. The basis is then no better a start than any other.
        violated = sum([low > 0 or high < 0 for low, high in zip(lower, upper)])
        if violated >= _MANY and model.suits_interior_points:
            guess = solve(_for_interior_points(model, numbers), "interior", None)
            if guess is not None and guess.status is not Status.UNBOUNDED:
                return guess
        guess = solve(numbers, "dual", vertex.basis)
        if guess is not None and guess.status is Status.INFEASIBLE:
            return guess
        if guess is not None and guess.status is Status.UNBOUNDED:  # limits have been dropped
            guess = None
    if not dual_error:
        return guess
    # A tiny reduced cost can call for a long step, which magnified sides make too long for doubles.
    numbers = magnified(costs, lower, upper, 0, dual_error)
    start = (guess or vertex).basis
    return solve(numbers, "primal", start) or guess or solve(numbers, "dual", start)


def _for_interior_points(model: FloatModel, numbers: _Numbers) -> _Numbers:
    """Drop far limits, which would draw the points far out, and take the model's own costs.

    A crossover leaves many equations basic, and one can stand for its slack only at no cost.
    """
    _, lower, upper = numbers
    return (
        model.costs,
        [side if side > -_NEAR else -math.inf for side in lower],
        [side if side < _NEAR else math.inf for side in upper],
    )


def _solve(
    problem: Problem,
    model: FloatModel,
    run: Run,
    numbers: _Numbers,
    route: Route,
    basis: Basis | None,
) -> Guess | None:
    costs, lower, upper = numbers
    local = replace(model, costs=costs, column_lower=lower, column_upper=upper)
    equations = (Place.LOWER,) * problem.row_count
    start = None if basis is None else (basis.columns + basis.rows, equations)
    pivots = min(patience(model), max(_FEWEST_PIVOTS, _WORK // (len(model.values) + 1)))
    found = propose(local, run, start, route=route, pivots=pivots)
    if found.is_lost and route == "primal":  # it has only gone downhill, so its basis is a gain
        found = found._replace(status=Status.OPTIMAL)
    if found.places is None or found.status is Status.UNKNOWN:
        return None
    # A basic equation stands for its slack, whose column is the same but for the sign.
    (columns, equations), n = found.places, problem.column_count
    rows = tuple(e if e is Place.BASIC else s for e, s in zip(equations, columns[n:]))
    signs = {k: sign for k, sign in found.signs.items() if k < len(columns)}
    return Guess(Basis.of(problem, columns[:n], rows), found.status, signs)


def _wrong_part(cost: mpfr, place: Place) -> mpfr:
    """How far a reduced cost is on the side that its place does not allow."""
    return max(0 if place is Place.UPPER else -cost, 0 if place is Place.LOWER else cost)


def errors(
    costs: Sequence[mpfr], lower: Sequence[mpfr], upper: Sequence[mpfr], places: Sequence[Place]
) -> tuple[mpfr, mpfr]:
    """Return the largest violation of a limit, and that of a reduced cost's sign."""
    dual_errors = (
        _wrong_part(cost, place)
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
) -> _Numbers:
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


def rounded(vector: Vector) -> list[mpfr]:
    unit = 1 / mpfr(vector.denominator)
    return [mpfr(value) * unit if value else 0 for value in paced(vector.numerators)]


def products(lines: Sequence[Sparse], vector: list[mpfr]) -> list[mpfr]:
    entry = vector.__getitem__
    return [sum(map(mul, map(entry, indices), values)) for indices, values in paced(lines)]


def _unit(values: Sequence[mpfr], error: mpfr) -> mpfr:
    """The size that is magnified to 1: the largest error, but no more than the typical size."""
    sizes = [abs(value) for value in values if value and abs(value) != math.inf]
    sample = sorted(sizes[:: 1 + len(sizes) // 2000])
    typical = sample[len(sample) // 2] if sample else 1.0
    return max(min(typical, error), error / _DEAR) if error > 0 else typical / _MARGIN


def _side(value: mpfr, unit: mpfr, missing: float) -> float:
    side = float(value / unit) if value and value != missing else value
    return float(side) if abs(side) < _FAR else missing
