"""What a separator is shown: a point to cut off, and the rows and bounds around it."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

from gmpy2 import mpq

from exactlp.mip.clique_table import CliqueTable
from exactlp.mip.cuts.rounding import UNIT, Base, Distance, round_base
from exactlp.mip.domain import Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import ProvenRow
from exactlp.mip.propagation import Propagator
from exactlp.mip.relaxation import NodeSolution, Relaxation
from exactlp.mip.tree import Node
from exactlp.proof import Number

NEAR = UNIT >> 20  # a smaller distance counts as none

_Found = TypeVar("_Found")
_Nearest = tuple[int, Number, int]  # the sign, the bound and the distance


class CutMemory:
    """What separators keep from one round to the next, while the root's bounds stay."""

    def __init__(self, kernel: Kernel, row_ids: Sequence[int], propagator: Propagator) -> None:
        self._kernel, self.propagator = kernel, propagator
        self.row_ids = row_ids  # those that are not cuts
        self.round = 0
        self.failures: Counter[tuple[str, int]] = Counter()
        self.probes: dict[Change, Node] = {}
        self.nonzeros = sum([len(kernel.rows[row_id].columns) for row_id in row_ids])
        self.whole_rows = [i for i in row_ids if kernel.domain.are_integer(kernel.rows[i].columns)]
        self._of_model = self._by_column(row_ids)

    def begin_round(self, cuts: Iterable[int]) -> None:
        """Take note of the cuts that the relaxation now has. Short ones may be rounded again."""
        self.round += 1
        rows, longest = self._kernel.rows, self._kernel.parameters.rounded_again
        short = [row_id for row_id in cuts if len(rows[row_id].columns) <= longest]
        self.lp_rows = [*self.row_ids, *short]
        # For a continuous column: the rows that hold it with one integer column, and the others.
        self.variable_bounds, self.rows_of = (
            old | {j: old.get(j, []) + more for j, more in new.items()}
            for old, new in zip(self._of_model, self._by_column(short))
        )

    @cached_property
    def cliques(self) -> CliqueTable:
        return CliqueTable(self._kernel, self.row_ids)

    @cached_property
    def knapsacks(self) -> list[int]:
        """The rows with several binary columns, whose coefficients differ."""
        rows, is_binary = self._kernel.rows, self._kernel.domain.is_binary
        varied = [i for i in self.row_ids if len(set(map(abs, rows[i].coefficients))) > 1]
        return [i for i in varied if sum(map(is_binary, rows[i].columns)) > 1]

    def _by_column(self, row_ids: Iterable[int]) -> tuple[dict[int, list[int]], ...]:
        integer, tables = (
            self._kernel.domain.integer,
            (dict[int, list[int]](), dict[int, list[int]]()),
        )
        for row_id in row_ids:
            columns = self._kernel.rows[row_id].columns
            continuous = [j for j in columns if not integer[j]]
            for j in continuous:
                tables[len(columns) != 2 or len(continuous) != 1].setdefault(j, []).append(row_id)
        return tables


