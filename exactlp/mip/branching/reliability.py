"""Reliability branching (Achterberg, Koch and Martin, 2005).

A pseudocost is a column's average gain in the bound per unit that a branch moves it. Until a
column has been measured often enough, strong branching solves both of its halves to measure it.
Gains are held in fixed point, so the named methods need no float here either.
"""

from __future__ import annotations

import math

from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.domain import Bound, Change
from exactlp.mip.kernel import Kernel

_UNIT = 1 << 20


class Pseudocosts:
    """Each table is by `is_upper`, then by column. Its last entry is about all columns."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel, size = kernel, len(kernel.domain.lower) + 1
        self.totals = [0] * size, [0] * size  # of the gains per unit
        self.counts = [0] * size, [0] * size
        self._dead_ends = [0] * size  # while there is no incumbent
        self._allowance = kernel.parameters.first_strong_branches  # each branch earns one more

    def observe(self, change: Change, before: Bound, gain: Bound) -> None:
        """Learn from a branch that moved its column from `before` and gained this much."""
        if gain == math.inf:
            self._dead_ends[change.column] += 1
        elif gain > -math.inf:
            distance = int(abs(before - change.value) * _UNIT) + _UNIT // 1000
            rate = max(0, int(gain * _UNIT)) * _UNIT // distance
            for column in (change.column, -1):
                self.totals[change.is_upper][column] += rate
                self.counts[change.is_upper][column] += 1

    def is_measured(self, change: Change) -> bool:
        return self.counts[change.is_upper][change.column] > 0

    def gain(self, change: Change, distance: Bound) -> int:
        """Estimate, in fixed point, the gain of a bound that moves its column this far."""
        totals, counts = self.totals[change.is_upper], self.counts[change.is_upper]
        j = change.column if counts[change.column] else -1
        return (totals[j] // counts[j] if counts[j] else _UNIT) * int(distance * _UNIT) >> 20

    def scores(self, candidates: Candidates) -> dict[int, int]:
        """Estimate the product of the two halves' gains."""
        (up_totals, down_totals), (ups, downs) = self.totals, self.counts
        usual_up = up_totals[-1] // ups[-1] if ups[-1] else _UNIT
        usual_down = down_totals[-1] // downs[-1] if downs[-1] else _UNIT
        scores, point = {}, candidates.point
        for j in candidates.columns:
            part = int(point[j] % 1 * _UNIT)
            down = (down_totals[j] // downs[j] if downs[j] else usual_down) * part >> 20
            up = (up_totals[j] // ups[j] if ups[j] else usual_up) * (_UNIT - part) >> 20
            scores[j] = (down + 1) * (up + 1)
        self._kernel.reporter.work += len(scores)
        return scores

    def choose(self, candidates: Candidates) -> Change:
        parameters, (ups, downs) = self._kernel.parameters, self.counts
        scores = self.scores(candidates)
        ranked = sorted(scores, key=lambda j: (scores[j], self._dead_ends[j]), reverse=True)
        # A large tree repays more care, so the demand grows with the measurements made in all.
        reliable = (
            parameters.least_reliability
            + min(ups[-1], downs[-1]) // parameters.measurements_per_reliability
        )
        reliable = min(reliable, parameters.most_reliability)
        unsure = [j for j in ranked if ups[j] < reliable or downs[j] < reliable]
        self._allowance += 1
        if len(ranked) == 1 or not unsure or not parameters.strong_branching:
            return candidates.upper_half(ranked[0])
        chosen = next((j for j in ranked if min(ups[j], downs[j]) >= reliable), None)
        misses = 0
        for j in unsure[: min(parameters.most_strong_branches, self._allowance)]:
            self._allowance -= 1
            score = self._strong_branch(candidates, j)
            if score is None:
                return candidates.upper_half(j)
            scores[j] = score
            if chosen is None or score > scores[chosen]:
                chosen, misses = j, 0
            elif (misses := misses + 1) == parameters.lookahead:
                break
        assert chosen is not None
        return candidates.upper_half(chosen)

    def _strong_branch(self, candidates: Candidates, j: int) -> int | None:
        """Return the column's score, or `None` if one half closes at once."""
        best, value, score = self._kernel.objective.best, candidates.value, 1
        up = candidates.upper_half(j)
        for half in (up.negated(), up):
            reached = candidates.relaxation.strong_branch(half)
            self.observe(half, candidates.point[j], min(reached, best) - value)
            if reached >= best:
                return None
            score *= int((max(reached, value) - value) * _UNIT) + 1
        return score
