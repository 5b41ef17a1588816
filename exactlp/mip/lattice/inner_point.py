"""Find an integer point deep inside a roomy region, whose vertices may all be far from one.

Rounding a point's lattice coordinates moves a row by at most half the sum of what the basis
vectors move it by. So a point that keeps this distance from every limit stays feasible when it is
rounded: Bromberger and Weidenbach's cube test, here in a reduced basis.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from gmpy2 import mpq

from exactlp.certificate import Infeasible
from exactlp.matrix import Sparse
from exactlp.mip.domain import nearest
from exactlp.mip.lattice.directions import Directions
from exactlp.mip.relaxation import ExactMethod, solve_lp
from exactlp.problem import Limits, Problem
from exactlp.rational import ONE
from exactlp.run import Run


def inner_point(
    problem: Problem, directions: Directions, method: ExactMethod, run: Run
) -> list[mpq] | None:
    """Return a candidate, if there is room for one."""
    steps = [dict(zip(*step)) for step in directions.steps]
    sides = zip(problem.rows, problem.row_lower, problem.row_upper)
    equations = [row for row, lower, upper in sides if lower is not None and lower == upper]
    # The equations fix the other coordinates.
    free = [step for step in steps if not any(_product(row, step) for row in equations)]
    units = (((j,), (ONE,)) for j in range(problem.column_count))
    rows = _shrunk(problem.rows, problem.row_lower, problem.row_upper, free)
    columns = _shrunk(units, problem.column_lower, problem.column_upper, free)
    if not free or rows is None or columns is None:
        return None
    inside = problem.relaxation().replace(
        row_lower=rows[0], row_upper=rows[1], column_lower=columns[0], column_upper=columns[1]
    )
    outcome = solve_lp(method, inside, run, None)
    if isinstance(outcome, Infeasible):
        return None
    point = dict(enumerate(outcome.primal))
    for function, step in zip(directions.terms, steps):
        value = _product(function, point)
        shift = nearest(value) - value
        for j, a in step.items():
            point[j] += shift * a
    return list(point.values())


def _shrunk(
    rows: Iterable[Sparse], lowers: Limits, uppers: Limits, steps: Sequence[Mapping[int, int]]
) -> tuple[Limits, Limits] | None:
    """Move each limit in by what rounding can do to its row. `None` says that two would cross."""
    margins = [mpq(sum([abs(_product(row, step)) for step in steps]), 2) for row in rows]
    lowers = tuple([None if side is None else side + by for side, by in zip(lowers, margins)])
    uppers = tuple([None if side is None else side - by for side, by in zip(uppers, margins)])
    pairs = zip(lowers, uppers)
    crosses = any(low is not None and high is not None and low > high for low, high in pairs)
    return None if crosses else (lowers, uppers)


def _product(row: Sparse, vector: Mapping[int, mpq]) -> mpq:
    return sum([a * vector[j] for j, a in zip(*row) if j in vector])
