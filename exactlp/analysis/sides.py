"""The sides of rows and the bounds of columns, one by one, and the model that some of them make."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from typing import Literal, NamedTuple

from gmpy2 import mpq

from exactlp.pacing import paced
from exactlp.problem import Limits, Problem
from exactlp.rational import ONE, ZERO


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


class LogicalRule(NamedTuple):
    """A logical constraint, by its position among those of its kind."""

    kind: Literal["indicator", "set", "semi-continuity"]
    position: int


def rules_of(problem: Problem) -> Iterator[LogicalRule]:
    yield from (LogicalRule("indicator", k) for k in range(len(problem.indicators)))
    yield from (LogicalRule("set", k) for k in range(len(problem.sets)))
    yield from (LogicalRule("semi-continuity", k) for k in range(len(problem.semicontinuous)))


def sides_of(problem: Problem, is_column: bool) -> tuple[Limits, Limits]:
    if is_column:
        return problem.column_lower, problem.column_upper
    return problem.row_lower, problem.row_upper


def finite_limits(problem: Problem, is_column: bool) -> Iterator[Limit]:
    for position, pair in paced(enumerate(zip(*sides_of(problem, is_column)))):
        for sign, value in zip((1, -1), pair):
            if value is not None:
                yield Limit(is_column, position, sign)


def limits_alone(
    problem: Problem,
    limits: Collection[Limit],
    integers: Collection[int] = (),
    rules: Collection[LogicalRule] = (),
) -> Problem:
    """Return the model of these limits, integer columns and rules, without an objective.

    A rule brings what it implies: a switch is binary, and a semi-continuous column is in its hull.
    """
    indicators = [problem.indicators[k] for kind, k in rules if kind == "indicator"]
    sets = [problem.sets[k] for kind, k in rules if kind == "set"]
    semis = [problem.semicontinuous[k] for kind, k in rules if kind == "semi-continuity"]
    switches = {indicator.column for indicator in indicators}
    implied = {semi.column: semi.hull for semi in semis} | dict.fromkeys(switches, (ZERO, ONE))
    rows = sorted({limit.position for limit in limits if not limit.is_column})
    bounded = {limit.position for limit in limits if limit.is_column}
    lines = [problem.rows[i] for i in rows] + [indicator.row for indicator in indicators]
    members = [line[0] for line in lines] + [sos.columns for sos in sets]
    columns = sorted(bounded.union(implied, *members))
    position = {j: k for k, j in enumerate(columns)}
    values = {
        Limit(True, j, sign): ends[sign < 0] for j, ends in implied.items() for sign in (1, -1)
    }
    values |= {limit: limit.value(problem) for limit in limits}

    def moved(old: Iterable[int]) -> tuple[int, ...]:
        return tuple(position[j] for j in old)

    def kept(is_column: bool, sign: int) -> Limits:
        return tuple(
            values.get(Limit(is_column, k, sign)) for k in (columns if is_column else rows)
        )

    return Problem(
        sense=problem.sense,
        costs=(ZERO,) * len(columns),
        rows=tuple((moved(problem.rows[i][0]), problem.rows[i][1]) for i in rows),
        row_lower=kept(False, 1),
        row_upper=kept(False, -1),
        column_lower=kept(True, 1),
        column_upper=kept(True, -1),
        integer=tuple(j in integers or j in switches for j in columns),
        row_names=tuple(problem.row_names[i] for i in rows),
        column_names=tuple(problem.column_names[j] for j in columns),
        name=problem.name,
        indicators=tuple(
            each._replace(column=position[each.column], row=(moved(each.row[0]), each.row[1]))
            for each in indicators
        ),
        sets=tuple(sos._replace(columns=moved(sos.columns)) for sos in sets),
        semicontinuous=tuple(semi._replace(column=position[semi.column]) for semi in semis),
    )
