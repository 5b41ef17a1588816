"""Turn a guess into an LP all of whose points meet the logical constraints.

Its integer columns are fixed already. The guess chooses where each set may be non-zero, and which
semi-continuous columns are 0.
"""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.checker.linear import crossed_limits
from exactlp.mip.domain import Bound
from exactlp.problem import Problem, unique_names


def chosen_zeros(problem: Problem, guess: Sequence[Bound]) -> tuple[int, ...]:
    """Return the members of sets and the semi-continuous columns that are to be 0."""
    zeros: set[int] = set()
    for j, lower, upper in problem.semicontinuous:
        nearest = guess[j] if lower is None or guess[j] >= lower else lower
        nearest = nearest if upper is None or nearest <= upper else upper
        if abs(guess[j]) < abs(nearest - guess[j]):
            zeros.add(j)
    for _, kind, columns, _ in problem.sets:
        sizes = [0 if j in zeros else abs(guess[j]) for j in columns]
        k = max(range(len(sizes)), key=lambda k: sum(sizes[k : k + kind]), default=0)
        zeros.update(columns[:k] + columns[k + kind :])
    return tuple(sorted(zeros))


def with_cases_fixed(problem: Problem, rest: Problem, zeros: Sequence[int]) -> Problem | None:
    """Add to the LP `rest` what the logical constraints ask. Return `None` if limits cross."""
    lower, upper, zero = list(rest.column_lower), list(rest.column_upper), mpq(0)
    ranges = {j: (low, high) for j, low, high in problem.semicontinuous}
    for j, (low, high) in (ranges | dict.fromkeys(zeros, (zero, zero))).items():
        lower[j] = max([limit for limit in (lower[j], low) if limit is not None], default=None)
        upper[j] = min([limit for limit in (upper[j], high) if limit is not None], default=None)
    active = [each for each in problem.indicators if rest.column_lower[each.column] == each.value]
    rest = rest.replace(column_lower=tuple(lower), column_upper=tuple(upper))
    if active:
        names, _, _, rows, row_lower, row_upper = zip(*active)
        rest = rest.replace(
            rows=rest.rows + rows,
            row_lower=rest.row_lower + row_lower,
            row_upper=rest.row_upper + row_upper,
            row_names=unique_names(rest.row_names + names, ""),
        )
    return rest if crossed_limits(rest) is None else None
