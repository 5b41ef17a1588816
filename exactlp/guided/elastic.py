"""The LP that minimises the rows' total violation.

It always has an optimum, which floating-point solvers find more reliably than a ray. If that
optimum is positive, its duals are a Farkas witness for the original; if not, its basis is feasible.
"""

from __future__ import annotations

from exactlp.basis import Basis, Place
from exactlp.problem import Problem, Sense
from exactlp.rational import ONE, ZERO


def elastic_problem(problem: Problem) -> Problem:
    """Give each side of each row a column, at cost 1, that moves the row towards it."""
    rows, count = [], problem.column_count
    for (indices, values), lower, upper in zip(problem.rows, problem.row_lower, problem.row_upper):
        pulls = (ONE,) * (lower is not None) + (-ONE,) * (upper is not None)
        rows.append((indices + tuple(range(count, count + len(pulls))), values + pulls))
        count += len(pulls)
    added = count - problem.column_count
    return problem.replace(
        sense=Sense.MINIMIZE,
        costs=(ZERO,) * problem.column_count + (ONE,) * added,
        constant=ZERO,
        rows=tuple(rows),
        column_lower=problem.column_lower + (ZERO,) * added,
        column_upper=problem.column_upper + (None,) * added,
        integer=(False,) * count,
        column_names=tuple(map(str, range(count))),
    )


def original_basis(problem: Problem, elastic: Problem, basis: Basis) -> Basis:
    """Map a basis back: a basic added column stands for its row."""
    n = problem.column_count
    rows = list(basis.rows)
    for place, (indices, _) in zip(basis.columns[n:], elastic.columns[n:]):
        if place is Place.BASIC:
            rows[indices[0]] = Place.BASIC
    return Basis.of(problem, basis.columns[:n], tuple(rows))
