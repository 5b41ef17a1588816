"""Record a run, and present it."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exactlp.adapters import any_problem
from exactlp.errors import InputError, MissingExtra
from exactlp.events import Event, Observer
from exactlp.formats.output import atomic_write, atomic_write_bytes, ensure_writable
from exactlp.formats.source import Path, path_text
from exactlp.problem import Problem
from exactlp.report.columns import ROUNDED_NOTE
from exactlp.result import Result
from exactlp.solver import solve
from exactlp.teaching.argument import argument, statement
from exactlp.teaching.document import Block, Document, Heading, Slide, has_rounded, name, spell
from exactlp.teaching.drawing import figure
from exactlp.teaching.output.latex import latex_text
from exactlp.teaching.output.page import Drawings, page_text
from exactlp.teaching.output.terminal import terminal_text
from exactlp.teaching.output.trace import HEADER, event_to_dict, result_to_dict
from exactlp.teaching.stories.ellipsoid import EllipsoidStory
from exactlp.teaching.stories.integer import IntegerStory
from exactlp.teaching.stories.perceptron import PerceptronStory
from exactlp.teaching.stories.seidel import SeidelStory
from exactlp.teaching.stories.simplex import SimplexStory
from exactlp.teaching.stories.story import Story, abridge
from exactlp.text import clipped, counted

if TYPE_CHECKING:
    from exactlp.modeling import Model

SUFFIXES = (".html", ".svg", ".png", ".pdf", ".tex")
_PAGE_STEPS = 80
_MOST_EVENTS = 200_000
_MOST_NUMBERS = 5_000_000  # roughly, in all the events kept
_METHODS: dict[str, tuple[str, Callable[[Problem, Result, Sequence[Event]], Story[Any]]]] = {
    "simplex": ("the simplex method", SimplexStory),
    "dual-simplex": ("the dual simplex method", SimplexStory),
    "ellipsoid": ("the ellipsoid method", EllipsoidStory),
    "seidel": ("Seidel's algorithm", SeidelStory),
    "perceptron": ("the rescaled perceptron", PerceptronStory),
}


def explain(
    model: Model | Problem,
    method: str = "simplex",
    *,
    steps: int | None = None,
    observer: Observer | None = None,
    **keywords: Any,
) -> Explanation:
    """Solve a model, and return the run as text, pictures and a page.

    Args:
        model: what to solve. With integer columns the run is one of branch and cut.
        method: as for `solve`. "auto" means "simplex", since a guess has no steps to show.
        steps: how many steps to show. A longer run is abridged.
        observer: also called with each event, even past those that are kept.
        **keywords: any other keyword of `solve`.
    """
    if steps is not None and (type(steps) is not int or steps < 1):
        raise InputError(f"steps must be an integer of at least 1, not {clipped(repr(steps))}")
    problem, method = any_problem(model), "simplex" if method == "auto" else method
    n, m = problem.column_count, problem.row_count
    size = {"ellipsoid": n * n, "simplex": n + m, "dual-simplex": n + m}.get(str(method), n)
    room = min(_MOST_EVENTS, max(100, _MOST_NUMBERS // max(1, size)))
    events: list[Event] = []
    total = 0

    def record(event: Event) -> None:
        nonlocal total
        if (total := total + 1) <= room:
            events.append(event)
        if observer is not None:
            observer(event)

    result = solve(problem, method, observer=record, **keywords)
    return Explanation(result, events, total - len(events), steps)


def ensure_output(path: Path) -> str:
    """Return the suffix, or raise before a long run the error that saving would raise after it."""
    suffix = os.path.splitext(path_text(path))[1].lower()
    if suffix not in SUFFIXES:
        raise InputError(
            f"cannot write {clipped(path_text(path), 300)}: "
            f"the name must end in {', '.join(SUFFIXES[:-1])} or {SUFFIXES[-1]}"
        )
    if suffix != ".tex":
        figure.require_matplotlib()
    ensure_writable(path)
    return suffix


class Explanation:
    """A recorded run. `str` gives its text, and a notebook shows its page.

    Attributes:
        result: the checked answer.
        events: what the method reported, in order.
        events_omitted: how many later events were not kept, to bound the memory.
    """

    def __init__(
        self, result: Result, events: Sequence[Event], events_omitted: int, steps: int | None
    ) -> None:
        self.result, self.events, self.events_omitted = result, tuple(events), events_omitted
        self._steps = steps
        self._problem = (
            result.problem.relaxation() if result.certificate.relaxed else result.problem
        )

    def save(self, path: Path) -> None:
        """Write a page (.html), the figure (.svg, .png, .pdf) or lecture notes (.tex)."""
        suffix = ensure_output(path)
        if suffix in (".html", ".tex"):
            text = self._page() if suffix == ".html" else latex_text(self._text_document())
            with atomic_write(path) as file:
                file.write(text)
        else:
            drawn = self.figure()
            with atomic_write_bytes(path) as binary:
                figure.save(drawn, binary, suffix[1:])

    def figure(self) -> Any:
        """Return the whole run as a matplotlib `Figure`."""
        return figure.overview(spell(self._title), self._story.overview(), self._story.charts())

    def to_dict(self) -> dict[str, Any]:
        """Return the trace as plain JSON data."""
        omitted = {"events_omitted": self.events_omitted} if self.events_omitted else {}
        events = list(map(event_to_dict, self.events))
        return HEADER | {"events": events} | omitted | result_to_dict(self.result)

    def __str__(self) -> str:
        return terminal_text(self._text_document())

    def __repr__(self) -> str:
        events = counted(len(self.events) + self.events_omitted, "event")
        return f"<Explanation: {self.result.method}, {self.result.status}, {events}>"

    def _repr_html_(self) -> str:
        """The frame keeps the page's script, styles and names apart from the notebook's."""
        from html import escape

        try:
            page = self._page()
        except MissingExtra:
            page = self._page(drawn=False)
        return (
            f'<iframe sandbox="allow-scripts" title="Explained run" srcdoc="{escape(page)}" '
            'style="width: 100%; height: 900px; border: 0"></iframe>'
        )

    @cached_property
    def _story(self) -> Story[Any]:
        if not self.events:
            return Story(self._problem, self.result)
        kind = IntegerStory if self._problem.has_integers else _METHODS[self.result.method][1]
        return kind(self._problem, self.result, self.events)

    @property
    def _title(self) -> str:
        problem, method = self._problem, _METHODS[self.result.method][0]
        method = f"branch and cut with {method}" if problem.has_integers else method
        method += ", on the LP relaxation" * self.result.certificate.relaxed
        return f"{name(problem.name)}: {method}" if problem.name else method[0].upper() + method[1:]

    def _text_document(self) -> Document:
        return self._document(abridge(self._story, self._steps or self._story.terminal_steps))

    def _document(self, shown: Sequence[int]) -> Document:
        story = self._story
        opening = [*statement(self._problem), Heading("The run"), *story.introduction()]
        steps = [
            replace(story.step(k), skipped=k - previous - 1)
            for previous, k in zip([-1, *shown], shown)
        ]
        closing: list[Block] = list(self._argument)
        notes = []
        if len(shown) < len(story.moments):
            total = counted(len(story.moments), "step")
            notes.append(f"Shown: {len(shown):,} of {total}; --steps N shows more.")
        if self.events_omitted:
            later = counted(self.events_omitted, "later event")
            notes.append(f"The record stops before the run's end; --json also has {later}.")
        in_steps = [block for step in steps for block in (step.title, *step.blocks)]
        notes += [ROUNDED_NOTE] * has_rounded([*opening, *in_steps, *closing])
        return Document(self._title, opening, steps, closing, notes)

    @cached_property
    def _argument(self) -> list[Block]:
        return list(argument(self._problem, self.result, self._steps or 0))

    def _page(self, *, drawn: bool = True) -> str:
        """The page has one step more than the run, which shows the whole of it."""
        story = self._story
        shown = abridge(story, self._steps or _PAGE_STEPS, evenly=True)
        document = self._document(shown)
        end = Slide("The whole run", [f"The status is {self.result.status}."])
        document = replace(document, steps=[*document.steps, end])
        if not drawn:
            return page_text(document, None)
        figure.require_matplotlib()
        pictures = [*map(story.pictures, shown), story.overview()]
        positions = [story.positions[k] for k in shown]
        return page_text(document, Drawings(pictures, story.charts(), positions))
