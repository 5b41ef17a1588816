"""Equivalent forms of a problem, for formats and solvers that cannot take it as it is."""

from __future__ import annotations

from collections.abc import Callable
from itertools import repeat

from gmpy2 import mpq

from exactlp.errors import warn
from exactlp.formats.renaming import (
    all_row_names,
    fresh_name,
)
from exactlp.formats.spelling import finite_decimal
from exactlp.logic import Indicator
from exactlp.matrix import Sparse, clear_denominators, sparse
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO
from exactlp.text import clipped, counted

Condition = tuple[int, int]  # an indicator's column and its value
Row = tuple[str, Sparse, mpq | None, mpq | None, Condition | None]
Column = tuple[str, mpq, mpq | None, mpq | None]  # a name, a cost and two bounds


def named_rows(problem: Problem) -> list[Row]:
    """List the rows and then the indicators. In a file the two share one set of names."""
    parts = problem.row_names, problem.rows, problem.row_lower, problem.row_upper
    rows: list[Row] = list(zip(*parts, repeat(None)))
    if problem.indicators:
        taken = {*problem.row_names, *[indicator.name for indicator in problem.indicators]}
        for name, z, value, entries, lower, upper in problem.indicators:
            if name in problem.row_index:
                old, name = name, fresh_name(name, taken)
                taken.add(name)
                warn(f"indicator '{clipped(old)}' is now '{clipped(name)}': a row has its name")
            rows.append((name, entries, lower, upper, (z, value)))
    return rows


def as_written(problem: Problem) -> tuple[Problem, dict[int, Condition], frozenset[int]]:
    """Return the rows and bounds that a file states, and which of them are conditional.

    These are the indicators' rows, each with its condition, and the semi-continuous columns.
    """
    if not problem.has_logic:
        return problem, {}, frozenset()
    rows, (lower, upper, semi) = named_rows(problem), problem.stated_bounds()
    plain = _with_rows(problem.without_logic(), [(*row[:4], None) for row in rows])
    conditions = {i: row[4] for i, row in enumerate(rows) if row[4] is not None}
    return plain.replace(column_lower=lower, column_upper=upper), conditions, semi


def split_rows(problem: Problem, must_split: Callable[[mpq, mpq], bool], reason: str) -> Problem:
    """Turn some two-sided rows into the two rows `name_lo` and `name_up`, and say so."""
    rows: list[Row] = []
    given = named_rows(problem)
    taken, example = {*[row[0] for row in given], problem.objective_name}, ""
    for row in given:
        name, entries, lower, upper, condition = row
        # Solvers take no range on an indicator in either format.
        if (
            lower is None
            or upper is None
            or not (mpq.__ne__ if condition else must_split)(lower, upper)
        ):
            rows.append(row)
            continue
        low, high = fresh_name(f"{name}_lo", taken), fresh_name(f"{name}_up", taken)
        taken.update((low, high))
        rows += [(low, entries, lower, None, condition), (high, entries, None, upper, condition)]
        example = example or f"'{clipped(name)}' is now '{clipped(low)}' and '{clipped(high)}'"
    if example:
        warn(f"split {counted(len(rows) - len(given), 'row')} in two ({example}): {reason}")
    return _with_rows(problem, rows) if example or problem.indicators else problem


def with_constant_column(problem: Problem) -> Problem:
    """Make the objective's constant the cost of a new column that is fixed at 1."""
    if not problem.constant:
        return problem
    name = fresh_name("objective_constant", problem.column_index)
    return _widened(problem, [(name, problem.constant, ONE, ONE)]).replace(constant=ZERO)


