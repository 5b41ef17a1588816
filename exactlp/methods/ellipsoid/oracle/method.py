"""From an oracle's cuts to a certificate for the rows that were kept.

A stage searches with R = 1/r = 2^k, and the oracle supplies cuts. Then one of three things follows:

- A centre leads to a vertex of the kept rows that the oracle accepts, and it has multipliers.
- The kept rows leave no interior. They imply equations, and the stage starts again on that flat.
- The kept rows are solved exactly, and the oracle sees the answer. After k/4 refusals, k doubles.

For a bounded region the stage at the proven values succeeds (`Guarantee`). After it, the exact
rounds go on alone. Each adds a new row, so they end if the oracle has finitely many.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from gmpy2 import mpq, mpz

from exactlp.certificate import Outcome, Unknown
from exactlp.events.subsystem import Halfspace, Point
from exactlp.linalg.dense import dot
from exactlp.methods.ellipsoid.oracle.guarantee import Guarantee
from exactlp.methods.ellipsoid.oracle.kept import Kept
from exactlp.methods.ellipsoid.plan import FIRST_LEVEL, EllipsoidOptions, Plan
from exactlp.methods.ellipsoid.search import EllipsoidSearch
from exactlp.methods.ellipsoid.stages import find_point, solve_system
from exactlp.methods.inequalities import whole_multiple
from exactlp.methods.polynomial.recovery import recover
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.methods.polynomial.system import InequalitySystem, Row, SystemOutcome
from exactlp.run import STOPS, LimitReached, Run, reason_for
from exactlp.vector import Vector

LOOKS_UNBOUNDED = "the oracle accepts a point 2^256 along a ray; give max_entry to settle that"
_FAR = 2**256


def optimize(kept: Kept, run: Run) -> Outcome:
    """Return an outcome for `kept.problem`, whose point the oracle has accepted."""
    try:
        kept.start()
        return _Stages(kept, run).solve().outcome(kept.form)
    except STOPS as stop:
        reason = reason_for(stop)
        if kept.best is None:
            return Unknown(reason)
        point = Vector.of(kept.best)
        return Unknown(reason, kept.problem.value(point), point)


class _OracleSearch(EllipsoidSearch):
    def __init__(self, kept: Kept, reduction: Reduction, plan: Plan, run: Run, stage: int) -> None:
        super().__init__(reduction, plan, EllipsoidOptions(), run, stage)
        self._kept, self._seen = kept, len(kept.added)
        self._system = reduction.source

    def separate(self) -> tuple[int, mpz] | None:
        """A centre that is no better than the best needs no call: the objective cuts it off."""
        violated = self._known_violation()
        if violated is None and self.is_improving():
            self._kept.accepts(self.reduction.point(self.shape.point()))
            return self._known_violation()
        return violated

    def halfspace(self, source: int) -> Halfspace:
        return self._system.halfspace(source)

    def _known_violation(self) -> tuple[int, mpz] | None:
        for name, row, side in self._kept.added[self._seen :]:
            line, limit, factor = self.reduction.restrict(row, side)
            self.add_row(line, limit, len(self._system.rows), factor)
            self._system = self._system.extended([(name, row, side)])
        self._seen = len(self._kept.added)
        return super().separate()


class _Stages:
    def __init__(self, kept: Kept, run: Run) -> None:
        self._kept, self._run = kept, run
        self._opposites: list[tuple[str, Row, int]] = []  # of rows that are tight on all of Q
        self._level, self._stage = FIRST_LEVEL, 0
        self._dimension = 0  # of the latest search
        self._answer: SystemOutcome | None = None
        self._centre: Point | None = None  # the latest search's best
        self._tried: set[tuple[Point, int]] = set()  # vertices without multipliers, and the level
        if kept.max_entry is not None:
            run.statistics["call_bound"] = self._guarantee().call_bound

    def solve(self) -> SystemOutcome:
        settled: Guarantee | None = None  # whose final search has run
        while True:
            guarantee = self._guarantee()
            if guarantee != settled:
                self._search(guarantee)
                if self._answer is not None:
                    return self._answer
                if self._flatten():
                    continue
                if self._level >= guarantee.level:
                    settled = guarantee
            for _ in range(min(self._level, guarantee.level + 4) // 4):
                if answer := self._exact_round():
                    return answer
            if self._level < guarantee.level:
                self._level *= 2

    def _guarantee(self) -> Guarantee:
        """Without a stated bound, the rows so far stand in for it."""
        return Guarantee.of(self._kept.system, self._kept.max_entry or 1)

    def _flat_system(self) -> InequalitySystem:
        return self._kept.system.extended(self._opposites)

    def _search(self, guarantee: Guarantee) -> None:
        self._stage, self._centre = self._stage + 1, None
        is_final = self._level >= guarantee.level
        costs = guarantee.costs if is_final else self._kept.system.costs
        reduction = Reduction(replace(self._flat_system(), costs=costs), self._run)
        self._dimension = reduction.system.dimension
        if reduction.immediate_answer() is None:
            plan = guarantee.plan(reduction.system.dimension, self._level)
            search = _OracleSearch(self._kept, reduction, plan, self._run, self._stage)
            offer = self._offer(reduction)
            search.finish(offer, early=True)
            if self._answer is None and self._centre is not None:
                offer(reduction.project(self._centre))  # rows may have come since its first offer

    def _offer(self, reduction: Reduction) -> Callable[[list[mpq]], bool]:
        kept, run = self._kept, self._run

        def offer(centre: list[mpq]) -> bool:
            self._centre = reduction.point(centre)
            vertex = recover(replace(kept.system, costs=reduction.source.costs), self._centre, run)
            if vertex is None or vertex.ray is not None:
                return False
            key = (tuple(vertex.point), self._level)
            if key in self._tried or not kept.accepts(vertex.point):
                return False
            self._tried.add(key)
            dual = kept.system.select(vertex.tight).dual().without_costs()
            y, _ = find_point(dual, EllipsoidOptions(), run.child(), self._level, self._stage)
            if y is not None:
                self._answer = SystemOutcome(vertex.point, dict(zip(vertex.tight, y)))
            return y is not None

        return offer

    def _flatten(self) -> bool:
        """Find rows that are tight on all of Q, if it has no interior. Return whether there are.

        They carry the multipliers of: maximise t with Ax + t <= b, t <= 1, when its optimum is 0.
        """
        reduction = Reduction(self._flat_system().without_costs(), self._run)
        system, n = reduction.system, reduction.system.dimension
        if n < self._dimension:  # the oracle has given a row and its opposite
            return True
        if reduction.immediate_answer() is not None:
            return False
        if self._centre is not None:
            z = reduction.project(self._centre)
            if all(dot(row, z) < side for row, side in zip(system.rows, system.sides)):
                return False
        unit = (0,) * n + (1,)
        rows = [(*row, 1) for row in system.rows]
        widest = replace(system, variables=[*system.variables, "t"], rows=rows, costs=unit)
        answer = solve_system(widest.extended([("t", unit, 1)]), self._run.child())
        if answer.point is None or answer.point[-1] != 0:
            return False
        source = reduction.source
        for k, multiplier in (answer.multipliers or {}).items():
            if multiplier:
                i = reduction.kept[k]
                opposite = tuple([-entry for entry in source.rows[i]])
                self._opposites.append((f"{source.names[i]} (tight)", opposite, -source.sides[i]))
        return True

    def _exact_round(self) -> SystemOutcome | None:
        """Solve the kept rows. Return that answer, unless the oracle has a row against it."""
        kept = self._kept
        self._run.stage = f"stage {self._stage}: kept rows"
        answer = solve_system(kept.system, self._run.child())
        if answer.point is None:
            return answer
        costs, best = kept.system.costs, kept.best
        if best is not None and (answer.ray or dot(costs, best) == dot(costs, answer.point)):
            answer = replace(answer, point=best)
        point = answer.point or ()
        if not kept.accepts(point):
            return None
        if answer.ray is None:
            return answer
        # A row with a·d > 0 has a·d >= 1, and at the point a slack of at most B(1 + Σ|xⱼ|).
        d, _ = whole_multiple(tuple(answer.ray))
        reach = _FAR if kept.max_entry is None else kept.max_entry * (2 + sum(map(abs, point)))
        if not kept.accepts([u + reach * v for u, v in zip(point, d)]):
            return None
        if kept.max_entry is None:
            raise LimitReached(LOOKS_UNBOUNDED)
        return answer
