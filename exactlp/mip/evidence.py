"""What a set of row weights proves about a node, worked out in integers.

Any weights will do, however they were guessed: whatever they leave over of the objective is
charged to the columns' bounds (Neumaier and Shcherbina's safe bound, here with no rounding).
"""

from __future__ import annotations

import math
from typing import NamedTuple

from gmpy2 import mpq

from exactlp.mip.system import Bound, System, floor
from exactlp.proof import CUTOFF, Close, Number


class Evidence(NamedTuple):
    """No point of the node is below `bound`, as `step` shows at a cost of `work` products."""

    bound: Bound
    step: Close
    work: int = 0
    is_rounded: bool = False  # up to a whole value of the objective


NO_EVIDENCE = Evidence(-math.inf, Close((), ()))
_STEP_WORK = 60  # what a step costs the checker besides its products, counted in products
_WORK_PER_SECOND = 4_000_000  # of writing and checking a proof, on the slow side
_GRACE_SECONDS = 0.5


class WeightedSum:
    """The rows of `step`, less its goal weight times the objective: `terms`·x >= `side`."""

    def __init__(self, system: System, step: Close) -> None:
        self.step = step
        rows, goal_weight = system.rows, step.goal_weight
        numbers, weights = step.constraints, step.weights
        self.side: Number = sum([w * rows[i].side(w) for i, w in zip(numbers, weights) if w])
        if goal_weight:
            numbers, weights = (*numbers, CUTOFF), (*weights, -goal_weight)
        self.terms = system.combine(numbers, weights)
        self.largest, self.unlimited = system.maximum(self.terms.items())
        self.work = step_work(system, numbers)
        self._system = system

    def evidence(self) -> Evidence:
        system, goal_weight = self._system, self.step.goal_weight
        excess = self.side - self.largest
        if self.unlimited or (not goal_weight and excess <= 0):
            return NO_EVIDENCE
        if not goal_weight:
            return Evidence(math.inf, self.step, self.work)
        bound = mpq(excess) / goal_weight + system.fixed_cost
        if system.whole_objective:
            return Evidence(-floor(-bound), self.step, self.work, bound.denominator != 1)
        return Evidence(bound, self.step, self.work)


def step_work(system: System, numbers: tuple[int, ...]) -> int:
    """Estimate what a step that cites these rows costs the checker."""
    return _STEP_WORK + sum(map(system.lengths.__getitem__, numbers))


def affordable_work(seconds: float) -> float:
    """Return how much of a proof can be checked in this time, plus a short grace."""
    return (max(0, seconds) + _GRACE_SECONDS) * _WORK_PER_SECOND
