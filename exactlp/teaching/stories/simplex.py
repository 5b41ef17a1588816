"""Pivots as textbook tableaux."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from exactlp.certificate import Status
from exactlp.events import Event
from exactlp.events import simplex as events
from exactlp.events.subsystem import Point
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.teaching.bit_lengths import longest, vertex_bit_bound
from exactlp.teaching.document import Block, Slide, listed, name, names, number
from exactlp.teaching.drawing.marks import Chart, Picture, Series
from exactlp.teaching.notation import LARGEST_TABLEAU, Layout, Notation, slack_letter
from exactlp.teaching.stories.story import MOST_PLOTTED, Story, spread
from exactlp.text import counted

_MOST_MEASURED = 400_000  # entries of all tableaux together
_READING = {
    "tableau": "A tableau's last line is the objective's change per unit of each variable.",
    "dictionary": "A dictionary writes the basic variables and the objective in the nonbasic ones.",
}


class _PivotMoment(NamedTuple):
    event: events.Pivot | events.Finished | events.Cycled
    snapshot: events.Snapshot  # the one that the step starts from
    phase: events.PhaseStarted
    priced: events.Priced | None
    opens_phase: bool


class SimplexStory(Story[_PivotMoment]):
    unit = "pivot"
    terminal_steps = 10

    def __init__(
        self, problem: Problem, result: Result, run: Sequence[Event], layout: Layout = "tableau"
    ) -> None:
        super().__init__(problem, result)
        started = run[0]
        assert isinstance(started, events.Started)
        self._started, self._is_dual = started, started.method == "dual-simplex"
        self._layout = layout
        self._has_clusters = len(started.clusters) > started.textbook  # one says nothing to a class
        self._notation = Notation(started.problem, layout, len(started.artificials))
        self._auxiliary = Notation(started.problem, layout, auxiliary=True)
        self._name, self._entries = self._notation.name, self._notation.entries
        # Every basis in turn, with its pivot's number and its phase.
        self._bases: list[tuple[int, int, events.Snapshot]] = []
        self._visited: list[int] = []  # how many of them each moment has seen
        pivots, priced, is_new = 0, None, False
        for event in run:
            if isinstance(event, events.PhaseStarted):
                phase, snapshot, is_new = event, event.snapshot, True
                self._bases.append((pivots, phase.phase, snapshot))
            elif isinstance(event, events.Priced):
                priced = event
            elif isinstance(event, events.Pivot | events.Finished | events.Cycled) and self._bases:
                start = event.snapshot if isinstance(event, events.Finished) else snapshot
                self.moments.append(_PivotMoment(event, start, phase, priced, is_new))
                self.positions.append(pivots)
                self._visited.append(len(self._bases))
                priced, is_new = None, False
                if isinstance(event, events.Pivot):
                    pivots, snapshot = event.iteration, event.after
                    self._bases.append((pivots, phase.phase, snapshot))

    def introduction(self) -> Iterator[Block]:
        slack = name(f"{slack_letter(self._started.problem)}[r]")
        chooses = "leaving" if self._is_dual else "entering"
        yield (
            f"The rule {name(self._started.rule)} chooses the {chooses} variable. "
            f"The slack {slack} is how far row {name('r')} is from its limit. "
            + _READING[self._layout]
        )
        if artificials := self._started.artificials:
            yield (
                f"The slack basis is not feasible, so phase 1 starts with {names(artificials)} "
                "in the basis. Such an artificial variable is dropped once it leaves."
            )
        if self._has_clusters:
            clusters = self._started.clusters
            groups = (
                f"{name(label)} ({listed(map(self._name, members), len(members))})"
                for label, members in clusters
            )
            yield f"Clusters: {listed(groups, len(clusters))}."
        if self._entries > LARGEST_TABLEAU:
            yield f"A tableau would have {self._entries:,} entries, so none is shown."

    def is_key(self, k: int) -> bool:
        return self.moments[k].opens_phase or not isinstance(self.moments[k].event, events.Pivot)

    def step(self, k: int) -> Slide:
        moment = self.moments[k]
        event, blocks = moment.event, list[Block]()
        if isinstance(event, events.Cycled):
            text = "Unless the run ends here, Bland's rule chooses until there is progress."
            return Slide(f"A basis has come back after {counted(event.period, 'pivot')}", [text])
        if moment.opens_phase:
            auxiliary = self._is_auxiliary(moment.phase.phase)
            detail = " The values are those of an auxiliary problem, with limits 0 and 1 or -1."
            blocks.append(f"Phase {moment.phase.phase}: {moment.phase.goal}.{detail * auxiliary}")
        blocks += self._pricing(moment.priced)
        if isinstance(event, events.Finished):
            chosen = event.variable
            row = moment.snapshot.basic.index(chosen) if chosen in moment.snapshot.basic else None
            blocks += self._tableau(moment, row, chosen if row is None else None)
            return Slide(self._ending(event), blocks)
        blocks += self._tableau(moment, event.row, event.entering)
        if self._started.textbook and not self._is_dual and self._entries <= LARGEST_TABLEAU:
            rising = self._is_rising(event)
            blocks.append(self._notation.ratio_test(event.before, event.entering, rising))
        blocks.append(self._effect(event))
        change = "moves to its other bound"
        if event.leaving is not None:
            change = f"enters, {self._name(event.leaving)} leaves"
        return Slide(f"Pivot {event.iteration:,}: {self._name(event.entering)} {change}", blocks)

    def _is_rising(self, pivot: events.Pivot) -> bool:
        """A degenerate step has no sign, but the reduced cost has."""
        return bool(pivot.before.tableau.phase_reduced_costs[pivot.entering] < 0)

    def _pricing(self, priced: events.Priced | None) -> Iterator[str]:
        if priced is None:
            return
        clusters = [self._started.clusters[k][0] for k in priced.clusters] * self._has_clusters
        scanned = f"Scanned {'cluster' if len(clusters) == 1 else 'clusters'} {names(clusters)}. "
        found = {j: size for j, size in priced.examined if size}
        fault = "Outside its limits" if self._is_dual else "Improving, per unit"
        if found:
            yield f"{scanned * bool(clusters)}{fault}: {self._notation.rates(found)}."
        elif clusters:
            yield scanned.rstrip()

    def _effect(self, pivot: events.Pivot) -> str:
        step = pivot.step * self._notation.sign(pivot.entering)
        verb = "falls" if step < 0 else "rises"
        text = f"{self._name(pivot.entering)} {verb} by {number(abs(step))}"
        if pivot.flipped:
            flipped = listed(map(self._name, pivot.flipped), len(pivot.flipped))
            text += f", after a move to the other bound by {flipped}"
        if pivot.degenerate:
            return f"{text}. The pivot is degenerate: it makes no progress."
        if pivot.phase == 2:
            return f"{text}, and the objective becomes {number(pivot.after.objective)}."
        if self._is_dual:
            return f"{text}."
        total = "the sum of the artificials" if self._started.textbook else "the infeasibility"
        return f"{text}, and {total} becomes {number(pivot.after.infeasibility)}."

    def _ending(self, end: events.Finished) -> str:
        if end.status is Status.UNKNOWN:
            return "Stopped at a limit"
        if end.status is Status.OPTIMAL:
            reason = "every variable is within its limits" if self._is_dual else "nothing improves"
        elif end.variable is None:
            reason = (
                "the point is feasible" if self._is_dual else "nothing lowers the infeasibility"
            )
        elif self._is_dual:
            reason = f"no variable can bring {self._name(end.variable)} within its limits"
        else:
            reason = f"nothing blocks {self._name(end.variable)}"
        return f"{end.status.capitalize()}: {reason}"

    def _tableau(
        self, moment: _PivotMoment, row: int | None, column: int | None
    ) -> Iterator[Block]:
        phase = moment.phase.phase
        notation = self._auxiliary if self._is_auxiliary(phase) else self._notation
        is_primal_start = phase == 1 and not self._is_dual
        return notation.blocks(moment.snapshot, row, column, infeasibility=is_primal_start)

    def _is_auxiliary(self, phase: int) -> bool:
        return self._is_dual and phase == 1

    def _path(self, count: int | None = None) -> list[Point]:
        """The points of the first bases. Those of an auxiliary problem are not the model's."""
        n = self.problem.column_count
        return [
            s.values[:n] for _, phase, s in self._bases[:count] if not self._is_auxiliary(phase)
        ]

    def focus(self) -> Iterable[Point]:
        return self._path()

    def pictures(self, k: int) -> list[Picture]:
        if self.camera is None:
            return []
        window, moment = self.camera.home, self.moments[k]
        path = self._path(self._visited[k])
        marks = [window.path("path", path), window.dots("path", path)]
        if path:
            marks += [*self.level(window, path[-1]), window.dots("current", path[-1:])]
            if isinstance(moment.event, events.Pivot):
                move = [path[-1], moment.event.after.values[: len(path[-1])]]
                marks.append(window.arrow("current", *move))
        return [window.picture(marks)]

    def overview(self) -> list[Picture]:
        if self.camera is None:
            return []
        window, path = self.camera.home, self._path()
        marks = [window.path("path", path), window.dots("path", path), *self.answer(window)]
        if len(set(path)) > 1:
            marks.append(window.label(path[0], "start"))
        return [window.picture(marks)]

    def charts(self) -> list[Chart]:
        bases = spread(self._bases, MOST_PLOTTED)
        if self._entries * len(bases) <= _MOST_MEASURED and self._entries <= LARGEST_TABLEAU:
            label, bits = "in the tableau", [(k, snapshot.bits) for k, _, snapshot in paced(bases)]
        else:
            label, bits = "in the point", [(k, longest(s.values)) for k, _, s in bases]
        bound = vertex_bit_bound(self._started.problem, least_side=int(self._is_dual))
        own = [(k, phase, s.objective) for k, phase, s in bases if not self._is_auxiliary(phase)]
        series = [
            Series(
                f"phase {shown}", role, [(k, value) for k, phase, value in own if phase == shown]
            )
            for shown, role in ((1, "second"), (2, "measured"))
        ]
        return [
            self.bits_chart(label, bits, [(k, bound) for k, _ in bits]),
            Chart("Objective", self.unit, "value", series),
        ]
