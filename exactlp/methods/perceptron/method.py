"""Linear programs as races between cones.

No search can tell that its cone is empty, so each question is a race between two systems of which
at least one has a point:

    a point of the region    against   a Farkas witness
    an improving ray         against   a point of the dual
    a point with c·x >= s    against   a dual point with b·y <= t, where s < t

The last race narrows the gap between a primal and a dual vertex. Their values lie 1/Δ² apart or
more, so the gap closes after polynomially many races.

With over 3n + 6 rows, the races run on a working set that grows by the rows which its answer
violates.
"""

from __future__ import annotations

from itertools import count

from gmpy2 import mpq

from exactlp.certificate import Outcome, Unknown
from exactlp.errors import InternalError
from exactlp.events.subsystem import Point
from exactlp.linalg.dense import dot
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.perceptron.cone import MAX_STEPS, Steps, T, Work
from exactlp.methods.perceptron.points import Zoom, find_point
from exactlp.methods.polynomial.bounds import log2_above
from exactlp.methods.polynomial.capacity import check_capacity
from exactlp.methods.polynomial.recovery import FacePoint, read_answer, recover
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem, SystemOutcome
from exactlp.problem import Problem
from exactlp.rational import ZERO
from exactlp.run import STOPS, Run, reason_for
from exactlp.vector import Vector

PRACTICAL_DIMENSION = 15
_GAP_SHARE = 32  # a race closes the gap by at least one part in this many
_TURN = 16  # steps that a search takes before its rival's turn


def perceptron(
    problem: Problem,
    run: Run,
    *,
    rescale: bool = True,
    shortcut: bool = True,
    accelerate: bool = True,
    max_steps: int | None = MAX_STEPS,
    textbook: bool = False,
) -> Outcome:
    """Solve an LP by the rescaled perceptron.

    Args:
        rescale: if false, run the classical perceptron alone.
        shortcut: stop when the improvement phase happens to end inside the cone.
        accelerate: let the improvement phase leap along the sum of its latest steps.
        max_steps: steps of all searches together, after which the status is `unknown`.
        textbook: make only the steps of Dunagan and Vempala's paper, so no leaps.
    """
    accelerate = accelerate and not textbook
    work = Work(run, rescale=rescale, shortcut=shortcut, accelerate=accelerate, max_steps=max_steps)
    check_capacity(problem, "perceptron", PRACTICAL_DIMENSION)
    form = Inequalities.of(problem, run)
    races = Races(InequalitySystem.of(form), work)
    try:
        return complete(races.solve()).outcome(form)
    except STOPS as stop:
        if races.best_point is None:
            raise
        point = Vector.of(races.best_point)
        return Unknown(reason_for(stop), problem.value(point), point)


