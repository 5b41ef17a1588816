"""Lead a search in pieces: hand out open subtrees, take in pieces and points, and join the proof.

The subtrees with the lowest bounds go first. A task has a budget of ticks, and what it leaves open
comes back as new subtrees. So whatever turns out large is split again, and no task has to be
interrupted.
"""

from __future__ import annotations

import contextlib
import math
import queue
import time
import weakref
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from exactlp.certificate import NODE_LIMIT, TIME_LIMIT, Unbounded
from exactlp.errors import InternalError
from exactlp.formats.stored_steps import StoredSteps, lines_of, step_line, text_of
from exactlp.mip.domain import Bound
from exactlp.mip.forest import Forest
from exactlp.mip.objective import Objective
from exactlp.mip.parallel.cubes import Cuber
from exactlp.mip.parallel.labour import Labourer
from exactlp.mip.parallel.ledger import Gap, PieceLedger, Store, TemporaryStore
from exactlp.mip.parallel.piece_writer import top_piece
from exactlp.mip.parallel.records import Piece, Task, Yield
from exactlp.mip.parallel.replay import ANY_LENGTH, way_to_root
from exactlp.mip.parallel.root import Hints
from exactlp.mip.parallel.saving import Saved, save_piece, save_point, spare_for
from exactlp.mip.proof.writer import cutoff_steps
from exactlp.mip.relaxation import UnboundedModel, UnboundedRelaxation
from exactlp.mip.script import GiveUp
from exactlp.mip.search import Search
from exactlp.pacing import LimitReached, paced
from exactlp.proof import Proof
from exactlp.workers.crew import LocalCrew
from exactlp.workers.pool import Call, CallFailed, Shared, WorkerLost

if TYPE_CHECKING:
    from exactlp.mip.parallel.resources import Resources

TREE, LATTICE, CUBES = "tree", "lattice", "cubes"  # the names of the top pieces
_WAIT_SECONDS = 0.05
_COUNT_SECONDS = 1.0  # between two looks at the number of workers
_LOSSES_IN_A_ROW = 3  # besides one for each worker


class _Field:
    """One tree, with what its workers need."""

    def __init__(self, name: str, forest: Forest, ledger: PieceLedger, top: bytes) -> None:
        self.name, self.ledger, self.ticks = name, ledger, 0
        self.labourer = Labourer(forest, *way_to_root(lines_of(top)))
        self.shared: Shared | None = None


class _Errand(NamedTuple):
    field: _Field
    gaps: list[Gap]
    task: Task


