"""Indicators' rows, which are in force only in the subtrees where their binaries are fixed.

Each is in the LP from the start, without its sides while it is dormant. So the LP keeps its shape,
and a basis serves every node.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from exactlp.logic import Indicator
from exactlp.mip.domain import Bound, Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.logic.linearisation import trigger
from exactlp.mip.relaxation import Relaxation, TableauRow
from exactlp.mip.rows import WholeRow
from exactlp.pacing import paced


def add_conditional_rows(kernel: Kernel) -> dict[int, Indicator]:
    """Give a dormant row to each indicator that no big-M rows replace. Return them by row id."""
    by_id = {
        kernel.rows.add(WholeRow.of(indicator.row, indicator.lower, indicator.upper)): indicator
        for indicator in paced(kernel.problem.indicators)
        if indicator.name not in kernel.linearised
    }
    kernel.rows.set_in_scope(list(by_id), False)
    return by_id


class ConditionalRelaxation:
    """A relaxation that has these rows too, but does not show them: no cut may rest on one."""

    def __init__(self, kernel: Kernel, inner: Relaxation, rows: dict[int, Indicator]) -> None:
        self._kernel, self._inner, self._hidden = kernel, inner, rows
        self._triggered: dict[Change, list[int]] = {}
        for row_id, indicator in rows.items():
            self._triggered.setdefault(trigger(indicator), []).append(row_id)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    @property
    def row_ids(self) -> list[int]:
        return self._shown(self._inner.row_ids)

    def loose_rows(self) -> list[int]:
        return self._shown(self._inner.loose_rows())

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        rows = self._inner.tableau_rows(columns, most)
        return (row for row in rows if self._hidden.keys().isdisjoint(row[1]))

    def strong_branch(self, change: Change) -> Bound:
        rows = self._kernel.rows
        woken = [i for i in self._triggered.get(change, ()) if i in rows.dormant]
        rows.set_in_scope(woken, True)
        try:
            return self._inner.strong_branch(change)
        finally:
            rows.set_in_scope(woken, False)

    def _shown(self, row_ids: Sequence[int]) -> list[int]:
        return [row_id for row_id in row_ids if row_id not in self._hidden]
