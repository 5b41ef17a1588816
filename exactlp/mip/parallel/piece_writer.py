"""Write a tree that is not closed as a piece."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping

from exactlp.formats.stored_steps import step_line, text_of
from exactlp.mip.domain import Change
from exactlp.mip.parallel.records import ROOT, Opening, Piece, Subtree
from exactlp.mip.parallel.root import Hints
from exactlp.mip.proof.writer import ProofWriter
from exactlp.mip.search import Search
from exactlp.mip.tree import Node
from exactlp.proof import CUTOFF, Step


def top_piece(name: str, search: Search, hints: Hints) -> Piece:
    """Write a whole tree, with a line `root` that tells workers how to search on from it."""
    return _TopWriter(search, hints).piece(name, search.kernel.reporter.work)


def subtree_piece(
    name: str,
    search: Search,
    subtree: Subtree,
    places: Mapping[int, int],
    shortened: dict[tuple[int, bool], int],
    ticks: int,
) -> Piece:
    """Write a worker's tree, whose root has that subtree as its only child."""
    return _SubtreeWriter(search, subtree, places, shortened).piece(name, ticks)


class _PieceWriter(ProofWriter):
    """Its steps hold for any later cutoff, since only `cutoff_steps` state that."""

    def __init__(self, search: Search, kept: set[int], assumed: tuple[Change, ...] = ()) -> None:
        search.heed_incumbent()
        super().__init__(search.kernel, search.kernel.objective.best, kept)
        self._orbital, self._assumed = search.branching.orbital, assumed
        self._lines: list[str] = []
        self._openings: list[Opening] = []
        if search.kernel.objective.is_whole:
            self._places[CUTOFF], self._height = self._number(0), 1

    def piece(self, name: str, ticks: int) -> Piece:
        for step in self._walk():
            self._lines.append(step_line(step))
        text = text_of(self._lines)
        return Piece(name, text, self._openings, self._kernel.log.work + len(text) // 3, ticks)

    def _leave_open(self, node: Node) -> None:
        path = list(node.ancestry())
        tightest: dict[tuple[int, bool], Change] = {}
        for change in [change for above in path for change, _ in above.changes]:
            old = tightest.setdefault(change[:2], change)
            if change.value < old.value if change.is_upper else change.value > old.value:
                tightest[change[:2]] = change
        assumed = None
        if self._orbital.may_have_symmetry(node):
            assumed = (*self._assumed, *[above.branch for above in path if above.is_assumed])
        branches = tuple(self._latest_branches.items())
        subtree = Subtree(
            tuple(tightest.values()), assumed, branches, self._height, self._map_height
        )
        opening = Opening.of(subtree, node.bound)
        close = step_line(self._leaf(node.safe_bound.step())) if node.bound > -math.inf else ""
        self._openings.append(opening)
        self._lines.append(opening.line(close))


class _TopWriter(_PieceWriter):
    def __init__(self, search: Search, hints: Hints) -> None:
        super().__init__(search, set(hints.rows))
        self._hints = hints

    def _after_root(self) -> Iterator[Step]:
        hints = self._hints
        yield from self._shorten(hints.rows)
        rows, cuts = ([self._places[i] for i in ids] for ids in (hints.rows, hints.cuts))
        self._lines.append(ROOT + hints._replace(rows=rows, cuts=cuts).text())


class _SubtreeWriter(_PieceWriter):
    def __init__(
        self,
        search: Search,
        subtree: Subtree,
        places: Mapping[int, int],
        shortened: dict[tuple[int, bool], int],
    ) -> None:
        super().__init__(search, set(), subtree.assumed or ())
        self._places.update(places)
        self._shortened, self._latest_branches = shortened, dict(subtree.directions)
        self._height, self._map_height = subtree.height, subtree.map_height

    def _enter(self, node: Node) -> Iterator[Step]:
        return super()._enter(node) if node.depth > 1 else iter(())

    def _after_root(self) -> Iterator[Step]:
        return iter(())
