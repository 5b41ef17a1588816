"""Branch and cut: relaxations, cuts and nodes, in the region and as a tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.events import Event
from exactlp.events import integer as events
from exactlp.events.subsystem import Halfspace
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.result import Result
from exactlp.teaching.bit_lengths import longest
from exactlp.teaching.document import (
    INDENT,
    Block,
    Heading,
    Slide,
    TextTable,
    inequality,
    listed,
    number,
    point,
    spell,
)
from exactlp.teaching.drawing.marks import (
    PEN_UP,
    Axis,
    Chart,
    Mark,
    Picture,
    Series,
    Spot,
    Viewport,
)
from exactlp.teaching.drawing.regions import opposite
from exactlp.teaching.drawing.windows import Window
from exactlp.teaching.stories.story import MOST_PLOTTED, Story, spread
from exactlp.text import clipped

_MOST_IN_TREE, _MOST_LABELLED, _MOST_SHADED = 127, 15, 12
_MOST_OUTLINED = 63
_OUTCOMES = {"open": "open", "split": "split", "bounded": "no better", "empty": "infeasible"}
_KINDS = {"gomory": "Gomory", "chvatal-gomory": "Chvatal-Gomory"}
_SOURCES = {"relaxation": "a relaxation", "start": "the start", "suggestion": "a suggestion"}
_TREE = Viewport(
    "The tree", Axis("", mpq(0), mpq(1)), Axis("", mpq(0), mpq(1)), [], framed=False, aspect=0.8
)


@dataclass(eq=False)
class _DrawnNode:
    """Times are positions among the story's moments."""

    born: int
    parent: _DrawnNode | None = None
    limits: list[tuple[int, events.Inequality]] = field(default_factory=list)  # its branch first
    children: list[_DrawnNode] = field(default_factory=list)
    fate: tuple[int, str] | None = None
    solved: events.NodeSolved | None = None  # the last time
    solved_at: int = 0

    def role(self, time: int) -> str:
        return self.fate[1] if self.fate and self.fate[0] <= time else "open"


@dataclass
class _Tree:
    nodes: dict[int, _DrawnNode]
    cuts: list[tuple[int, events.Inequality]] = field(default_factory=list)


class _TreeMoment(NamedTuple):
    events: list[Event]  # one, or a node's consecutive tightenings
    tree: _Tree
    incumbent: events.IncumbentFound | None


