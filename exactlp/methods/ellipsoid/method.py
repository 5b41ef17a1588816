"""From searches to a certificate.

A stage searches the model with R = 1/ε = 2^k, each capped at its proven value, and recovers a
vertex. If that vertex does not settle the problem, the stage looks for a Farkas witness (when no
point is known), or else for a ray and for multipliers on the tight rows. Then k doubles. Once
every search of a stage runs at its proven values, one of them succeeds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from gmpy2 import mpq

from exactlp.certificate import Outcome, Unknown
from exactlp.errors import InputError, InternalError
from exactlp.events.subsystem import Point
from exactlp.methods.ellipsoid.plan import (
    MAX_BITS,
    BoundsChoice,
    Cuts,
    Plan,
    Rule,
    Settings,
    Start,
)
from exactlp.methods.ellipsoid.search import Search
from exactlp.methods.inequalities import Inequalities
from exactlp.methods.polynomial.capacity import check_capacity
from exactlp.methods.polynomial.recovery import Vertex, read_answer
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import Answer, Multipliers, System
from exactlp.methods.run import LimitReached, Run
from exactlp.problem import Problem
from exactlp.text import counted
from exactlp.vector import Vector

PRACTICAL_DIMENSION = 40
REGION_LOST = "rounding lost the region; the default blow_up and precision cannot"
_MAX_PRECISION = 1_000_000


def ellipsoid(
    problem: Problem,
    run: Run,
    *,
    cuts: Cuts = "deep",
    rule: Rule = "farthest",
    bounds: BoundsChoice = "adaptive",
    centre: Sequence[mpq] | None = None,
    radius: mpq | None = None,
    epsilon: mpq | None = None,
    eliminate: bool = True,
    blow_up: bool = True,
    precision: int | None = None,
    round_matrix: bool = True,
    max_bits: int = MAX_BITS,
) -> Outcome:
    """Solve an LP by the ellipsoid method.

    Args:
        cuts: cut along the violated row ("deep"), or parallel to it through the centre.
        rule: take the violated row that is farthest away, violated by the most, or first.
        bounds: try small R and 1/ε first, or start at the sharp or the coarse proven values.
        centre, radius, epsilon: the start ball and perturbation of one extra search, made first.
        eliminate: remove the model's equations exactly, instead of thickening them by ε.
        blow_up: enlarge each ellipsoid enough to make up for rounding.
        precision: bits after the binary point, instead of the proven number.
        round_matrix: if false, the matrix is kept in exact fractions of up to `max_bits` bits.
    """
    settings = Settings(cuts, rule, bounds, blow_up, round_matrix, precision, max_bits)
    start = Start(centre, radius, epsilon)
    _validate(problem, settings, start)
    check_capacity(problem, "ellipsoid", PRACTICAL_DIMENSION)
    return solve_with(problem, run, settings, None if start == Start() else start, eliminate)


def solve_with(
    problem: Problem,
    run: Run,
    settings: Settings,
    start: Start | None = None,
    eliminate: bool = True,
) -> Outcome:
    for key in ("iteration_bound", "bits", *["bit_bound"] * settings.round_matrix):
        run.statistics.setdefault(key, 0)
    form = Inequalities.of(problem, run)
    reduction = Reduction(System.of(form), run, eliminate=eliminate)
    stages = _Stages(reduction, settings, run)
    try:
        answer = reduction.immediate_answer() or reduction.lift(stages.solve(start))
    except LimitReached as limit:
        if stages.vertex is None:
            raise
        point = Vector.of(reduction.point(stages.vertex.point))
        return Unknown(limit.reason, problem.value(point), point)
    return answer.outcome(form)


class _Stages:
    """The searches for one reduced system, and the best vertex that they have found."""

    def __init__(self, reduction: Reduction, settings: Settings, run: Run) -> None:
        self.vertex: Vertex | None = None
        self._reduction, self._system = reduction, reduction.system
        self._settings, self._run = settings, run
        self._stage = 0
        self._level: int | None = None
        self._answer: Answer | None = None
        self._recent: list[int] = []  # the rows that cut in the model's search, latest first
        self._is_model_done = False  # its final search has run
        self._is_stage_final = False

    def solve(self, start: Start | None) -> Answer:
        levels = self._settings.levels
        if start is not None:
            centre = start.centre and self._reduction.project(start.centre)
            start = Start(centre, start.radius, start.epsilon)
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

    def _run_stage(self, level: int | None, start: Start | None) -> Answer | None:
        self._stage, self._level = self._stage + 1, level
        if not self._is_model_done:
            self._search_model(Plan.of(self._system, self._settings, level, start))
        self._is_stage_final = self._is_model_done
        if self._answer is not None:
            return self._answer
        if self.vertex is None:
            y = self._find_multipliers(System.witnesses, range(len(self._system.rows)))
            return None if y is None else Answer(multipliers=y)
        if (ray := self._find_point(self._system.rays())) is not None:
            return Answer(self.vertex.point, ray=ray)
        y = self._find_multipliers(System.dual, self.vertex.tight)
        return None if y is None else Answer(self.vertex.point, y)

    def _search_model(self, plan: Plan) -> None:
        search = Search(self._reduction, plan, self._settings, self._run, self._stage)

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
        self, build: Callable[[System], System], rows: Iterable[int]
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

    def _find_point(self, system: System) -> Point | None:
        reduction = Reduction(system, self._run)
        if answer := reduction.immediate_answer():
            return None if answer.point is None else tuple(answer.point)
        plan = Plan.of(reduction.system, self._settings, self._level)
        self._is_stage_final &= plan.is_final
        search = Search(reduction, plan, self._settings, self._run, self._stage)
        found = None

        def offer(centre: list[mpq]) -> bool:
            nonlocal found
            found = search.recover(centre)
            return True

        search.finish(offer, early=False)
        return None if found is None else reduction.point(found.point)


def _validate(problem: Problem, settings: Settings, start: Start) -> None:
    if start.centre is not None and len(start.centre) != problem.column_count:
        needed = counted(problem.column_count, "coordinate")
        raise InputError(f"option 'centre' needs {needed}, not {len(start.centre)}")
    if start.radius is not None and start.radius <= 0:
        raise InputError("option 'radius' must be positive")
    if start.epsilon is not None and start.epsilon < 0:
        raise InputError("option 'epsilon' must be 0 or more")
    if settings.precision is not None and not 1 <= settings.precision <= _MAX_PRECISION:
        raise InputError(f"option 'precision' must be from 1 to {_MAX_PRECISION:,} bits")
    if settings.max_bits < 1:
        raise InputError("option 'max_bits' must be positive")
