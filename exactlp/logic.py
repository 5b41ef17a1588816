"""The three kinds of logical constraint that a `Problem` holds (docs/how-to/logic.md).

Each one only removes points. So the rows, bounds and integrality alone are a relaxation: a bound
that is proven without the logical constraints is true, but a point must be checked against them.
"""

from __future__ import annotations

import operator
from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.rational import ZERO


class Indicator(NamedTuple):
    """If the binary `column` equals `value`, then lower <= row·x <= upper."""

    name: str
    column: int
    value: int
    row: tuple[tuple[int, ...], tuple[mpq, ...]]
    lower: mpq | None
    upper: mpq | None


class SpecialOrderedSet(NamedTuple):
    """At most `type` of the columns are non-zero, and two must be neighbours (Beale, Tomlin).

    The columns stand in the order of their weights, which increase.
    """

    name: str
    type: int
    columns: tuple[int, ...]
    weights: tuple[mpq, ...]

    def allows(self, nonzero: Iterable[int]) -> bool:
        """Say whether the members at these places in `columns` may all be non-zero."""
        places = list(nonzero)
        return not places or max(places) - min(places) < self.type

    def excluded_by(self, places: Iterable[int]) -> list[int]:
        """Return the places of the members that are 0 if any one at these places is not."""
        near = {k + shift for k in places for shift in range(1 - self.type, self.type)}
        return [k for k in range(len(self.columns)) if k not in near]


class SemiContinuous(NamedTuple):
    """The column is 0, or between `lower` and `upper`. An integer one is called semi-integer.

    The column's own bounds hold in both cases, so they are normally this `hull`.
    """

    column: int
    lower: mpq | None
    upper: mpq | None

    def spans(self, value: mpq) -> bool:
        """Say whether a value lies between `lower` and `upper`."""
        return (self.lower is None or self.lower <= value) and (
            self.upper is None or value <= self.upper
        )

    @property
    def hull(self) -> tuple[mpq | None, mpq | None]:
        """The tightest bounds that allow 0 and the whole range."""
        lower, upper = self.lower, self.upper
        if lower is not None and upper is not None and lower > upper:
            return ZERO, ZERO
        return lower and min(lower, ZERO), upper and max(upper, ZERO)


def is_well_formed(entry: Indicator | SpecialOrderedSet | SemiContinuous, n: int) -> bool:
    """Say whether it suits a model of n columns. An indicator's row is validated as rows are."""
    if isinstance(entry, SpecialOrderedSet):
        columns, weights = entry.columns, entry.weights
        is_sound = (
            entry.type in (1, 2)
            and len(set(columns)) == len(columns) == len(weights)
            and {mpq}.issuperset(map(type, weights))
            and all(map(operator.lt, weights, weights[1:]))
        )
    else:
        columns = (entry.column,)
        is_sound = {type(entry.lower), type(entry.upper)} <= {mpq, type(None)}
    return (
        is_sound
        and all(type(j) is int and 0 <= j < n for j in columns)
        and type(getattr(entry, "name", "")) is str
        and getattr(entry, "value", 0) in (0, 1)
    )
