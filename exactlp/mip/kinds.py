"""Tell at a glance what kind of integer model this is, to decide where work is best spent."""

from __future__ import annotations

from exactlp.problem import Problem

_SAMPLED_ROWS = 100


def is_combinatorial(problem: Problem) -> bool:
    """Whether its columns are binary, its rows count, and its costs have one size."""
    if not all(problem.integer) or kind_of(problem) not in ("no_costs", "few_costs", "counts"):
        return False
    return all(map(problem.is_binary, range(problem.column_count)))


def kind_of(problem: Problem) -> str:
    """Return the field of `Shares` that fits the model."""
    costs = [abs(cost) for cost in problem.costs if cost]
    rows = problem.rows[:: 1 + problem.row_count // _SAMPLED_ROWS]
    counting = sum([len(set(map(abs, values[:20]))) < 2 for _, values in rows])
    if len(set(costs)) > 1:
        return "other"
    if 10 * counting < 9 * len(rows):
        return "other" if costs else "weighted_rows"
    if 4 * len(costs) > problem.column_count:
        return "counts"
    return "few_costs" if costs else "no_costs"
