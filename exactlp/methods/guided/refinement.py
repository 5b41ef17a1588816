"""Iterative refinement: magnify what a basis still violates until doubles can see it.

Shift the LP so that the basis's exact point is the origin, and take its exact reduced costs as
the costs. Rows become Ax - s = 0, so that their multipliers are costs too. That LP has the same
optimal bases, and its sides and costs can be scaled up at will (Gleixner, Steffy and Wolter).
"""

from __future__ import annotations

import math
from dataclasses import replace

from gmpy2 import mpfr, mpq

from exactlp.basis import Basis, Place
from exactlp.certificate import Status
from exactlp.methods.guided.floats import FloatModel
from exactlp.methods.guided.propose import propose
from exactlp.methods.guided.scaling import Scaling
from exactlp.methods.guided.vertex import Guess, Vertex
from exactlp.methods.run import Run
from exactlp.problem import Problem, Sparse
from exactlp.rational import ONE, ZERO
from exactlp.vector import Vector

_FAR = 1e15
_DEAR = 1e9


def refine(vertex: Vertex, scaling: Scaling, run: Run) -> Guess | None:
    """Return HiGHS's guess for the magnified LP, started from the vertex's basis."""
    problem, n = vertex.problem, vertex.problem.column_count
    places = vertex.basis.columns + vertex.basis.rows
    # In the scaled problem, variable k is its original times 2^shifts[k].
    shifts = [-shift for shift in scaling.columns] + scaling.rows
    lower, upper = _distances(problem, vertex.point, shifts)
    costs = _reduced_costs(problem, vertex.duals, shifts)
    primal_error = max(max(low, -high) for low, high in zip(lower, upper))
    dual_error = (
        max(
            max(-cost if place is not Place.UPPER else 0, cost if place is not Place.LOWER else 0)
            for cost, place, low, high in zip(costs, places, lower, upper)
            if low != high
        )
        if lower != upper
        else 0
    )
    primal_unit = primal_error if primal_error > 0 else _smallest(lower + upper)
    dual_unit = dual_error if dual_error > 0 else _smallest(costs)

    slacked = _with_slacks(problem)
    model = replace(
        FloatModel.of(_with_slacks(scaling.apply(problem))),
        costs=[max(-_DEAR, min(_DEAR, float(cost / dual_unit))) for cost in costs],
        column_lower=[_side(value / primal_unit) for value in lower],
        column_upper=[_side(value / primal_unit) for value in upper],
    )
    start = Basis.of(slacked, places, (Place.LOWER,) * problem.row_count)
    guess = propose(slacked, model, run, start)
    if guess is None or guess.status is Status.UNKNOWN:
        return None
    # A basic equation stands for its slack, whose column is the same but for the sign.
    columns, equations = guess.basis.columns, guess.basis.rows
    rows = tuple(e if e is Place.BASIC else s for e, s in zip(equations, columns[n:]))
    signs = {k: sign for k, sign in guess.signs.items() if k < len(columns)}
    return Guess(Basis.of(problem, columns[:n], rows), guess.status, signs)


def _distances(problem: Problem, x: Vector, shifts: list[int]) -> tuple[list[mpfr], list[mpfr]]:
    """Each variable's limits less its value. An `mpfr` is as coarse as a float but cannot underflow."""
    values = [*x.numerators, *(_dot(row, x) for row in problem.rows)]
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
    d = [c * y.denominator - _dot(column, y) for c, column in zip(problem.costs, problem.columns)]
    unit = mpfr(problem.sense.sign) / y.denominator
    return [value * unit / mpfr(2) ** shift for value, shift in zip([*d, *y.numerators], shifts)]


def _dot(line: Sparse, vector: Vector) -> mpq:
    return sum([a * vector.numerators[k] for k, a in zip(*line)], ZERO)


def _smallest(values: list[mpfr]) -> mpfr:
    """A unit for a side that is right already: small enough to keep it right, if doubles can."""
    sizes = sorted(abs(value) for value in values if value and abs(value) < math.inf)
    return max(sizes[0], sizes[len(sizes) // 2] / 2**20) if sizes else mpfr(1)


def _side(value: mpfr) -> float:
    return float(value) if abs(value) < _FAR else math.copysign(math.inf, value)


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
