"""The planar algorithm, which needs no box.

A one-dimensional problem first looks for a direction that gains and meets no row. If there is
one, the problem is unbounded or infeasible. If there is none, two rows bound the objective, and
their vertex starts the insertions. A violated row costs one pass over the earlier rows, to find
the best point of its line; of equally good points the lexicographically least is taken. In
random order the i-th insertion is violated with probability at most 2/i.

Source: T. Mchedlidze's lecture on linear programming (KIT, 2018), after R. Seidel (1991).
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from random import Random

from gmpy2 import mpq

from exactlp.linalg.dense import dot
from exactlp.methods.seidel.flat import BoxedFlat, Entries, Row, gaining
from exactlp.methods.seidel.interval import Interval, clip
from exactlp.methods.seidel.ledger import Ledger
from exactlp.rational import ZERO
from exactlp.run import Run


class Planar:
    """One problem in two variables."""

    def __init__(self, rows: Sequence[Row], costs: Entries, run: Run, ledger: Ledger) -> None:
        self._rows, self._run, self._ledger = rows, run, ledger
        # With a constant objective any direction leads to a feasible point.
        self._goal = costs if any(costs) else (-1, 0)
        self._plane = BoxedFlat.whole(self._goal)

    def solve(self, shuffle: bool) -> BoxedFlat:
        """Return the optimum, which has a direction if it lies at infinity."""
        p, q = self._goal
        # The directions that gain are (p, q) + t·(q, -p). A row that faces (p, q) squarely
        # stops them all but gives no vertex, so it is left out of this test.
        turns = clip(
            (slope, -a * p - b * q) if (slope := a * q - b * p) else (0, 0)
            for a, b, _ in self._rows
        )
        if turns.conflict:
            self._ledger.direction_test(self._goal, None, turns.conflict)
            return self._insert_all(turns.conflict, shuffle)
        if (cap := self._lowest_cap()) is not None:
            # Any feasible point can move along a direction of the interval until it meets the cap.
            self._ledger.direction_test(self._goal, None, [cap])
            return self._on_boundary(cap, range(len(self._rows)))
        t = _nearest_to_zero(turns)
        dx, dy = int((p + t * q) * t.denominator), int((q - t * p) * t.denominator)
        self._ledger.direction_test(self._goal, (dx, dy), [])
        return self._along_ray(dx, dy)

    def _insert_all(self, pair: tuple[int, ...], shuffle: bool) -> BoxedFlat:
        rows, ledger = self._rows, self._ledger
        rest = [k for k in range(len(rows)) if k not in pair]
        if shuffle:  # the pair does not depend on the order, as backwards analysis requires
            Random(self._run.seed).shuffle(rest)
        order = [*pair, *rest]
        vertex = self._on_boundary(pair[0], pair[1:])
        ledger.start(vertex)
        x, y, w, _ = vertex.origin
        for position, k in enumerate(rest, 2):
            a, b, c = rows[k]
            if a * x + b * y + c * w > 0:
                vertex = ledger.resolve(k, partial(self._on_boundary, k, order[:position]))
                x, y, w, _ = vertex.origin
            else:
                ledger.keep(k, vertex)
        return vertex

    def _on_boundary(self, k: int, earlier: Sequence[int]) -> BoxedFlat:
        line = self._plane.restrict(k, self._rows[k], self._run.checkpoint)
        return self._best_on_line(line, earlier)

    def _best_on_line(self, line: BoxedFlat, order: Sequence[int]) -> BoxedFlat:
        (x, y, w, _), (dx, dy, _, _) = line.origin, line.leading
        interval = clip(
            (a * dx + b * dy, -(a * x + b * y + c * w))
            for a, b, c in map(self._rows.__getitem__, order)
        )
        return line.best_end(interval, order, self._rows, self._run.checkpoint)

    def _lowest_cap(self) -> int | None:
        """Return the tightest row whose normal is a positive multiple of the goal."""
        p, q = self._goal
        lowest = clip(
            (height, -c) if a * q == b * p and (height := a * p + b * q) > 0 else (0, 0)
            for a, b, c in self._rows
        ).upper
        return None if lowest is None else lowest.position

    def _along_ray(self, dx: int, dy: int) -> BoxedFlat:
        """Far along the ray only the rows parallel to it matter, and they limit a line across."""
        parallel = [k for k, (a, b, _) in enumerate(self._rows) if not a * dx + b * dy]
        ray, across = ([u, v, 0, dot(self._goal, (u, v))] for u, v in ((dx, dy), (dy, -dx)))
        start = self._best_on_line(BoxedFlat(self._plane.origin, [gaining(across)]), parallel)
        return start._replace(directions=[ray, *start.directions])


def _nearest_to_zero(interval: Interval) -> mpq:
    t = ZERO if interval.lower is None else max(ZERO, interval.lower.value)
    return t if interval.upper is None else min(t, interval.upper.value)
