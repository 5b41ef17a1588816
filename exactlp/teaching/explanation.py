"""Record a run, and present it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from exactlp.adapters import any_problem
from exactlp.certificate import Unknown
from exactlp.errors import InputError, MissingExtra
from exactlp.events import Event, Observer
from exactlp.formats.output import atomic_write
from exactlp.formats.source import Path
from exactlp.options import is_off, whole_number
from exactlp.pacing import LimitReached, checkpoint, paced, watched
from exactlp.problem import Problem
from exactlp.report.columns import ROUNDED_NOTE
from exactlp.result import Result
from exactlp.solver import new_run, solve
from exactlp.teaching.argument import argument
from exactlp.teaching.document import (
    Block,
    Document,
    Heading,
    Slide,
    has_rounded,
    name,
    number,
    spell,
)
from exactlp.teaching.drawing import figure
from exactlp.teaching.drawing.marks import Chart
from exactlp.teaching.notation import Layout, checked_layout
from exactlp.teaching.output.latex import latex_text
from exactlp.teaching.output.page import Drawings, page_text
from exactlp.teaching.output.saving import ensure_output, in_time, save_figure
from exactlp.teaching.output.terminal import terminal_text
from exactlp.teaching.output.trace import HEADER, event_to_dict, result_to_dict
from exactlp.teaching.statement import statement
from exactlp.teaching.stories.ellipsoid import EllipsoidStory
from exactlp.teaching.stories.integer import IntegerStory
from exactlp.teaching.stories.perceptron import PerceptronStory
from exactlp.teaching.stories.seidel import SeidelStory
from exactlp.teaching.stories.simplex import SimplexStory
from exactlp.teaching.stories.story import Story, abridge
from exactlp.text import counted

if TYPE_CHECKING:
    from exactlp.modeling import Model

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


class _Manner(NamedTuple):
    steps: int | None
    layout: Layout
    textbook: bool
    seconds: float | None  # for each output
    has_run: bool = True  # else there is only a result


def explain(
    model: Model | Problem | Result,
    method: str = "simplex",
    *,
    steps: int | None = None,
    style: Layout = "tableau",
    observer: Observer | None = None,
    **keywords: Any,
) -> Explanation:
    """Solve a model, and return the run as text, pictures and a page.

    Args:
        model: what to solve. With integer columns the run is one of branch and cut. A `Result`
            is not solved again: only its proof is told, whichever method found it.
        method: as for `solve`. "auto" means "simplex", since a guess has no steps to show.
        steps: how many steps to show. A longer run is abridged.
        style: "tableau", or "dictionary" for Chvátal's layout of a simplex basis.
        observer: also called with each event, even past those that are kept.
        **keywords: any other keyword of `solve`. What is left of a `time_limit`, and about a
            second more, is the limit for making each text or file.
    """
    steps = None if steps is None else whole_number("steps", steps, least=1)
    layout = checked_layout(style)
    if isinstance(model, Result):
        if method != "simplex" or observer is not None or keywords.keys() - {"time_limit"}:
            raise InputError("a result is not solved again, so it takes no method or option")
        seconds = new_run(time_limit=keywords.get("time_limit")).limit_left
        return Explanation(model, (), 0, _Manner(steps, layout, False, seconds, has_run=False))
    problem = any_problem(model, keywords.get("floats", "decimal"))
    method = "simplex" if method == "auto" else method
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
    limit = keywords.get("time_limit")
    left = None if limit is None else max(0.0, float(limit) - result.statistics.seconds)
    textbook = not is_off(keywords.get("textbook", False))
    return Explanation(result, events, total - len(events), _Manner(steps, layout, textbook, left))


class Explanation:
    """A recorded run. `str` gives its text, and a notebook shows its page.

    Attributes:
        result: the checked answer.
        events: what the method reported, in order.
        events_omitted: how many later events were not kept, to bound the memory.
    """

    def __init__(
        self, result: Result, events: Sequence[Event], events_omitted: int, manner: _Manner
    ) -> None:
        self.result, self.events, self.events_omitted = result, tuple(events), events_omitted
        self._manner, self._steps = manner, manner.steps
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
            with in_time(self._manner.seconds):
                save_figure(self.figure(), path)

    def figure(self) -> Any:
        """Return the whole run as a matplotlib `Figure`."""
        with in_time(self._manner.seconds):
            return figure.overview(spell(self._title), self._story.overview(), self._story.charts())

    def bits_chart(self) -> Chart:
        """The data of the first chart, for a comparison."""
        return self._story.charts()[0]

    def to_dict(self) -> dict[str, Any]:
        """Return the trace as plain JSON data."""
        events = []
        with in_time(self._manner.seconds), suppress(LimitReached):
            for event in paced(self.events):
                events.append(event_to_dict(event))
        count = self.events_omitted + len(self.events) - len(events)
        omitted = {"events_omitted": count} if count else {}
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
            'style="width: 100%; height: 680px; border: 0"></iframe>'
        )

    @cached_property
    def _story(self) -> Story[Any]:
        if not self.events:
            return Story(self._problem, self.result)
        told = self._problem, self.result, self.events
        if not self._problem.is_linear:
            return IntegerStory(*told, textbook=self._manner.textbook)
        kind = _METHODS[self.result.method][1]
        return SimplexStory(*told, self._manner.layout) if kind is SimplexStory else kind(*told)

    @property
    def _title(self) -> str:
        problem = self._problem
        if not self._manner.has_run:
            return f"{name(problem.name)}: the proof" if problem.name else "The proof"
        method = _METHODS[self.result.method][0]
        search = "branch and bound" if self._manner.textbook else "branch and cut"
        method = method if problem.is_linear else f"{search} with {method}"
        method += ", on the LP relaxation" * self.result.certificate.relaxed
        return f"{name(problem.name)}: {method}" if problem.name else method[0].upper() + method[1:]

    def _text_document(self) -> Document:
        with in_time(self._manner.seconds):
            return self._document(self._steps, evenly=False)[0]

    def _document(self, count: int | None, *, evenly: bool) -> tuple[Document, list[int]]:
        """Also return the moments shown. When time is up, the text ends where it has got to."""
        opening: list[Block] = []
        closing: list[Block] = []
        steps: list[Slide] = []
        shown: list[int] = []
        notes, is_argued = [], False
        try:
            opening.extend(statement(self._problem))
            story = self._story
            if self._manner.has_run:
                opening += [Heading("The run"), *story.introduction()]
            closing.extend(story.summary())
            closing.extend(argument(self._problem, self.result, self._steps or 0))
            is_argued = True
            for k in abridge(story, count or story.terminal_steps, evenly=evenly):
                checkpoint()
                steps.append(replace(story.step(k), skipped=k - (shown[-1] + 1 if shown else 0)))
                shown.append(k)
            if len(shown) < len(story.moments):
                total = counted(len(story.moments), "step")
                notes.append(f"Shown: {len(shown):,} of {total}; --steps N shows more.")
        except LimitReached as limit:
            notes.append(f"Part of this explanation is left out: {limit.reason}.")
        if not is_argued:
            closing = self._bare_answer()
        if self.events_omitted:
            later = counted(self.events_omitted, "later event")
            notes.append(f"The record stops before the run's end; --json also has {later}.")
        in_steps = [block for step in steps for block in (step.title, *step.blocks)]
        notes += [ROUNDED_NOTE] * has_rounded([*opening, *in_steps, *closing])
        return Document(self._title, opening, steps, closing, notes), shown

    def _bare_answer(self) -> list[Block]:
        outcome = self.result.certificate.outcome
        reason = f": {outcome.reason}" if isinstance(outcome, Unknown) else ""
        blocks: list[Block] = [Heading("The answer"), f"The status is {outcome.status}{reason}."]
        if (objective := getattr(outcome, "objective", None)) is not None:
            with watched(None):
                blocks.append(f"The best point has the objective {number(objective)}.")
        return blocks

    def _page(self, *, drawn: bool = True) -> str:
        """The page has one step more than the run, which shows the whole of it."""
        if drawn:
            figure.require_matplotlib()
        with in_time(self._manner.seconds):
            document, shown = self._document(self._steps or _PAGE_STEPS, evenly=True)
            end = Slide("The whole run", [f"The status is {self.result.status}."])
            document = replace(document, steps=[*document.steps, end])
            try:
                return page_text(document, self._drawings(shown) if drawn else None)
            except LimitReached as limit:
                notes = [*document.notes, f"The pictures are left out: {limit.reason}."]
                return page_text(replace(document, notes=notes), None)

    def _drawings(self, shown: Sequence[int]) -> Drawings:
        checkpoint()
        story = self._story
        pictures = [*map(story.pictures, paced(shown)), story.overview()]
        return Drawings(pictures, story.charts(), [story.positions[k] for k in shown])
