"""The only way for a search to assert a fact. Each call is about the tree's current node.

The tree is in a provable state at every moment, since Ctrl-C may come at any: an entry is recorded
before anything rests on it, and a child starts with its parent's safe bound.
"""

from __future__ import annotations

from collections.abc import Sequence

from exactlp.mip.domain import Change, Domain
from exactlp.mip.proof.fragment import DeclaredMap, DerivedRow, Fragment, LogEntry, ProvenRow, cited
from exactlp.mip.rows import Rows, WholeRow
from exactlp.mip.safe_bound import STEP_WORK, SafeBound
from exactlp.mip.tree import Node, Tree
from exactlp.proof import Close, Enforce, Lemma, Orbit, Step, Symmetry, Tighten


class ProofLog:
    def __init__(self, tree: Tree, rows: Rows, domain: Domain) -> None:
        self.work = 0  # of checking every node's entries and every leaf's safe bound
        # Columns that gained a bound above existing nodes, whose own bounds may now be weaker.
        self.overtaken: set[int] = set()
        self._tree, self._rows, self._domain = tree, rows, domain
        self._map_ids: dict[Symmetry, int] = {}

    def tighten(
        self, row_ids: tuple[int, ...], weights: tuple[int, ...], changes: Sequence[Change]
    ) -> None:
        """Apply the bounds that a weighted sum of rows implies."""
        columns, _, values = zip(*changes)
        work = STEP_WORK + self._rows.length(row_ids) + 10 * len(changes)
        self._record(self._tree.current, Tighten(row_ids, weights, columns, values), work)
        self._apply(changes, row_ids[0] if len(row_ids) == 1 else None)

    def declare(self, step: Symmetry) -> int:
        """Return a map's id. It is declared at the root, so the checker verifies it only once."""
        if step not in self._map_ids:
            work = 4 * self._rows.length(self._rows) * len(step.columns) // len(self._domain.lower)
            self._record(self._tree.root, DeclaredMap(len(self._map_ids), step), work)
            self._map_ids[step] = len(self._map_ids)
        return self._map_ids[step]

    def spread(self, maps: Sequence[Symmetry], changes: Sequence[Change]) -> None:
        """Apply bounds that are images of others, under maps that keep the open assumptions."""
        orbit = Orbit(tuple(map(self.declare, maps)))
        self._record(self._tree.current, orbit, STEP_WORK + 8 * len(maps) * len(self._domain.trail))
        self._apply(changes, None)

    def derive(self, cut: ProvenRow, *, work: int = 0) -> int:
        """Add a proven row, and return its id. Its scope is the current node's subtree.

        `work` is what a whole subtree among the steps costs the checker.
        """
        node = self._tree.current
        row_id = self._rows.add(cut.row)
        work += STEP_WORK * len(cut.steps) + 2 * self._rows.length([*cited(cut.steps), row_id])
        self._record(node, DerivedRow(row_id, cut.steps), work)
        if node.depth:
            node.row_ids += (row_id,)
        return row_id

    def enforce(self, row_id: int, step: Enforce) -> None:
        """Put an indicator's dormant row in force, in the current node's subtree."""
        node = self._tree.current
        self._record(node, DerivedRow(row_id, (step,)), STEP_WORK + self._rows.length([row_id]))
        if node.depth:
            node.row_ids += (row_id,)
        self._rows.set_in_scope([row_id], True)

    def prove(self, safe_bound: SafeBound) -> None:
        """Keep a safe bound if it is the node's best so far."""
        node = self._tree.current
        if safe_bound.bound > node.safe_bound.bound:
            self.work += safe_bound.work - node.safe_bound.work
            node.safe_bound = safe_bound

    def restate(self, j: int, sign: int) -> int:
        """Make a row of a column's lower (sign 1) or upper bound, so that a step can cite it."""
        limit = (self._domain.lower if sign > 0 else self._domain.upper)[j]
        assert limit is not None
        row = WholeRow((j,), (sign,), sign * limit, None)
        return self.derive(ProvenRow(row, (Lemma(*row[:3]), Close((), (), 1))))

    def refute_crossed(self, j: int) -> None:
        """Close the node, in which this column's bounds cross."""
        self.prove(SafeBound.of_step(Close((self.restate(j, 1),), (1,))))

    def branch(self, assumed: Change) -> tuple[Node, Node]:
        """Split the node. The proof assumes the first half, and concludes the second."""
        tree, node = self._tree, self._tree.current
        first = Node(tree.size + (not assumed.is_upper), node, assumed)
        second = Node(tree.size + assumed.is_upper, node, assumed.negated())
        first.is_assumed = True
        tree.size += 2
        self.work += node.safe_bound.work
        node.children = first, second
        return first, second

    def split(
        self, step: Step, assumed: Sequence[Change], concluded: Sequence[Change]
    ) -> tuple[Node, Node]:
        """Split the node by a logical constraint. Each half has at least one new bound."""
        tree, node = self._tree, self._tree.current
        first, second = Node(tree.size, node), Node(tree.size + 1, node)
        first.changes = [(change, None) for change in assumed]
        second.changes = [(change, None) for change in concluded]
        first.is_assumed, first.opening, second.opening = True, (step,), ()
        tree.size += 2
        self.work += node.safe_bound.work + STEP_WORK + 4 * (len(assumed) + len(concluded))
        node.children = first, second
        return first, second

    def attach(self, node: Node, fragment: Fragment) -> None:
        """Take a proof for a node that was made elsewhere. Like any other, it is checked later."""
        self.work += fragment.work
        node.fragment = fragment

    def hand_down(self, node: Node) -> None:
        """Give a node's safe bound to all below it that have none better."""
        waiting = list(node.children)
        while waiting:
            below = waiting.pop()
            if below.safe_bound.bound < node.safe_bound.bound:
                below.safe_bound = node.safe_bound
                waiting += below.children

    def restart(self) -> None:
        """Keep only the root."""
        root = self._tree.root
        self._tree.visit(root)
        root.children = ()
        self.work = root.work + root.safe_bound.work

    def _record(self, node: Node, entry: LogEntry, work: int) -> None:
        node.entries.append(entry)
        node.work += work
        self.work += work

    def _apply(self, changes: Sequence[Change], reason: int | None) -> None:
        node, crossed = self._tree.current, None
        if node.children:
            self.overtaken.update([change.column for change in changes])
        for change in changes:
            node.changes.append((change, reason))
            if self._domain.change(change, reason):
                crossed = change.column
        if crossed is not None:
            self.refute_crossed(crossed)
