"""A model whose columns are all binary, in the whole numbers that local search works with.

Here the literals of the k-th variable are 2k and 2k + 1, its complement, so they can index lists.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from exactlp.matrix import clear_denominators
from exactlp.mip.symmetry.structure import inequalities
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.run import Run

_LARGEST = 2**52  # scores are floats, which must not overflow


class ZeroOneRow(NamedTuple):
    """The weights of the true literals must add up to at least `side`."""

    literals: tuple[int, ...]
    weights: tuple[int, ...]
    side: int


class ZeroOne(NamedTuple):
    rows: list[ZeroOneRow]
    costs: list[int]  # of each variable, to be minimised

    def cost(self, values: Iterable[int]) -> int:
        return sum([cost for cost, value in zip(self.costs, values) if value])

    def safest(self) -> list[int]:
        """Give each variable the value that helps more rows, or on a tie the cheaper one."""
        uses = Counter(chain.from_iterable([row.literals for row in self.rows]))
        return [int((uses[2 * k], -c) > (uses[2 * k + 1], 0)) for k, c in enumerate(self.costs)]

    def merged(self, images: Sequence[int], size: int) -> tuple[ZeroOne, int] | None:
        """Put `images[v]`, a literal of one of `size` new variables, in the place of literal v.

        Return that model and the constant of its cost, or `None` if some row cannot be met.
        """
        rows = []
        seen = set()
        for literals, coefficients, side in paced(self.rows):
            terms = tuple(sorted(zip(map(images.__getitem__, literals), coefficients)))
            if (terms, side) in seen:
                continue
            seen.add((terms, side))
            weights: dict[int, int] = {}
            for v, weight in terms:
                weights[v] = weights.get(v, 0) + weight
            for v in [v for v in weights if v & 1 and v ^ 1 in weights]:
                common = min(weights[v], weights[v ^ 1])
                side -= common
                weights[v] -= common
                weights[v ^ 1] -= common
            if sum(weights.values()) < side:
                return None
            if side > 0:
                rows.append(_row([term for term in weights.items() if term[1]], side))
        costs, constant = [0] * size, 0
        for cost, v in zip(self.costs, images[::2]):
            costs[v >> 1] += -cost if v & 1 else cost
            constant += cost * (v & 1)
        return ZeroOne(list(dict.fromkeys(rows)), costs), constant


def zero_one(problem: Problem, run: Run) -> ZeroOne | None:
    """Restate a model that has only binary columns, only rows, and no huge number."""
    bounds = {*problem.column_lower, *problem.column_upper}
    if not all(problem.integer) or not bounds <= {0, 1} or problem.has_logic:
        return None
    n = problem.column_count
    limits = zip(problem.column_lower, problem.column_upper)
    rows = [
        _row([(2 * k if k >= 0 else 2 * ~k + 1, a) for k, a in terms], -int(-side // 1))
        for terms, side in paced(inequalities(problem, run, [0] * n, [1] * n, range(n)))
    ]
    rows += [ZeroOneRow((2 * j + (l == 0),), (1,), 1) for j, (l, u) in enumerate(limits) if l == u]
    costs = [problem.sense.sign * int(cost) for cost in clear_denominators(problem.costs)[0]]
    if any(abs(number) > _LARGEST for number in [*costs, *[row.side for row in rows]]):
        return None
    return ZeroOne(rows, costs)


def _row(terms: list[tuple[int, int]], side: int) -> ZeroOneRow:
    """Cap the weights at the side and divide them, which turns many rows into plain counts."""
    weights = [min(weight, side) for _, weight in terms]
    divisor = math.gcd(*weights)
    return ZeroOneRow(
        tuple([v for v, _ in terms]), tuple([a // divisor for a in weights]), -(-side // divisor)
    )
