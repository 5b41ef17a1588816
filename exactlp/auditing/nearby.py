"""Models whose sides and bounds lie within a data tolerance D of the given one's.

A limit b may move by D·max(1, |b|). An answer that is proven right for one such model holds.

Of the LPs that contain a point, the fitted one is the smallest near that point, and an LP's local
optimum is global. So the point is optimal for one of them only if it is for the fitted one.
An integer model's limits are never moved inwards: that would cut off better integer points that
lie on a limit, and so excuse almost any answer.

The model itself is tried first, then the one whose limits are moved onto the point, then the
widest.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from gmpy2 import mpq

from exactlp.auditing.measure import Measured
from exactlp.pacing import paced
from exactlp.problem import Limits, Problem

# Takes a lower and an upper limit, and the point's level if there is a point.
_Move = Callable[[mpq | None, mpq | None, mpq | None], tuple[mpq | None, mpq | None]]


def nearby_models(problem: Problem, measured: Measured | None, slack: mpq) -> Iterator[Problem]:
    """Yield the models worth trying, each once: one that suits the claim, then the widest."""

    def reach(limit: mpq) -> mpq:
        return slack * max(1, abs(limit))

    def widen(lower: mpq | None, upper: mpq | None, _: mpq | None) -> tuple[mpq | None, mpq | None]:
        return (
            None if lower is None else lower - reach(lower),
            None if upper is None else upper + reach(upper),
        )

    def narrow(
        lower: mpq | None, upper: mpq | None, _: mpq | None
    ) -> tuple[mpq | None, mpq | None]:
        low = None if lower is None else lower + reach(lower)
        high = None if upper is None else upper - reach(upper)
        # Crossing the two sides of an equation would make any claim of infeasibility true.
        return (
            (lower, upper) if low is not None and high is not None and low > high else (low, high)
        )

    def fit(
        lower: mpq | None, upper: mpq | None, level: mpq | None
    ) -> tuple[mpq | None, mpq | None]:
        assert level is not None
        low, high = lower, upper
        if lower is not None and level - lower <= reach(lower) * problem.is_linear:
            low = max(level, lower - reach(lower))
        if upper is not None and upper - level <= reach(upper) * problem.is_linear:
            high = min(level, upper + reach(upper))
        return low, high

    moves = [fit] if measured is not None else [narrow] * problem.is_linear
    seen = [problem]
    for move in (*moves, widen):
        if (moved := _moved(problem, measured, move)) not in seen:
            seen.append(moved)
            yield moved


def _moved(problem: Problem, measured: Measured | None, move: _Move) -> Problem:
    def pairs(lower: Limits, upper: Limits, levels: Sequence[mpq]) -> list[list[mpq | None]]:
        return list(map(list, map(move, paced(lower), upper, levels or [None] * len(lower))))

    activities, point = (list(measured.activities), list(measured.point)) if measured else ([], [])
    rows = pairs(problem.row_lower, problem.row_upper, activities)
    columns = pairs(problem.column_lower, problem.column_upper, point)
    for j in [rule.column for rule in problem.indicators]:  # a switch must stay binary
        columns[j] = [problem.column_lower[j], problem.column_upper[j]]
    return problem.replace(
        row_lower=tuple([low for low, _ in rows]),
        row_upper=tuple([high for _, high in rows]),
        column_lower=tuple([low for low, _ in columns]),
        column_upper=tuple([high for _, high in columns]),
    )