class FractionalPoint:
    """`values` has its coordinates, as whole multiples of 1/UNIT."""

    def __init__(
        self,
        kernel: Kernel,
        memory: CutMemory,
        relaxation: Relaxation,
        solution: NodeSolution,
        fractional: Sequence[int],
    ) -> None:
        self.kernel, self.memory, self.relaxation = kernel, memory, relaxation
        self.rows, self.domain, self.parameters = kernel.rows, kernel.domain, kernel.parameters
        point, self.is_exact = solution.point or (), solution.exact
        self.values = [int((2 * UNIT * x + 1) // 2) if x else 0 for x in point]
        kernel.reporter.work += 100 + len(point) // 4 + len(memory.row_ids)
        self.fractional = fractional
        # Where the model's own rows are long, cuts as long as they are cost little more.
        usual = memory.nonzeros // max(1, len(memory.row_ids))
        self.longest = max(150 + len(point) // 8, min(600, 2 * usual))
        self._row_sides: dict[int, _Nearest] = {}
        self._column_sides: dict[int, _Nearest | None] = {}
        self._slacks: dict[int, bool] = {}

    def from_rows(
        self, name: str, search: Callable[[int], list[_Found]], row_ids: Iterable[int]
    ) -> Iterator[_Found]:
        """Try each nearby row. One that gave nothing f times running is tried every 2^f rounds."""
        failures, turn, reached = self.memory.failures, self.memory.round, self._reached
        for row_id in row_ids:
            is_due = (turn + row_id) % (1 << failures[name, row_id]) == 0
            if is_due and not reached.isdisjoint(self.rows[row_id].columns):
                self.kernel.run.checkpoint()
                found = search(row_id)
                failures[name, row_id] = 0 if found else min(3, failures[name, row_id] + 1)
                yield from found

    @cached_property
    def _reached(self) -> set[int]:
        """The fractional columns, and the continuous ones that they bound."""
        fractional, rows = set(self.fractional), self.rows
        return fractional | {
            j
            for j, bounds in self.memory.variable_bounds.items()
            if any(not fractional.isdisjoint(rows[row_id].columns) for row_id in bounds)
        }

    def efficacy(self, cut: ProvenRow) -> mpq:
        """Return the squared distance by which a cut misses the point, in units of 1/UNIT."""
        row = cut.row
        violation = row.side(1) * UNIT - row.activity(self.values)
        if violation <= 0:
            return mpq(0)
        return mpq(violation * violation) / (sum([a * a for a in row.coefficients]) or 1)

    def cut(self, base: Base, divisor: int) -> ProvenRow | None:
        self.kernel.reporter.work += 30 + 4 * len(base.terms)
        cut = round_base(self.kernel, base, divisor, self.values)
        return cut if cut is not None and len(cut.row.columns) <= self.longest else None

    def distances(self, weights: Mapping[int, int], total: dict[int, int]) -> list[Distance] | None:
        """Measure every column of a sum of rows, and every row, from its nearest bound."""
        integer = self.domain.integer
        self.kernel.reporter.work += 20 + 2 * (len(total) + len(weights))
        terms = [self.slack(row_id, weight) for row_id, weight in weights.items()]
        for j, a in total.items():
            if a:
                side = self.column_side(j)
                if side is None:
                    if not integer[j]:
                        return None
                    side = 0, 0, self.values[j]
                terms.append(Distance(j, a, side[0], side[1], integer[j], side[2]))
        return terms

    def slack(self, row_id: int, weight: int) -> Distance:
        sign, side, distance = self.row_side(row_id)
        row = self.rows[row_id]
        if row.is_equation:
            return Distance(~row_id, -weight, sign, side, False, 0)
        if row_id not in self._slacks:
            self._slacks[row_id] = side.denominator == 1 and self.domain.are_integer(row.columns)
        return Distance(~row_id, -weight, sign, side, self._slacks[row_id], distance)

    def flipped(self, term: Distance) -> Distance | None:
        """Measure a column from its other bound."""
        width = None if term.key < 0 else self.domain.width(term.key)
        if width is None:
            return None
        bound, distance = term.bound + term.sign * width, int(width * UNIT) - term.distance
        return Distance(term.key, term.coefficient, -term.sign, bound, term.is_whole, distance)

    def column_side(self, j: int) -> _Nearest | None:
        if j not in self._column_sides:
            domain = self.domain
            self._column_sides[j] = _nearest(self.values[j], domain.lower[j], domain.upper[j])
        return self._column_sides[j]

    def row_side(self, row_id: int) -> _Nearest:
        if row_id not in self._row_sides:
            row = self.rows[row_id]
            side = _nearest(row.activity(self.values), row.lower, row.upper)
            assert side is not None  # a relaxation holds no row without a side
            self._row_sides[row_id] = side
        return self._row_sides[row_id]

    def gap(self, row_id: int, j: int) -> int:
        """Return how far column j alone would have to move to make the row tight."""
        slack = self.row_side(row_id)[2]
        return slack and slack // abs(self.coefficient(row_id, j))

    def coefficient(self, row_id: int, j: int) -> int:
        row = self.rows[row_id]
        return row.coefficients[bisect_left(row.columns, j)]


def _nearest(value: Number, lower: Number | None, upper: Number | None) -> _Nearest | None:
    if lower is not None and (upper is None or 2 * value <= (lower + upper) * UNIT):
        return 1, lower, max(0, int(value - lower * UNIT))
    return None if upper is None else (-1, upper, max(0, int(upper * UNIT - value)))
