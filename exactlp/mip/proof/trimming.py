"""Find which of a tree's entries its leaves rest on, by walking it backwards.

Telling which bounds a step uses costs as much as checking it, so a large tree keeps every bound
and loses only the derived rows and the maps that nothing cites.
"""

from __future__ import annotations

from collections.abc import Container, Sequence

from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import DeclaredMap, DerivedRow, LogEntry, cited
from exactlp.mip.rows import Rows
from exactlp.mip.tree import Node
from exactlp.pacing import paced
from exactlp.proof import CUTOFF, Branch, Clause, Close, Image, Lemma, LogicStep, Orbit, Tighten

Sides = set[tuple[int, bool]]  # (column, is_upper)


class Trimmer:
    """By node's number, `entries` has what it keeps, and `closes` the step of each plain leaf.

    A tree with open nodes keeps every bound for them, and the rows in `kept_rows`.
    """

    def __init__(
        self, kernel: Kernel, nodes: Sequence[Node], bound: Bound, kept_rows: set[int] | None = None
    ) -> None:
        self.entries: dict[int, list[LogEntry]] = {}
        self.closes: dict[int, Close] = {}
        self.cited = set(kept_rows or ())
        self._rows, self._maps = kernel.rows, set[int]()
        is_small = kernel.log.work <= kernel.parameters.trimmed_work
        self.is_sparing = is_small and kept_rows is None  # of bounds too
        # This turns false at the first entry of which it does not show what bounds it has used.
        self._bounds_too = self.is_sparing
        self._pinned = set(kernel.log.overtaken)  # these, and a derivation's, keep all their bounds
        self._logical = kernel.problem.logical_columns()  # pinned once a deduction needs them
        below: dict[int, Sides] = {}
        for node in paced(reversed(nodes)):
            self._needed = below.pop(node.number, set())
            if node.safe_bound.bound >= bound:
                self.closes[node.number] = node.safe_bound.step()
                self._close(self.closes[node.number])
            elif node.bound >= bound and node.fragment is not None:
                self._bounds_too = False
                self.cited |= cited(node.fragment.steps) | {CUTOFF}
            elif not node.children:
                self._close(node.safe_bound.step())
            entries = reversed(node.entries)  # only the root has very many
            kept = [
                entry
                for old in (entries if node.depth else paced(entries))
                if (entry := self._trim(old))
            ]
            self.entries[node.number] = kept[::-1]
            if node.parent is not None and self._bounds_too:
                if node.opening is None:
                    self._needed.discard(node.branch[:2])
                below.setdefault(node.parent.number, set()).update(self._needed)

    def _trim(self, entry: LogEntry) -> LogEntry | None:
        if isinstance(entry, Tighten):
            return self._tighten(entry)
        if isinstance(entry, DerivedRow):
            return self._derive(entry)
        if isinstance(entry, Orbit):
            self._bounds_too = False
            self._maps.update(entry.maps)
            return entry
        assert isinstance(entry, DeclaredMap)
        return entry if entry.map_id in self._maps else None

    def _close(self, step: Close) -> None:
        row_ids, weights, goal_weight = step
        self.cited.update(row_ids)
        if self._bounds_too:
            if goal_weight:
                row_ids, weights = (*row_ids, CUTOFF), (*weights, -goal_weight)
            self._needed |= sides_used(self._rows.combine(row_ids, weights, in_full=True))

    def _tighten(self, step: Tighten) -> Tighten | None:
        kept = (
            needed_part(self._rows, step, self._needed, self._pinned) if self._bounds_too else step
        )
        if kept is not None:
            self.cited.update(kept.constraints)
        return kept

    def _derive(self, derived: DerivedRow) -> DerivedRow | None:
        if derived.row_id not in self.cited:
            return None
        row_ids = cited(derived.steps)
        self.cited |= row_ids
        self._maps.update([step.map for step in derived.steps if isinstance(step, Image)])
        if self._bounds_too:
            self._pinned.update(*[self._rows.stated[row_id].columns for row_id in row_ids])
            for step in derived.steps:
                if isinstance(step, Branch | Lemma):
                    self._pinned.update(step.columns)
                elif isinstance(step, LogicStep):
                    self._pinned |= self._logical
                    self._logical = set()
                elif isinstance(step, Clause | Orbit | Image):
                    self._bounds_too = False
        return derived


def probe_steps(kernel: Kernel, probe: Node, needed: Sides) -> list[Tighten]:
    """Keep only the steps of a probe that lead to the needed bounds."""
    chain: list[Tighten] = []
    for entry in reversed(probe.entries):
        assert isinstance(entry, Tighten)
        if not {j for j, _ in needed}.isdisjoint(entry.columns):
            chain += filter(None, [needed_part(kernel.rows, entry, needed)])
    kernel.reporter.work += 20 + 2 * len(probe.entries) + 10 * len(chain)
    return chain[::-1]


def needed_part(
    rows: Rows, step: Tighten, needed: Sides, pinned: Container[int] = ()
) -> Tighten | None:
    """Keep the step's bounds that are needed, and put those that it uses in their place."""
    terms = rows.combine(step.constraints, step.weights, in_full=True)
    kept = {
        j: value
        for j, value in zip(step.columns, step.values)
        if j in pinned or (j, terms[j] < 0) in needed
    }
    if not kept:
        return None
    needed -= {(j, terms[j] < 0) for j in kept}
    if len(kept) == 1:
        terms.pop(min(kept))  # its own other bound cancels
    needed |= sides_used(terms)
    return Tighten(step.constraints, step.weights, tuple(kept), tuple(kept.values()))


def sides_used(terms: dict[int, int]) -> Sides:
    """Return the bounds that give a sum its largest value."""
    return {(j, a > 0) for j, a in terms.items() if a}
