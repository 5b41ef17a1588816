"""A problem rounded to doubles, always minimising. Only guesses are ever made from it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain

from gmpy2 import mpq

from exactlp.guided.scaling import Scaling
from exactlp.problem import Problem

_COMFORTABLE = 2.0**33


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

    @cached_property
    def has_mild_entries(self) -> bool:
        sizes = list(map(abs, self.values)) or [1.0]
        return min(sizes) >= 1 / _COMFORTABLE and max(sizes) <= _COMFORTABLE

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
    distinct = dict(zip(map(id, values), values))
    rounded = dict(zip(distinct, map(_to_float, distinct.values())))
    return list(map(rounded.__getitem__, map(id, values)))


def _to_float(value: mpq) -> float:
    try:
        return float(value)
    except OverflowError:
        return 1e300 if value > 0 else -1e300


def _limits(limits: Sequence[mpq | None], missing: float) -> list[float]:
    present = iter(to_floats([limit for limit in limits if limit is not None]))
    return [missing if limit is None else next(present) for limit in limits]
