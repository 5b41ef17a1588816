"""A flat on which some inequalities are tight, and its best corner of the symbolic box.

The box is |x_j| <= M^j for j = 1..n, where M exceeds every number. The objective is the list
(c·x, -x_1, ..., -x_n), compared lexicographically, so every optimum is one point.

A flat is an origin and a direction for each variable that is still free. Making a row tight
eliminates the last free variable that it involves. That variable then depends on earlier ones
alone, so it stays inside its far larger box, whose sides never have to be tested. Each direction
points the way that gains, and the best corner is origin + Σ M^j·direction_j.

All entries are whole. They are minors of the tight rows, by Bareiss's exact division.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.linalg.dense import dot
from exactlp.methods.seidel.interval import Interval
from exactlp.rational import ONE

# a·x <= b is held as (a, -b), and a vector as (x, w, c·x), with w > 0 for the point x/w and w = 0
# for a direction. Their product leaves out the last entry, and is positive for a violation.
Row = tuple[int, ...]
Entries = Sequence[int]


class Tight(NamedTuple):
    """Inequality k, and the direction that it removed. No earlier tight row changes along that."""

    k: int
    row: Row
    pivot: Entries


class BoxedFlat(NamedTuple):
    origin: Entries
    directions: Sequence[Entries]  # the one with the highest power of M comes first
    tight: tuple[Tight, ...] = ()

    @classmethod
    def whole(cls, costs: Entries) -> BoxedFlat:
        """Return the whole space."""
        n = len(costs)
        units = [[0] * j + [1] + [0] * (n - j) + [costs[j]] for j in reversed(range(n))]
        return cls([0] * n + [1, 0], [gaining(unit) for unit in units])

    @property
    def leading(self) -> Entries:
        """The term of the corner that outweighs the rest."""
        return self.directions[0] if self.directions else self.origin

    @property
    def point(self) -> list[mpq]:
        *numerators, denominator, _ = self.origin
        return [mpq(numerator, denominator) for numerator in numerators]

    def violates(self, row: Row, checkpoint: Callable[[], None]) -> bool:
        """Tell whether the best corner lies outside the row."""
        checkpoint()
        for direction in self.directions:
            if slope := dot(row, direction):
                return bool(slope > 0)
        return bool(dot(row, self.origin) > 0)

    def crosses(self, row: Row) -> bool:
        return any(dot(row, direction) for direction in self.directions)

    def restrict(self, k: int, row: Row, checkpoint: Callable[[], None]) -> BoxedFlat:
        """Make inequality k tight. It must be violated if it does not cross this flat."""
        for place, pivot in enumerate(self.directions):  # noqa: B007
            checkpoint()
            if rate := dot(row, pivot):
                break
        else:
            raise Contradiction(self, k, row)
        divisor = self.origin[-2] if rate > 0 else -self.origin[-2]

        def project(vector: Entries) -> Entries:
            checkpoint()
            slope = sum(map(mul, row, vector))
            return [(rate * v - slope * p) // divisor for v, p in zip(vector, pivot)]

        others = (*self.directions[:place], *self.directions[place + 1 :])
        directions = [gaining(project(direction)) for direction in others]
        return BoxedFlat(project(self.origin), directions, (*self.tight, Tight(k, row, pivot)))

    def best_end(
        self,
        interval: Interval,
        order: Sequence[int],
        rows: Sequence[Row],
        checkpoint: Callable[[], None],
    ) -> BoxedFlat:
        """Return the optimum on a line, given the interval that the rows in `order` leave of it."""
        if interval.conflict:
            ends = [order[position] for position in interval.conflict]
            k = ends.pop()
            flat = self.restrict(ends[0], rows[ends[0]], checkpoint) if ends else self
            raise Contradiction(flat, k, rows[k])
        if interval.upper is None:
            return self
        k = order[interval.upper.position]
        return self.restrict(k, rows[k], checkpoint)

    def multipliers(self, target: Entries) -> dict[int, mpq]:
        """Write `target` as a sum of the tight rows, which their pivots make triangular."""
        y: dict[int, mpq] = {}
        for place in reversed(range(len(self.tight))):
            k, row, pivot = self.tight[place]
            later = sum(y[other.k] * dot(other.row, pivot) for other in self.tight[place + 1 :])
            y[k] = mpq(dot(target, pivot) - later) / dot(row, pivot)
        return y


class Contradiction(Exception):
    """Inequality k fails all over a flat, so the problem is infeasible."""

    def __init__(self, flat: BoxedFlat, k: int, row: Row) -> None:
        super().__init__()
        self.flat, self.k, self.row = flat, k, row

    def farkas(self) -> dict[int, mpq]:
        """No multiplier is negative: each row was made tight because an optimum violated it."""
        return self.flat.multipliers([-a for a in self.row]) | {self.k: ONE}


def gaining(direction: Entries) -> Entries:
    """Return the direction or its opposite, whichever improves the lexicographic objective."""
    gain = direction[-1] or -next(filter(None, direction))
    return direction if gain > 0 else [-entry for entry in direction]
