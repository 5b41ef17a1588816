"""The systems that the ellipsoid method and the perceptron search in, in words and in pictures."""

from __future__ import annotations

from collections.abc import Sequence

from gmpy2 import mpq

from exactlp.events.subsystem import Halfspace, Point, Subsystem
from exactlp.linalg.dense import dot
from exactlp.teaching.document import names
from exactlp.teaching.drawing.windows import Subject
from exactlp.text import counted

PURPOSES = {
    "model": "a point of the model",
    "ray": "an improving ray",
    "dual": "dual multipliers",
    "witness": "Farkas multipliers",
    "cone": "a point of the cone",
}


def describe(system: Subsystem) -> str:
    text = f"The variables are {names(system.variables)}"
    if system.dimension < len(system.variables):
        text += f"; the equations leave {counted(system.dimension, 'dimension')}"
    return f"{text}."


class Coordinates:
    """A subsystem in its own variables if they can be drawn, and otherwise in its free ones."""

    def __init__(self, system: Subsystem) -> None:
        self._system = system
        self._is_whole = len(system.variables) in (2, 3)
        self.kept = range(len(system.variables)) if self._is_whole else system.free

    def subject(self) -> Subject:
        system = self._system
        title = f"The search for {PURPOSES[system.purpose]}"
        rows = [h for h in map(self.halfspace, system.rows) if any(h.coefficients) or h.side < 0]
        return Subject([system.variables[j] for j in self.kept], rows, title)

    def point(self, x: Sequence[mpq]) -> Point:
        return tuple([x[j] for j in self.kept])

    def matrix(self, rows: Sequence[Point]) -> list[Point]:
        return [self.point(rows[j]) for j in self.kept]

    def halfspace(self, h: Halfspace) -> Halfspace:
        if self._is_whole:
            return h
        coefficients = tuple([dot(h.coefficients, axis) for axis in self._system.axes])
        return Halfspace(h.name, coefficients, h.side - dot(h.coefficients, self._system.origin))
