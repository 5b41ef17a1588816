"""The model as a search sees it: whole coefficients, a minimised objective and current bounds.

Rows are scaled as a proof's are, so a weight found here is a weight of the proof. A row keeps its
id for good: the model's come first, and `CUTOFF` is the objective, whose upper side admits only
points that are worth finding. A lattice direction p is an extra integer column z, tied to the
model's columns by a row p·x - z = 0.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple, TypeAlias

from gmpy2 import mpq

from exactlp.problem import Problem, clear_denominators, sparse
from exactlp.proof import CUTOFF, Number

# A bound on the objective. Only -inf (none is known) and inf (no point is left) are floats.
Bound: TypeAlias = Number | float
# Increasing columns and their whole coefficients.
Terms = tuple[tuple[int, ...], tuple[int, ...]]


class Row(NamedTuple):
    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    lower: Number | None
    upper: Number | None

    @property
    def is_equation(self) -> bool:
        return self.lower is not None and self.lower == self.upper

    def side(self, sign: int) -> Number:
        """Return the lower side for a positive sign, else the upper. It must exist."""
        side = self.lower if sign > 0 else self.upper
        assert side is not None
        return side

    def activity(self, point: Sequence[Number]) -> Number:
        return sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))


class Change(NamedTuple):
    """A new bound on a column."""

    column: int
    is_upper: bool
    value: Number


class System:
    def __init__(self, problem: Problem, directions: Sequence[Terms] = ()) -> None:
        self.problem = problem
        self.model_columns = n = problem.column_count
        self.integer = [*problem.integer, *[True] * len(directions)]
        self.lower = [*map(plain, problem.column_lower), *[None] * len(directions)]
        self.upper = [*map(plain, problem.column_upper), *[None] * len(directions)]
        self.trail: list[tuple[int, bool, Number | None]] = []  # bounds that were overwritten
        self.touched: set[int] = set()  # columns whose bounds a relaxation has yet to hear of

        self.rows: dict[int, Row] = {}
        for (columns, values), *sides in zip(problem.rows, problem.row_lower, problem.row_upper):
            whole, scale = clear_denominators(values)
            scaled = (None if side is None else plain(side * scale) for side in sides)
            self.rows[len(self.rows)] = Row(columns, tuple(map(int, whole)), *scaled)
        self.directions = tuple(directions)
        self.spanned = frozenset(j for columns, _ in directions for j in columns)
        for k, (columns, coefficients) in enumerate(directions):
            self.rows[len(self.rows)] = Row((*columns, n + k), (*coefficients, -1), 0, 0)

        # The model's costs are the objective's terms plus these multiples of some equations.
        self.definitions = _definitions(problem, self.rows)
        terms, self._constant = dict(enumerate(problem.costs)), problem.constant
        for number, factor in self.definitions.items():
            self._constant += factor * self.rows[number].side(1)
            for j, a in zip(*self.rows[number][:2]):
                terms[j] -= factor * a
        columns, costs = sparse(terms)
        whole, scale = clear_denominators(costs)
        self.whole_objective = all(problem.integer[j] for j in columns)
        divisor = (math.gcd(*whole) or 1) if self.whole_objective else 1
        sign = problem.sense.sign
        self.objective_scale = mpq(sign * scale, divisor)
        coefficients = tuple([sign * int(cost) // divisor for cost in whole])
        self.rows[CUTOFF] = Row(columns, coefficients, None, None)
        self.objective: Terms = (columns, coefficients)
        self.best: Bound = math.inf  # the incumbent's value
        self.fixed_cost: Number = 0  # of the columns that were dropped from the cutoff
        # What citing a row costs the checker, in products.
        self.lengths = {number: len(row.columns) + 4 for number, row in self.rows.items()}
        self.dropped: dict[int, list[int]] = {}  # the columns that each row has lost

    def inward(self, objective: mpq) -> Number:
        """Turn a value of the model's objective into the units that the search minimises."""
        return plain((objective - self._constant) * self.objective_scale)

    def outward(self, value: Bound) -> mpq:
        return mpq(value) / self.objective_scale + self._constant

    def demand_better_than(self, objective: mpq) -> None:
        self.best = self.inward(objective)
        limit = self.best - self.whole_objective - self.fixed_cost
        self.rows[CUTOFF] = self.rows[CUTOFF]._replace(upper=limit)

    def add_row(self, row: Row) -> int:
        number = len(self.rows) - 1
        self.rows[number] = row
        self.lengths[number] = len(row.columns) + 4
        return number

    def change(self, j: int, is_upper: bool, value: Number) -> None:
        side = self.upper if is_upper else self.lower
        self.trail.append((j, is_upper, side[j]))
        side[j] = value
        self.touched.add(j)

    def undo(self, length: int) -> None:
        """Take back the latest changes, until the trail has this length."""
        for j, is_upper, value in reversed(self.trail[length:]):
            (self.upper if is_upper else self.lower)[j] = value
            self.touched.add(j)
        del self.trail[length:]

    def is_fixed(self, j: int) -> bool:
        return self.lower[j] is not None and self.lower[j] == self.upper[j]

    def width(self, j: int) -> Number | None:
        lower, upper = self.lower[j], self.upper[j]
        return None if lower is None or upper is None else upper - lower

    def is_whole(self, row: Row) -> bool:
        """Whether the row's activity is an integer at every feasible point."""
        return all(map(self.integer.__getitem__, row.columns))

    def drop_fixed_columns(self, numbers: Iterable[int]) -> None:
        """Move the columns that are fixed for good to the sides of these rows and the cutoff.

        A proof does not notice, since the checker takes the same values from the bounds.
        """
        for number in (*numbers, CUTOFF):
            row = self.rows[number]
            kept = {j: a for j, a in zip(row.columns, row.coefficients) if not self.is_fixed(j)}
            if len(kept) < len(row.columns):
                shift, _ = self.maximum(term for term in zip(*row[:2]) if term[0] not in kept)
                sides = (None if side is None else plain(side - shift) for side in row[2:])
                self.dropped.setdefault(number, []).extend(j for j in row.columns if j not in kept)
                self.rows[number] = Row(tuple(kept), tuple(kept.values()), *sides)
                if number != CUTOFF or self.whole_objective:  # a proof cannot shorten its goal
                    self.lengths[number] = len(kept) + 4
                if number == CUTOFF:
                    self.fixed_cost += shift

    def combine(self, numbers: Iterable[int], weights: Iterable[int]) -> dict[int, int]:
        """Return the weighted sum of the rows' left sides."""
        total: dict[int, int] = {}
        so_far, rows = total.get, self.rows
        for number, weight in zip(numbers, weights):
            columns, coefficients, _, _ = rows[number]
            for j, coefficient in zip(columns, coefficients):
                total[j] = so_far(j, 0) + weight * coefficient
        return total

    def maximum(self, terms: Iterable[tuple[int, int]]) -> tuple[Number, list[int]]:
        """Return the terms' largest sum within the bounds, and the columns left out of it.

        Those are the ones that lack the bound which their sign calls for.
        """
        lower, upper = self.lower, self.upper
        largest: Number = 0
        unlimited = []
        for j, coefficient in terms:
            far = upper[j] if coefficient > 0 else lower[j]
            if far:
                largest += coefficient * far
            elif far is None and coefficient:
                unlimited.append(j)
        return largest, unlimited


def _definitions(problem: Problem, rows: dict[int, Row]) -> dict[int, mpq]:
    """Return multiples of equations that cancel the costs of all continuous columns, or nothing.

    An objective such as z, with z = 3x + 5y, then takes only whole values.
    """
    costly = {j for j, cost in enumerate(problem.costs) if cost and not problem.integer[j]}
    factors = {}
    for number, row in rows.items():
        if costly and row.is_equation and number < problem.row_count:
            continuous = [(j, a) for j, a in zip(*row[:2]) if not problem.integer[j]]
            if len(continuous) == 1 and (j := continuous[0][0]) in costly:
                costly.remove(j)
                factors[number] = problem.costs[j] / continuous[0][1]
    return {} if costly else factors


def floor(value: Bound) -> int:
    """Round down to an `int`; `math.floor` gives an `mpz` for an `mpq`."""
    return int(value // 1)


def plain(value: Number | None) -> Number:
    """Return a whole number as an `int`, which is quicker than an `mpq`, and `None` as it is."""
    return int(value) if value is not None and value.denominator == 1 else value
