"""Choosing windows: a home one around the region, and others at powers of 2 from it.

Steps that share a window share one drawing in a page, so few windows make a small page.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace, Point
from exactlp.rational import ONE, ZERO, bit_length, format_decimal
from exactlp.teaching.drawing.marks import log2
from exactlp.teaching.drawing.regions import landmarks
from exactlp.teaching.drawing.windows import Plane, Solid, Subject, Window

# By dimension. Faces in space take time quadratic in this.
MOST_HALFSPACES = {2: 20_000, 3: 120}
_MOST_BITS = 20_000


def can_draw(variables: int, halfspaces: int) -> bool:
    return halfspaces <= MOST_HALFSPACES.get(variables, -1)


def is_short_enough(halfspaces: Sequence[Halfspace]) -> bool:
    """Regions are cut out exactly, at the cost of many gcds for each number."""
    sizes = [bit_length(v) for h in halfspaces for v in (*h.coefficients, h.side)]
    return max(sizes, default=0) <= _MOST_BITS and sum(sizes) <= 200 * _MOST_BITS


class Camera:
    """With `to_scale`, circles stay round unless the region is very long."""

    def __init__(
        self, subject: Subject, focus: Iterable[Sequence[mpq]] = (), *, to_scale: bool = False
    ) -> None:
        n = len(subject.variables)
        self._subject, self._to_scale = subject, to_scale
        self._points = points = [*landmarks(subject.halfspaces, n), *focus] or [(ZERO,) * n]
        ranges = [(min(values), max(values)) for values in zip(*points)]
        spans = [b - a for a, b in ranges]
        spare = max(spans) or max(abs(a) for a, _ in ranges) or ONE
        self._centre = tuple([(a + b) / 2 for a, b in ranges])
        self._reach = [(span or spare) * mpq(5, 8) for span in spans]
        if subject.lattice:
            self._reach = [
                max(reach, span / 2 + ONE / 2) for reach, span in zip(self._reach, spans)
            ]
        if to_scale and max(self._reach) <= 5 * min(self._reach):
            shape = [ONE, mpq(4, 5)] if n == 2 else [ONE] * 3
            size = max(reach / share for reach, share in zip(self._reach, shape))
            self._reach = [size * share for share in shape]
        self._windows: dict[tuple[int, Point], Window] = {}
        self.home = self._window(0, self._centre)

    def around(self, points: Iterable[Sequence[mpq]]) -> Window:
        """Return a window that just holds the home one's points and these."""
        return Camera(self._subject, [*self._points, *points], to_scale=self._to_scale).home

    def holding(self, points: Iterable[Sequence[mpq]], anchor: Point | None = None) -> Window:
        """Return the nearest window that holds the points. It may close in on an `anchor`."""
        points = list(points)
        if anchor is not None and (level := self._level(points, anchor)) < 0:
            return self._window(level, anchor)
        return self._window(max(0, self._level(points, self._centre)), self._centre)

    def _level(self, points: Sequence[Sequence[mpq]], centre: Point) -> int:
        needed = max(
            (abs(v - c) / reach for x in points for v, c, reach in zip(x, centre, self._reach)),
            default=ZERO,
        )
        level = math.ceil(log2(needed)) if needed else 0
        return level + level % 2 if abs(level) > 3 else level

    def _window(self, level: int, centre: Point) -> Window:
        if (level, centre) not in self._windows:
            scale = mpq(2) ** level
            low = tuple([c - scale * reach for c, reach in zip(centre, self._reach)])
            high = tuple([c + scale * reach for c, reach in zip(centre, self._reach)])
            factor = format_decimal(mpq(2) ** abs(level), 5)
            zoom = f", zoomed {'out' if level > 0 else 'in'} {factor}×" if level else ""
            kind = Plane if len(centre) == 2 else Solid
            self._windows[level, centre] = kind(self._subject, low, high, zoom)
        return self._windows[level, centre]
