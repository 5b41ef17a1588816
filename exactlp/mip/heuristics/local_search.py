"""Local search with row weights, for models whose columns are all binary.

Violated rows come to weigh more, which pushes the search out of local minima.

With costs, each step flips the best variable of a violated row, and the cost is held below the best
one known by flipping costly variables back. This follows the row-weighting searches for set cover
(Gao, Yao, Weise and Li) and vertex cover (Cai, Su, Luo and Sattar). Without costs, each step flips
the best variable of all, and weights grow only at a local minimum: Morris's breakout method.
"""

from __future__ import annotations

import math
import random

from exactlp.mip.heuristics.zero_one import ZeroOne
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.parameters import Parameters
from exactlp.pacing import paced
from exactlp.run import Run

_LEAST_GAIN = 1e-9  # a smaller score is a rounding error


class Walk:
    """A point that moves. `score[k]` is how much flipping k lowers the weighted violation."""

    def __init__(self, model: ZeroOne, rng: random.Random, parameters: Parameters) -> None:
        self._parameters = parameters
        values = model.safest()
        self._rows, self._costs, self._rng = model.rows, model.costs, rng
        self._true = true = [bool(value) ^ odd for value in values for odd in (False, True)]
        self._uses: list[list[tuple[int, int]]] = [[] for _ in true]  # (row, weight) by literal
        self._reach = [max(row.weights) for row in model.rows]  # more slack than this is safe
        self._unit = [len(row.weights) / sum(row.weights) for row in model.rows]
        self._weight = list(self._unit)
        self._slack = []
        self._score = [0.0] * len(values)
        self._free_at = [0] * len(values)  # the step from which a variable may flip again
        self._violated: dict[int, None] = {}
        self._costly = {k: None for k, c in enumerate(model.costs) if c and (c > 0) == values[k]}
        self._step = 0
        self._cost = model.cost(values)
        self.work = len(values)
        for i, (literals, weights, side) in enumerate(paced(model.rows)):
            for v, a in zip(literals, weights):
                self._uses[v].append((i, a))
            self._slack.append(sum([a for v, a in zip(literals, weights) if true[v]]) - side)
            if self._slack[i] < 0:
                self._violated[i] = None
            self._count(i, self._weight[i])
            self.work += 2 + len(literals) // 4

    def improve(self, below: float, work: int, run: Run) -> list[int] | None:
        """Walk until the work is spent. Return the best feasible point that cost under `below`."""
        limit, violated, best = self.work + work, self._violated, None
        move = self._mend_a_row if any(self._costs) else self._descend
        while self.work < limit:
            self._step += 1
            if not self._step & 63:
                run.checkpoint()
            while self._cost >= below:
                if not self._costly:
                    return best  # nothing can cost less
                self._flip(self._best(list(self._costly), by_cost=True))
            if not violated:
                best, below = list(map(int, self._true[::2])), self._cost
                self.work += len(self._true) // 40
                continue
            move()
        return best

    def _mend_a_row(self) -> None:
        self._weigh_violated_rows()
        if candidates := self._candidates():
            self._flip(self._best(candidates, by_cost=False))

    def _descend(self) -> None:
        score, rng = self._score, self._rng
        top = max(score, default=0)
        self.work += 2 + len(score) // 30
        if top > _LEAST_GAIN:
            start = rng.randrange(len(score))  # so that ties fall at random
            self._flip(score.index(top, start if top in score[start:] else 0))
        elif rng.random() < self._parameters.sideways and (
            level := [k for k in self._candidates() if score[k] > -_LEAST_GAIN]
        ):
            self._flip(rng.choice(level))
        else:
            self._weigh_violated_rows()

    def _weigh_violated_rows(self) -> None:
        for i in self._violated:
            self._weight[i] += self._unit[i]
            self._count(i, self._unit[i])

    def _candidates(self) -> list[int]:
        """Return the variables whose flip would help one violated row, taken at random."""
        literals = self._rows[self._rng.choice(list(self._violated))].literals
        self.work += 3 + len(literals) // 20
        return [v >> 1 for v in literals if not self._true[v]]

    def _best(self, candidates: list[int], by_cost: bool) -> int:
        """Choose the highest score, and among equals the variable that has rested longest."""
        score, free_at, costs, step = self._score, self._free_at, self._costs, self._step
        if len(candidates) > (sample := self._parameters.walk_sample):
            self.work += len(candidates) // 100 + sample // 10
            candidates = self._rng.choices(candidates, k=sample)
        self.work += 1 + len(candidates) // 10
        best, highest = -1, -math.inf
        for k in candidates:
            if free_at[k] <= step:
                value = score[k] / abs(costs[k]) if by_cost else score[k]
                if value > highest or (value == highest and free_at[k] < free_at[best]):
                    best, highest = k, value
        return best if best >= 0 else self._rng.choice(candidates)

    def _flip(self, k: int) -> None:
        true, slack, score, reach = self._true, self._slack, self._score, self._reach
        rows, weight, violated = self._rows, self._weight, self._violated
        rising = 2 * k + true[2 * k]
        own, work = score[k], 0
        for v, sign in ((rising, 1), (rising ^ 1, -1)):
            work += len(self._uses[v])
            for i, a in self._uses[v]:
                before = slack[i]
                slack[i] = after = before + sign * a
                low = before if sign > 0 else after
                if low >= reach[i]:
                    continue
                literals = rows[i].literals
                if low < 0 <= low + a:
                    if sign > 0:
                        del violated[i]
                    else:
                        violated[i] = None
                if reach[i] > 1:
                    slack[i] = before
                    self._count(i, -weight[i])
                    slack[i] = after
                    self._count(i, weight[i])
                elif low >= -1:
                    # A row that counts matters to its true literals at slack 0 and below, and to
                    # its false ones at -1 and below. One of the two has just changed.
                    state = low == 0
                    change = sign * weight[i] if state else -sign * weight[i]
                    work += 2 + len(literals) // 2
                    for u in literals:
                        if true[u] is state:
                            score[u >> 1] += change
        true[rising], true[rising ^ 1] = True, False
        score[k] = -own
        self._free_at[k] = self._step + 2 + int(self._rng.random() * self._parameters.tenure)
        self.work += 2 + work // 8
        if cost := -self._costs[k] if rising & 1 else self._costs[k]:
            self._cost += cost
            if cost > 0:
                self._costly[k] = None
            else:
                del self._costly[k]

    def _count(self, i: int, weight: float) -> None:
        """Add row i's share, at this weight, to the scores of its variables."""
        slack, true, score = self._slack[i], self._true, self._score
        if slack >= self._reach[i]:
            return
        literals, weights, _ = self._rows[i]
        self.work += 1 + len(literals) // 8
        spare, lack = (slack, 0) if slack > 0 else (0, -slack)
        for v, a in zip(literals, weights):
            if not true[v]:
                score[v >> 1] += weight * (a if a < lack else lack)
            elif a > spare:
                score[v >> 1] -= weight * (a - spare)


class LocalSearch:
    """One long walk on the whole model."""

    def __init__(
        self, model: ZeroOne, run: Run, incumbent: Incumbent, parameters: Parameters
    ) -> None:
        self._model, self._run, self._incumbent = model, run, incumbent
        self._walk = Walk(model, random.Random(run.seed), parameters)

    @property
    def work(self) -> int:
        return self._walk.work

    def advance(self, work: int) -> bool:
        """Search for about this many ticks. Say whether the incumbent improved."""
        best = self._walk.improve(cost_to_beat(self._model, self._incumbent), work, self._run)
        return best is not None and self._incumbent.offer_rounded(best, "suggestion")


def cost_to_beat(model: ZeroOne, incumbent: Incumbent) -> float:
    return math.inf if incumbent.best is None else model.cost(incumbent.best[1])
