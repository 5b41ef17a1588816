"""The rows known so far, and the only place that asks the oracle.

Invariant: the known rows hold on the whole region P, so their polyhedron Q contains it. The oracle
is asked only about points of Q, so each row that it returns is new.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gmpy2 import mpq

from exactlp.errors import InputError
from exactlp.events.subsystem import Point
from exactlp.linalg.dense import dot
from exactlp.matrix import Sparse
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.polynomial.system import InequalitySystem, Row
from exactlp.problem import Problem, unique_names
from exactlp.rational import ZERO, format_short
from exactlp.run import Run
from exactlp.text import clipped


@dataclass(frozen=True)
class Reply:
    """The row that an oracle has returned."""

    name: str | None
    entries: Sparse
    lower: mpq | None
    upper: mpq | None

    def activity(self, x: Sequence[mpq]) -> mpq:
        return ZERO + dot(self.entries[1], map(x.__getitem__, self.entries[0]))

    def cuts_off(self, x: Sequence[mpq]) -> bool:
        value = self.activity(x)
        is_below = self.lower is not None and value < self.lower
        return is_below or (self.upper is not None and value > self.upper)

    @property
    def called(self) -> str:
        return "a row" if self.name is None else f"the row '{clipped(self.name)}'"

    def violated_side(self, x: Sequence[mpq], accepted: Sequence[mpq] | None) -> Reply:
        """Return the side that cuts off x, or say how the oracle has broken its contract."""
        value = self.activity(x)
        if not self.cuts_off(x):
            raise InputError(
                f"the oracle returned {self.called} that the point does not violate (its left side "
                f"is {format_short(value)} there); return None for a point that meets every row"
            )
        if accepted is not None and self.cuts_off(accepted):
            raise InputError(
                f"the oracle returned {self.called} that cuts off a point it had accepted"
            )
        is_upper = self.upper is not None and value > self.upper
        return replace(self, lower=None) if is_upper else replace(self, upper=None)


def with_replies(problem: Problem, replies: Sequence[Reply]) -> Problem:
    names = [reply.name or f"cut{k}" for k, reply in enumerate(replies, 1)]
    return problem.replace(
        rows=(*problem.rows, *[reply.entries for reply in replies]),
        row_lower=(*problem.row_lower, *[reply.lower for reply in replies]),
        row_upper=(*problem.row_upper, *[reply.upper for reply in replies]),
        row_names=unique_names([*problem.row_names, *names], "r"),
    )


Separator = Callable[[Point], Reply | None]


class Kept:
    """`problem` is the model with the oracle's rows so far, and `system` its whole form."""

    def __init__(
        self, problem: Problem, separate: Separator, max_entry: int | None, run: Run
    ) -> None:
        self.max_entry = max_entry
        self.best: Point | None = None  # of the points that the oracle has accepted
        self.added: list[tuple[str, Row, int]] = []  # the oracle's rows, in whole numbers
        self._separate, self._run = separate, run
        self._replies: list[Reply] = []
        self.problem = self._model = problem
        run.statistics |= {"oracle_calls": 0, "oracle_rows": 0}

    def start(self) -> None:
        self.form = Inequalities.of(self.problem, self._run)
        self.system = InequalitySystem.of(self.form)

    def accepts(self, x: Sequence[mpq]) -> bool:
        """Ask about a point of Q. If the oracle refuses it, keep the row."""
        point, costs = tuple(x), self.system.costs
        if point == self.best:
            return True
        self._run.checkpoint()
        self._run.statistics["oracle_calls"] += 1
        reply = self._separate(point)
        if reply is None:
            if self.best is None or dot(costs, point) >= dot(costs, self.best):
                self.best = point
            return True
        self._keep(reply, point)
        return False

    def _keep(self, reply: Reply, x: Point) -> None:
        self._replies.append(reply.violated_side(x, self.best))
        self._run.statistics["oracle_rows"] += 1
        self.problem = with_replies(self._model, self._replies)
        self.start()
        k = self.form.lines.index(self.problem.row_count - 1)
        row, side = self.system.rows[k], self.system.sides[k]
        largest = max(map(abs, (*row, side)))
        if self.max_entry is not None and largest > self.max_entry:
            raise InputError(
                f"the oracle returned {reply.called} which, cleared of denominators, has an "
                f"entry of {format_short(largest)}, past max_entry = {format_short(self.max_entry)}"
            )
        self.added.append((self.system.names[k], row, side))
