"""What a worker does with a task. It keeps its LP and its pseudocosts from one to the next."""

from __future__ import annotations

import json
import math
import pickle
from collections.abc import Callable

from exactlp.certificate import Unbounded
from exactlp.checker.state import ProofState
from exactlp.mip.branch_and_cut import BranchAndCut
from exactlp.mip.domain import Change
from exactlp.mip.forest import Forest
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.parallel.cubes import Cuber
from exactlp.mip.parallel.depth_first import DepthFirst
from exactlp.mip.parallel.piece_writer import subtree_piece
from exactlp.mip.parallel.records import Opening, Piece, Subtree, Task, Yield
from exactlp.mip.parallel.replay import Lines, root_state
from exactlp.mip.parallel.root import Hints, PlantedRoot
from exactlp.mip.relaxation import UnboundedModel, UnboundedRelaxation
from exactlp.mip.reporter import Reporter
from exactlp.mip.script import GiveUp
from exactlp.mip.tree import Node
from exactlp.run import Run
from exactlp.vector import Vector

_COUNTS = ("nodes", "iterations", "cuts", "exact_solves")


class Labourer:
    """Searches the subtrees of one tree. Until its first task it is small, and can be pickled."""

    def __init__(self, forest: Forest, way: Lines, hints: str) -> None:
        self._setting = forest.problem, forest.method, forest.parameters, forest.run.seed
        self._way, self._hints = way, hints
        self.share, self.has_cubes = map(json.loads(hints).get, ("share", "has_cubes"))
        self._forest: Forest | None = None
        self._root: PlantedRoot | None = None
        self._cuber: Cuber | None = None
        self._row_count = 0  # when the root was planted

    def do(self, task: Task, new_run: Callable[[], Run] | None = None) -> Yield:
        problem, method, parameters, seed = self._setting
        if self._forest is None:
            reporter = Reporter(problem, new_run() if new_run else Run(seed=seed))
            reporter.run.node_limit = None
            incumbent = Incumbent(problem, method, reporter)
            self._forest = Forest(problem, method, parameters, incumbent, reporter)
        forest, incumbent, reporter = self._forest, self._forest.incumbent, self._forest.reporter
        known, wanted = incumbent.cutoff, task.cutoff
        if wanted is not None and (known is None or problem.sense.sign * (wanted - known) < 0):
            incumbent.cutoff = wanted
        if task.point is not None:
            incumbent.offer_exact(list(task.point), "start")
        figures, start = reporter.run.statistics, reporter.work
        figures.update(dict.fromkeys(_COUNTS, 0))
        pieces: list[Piece] = []
        unbounded: Unbounded | Vector | None = None
        has_given_up = False
        try:
            for opening in task.openings:
                if not pieces or (
                    2 * (reporter.work - start) < task.ticks and figures["nodes"] < task.nodes
                ):
                    pieces.append(self._search(forest, opening, task))
            if task.wants_point and self._root is not None:
                BranchAndCut(forest).ask_highs(self._root.search)
        except GiveUp:
            has_given_up = True
        except UnboundedModel as found:
            unbounded = found.outcome
        except UnboundedRelaxation as found:
            unbounded = found.ray
        point = incumbent.best[1] if incumbent.best and incumbent.cutoff != wanted else None
        counts = {key: figures[key] for key in _COUNTS}
        return Yield(pieces, point, counts, reporter.work - start, has_given_up, unbounded)

    def _root_state(self, forest: Forest) -> tuple[ProofState, Hints]:
        objective = forest.new_kernel().objective
        if forest.incumbent.cutoff is not None:
            objective.demand_better_than(forest.incumbent.cutoff)
        state = root_state(forest.problem, objective, self._way)
        return state, Hints.parse(self._hints, state)

    def _planted(self, forest: Forest) -> PlantedRoot:
        """Start afresh once the rows that were derived for earlier subtrees have piled up."""
        most = self._row_count + forest.parameters.stale_rows
        if self._root is None or len(self._root.search.kernel.rows) > most:
            self._root = PlantedRoot(forest, *self._root_state(forest))
            self._row_count = len(self._root.search.kernel.rows)
        return self._root

    def _search(self, forest: Forest, opening: Opening, task: Task) -> Piece:
        subtree: Subtree = pickle.loads(opening.subtree)
        if self.has_cubes:
            self._cuber = self._cuber or Cuber(forest)
            return self._cuber.conquer(opening.name, subtree, task.ticks)
        root, reporter = self._planted(forest), forest.reporter
        search, kernel, start = root.search, root.search.kernel, reporter.work
        kernel.log.restart()
        node = Node(kernel.tree.size, kernel.tree.root)
        node.changes = [(change, None) for change in subtree.bounds or [_any_bound(root)]]
        node.origin, kernel.tree.root.children = node.branch.value, (node,)
        kernel.tree.size += 1
        search.branching.orbital.resume(node, subtree.assumed)
        search.open = waiting = DepthFirst(kernel, node)
        least_size = task.ticks // forest.parameters.small_subtree
        while not search.step() and reporter.run.statistics["nodes"] < task.nodes:
            # Go on while the next node seems small, since handing it over would not pay.
            spent = reporter.work - start
            if spent >= task.ticks and (waiting.waited >= least_size or spent >= 2 * task.ticks):
                break
        ticks = reporter.work - start
        piece = subtree_piece(opening.name, search, subtree, root.places, root.shortened, ticks)
        _release(node)
        return piece


def _release(top: Node) -> None:
    """Break the cycles of a tree, since the collector may not come for millions of nodes."""
    waiting = [top]
    while waiting:
        node = waiting.pop()
        waiting += node.children
        node.children = ()


def _any_bound(root: PlantedRoot) -> Change:
    """A node needs a branch, even if the root has since gained the same bound."""
    domain = root.search.kernel.domain
    sides = ((False, domain.lower), (True, domain.upper))
    bounds = (Change(j, up, b) for up, side in sides for j, b in enumerate(side) if b is not None)
    return next(bounds, Change(0, False, -math.inf))