class Races:
    """The races that settle one system, and its best point so far."""

    def __init__(self, system: InequalitySystem, work: Work) -> None:
        self.best_point: Point | None = None
        self._system, self._work, self._run = system, work, work.run

    def solve(self) -> Steps[SystemOutcome]:
        """Solve on a working set of rows, which grows by those that its answer violates.

        Each row is a dimension of the dual and of the witness, so many rows cannot race at once.
        """
        system = self._system
        whole = Reduction(system, self._run, balance=True)
        if answer := whole.immediate_answer():
            return answer
        n = whole.system.dimension
        if len(whole.kept) <= 3 * n + 6:
            return (yield from self._settle(whole))
        chosen = [i for pair in whole.equations for i in pair]
        while True:
            working = Reduction(system.select(chosen), self._run, balance=True)
            answer = yield from self._settle(working)
            violated = self._violated_rows(answer)
            if not violated:
                y = {chosen[k]: value for k, value in (answer.multipliers or {}).items()}
                return SystemOutcome(answer.point, y, answer.ray)
            chosen += violated[:n]

    def _settle(self, reduction: Reduction) -> Steps[SystemOutcome]:
        if answer := reduction.immediate_answer():
            return answer
        system = reduction.system
        is_first, found = yield from self._race(reduction.source, system.witnesses())
        if not is_first:
            return reduction.lift(SystemOutcome(multipliers=dict(enumerate(found))))
        primal = self._improve(reduction, found)
        if answer := read_answer(system, primal, self._run):
            return reduction.lift(answer)
        is_first, found = yield from self._race(system.rays(), system.dual(), _dual_view(system))
        if is_first:
            return reduction.lift(SystemOutcome(primal.point, ray=found))
        return reduction.lift((yield from self._close_gap(reduction, primal, found)))

    def _close_gap(self, reduction: Reduction, primal: FacePoint, y: Point) -> Steps[SystemOutcome]:
        system, dual = reduction.system, Reduction(reduction.system.dual(), self._run)
        origin = reduction.point([ZERO] * system.dimension)
        while True:
            vertex = self._vertex(dual, y)
            y = dual.point(vertex.point)
            bound = dot(system.sides, y)
            if bound == primal.value:
                return SystemOutcome(primal.point, dict(enumerate(y)))
            if answer := read_answer(dual.system, vertex, self._run):
                return SystemOutcome(_complement(system, dual.lift(answer)), dict(enumerate(y)))
            low, high = _targets(primal.value, bound)
            # The primal search keeps the user's variables, whose objective has another scale.
            level = dot(reduction.source.costs, origin) + low / reduction.cost_factor
            gap = bound - primal.value
            is_first, found = yield from race(
                find_point(
                    reduction.source.reaching(level),
                    self._work,
                    Zoom.near(reduction.point(primal.point), gap, system.costs),
                ),
                find_point(
                    dual.source.reaching(-high), self._work, Zoom.near(y, gap, system.sides)
                ),
            )
            if not is_first:
                y = found
                continue
            primal = self._improve(reduction, found)
            if answer := read_answer(system, primal, self._run):
                return answer

    def _improve(self, reduction: Reduction, x: Point) -> FacePoint:
        """Move a point of the working set to a vertex, and keep that if it meets every row."""
        vertex = self._vertex(reduction, x)
        point, best, costs = reduction.point(vertex.point), self.best_point, self._system.costs
        is_better = best is None or dot(costs, point) > dot(costs, best)
        if is_better and not self._violated_rows(SystemOutcome(point)):
            self.best_point = point
        return vertex

    def _vertex(self, reduction: Reduction, x: Point) -> FacePoint:
        vertex = recover(reduction.system, reduction.project(x), self._run)
        if vertex is None:
            raise InternalError("a feasible point was moved to an infeasible vertex")
        return vertex

    def _violated_rows(self, answer: SystemOutcome) -> list[int]:
        """Return the rows that the ray leaves or, if none, that the point breaks; worst first."""
        system = self._system
        for vector, weight in ((answer.ray, 0), (answer.point, 1)):
            distances = {}
            for i, (row, side) in enumerate(zip(system.rows, system.sides) if vector else ()):
                self._run.checkpoint()
                if (excess := dot(row, vector or ()) - weight * side) > 0:
                    distances[i] = excess * excess / dot(row, row)
            if distances:
                return sorted(distances, key=distances.__getitem__, reverse=True)
        return []

    def _race(
        self, first: InequalitySystem, second: InequalitySystem, view: Zoom | None = None
    ) -> Steps[tuple[bool, Point]]:
        self._run.stage = f"{first.purpose} against {second.purpose}"
        return race(find_point(first, self._work), find_point(second, self._work, view))


def race(first: Steps[T | None], second: Steps[T | None]) -> Steps[tuple[bool, T]]:
    """Run two searches in turns. Return whether the first one won, and what the winner found."""
    running = [first, second]
    for turn in count():
        if not running:
            break
        search = running[turn % len(running)]
        try:
            for _ in range(_TURN):
                yield next(search)
        except StopIteration as stop:
            if stop.value is not None:
                return search is first, stop.value
            running.remove(search)
    raise InternalError("neither a system nor its alternative has a point")


def complete(steps: Steps[T]) -> T:
    """Run a search to its end."""
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        found: T = stop.value
        return found


def _dual_view(system: InequalitySystem) -> Zoom:
    """Multipliers of balanced rows are about as large as the costs over the rows."""
    longest = max([abs(entry) for row in system.rows for entry in row], default=1)
    return Zoom.sized((ZERO,) * len(system.rows), mpq(max(map(abs, system.costs)), longest))


def _targets(value: mpq, bound: mpq) -> tuple[mpq, mpq]:
    """Return a short number a little above the value, and one a little below the bound.

    With one target for both sides, both cones are thin whenever it is near the optimum.
    """
    step = (bound - value) / _GAP_SHARE
    grid = 1 << log2_above(1 / step)
    return mpq((value + step) * grid // 1 + 1, grid), mpq((bound - step) * grid // 1, grid)


def _complement(system: InequalitySystem, dual_answer: SystemOutcome) -> list[mpq]:
    """Read the primal optimum off the multipliers of the dual's equations."""
    m, weights = len(system.rows), dual_answer.multipliers or {}
    return [
        weights.get(m + 2 * j + 1, ZERO) - weights.get(m + 2 * j, ZERO)
        for j in range(system.dimension)
    ]
