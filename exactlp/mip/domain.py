"""The columns' bounds, and a trail that records each change with its reason."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from exactlp.problem import Problem
from exactlp.proof import Number

# A value of the objective or of a column. The named methods use no float but -inf and inf.
Bound: TypeAlias = Number | float
# The id of the row that implied a change. A branch has `None`, and so has a change that rests
# on more than one row.
Reason: TypeAlias = int | None


class Change(NamedTuple):
    """A new bound on a column."""

    column: int
    is_upper: bool
    value: Number

    def negated(self) -> Change:
        """Return the other half of a branch on an integer column."""
        return Change(self.column, not self.is_upper, self.value + (1 if self.is_upper else -1))


class Domain:
    """The model's columns come first, and then one for each lattice direction."""

    def __init__(self, problem: Problem, directions: int = 0) -> None:
        self.model_columns = problem.column_count
        self.integer = [*problem.integer, *[True] * directions]
        self.lower = [*map(plain, problem.column_lower), *[None] * directions]
        self.upper = [*map(plain, problem.column_upper), *[None] * directions]
        # The column and side of each change, the bound that it overwrote, and its reason.
        self.trail: list[tuple[int, bool, Number | None, Reason]] = []
        self.touched: set[int] = set()  # columns whose bounds a relaxation has yet to hear of

    def change(self, change: Change, reason: Reason = None) -> bool:
        """Apply a bound unless it is no tighter. Say whether it crosses the opposite one."""
        if not self.is_tighter(change):
            return False
        j, is_upper, value = change
        side = self.upper if is_upper else self.lower
        self.trail.append((j, is_upper, side[j], reason))
        side[j] = value
        self.touched.add(j)
        lower, upper = self.lower[j], self.upper[j]
        return lower is not None and upper is not None and bool(lower > upper)

    def is_tighter(self, change: Change) -> bool:
        j, is_upper, value = change
        old = (self.upper if is_upper else self.lower)[j]
        return old is None or bool(old > value if is_upper else old < value)

    def undo(self, length: int) -> None:
        """Take back the latest changes, until the trail has this length."""
        for j, is_upper, value, _ in reversed(self.trail[length:]):
            (self.upper if is_upper else self.lower)[j] = value
            self.touched.add(j)
        del self.trail[length:]

    def is_fixed(self, j: int) -> bool:
        return self.lower[j] is not None and self.lower[j] == self.upper[j]

    def is_binary(self, j: int) -> bool:
        return self.integer[j] and self.lower[j] == 0 and self.upper[j] == 1

    def width(self, j: int) -> Number | None:
        lower, upper = self.lower[j], self.upper[j]
        return None if lower is None or upper is None else upper - lower

    def free_integers(self) -> list[int]:
        return [j for j, whole in enumerate(self.integer) if whole and not self.is_fixed(j)]

    def are_integer(self, columns: Iterable[int]) -> bool:
        return all(map(self.integer.__getitem__, columns))

    def maximum(self, terms: Iterable[tuple[int, int]]) -> tuple[Number, list[int]]:
        """Return the terms' largest sum within the bounds, and the columns left out of it.

        Those are the ones that lack the bound which their sign calls for.
        """
        lower, upper = self.lower, self.upper
        largest: Number = 0
        unlimited = []
        for j, coefficient in terms:
            far = upper[j] if coefficient > 0 else lower[j]
            if far:
                largest += coefficient * far
            elif far is None and coefficient:
                unlimited.append(j)
        return largest, unlimited


def floor(value: Bound) -> int:
    """Round down to an `int`; `math.floor` gives an `mpz` for an `mpq`."""
    return int(value // 1)


def nearest(value: Bound) -> int:
    """Round to the nearest `int`, and a half upwards."""
    return floor(2 * value + 1) // 2


def plain(value: Number | None) -> Number:
    """Return a whole number as an `int`, which is quicker than an `mpq`, and `None` as it is."""
    return int(value) if value is not None and value.denominator == 1 else value
