"""The tableau T = B⁻¹·[A | -I] of the equations Ax - r = 0, never stored but solved for.

Variable j < n is a column, and variable n + i is the activity of row i. Rows of T are labelled
by their basic variables. A row comes as integers over one denominator: it has an entry for every
column of the model, and reducing each would cost a gcd.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import compress
from operator import not_
from typing import NamedTuple

from gmpy2 import lcm, mpq, mpz

from exactlp.linalg.lu import Entries, SparseLU
from exactlp.matrix import Sparse, clear_denominators
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import ONE

# Non-zero numerators by variable, and their positive denominator.
Scaled = tuple[dict[int, mpz], mpz]

_MINUS_ONE = (-ONE,)


class _WholeRow(NamedTuple):
    """A row of [A | -I] times `scale`. Variables with the same coefficient share one product."""

    singles: list[tuple[int, mpz]]
    groups: list[tuple[mpz, list[int]]]
    scale: mpz


class _WholeRows(dict[int, _WholeRow]):
    def __init__(self, problem: Problem, checkpoint: Callable[[], None]) -> None:
        self._problem, self._checkpoint = problem, checkpoint

    def __missing__(self, i: int) -> _WholeRow:
        self._checkpoint()
        indices, values = self._problem.rows[i]
        whole, scale = clear_denominators(values)
        members = {-scale: [self._problem.column_count + i]}
        for j, a in zip(indices, whole):
            members.setdefault(a, []).append(j)
        singles = [(j, a) for a, group in members.items() if len(group) < 3 for j in group]
        groups = [(a, group) for a, group in members.items() if len(group) >= 3]
        self[i] = row = _WholeRow(singles, groups, scale)
        return row


class FactoredTableau:
    """The revised simplex method's tableau: a sparse LU of B, updated between pivots."""

    def __init__(
        self, problem: Problem, basic: Iterable[int], checkpoint: Callable[[], None]
    ) -> None:
        """Keep a largest independent part of `basic`, and fill it up with rows' activities."""
        self._problem, self._checkpoint = problem, checkpoint
        self._n = problem.column_count
        self._whole_rows = _WholeRows(problem, checkpoint)
        self._whole_columns: dict[int, dict[int, mpz]] = {}
        self.basic = set(basic)
        self._factor()
        self.basic.difference_update(self._lu.dependent)
        for i in list(self._lu.uncovered):
            self._lu.cover(i, self._n + i, -ONE)
            self.basic.add(self._n + i)

    def column(self, j: int) -> Entries:
        """Return the column of a nonbasic variable."""
        return self._lu.solve_column(self._matrix_column(j))

    def times(self, amounts: Mapping[int, mpq]) -> Entries:
        """Return a combination of nonbasic columns."""
        total: Entries = {}
        for j, amount in paced(amounts.items()):
            for i, a in zip(*self._matrix_column(j)):
                total[i] = total[i] + a * amount if i in total else a * amount
        return self._lu.solve(total)

    def multipliers(self, weights: Mapping[int, mpq]) -> Entries:
        """Return weightsᵀ·B⁻¹, by row of the model."""
        return self._lu.solve_transposed(weights)

    def combine(self, weights: Mapping[int, mpq]) -> Scaled:
        """Return a combination of rows, without the basic variables' entries."""
        y, denominator = self._whole_multipliers(weights)
        rows, basic = self._whole_rows, self.basic
        total: dict[int, mpz] = {}
        for count, (i, factor) in enumerate(y.items()):
            if not count & 7:
                self._checkpoint()
            singles, groups, _ = rows[i]
            for j, a in singles:
                if j in total:
                    total[j] += a * factor
                elif j not in basic:
                    total[j] = a * factor
            for a, members in groups:
                product = a * factor
                for j in members:
                    if j in total:
                        total[j] += product
                    elif j not in basic:
                        total[j] = product
        for j in list(compress(total, map(not_, total.values()))):
            del total[j]
        return total, denominator

    def combine_lazily(self, weights: Mapping[int, mpq]) -> tuple[Callable[[int], mpz], mpz]:
        """Like `combine`, but compute a numerator only when it is asked for."""
        y, denominator = self._whole_multipliers(weights)

        def numerator(j: int) -> mpz:
            return sum([a * y[i] for i, a in self._whole_column(j).items() if i in y])

        return numerator, denominator

    def exchange(self, leaving: int, entering: int) -> None:
        """Pivot."""
        self.basic.remove(leaving)
        self.basic.add(entering)
        # Factor again once the updates have cost the solves as much as that will.
        self._surcharge += self._lu.growth
        if self._surcharge > self._factor_cost:
            self._factor()
        else:
            self._lu.replace(leaving, entering, self._matrix_column(entering))

    def _factor(self) -> None:
        columns = {j: self._matrix_column(j) for j in sorted(self.basic, reverse=True)}
        self._lu = self._factored(columns)
        entries = sum([len(indices) for indices, _ in columns.values()])
        self._factor_cost = 4 * (entries + 2 * len(columns) + self._lu.work)
        self._surcharge = 0

    def _factored(self, columns: Mapping[int, Sparse]) -> SparseLU:
        return SparseLU(columns, self._problem.row_count, checkpoint=self._checkpoint)

    def _matrix_column(self, j: int) -> Sparse:
        return self._problem.columns[j] if j < self._n else ((j - self._n,), _MINUS_ONE)

    def _whole_column(self, j: int) -> dict[int, mpz]:
        if j not in self._whole_columns:
            self._whole_columns[j] = {
                i: (a * self._whole_rows[i].scale).numerator
                for i, a in zip(*self._matrix_column(j))
            }
        return self._whole_columns[j]

    def _whole_multipliers(self, weights: Mapping[int, mpq]) -> Scaled:
        """Return the multipliers of the rows once those are scaled to integers."""
        y = self._lu.solve_transposed(weights)
        denominators = [value.denominator * self._whole_rows[i].scale for i, value in y.items()]
        common = reduce(lcm, paced(set(denominators)), mpz(1))
        return {
            i: v.numerator * (common // d) for (i, v), d in paced(zip(y.items(), denominators))
        }, common
