"""The search tree, and the path through it whose bounds and rows are in force."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import Any

from exactlp.mip.domain import Bound, Change, Domain, Reason
from exactlp.mip.objective import Objective
from exactlp.mip.proof.fragment import Fragment, LogEntry
from exactlp.mip.rows import Rows
from exactlp.mip.safe_bound import NO_BOUND, SafeBound
from exactlp.proof import Step


class Node:
    """One case of the proof."""

    __slots__ = (
        "basis",
        "changes",
        "children",
        "depth",
        "entries",
        "estimate",
        "fragment",
        "is_assumed",
        "number",
        "opening",
        "origin",
        "parent",
        "row_ids",
        "safe_bound",
        "work",
    )

    def __init__(
        self, number: int, parent: Node | None = None, branch: Change | None = None
    ) -> None:
        self.number, self.parent = number, parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.changes: list[tuple[Change, Reason]] = [(branch, None)] if branch else []
        self.entries: list[LogEntry] = []
        self.row_ids: tuple[int, ...] = ()  # of the rows whose scope is this subtree
        self.work = 0  # of checking the entries
        self.safe_bound: SafeBound = parent.safe_bound if parent else NO_BOUND
        self.fragment: Fragment | None = None  # a proof from elsewhere, in place of children
        self.estimate: Bound = parent.estimate if parent else -math.inf  # unproven
        self.children: tuple[Node, ...] = ()  # none, or the assumed half and the other
        self.is_assumed = False
        self.opening: tuple[Step, ...] | None = None  # of a half of a set's or a range's branch
        # While it is open: the branching column's value at the parent, and the parent's basis.
        self.origin: Bound | None = None
        self.basis: Any = None

    @property
    def branch(self) -> Change:
        return self.changes[0][0]

    @property
    def bound(self) -> Bound:
        """What is proven for it, without looking at its children."""
        bound = self.safe_bound.bound
        return bound if self.fragment is None else max(bound, self.fragment.bound)

    def ancestry(self) -> Iterator[Node]:
        """Yield this node and those above it, but not the root."""
        node = self
        while node.parent is not None:
            yield node
            node = node.parent


class Tree:
    def __init__(self, rows: Rows, domain: Domain, objective: Objective) -> None:
        self.root = Node(0)
        self.size = 1
        self._rows, self._domain, self._objective = rows, domain, objective
        self._path = [self.root]
        self._marks = [0]  # the trail's length before each node of the path
        self._crossed: list[int | None] = [None]  # by depth: a column whose bounds cross

    @property
    def current(self) -> Node:
        return self._path[-1]

    def visit(self, node: Node) -> int | None:
        """Put a node's bounds and rows in force. Return a column whose bounds cross, if any.

        They can cross if an ancestor has gained a bound since the node was made.
        """
        path, domain = self._path, self._domain
        descent = []
        while node.depth >= len(path) or path[node.depth] is not node:
            descent.append(node)
            assert node.parent is not None
            node = node.parent
        kept = node.depth + 1
        if len(path) > kept:
            domain.undo(self._marks[kept])
            for left in path[kept:]:
                if left.row_ids:
                    self._rows.set_in_scope(left.row_ids, False)
            del path[kept:], self._marks[kept:], self._crossed[kept:]
        crossed = self._crossed[-1]
        for node in reversed(descent):
            path.append(node)
            self._marks.append(len(domain.trail))
            for change, reason in node.changes:
                if domain.change(change, reason):
                    crossed = change.column
            self._crossed.append(crossed)
            if node.row_ids:
                self._rows.set_in_scope(node.row_ids, True)
        return crossed

    def is_closed(self, node: Node) -> bool:
        return bool(node.bound >= self._objective.best)

    def provable_bound(self, work: float = math.inf) -> Bound:
        """Return the best bound, up to the value to beat, that this much checking can prove."""
        frontier = [(self.root.bound, 0, self.root)]
        while True:
            bound, _, node = frontier[0]
            if bound >= self._objective.best:
                return self._objective.best
            if not node.children or work < 0:
                return bound
            heapq.heappop(frontier)
            work += node.safe_bound.work
            for child in node.children:
                work -= child.work + child.safe_bound.work
                if child.bound < self._objective.best or not frontier:
                    heapq.heappush(frontier, (child.bound, child.number, child))
