"""What the stories share. A story has one moment for each step that it can show."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Generic, TypeVar

from gmpy2 import mpq

from exactlp.certificate import Optimal, Unbounded
from exactlp.events.subsystem import Halfspace, Point
from exactlp.linalg.dense import dot
from exactlp.problem import Problem
from exactlp.rational import ONE, bit_length, format_decimal
from exactlp.result import Result
from exactlp.teaching.bit_lengths import vertex_bit_bound
from exactlp.teaching.document import Block, Slide
from exactlp.teaching.drawing.camera import Camera, can_draw, is_short_enough
from exactlp.teaching.drawing.marks import Chart, Mark, Picture, Series
from exactlp.teaching.drawing.regions import halfspaces_of
from exactlp.teaching.drawing.windows import Subject, Window

T = TypeVar("T")
Values = Sequence[tuple[int, mpq | int | None]]

MOST_PLOTTED = 2000


class Story(Generic[T]):
    """On its own, the story of a run without events."""

    unit = "step"  # what the charts count
    terminal_steps = 30
    to_scale = False

    def __init__(self, problem: Problem, result: Result) -> None:
        self.problem, self.outcome = problem, result.certificate.outcome
        self.moments: list[T] = []
        self.positions: list[int] = []  # of each moment in the charts

    def introduction(self) -> Iterator[Block]:
        yield "The answer needed no step of the method."

    def summary(self) -> Iterator[Block]:
        """What follows the steps."""
        return iter(())

    def is_key(self, k: int) -> bool:
        """Say whether a moment should survive abridging."""
        return False

    def step(self, k: int) -> Slide:
        raise NotImplementedError

    def pictures(self, k: int) -> list[Picture]:
        raise NotImplementedError

    def overview(self) -> list[Picture]:
        """At most two pictures of the whole run."""
        window = self.camera and self.camera.home
        return [window.picture(self.answer(window))] if window else []

    def charts(self) -> list[Chart]:
        return [self.bits_chart("", [], [])]

    def focus(self) -> Iterable[Point]:
        """Points besides the region and the answer that the home window must hold."""
        return ()

    @cached_property
    def camera(self) -> Camera | None:
        problem = self.problem
        if not can_draw(problem.column_count, problem.row_count):
            return None
        subject = Subject(problem.column_names, halfspaces_of(problem), "", all(problem.integer))
        if not is_short_enough(subject.halfspaces):
            return None
        focus = list(self.focus())
        if (x := getattr(self.outcome, "primal", None)) is not None:
            focus.append(tuple(x))
        if isinstance(self.outcome, Unbounded):  # leave the ray some room
            ray = tuple(self.outcome.ray)
            length = max(ONE, *map(abs, focus[-1])) / max(map(abs, ray))
            focus.append(tuple([value + length * rate for value, rate in zip(focus[-1], ray)]))
        return Camera(subject, focus, to_scale=self.to_scale)

    def answer(self, window: Window) -> list[Mark]:
        outcome = self.outcome
        if (primal := getattr(outcome, "primal", None)) is None:
            return []
        x = tuple(primal)
        texts = [str(v) if bit_length(v) < 17 else f"~{format_decimal(v, 5)}" for v in x]
        marks = [window.label(x, f"({', '.join(texts)})")]
        if isinstance(outcome, Optimal):
            return [*self.level(window, x), window.dots("answer", [x]), *marks]
        if isinstance(outcome, Unbounded):
            marks += window.ray("ray", x, tuple(outcome.ray))
        return [window.dots("found", [x]), *marks]

    def level(self, window: Window, x: Point) -> list[Mark]:
        """In the plane, the line of the points that are as good as x."""
        costs = self.problem.costs
        return window.boundary("level", Halfspace("", costs, dot(costs, x))) * (len(x) == 2)

    def bits_chart(
        self, label: str, bits: Values, bound: Values, name: str = "proven bound"
    ) -> Chart:
        series = [Series(label, "measured", bits), Series(name, "bound", bound)]
        return Chart("Length of the longest number", self.unit, "bits", series, from_zero=True)

    def vertex_bits_chart(self, label: str, bits: Values, more: Iterable[Halfspace] = ()) -> Chart:
        bound = vertex_bit_bound(self.problem, more)
        return self.bits_chart(label, bits, [(step, bound) for step, _ in bits])


def spread(items: Sequence[T], count: int) -> list[T]:
    """Return at most `count` items, evenly spaced, with the last and if possible the first."""
    if len(items) <= count:
        return list(items)
    last = len(items) - 1
    return [items[last - last * k // max(1, count - 1)] for k in reversed(range(count))]


def abridge(story: Story[T], count: int, *, evenly: bool = False) -> list[int]:
    """Choose `count` moments: the first, the last, the key ones, and the next or evenly spaced."""
    total = len(story.moments)
    if total <= count:
        return list(range(total))
    chosen = {*range((count + 2) // 3), *range(total - (count + 4) // 6, total)}
    keys = [k for k in range(total) if k not in chosen and story.is_key(k)]
    chosen.update(spread(keys, (count - len(chosen)) * 2 // 3))
    others, room = [k for k in range(total) if k not in chosen], count - len(chosen)
    chosen.update(spread(others, room + 1)[:room] if evenly else others[:room])
    return sorted(chosen)