class Farm:
    """Once it has a tree, it takes the place of `BranchAndCut`."""

    def __init__(self, forest: Forest, resources: Resources | None) -> None:
        self._forest, self._parameters, self._resources = forest, forest.parameters, resources
        self._crew = None if resources is None else resources.crew()
        is_tied = resources is not None and resources.problem is forest.problem
        self._folder = resources.folder if resources is not None and is_tied else None
        self._store: Store | None = self._folder
        self._objective = forest.new_kernel().objective
        self._fields: list[_Field] = []
        self._errands: dict[Any, _Errand] = {}  # by future
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._workers, self._counted = 1, -math.inf
        self._saved_point: object = None
        self._earlier_work = self._next_sub_mip = self._losses = 0

    @property
    def work(self) -> int:
        return self._forest.reporter.work

    @property
    def is_saved(self) -> bool:
        return self._folder is not None

    @property
    def has_trees(self) -> bool:
        return bool(self._fields)

    @property
    def has_cubes(self) -> bool:
        return self._has(CUBES)

    @property
    def has_plain_tree(self) -> bool:
        return self._has(TREE)

    @property
    def objective(self) -> Objective:
        """With today's cutoff."""
        if (cutoff := self._forest.incumbent.cutoff) is not None:
            self._objective.demand_better_than(cutoff)
        return self._objective

    def resume(self) -> None:
        if self._folder is None or self._resources is None:
            return
        forest = self._forest
        forest.run.stage = "reading the checkpoint"
        saved = Saved(self._folder, forest, is_thorough=self._resources.is_suspicious)
        self._saved_point = forest.incumbent.best
        for name in (TREE, LATTICE, CUBES):
            if (found := saved.ledger(name, self.objective)) is not None:
                self._resources.has_loaded = True
                self._fields.append(_Field(name, forest, *found))
        self._earlier_work = saved.ticks
        saved.report()

    def take_over(self, plain: Search, lattice: Search | None) -> None:
        """Go on from these trees, which must be grown no further."""
        self.save_point()
        most = max(plain.nodes, lattice.nodes if lattice else 0)
        for name, search in ((TREE, plain), (LATTICE, lattice)):
            if search is not None and not self._has(name):
                hints = Hints.of(self._forest, search, max(10, 100 * search.nodes // most))
                self._add_tree(top_piece(name, search, hints))
        self._next_sub_mip = 2 * self.work

    def add_cubes(self, share: int) -> None:
        """Add them if they are to be saved, or if one process cannot use the solver's share."""
        if not self.is_saved and share * (self._count_workers() - 1) <= 100:
            return
        depth = self._parameters.cube_depth + (self._count_workers() - 1).bit_length()
        with contextlib.suppress(GiveUp):
            self._add_tree(Cuber(self._forest).top_piece(CUBES, share, depth))

    def advance(self, *, is_busy: bool) -> bool:
        """Keep the workers busy for a task or a moment, and say whether some tree is closed.

        If this process `is_busy` with another prover, it does not wait, and counts as a worker.
        """
        run = self._forest.run
        run.stage = "branch and cut"
        self.save_point()
        self._show_progress()
        run.checkpoint()
        if any(map(self._is_closed, self._fields)):
            return True
        checking = min([field.ledger.work for field in self._fields], default=0)
        if self._parameters.is_time_to_check(run, checking):
            raise LimitReached(TIME_LIMIT)
        if self._crew is None:
            if not is_busy and (errand := self._next_errand()) is not None:
                self._take_in(errand, *_do(errand.field.labourer, (errand.task, True), run.child))
        else:
            self._exchange(is_busy)
        return False

    def save_point(self) -> None:
        best = self._forest.incumbent.best
        if self._folder is not None and best is not None and best is not self._saved_point:
            save_point(self._folder, best[1])
            self._saved_point = best

    def dismiss(self) -> None:
        """End the tasks that are under way."""
        if self._errands and self._crew is not None:
            self._crew.close()
        self._errands.clear()

    def best_bound(self, work: float) -> tuple[Bound, PieceLedger | None]:
        best = self.objective.best
        bounds = [(f.ledger.provable_bound(best, work), f.ledger) for f in self._fields]
        return max(bounds, key=lambda pair: pair[0], default=(-math.inf, None))

    def proof(self, ledger: PieceLedger, bound: Bound) -> Proof:
        problem = self._forest.problem
        first = text_of(map(step_line, cutoff_steps(problem, self._objective, bound)))
        steps = StoredSteps(chain([first], paced(ledger.texts(bound))), ANY_LENGTH)
        return Proof(steps, problem.column_names, problem.row_names)

    def _has(self, name: str) -> bool:
        return any(field.name == name for field in self._fields)

    def _add_tree(self, top: Piece) -> None:
        if self._store is None:
            self._store = store = TemporaryStore()
            weakref.finalize(self, store.close)
        ledger = PieceLedger(self._store)
        self._fill(ledger, ledger.top, top, b"" if self._folder is None else spare_for(top))
        self._fields.append(_Field(top.name, self._forest, ledger, top.text))

    def _fill(self, ledger: PieceLedger, gap: Gap, piece: Piece, spare: bytes) -> None:
        assert self._store is not None
        span = save_piece(self._store, piece, spare)
        for below in ledger.fill(gap, piece.text, span, piece.openings, piece.work):
            ledger.put(below)

    def _is_closed(self, field: _Field) -> bool:
        return self._lowest_bound(field) >= self.objective.best

    def _lowest_bound(self, field: _Field) -> Bound:
        busy = [errand.gaps[0].bound for errand in self._errands.values() if errand.field is field]
        return min([field.ledger.lowest_bound(self.objective.best), *busy])

    def _count_workers(self) -> int:
        if self._crew is not None and time.monotonic() - self._counted >= _COUNT_SECONDS:
            self._workers, self._counted = self._crew.size(), time.monotonic()
        return self._workers

    def _exchange(self, is_busy: bool) -> None:
        crew = self._crew
        assert crew is not None
        free = self._count_workers() - (is_busy and isinstance(crew, LocalCrew))
        while len(self._errands) < free and (errand := self._next_errand()):
            field = errand.field
            field.shared = field.shared or Shared(field.labourer)
            future = crew.submit(Call(_do, (errand.task, self._folder is not None)), field.shared)
            self._errands[future] = errand
            future.add_done_callback(self._finished.put)
        if self._folder is not None:
            self._folder.sync()
        try:
            future = self._finished.get(timeout=0 if is_busy else _WAIT_SECONDS)
        except queue.Empty:
            return
        errand = self._errands.pop(future)
        try:
            self._take_in(errand, *crew.result(future))
            self._losses = 0
        except CallFailed as error:
            raise InternalError(f"a worker failed: {error}") from None
        except WorkerLost as error:
            self._losses += 1
            if self._losses > _LOSSES_IN_A_ROW + self._workers:
                raise LimitReached(f"subtree after subtree was lost, as {error}") from None
            self._take_in(errand, Yield([], None, {}, 0), [])

    def _next_errand(self) -> _Errand | None:
        forest, parameters, best = self._forest, self._parameters, self.objective.best
        run, busy, workers = forest.run, self._errands.values(), max(1, self._workers)
        nodes = math.inf
        if run.node_limit is not None:
            nodes = run.node_limit - run.statistics["nodes"] - sum([e.task.nodes for e in busy])
            if nodes <= 0 and not busy:
                raise LimitReached(NODE_LIMIT)
            nodes = -(-nodes // max(1, workers - len(busy)))
        fields = [field for field in self._fields if field.ledger.lowest_bound(best) < best]
        if not fields or nodes <= 0:
            return None
        field = min(fields, key=lambda field: field.ticks / field.labourer.share)
        waiting = len(field.ledger)
        gaps = field.ledger.take(min(parameters.task_subtrees, 1 + waiting // (4 * workers)), best)
        ticks = parameters.task_ticks(self._earlier_work + self.work, workers, waiting)
        if field.name == CUBES:
            ticks = max(ticks, parameters.cube_ticks)
        field.ticks += ticks
        may_ask = parameters.floats and parameters.sub_mips and field.name != CUBES
        wants_point = may_ask and self.work >= self._next_sub_mip
        if wants_point:
            self._next_sub_mip = 3 * max(self.work, parameters.shared_work)
        point = forest.incumbent.best[1] if wants_point and forest.incumbent.best else None
        openings = [gap.opening for gap in gaps if gap.opening is not None]
        task = Task(openings, forest.incumbent.cutoff, ticks, nodes, wants_point, point)
        return _Errand(field, gaps, task)

    def _take_in(self, errand: _Errand, answer: Yield, spares: Sequence[bytes]) -> None:
        (field, gaps, task), forest = errand, self._forest
        for key, count in answer.counts.items():
            forest.reporter.count(key, count)
        forest.reporter.work += answer.ticks
        field.ticks += answer.ticks - task.ticks
        if answer.point is not None:
            forest.incumbent.offer_exact(list(answer.point), "relaxation")
            self.save_point()
        if isinstance(answer.unbounded, Unbounded):
            raise UnboundedModel(answer.unbounded)
        if answer.unbounded is not None:
            raise UnboundedRelaxation(answer.unbounded)
        for gap, piece, spare in zip(gaps, answer.pieces, spares):
            self._fill(field.ledger, gap, piece, spare)
        for gap in gaps[len(answer.pieces) :]:
            field.ledger.put(gap)
        if answer.has_given_up and field in self._fields:
            self._fields.remove(field)

    def _show_progress(self) -> None:
        busy = sum([len(errand.gaps) for errand in self._errands.values()])
        bound = max(map(self._lowest_bound, self._fields), default=-math.inf)
        self._forest.run.statistics.update(
            open_subtrees=busy + sum([len(field.ledger) for field in self._fields]),
            closed_subtrees=sum([field.ledger.pieces - 1 for field in self._fields]),
            workers=self._workers,
        )
        self._forest.reporter.bound(
            self._objective.outward(bound) if -math.inf < bound < math.inf else None
        )


def _do(labourer: Labourer, order: tuple[Task, bool], *more: Any) -> tuple[Yield, list[bytes]]:
    """Do a task. If its pieces are to be saved, make their skeletons too."""
    answer = labourer.do(order[0], *more)
    return answer, [spare_for(piece) if order[1] else b"" for piece in answer.pieces]