def with_plain_ranges(problem: Problem, must_be_decimal: bool) -> Problem:
    """Return an equivalent problem whose semi-continuous ranges are neither negative nor empty.

    CPLEX and SCIP misread those. A range that holds 0, or nothing, says no more than the column's
    bounds. Any other moves to a new column that is a multiple of the old one.
    """
    kept, moved = [], []
    for entry in problem.semicontinuous:
        ends = [end for end in (entry.lower, entry.upper) if end is not None]
        lower, upper = problem.column_lower[entry.column], problem.column_upper[entry.column]
        is_within_hull = entry.hull == (lower, upper)
        if is_within_hull and (lower == upper == 0 or (entry.spans(ZERO) and entry.lower != 0)):
            continue
        scale = (
            clear_denominators(ends)[1]
            if must_be_decimal and not all(map(finite_decimal, ends))
            else 1
        )
        scale *= -1 if entry.upper is not None and entry.upper < 0 else 1
        if scale == 1:
            kept.append(entry)
        else:
            moved.append((entry, mpq(scale)))
    if len(kept) == len(problem.semicontinuous):
        return problem
    problem = problem.replace(semicontinuous=tuple(kept))
    rows, taken = named_rows(problem), {*problem.column_names, *all_row_names(problem)}
    columns: list[Column] = []
    for n, ((j, *ends), scale) in enumerate(moved, problem.column_count):
        taken.add(name := fresh_name(f"{problem.column_names[j]}_range", taken))
        low, high = [end and end * scale for end in ends][:: 1 if scale > 0 else -1]
        columns.append((name, ZERO, low, high))
        rows.append((name, ((j, n), (scale, -ONE)), ZERO, ZERO, None))
    if columns:
        count = counted(len(columns), "semi-continuous range")
        warn(f"moved {count} that solvers misread to new columns, such as '{clipped(name)}'")
    added = range(problem.column_count, problem.column_count + len(columns))
    return _with_rows(_widened(problem, columns), rows).with_semicontinuous(added)


def without_fractions(problem: Problem) -> Problem:
    """Return a problem with the same optimum whose rows are whole and that needs no p/q."""
    problem = _bounds_as_rows(_objective_as_row(problem))
    sets = [
        sos
        if all(map(finite_decimal, sos.weights))
        else sos._replace(weights=tuple(map(mpq, clear_denominators(sos.weights)[0])))
        for sos in problem.sets
    ]
    rows: list[Row] = []
    for name, (columns, values), lower, upper, condition in named_rows(problem):
        whole, scale = clear_denominators([*values, lower or ZERO, upper or ZERO])
        lower, upper = (None if side is None else side * scale for side in (lower, upper))
        rows.append((name, (columns, tuple(map(mpq, whole[:-2]))), lower, upper, condition))
    return _with_rows(problem, rows).replace(sets=tuple(sets))


def _objective_as_row(problem: Problem) -> Problem:
    """Scaling the objective would change the optimum, so a new column takes its value instead."""
    if all(map(finite_decimal, (*problem.costs, problem.constant))):
        return problem
    column = fresh_name("objective_value", problem.column_index)
    row = fresh_name("objective_row", all_row_names(problem))
    warn(f"the objective needs p/q, so the new row '{row}' makes it the new column '{column}'")
    entries = sparse(dict(enumerate((*problem.costs, -ONE))))
    bare = problem.replace(costs=(ZERO,) * problem.column_count, constant=ZERO)
    wider = _widened(bare, [(column, ONE, None, None)])
    return _with_rows(
        wider, [*named_rows(wider), (row, entries, -problem.constant, -problem.constant, None)]
    )


def _widened(problem: Problem, columns: list[Column]) -> Problem:
    names, costs, lower, upper = zip(*columns) if columns else ((),) * 4
    return problem.replace(
        costs=problem.costs + costs,
        column_lower=problem.column_lower + lower,
        column_upper=problem.column_upper + upper,
        integer=problem.integer + (False,) * len(columns),
        column_names=problem.column_names + names,
    )


def _bounds_as_rows(problem: Problem) -> Problem:
    rows, taken = named_rows(problem), all_row_names(problem)
    lower, upper = list(problem.column_lower), list(problem.column_upper)
    triggers = {indicator.column for indicator in problem.indicators}
    for j, name in enumerate(problem.column_names):
        for bounds, suffix in ((lower, "lo"), (upper, "up")):
            if (bound := bounds[j]) is not None and finite_decimal(bound) is None:
                taken.add(row := fresh_name(f"{name}_{suffix}", taken))
                low, high = (bound, None) if bounds is lower else (None, bound)
                rows.append((row, ((j,), (ONE,)), low, high, None))
                # An indicator's column must stay binary.
                bounds[j] = (ZERO if bounds is lower else ONE) if j in triggers else None
    if count := len(rows) - problem.row_count - len(problem.indicators):
        warn(f"wrote {counted(count, 'bound')} with p/q as rows, such as '{clipped(rows[-1][0])}'")
    return _with_rows(problem, rows).replace(column_lower=tuple(lower), column_upper=tuple(upper))


def _with_rows(problem: Problem, rows: list[Row]) -> Problem:
    indicators = tuple(
        [Indicator(name, *when, row, low, high) for name, row, low, high, when in rows if when]
    )
    rows = [row for row in rows if not row[4]]
    names, entries, lower, upper, _ = zip(*rows) if rows else ((),) * 5
    return problem.replace(
        row_names=names, rows=entries, row_lower=lower, row_upper=upper, indicators=indicators
    )
