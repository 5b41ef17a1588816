"""A worker's node selection. Depth first leaves few nodes open, and each starts near the last."""

from __future__ import annotations

from typing import Any

from exactlp.mip.kernel import Kernel
from exactlp.mip.selection import OpenNodes
from exactlp.mip.tree import Node


class DepthFirst(OpenNodes):
    def __init__(self, kernel: Kernel, first: Node) -> None:
        super().__init__(kernel)
        self._stack = [(first, kernel.reporter.work)]  # each with the time at which it was made

    @property
    def waited(self) -> int:
        """The ticks that the next node's sibling took, which is a guess at its own size."""
        return self._kernel.reporter.work - self._stack[-1][1]

    def push(self, near: Node, far: Node, basis: Any) -> None:
        far.basis = basis
        self._stack += [(node, self._kernel.reporter.work) for node in (far, near)]

    def peek(self) -> Node | None:
        while self._stack and self._kernel.tree.is_closed(self._stack[-1][0]):
            self._stack.pop()[0].basis = None
        return self._stack[-1][0] if self._stack else None

    def pop(self) -> Node | None:
        return self.peek() and self._stack.pop()[0]
