"""Choose the column to branch on: reliability branching (Achterberg, Koch and Martin, 2005).

A pseudocost is a column's average gain in the bound per unit that a branch moves it. Until a
column has been measured often enough, both of its halves are solved to measure it. Gains and
fractions are held in fixed point, so the named methods need no float here either.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

from exactlp.mip.relaxation import Relaxation
from exactlp.mip.system import Bound, Change, System, floor

_UNIT = 1 << 20
_LOOKAHEAD = 6  # probes in a row that may fail to find a better column
_MOST_PROBES = 12
_FIRST_PROBES = 200
# A pseudocost is trusted after one measurement. A large tree repays more care, so one more is
# needed for each _PATIENCE that were made in all.
_PATIENCE = 200
_MOST_RELIABILITY = 8


def fractional_columns(
    system: System, columns: Sequence[int], point: Sequence[Bound], tolerance: Bound
) -> list[int]:
    """Return those of the columns on which a branch would remove the point from both halves."""
    lower, upper, most = system.lower, system.upper, 1 - tolerance
    return [
        j
        for j in columns
        if (x := point[j])
        and tolerance < x % 1 < most
        and ((low := lower[j]) is None or low < x)
        and ((high := upper[j]) is None or x < high)
    ]


class Pseudocosts:
    def __init__(self) -> None:
        # (column, is_upper) -> [sum of gains per unit, count]; column -1 totals them all.
        self._history: dict[tuple[int, bool], list[int]] = {}
        self._dead_ends: Counter[int] = Counter()  # by column, while there is no incumbent
        self._allowance = _FIRST_PROBES  # columns that may be probed; each branch earns one more

    def observe(self, change: Change, before: Bound, gain: Bound) -> None:
        """Learn from a branch that moved its column from `before` and gained this much."""
        if gain == math.inf:
            self._dead_ends[change.column] += 1
        elif gain > -math.inf:
            distance = int(abs(before - change.value) * _UNIT) + _UNIT // 1000
            rate = max(0, int(gain * _UNIT)) * _UNIT // distance
            for column in (change.column, -1):
                record = self._history.setdefault((column, change.is_upper), [0, 0])
                record[0] += rate
                record[1] += 1

    def gains(self, j: int, value: Bound) -> tuple[int, int]:
        """Estimate the gains of the lower and the upper half."""
        down = int(value % 1 * _UNIT)
        return self._rate(j, True) * down // _UNIT, self._rate(j, False) * (_UNIT - down) // _UNIT

    def choose(
        self,
        candidates: Sequence[int],
        point: Sequence[Bound],
        value: Bound,
        best: Bound,
        relaxation: Relaxation,
    ) -> int:
        scores = {j: _score(*self.gains(j, point[j])) for j in candidates}
        ranked = sorted(scores, key=lambda j: (scores[j], self._dead_ends[j]), reverse=True)
        reliable = min(_MOST_RELIABILITY, 1 + self._count(-1) // _PATIENCE)
        unsure = [j for j in ranked if self._count(j) < reliable]
        self._allowance += 1
        if len(ranked) == 1 or not unsure:
            return ranked[0]
        chosen = next((j for j in ranked if self._count(j) >= reliable), None)
        misses = 0
        for j in unsure[: min(_MOST_PROBES, self._allowance)]:
            self._allowance -= 1
            gains = []
            below = floor(point[j])
            for change in (Change(j, True, below), Change(j, False, below + 1)):
                probed = relaxation.probe(change)
                self.observe(change, point[j], min(probed, best) - value)
                if probed >= best:
                    return j  # one half closes at once
                gains.append(int((max(probed, value) - value) * _UNIT))
            scores[j] = _score(*gains)
            if chosen is None or scores[j] > scores[chosen]:
                chosen, misses = j, 0
            elif (misses := misses + 1) == _LOOKAHEAD:
                break
        assert chosen is not None
        return chosen

    def _rate(self, j: int, is_upper: bool) -> int:
        history = self._history
        total, count = history.get((j, is_upper)) or history.get((-1, is_upper)) or (_UNIT, 1)
        return total // count

    def _count(self, j: int) -> int:
        return min(self._history.get((j, is_upper), (0, 0))[1] for is_upper in (False, True))


def _score(down: int, up: int) -> int:
    return (down + 1) * (up + 1)