class IntegerStory(Story[_TreeMoment]):
    unit = "relaxation"
    terminal_steps = 40

    def __init__(
        self, problem: Problem, result: Result, run: Sequence[Event], *, textbook: bool
    ) -> None:
        super().__init__(problem, result)
        self._textbook = textbook
        trees: dict[object, _Tree] = {}
        tree, incumbent, solved = _Tree({0: _DrawnNode(0)}), None, 0
        self._incumbents = {e.point for e in run if isinstance(e, events.IncumbentFound)}
        for event in paced(run):
            if not self._joins_last(event):
                if isinstance(event, events.SearchStarted):
                    if not event.resumed or event.directions not in trees:
                        trees[event.directions] = _Tree({0: _DrawnNode(len(self.moments))})
                    tree = trees[event.directions]
                incumbent = event if isinstance(event, events.IncumbentFound) else incumbent
                solved += isinstance(event, events.NodeSolved)
                self.moments.append(_TreeMoment([], tree, incumbent))
                self.positions.append(solved)
            self.moments[-1].events.append(event)
            _grow(tree, event, len(self.moments) - 1)

    def _joins_last(self, event: Event) -> bool:
        last = self.moments[-1].events[0] if self.moments else None
        if isinstance(event, events.BoundTightened) and isinstance(last, events.BoundTightened):
            return (event.node, event.cause) == (last.node, last.cause)
        return False

    def introduction(self) -> Iterator[Block]:
        cut = "A cut removes a fractional point and no integer one. " * (not self._textbook)
        yield (
            f"Each node is a relaxation, solved exactly. {cut}"
            "A branch splits a node in two, with no integer point between the halves."
        )
        if self.problem.has_logic:
            yield (
                "A relaxation also leaves out the logical constraints, and a node is split where "
                "its point breaks one. Below, an integer point is one that meets them too."
            )

    def summary(self) -> Iterator[Block]:
        """The last tree as an outline, if it is small."""
        nodes = self.moments[-1].tree.nodes
        if not 1 < len(nodes) <= _MOST_OUTLINED:
            return
        numbers = {node: k for k, node in nodes.items()}
        lines = [["node", "relaxation", "at", "outcome"]]

        def visit(node: _DrawnNode, depth: int) -> None:
            branch = self._text(node.limits[0][1]) if node.parent else "the root"
            solved = node.solved
            found = [number(solved.objective), point(solved.point)] if solved else ["", ""]
            outcome = _OUTCOMES[node.role(len(self.moments))]
            if solved and not node.children and solved.point in self._incumbents:
                outcome = "integer"
            lines.append([f"{INDENT * depth}{numbers[node]:,}: {branch}", *found, outcome])
            for child in node.children:
                visit(child, depth + 1)

        visit(nodes[0], 0)
        yield Heading("The tree")
        yield TextTable(lines, "<><<", header=True)

    def is_key(self, k: int) -> bool:
        return isinstance(self.moments[k].events[0], events.IncumbentFound | events.SearchStarted)

    def step(self, k: int) -> Slide:
        group = self.moments[k].events
        match group[0]:
            case events.SearchStarted(directions, feasibility_only, resumed):
                blocks = ["The relaxation is unbounded, so any integer point will do."]
                blocks *= feasibility_only
                if directions:
                    shown = listed((point(list(map(mpq, d))) for d in directions), len(directions))
                    blocks.append(f"It may also branch along {shown}.")
                return Slide("An earlier tree goes on" if resumed else "A tree starts", blocks)
            case events.BoundTightened(node, _, cause):
                bounds = (self._text(e.inequality) for e in group if hasattr(e, "inequality"))
                return Slide(f"Node {node:,}: by {cause}, {listed(bounds, len(group))}")
            case events.CutAdded(cut, kind, x):
                removed = [] if x is None else [f"It removes {point(x)}."]
                return Slide(f"Cut ({_KINDS.get(kind, kind)}): {self._text(cut)}", removed)
            case events.NodeSolved(node, x, objective):
                return Slide(f"Node {node:,}: the relaxation has {number(objective)} at {point(x)}")
            case events.Branched(node, children, halves):
                ways = [f"{self._text(h)} (node {child:,})" for child, h in zip(children, halves)]
                return Slide(f"Node {node:,}: branch on {' or '.join(ways)}")
            case events.NodeClosed(node, cause):
                better = "" if cause == "infeasible" else "better "
                return Slide(f"Node {node:,} is closed: it has no {better}integer point")
            case events.IncumbentFound(x, objective, source):
                found = f"{number(objective)} at {point(x)}, from {_SOURCES.get(source, source)}"
                return Slide(f"New best integer point: {found}")
        raise AssertionError(group[0])

    def _text(self, limit: events.Inequality) -> str:
        columns = self.problem.column_names
        return inequality(columns, limit.coefficients, limit.relation, limit.value)

    def pictures(self, k: int) -> list[Picture]:
        (event, *_), tree, incumbent = self.moments[k]
        current = tree.nodes.get(getattr(event, "node", -1))
        pictures = self._tree_picture(tree, k, current)
        if self.camera is None:
            return pictures
        x = getattr(event, "point", None)
        window = self.camera.holding([p for p in (x, incumbent and incumbent.point) if p])
        waiting = [n for n in tree.nodes.values() if n.born <= k and n.role(k) == "open"]
        marks: list[Mark] = []
        # In space, or among many rows, the other nodes would cost much and show little.
        is_simple = self.problem.column_count == 2 and self.problem.row_count <= 100
        for node in waiting[-_MOST_SHADED:] * is_simple:
            marks += self._area(window, "open", tree, node, k) if node is not current else []
        if isinstance(event, events.Branched):
            marks += [
                m for h in event.inequalities for m in window.boundary("branch", _as_halfspace(h))
            ]
        elif current is not None:
            marks += self._area(window, "node", tree, current, k)
        if isinstance(event, events.CutAdded):
            marks += window.boundary("cut", _as_halfspace(event.inequality))
        if x and not isinstance(event, events.IncumbentFound):
            marks.append(window.dots("current", [x]))
        marks.append(window.dots("found", [incumbent.point] if incumbent else []))
        return [window.picture(marks), *pictures]

    def _area(
        self, window: Window, role: str, tree: _Tree, node: _DrawnNode, time: int
    ) -> list[Mark]:
        limits = [cut for when, cut in tree.cuts if when <= time]
        ancestor: _DrawnNode | None = node
        while ancestor is not None:
            limits += [limit for when, limit in ancestor.limits if when <= time]
            ancestor = ancestor.parent
        tightest: dict[tuple[mpq, ...], Halfspace] = {}
        for h in sorted(map(_as_halfspace, limits), key=lambda h: h.side):
            tightest.setdefault(h.coefficients, h)
        return window.area(role, [*window.subject.halfspaces, *tightest.values()])

    def _tree_picture(self, tree: _Tree, time: int, current: _DrawnNode | None) -> list[Picture]:
        spots = _layout(tree)
        if len(spots) < 2:
            return []
        present = [node for node in spots if node.born <= time]
        edges = [(spots[node.parent], spots[node]) for node in present if node.parent]
        marks = [Mark("line", "row", [spot for edge in edges for spot in (*edge, PEN_UP)])]
        for role in ("open", "split", "bounded", "empty"):
            marks.append(Mark("dots", role, [spots[n] for n in present if n.role(time) == role]))
        marks.append(Mark("dots", "node", [spots[current]] if current in spots else []))
        if len(spots) <= _MOST_LABELLED:
            for node, ((x, y), (u, v)) in zip([n for n in present if n.parent], edges):
                text = clipped(spell(self._text(node.limits[0][1])), 24)
                along = [(x + t * (u - x), y + t * (v - y)) for t in (0.55, 0.7, 0.4)]
                marks.append(
                    Mark("label", "row", along, text.replace("<=", "≤").replace(">=", "≥"))
                )
            for node in present:
                if node.solved and node.solved_at <= time:
                    value = spell(number(node.solved.objective, 8))
                    marks.append(Mark("label", "note", [spots[node]], value))
        return [Picture(_TREE, marks)]

    def overview(self) -> list[Picture]:
        tree, time = self.moments[-1].tree, len(self.moments)
        pictures = self._tree_picture(tree, time, None)
        if self.camera is None:
            return pictures
        window = self.camera.home
        marks = [m for _, cut in tree.cuts[:30] for m in window.boundary("cut", _as_halfspace(cut))]
        for node in [node for node in tree.nodes.values() if node.parent][:_MOST_SHADED]:
            marks += window.boundary("branch", _as_halfspace(node.limits[0][1]))
        marks *= self.problem.column_count == 2  # so many planes in space would hide the region
        path = [event.point for _, event in self._solved()[:MOST_PLOTTED]]
        marks += [window.dots("relaxed", path), *self.answer(window)]
        return [window.picture(marks), *pictures]

    def _solved(self) -> list[tuple[int, events.NodeSolved]]:
        firsts = zip(self.positions, [moment.events[0] for moment in self.moments])
        return [(k, event) for k, event in firsts if isinstance(event, events.NodeSolved)]

    def charts(self) -> list[Chart]:
        solved = spread(self._solved(), MOST_PLOTTED)
        added: set[events.Inequality] = set()
        for event in (event for moment in self.moments for event in moment.events):
            if isinstance(event, events.BoundTightened | events.CutAdded):
                added.add(event.inequality)
            elif isinstance(event, events.Branched):
                added.update(event.inequalities)
        best = {
            k: m.incumbent.objective for k, m in zip(self.positions, self.moments) if m.incumbent
        }
        series = [
            Series("relaxation", "measured", [(k, event.objective) for k, event in solved]),
            Series("best integer point", "second", spread(list(best.items()), MOST_PLOTTED)),
        ]
        bits = [(k, longest(event.point)) for k, event in solved]
        return [
            self.vertex_bits_chart("in the point", bits, map(_as_halfspace, added)),
            Chart("Objective", self.unit, "value", series),
        ]


