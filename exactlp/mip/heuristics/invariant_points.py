"""Look for points that a small group of symmetries leaves unchanged.

Such a point is constant on each orbit, so one variable stands for a whole orbit and the model
shrinks by about the group's order. This is Kramer and Mesner's way to find designs. The best
codes, coverings and Ramsey colourings that are known mostly have such a group.
"""

from __future__ import annotations

import math
import random
from collections import Counter

from exactlp.mip.heuristics.local_search import Walk, cost_to_beat
from exactlp.mip.heuristics.zero_one import ZeroOne
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.parameters import Parameters
from exactlp.mip.symmetry import Group
from exactlp.run import Run

_Permutation = list[int]  # of the literals 2k and 2k + 1


class InvariantPoints:
    def __init__(
        self, model: ZeroOne, group: Group, run: Run, incumbent: Incumbent, parameters: Parameters
    ) -> None:
        self._parameters = parameters
        self._model, self._run, self._incumbent = model, run, incumbent
        self._rng = random.Random(run.seed)
        self._nonzeros = sum([len(row.literals) for row in model.rows])
        self._tried: Counter[tuple[int, ...]] = Counter()  # by the sizes of the orbits
        self.work = 0
        literals = [k for j in range(len(model.costs)) for k in (j, ~j)]
        place = {k: v for v, k in enumerate(literals)}
        generators = [[place[pi.get(k, k)] for k in literals] for pi in group.maps]
        size = max(parameters.group_pool, len(generators))
        self._pool = [generators[k % len(generators)] for k in range(size)]
        self._element = self._pool[0]
        for _ in range(10 * len(self._pool)):
            self._draw()

    def advance(self, work: int) -> bool:
        """Try subgroups for about this many ticks. Say whether the incumbent improved."""
        limit, improved = self.work + work, False
        while self.work < limit:
            self._run.checkpoint()
            orbits = self._subgroup()
            if orbits is not None and self._search(*orbits):
                improved = True
                if not any(self._model.costs):
                    break
        return improved

    def _search(self, images: list[int], size: int) -> bool:
        self.work += len(self._model.rows) + self._nonzeros // 4
        merged = self._model.merged(images, size)
        if merged is None:
            return False
        small, constant = merged
        walk = Walk(small, self._rng, self._parameters)
        below = cost_to_beat(self._model, self._incumbent) - constant
        best = walk.improve(below, self._parameters.invariant_walk * size, self._run)
        self.work += 2 * len(small.rows) + walk.work
        if best is None:
            return False
        point = [best[v >> 1] ^ (v & 1) for v in images[::2]]
        return self._incumbent.offer_rounded(point, "suggestion")

    def _subgroup(self) -> tuple[list[int], int] | None:
        """Return the orbits of the most promising among some groups with one or two generators.

        Drawing a group costs far less than trying it. Groups with the same orbit sizes tend to be
        alike, so new sizes come first, and then even ones: few good points have many fixed columns.
        """
        n = len(self._model.costs)
        candidates = []
        for _ in range(min(self._parameters.subgroup_draws, 2 + self._nonzeros // (8 * n))):
            generators = [self._power(self._draw()) for _ in range(self._rng.choice((1, 1, 2)))]
            self.work += 10 + n * len(generators)
            orbits = _orbits(generators)
            if orbits is not None and 1 < orbits[1] < n:
                sizes = tuple(sorted(Counter([v >> 1 for v in orbits[0][::2]]).values()))
                evenness = sizes.count(sizes[-1]) * sizes[-1] / n
                promise = evenness**2 * math.log(sizes[-1]) / (1 + self._tried[sizes])
                candidates.append((promise, sizes, orbits))
        if not candidates:
            return None
        _, sizes, orbits = max(candidates)
        self._tried[sizes] += 1
        return orbits

    def _draw(self) -> _Permutation:
        """Return a nearly uniform element, by product replacement."""
        pool = self._pool
        a, b = self._rng.sample(range(len(pool)), 2)
        pool[a] = [pool[a][v] for v in pool[b]]
        self._element = [self._element[v] for v in pool[a]]
        self.work += 3 + len(self._element) // 15
        return self._element

    def _power(self, pi: _Permutation) -> _Permutation:
        """Raise an element to a random power, since one of a large order fixes few points."""
        cycles, seen = [], set()
        for v in range(len(pi)):
            if v not in seen:
                cycle = [v]
                while pi[cycle[-1]] != v:
                    cycle.append(pi[cycle[-1]])
                seen.update(cycle)
                cycles.append(cycle)
        order = math.lcm(*map(len, cycles))
        divisors = [d for d in range(2, max(map(len, cycles)) + 1) if not order % d]
        exponent = order // self._rng.choice(divisors or [1])
        power = list(pi)
        for cycle in cycles:
            shift = exponent % len(cycle)
            for v, w in zip(cycle, cycle[shift:] + cycle[:shift]):
                power[v] = w
        return power


def _orbits(generators: list[_Permutation]) -> tuple[list[int], int] | None:
    """Give each orbit a literal of a new variable, and count those variables.

    There is no invariant point if an orbit holds both a literal and its complement.
    """
    images, size = [-1] * len(generators[0]), 0
    for first in range(0, len(images), 2):
        if images[first] < 0:
            waiting = [first]
            for v in waiting:
                if images[v] < 0:
                    images[v], images[v ^ 1] = 2 * size, 2 * size + 1
                    waiting += [pi[v] for pi in generators]
                elif images[v] & 1:
                    return None
            size += 1
    return images, size
