"""The dual of a linear program, with the signs that `certificate` gives to multipliers.

Each finite limit of the model has a multiplier, and each column gives a row: the multipliers'
combination of its coefficients is its cost. A bound of 0 adds nothing to the dual's objective, so
its multiplier is left out as the slack of that row.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.adapters import any_problem
from exactlp.errors import InputError
from exactlp.matrix import Sparse, transpose
from exactlp.modeling import Model
from exactlp.problem import Problem, Sense, unique_names
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped


class _Multiplier(NamedTuple):
    suffix: str
    side: mpq
    sign: int  # 1 for at least 0, -1 for at most 0, and 0 for free


def dual(model: Model | Problem, *, relax: bool = False) -> Model:
    """Return the dual LP. If either has an optimum, the other has the same one.

    A variable is named after the row that it prices, and a row after the column that it stands
    for, so an optimum of the dual serves as `result.duals`. A row r with two sides has the
    variables `r_lower` and `r_upper`. A column x has `x_lower`, `x_upper` or `x_fixed` for bounds
    other than 0.

    For a model that maximises, an upper limit's variable is >= 0, a lower limit's <= 0 and an
    equation's free, each with that limit as its cost. A column x >= 0 gives a row ">= its cost",
    x <= 0 gives "<=", and any other "=". For a model that minimises these signs are turned round.
    The objective's constant is kept, a row without sides is dropped, and a taken name gets a `_`.

    Args:
        model: a linear program.
        relax: take the dual of the LP relaxation.
    """
    problem = linear_program(model, "the dual", relax)
    sign = problem.sense.sign
    columns: list[tuple[str, Sparse, _Multiplier]] = []
    ranged = []  # these come second, so that a name that we make up gives way to a row's own
    for i, (name, row) in enumerate(zip(problem.row_names, problem.rows)):
        of_row = list(_multipliers(problem.row_lower[i], problem.row_upper[i], sign))
        if len(of_row) == 1:
            columns.append((name, row, of_row[0]))
        else:
            ranged += [(name + y.suffix, row, y) for y in of_row]
    columns += ranged
    slack_signs = []
    for j, name in enumerate(problem.column_names):
        of_column = list(_multipliers(problem.column_lower[j], problem.column_upper[j], sign))
        slack = next((y for y in of_column if y.sign and not y.side), None)
        slack_signs.append(slack.sign if slack else 0)
        columns += [(name + y.suffix, ((j,), (ONE,)), y) for y in of_column if y is not slack]
    return Model.from_problem(
        Problem(
            sense=Sense.MAXIMIZE if sign > 0 else Sense.MINIMIZE,
            costs=tuple([y.side for _, _, y in columns]),
            constant=problem.constant,
            rows=transpose([entries for _, entries, _ in columns], problem.column_count),
            row_lower=tuple([None if s > 0 else c for c, s in zip(problem.costs, slack_signs)]),
            row_upper=tuple([None if s < 0 else c for c, s in zip(problem.costs, slack_signs)]),
            column_lower=tuple([ZERO if y.sign > 0 else None for _, _, y in columns]),
            column_upper=tuple([ZERO if y.sign < 0 else None for _, _, y in columns]),
            integer=(False,) * len(columns),
            row_names=problem.column_names,
            column_names=unique_names([name for name, _, _ in columns], ""),
            name=problem.name and f"{problem.name}_dual",
        )
    )


def linear_program(model: Model | Problem, subject: str, relax: bool) -> Problem:
    """Return the model or its relaxation as an LP, or say what keeps it from being one."""
    problem = any_problem(model)
    if relax:
        return problem.relaxation()
    advice = "use --relax (relax=True) for the LP relaxation"
    problem.refuse_logic(subject, advice)
    if problem.has_integers:
        column = clipped(problem.column_names[problem.integer.index(True)])
        raise InputError(f"{subject} needs an LP, but column '{column}' is integer; {advice}")
    return problem


def _multipliers(lower: mpq | None, upper: mpq | None, sign: int) -> Iterator[_Multiplier]:
    if lower is not None and lower == upper:
        yield _Multiplier("_fixed", lower, 0)
        return
    if lower is not None:
        yield _Multiplier("_lower", lower, sign)
    if upper is not None:
        yield _Multiplier("_upper", upper, -sign)
