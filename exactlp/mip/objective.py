"""The objective as a search sees it: whole coefficients, minimised, with a value to beat."""

from __future__ import annotations

import math
from functools import cached_property

from gmpy2 import mpq

from exactlp.matrix import clear_denominators, sparse
from exactlp.mip.domain import Bound, Domain, floor, plain
from exactlp.mip.rows import Rows, Terms, WholeRow
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import CUTOFF, Number


class Objective:
    """It keeps row `CUTOFF`, the one row whose side moves."""

    def __init__(self, problem: Problem, rows: Rows) -> None:
        self._problem, self._rows = problem, rows
        # The model's costs are `terms` plus these multiples of some equations.
        self.definitions = _definitions(problem, rows)
        terms, self._constant = dict(enumerate(problem.costs)), problem.constant
        for row_id, factor in self.definitions.items():
            self._constant += factor * rows[row_id].side(1)
            for j, a in rows[row_id].terms():
                terms[j] -= factor * a
        columns, costs = sparse(terms)
        whole, scale = clear_denominators(costs)
        self.is_whole = all(problem.integer[j] for j in columns)
        divisor = (math.gcd(*whole) or 1) if self.is_whole else 1
        sign = problem.sense.sign
        self.scale = mpq(sign * scale, divisor)
        self.terms: Terms = (columns, tuple([sign * int(cost) // divisor for cost in whole]))
        self.best: Bound = math.inf  # the value to beat
        self.fixed_cost: Number = 0  # of the columns that were dropped from the cutoff
        rows.add(WholeRow(*self.terms, None, None), CUTOFF)

    @cached_property
    def goal_scale(self) -> mpq:
        """What the checker multiplies the model's objective by."""
        return self._problem.sense.sign * clear_denominators(self._problem.costs)[1]

    def inward(self, value: mpq) -> Number:
        """Turn a value of the model's objective into the units that the search minimises."""
        return plain((value - self._constant) * self.scale)

    def outward(self, value: Bound) -> mpq:
        return mpq(value) / self.scale + self._constant

    def demand_better_than(self, value: mpq) -> None:
        best = self.inward(value)
        self.best = -floor(-best) if self.is_whole else best
        limit = self.best - self.is_whole - self.fixed_cost
        self._rows[CUTOFF] = self._rows[CUTOFF]._replace(upper=limit)

    def drop_fixed_columns(self, domain: Domain) -> None:
        terms = self._rows[CUTOFF].terms()
        self.fixed_cost += domain.maximum([term for term in terms if domain.is_fixed(term[0])])[0]
        self._rows.drop_fixed_columns([CUTOFF], domain)


def _definitions(problem: Problem, rows: Rows) -> dict[int, mpq]:
    """Return multiples of equations that cancel the costs of all continuous columns, or nothing.

    An objective such as z, with z = 3x + 5y, then takes only whole values.
    """
    costly = {j for j, cost in enumerate(problem.costs) if cost and not problem.integer[j]}
    factors = {}
    for row_id in paced(range(problem.row_count)):
        if costly and rows[row_id].is_equation:
            continuous = [(j, a) for j, a in rows[row_id].terms() if not problem.integer[j]]
            if len(continuous) == 1 and (j := continuous[0][0]) in costly:
                costly.remove(j)
                factors[row_id] = problem.costs[j] / continuous[0][1]
    return {} if costly else factors
