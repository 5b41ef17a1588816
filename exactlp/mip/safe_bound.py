"""What a set of row weights proves about a node.

Any weights will do, however they were guessed: whatever they leave over of the objective is
charged to the columns' bounds. This is the safe dual bound of Neumaier and Shcherbina (2004).
Here it is worked out in integers; `float_duals.py` bounds the rounding errors instead.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple, Protocol

from gmpy2 import mpq

from exactlp.mip.domain import Bound, Change, Domain, floor, plain
from exactlp.mip.objective import Objective
from exactlp.mip.rows import Rows
from exactlp.proof import CUTOFF, Close, Number

STEP_WORK = 60  # what a step costs the checker besides its products, counted in products
_SHORT_BITS = 20  # of a continuous column's new bound


class SafeBound(NamedTuple):
    """No point of the node is below `bound`, as `step()` shows at a cost of `work` products.

    Few nodes end up as leaves of the proof, so the step is only made when it is asked for.
    """

    bound: Bound
    step: Callable[[], Close]
    work: int = 0
    is_rounded: bool = False  # up to a whole value of the objective

    @classmethod
    def of_step(cls, step: Close, work: int = STEP_WORK) -> SafeBound:
        """Return the bound of a node that this step shows to be empty."""
        return cls(math.inf, lambda: step, work)


NO_BOUND = SafeBound(-math.inf, lambda: Close((), ()))


class Duals(Protocol):
    """Row weights, as they were added up within one node's bounds."""

    @property
    def safe_bound(self) -> SafeBound: ...

    def fixings(self) -> list[Change]:
        """Return the bounds past which the safe bound would pass today's cutoff.

        The domain must be that of the same node.
        """


class ExactDuals:
    """The rows of `step`, less its goal weight times the objective: `terms`·x >= `side`."""

    def __init__(self, rows: Rows, domain: Domain, objective: Objective, step: Close) -> None:
        self._rows, self._domain = rows, domain
        row_ids, weights, self._goal_weight = step
        self._side: Number = sum([w * rows[i].side(w) for i, w in zip(row_ids, weights) if w])
        self._fixed_cost, self._objective = objective.fixed_cost, objective
        if step.goal_weight:
            row_ids, weights = (*row_ids, CUTOFF), (*weights, -step.goal_weight)
        self._terms = rows.combine(row_ids, weights)
        largest, unlimited = domain.maximum(self._terms.items())
        excess, work = self._side - largest, STEP_WORK + rows.length(row_ids)
        self.safe_bound = NO_BOUND
        if not unlimited and step.goal_weight:
            bound = mpq(excess) / step.goal_weight + objective.fixed_cost
            self.safe_bound = rounded_up(objective, bound, lambda: step, work)
        elif not unlimited and excess > 0:
            self.safe_bound = SafeBound.of_step(step, work)

    def fixings(self) -> list[Change]:
        objective = self._objective
        if objective.best == math.inf or self.safe_bound is NO_BOUND:
            return []
        limit = objective.best - objective.is_whole - self._fixed_cost
        largest, _ = self._domain.maximum(self._terms.items())
        slack = largest - self._side + self._goal_weight * limit
        return (
            implied_changes(self._domain, self._terms.items(), slack, False) if slack >= 0 else []
        )


def rounded_up(
    objective: Objective, bound: Bound, step: Callable[[], Close], work: int
) -> SafeBound:
    if objective.is_whole:
        return SafeBound(whole := -floor(-bound), step, work, whole != bound)
    return SafeBound(bound, step, work)


def implied_changes(
    domain: Domain, terms: Iterable[tuple[int, int]], slack: Number, continuous_too: bool
) -> list[Change]:
    """Return the bounds that keep each term within `slack` of its largest value.

    A term with no largest value counts as 0 there.
    """
    lower, upper, integer = domain.lower, domain.upper, domain.integer
    changes = []
    for j, a in terms:
        low, high = lower[j], upper[j]
        if low is not None and high is not None and abs(a) * (high - low) <= slack:
            continue
        if not a or j >= domain.model_columns or not (continuous_too or integer[j]):
            continue
        # Work with sign·x, which gains a lower bound.
        sign, far, old = (1, high, low) if a > 0 else (-1, low, high)
        top = sign * (far or 0)
        value = top - int(slack // abs(a)) if integer[j] else _shortened(top - mpq(slack) / abs(a))
        if old is not None:
            gain = value - sign * old
            if gain <= 0 or (not integer[j] and (far is None or 10 * gain < top - sign * old)):
                continue
        changes.append(Change(j, a < 0, sign * value))
    return changes


def _shortened(value: mpq) -> Number:
    """Round a lower bound down to a short number."""
    if value.denominator.bit_length() <= _SHORT_BITS:
        return plain(value)
    size = value.numerator.bit_length() - value.denominator.bit_length()
    scale = 1 << max(0, _SHORT_BITS - size)
    return plain(mpq(math.floor(value * scale), scale))
