"""The model, as an explanation states it before the run."""

from __future__ import annotations

from collections.abc import Iterator

from gmpy2 import mpq

from exactlp.logic import Indicator, SpecialOrderedSet
from exactlp.modeling.display import Style
from exactlp.problem import Problem
from exactlp.rational import ZERO
from exactlp.teaching.document import Block, TextTable, listed, name, number
from exactlp.teaching.sums import MOST_LINES, left_out

_STYLE = Style(number, name, " ", "... ({})", "<=", ">=", "=", "infinity")


def statement(problem: Problem) -> Iterator[Block]:
    lines = [[str(problem.sense), objective_text(problem)]]
    for i, row in enumerate(problem.rows[:MOST_LINES]):
        middle = _STYLE.linear(dict(zip(*row)), ZERO, problem.column_names.__getitem__)
        limited = _STYLE.limited(problem.row_lower[i], middle, problem.row_upper[i])
        lines.append([name(problem.row_names[i]), limited])
    if problem.row_count > MOST_LINES:
        lines.append(["...", left_out(problem.row_count, "row")])
    logical: list[Indicator | SpecialOrderedSet] = [*problem.indicators, *problem.sets]
    for entry in logical[:MOST_LINES]:
        lines.append([name(entry.name), _STYLE.logical(entry, problem.column_names.__getitem__)])
    if len(logical) > MOST_LINES:
        lines.append(["...", left_out(len(logical), "logical constraint")])
    yield TextTable(lines, "<<")
    if problem.column_count:
        lower, upper, semi = problem.stated_bounds()
        domains = (
            _domain(problem, j, lower[j], upper[j]) + " or 0" * (j in semi)
            for j in range(problem.column_count)
        )
        yield f"with {listed(domains, problem.column_count)}."


def objective_text(problem: Problem) -> str:
    costs = {j: cost for j, cost in enumerate(problem.costs) if cost}
    return _STYLE.linear(costs, problem.constant, problem.column_names.__getitem__)


def _domain(problem: Problem, j: int, lower: mpq | None, upper: mpq | None) -> str:
    column, whole = name(problem.column_names[j]), " integer" * problem.integer[j]
    if lower is None and upper is None:
        return f"{column} free{whole}"
    return _STYLE.limited(lower, column, upper) + whole
