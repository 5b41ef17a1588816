"""In GLPK's layouts a writer may count the objective as a row, and not say which one it is."""

from __future__ import annotations

from operator import sub

from gmpy2 import mpq

from exactlp.auditing.measure import activities_at
from exactlp.formats.solutions.listing import Listing
from exactlp.matrix import reduced_costs
from exactlp.problem import Problem
from exactlp.rational import ZERO
from exactlp.vector import Vector, exact_sum

_AGREEMENT = mpq(1, 10**6)


def drop_objective_row(problem: Problem, listing: Listing) -> None:
    """Remove a row that has no dual, no row's name, and the objective's value as its activity."""
    rows, duals, objective = listing.activities, listing.duals, listing.objective
    if rows is None or objective is None or None not in rows.names:
        return
    candidates = [
        i
        for i, activity in enumerate(rows.items)
        if rows.names[i] not in problem.row_index
        and not (duals and duals.items[i])
        and min(abs(activity + k * problem.constant - objective) for k in (0, 1, -1))
        <= _AGREEMENT * max(1, abs(activity)) + listing.precision.error(activity)
    ]
    if candidates:  # writers put it first or last
        i = min(candidates[0], candidates[-1], key=lambda k: _misfit(problem, listing, k))
        for table in (rows, duals, listing.row_places):
            if table is not None:
                del table.names[i], table.items[i], table.lines[i]


def _misfit(problem: Problem, listing: Listing, dropped: int) -> mpq:
    """Return how far the listed activities and reduced costs are from Ax and c - Aᵀy."""
    n = problem.column_count
    if not (listing.activities and listing.values and len(listing.values.items) == n):
        return ZERO

    def kept(items: list[mpq]) -> list[mpq]:
        return items[:dropped] + items[dropped + 1 :]

    activities = activities_at(problem, Vector.of(listing.values.items))
    errors = list(map(sub, activities, kept(listing.activities.items)))
    if listing.duals and listing.reduced_costs:
        d = reduced_costs(problem.rows, problem.costs, Vector.of(kept(listing.duals.items)))
        errors += map(sub, d, listing.reduced_costs.items)
    return exact_sum(map(abs, errors))
