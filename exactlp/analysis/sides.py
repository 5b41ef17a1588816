"""The sides of rows and the bounds of columns, one by one, and the model that some of them make."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Literal, NamedTuple

from gmpy2 import mpq

from exactlp.problem import Limits, Problem
from exactlp.rational import ZERO


class Limit(NamedTuple):
    """sign·(a·x) >= sign·value, for a row's coefficients or a column's unit vector."""

    is_column: bool
    position: int
    sign: int

    @property
    def kind(self) -> Literal["row", "column"]:
        return "column" if self.is_column else "row"

    @property
    def side(self) -> Literal["lower", "upper"]:
        return "lower" if self.sign > 0 else "upper"

    def name(self, problem: Problem) -> str:
        return (problem.column_names if self.is_column else problem.row_names)[self.position]

    def value(self, problem: Problem) -> mpq:
        return sides_of(problem, self.is_column)[self.sign < 0][self.position]


def sides_of(problem: Problem, is_column: bool) -> tuple[Limits, Limits]:
    if is_column:
        return problem.column_lower, problem.column_upper
    return problem.row_lower, problem.row_upper


def finite_limits(problem: Problem, is_column: bool) -> Iterator[Limit]:
    for position, pair in enumerate(zip(*sides_of(problem, is_column))):
        for sign, value in zip((1, -1), pair):
            if value is not None:
                yield Limit(is_column, position, sign)


def limits_alone(
    problem: Problem, limits: Collection[Limit], integers: Collection[int] = ()
) -> Problem:
    """Return the model of these limits and these integer columns, without an objective."""
    rows = sorted({limit.position for limit in limits if not limit.is_column})
    bounded = {limit.position for limit in limits if limit.is_column}
    columns = sorted(bounded.union(*[problem.rows[i][0] for i in rows]))
    position = {j: k for k, j in enumerate(columns)}
    values = {limit: limit.value(problem) for limit in limits}

    def kept(is_column: bool, sign: int) -> Limits:
        return tuple(
            values.get(Limit(is_column, k, sign)) for k in (columns if is_column else rows)
        )

    return Problem(
        sense=problem.sense,
        costs=(ZERO,) * len(columns),
        rows=tuple(
            (tuple(position[j] for j in problem.rows[i][0]), problem.rows[i][1]) for i in rows
        ),
        row_lower=kept(False, 1),
        row_upper=kept(False, -1),
        column_lower=kept(True, 1),
        column_upper=kept(True, -1),
        integer=tuple(j in integers for j in columns),
        row_names=tuple(problem.row_names[i] for i in rows),
        column_names=tuple(problem.column_names[j] for j in columns),
        name=problem.name,
    )
