"""A cone in two or three dimensions, as its trace on the unit sphere."""

from __future__ import annotations

import math
from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace, Point
from exactlp.linalg.dense import dot
from exactlp.teaching.drawing.marks import Axis, Mark, Spot, Viewport
from exactlp.teaching.drawing.regions import planar_region

Direction = Sequence[float]

_HORIZON = mpq(10**4)  # on the tangent plane
_MOST_ROWS = 30


def _circle(start: float, end: float) -> list[Spot]:
    angles = [start + (end - start) * k / 96 for k in range(97)]
    return [(math.cos(t), math.sin(t)) for t in angles]


GLOBE = Viewport(
    "The search's cone, on the unit sphere",
    Axis("", mpq(-11, 8), mpq(11, 8)),
    Axis("", mpq(-11, 10), mpq(11, 10)),
    [Mark("line", "axis", _circle(0, 2 * math.pi))],
    framed=False,
)


def close_up(reach: float) -> Viewport:
    """The middle of the globe, `reach` radians up and down."""
    height = mpq(reach)
    across = Axis.of("radians", -height * 5 / 4, height * 5 / 4)
    return Viewport("The search's cone, close up", across, Axis.of("radians", -height, height), [])


def normalised(x: Sequence[mpq] | Direction) -> list[float]:
    """Return x at unit length in space. A vector of the plane gets a third coordinate of 0."""
    longest = max(map(abs, x)) or 1
    entries = [*(float(entry / longest) for entry in x), 0.0][:3]
    length = math.hypot(*entries) or 1
    return [entry / length for entry in entries]


class Sphere:
    """The half of the sphere around `pole`, turned so that the row with normal `guide` is upright.

    A cone of the plane is seen from above, as a wedge.
    """

    def __init__(self, pole: Direction, guide: Point) -> None:
        self._pole = normalised(pole) if len(pole) == 3 and any(pole) else [0.0, 0.0, 1.0]
        ups = [_cross(self._pole, v) for v in (normalised(guide), (1, 0, 0), (0, 1, 0))]
        self._up = normalised(next(up for up in ups if math.hypot(*up) > 0.1))
        self._right = _cross(self._up, self._pole)

    def dot(self, role: str, x: Point) -> Mark:
        u, v, depth = self._local(x)
        return Mark("dots", role if depth >= 0 else "behind", [(u, v)] * any(x))

    def horizons(self, role: str, normals: Sequence[Point]) -> list[Mark]:
        """The visible half of the great circle that bounds each row."""
        marks = []
        for u, v, depth in map(self._local, normals[:_MOST_ROWS]):
            if length := math.hypot(u, v):
                u, v = u / length, v / length
                arc = [
                    (-v * c - u * depth * s, u * c - v * depth * s) for c, s in _circle(0, math.pi)
                ]
                marks.append(Mark("line", role, arc))
        return marks

    def cone(self, role: str, normals: Sequence[Point]) -> list[Mark]:
        """The cone meets the tangent plane in a polygon, which is drawn back on the sphere."""
        local = [*map(self._local, normals)]
        rows = [Halfspace("", (mpq(-u), mpq(-v)), mpq(depth)) for u, v, depth in local]
        for a, b in ((1, 0), (0, 1), (-1, 0), (0, -1)):
            rows.append(Halfspace("", (mpq(a), mpq(b)), _HORIZON))
        corners = [normalised((s, t, mpq(1))) for s, t in planar_region(rows).points]
        spots: list[Spot] = []
        for start, end in zip(corners, corners[1:] + corners[:1]):
            spots += [(x, y) for x, y, _ in _great_arc(start, end, 5)]
        return [Mark("area", role, spots)] if spots else []

    def _local(self, x: Point) -> list[float]:
        entries = normalised(x)
        return [dot(axis, entries) for axis in (self._right, self._up, self._pole)]


def _great_arc(start: Direction, end: Direction, halvings: int) -> list[Direction]:
    if not halvings:
        return [start]
    middle = normalised([a + b for a, b in zip(start, end)])
    return _great_arc(start, middle, halvings - 1) + _great_arc(middle, end, halvings - 1)


def _cross(u: Direction, v: Direction) -> list[float]:
    return [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]]
