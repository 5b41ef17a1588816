"""Find which of a tree's steps its leaves rest on, by walking it backwards.

Telling which bounds a step uses costs as much as checking it, so a large tree keeps every bound
and loses only the derived rows that nothing cites.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from exactlp.mip.system import Bound, System
from exactlp.mip.tree import SPLIT, Derivation, Node
from exactlp.proof import CUTOFF, Branch, Close, Lemma, Tighten

Sides = set[tuple[int, bool]]  # (column, is_upper)
Steps = dict[int, list[Tighten | Derivation]]  # by the node's number


class Trimmer:
    """`steps` has what each node keeps, and `cited` the rows that are cited."""

    def __init__(
        self, system: System, nodes: Sequence[Node], bound: Bound, *, bounds_too: bool
    ) -> None:
        self.steps: Steps = {}
        self.cited: set[int] = set()
        self._system, self._bounds_too = system, bounds_too
        # These keep all their bounds, as it no longer shows which of them a step has used: the
        # columns of a derivation, and those that a cited row has dropped.
        self._pinned: set[int] = set()
        self._lost = dict(system.dropped)
        self._dropped: set[int] = set().union(*system.dropped.values()) if bounds_too else set()
        below: dict[int, Sides] = {}
        for node in reversed(nodes):
            self._needed = below.pop(node.number, set())
            if node.evidence.bound >= bound:
                self._close(node.evidence.step)
            kept = [
                self._tighten(entry) if isinstance(entry, Tighten) else self._derive(entry)
                for entry in reversed(node.steps)
            ]
            self.steps[node.number] = [entry for entry in reversed(kept) if entry]
            if node.parent is not None:
                self._needed.discard(node.changes[0][:2])
                below.setdefault(node.parent.number, set()).update(self._needed)

    def _close(self, step: Close) -> None:
        self.cited.update(step.constraints)
        if self._bounds_too:
            numbers, weights = step.constraints, step.weights
            if step.goal_weight:
                numbers, weights = (*numbers, CUTOFF), (*weights, -step.goal_weight)
            self._use(numbers, self._system.combine(numbers, weights))

    def _tighten(self, step: Tighten) -> Tighten | None:
        if self._bounds_too:
            terms = self._system.combine(step.constraints, step.weights)
            kept = {
                j: value
                for j, value in zip(step.columns, step.values)
                if j in self._pinned or not self._needed.isdisjoint(self._sides(j, terms))
            }
            if not kept:
                return None
            self._needed -= {(j, terms[j] < 0) for j in kept if j not in self._dropped}
            if len(kept) == 1:
                terms.pop(min(kept), None)  # its own other bound cancels
            self._use(step.constraints, terms)
            step = Tighten(step.constraints, step.weights, tuple(kept), tuple(kept.values()))
        self.cited.update(step.constraints)
        return step

    def _sides(self, j: int, terms: dict[int, int]) -> list[tuple[int, bool]]:
        """Return the side of a column that a sum bounds, or both if that no longer shows."""
        return [(j, False), (j, True)] if j in self._dropped else [(j, terms[j] < 0)]

    def _derive(self, derivation: Derivation) -> Derivation | None:
        if derivation.row not in self.cited:
            return None
        columns: set[int] = set()
        numbers: set[int] = set()
        for step in derivation.steps:
            if isinstance(step, Close | Tighten):
                numbers.update(step.constraints)
            elif isinstance(step, Branch | Lemma):
                columns.update(step.columns)
        numbers.discard(SPLIT)
        self.cited |= numbers
        if self._bounds_too:
            self._use(numbers, {})
            self._pinned.update(columns, *[self._system.rows[i].columns for i in numbers])
        return derivation

    def _use(self, numbers: Iterable[int], terms: dict[int, int]) -> None:
        """Note the bounds that give a sum of these rows its largest value."""
        self._needed.update([(j, a > 0) for j, a in terms.items() if a])
        for number in numbers:
            self._pinned.update(self._lost.pop(number, ()))