def _grow(tree: _Tree, event: Event, time: int) -> None:
    if isinstance(event, events.CutAdded):
        tree.cuts.append((time, event.inequality))
    elif (node := tree.nodes.get(getattr(event, "node", -1))) is None:
        return
    elif isinstance(event, events.BoundTightened):
        node.limits.append((time, event.inequality))
    elif isinstance(event, events.NodeSolved):
        node.solved, node.solved_at = event, time
    elif isinstance(event, events.Branched):
        node.children = [_DrawnNode(time, node, [(time, half)]) for half in event.inequalities]
        node.fate = time, "split"
        tree.nodes.update(zip(event.children, node.children))
    elif isinstance(event, events.NodeClosed) and node.fate is None:
        node.fate = time, "empty" if event.cause == "infeasible" else "bounded"


def _layout(tree: _Tree) -> dict[_DrawnNode, Spot]:
    """Place the first nodes in the unit square, each between its two subtrees."""
    shown = {node for _, node in zip(range(_MOST_IN_TREE), tree.nodes.values())}
    order: list[tuple[_DrawnNode, int]] = []

    def visit(node: _DrawnNode, depth: int) -> None:
        for child in shown.intersection(node.children[:1]):
            visit(child, depth + 1)
        order.append((node, depth))
        for child in shown.intersection(node.children[1:]):
            visit(child, depth + 1)

    visit(tree.nodes[0], 0)
    height = max(2, *[depth for _, depth in order])
    return {
        node: (0.02 + 0.96 * (k + 0.5) / len(order), 0.95 - 0.9 * depth / height)
        for k, (node, depth) in enumerate(order)
    }


def _as_halfspace(limit: events.Inequality) -> Halfspace:
    h = Halfspace("", limit.coefficients, limit.value)
    return h if limit.relation == "<=" else opposite(h)
