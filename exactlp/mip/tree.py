"""The search tree, which remembers why each node's bounds hold.

A node is in a provable state at every moment, since Ctrl-C may come at any: a step is recorded
before anything rests on it, and a child starts with its parent's evidence.
"""

from __future__ import annotations

import heapq
import math
from itertools import count
from typing import Any, NamedTuple

from exactlp.mip.evidence import NO_EVIDENCE, Evidence
from exactlp.mip.system import Bound, Change, System
from exactlp.proof import Step, Tighten

# Within a derivation, the id of the branch that is in force.
SPLIT = -2


class Derivation(NamedTuple):
    """The steps whose conclusion is the row with this id."""

    row: int
    steps: tuple[Step, ...]


class Node:
    __slots__ = (
        "basis",
        "changes",
        "children",
        "depth",
        "estimate",
        "evidence",
        "number",
        "parent",
        "steps",
        "work",
    )

    def __init__(self, number: int, parent: Node | None = None, branch: Change | None = None):
        self.number, self.parent = number, parent
        self.depth: int = parent.depth + 1 if parent else 0
        self.changes = [branch] if branch else []  # the branch comes first
        self.steps: list[Tighten | Derivation] = []
        self.work = 0  # of checking the steps
        self.evidence: Evidence = parent.evidence if parent else NO_EVIDENCE
        self.estimate: Bound = parent.estimate if parent else -math.inf  # unproven
        self.children: tuple[Node, ...] = ()  # none, or the lower half and the upper
        self.basis: Any = None  # the parent's, to start from


class Tree:
    """The nodes, and the path from the root whose bounds the system now has."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.root = Node(0)
        self.work = 0  # of checking every node's steps and every leaf's evidence
        self._numbers = count(1)
        self._path = [self.root]
        self._marks = [0]  # the trail's length before each node of the path

    @property
    def current(self) -> Node:
        return self._path[-1]

    def visit(self, node: Node) -> None:
        """Give the system this node's bounds."""
        path, system = self._path, self.system
        descent = []
        while node.depth >= len(path) or path[node.depth] is not node:
            descent.append(node)
            assert node.parent is not None
            node = node.parent
        if len(path) > node.depth + 1:
            system.undo(self._marks[node.depth + 1])
            del path[node.depth + 1 :], self._marks[node.depth + 1 :]
        for node in reversed(descent):
            path.append(node)
            self._marks.append(len(system.trail))
            for change in node.changes:
                system.change(*change)

    def record(self, step: Tighten | Derivation, work: int) -> None:
        self.current.steps.append(step)
        self.current.work += work
        self.work += work

    def tighten(self, change: Change) -> None:
        """Apply a bound that a recorded step proves for the current node."""
        self.current.changes.append(change)
        self.system.change(*change)

    def prove(self, evidence: Evidence) -> None:
        """Keep the evidence if it is the best so far for the current node."""
        if evidence.bound > self.current.evidence.bound:
            self.work += evidence.work - self.current.evidence.work
            self.current.evidence = evidence

    def is_closed(self, node: Node) -> bool:
        return bool(node.evidence.bound >= self.system.best)

    def branch(self, column: int, floor: int) -> tuple[Node, Node]:
        node = self.current
        self.work += node.evidence.work
        node.children = children = (
            Node(next(self._numbers), node, Change(column, True, floor)),
            Node(next(self._numbers), node, Change(column, False, floor + 1)),
        )
        return children

    def hand_down(self, node: Node) -> None:
        """Give a node's evidence to all below it that have none better."""
        waiting = list(node.children)
        while waiting:
            below = waiting.pop()
            if below.evidence.bound < node.evidence.bound:
                below.evidence = node.evidence
                waiting += below.children

    def fell(self) -> None:
        """Keep only the root."""
        self.visit(self.root)
        self.root.children = ()
        self.work = self.root.work + self.root.evidence.work

    def provable_bound(self, work: float = math.inf) -> Bound:
        """Return the best bound, up to the incumbent's value, that this much checking can prove."""
        frontier = [(self.root.evidence.bound, 0, self.root)]
        while True:
            bound, _, node = frontier[0]
            if bound >= self.system.best:
                return self.system.best
            if not node.children or work < 0:
                return bound
            heapq.heappop(frontier)
            work += node.evidence.work
            for child in node.children:
                work -= child.work + child.evidence.work
                heapq.heappush(frontier, (child.evidence.bound, child.number, child))
