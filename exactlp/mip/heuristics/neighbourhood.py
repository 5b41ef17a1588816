"""Where a search has been, which is where a better point is most likely to be."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from exactlp.mip.domain import Bound, floor

Ranges = Mapping[int, tuple[int, int]]  # by integer column

REACH = 100  # how far a range may go from its column's first value


class Neighbourhood:
    """The values that the integer columns have had in some relaxations."""

    def __init__(self, columns: Sequence[int], point: Sequence[Bound]) -> None:
        self._first = {j: floor(point[j]) for j in columns}
        self._seen = {j: (value, value) for j, value in self._first.items()}

    def watch(self, point: Sequence[Bound], columns: Iterable[int] | None = None) -> None:
        """Widen the ranges to take in a point, which differs at most in these columns."""
        seen = self._seen
        watched = seen if columns is None else filter(seen.__contains__, columns)
        for j in [j for j in watched if not seen[j][0] <= point[j] <= seen[j][1]]:
            if abs(point[j] - self._first[j]) <= REACH:
                seen[j] = min(seen[j][0], floor(point[j])), max(seen[j][1], -floor(-point[j]))

    def seen(self) -> Ranges:
        return self._seen

    def within_reach(self) -> Ranges:
        return {j: (value - REACH, value + REACH) for j, value in self._first.items()}
