"""Turn what a search does into events and statistics, in the model's own terms."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from gmpy2 import mpq

from exactlp.events import integer as events
from exactlp.mip.domain import Bound, Change
from exactlp.mip.rows import Terms, WholeRow
from exactlp.mip.tree import Node
from exactlp.problem import Problem
from exactlp.proof import Number
from exactlp.rational import ZERO
from exactlp.run import Run
from exactlp.vector import Vector


class Reporter:
    """`problem` is the user's, even while a search is after any feasible point."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.run = run
        self.feasibility_only = False
        self._problem = problem
        self._directions: Sequence[Terms] = ()
        self.work = 0  # ticks of all searches so far: counted, and each about a microsecond
        for key in ("nodes", "cuts", "exact_solves"):
            run.statistics.setdefault(key, 0)  # with lazy rows, one run has many searches

    def count(self, key: str, amount: int = 1) -> None:
        self.run.statistics[key] += amount

    def started(self, directions: Sequence[Terms], *, resumed: bool = False) -> None:
        self._directions = directions
        if self.run.observer:
            dense = tuple(tuple(map(int, self._dense(*direction))) for direction in directions)
            self.run.observer(events.SearchStarted(dense, self.feasibility_only, resumed))

    def tightened(self, node: Node, changes: Iterable[Change], cause: Any) -> None:
        if self.run.observer and node.number >= 0:  # a node that only probes has no number
            for change in changes:
                self.run.observer(events.BoundTightened(node.number, self._half(change), cause))

    def cut(self, row: WholeRow, kind: Any, point: Sequence[Bound] | None) -> None:
        self.count("cuts")
        if self.run.observer:
            removed = None if point is None else self._point(point)
            for inequality in self._sides(row):
                self.run.observer(events.CutAdded(inequality, kind, removed))

    def enforced(self, node: Node, row: WholeRow) -> None:
        if self.run.observer:
            for inequality in self._sides(row):
                self.run.observer(events.BoundTightened(node.number, inequality, "indicator"))

    def solved(self, node: Node, point: Sequence[Bound], exact: bool) -> None:
        if self.run.observer:
            x = self._point(point)
            value = self._problem.value(Vector(x))
            self.run.observer(events.NodeSolved(node.number, x, value, exact))

    def branched(self, node: Node) -> None:
        if self.run.observer:
            down, up = sorted(node.children, key=lambda child: child.number)
            halves = self._case(down), self._case(up)
            self.run.observer(events.Branched(node.number, (down.number, up.number), halves))

    def closed(self, node: Node, uses_cutoff: bool) -> None:
        if self.run.observer:
            is_empty = node.bound == math.inf and not uses_cutoff
            self.run.observer(events.NodeClosed(node.number, "infeasible" if is_empty else "bound"))

    def incumbent(self, point: Vector, source: Any) -> None:
        value = self._problem.value(point)
        self.run.statistics["incumbent"] = value
        self._update_gap()
        if self.run.observer:
            self.run.observer(events.IncumbentFound(tuple(point), value, source))

    def bound(self, value: mpq | None) -> None:
        """Show a bound on the model's objective, or withdraw it."""
        if value is None or self.feasibility_only:
            self.run.statistics.pop("bound", None)
        else:
            self.run.statistics["bound"] = value
        self._update_gap()

    def _update_gap(self) -> None:
        """The gap is relative to the larger of the bound and the incumbent, in size."""
        figures = self.run.statistics
        if "bound" in figures and "incumbent" in figures:
            bound, incumbent = figures["bound"], figures["incumbent"]
            figures["gap"] = abs(bound - incumbent) / (max(abs(bound), abs(incumbent)) or 1)
        else:
            figures.pop("gap", None)

    def _sides(self, row: WholeRow) -> Iterator[events.Inequality]:
        coefficients = self._dense(row.columns, row.coefficients)
        if row.lower is not None and max(coefficients, default=1) <= 0:
            yield events.Inequality(tuple(-a for a in coefficients), "<=", -mpq(row.lower))
        elif row.lower is not None:
            yield events.Inequality(coefficients, ">=", mpq(row.lower))
        if row.upper is not None:
            yield events.Inequality(coefficients, "<=", mpq(row.upper))

    def _case(self, child: Node) -> events.Inequality:
        """A half that fixes several members of a set at 0 is shown as the sum of their bounds."""
        signs = {j: 1 if is_upper else -1 for (j, is_upper, _), _ in reversed(child.changes)}
        if len(signs) == 1:
            return self._half(child.branch)
        return events.Inequality(self._dense(list(signs), list(signs.values())), "<=", ZERO)

    def _half(self, change: Change) -> events.Inequality:
        direction = change.column - self._problem.column_count
        terms = ((change.column,), (1,)) if direction < 0 else self._directions[direction]
        relation: Any = "<=" if change.is_upper else ">="
        return events.Inequality(self._dense(*terms), relation, mpq(change.value))

    def _dense(self, columns: Sequence[int], coefficients: Sequence[Number]) -> tuple[mpq, ...]:
        dense = [ZERO] * self._problem.column_count
        for j, coefficient in zip(columns, coefficients):
            dense[j] = mpq(coefficient)
        return tuple(dense)

    def _point(self, point: Sequence[Bound]) -> tuple[mpq, ...]:
        return tuple(map(mpq, point[: self._problem.column_count]))
