"""Branch on lattice directions, in their order, in place of the columns that they span."""

from __future__ import annotations

from collections.abc import Callable

from exactlp.mip.branching.candidates import Candidates
from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel


class DirectionRule:
    def __init__(self, kernel: Kernel, leading: int, on_columns: Callable[[Candidates], Change]):
        self._first, self._leading = kernel.domain.model_columns, leading
        self._spanned = frozenset(j for columns, _ in kernel.rows.directions for j in columns)
        self._on_columns = on_columns

    def choose(self, candidates: Candidates) -> Change | None:
        if not self._spanned:
            return None
        directions = [j for j in candidates.columns if j >= self._first]
        if directions and directions[0] < self._first + self._leading:
            return candidates.upper_half(directions[0])
        columns = [j for j in candidates.columns if j < self._first and j not in self._spanned]
        if columns:
            return self._on_columns(candidates._replace(columns=columns))
        return candidates.upper_half((directions or candidates.columns)[0])
