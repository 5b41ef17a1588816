"""A safe dual bound in doubles, so that only the checker has to add the rows up exactly.

The duals are first rounded to whole weights, which doubles hold exactly. A sum of k rounded
products is then off by less than (k + 2)·2⁻⁵³ times the sum of their sizes, and twice that is
taken off the bound (Neumaier and Shcherbina, 2004). A mistake here could only make the checker
refuse a proof.
"""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from exactlp.mip.domain import Change
from exactlp.mip.float_matrix import Doubles, FloatMatrix, Indices
from exactlp.mip.kernel import Kernel
from exactlp.mip.safe_bound import NO_BOUND, STEP_WORK, SafeBound, rounded_up
from exactlp.proof import Close

NOISE = 1e-12  # a smaller dual is left out
_ROUNDOFF = 2.0**-52
_UNDERFLOW = 1e-280  # covers a bound or a side that is too small for a double


class FloatDuals:
    """Without `has_goal` the duals are a ray, which may show that the node is empty."""

    def __init__(self, kernel: Kernel, matrix: FloatMatrix, duals: Doubles, has_goal: bool) -> None:
        self._kernel, self._matrix = kernel, matrix
        self.safe_bound = NO_BOUND
        sides = np.where(duals > 0, matrix.row_lower, matrix.row_upper)
        used = np.flatnonzero((np.abs(duals) > NOISE) & np.isfinite(sides))
        factors = matrix.factors[used]
        weights = np.rint(duals[used] * factors)
        y = np.zeros(len(duals))
        y[used] = multipliers = weights / factors
        self.step = partial(_close, matrix.row_ids[used], weights, matrix.goal_weight * has_goal)

        size = len(matrix.costs)
        products = matrix.values * y[matrix.entry_rows]
        costs = matrix.costs if has_goal else np.zeros(size)
        reduced = costs - np.bincount(matrix.entry_columns, products, size)
        summed = np.bincount(matrix.entry_columns, np.abs(products), size) + np.abs(costs)
        errors = summed * (matrix.longest_column + 4) * _ROUNDOFF
        sure = np.abs(reduced) - errors  # where it is negative, the sign is in doubt
        near = np.where(reduced > 0, matrix.lower, matrix.upper)
        near[errors == 0] = 0
        doubtful = np.flatnonzero(sure < 0)
        reach = np.abs(near)
        reach[doubtful] = np.abs(matrix.lower[doubtful]) + np.abs(matrix.upper[doubtful])
        if not math.isfinite(reach.sum()):
            return
        sides = sides[used]
        sizes = np.abs(multipliers) @ np.abs(sides) + np.abs(reduced) @ reach
        error = 2 * (errors @ reach) + (size + len(used) + 4) * _ROUNDOFF * sizes
        value = float(multipliers @ sides + reduced @ near - error) - _UNDERFLOW
        work = STEP_WORK + int(matrix.lengths[used].sum()) + 4 * len(used)
        if not has_goal and value > 0:
            self.safe_bound = SafeBound(math.inf, self.step, work)
        elif has_goal:
            value, fixed = (
                math.ldexp(value, matrix.cost_exponent),
                float(kernel.objective.fixed_cost),
            )
            self._bound = value + fixed - 2 * _ROUNDOFF * (abs(value) + abs(fixed))
            self._reduced, self.sure, self._near = reduced, sure, near
            if math.isfinite(self._bound):
                self.safe_bound = rounded_up(kernel.objective, self._bound, self.step, work + size)

    def fixings(self) -> list[Change]:
        objective, matrix = self._kernel.objective, self._matrix
        if objective.best == math.inf or not math.isfinite(self.safe_bound.bound):
            return []
        limit = float(objective.best - objective.is_whole)
        gap = limit - self._bound + 4 * _ROUNDOFF * (abs(limit) + abs(self._bound))
        gap = math.ldexp(gap, -matrix.cost_exponent)
        if gap < 0:
            return []
        widths = np.minimum(matrix.upper - matrix.lower, 1e12)
        chosen = np.flatnonzero(
            (self.sure * widths > gap) & matrix.integer & (np.abs(self._near) < 1e15)
        )
        if not len(chosen):
            return []
        steps = np.floor(gap / self.sure[chosen] * (1 + 1e-9))
        rises = self._reduced[chosen] > 0
        values = self._near[chosen] + np.where(rises, steps, -steps)
        is_new = np.where(rises, values < matrix.upper[chosen], values > matrix.lower[chosen])
        columns = matrix.columns[chosen]
        is_new &= columns < self._kernel.domain.model_columns
        found = columns[is_new].tolist(), rises[is_new].tolist(), map(int, values[is_new].tolist())
        return list(map(Change, *found))


def _close(row_ids: Indices, weights: Doubles, goal_weight: int) -> Close:
    kept = weights != 0
    return Close(
        tuple(row_ids[kept].tolist()), tuple(map(int, weights[kept].tolist())), goal_weight
    )
