"""From searches to a certificate.

A stage searches the model with R = 1/ε = 2^k, each capped at its proven value, and recovers a
vertex. If that vertex does not settle the problem, the stage looks for a Farkas witness (when no
point is known), or else for a ray and for multipliers on the tight rows. Then k doubles. Once
every search of a stage runs at its proven values, one of them succeeds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.events.subsystem import Point
from exactlp.methods.ellipsoid.plan import EllipsoidOptions, FirstSearch, Plan
from exactlp.methods.ellipsoid.search import EllipsoidSearch
from exactlp.methods.polynomial.recovery import FacePoint, read_answer
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem, Multipliers, SystemOutcome
from exactlp.run import LimitReached, Run

REGION_LOST = "rounding lost the region; the default blow_up and precision cannot"


class Stages:
    """The searches for one reduced system, and the best vertex that they have found."""

    def __init__(self, reduction: Reduction, settings: EllipsoidOptions, run: Run) -> None:
        self.vertex: FacePoint | None = None
        self._reduction, self._system = reduction, reduction.system
        self._settings, self._run = settings, run
        self._stage = 0
        self._level: int | None = None
        self._answer: SystemOutcome | None = None
        self._recent: list[int] = []  # the rows that cut in the model's search, latest first
        self._is_model_done = False  # its final search has run
        self._is_stage_final = False

    def solve(self, start: FirstSearch | None) -> SystemOutcome:
        levels = self._settings.levels
        if start is not None:
            centre = start.centre and self._reduction.project(start.centre)
            start = FirstSearch(centre, start.radius, start.epsilon)
            if answer := self._run_stage(next(levels()), start):
                return answer
        for level in levels():
            if answer := self._run_stage(level, None):
                return answer
            if self._is_stage_final:
                break
        if self._settings.is_proven:
            raise InternalError("the ellipsoid method found no certificate at its proven bounds")
        raise LimitReached(REGION_LOST)

    def _run_stage(self, level: int | None, start: FirstSearch | None) -> SystemOutcome | None:
        self._stage, self._level = self._stage + 1, level
        if not self._is_model_done:
            self._search_model(Plan.of(self._system, self._settings, level, start))
        self._is_stage_final = self._is_model_done
        if self._answer is not None:
            return self._answer
        if self.vertex is None:
            y = self._find_multipliers(InequalitySystem.witnesses, range(len(self._system.rows)))
            return None if y is None else SystemOutcome(multipliers=y)
        if (ray := self._find_point(self._system.rays())) is not None:
            return SystemOutcome(self.vertex.point, ray=ray)
        y = self._find_multipliers(InequalitySystem.dual, self.vertex.tight)
        return None if y is None else SystemOutcome(self.vertex.point, y)

    def _search_model(self, plan: Plan) -> None:
        search = EllipsoidSearch(self._reduction, plan, self._settings, self._run, self._stage)

        def offer(centre: list[mpq]) -> bool:
            vertex = search.recover(centre)
            if vertex is not None:
                if self.vertex is None or vertex.value >= self.vertex.value:
                    self.vertex = vertex
                self._answer = read_answer(self._system, vertex, self._run)
            return self._answer is not None

        search.finish(offer, early=self._settings.bounds == "adaptive")
        self._recent = sorted(search.last_use, key=search.last_use.__getitem__, reverse=True)
        self._is_model_done = plan.is_final

    def _find_multipliers(
        self, build: Callable[[InequalitySystem], InequalitySystem], rows: Iterable[int]
    ) -> Multipliers | None:
        """Look for multipliers on ever more of these rows, each of which adds a dimension.

        The rows that made the last cuts are the likely ones. Only a final stage needs the others.
        """
        allowed = set(rows)
        order = [i for i in self._recent if i in allowed]
        count = 2 * self._system.dimension + 2
        if self._is_model_done or len(allowed) <= count:
            order += sorted(allowed.difference(order))
        while True:
            chosen = sorted(order[:count])
            y = self._find_point(build(self._system.select(chosen)).without_costs())
            if y is not None:
                return dict(zip(chosen, y))
            if count >= len(order):
                return None
            count *= 2

    def _find_point(self, system: InequalitySystem) -> Point | None:
        point, is_final = find_point(system, self._settings, self._run, self._level, self._stage)
        self._is_stage_final &= is_final
        return point


def solve_system(system: InequalitySystem, run: Run) -> SystemOutcome:
    """Settle a system with the default settings."""
    reduction = Reduction(system, run)
    stages = Stages(reduction, EllipsoidOptions(), run)
    return reduction.immediate_answer() or reduction.lift(stages.solve(None))


def find_point(
    system: InequalitySystem, settings: EllipsoidOptions, run: Run, level: int | None, stage: int
) -> tuple[Point | None, bool]:
    """Make one search. Return a point if it finds one, and whether a failure is conclusive."""
    reduction = Reduction(system, run)
    if answer := reduction.immediate_answer():
        return None if answer.point is None else tuple(answer.point), True
    plan = Plan.of(reduction.system, settings, level)
    search = EllipsoidSearch(reduction, plan, settings, run, stage)
    found = None

    def offer(centre: list[mpq]) -> bool:
        nonlocal found
        found = search.recover(centre)
        return True

    search.finish(offer, early=False)
    return None if found is None else reduction.point(found.point), plan.is_final
