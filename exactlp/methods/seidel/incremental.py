"""Seidel's incremental algorithm in any dimension.

Invariant: the optimum is that of the inequalities inserted so far. If it violates the next one,
the new optimum lies on that one's boundary: the same problem, with one variable fewer and the
earlier inequalities. So the recursion ends. In random order the i-th insertion is violated with
probability at most n/i, and m inequalities take O(n!·m) expected tests.

Source: R. Seidel, "Small-dimensional linear programming and convex hulls made easy" (1991),
as presented in T. Mchedlidze's lecture on linear programming (KIT, 2018).
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul

from exactlp.methods.seidel.flat import BoxedFlat, Row
from exactlp.methods.seidel.interval import clip
from exactlp.methods.seidel.ledger import Ledger
from exactlp.run import Run


class Incremental:
    """The optimum on a flat of a growing list of inequalities.

    With `move_to_front`, a violated inequality is tried first in later subproblems.
    """

    def __init__(
        self, rows: Sequence[Row], space: BoxedFlat, run: Run, ledger: Ledger, move_to_front: bool
    ) -> None:
        self.rows, self.optimum = rows, space
        self._space, self._ledger, self._checkpoint = space, ledger, run.checkpoint
        self._move_to_front = move_to_front
        self._order: list[int] = []
        ledger.statistics["subproblems"] = 0
        ledger.start(space)

    def insert(self, k: int) -> None:
        position = len(self._order)
        self._order.append(k)
        if self.optimum.violates(self.rows[k], self._checkpoint):
            self.optimum = self._ledger.resolve(k, lambda: self._on_boundary(self._space, position))
        else:
            self._ledger.keep(k, self.optimum)

    def _on_boundary(self, flat: BoxedFlat, position: int) -> BoxedFlat:
        """Optimise where the inequality at `position` is tight, subject to those before it."""
        self._ledger.statistics["subproblems"] += 1
        k = self._order[position]
        boundary = flat.restrict(k, self.rows[k], self._checkpoint)
        solve = self._solve_line if len(boundary.directions) == 1 else self._solve
        optimum = solve(boundary, position)
        if self._move_to_front:
            self._order.insert(0, self._order.pop(position))
        return optimum

    def _solve(self, flat: BoxedFlat, count: int) -> BoxedFlat:
        rows, order = self.rows, self._order
        optimum, leading = flat, flat.leading
        for position in range(count):
            row = rows[order[position]]
            excess = sum(map(mul, row, leading))
            if excess > 0 or (not excess and optimum.violates(row, self._checkpoint)):
                optimum = self._on_boundary(flat, position)
                leading = optimum.leading
        return optimum

    def _solve_line(self, line: BoxedFlat, count: int) -> BoxedFlat:
        origin, direction = line.origin, line.leading
        interval = clip(
            (sum(map(mul, row, direction)), -sum(map(mul, row, origin)))
            for row in map(self.rows.__getitem__, self._order[:count])
        )
        return line.best_end(interval, self._order, self.rows, self._checkpoint)
