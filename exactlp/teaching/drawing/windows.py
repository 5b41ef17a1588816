"""A box in two or three dimensions, seen on paper. Shapes are clipped to it exactly."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import product
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace, Point
from exactlp.linalg.dense import dot
from exactlp.methods.seidel.regions import Kind
from exactlp.rational import ZERO, format_decimal
from exactlp.teaching.drawing.marks import Axis, Mark, Picture, Spot, Viewport, log2
from exactlp.teaching.drawing.regions import face, negated, opposite, planar_region, unit
from exactlp.text import clipped

_MOST_LINES = 30
_MOST_LABELS = 12
_MOST_LATTICE_POINTS = 900
_ARC = 96
_SHAPES = {
    Kind.EMPTY: "The region is empty",
    Kind.POINT: "The region is one point",
    Kind.SEGMENT: "The region is a segment",
    Kind.RAY: "The region is a ray",
    Kind.LINE: "The region is a line",
    Kind.POLYGON: "The feasible region",
}


class Subject(NamedTuple):
    """A system of inequalities to draw."""

    variables: Sequence[str]
    halfspaces: Sequence[Halfspace]
    title: str = ""  # by default, the kind of region
    lattice: bool = False


class Window(ABC):
    def __init__(self, subject: Subject, low: Point, high: Point, zoom: str = "") -> None:
        self.subject, self.low, self.high, self._zoom = subject, low, high, zoom
        self.widths = [b - a for a, b in zip(low, high)]
        n = len(low)
        self.walls = [Halfspace("", unit(j, n), high[j]) for j in range(n)]
        self.walls += [Halfspace("", negated(unit(j, n)), -low[j]) for j in range(n)]

    @property
    @abstractmethod
    def view(self) -> Viewport: ...

    @property
    @abstractmethod
    def _projection(self) -> tuple[Point, Point]:
        """The linear part of `place`."""

    @abstractmethod
    def place(self, x: Sequence[mpq]) -> Spot: ...

    @abstractmethod
    def area(self, role: str, halfspaces: Sequence[Halfspace]) -> list[Mark]: ...

    def boundary(self, role: str, h: Halfspace) -> list[Mark]:
        return self.area(role, [h, opposite(h)]) if any(h.coefficients) else []

    def picture(self, marks: Iterable[Mark]) -> Picture:
        return Picture(self.view, list(marks))

    def dots(self, role: str, points: Iterable[Sequence[mpq]]) -> Mark:
        return Mark("dots", role, [self.place(x) for x in points if self.holds(x)])

    def path(self, role: str, points: Iterable[Sequence[mpq]]) -> Mark:
        return Mark("line", role, list(map(self.place, points)))

    def arrow(self, role: str, start: Sequence[mpq], end: Sequence[mpq]) -> Mark:
        return Mark("arrow", role, [self.place(start), self.place(end)] * (start != end))

    def label(self, x: Sequence[mpq], text: str) -> Mark:
        return Mark("label", "note", [self.place(x)] * self.holds(x), text)

    def holds(self, x: Sequence[mpq]) -> bool:
        return all(a <= value <= b for a, value, b in zip(self.low, x, self.high))

    def ray(self, role: str, x: Sequence[mpq], d: Sequence[mpq]) -> list[Mark]:
        """An arrow from x along d, nearly to the wall."""
        if not any(d) or not self.holds(x):
            return []
        room = min(
            ((b if rate > 0 else a) - value) / rate
            for a, b, value, rate in zip(self.low, self.high, x, d)
            if rate
        )
        tip = [value + room * rate * 9 / 10 for value, rate in zip(x, d)]
        return [self.arrow(role, x, tip)]

    def ellipse(self, role: str, centre: Point, matrix: Sequence[Point]) -> list[Mark]:
        """The outline of {centre + Ju : |u| <= 1}, where JJᵀ is the matrix."""
        spots = self._arc(centre, matrix, 0, 2 * math.pi)
        return [Mark("line", role, spots)] if spots else []

    def kept_part(
        self, centre: Point, matrix: Sequence[Point], normal: Point, depth: mpq
    ) -> list[Mark]:
        """The part of an ellipse that a cut keeps. An outline in space cannot show it."""
        return []

    def _factor(self, matrix: Sequence[Point]) -> tuple[mpq, mpq, mpq]:
        """Return (a, b, c) with the projected matrix equal to LLᵀ, L = [[√a, 0], [b√a, √c]]."""
        (p, q), (_, r) = (
            [dot(u, [dot(row, v) for row in matrix]) for v in self._projection]
            for u in self._projection
        )
        return (p, q / p, r - q * q / p) if p else (ZERO, ZERO, r)

    def _arc(self, centre: Point, matrix: Sequence[Point], start: float, end: float) -> list[Spot]:
        if any(matrix[j][j] > (1000 * width) ** 2 for j, width in enumerate(self.widths)):
            return []
        a, b, c = self._factor(matrix)
        across, shear, up = math.sqrt(a), math.sqrt(a * b * b) * (1 if b > 0 else -1), math.sqrt(c)
        x, y = self.place(centre)
        angles = [start + (end - start) * k / _ARC for k in range(_ARC + 1)]
        return [
            (x + across * math.cos(t), y + shear * math.cos(t) + up * math.sin(t)) for t in angles
        ]


class Plane(Window):
    @cached_property
    def _axes(self) -> list[Axis]:
        labels = [clipped(variable, 30) for variable in self.subject.variables]
        return list(map(Axis.of, labels, self.low, self.high))

    @property
    def _projection(self) -> tuple[Point, Point]:
        return (1 / self._axes[0].unit, ZERO), (ZERO, 1 / self._axes[1].unit)

    def place(self, x: Sequence[mpq]) -> Spot:
        return self._axes[0].place(x[0]), self._axes[1].place(x[1])

    def area(self, role: str, halfspaces: Sequence[Halfspace]) -> list[Mark]:
        spots = list(map(self.place, planar_region([*halfspaces, *self.walls]).points))
        if len(spots) > 2:
            return [Mark("area", role, spots)]
        return [Mark("line" if len(spots) == 2 else "dots", role, spots)] if spots else []

    def kept_part(
        self, centre: Point, matrix: Sequence[Point], normal: Point, depth: mpq
    ) -> list[Mark]:
        a, b, c = self._factor(matrix)
        u, v = (w * axis.unit for w, axis in zip(normal, self._axes))
        # On the unit circle the cut's normal is Lᵀw. Its entries are found from their squares.
        first, second = a * (u + b * v) ** 2, c * v * v
        if not first + second:
            return []
        cosine = math.sqrt(first / (first + second)) * (1 if u + b * v > 0 else -1)
        sine = math.sqrt(second / (first + second)) * (1 if v > 0 else -1)
        middle, half = math.atan2(sine, cosine) + math.pi, math.acos(depth)
        spots = self._arc(centre, matrix, middle - half, middle + half)
        return [Mark("area", "kept", spots)] if spots else []

    @cached_property
    def view(self) -> Viewport:
        halfspaces = self.subject.halfspaces
        region = planar_region(halfspaces)
        marks = self.area("region", halfspaces)
        for k in region.witness:
            marks += self.area("allowed", [halfspaces[k]])
        needed = [halfspaces[k] for k in (*region.edges, *region.witness)]
        drawn = next((some for some in (halfspaces, needed) if len(some) <= _MOST_LINES), ())
        lines = [(h, line) for h in drawn for line in self.boundary("row", h)]
        marks += [line for _, line in lines if line.kind == "line"]
        named = {h.name: line for h, line in lines if h.name and line.kind == "line"}
        if len(named) <= _MOST_LABELS:
            marks += [_along(line, clipped(text, 20)) for text, line in named.items()]
        title = self.subject.title or _SHAPES.get(region.kind, "The region is unbounded")
        return Viewport(title + self._zoom, self._axes[0], self._axes[1], marks + self._lattice())

    def _lattice(self) -> list[Mark]:
        ends = [(int(-(-a // 1)), int(b // 1) + 1) for a, b in zip(self.low, self.high)]
        counts = [max(1, b - a) for a, b in ends]
        if not self.subject.lattice or math.prod(counts) > _MOST_LATTICE_POINTS:
            return []
        return [self.dots("lattice", product(*[map(mpq, range(a, b)) for a, b in ends]))]


class Solid(Window):
    """The box as a unit cube, seen from (12, 5, 5.4) with the third variable upwards."""

    _RIGHT = (mpq(-5, 13), mpq(12, 13), ZERO)
    _UP = (mpq(-60, 169), mpq(-25, 169), mpq(12, 13))
    _EYE = (mpq(144, 169), mpq(60, 169), mpq(5, 13))

    @cached_property
    def _projection(self) -> tuple[Point, Point]:
        right, up = (
            tuple([a / width for a, width in zip(line, self.widths)])
            for line in (self._RIGHT, self._UP)
        )
        return right, up

    @cached_property
    def _axes(self) -> tuple[Axis, Axis]:
        return Axis("", mpq(-65, 100), mpq(125, 100)), Axis("", mpq(-55, 100), mpq(1065, 1000))

    def place(self, x: Sequence[mpq]) -> Spot:
        inside = [value - a for value, a in zip(x, self.low)]
        (right, up), (across, upwards) = self._projection, self._axes
        return across.place(dot(right, inside)), upwards.place(dot(up, inside))

    def area(self, role: str, halfspaces: Sequence[Halfspace]) -> list[Mark]:
        return [
            Mark("area" if len(spots) > 2 else "line" if len(spots) == 2 else "dots", role, spots)
            for _, spots in self._faces(halfspaces)
        ]

    def _faces(self, halfspaces: Sequence[Halfspace]) -> list[tuple[Halfspace, list[Spot]]]:
        """Return the faces of the highest dimension, each once, with those in front last."""
        every = [*halfspaces, *self.walls]
        faces: dict[frozenset[Point], tuple[Halfspace, list[Point]]] = {}
        for h in sorted(every, key=self._is_in_front, reverse=True):
            if corners := face(h, every):
                faces.setdefault(frozenset(corners), (h, corners))
        least = min(3, max(map(len, faces), default=0))
        return [
            (h, list(map(self.place, corners)))
            for h, corners in reversed(faces.values())
            if len(corners) >= least
        ]

    def _is_in_front(self, h: Halfspace) -> bool:
        return bool(dot(h.coefficients, [e * w for e, w in zip(self._EYE, self.widths)]) > 0)

    @cached_property
    def view(self) -> Viewport:
        faces = self._faces(self.subject.halfspaces)
        marks = self._frame()
        for h, spots in faces:
            if len(spots) < 3:
                marks.append(Mark("line" if len(spots) == 2 else "dots", "region", spots))
            elif not self._is_in_front(h):
                marks.append(Mark("line", "hidden", [*spots, spots[0]]))
            else:
                marks.append(Mark("area", "region", spots))
                if h not in self.walls:
                    marks.append(Mark("line", "row", [*spots, spots[0]]))
                has_room = all(max(values) - min(values) > 0.15 for values in zip(*spots))
                if h.name and has_room and len(faces) <= 2 * _MOST_LABELS:
                    x, y = (sum(values) / len(spots) for values in zip(*spots))
                    marks.append(Mark("label", "row", [(x, y)], clipped(h.name, 20)))
        every = [*self.subject.halfspaces, *self.walls]
        is_cut_off = any(face(wall, every) for wall in self.walls)
        title = "The region goes on beyond this box" if is_cut_off else "The feasible region"
        title = self.subject.title or (title if faces else _SHAPES[Kind.EMPTY])
        return Viewport(title + self._zoom, *self._axes, marks, framed=False, aspect=0.85)

    def _frame(self) -> list[Mark]:
        """Three axes from a corner just inside the box, each with its variable and range."""
        first = [a + width / 10 for a, width in zip(self.low, self.widths)]
        marks = []
        for j, (variable, width) in enumerate(zip(self.subject.variables, self.widths)):
            tick, tip, beyond = (
                [a + width * share * (k == j) for k, a in enumerate(first)]
                for share in (mpq(8, 10), mpq(19, 20), mpq(21, 20))
            )
            digits = min(12, 3 + int(log2(1 + abs(first[j]) / width) / 3))
            low, high = (
                format_decimal(end[j], digits + 2 * (width > 1000)) for end in (first, tick)
            )
            marks += [self.arrow("axis", first, tip), self.dots("axis", [tick])]
            text = f"{clipped(variable, 16)}\n{low} to {high}"
            marks.append(Mark("label", "row", [self.place(beyond)], text))
        return marks


def _along(line: Mark, text: str) -> Mark:
    """A label that may sit anywhere on a segment, by preference near an end."""
    (x, y), (far_x, far_y) = line.spots
    shares = (0.95, 0.05, 0.88, 0.12, 0.8, 0.2, 0.7, 0.3, 0.6, 0.4, 0.5)
    return Mark("label", "row", [(x + t * (far_x - x), y + t * (far_y - y)) for t in shares], text)
