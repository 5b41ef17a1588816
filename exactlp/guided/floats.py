"""A problem rounded to doubles, always minimising. Only guesses are ever made from it."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, chain, pairwise
from operator import mul, truediv

from gmpy2 import mpq

from exactlp.guided.scaling import Scaling
from exactlp.pacing import paced
from exactlp.problem import Problem

_COMFORTABLE = 2.0**33
_LOOSENING = 2.0**-20


@dataclass(frozen=True)
class FloatModel:
    """Row i's entries are `values[starts[i]:starts[i + 1]]`. A missing side is infinite."""

    costs: list[float]
    column_lower: list[float]
    column_upper: list[float]
    row_lower: list[float]
    row_upper: list[float]
    starts: list[int]
    indices: list[int]
    values: list[float]

    @classmethod
    def of(cls, problem: Problem, scaling: Scaling | None = None) -> FloatModel:
        """Round the problem, after scaling it if asked to. The objective's constant is left out."""
        if scaling is not None:
            problem = scaling.apply(problem)
        sign = problem.sense.sign
        return cls(
            [sign * cost for cost in to_floats(problem.costs)],
            _limits(problem.column_lower, -math.inf),
            _limits(problem.column_upper, math.inf),
            _limits(problem.row_lower, -math.inf),
            _limits(problem.row_upper, math.inf),
            [0, *accumulate([len(indices) for indices, _ in problem.rows])],
            list(chain.from_iterable([indices for indices, _ in problem.rows])),
            to_floats(list(chain.from_iterable([values for _, values in problem.rows]))),
        )

    def scaled(self, scaling: Scaling) -> FloatModel:
        """Scale the doubles as they are. What was too large or too small for one stays lost."""
        rows, columns = _powers(scaling.rows), _powers(scaling.columns)
        values = []
        for factor, (start, end) in zip(rows, paced(pairwise(self.starts))):
            entries = zip(self.indices[start:end], self.values[start:end])
            values += [a * factor * columns[j] for j, a in entries]
        return replace(
            self,
            costs=list(map(mul, self.costs, _powers([scaling.cost + s for s in scaling.columns]))),
            column_lower=list(map(truediv, self.column_lower, columns)),
            column_upper=list(map(truediv, self.column_upper, columns)),
            row_lower=list(map(mul, self.row_lower, rows)),
            row_upper=list(map(mul, self.row_upper, rows)),
            values=values,
        )

    def with_slacks(self) -> FloatModel:
        """Return the rows as Ax - s = 0, with their sides as the bounds of the new columns s."""
        n, m = len(self.costs), len(self.row_lower)
        indices, values = [], []
        for i, (start, end) in enumerate(pairwise(self.starts)):
            indices += [*self.indices[start:end], n + i]
            values += [*self.values[start:end], -1.0]
        lower, upper = self.column_lower + self.row_lower, self.column_upper + self.row_upper
        starts, zeros = [start + i for i, start in enumerate(self.starts)], [0.0] * m
        return FloatModel(self.costs + zeros, lower, upper, zeros, zeros, starts, indices, values)

    def with_columns(self, columns: Mapping[int, Mapping[int, float]]) -> FloatModel:
        """Return the model with other entries, given by row, in these columns."""
        starts = [0]
        indices: list[int] = []
        values: list[float] = []
        for i, (start, end) in paced(enumerate(pairwise(self.starts))):
            old = zip(self.indices[start:end], self.values[start:end])
            row = {j: a for j, a in old if j not in columns}
            row |= {j: column[i] for j, column in columns.items() if i in column}
            indices += row
            values += row.values()
            starts.append(len(values))
        return replace(self, starts=starts, indices=indices, values=values)

    def loosened(self) -> FloatModel:
        """Move each entry by a millionth, in the direction that makes its row easier to meet.

        A model that a relative change of 1e-15 in its entries makes infeasible has bases too
        ill-conditioned for doubles. This one is far from that, and often has the same optimal
        basis. For a Markov decision process, it is the one with a milder discount.
        """
        signs = [-1.0 if upper <= 0 else 1.0 for upper in self.column_upper]
        values = []
        for start, end, low, high in zip(
            self.starts, self.starts[1:], self.row_lower, self.row_upper
        ):
            rises = high == math.inf or (low > -math.inf and high > 0)
            share = _LOOSENING if rises else -_LOOSENING
            entries = zip(self.indices[start:end], self.values[start:end])
            values += [a + share * signs[j] * abs(a) for j, a in entries]
        return replace(self, values=values)

    @cached_property
    def _extremes(self) -> tuple[float, float]:
        sizes = list(map(abs, self.values)) or [1.0]
        return min(sizes), max(sizes)

    @property
    def has_mild_entries(self) -> bool:
        return self._extremes[0] >= 1 / _COMFORTABLE and self._extremes[1] <= _COMFORTABLE

    @property
    def suits_interior_points(self) -> bool:
        """Their equations square the condition number, and fail on entries that span too much."""
        return self._extremes[1] <= self._extremes[0] * _COMFORTABLE

    @cached_property
    def is_well_scaled(self) -> bool:
        """Whether a floating-point solver's own mild scaling can cope with these numbers."""
        largest_cost = max(map(abs, self.costs), default=0.0) or 1.0
        sides = {*self.column_lower, *self.column_upper, *self.row_lower, *self.row_upper}
        return (
            self.has_mild_entries
            and 2.0**-13 <= largest_cost <= _COMFORTABLE
            and all(abs(side) < 1e15 or math.isinf(side) for side in sides)
        )


def to_floats(values: Sequence[mpq]) -> list[float]:
    """Round to doubles. What is too large for one becomes ±1e300."""
    # Readers share one object between equal spellings, and float(mpq) is slow.
    keys = list(map(id, values))
    distinct = dict(zip(keys, values))
    rounded = dict(zip(distinct, map(_to_float, distinct.values())))
    return list(map(rounded.__getitem__, keys))


def _to_float(value: mpq) -> float:
    try:
        return float(value)
    except OverflowError:
        return 1e300 if value > 0 else -1e300


def _powers(shifts: list[int]) -> list[float]:
    return [2.0**shift for shift in shifts]


def _limits(limits: Sequence[mpq | None], missing: float) -> list[float]:
    present = iter(to_floats([limit for limit in limits if limit is not None]))
    return [missing if limit is None else next(present) for limit in limits]
