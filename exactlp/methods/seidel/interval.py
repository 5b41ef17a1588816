"""The one-dimensional problem: the values of t with slope·t <= room for every given pair.

One pass keeps the tightest limit on each side. Fractions are compared by cross-multiplying,
so whole data cost no gcd.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from gmpy2 import mpq


class End(NamedTuple):
    """The pair that sets one end of an interval, and its position among the pairs."""

    position: int
    slope: int | mpq
    room: int | mpq

    @property
    def value(self) -> mpq:
        return mpq(self.room) / self.slope


class Interval(NamedTuple):
    """An end is `None` if it is open. The rest holds only while `conflict` is empty.

    `conflict` has the positions of one pair that no t meets, or of an upper and a lower limit
    that cross: the first that arise.
    """

    lower: End | None
    upper: End | None
    conflict: tuple[int, ...] = ()


def clip(pairs: Iterable[tuple[int | mpq, int | mpq]]) -> Interval:
    """Intersect the limits slope·t <= room. Of equal limits, the first is kept."""
    lower = upper = None
    # 0·t <= 1 stands for an open end: the products below need no special case for it.
    low_slope = high_slope = 0
    low_room = high_room = 1
    for position, (slope, room) in enumerate(pairs):
        if slope > 0:
            if room * high_slope >= high_room * slope:
                continue
            upper, high_slope, high_room = End(position, slope, room), slope, room
        elif slope:
            if room * low_slope <= low_room * slope:
                continue
            lower, low_slope, low_room = End(position, slope, room), slope, room
        elif room < 0:
            return Interval(None, None, (position,))
        if lower and upper and low_room * high_slope < high_room * low_slope:
            return Interval(None, None, (upper.position, lower.position))
    return Interval(lower, upper)
