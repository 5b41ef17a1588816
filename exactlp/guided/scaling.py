"""Scaling by powers of two. It changes no basis, so a guess needs no mapping back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import add

from gmpy2 import mpq

from exactlp.matrix import Sparse
from exactlp.problem import Limits, Problem

_PASSES = 8
_MILD_SHIFT = 200

_Logarithms = list[tuple[tuple[int, ...], list[int]]]  # of each line's entries, by index


@dataclass(frozen=True)
class Scaling:
    """Entry (i, j) is scaled by 2^(rows[i] + columns[j]), and cost j by 2^(cost + columns[j])."""

    rows: list[int]
    columns: list[int]
    cost: int

    @classmethod
    def of(cls, problem: Problem, *, equilibrate: bool = False) -> Scaling:
        """Bring the mean logarithm of every row, every column, the costs and the sides near 0.

        With `equilibrate`, each row's largest entry is then brought to 1.
        """
        by_row, by_column = _logarithms(problem.rows), _logarithms(problem.columns)
        column_shifts = [0.0] * problem.column_count
        for _ in range(_PASSES):
            row_shifts = _centre(by_row, column_shifts)
            column_shifts = _centre(by_column, row_shifts)
        if equilibrate:
            row_shifts = _level(by_row, column_shifts)
        return cls._from_shifts(problem, row_shifts, column_shifts)

    @classmethod
    def by_largest(cls, problem: Problem) -> Scaling:
        """Bring the largest entry of every row and column near 1 (Ruiz, 2001).

        A negligible entry stays negligible, whereas a mean would blow its neighbours up for it.
        """
        by_row, by_column = _logarithms(problem.rows), _logarithms(problem.columns)
        rows, columns = [0.0] * problem.row_count, [0.0] * problem.column_count
        for _ in range(_PASSES):
            rows, columns = (
                _halfway(rows, _level(by_row, columns)),
                _halfway(columns, _level(by_column, rows)),
            )
        return cls._from_shifts(problem, rows, columns)

    @classmethod
    def _from_shifts(
        cls, problem: Problem, row_shifts: list[float], column_shifts: list[float]
    ) -> Scaling:
        rows, columns = list(map(round, row_shifts)), list(map(round, column_shifts))
        # Moving a factor from the columns to the rows keeps the matrix and scales the sides.
        side = _median(
            _log2(limit) + sign * shift
            for sign, shifts, limits in (
                (1, rows, problem.row_lower),
                (1, rows, problem.row_upper),
                (-1, columns, problem.column_lower),
                (-1, columns, problem.column_upper),
            )
            for shift, limit in zip(shifts, limits)
            if limit
        )
        rows, columns = [shift - side for shift in rows], [shift + side for shift in columns]
        cost = _median(_log2(c) + shift for c, shift in zip(problem.costs, columns) if c)
        return cls(rows, columns, -cost)

    @property
    def is_mild(self) -> bool:
        """Whether its factors, and the products of two, are far inside the range of doubles."""
        return max(map(abs, [self.cost, *self.rows, *self.columns])) <= _MILD_SHIFT

    def apply(self, problem: Problem) -> Problem:
        columns, inverse = self.columns, [-shift for shift in self.columns]
        return problem.replace(
            costs=tuple(c * _power(self.cost + s) for c, s in zip(problem.costs, columns)),
            rows=tuple(
                (indices, tuple([a * _power(shift + columns[j]) for j, a in zip(indices, values)]))
                for (indices, values), shift in zip(problem.rows, self.rows)
            ),
            row_lower=_shifted(problem.row_lower, self.rows),
            row_upper=_shifted(problem.row_upper, self.rows),
            column_lower=_shifted(problem.column_lower, inverse),
            column_upper=_shifted(problem.column_upper, inverse),
        )


def _log2(value: mpq) -> int:
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def _logarithms(lines: Sequence[Sparse]) -> _Logarithms:
    return [(indices, list(map(_log2, values))) for indices, values in lines]


def _centre(lines: _Logarithms, other: list[float]) -> list[float]:
    return [
        -sum(map(add, logarithms, map(other.__getitem__, indices))) / (len(indices) or 1)
        for indices, logarithms in lines
    ]


def _level(lines: _Logarithms, other: list[float]) -> list[float]:
    return [
        -max(map(add, logarithms, map(other.__getitem__, indices)), default=0)
        for indices, logarithms in lines
    ]


def _halfway(old: list[float], new: list[float]) -> list[float]:
    return [(u + v) / 2 for u, v in zip(old, new)]


def _median(values: Iterable[int]) -> int:
    ordered = sorted(values)
    return ordered[len(ordered) // 2] if ordered else 0


@lru_cache(maxsize=4096)
def _power(exponent: int) -> mpq:
    return mpq(2) ** exponent


def _shifted(limits: Limits, shifts: list[int]) -> Limits:
    return tuple(limit and limit * _power(shift) for limit, shift in zip(limits, shifts))
