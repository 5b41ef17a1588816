"""Sparse LU over the rationals, for a matrix whose columns carry the caller's labels.

Invariant: R·L⁻¹·B = U. L⁻¹ is the elimination, R holds one row operation for each replaced
column, and U is upper triangular when its pivots are taken in order of rank. Any non-zero pivot
is exact, so pivots are chosen for sparsity and short numbers alone. Vectors are dictionaries of
their non-zero entries.

Sources: Markowitz (1957) for the pivot order; Forrest and Tomlin (1972) for the update.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from heapq import heapify, heappop, heappush
from math import prod

from gmpy2 import mpq

from exactlp.matrix import Sparse
from exactlp.pacing import paced
from exactlp.rational import ONE

Entries = dict[int, mpq]

# A line with more entries than this is worth a look at the clock.
_LONG_LINE = 6


class OverBudget(Exception):
    """The elimination needs more work than it was allowed."""


class SparseLU:
    """The factors of a matrix with `size` rows and any number of columns.

    A largest independent set of columns is factored. The others are dropped and listed in
    `dependent`, and the rows left without a pivot are listed in `uncovered`. `cover` each of
    those before solving.

    `work` counts multiplications, each weighted by its operands' length in 64-bit words. Past
    `budget`, factoring or solving raises `OverBudget`. `growth` weighs what updates have added.
    """

    def __init__(
        self,
        columns: Mapping[int, Sparse],
        size: int,
        *,
        checkpoint: Callable[[], None] = lambda: None,
        budget: float | None = None,
    ) -> None:
        self.work = 0
        self.growth = 0
        self._checkpoint, self._budget = checkpoint, budget
        self._pivots: list[tuple[int, int, mpq]] = []  # by rank: row, label, value
        self._row_rank = [-1] * size
        self._column_rank: dict[int, int] = {}
        self._rows: list[Entries] = [{} for _ in range(size)]  # U without its pivots
        self._lower: list[tuple[int, Entries]] = []  # pivot row, multipliers by row
        self._updates: list[tuple[int, Entries]] = []  # changed row, multipliers by row
        self._spike: tuple[Sparse, Entries] | None = None

        active = self._take_singletons(columns)
        if active:
            self._eliminate(active)
        self.dependent = [label for label in columns if label not in self._column_rank]
        self.uncovered = [i for i, rank in enumerate(self._row_rank) if rank < 0]
        self._index_factors()

    def allow(self, work: float | None) -> None:
        """Set a new budget, for the solves from now on."""
        self._budget = None if work is None else self.work + work

    def cover(self, row: int, label: int, value: mpq = ONE) -> None:
        """Add a column whose only entry, `value`, is in an uncovered row."""
        self.uncovered.remove(row)
        self._columns[label] = {}
        self._add_pivot(row, label, value)

    def determinant(self) -> mpq:
        """Up to its sign, that of the square part which was factored. `replace` spoils it."""
        return prod([value for _, _, value in self._pivots], start=ONE)

    def solve(self, right_side: Mapping[int, mpq]) -> Entries:
        """Return x, by label, with B·x = `right_side`, which is given by row."""
        return self._solve_upper(self._forward(dict(right_side)))

    def solve_column(self, column: Sparse) -> Entries:
        """Like `solve`, and keep the half-way result for a `replace` with the same column."""
        spike = self._forward(dict(zip(*column)))
        self._spike = (column, spike)
        return self._solve_upper(dict(spike))

    def solve_transposed(self, right_side: Mapping[int, mpq]) -> Entries:
        """Return y, by row, with Bᵀ·y = `right_side`, which is given by label."""
        y = self._solve_upper_transposed(dict(right_side))
        self._scatter(reversed(self._updates), y)
        self._scatter(self._lower_transposed, y)
        return {i: value for i, value in y.items() if value}

    def replace(self, old: int, new: int, column: Sparse) -> None:
        """Exchange the column labelled `old` for another. The matrix must stay regular."""
        if self._spike is not None and self._spike[0] is column:
            spike = self._spike[1]
        else:
            spike = self._forward(dict(zip(*column)))
        self._spike = None
        row = self._pivots[self._column_rank[old]][0]
        # The old pivot moves to the last rank, so its row must be cleared by the later ones.
        multipliers = self._solve_upper_transposed(dict(self._rows[row]))
        pivot = spike.get(row, 0) - sum(
            [f * spike[i] for i, f in multipliers.items() if i in spike]
        )
        if not pivot:
            raise ZeroDivisionError("the new column makes the matrix singular")
        for label in self._rows[row]:
            del self._columns[label][row]
        self._rows[row] = {}
        for i in self._columns.pop(old):
            del self._rows[i][old]
        del self._column_rank[old]
        spike.pop(row, None)
        for i, value in spike.items():
            self._rows[i][new] = value
        self._columns[new] = spike
        self._add_pivot(row, new, pivot)
        if multipliers:
            self._updates.append((row, multipliers))
        self.growth += (len(spike) + len(multipliers)) * self._words(pivot)

    def _add_pivot(self, row: int, label: int, value: mpq) -> None:
        self._row_rank[row] = self._column_rank[label] = len(self._pivots)
        self._pivots.append((row, label, value))

    def _take_singletons(self, columns: Mapping[int, Sparse]) -> dict[int, set[int]]:
        """Pivot on columns with one entry left, and return the others' rows that are still free."""
        rows, row_rank = self._rows, self._row_rank
        for label, (indices, values) in columns.items():
            if len(indices) == 1 and row_rank[indices[0]] < 0:
                self._add_pivot(indices[0], label, values[0])
        active = {}
        for label, (indices, values) in paced(columns.items()):
            if len(indices) > 1:
                for i, value in zip(indices, values):
                    rows[i][label] = value
                active[label] = {i for i in indices if row_rank[i] < 0}
        waiting = [label for label, free in active.items() if len(free) == 1]
        for label in waiting:
            if active[label]:
                (i,) = active.pop(label)
                self._add_pivot(i, label, rows[i].pop(label))
                for other in rows[i]:
                    active[other].remove(i)
                    if len(active[other]) == 1:
                        waiting.append(other)
        return active

    def _eliminate(self, active: dict[int, set[int]]) -> None:
        """Take the cheaper of the best pivots in a shortest column and in a shortest row."""
        rows, row_rank = self._rows, self._row_rank
        # Both heaps keep stale entries, which are recognised by their counts.
        by_column = [(len(free), label) for label, free in active.items() if free]
        by_row = [(len(row), i) for i, row in enumerate(rows) if row and row_rank[i] < 0]
        heapify(by_column)
        heapify(by_row)
        while by_column and not self._is_done():
            height, label = by_column[0]
            if len(active.get(label, ())) != height:
                heappop(by_column)
                continue
            width, i = by_row[0]
            while row_rank[i] >= 0 or len(rows[i]) != width:
                heappop(by_row)
                width, i = by_row[0]
            if width == 1:
                (label,) = rows[i]
            else:
                places = [(k, label) for k in active[label]] + [(i, j) for j in rows[i]]
                fills = [(len(rows[k]) - 1) * (len(active[j]) - 1) for k, j in places]
                least = min(fills)
                i, label = min(
                    [place for place, fill in zip(places, fills) if fill == least],
                    key=lambda place: self._bits(rows[place[0]][place[1]]),
                )
            stable = self._stable_row(i, label, active[label])
            if stable is None:
                changed = active.pop(label)
                for k in changed:
                    del rows[k][label]
            else:
                changed = self._clear_column(stable, label, active)
                for j in rows[stable]:
                    if active[j]:
                        heappush(by_column, (len(active[j]), j))
            for k in changed:
                if rows[k]:
                    heappush(by_row, (len(rows[k]), k))

    def _is_done(self) -> bool:
        """Whether to end the elimination early."""
        return False

    def _stable_row(self, i: int, label: int, free: set[int]) -> int | None:
        """Return the row to pivot on instead of i, or None if the column is as good as 0."""
        return i

    def _clear_column(self, i: int, label: int, active: dict[int, set[int]]) -> set[int]:
        """Subtract multiples of row i from the other free rows of a column, and return those."""
        rows = self._rows
        pivot = rows[i].pop(label)
        self._add_pivot(i, label, pivot)
        others = active.pop(label)
        others.remove(i)
        entries = list(rows[i].items())
        for j, _ in entries:
            active[j].remove(i)
        if not others:
            return others
        multipliers = {k: rows[k].pop(label) / pivot for k in others}
        self._lower.append((i, multipliers))
        if not entries:
            return others
        row_words = sum(map(self._words, rows[i].values()))
        for k, factor in multipliers.items():
            self._checkpoint()
            self._spend(row_words + len(entries) * (self._words(factor) - 1))
            row, factor = rows[k], -factor
            for j, value in entries:
                if j not in row:
                    row[j] = factor * value
                    active[j].add(k)
                elif total := row[j] + factor * value:
                    row[j] = total
                else:
                    del row[j]
                    active[j].remove(k)
        return others

    def _index_factors(self) -> None:
        """Store U by columns and L by rows too, so that both solves skip zeros."""
        self._columns: dict[int, Entries] = {label: {} for label in self._column_rank}
        if self.dependent:
            self._rows = [{j: v for j, v in r.items() if j in self._columns} for r in self._rows]
        for i, row in enumerate(self._rows):
            for label, value in row.items():
                self._columns[label][i] = value
        by_row: dict[int, Entries] = {}
        for i, multipliers in self._lower:
            for k, factor in multipliers.items():
                by_row.setdefault(k, {})[i] = factor
        order = [*self.uncovered, *[i for i, _, _ in reversed(self._pivots)]]
        self._lower_transposed = [(k, by_row[k]) for k in order if k in by_row]

    def _forward(self, x: Entries) -> Entries:
        """Apply R·L⁻¹."""
        self._scatter(self._lower, x)
        for row, multipliers in self._updates:
            if shared := multipliers.keys() & x.keys():
                self._checkpoint()
                x[row] = x.get(row, 0) - sum([multipliers[i] * x[i] for i in shared])
        return {i: value for i, value in x.items() if value}

    def _scatter(self, steps: Iterable[tuple[int, Entries]], x: Entries) -> None:
        for source, multipliers in steps:
            if source in x and (value := -x[source]):
                if len(multipliers) > _LONG_LINE:
                    self._pause(value, len(multipliers))
                for i, factor in multipliers.items():
                    x[i] = x[i] + factor * value if i in x else factor * value

    def _solve_upper(self, b: Entries) -> Entries:
        pivots, rank, columns = self._pivots, self._row_rank, self._columns
        waiting = [-rank[i] for i in b]
        heapify(waiting)
        x = {}
        while waiting:
            row, label, pivot = pivots[-heappop(waiting)]
            if value := b[row]:
                x[label] = value = value / pivot
                if column := columns[label]:
                    if len(column) > _LONG_LINE or not len(x) & 15:
                        self._pause(value, max(16, len(column)))
                    value = -value
                    for i, entry in column.items():
                        if i in b:
                            b[i] += entry * value
                        else:
                            b[i] = entry * value
                            heappush(waiting, -rank[i])
        return x

    def _solve_upper_transposed(self, c: Entries) -> Entries:
        pivots, rank, rows = self._pivots, self._column_rank, self._rows
        waiting = [rank[label] for label in c]
        heapify(waiting)
        y = {}
        while waiting:
            i, label, pivot = pivots[heappop(waiting)]
            if value := c[label]:
                y[i] = value = value / pivot
                if row := rows[i]:
                    if len(row) > _LONG_LINE or not len(y) & 15:
                        self._pause(value, max(16, len(row)))
                    value = -value
                    for j, entry in row.items():
                        if j in c:
                            c[j] += entry * value
                        else:
                            c[j] = entry * value
                            heappush(waiting, rank[j])
        return y

    def _pause(self, value: mpq, steps: int) -> None:
        """Called within a solve, for so many steps with numbers like `value`."""
        self._checkpoint()
        if self._budget is not None:
            self._spend(steps * (value.denominator.bit_length() >> 5))  # gcds are what costs

    def _spend(self, work: int) -> None:
        self.work += work
        if self._budget is not None and self.work > self._budget:
            raise OverBudget

    @staticmethod
    def _bits(value: mpq) -> int:
        return int(value.numerator.bit_length() + value.denominator.bit_length())

    @staticmethod
    def _words(value: mpq) -> int:
        return 1 + (int(value.numerator.bit_length() + value.denominator.bit_length()) >> 6)
