"""Bound propagation: the bounds that one row implies, given the other columns' bounds.

It ends because a call tightens each column only a few times.

Below the root, only short rows bound continuous columns.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable

from exactlp.mip.domain import Change, floor
from exactlp.mip.kernel import Kernel
from exactlp.mip.safe_bound import NO_BOUND, STEP_WORK, SafeBound, implied_changes
from exactlp.mip.tree import Node
from exactlp.pacing import paced
from exactlp.proof import CUTOFF, Close, Number

_PRODUCTS_PER_CHECKPOINT = 10_000


class _RowSide:
    """One side of a row, as terms·x >= value. With a slack of `reach` it implies nothing."""

    __slots__ = ("failures", "reach", "rest", "row_id", "sign", "terms", "value")

    def __init__(self, kernel: Kernel, row_id: int, sign: int, value: Number | None) -> None:
        self.row_id, self.sign, self.value = row_id, sign, value
        self.terms = kernel.rows[row_id].terms(sign)
        widths = list(map(kernel.domain.width, kernel.rows[row_id].columns))
        reaches = [abs(a) * width for (_, a), width in zip(self.terms, widths) if width is not None]
        self.reach: Number | None = max(reaches, default=0) if len(reaches) == len(widths) else None
        self.failures = self.rest = 0


class Propagator:
    """It must be made at the root."""

    def __init__(self, kernel: Kernel, row_ids: Iterable[int]) -> None:
        self._kernel = kernel
        self._sides: list[_RowSide] = []
        # (column, is_upper) -> the sides that have less room when that bound moves in.
        self._watchers: dict[tuple[int, bool], list[_RowSide]] = {}
        self._cutoff = self._watch(_RowSide(kernel, CUTOFF, -1, None))
        for row_id in paced(row_ids):
            self.add_row(row_id)

    def add_row(self, row_id: int) -> None:
        """Watch one more row. Below the root, it is taken to have no limit to its reach."""
        for sign, value in self._kernel.rows[row_id].sides():
            side = self._watch(_RowSide(self._kernel, row_id, sign, value))
            if self._kernel.tree.current.depth:
                side.reach = None

    def propagate_all(self) -> None:
        """Look at every row, and tighten continuous columns too."""
        self._propagate(self._sides, thorough=True)

    def propagate(self, changes: Iterable[Change], *, thorough: bool = False) -> None:
        """Follow up on these changes, and on a short cutoff, which may have moved."""
        sides = [side for change in changes for side in self._watchers.get(change[:2], ())]
        if len(self._cutoff.terms) <= self._kernel.parameters.short_row:
            sides.append(self._cutoff)
        self._propagate(sides, thorough=thorough)

    def absorb(self, row_id: int) -> list[Change]:
        """Apply a row of one integer column, which has only a lower side, as a bound."""
        ((j, a),), side = self._kernel.rows[row_id].terms(), self._kernel.rows[row_id].side(1)
        change = (
            Change(j, True, floor(side // a)) if a < 0 else Change(j, False, -floor(-side // a))
        )
        if self._kernel.is_closed or not self._kernel.domain.is_tighter(change):
            return []
        self._kernel.log.tighten((row_id,), (1,), [change])
        return [change]

    def probe(self, change: Change) -> Node:
        """Propagate a bound in a child of the current node that is not part of the tree."""
        tree, log = self._kernel.tree, self._kernel.log
        probe = Node(-1, parent := tree.current, change)
        probe.safe_bound = NO_BOUND
        work = log.work
        tree.visit(probe)
        self.propagate([change], thorough=True)
        tree.visit(parent)
        log.work = work
        return probe

    def _watch(self, side: _RowSide) -> _RowSide:
        self._sides.append(side)
        for j, a in side.terms:
            self._watchers.setdefault((j, a > 0), []).append(side)
        self._kernel.reporter.work += 2 + len(side.terms) // 2
        return side

    def _propagate(self, sides: Iterable[_RowSide], *, thorough: bool) -> None:
        kernel, parameters = self._kernel, self._kernel.parameters
        maximum, dormant, patience = (
            kernel.domain.maximum,
            kernel.rows.dormant,
            parameters.row_patience,
        )
        limit = kernel.rows[CUTOFF].upper
        self._cutoff.value = None if limit is None else -limit
        waiting = dict.fromkeys(sides)
        queue = deque(waiting)
        counts: dict[int, int] = {}
        products, next_checkpoint = 0, _PRODUCTS_PER_CHECKPOINT
        while queue:
            side = queue.popleft()
            del waiting[side]
            if side.rest and not thorough:
                side.rest -= 1
                continue
            if side.value is None or side.row_id in dormant:
                continue
            products += len(side.terms) + 6
            if products > next_checkpoint:
                next_checkpoint = products + _PRODUCTS_PER_CHECKPOINT
                kernel.run.checkpoint()
            largest, unlimited = maximum(side.terms)
            slack, changes = largest - side.value, []
            if not unlimited and slack < 0:
                side.failures = 0
                step = Close((side.row_id,), (side.sign,))
                kernel.log.prove(SafeBound.of_step(step, STEP_WORK + len(side.terms)))
                break
            if len(unlimited) < 2 and (side.reach is None or slack < side.reach):
                terms = [t for t in side.terms if t[0] in unlimited] if unlimited else side.terms
                is_short = len(side.terms) <= parameters.short_row
                found = implied_changes(kernel.domain, terms, slack, thorough or is_short)
                changes = [c for c in found if counts.get(c[0], 0) < parameters.changes_per_column]
                products += len(terms)
            if not changes:
                side.failures += not thorough
                side.rest = side.failures * len(side.terms) // patience
                continue
            side.failures = 0
            products += 100
            kernel.log.tighten((side.row_id,), (side.sign,), changes)
            kernel.reporter.tightened(kernel.tree.current, changes, "propagation")
            if kernel.is_closed:
                break
            if thorough:
                kernel.run.checkpoint()
            for change in changes:
                counts[change[0]] = counts.get(change[0], 0) + 1
                for other in self._watchers.get(change[:2], ()):
                    if other not in waiting:
                        waiting[other] = None
                        queue.append(other)
        kernel.reporter.work += products // 10
