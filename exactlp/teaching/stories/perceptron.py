"""Perceptron steps, and the rescalings that open the cone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.events import Event
from exactlp.events import perceptron as events
from exactlp.linalg.dense import dot
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.teaching.document import Block, Slide, name, point, power, rough_point
from exactlp.teaching.drawing.marks import Chart, Picture, Series, Viewport
from exactlp.teaching.drawing.sphere import GLOBE, Direction, Sphere, close_up, normalised
from exactlp.teaching.stories.story import MOST_PLOTTED, Story, spread
from exactlp.teaching.stories.subsystems import PURPOSES, describe
from exactlp.text import counted

_Round = events.Started | events.Rescaled


class _ConeMoment(NamedTuple):
    event: Event
    search: events.Started
    round: int


class PerceptronStory(Story[_ConeMoment]):
    terminal_steps = 24

    def __init__(self, problem: Problem, result: Result, run: Sequence[Event]) -> None:
        super().__init__(problem, result)
        self._rounds: dict[int, list[_Round]] = defaultdict(list)  # by search
        self._latest: dict[int, tuple[int, Sequence[mpq]]] = {}  # each search's x, and its round
        self._close_ups: dict[int, Viewport] = {}
        searches: dict[int, events.Started] = {}
        steps = 0
        for event in run:
            assert isinstance(event, _Round | events.Step | events.Found)
            rounds = self._rounds[event.search]
            if isinstance(event, events.Started):
                searches[event.search] = event
            if isinstance(event, _Round):
                rounds.append(event)
            else:
                self._latest[event.search] = len(rounds) - 1, event.x
            steps += isinstance(event, events.Step)
            self.moments.append(_ConeMoment(event, searches[event.search], len(rounds) - 1))
            self.positions.append(steps)

    def introduction(self) -> Iterator[Block]:
        yield (
            "Each question becomes a cone, and the perceptron adds violated rows to a vector until "
            "it is inside. If the cone is too narrow for that, space is stretched to open it. No "
            "search can tell that its cone is empty, so two take turns, and one must succeed."
        )

    def is_key(self, k: int) -> bool:
        return not isinstance(self.moments[k].event, events.Step)

    def step(self, k: int) -> Slide:
        event, search, _ = self.moments[k]
        start, purpose = f"Search {search.search}", PURPOSES[search.subsystem.purpose]
        if isinstance(event, events.Step):
            verb = "add" if event.phase == "perceptron" else "project onto"
            title = f"{start}, step {event.number:,}: {verb} {name(search.names[event.row])}"
            meaning = f", which stands for {rough_point(event.point)}" if event.point else ""
            return Slide(title, [f"The vector is {rough_point(event.x)}{meaning}"])
        if isinstance(event, events.Rescaled):
            text = (
                f"After {counted(event.steps, 'step')}, stretch space by 2 along "
                f"{rough_point(event.direction)}. "
                f"The transform has {event.bits:,} bits, of at most {event.bit_bound:,}."
            )
            return Slide(f"{start}, rescaling {event.round:,}", [text])
        if isinstance(event, events.Found):
            work = f"{counted(event.steps, 'step')} and {counted(event.rounds, 'rescaling')}"
            text = f"The vector is inside the cone, and stands for {point(event.point)}."
            return Slide(f"{start} finds {purpose} after {work}", [text])
        text = (
            f"{describe(search.subsystem)} With each row loosened by {power(search.epsilon)}, the "
            f"cone has {counted(len(search.names), 'row')} in {len(search.normals[0])} dimensions."
        )
        return Slide(f"{start}: {purpose}", [text])

    def _sphere(self, search: int, round: int) -> Sphere:
        """Look at the search's last x, as it lies in the coordinates of this round."""
        last, x = self._latest.get(search, (0, (0, 0, 1)))
        rounds, pole = self._rounds[search], normalised(x)
        # The x before a rescaling along d is (I + ddᵀ) times the x after it.
        for k in range(last, round, -1):
            pole = _stretched(pole, rounds[k], 1)
        for k in range(last + 1, round + 1):
            pole = _stretched(pole, rounds[k], -0.5)
        margins = [dot(normalised(normal), normalised(x)) for normal in rounds[last].normals]
        guide = rounds[round].normals[margins.index(min(margins))]
        return Sphere(pole[: len(guide)], guide)

    def _close_up(self, search: int) -> Viewport:
        """A view in which the search's last cone fills a good part, if that cone is narrow."""
        if search not in self._close_ups:
            last, x = self._latest.get(search, (0, ()))
            view = GLOBE
            if len(x) == 3:
                normals = self._rounds[search][last].normals
                nearest = sorted(dot(normalised(normal), normalised(x)) for normal in normals)[:2]
                if nearest[0] > 0 and sum(nearest) < 0.2:
                    view = close_up(1.5 * sum(nearest))
            self._close_ups[search] = view
        return self._close_ups[search]

    def pictures(self, k: int) -> list[Picture]:
        event, search, round = self.moments[k]
        pictures = []
        if self.camera is not None:
            x = getattr(event, "point", None) if search.subsystem.purpose == "model" else None
            window = self.camera.holding([x] if x else [])
            if window.widths[0] > 16 * self.camera.home.widths[0]:
                window = self.camera.home
            pictures.append(window.picture([window.dots("current", [x] if x else [])]))
        if len(search.normals[0]) in (2, 3):
            rounds, sphere = self._rounds[search.search], self._sphere(search.search, round)
            normals = rounds[round].normals
            marks = sphere.horizons("row", normals) + sphere.cone("cone", normals)
            if isinstance(event, events.Rescaled):
                earlier = self._sphere(search.search, round - 1)
                marks += earlier.cone("earlier cone", rounds[round - 1].normals)
            elif isinstance(event, events.Step | events.Found):
                marks.append(sphere.dot("current", event.x))
                if isinstance(event, events.Step):
                    marks += sphere.horizons("violated", [normals[event.row]])
            view = GLOBE if isinstance(event, events.Step) else self._close_up(search.search)
            pictures.insert(0, Picture(view, marks))
        return pictures

    def _found(self) -> list[tuple[int, events.Found, events.Started]]:
        return [
            (position, event, search)
            for position, (event, search, _) in zip(self.positions, self.moments)
            if isinstance(event, events.Found)
        ]

    def overview(self) -> list[Picture]:
        """The points found in the model, and the successful search that rescaled most."""
        pictures, found = [], self._found()
        if self.camera is not None:
            window = self.camera.home
            points = [f.point for _, f, search in found if search.subsystem.purpose == "model"]
            marks = [window.path("path", points), window.dots("path", points)]
            pictures.append(window.picture(marks + self.answer(window)))
        drawable = [event for _, event, _ in found if len(event.x) in (2, 3)]
        if best := max(drawable, key=lambda event: event.rounds, default=None):
            rounds, sphere = self._rounds[best.search], self._sphere(best.search, best.rounds)
            marks = sphere.horizons("row", rounds[-1].normals)
            marks += sphere.cone("cone", rounds[-1].normals)
            for k in spread(range(best.rounds), 8):
                marks += self._sphere(best.search, k).cone("earlier cone", rounds[k].normals)
            marks.append(sphere.dot("current", best.x))
            pictures.append(Picture(self._close_up(best.search), marks))
        return pictures

    def charts(self) -> list[Chart]:
        """Searches take turns, so the bits are the most that any has needed so far."""
        bits: list[tuple[int, int]] = []
        bounds: list[tuple[int, int]] = []
        steps = []
        for position, (event, _, round) in zip(self.positions, self.moments):
            if isinstance(event, _Round):
                for values, size in ((bits, event.bits), (bounds, event.bit_bound)):
                    so_far = values[-1][1] if values else size
                    values += [(position, so_far), (position, max(so_far, size))]
            elif isinstance(event, events.Step):
                steps.append((position, event, round))
        for values in (bits, bounds):
            values.append((self.positions[-1], values[-1][1]))
        margins = [
            (position, _margin(self._rounds[event.search][round].normals, event.x))
            for position, event, round in spread(steps, MOST_PLOTTED // 4)
        ]
        series = [Series("inside the cone above 0", "measured", margins)]
        charts = [
            self.bits_chart("in a transform", bits, bounds),
            Chart("Worst row at the vector", self.unit, "cosine", series, from_zero=True),
        ]
        problem = self.problem
        objective = [
            (position, dot(problem.costs, event.point) + problem.constant)
            for position, event, search in self._found()
            if search.subsystem.purpose == "model"
        ]
        series = [Series("at each point found", "measured", objective)]
        return charts + [Chart("Objective", self.unit, "value", series)] * bool(objective)


def _stretched(x: Direction, rescaled: _Round, amount: float) -> list[float]:
    assert isinstance(rescaled, events.Rescaled)
    d = normalised(rescaled.direction)
    along = amount * dot(d, x)
    return normalised([u + along * v for u, v in zip(x, d)])


def _margin(normals: Sequence[Sequence[mpq]], x: Sequence[mpq]) -> mpq | None:
    length = float(dot(x, x)) ** 0.5
    return mpq(float(min(dot(normal, x) for normal in normals)) / length) if length else None
