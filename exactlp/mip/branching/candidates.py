"""What a branching rule is shown of a node."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from exactlp.mip.domain import Bound, Change, floor
from exactlp.mip.relaxation import Relaxation


class Candidates(NamedTuple):
    columns: list[int]  # fractional at the point, in increasing order
    point: Sequence[Bound]
    value: Bound
    relaxation: Relaxation

    def upper_half(self, j: int) -> Change:
        return Change(j, False, floor(self.point[j]) + 1)
