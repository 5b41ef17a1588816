"""One search: cut until the ellipsoid can no longer hold the inner ball.

A centre outside P_ε is cut off by a row. A centre inside it may be the best so far, and the cut
keeps what is no worse than the best. Invariant: the ellipsoid holds every inner ball of P_ε that
lay in the start ball and beats the best centre. So a final search ends within ε of the optimum,
or with no centre if P is empty. It ends because every cut shrinks the volume.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import mul, sub

from gmpy2 import isqrt, mpq, mpz

from exactlp.events import ellipsoid as events
from exactlp.events.ellipsoid import Reason
from exactlp.events.subsystem import Halfspace
from exactlp.linalg.dense import dot
from exactlp.methods.ellipsoid.plan import EllipsoidOptions, Plan
from exactlp.methods.ellipsoid.shapes import Rounded, Unrounded
from exactlp.methods.polynomial.recovery import FacePoint, recover
from exactlp.methods.polynomial.reduction import Reduction
from exactlp.run import Run


class EllipsoidSearch:
    """A search in `reduction.system`, which must have a variable."""

    def __init__(
        self, reduction: Reduction, plan: Plan, settings: EllipsoidOptions, run: Run, stage: int
    ) -> None:
        self.reduction, self.plan, self.run = reduction, plan, run
        self.shape = (Rounded if settings.round_matrix else Unrounded)(plan, settings, run)
        self.cuts = 0
        self.last_use: dict[int, int] = {}  # row -> the latest cut that it made
        self._settings, self._stage = settings, stage
        self._downhill = [mpz(-c) for c in reduction.system.costs]
        self._best: list[mpq] | None = None  # the best centre, until it is offered
        self._best_loss: mpz | None = None  # its -c·x, in units
        self._rows: list[list[mpz]] = []
        self._limits: list[mpz] = []
        self._norms: list[mpz] = []
        self._origins: list[tuple[int, mpq]] = []
        system = reduction.system
        for line in zip(system.rows, system.sides, reduction.kept, reduction.factors):
            self.add_row(*line)
        self._number = run.statistics.get("searches", 0) + 1

    def add_row(self, row: Sequence[int], side: int, source: int, factor: mpq) -> None:
        """Add row·z <= side, which is `factor` times the row at position `source`."""
        self.run.checkpoint()
        self._rows.append(list(map(mpz, row)))
        self._limits.append(-(-(side + self.plan.epsilon) * self.shape.unit // 1))
        self._norms.append(isqrt(mpz(dot(row, row)) << 32) or mpz(1))
        self._origins.append((source, factor))

    def finish(self, offer: Callable[[list[mpq]], bool], *, early: bool) -> None:
        """Cut to the end, then `offer` the best centre. With `early`, offer some on the way too.

        `offer` returns whether that centre has settled the problem.
        """
        self._begin()
        bound, period = self.plan.cut_bound, max(16, self.shape.n**2)
        reason = None
        while reason is None:
            self.run.checkpoint()
            reason = self._step(may_cut=self.cuts < bound)
            if self._best is not None and (reason or (early and not self.cuts % period)):
                best, self._best = self._best, None
                if offer(best):
                    reason = reason or "certified"
        if self.run.observer:
            self.run.observer(events.Stopped(self._number, reason, self.cuts))

    def recover(self, centre: list[mpq]) -> FacePoint | None:
        reduction = self.reduction
        vertex = recover(reduction.system, centre, self.run)
        if self.run.observer:
            point = None if vertex is None else reduction.point(vertex.point)
            rows = () if vertex is None else tuple(reduction.system.names[i] for i in vertex.basis)
            self.run.observer(events.Recovered(self._number, reduction.point(centre), point, rows))
        return vertex

    def separate(self) -> tuple[int, mpz] | None:
        """Choose a perturbed row that the centre violates, and say by how much."""
        centre, rule = self.shape.centre, self._settings.rule
        activities = [sum(map(mul, row, centre)) for row in self._rows]
        violated = [(i, v) for i, v in enumerate(map(sub, activities, self._limits)) if v > 0]
        if not violated:
            return None
        if rule == "farthest":
            return max(violated, key=lambda pair: mpq(pair[1], self._norms[pair[0]]))
        return violated[0] if rule == "first" else max(violated, key=lambda pair: pair[1])

    def is_improving(self) -> bool:
        """Whether the centre's value beats that of every feasible centre so far."""
        return self._best_loss is None or dot(self._downhill, self.shape.centre) < self._best_loss

    def halfspace(self, source: int) -> Halfspace:
        return self.reduction.subsystem.rows[source]

    def _step(self, may_cut: bool) -> Reason | None:
        shape, violated = self.shape, self.separate()
        if violated is not None:
            i, violation = violated
            self.last_use[i] = self.cuts
            w = self._rows[i]
        else:
            i, w = None, self._downhill
            loss = dot(w, shape.centre)
            if self.is_improving():
                self._best, self._best_loss = shape.point(), loss
            if not any(w):
                return "inside"
            violation = loss - self._best_loss
        reason = shape.cut(w, violation) if may_cut else "exhausted"
        if reason is None:
            self._count(i)
        return reason

    def _begin(self) -> None:
        plan, figures = self.plan, self.run.statistics
        bit_bound = plan.bit_bound if self._settings.round_matrix else None
        self.run.stage = f"stage {self._stage}: {self.reduction.source.purpose}"
        figures["iteration_bound"] = figures.get("iteration_bound", 0) + plan.cut_bound
        figures["bits"] = max(figures.get("bits", 0), self.shape.bits())
        if bit_bound is not None:
            figures["bit_bound"] = max(figures.get("bit_bound", 0), bit_bound)
        figures["precision"] = max(figures.get("precision", 0), plan.precision)
        figures["searches"], figures["stages"] = self._number, self._stage
        if self.run.observer:
            self.run.observer(
                events.Started(
                    self._number,
                    self._stage,
                    self.reduction.subsystem,
                    self._ellipsoid(),
                    plan.radius,
                    plan.epsilon,
                    plan.inner_radius,
                    plan.precision,
                    plan.cut_bound,
                    bit_bound,
                    plan.is_final,
                )
            )

    def _count(self, i: int | None) -> None:
        figures = self.run.statistics
        self.cuts += 1
        figures["iterations"] += 1
        figures["bits"] = max(figures["bits"], self.shape.bits())
        if self.run.observer:
            kept, depth = self._kept_halfspace(i), self.shape.depth
            self.run.observer(
                events.Cut(self._number, self.cuts, kept, i is None, depth, self._ellipsoid())
            )

    def _kept_halfspace(self, i: int | None) -> Halfspace:
        if i is not None:
            source, factor = self._origins[i]
            row = self.halfspace(source)
            return Halfspace(row.name, row.coefficients, row.side + self.plan.epsilon / factor)
        # Any point with the best centre's loss will do, and one lies on the line through -c.
        w = self._downhill
        scale = mpq(self._best_loss, self.shape.unit * dot(w, w))
        level = self.reduction.point([scale * entry for entry in w])
        downhill = tuple([-c for c in self.reduction.subsystem.costs])
        return Halfspace("objective", downhill, dot(downhill, level))

    def _ellipsoid(self) -> events.Ellipsoid:
        shape, lift = self.shape, self.reduction.direction
        matrix = tuple(map(lift, zip(*map(lift, shape.matrix()))))
        centre = self.reduction.point(shape.point())
        return events.Ellipsoid(centre, matrix, shape.squared_volume(), shape.bits())
