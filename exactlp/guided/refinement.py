"""Iterative refinement: magnify what a basis still violates until doubles can see it.

Shift the LP so that the basis's exact point is the origin, and take its exact reduced costs as
the costs. Rows become Ax - s = 0, so that their multipliers are costs too. That LP has the same
optimal bases, and its sides and costs can be scaled up at will (Gleixner, Steffy and Wolter).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from gmpy2 import mpfr

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.guided.floats import FloatModel
from exactlp.guided.propose import propose
from exactlp.guided.scaling import Scaling
from exactlp.guided.vertex import BasicSolution, Guess
from exactlp.problem import Problem, products, reduced_costs
from exactlp.rational import ONE, ZERO
from exactlp.run import Run
from exactlp.vector import Vector

_FAR = 1e15
_DEAR = 1e9


def refine(vertex: BasicSolution, scaled: Problem, scaling: Scaling, run: Run) -> Guess | None:
    """Return HiGHS's guess for the magnified LP, started from the vertex's basis."""
    problem, n = vertex.problem, vertex.problem.column_count
    places = vertex.basis.columns + vertex.basis.rows
    # In the scaled problem, variable k is its original times 2^shifts[k].
    shifts = [-shift for shift in scaling.columns] + scaling.rows
    lower, upper = _distances(problem, vertex.point, shifts)
    costs = _reduced_costs(problem, vertex.duals, shifts)
    costs, lower, upper = magnify(costs, lower, upper, places)
    slacked = _with_slacks(scaled)
    model = replace(FloatModel.of(slacked), costs=costs, column_lower=lower, column_upper=upper)
    start = Basis.of(slacked, places, (Place.LOWER,) * problem.row_count)
    guess = propose(slacked, model, run, start)
    if guess is None or guess.status is Status.UNKNOWN:
        return None
    # A basic equation stands for its slack, whose column is the same but for the sign.
    columns, equations = guess.basis.columns, guess.basis.rows
    rows = tuple(e if e is Place.BASIC else s for e, s in zip(equations, columns[n:]))
    signs = {k: sign for k, sign in guess.signs.items() if k < len(columns)}
    return Guess(Basis.of(problem, columns[:n], rows), guess.status, signs)


def magnify(
    costs: Sequence[mpfr], lower: Sequence[mpfr], upper: Sequence[mpfr], places: Sequence[Place]
) -> tuple[list[float], list[float], list[float]]:
    """Scale reduced costs, and limits seen from the current point, so that violations show."""
    primal_error = max(max(low, -high) for low, high in zip(lower, upper))
    dual_error = max(
        (
            max(0 if place is Place.UPPER else -cost, 0 if place is Place.LOWER else cost)
            for cost, place, low, high in zip(costs, places, lower, upper)
            if low != high
        ),
        default=0,
    )
    side_unit, cost_unit = _unit([*lower, *upper], primal_error), _unit(costs, dual_error)
    return (
        [max(-_DEAR, min(_DEAR, float(cost / cost_unit))) for cost in costs],
        [_side(value / side_unit, -math.inf) for value in lower],
        [_side(value / side_unit, math.inf) for value in upper],
    )


def _distances(problem: Problem, x: Vector, shifts: list[int]) -> tuple[list[mpfr], list[mpfr]]:
    """Each variable's limits less its value, as `mpfr`, which does not underflow."""
    values = [*x.numerators, *products(problem.rows, x)]
    units = [mpfr(2) ** shift / x.denominator for shift in shifts]
    lower, upper = (
        [
            mpfr(missing) if limit is None else (limit * x.denominator - value) * unit
            for limit, value, unit in zip(limits, values, units)
        ]
        for limits, missing in (
            (problem.column_lower + problem.row_lower, -math.inf),
            (problem.column_upper + problem.row_upper, math.inf),
        )
    )
    return lower, upper


def _reduced_costs(problem: Problem, y: Vector, shifts: list[int]) -> list[mpfr]:
    d = reduced_costs(problem.rows, problem.costs, y).numerators
    unit = mpfr(problem.sense.sign) / y.denominator
    return [value * unit / mpfr(2) ** shift for value, shift in zip([*d, *y.numerators], shifts)]


def _unit(values: Sequence[mpfr], error: mpfr) -> mpfr:
    """The typical size, or the largest error if that is smaller."""
    sizes = sorted(abs(value) for value in values if value and abs(value) < math.inf)
    typical = sizes[len(sizes) // 2] if sizes else 1.0
    return max(min(typical, error), error / _DEAR) if error > 0 else typical


def _side(value: mpfr, missing: float) -> float:
    return float(value) if abs(value) < _FAR else missing


def _with_slacks(problem: Problem) -> Problem:
    n, m = problem.column_count, problem.row_count
    return problem.replace(
        costs=(ZERO,) * (n + m),
        rows=tuple(((*js, n + i), (*values, -ONE)) for i, (js, values) in enumerate(problem.rows)),
        row_lower=(ZERO,) * m,
        row_upper=(ZERO,) * m,
        column_lower=problem.column_lower + problem.row_lower,
        column_upper=problem.column_upper + problem.row_upper,
        integer=(False,) * (n + m),
        column_names=tuple(map(str, range(n + m))),
    )
