"""The counters and events of one run."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gmpy2 import mpq

from exactlp.events import seidel as events
from exactlp.linalg.dense import dot
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.seidel.flat import BoxedFlat, Contradiction, Entries
from exactlp.run import Run


class Ledger:
    """Counts insertions and re-solves, and tells the observer of them if there is one."""

    def __init__(self, form: Inequalities, run: Run) -> None:
        self._form, self._run = form, run
        self.statistics = run.statistics
        self.statistics["resolves"] = 0

    def start(self, optimum: BoxedFlat) -> None:
        if self._run.observer is not None:
            self._run.observer(events.Start(self._optimum(optimum)))

    def direction_test(self, goal: Entries, ray: Entries | None, bounding: Iterable[int]) -> None:
        if self._run.observer is not None:
            halfspaces = tuple(map(self._halfspace, bounding))
            direction = None if ray is None else _exact(ray)
            self._run.observer(events.DirectionTest(_exact(goal), direction, halfspaces))

    def keep(self, k: int, optimum: BoxedFlat) -> None:
        """Record the insertion of an inequality that the optimum meets."""
        self.statistics["iterations"] += 1
        if self._run.observer is not None:
            self._report(k, False, optimum)
        if not self.statistics["iterations"] % 256:
            self._run.checkpoint()

    def resolve(self, k: int, subproblem: Callable[[], BoxedFlat]) -> BoxedFlat:
        """Record the insertion of a violated inequality, and return the new optimum."""
        self.statistics["iterations"] += 1
        self.statistics["resolves"] += 1
        try:
            optimum = subproblem()
        except Contradiction:
            self._report(k, True, None)
            raise
        self._report(k, True, optimum)
        return optimum

    def scan(self, tested: int, violated: int) -> None:
        if self._run.observer is not None:
            self._run.observer(events.Scan(tested, violated))

    def _report(self, k: int, violated: bool, optimum: BoxedFlat | None) -> None:
        if self._run.observer is not None:
            after = None if optimum is None else self._optimum(optimum)
            number = self.statistics["iterations"]
            self._run.observer(events.Insertion(number, self._halfspace(k), violated, after))

    def _halfspace(self, k: int) -> events.HalfSpace:
        origin, row, side = self._form.origin(k), self._form.rows[k], self._form.sides[k]
        return events.HalfSpace(origin.name, origin.is_row, origin.is_upper, _exact(row), mpq(side))

    def _optimum(self, flat: BoxedFlat) -> events.Optimum:
        costs, point = self._form.costs, tuple(flat.point)
        is_finite = not any(dot(costs, direction) for direction in flat.directions)
        return events.Optimum(
            point,
            tuple(_exact(direction[:-2]) for direction in flat.directions),
            self._form.value(dot(costs, point)) if is_finite else None,
            tuple(self._halfspace(tight.k) for tight in flat.tight),
        )


def _exact(entries: Entries) -> events.Point:
    return tuple(map(mpq, entries))
