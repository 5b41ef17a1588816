"""The model's rows and the derived ones, each with an id that it keeps for good.

Rows are scaled as a proof's are, so a weight found here is a weight of the proof. The model's come
first, and `CUTOFF` is the objective, whose upper side admits only points that are worth finding.
A lattice direction p is an extra integer column z, tied to the model's by a row p·x - z = 0.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from operator import mul
from typing import NamedTuple

from exactlp.matrix import Sparse, clear_denominators
from exactlp.mip.domain import Domain, plain
from exactlp.pacing import LONG_BITS, checkpoint, paced
from exactlp.problem import Problem
from exactlp.proof import Number

# Increasing columns and their whole coefficients.
Terms = tuple[tuple[int, ...], tuple[int, ...]]


class WholeRow(NamedTuple):
    columns: tuple[int, ...]
    coefficients: tuple[int, ...]
    lower: Number | None
    upper: Number | None

    @classmethod
    def of(cls, row: Sparse, *sides: Number | None) -> WholeRow:
        """Scale a row of the model, with its lower and upper side, as the checker does."""
        whole, scale = clear_denominators(row[1])
        lower, upper = (None if side is None else plain(side * scale) for side in sides)
        return cls(row[0], tuple(map(int, whole)), lower, upper)

    @property
    def is_equation(self) -> bool:
        return self.lower is not None and self.lower == self.upper

    def side(self, sign: int) -> Number:
        """Return the lower side for a positive sign, else the upper. It must exist."""
        side = self.lower if sign > 0 else self.upper
        assert side is not None
        return side

    def sides(self) -> Iterator[tuple[int, Number]]:
        """Yield each side as (sign, value), meaning sign·activity >= value."""
        if self.lower is not None:
            yield 1, self.lower
        if self.upper is not None:
            yield -1, -self.upper

    def terms(self, sign: int = 1) -> list[tuple[int, int]]:
        return [(j, sign * a) for j, a in zip(self.columns, self.coefficients)]

    def activity(self, point: Sequence[Number]) -> Number:
        return sum(map(mul, self.coefficients, map(point.__getitem__, self.columns)))


class Rows(dict[int, WholeRow]):
    """Each id's row, less the columns that the root has fixed. `stated` has the row in full.

    The checker takes the same values from the bounds, so a step holds for both forms alike.
    """

    def __init__(self, problem: Problem, directions: Sequence[Terms] = ()) -> None:
        super().__init__()
        self.stated: dict[int, WholeRow] = {}
        self.directions = tuple(directions)
        self.dormant: set[int] = set()  # rows whose scope is a subtree that the search is not in
        self.toggled: set[int] = set()  # those that came or went, for a relaxation to hear of
        self._next_id = 0
        for row in paced(map(WholeRow.of, problem.rows, problem.row_lower, problem.row_upper)):
            self.add(row)
        for z, (columns, coefficients) in enumerate(directions, problem.column_count):
            self.add(WholeRow((*columns, z), (*coefficients, -1), 0, 0))

    def add(self, row: WholeRow, row_id: int | None = None) -> int:
        row_id = self._next_id if row_id is None else row_id
        self._next_id = max(self._next_id, row_id + 1)
        self[row_id] = self.stated[row_id] = row
        return row_id

    def in_force(self, row_id: int) -> WholeRow:
        """Return a row, without its sides if it is out of scope."""
        row = self[row_id]
        return row._replace(lower=None, upper=None) if row_id in self.dormant else row

    def set_in_scope(self, row_ids: Iterable[int], is_in_scope: bool) -> None:
        (self.dormant.difference_update if is_in_scope else self.dormant.update)(row_ids)
        self.toggled.update(row_ids)

    def drop_fixed_columns(self, row_ids: Iterable[int], domain: Domain) -> None:
        """Move the fixed columns to these rows' sides. The domain must be the root's."""
        fixed = set(filter(domain.is_fixed, range(len(domain.lower))))
        for row_id in paced(row_ids):
            row = self[row_id]
            if not fixed.isdisjoint(row.columns):
                kept = {j: a for j, a in zip(row.columns, row.coefficients) if j not in fixed}
                shift, _ = domain.maximum(term for term in zip(*row[:2]) if term[0] in fixed)
                sides = (None if side is None else plain(side - shift) for side in row[2:])
                self[row_id] = WholeRow(tuple(kept), tuple(kept.values()), *sides)

    def combine(
        self, row_ids: Iterable[int], weights: Iterable[int], *, in_full: bool = False
    ) -> dict[int, int]:
        """Return the weighted sum of the rows' left sides."""
        total: dict[int, int] = {}
        so_far, rows = total.get, self.stated if in_full else self
        for row_id, weight in zip(row_ids, weights):
            if weight.bit_length() > LONG_BITS:
                checkpoint()
            columns, coefficients, _, _ = rows[row_id]
            for j, coefficient in zip(columns, coefficients):
                total[j] = so_far(j, 0) + weight * coefficient
        return total

    def length(self, row_ids: Iterable[int]) -> int:
        """Estimate what adding up these rows costs, in products."""
        return sum([len(self[row_id].columns) + 4 for row_id in row_ids])


def sorted_terms(pairs: Iterable[tuple[int, int]]) -> Terms:
    kept = sorted([pair for pair in pairs if pair[1]])
    return tuple([j for j, _ in kept]), tuple([a for _, a in kept])
