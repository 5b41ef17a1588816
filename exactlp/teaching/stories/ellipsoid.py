"""Cuts, the ellipsoids that they leave, and the step from a centre to a vertex."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from gmpy2 import isqrt, mpq

from exactlp.events import Event
from exactlp.events import ellipsoid as events
from exactlp.events.subsystem import Halfspace, Point
from exactlp.linalg.dense import dot
from exactlp.methods.polynomial.bounds import bit_bound
from exactlp.problem import Problem
from exactlp.rational import ONE
from exactlp.result import Result
from exactlp.teaching.document import (
    Block,
    Slide,
    decimal,
    inequality,
    name,
    names,
    point,
    power,
)
from exactlp.teaching.drawing.camera import Camera, can_draw, is_short_enough
from exactlp.teaching.drawing.marks import Chart, Mark, Picture, Series, log2
from exactlp.teaching.drawing.windows import Window
from exactlp.teaching.stories.story import MOST_PLOTTED, Story, spread
from exactlp.teaching.stories.subsystems import PURPOSES, Coordinates, describe
from exactlp.text import counted

_REASONS = {
    "inside": "the centre meets every perturbed row",
    "certified": "the vertex comes with its certificate",
    "thin": "the ellipsoid is too thin to hold the inner ball",
    "missed": "the next cut would leave nothing",
    "exhausted": "the volume is below that of the inner ball",
}
NO_BOUND = "bound with rounding"  # what the chart of an unrounded run shows, for contrast
_MOST_DRAWN = 8


class _CutMoment(NamedTuple):
    event: Event
    search: events.Started
    before: events.Ellipsoid


class EllipsoidStory(Story[_CutMoment]):
    unit = "cut"
    terminal_steps = 20
    to_scale = True

    def __init__(self, problem: Problem, result: Result, run: Sequence[Event]) -> None:
        super().__init__(problem, result)
        # For each search, its start and its ellipsoids, each with the run's count of cuts.
        self._searches: dict[int, tuple[events.Started, list[tuple[int, events.Ellipsoid]]]] = {}
        self._cameras: dict[int, Camera | None] = {}
        cuts = 0
        for event in run:
            if isinstance(event, events.Started):
                search, shapes = event, [(cuts, event.ellipsoid)]
                self._searches[event.search] = search, shapes
            self.moments.append(_CutMoment(event, search, shapes[-1][1]))
            if isinstance(event, events.Cut):
                cuts += 1
                shapes.append((cuts, event.ellipsoid))
            self.positions.append(cuts)

    def introduction(self) -> Iterator[Block]:
        yield (
            "Each row is loosened by epsilon, so a region with a point holds a small ball. "
            "Every cut keeps that ball and shrinks the volume by a fixed factor, which bounds the "
            "number of cuts. A good centre is then moved to an exact vertex."
        )

    def is_key(self, k: int) -> bool:
        return not isinstance(self.moments[k].event, events.Cut)

    def step(self, k: int) -> Slide:
        event, search, before = self.moments[k]
        if isinstance(event, events.Cut):
            return self._cut(event, search, before)
        if isinstance(event, events.Recovered):
            start = f"The best centre {point(event.centre)}"
            if event.vertex is None:
                return Slide("Recovery fails", [f"{start} leads to a point that breaks a row."])
            rows = f", where these hold with equality: {names(event.rows)}" * bool(event.rows)
            return Slide("Recovery", [f"{start} moves to {point(event.vertex)}{rows}."])
        if isinstance(event, events.Stopped):
            cuts = f"{event.cuts:,} of at most {counted(search.cut_bound, 'cut')}"
            return Slide(f"Search {event.search} ends after {cuts}: {_REASONS[event.reason]}")
        sizes = "proven to suffice" if search.is_final else "a trial, not the proven ones"
        rounding = "The matrix is kept in exact fractions, so nothing bounds its length."
        if search.bit_bound is not None:
            rounding = (
                f"Numbers are rounded to {search.precision:,} bits after the point, "
                f"and cannot pass {search.bit_bound:,} bits."
            )
        text = (
            f"{describe(search.subsystem)} The start ball has radius {power(search.radius)} and "
            f"epsilon is {power(search.epsilon)}; these values are {sizes}. After "
            f"{counted(search.cut_bound, 'cut')} no ball of radius {power(search.inner_radius)} "
            f"would fit. {rounding}"
        )
        return Slide(f"Search {search.search}: {PURPOSES[search.subsystem.purpose]}", [text])

    def _cut(self, cut: events.Cut, search: events.Started, before: events.Ellipsoid) -> Slide:
        h, after = _actual(cut, before), cut.ellipsoid
        fault = "is feasible" if cut.is_objective else f"breaks {name(h.name)}"
        kept = inequality(search.subsystem.variables, h.coefficients, "<=", h.side)
        blocks = [f"New centre {point(after.centre)}"]
        if before.squared_volume:
            ratio = decimal(_root(after.squared_volume / before.squared_volume), 3)
            blocks.append(f"Volume times {ratio}; longest number {counted(after.bits, 'bit')}")
        return Slide(f"Cut {cut.number:,}: the centre {fault}; keep {kept}", blocks)

    def _camera(self, search: events.Started) -> Camera | None:
        if search.search not in self._cameras:
            system, coordinates = search.subsystem, Coordinates(search.subsystem)
            camera = self.camera if system.purpose == "model" else None
            fits = can_draw(len(coordinates.kept), len(system.rows))
            if camera is None and fits and is_short_enough(system.rows):
                camera = Camera(coordinates.subject(), to_scale=True)
            self._cameras[search.search] = camera
        return self._cameras[search.search]

    def pictures(self, k: int) -> list[Picture]:
        event, search, before = self.moments[k]
        if (camera := self._camera(search)) is None:
            return []
        own = Coordinates(search.subsystem)
        centre, matrix = own.point(before.centre), own.matrix(before.matrix)
        anchor = own.point(self._searches[search.search][1][-1][1].centre)
        if isinstance(event, events.Recovered):
            ends = [own.point(x) for x in (event.centre, event.vertex) if x is not None]
            window = camera.holding(ends)
            marks = [window.dots("current", ends[:1]), window.dots("found", ends[1:])]
            marks.append(window.arrow("current", ends[0], ends[-1]))
            return [window.picture([*window.ellipse("ellipse", centre, matrix), *marks])]
        window = camera.holding(_extent(centre, matrix, mpq(7, 8)), anchor)
        if not isinstance(event, events.Cut):
            return [window.picture(_outline(window, "ellipse", centre, matrix))]
        h, after = own.halfspace(_actual(event, before)), event.ellipsoid
        marks = [
            *window.kept_part(centre, matrix, h.coefficients, event.depth),
            *_outline(window, "previous", centre, matrix),
            *window.boundary("cut", h),
            *_outline(window, "ellipse", own.point(after.centre), own.matrix(after.matrix)),
        ]
        return [window.picture(marks)]

    def overview(self) -> list[Picture]:
        """The last search in the model, from the first ellipsoid of about the region's size."""
        in_model = [s for s in self._searches.values() if s[0].subsystem.purpose == "model"]
        if not in_model or (camera := self._camera(in_model[-1][0])) is None:
            return super().overview()
        search, numbered = in_model[-1]
        own = Coordinates(search.subsystem)
        shapes = [(own.point(e.centre), own.matrix(e.matrix)) for _, e in numbered]
        widths = camera.home.widths
        near = [
            (centre, matrix)
            for centre, matrix in shapes[:-2]
            if all(2 * matrix[j][j] < width**2 for j, width in enumerate(widths))
        ]
        drawn = spread([*near, *shapes[-2:]][: 12 * len(widths) ** 2], _MOST_DRAWN)
        corners = [corner for shape in drawn for corner in _extent(*shape)]
        window = camera.around(corners)
        outlines = [mark for shape in drawn for mark in window.ellipse("nested", *shape)]
        marks = [replace(outline, kind="area") for outline in outlines]
        marks.append(window.dots("ellipse", [centre for centre, _ in drawn]))
        return [window.picture(marks + (self.answer(window) if camera is self.camera else []))]

    def charts(self) -> list[Chart]:
        bits: list[tuple[int, mpq | int | None]] = []
        bounds, volumes, promised = bits.copy(), bits.copy(), bits.copy()
        is_rounded = True
        for search, shapes in self._searches.values():
            first, last, n = shapes[0][0], shapes[-1][0], search.subsystem.dimension
            is_rounded = search.bit_bound is not None
            bound = search.bit_bound or bit_bound(
                n, search.radius, search.inner_radius, search.precision
            )
            shown = spread(shapes, max(2, MOST_PLOTTED // len(self._searches)))
            bits += [(k, shape.bits) for k, shape in shown]
            bounds += [(first, bound), (last, bound)]
            volumes += [(k, _log_volume(shape)) for k, shape in shown]
            if (start := _log_volume(search.ellipsoid)) is not None:
                fall = mpq(math.log2(math.e)) * (last - first) / (4 * n)
                promised += [(first, start), (last, start - fall)]
            for values in (bits, bounds, volumes, promised):
                values.append((last, None))
        series = [
            Series("measured", "measured", volumes),
            Series("proven bound", "bound", promised),
        ]
        label = "proven bound" if is_rounded else NO_BOUND
        return [
            self.bits_chart("in the ellipsoid", bits, bounds, label),
            Chart("Volume, with the unit ball as 1", self.unit, "log₂ volume", series),
        ]


def _actual(cut: events.Cut, before: events.Ellipsoid) -> Halfspace:
    """A cut of depth 0 goes through the centre, wherever its row is."""
    h = cut.halfspace
    return h if cut.depth else Halfspace(h.name, h.coefficients, dot(h.coefficients, before.centre))


def _outline(window: Window, role: str, centre: Point, matrix: Sequence[Point]) -> list[Mark]:
    return [*window.ellipse(role, centre, matrix), window.dots(role, [centre])]


def _extent(centre: Point, matrix: Sequence[Point], share: mpq = ONE) -> list[Point]:
    """Return two opposite corners of the box around an ellipsoid, shrunk to this share."""
    reach = [share * _root(row[j]) for j, row in enumerate(matrix)]
    return [tuple([c + sign * r for c, r in zip(centre, reach)]) for sign in (-1, 1)]


def _root(value: mpq) -> mpq:
    """A square root to 32 bits or more."""
    return mpq(isqrt(value.numerator * value.denominator << 64), value.denominator << 32)


def _log_volume(shape: events.Ellipsoid) -> mpq | None:
    return mpq(log2(shape.squared_volume) / 2) if shape.squared_volume else None
