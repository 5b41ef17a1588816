"""Node selection: which open node to solve next.

The search dives while a child's estimate stays near the lowest open one, and otherwise takes the
lowest, the oldest on ties. From a closed node a dive goes on with the last half that it passed.
A dive's length is limited, so no node waits for ever.
"""

from __future__ import annotations

import heapq
import math
from typing import Any

from exactlp.mip.domain import Bound
from exactlp.mip.kernel import Kernel
from exactlp.mip.tree import Node


class OpenNodes:
    """A node waits here for as long as it has an `origin`."""

    def __init__(self, kernel: Kernel) -> None:
        self.dive_length = 0  # the columns that can be branched on
        self._kernel = kernel
        self._heap: list[tuple[Bound, int, Node]] = []
        self._next: Node | None = None
        self._dive = 0
        self._passed: list[Node] = []  # the halves that this dive has left open, also in the heap

    def push(self, near: Node, far: Node, basis: Any) -> None:
        """Take the two halves of a node, of which `near` is the one to dive into."""
        self._postpone(far, basis)
        self._passed.append(far)
        if self._may_dive(near):
            self._next = near
        else:
            self._postpone(near, basis)
            self._passed.clear()

    def peek(self) -> Node | None:
        """Choose the next node. Those that the incumbent has closed meanwhile are dropped."""
        tree, heap, node = self._kernel.tree, self._heap, self._next
        while node is None or tree.is_closed(node) or tree.is_closed(tree.root):
            if node is not None:
                node.origin = node.basis = None
                self._kernel.reporter.closed(node, True)
            while heap and heap[0][2].origin is None:
                heapq.heappop(heap)  # a dive has solved it already
            if not heap:
                node = None
                break
            if self._passed and self._may_dive(self._passed[-1]):
                node = self._passed.pop()
                self._dive += self.dive_length // self._kernel.parameters.backtracks
            else:
                node, self._dive, self._passed = heapq.heappop(heap)[2], 0, []
        self._next = node
        return node

    def pop(self) -> Node | None:
        node, self._next = self.peek(), None
        return node

    def lowest_bound(self) -> Bound:
        """Return about the lowest proven bound of a waiting node, to show as progress."""
        return min([node.bound for _, _, node in self._heap[:3]], default=math.inf)

    def _may_dive(self, child: Node) -> bool:
        self._dive += 1
        if self._dive > 20 + 2 * self.dive_length:
            return False
        best, lowest = self._kernel.objective.best, self._heap[0][0]
        share = self._kernel.parameters.dive_gap_percent
        return best == math.inf or bool(100 * (child.estimate - lowest) <= share * (best - lowest))

    def _postpone(self, node: Node, basis: Any) -> None:
        node.basis = basis
        heapq.heappush(self._heap, (node.estimate, node.number, node))
