"""Insertions, and the re-solves that the violated ones cost."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from gmpy2 import mpq

from exactlp.events import Event
from exactlp.events import seidel as events
from exactlp.events.subsystem import Halfspace
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.teaching.bit_lengths import longest
from exactlp.teaching.document import Block, Slide, inequality, listed, name, number, point
from exactlp.teaching.drawing.marks import Chart, Mark, Picture, Series
from exactlp.teaching.drawing.windows import Window
from exactlp.teaching.stories.story import MOST_PLOTTED, Story, spread
from exactlp.text import counted

# By dimension. Of more limits than this, only those that hold the optimum are shaded.
_MOST_SHADED = {2: 2000, 3: 30}


class SeidelStory(Story[Event]):
    unit = "insertion"
    terminal_steps = 24

    def __init__(self, problem: Problem, result: Result, run: Sequence[Event]) -> None:
        super().__init__(problem, result)
        self.moments = list(run)
        self._optima: list[events.Optimum | None] = []  # after each moment
        count, optimum = 0, None
        for event in run:
            if isinstance(event, events.Start | events.Insertion):
                count, optimum = getattr(event, "number", count), event.optimum
            self.positions.append(count)
            self._optima.append(optimum)

    def introduction(self) -> Iterator[Block]:
        insertions = [event for event in self.moments if isinstance(event, events.Insertion)]
        violated = sum(event.violated for event in insertions)
        share = f" That happens in {violated:,} of {counted(len(insertions), 'insertion')}."
        yield (
            "Limits are inserted one at a time. If the optimum so far breaks the new one, the next "
            "optimum lies on its boundary: a problem with one variable fewer."
        ) + share * bool(insertions)

    def is_key(self, k: int) -> bool:
        return bool(getattr(self.moments[k], "violated", True))

    def step(self, k: int) -> Slide:
        event = self.moments[k]
        if isinstance(event, events.DirectionTest):
            return Slide(f"Can a point gain for ever along {point(event.goal)}?", [_verdict(event)])
        if isinstance(event, events.Start):
            return Slide("Start", [_describe(event.optimum)])
        if isinstance(event, events.Scan):
            tested = counted(event.tested, "limit")
            return Slide(f"Scan: the sample's optimum breaks {event.violated:,} of {tested}")
        assert isinstance(event, events.Insertion)
        h = event.halfspace
        stated = inequality(self.problem.column_names, h.coefficients, "<=", h.side)
        title = f"Insertion {event.number:,}: {_label(h)}, {stated}"
        if not event.violated:
            return Slide(f"{title}, is already met")
        found = "No point is left." if event.optimum is None else _describe(event.optimum)
        return Slide(f"{title}, is violated", [found])

    def pictures(self, k: int) -> list[Picture]:
        if self.camera is None:
            return []
        event, optimum = self.moments[k], self._optima[k]
        before = self._optima[k - 1] if k and isinstance(event, events.Insertion) else None
        window = self.camera.holding([each.point for each in (before, optimum) if each])
        marks = window.area("so far", list(map(_as_halfspace, self._inserted(k))))
        if isinstance(event, events.DirectionTest):
            marks += [m for h in event.bounding for m in window.boundary("met", _as_halfspace(h))]
            middle = [(a + b) / 2 for a, b in zip(window.low, window.high)]
            marks += window.ray("ray", middle, event.ray or ())
        elif isinstance(event, events.Insertion):
            marks += window.boundary(
                "violated" if event.violated else "met", _as_halfspace(event.halfspace)
            )
            marks += _optimum(window, "previous", before if event.violated else None)
        if optimum is not None and not optimum.directions:
            marks += self.level(window, optimum.point)
        return [window.picture(marks + _optimum(window, "current", optimum))]

    def _inserted(self, k: int) -> Sequence[events.HalfSpace]:
        if k > _MOST_SHADED[self.problem.column_count] and (optimum := self._optima[k]):
            return optimum.tight
        inserted: list[events.HalfSpace] = []
        for event in self.moments[: k + 1]:
            if isinstance(event, events.DirectionTest):
                inserted += event.bounding
            elif isinstance(event, events.Insertion):
                inserted.append(event.halfspace)
        return inserted

    def overview(self) -> list[Picture]:
        if self.camera is None:
            return []
        path = list(dict.fromkeys(o.point for o in self._optima if o and not o.directions))
        window = self.camera.home
        if self.camera.holding(path).widths[0] <= 4 * window.widths[0]:
            window = self.camera.around(path)
        marks = [window.path("path", path), window.dots("path", path), *self.answer(window)]
        if len(path) > 1:
            marks.append(window.label(path[0], "first optimum"))
        return [window.picture(marks)]

    def charts(self) -> list[Chart]:
        changes = {k for k in range(len(self.moments)) if self.is_key(k)}
        shown = {*spread(range(len(self.moments)), MOST_PLOTTED), *changes}
        optima = [(self.positions[k], o) for k in sorted(shown) if (o := self._optima[k])]
        bits = [(k, longest(optimum.point)) for k, optimum in optima]
        values: list[tuple[int, mpq | int | None]] = [(k, o.objective) for k, o in optima]
        series = [Series("optimum so far, once it is finite", "measured", values)]
        return [
            self.vertex_bits_chart("in the point", bits),
            Chart("Objective", self.unit, "value", series),
        ]


def _label(h: events.HalfSpace) -> str:
    if h.is_row:
        return f"row {name(h.name)}"
    return f"{'upper' if h.is_upper else 'lower'} bound of {name(h.name)}"


def _as_halfspace(h: events.HalfSpace) -> Halfspace:
    return Halfspace(h.name, h.coefficients, h.side)


def _verdict(test: events.DirectionTest) -> str:
    if test.ray is not None:
        return (
            f"Yes: no limit stops the direction {point(test.ray)}. "
            "Only the limits parallel to it can rule out a point, and one pass tests those."
        )
    stopped = f"No: every such direction is stopped by {' or '.join(map(_label, test.bounding))}."
    if len(test.bounding) > 1:
        return stopped
    return (
        f"{stopped} It faces that direction squarely, so one pass along its line settles the rest."
    )


def _describe(optimum: events.Optimum) -> str:
    tight = optimum.tight
    held = f", held by {listed(map(_label, tight), len(tight))}" if tight else ""
    value = "" if optimum.objective is None else f", with objective {number(optimum.objective)}"
    if not optimum.directions:
        return f"The optimum so far is {point(optimum.point)}{value}{held}."
    return (
        f"The optimum so far is endlessly far from {point(optimum.point)}, "
        f"along {point(optimum.directions[0])}{value}{held}."
    )


def _optimum(window: Window, role: str, optimum: events.Optimum | None) -> list[Mark]:
    if optimum is None:
        return []
    if optimum.directions:
        return window.ray(role, optimum.point, optimum.directions[0])
    return [window.dots(role, [optimum.point])]
