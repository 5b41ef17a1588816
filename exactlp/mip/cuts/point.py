"""What a separator is shown: a point to cut off, and the rows and bounds around it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

from gmpy2 import mpq

from exactlp.mip.clique_table import CliqueTable
from exactlp.mip.cuts.rounding import UNIT, Base, Distance, round_base
from exactlp.mip.domain import Bound, floor
from exactlp.mip.kernel import Kernel
from exactlp.mip.proof.fragment import Cut
from exactlp.mip.relaxation import Relaxation
from exactlp.proof import Number

NEAR = UNIT >> 20  # a smaller distance counts as none

_Nearest = tuple[int, Number, int]  # the sign, the bound and the distance


class CutMemory:
    """What separators keep from one round to the next, while the root's bounds stay."""

    def __init__(self, kernel: Kernel, row_ids: Sequence[int]) -> None:
        self.row_ids = row_ids  # those that are not cuts
        self.round = 0
        self._kernel = kernel
        self.failures: Counter[tuple[str, int]] = Counter()
        self.nonzeros = sum([len(kernel.rows[row_id].columns) for row_id in row_ids])
        # For a continuous column: the rows that hold it with one integer column, and the others.
        self.variable_bounds: dict[int, list[int]] = {}
        self.rows_of: dict[int, list[int]] = {}
        for row_id in row_ids:
            columns = kernel.rows[row_id].columns
            continuous = [j for j in columns if not kernel.domain.integer[j]]
            is_bound = len(columns) == 2 and len(continuous) == 1
            for j in continuous:
                (self.variable_bounds if is_bound else self.rows_of).setdefault(j, []).append(
                    row_id
                )

    @cached_property
    def cliques(self) -> CliqueTable:
        return CliqueTable(self._kernel, self.row_ids)


class FractionalPoint:
    """`values` has its coordinates, as whole multiples of 1/UNIT."""

    def __init__(
        self,
        kernel: Kernel,
        memory: CutMemory,
        relaxation: Relaxation,
        point: Sequence[Bound],
        fractional: Sequence[int],
    ) -> None:
        self.kernel, self.memory, self.relaxation = kernel, memory, relaxation
        self.rows, self.domain, self.parameters = kernel.rows, kernel.domain, kernel.parameters
        self.values = [floor(2 * UNIT * x + 1) // 2 for x in point]
        self.fractional = fractional
        # Where the model's own rows are long, cuts as long as they are cost little more.
        usual = memory.nonzeros // max(1, len(memory.row_ids))
        self.longest = max(150 + len(point) // 8, min(600, 2 * usual))
        self._row_sides: dict[int, _Nearest] = {}
        self._column_sides: dict[int, _Nearest | None] = {}
        self._slacks: dict[int, bool] = {}

    def from_rows(self, name: str, separate: Callable[[int], list[Cut]]) -> Iterator[Cut]:
        """Try each nearby row. One that gave nothing f times running is tried every 2^f rounds."""
        failures, turn = self.memory.failures, self.memory.round
        for row_id in self._rows_near:
            if (turn + row_id) % (1 << failures[name, row_id]) == 0:
                self.kernel.run.checkpoint()
                found = separate(row_id)
                failures[name, row_id] = 0 if found else min(3, failures[name, row_id] + 1)
                yield from found

    @cached_property
    def _rows_near(self) -> list[int]:
        """The rows that hold a fractional column, or a continuous one that it bounds."""
        rows, reached = self.rows, set(self.fractional)
        reached.update(
            [
                j
                for j, bounds in self.memory.variable_bounds.items()
                if any(not reached.isdisjoint(rows[row_id].columns) for row_id in bounds)
            ]
        )
        return [i for i in self.memory.row_ids if not reached.isdisjoint(rows[i].columns)]

    def efficacy(self, cut: Cut) -> mpq:
        """Return the squared distance by which a cut misses the point, in units of 1/UNIT."""
        row = cut.row
        violation = row.side(1) * UNIT - row.activity(self.values)
        if violation <= 0:
            return mpq(0)
        return mpq(violation * violation) / (sum([a * a for a in row.coefficients]) or 1)

    def cut(self, base: Base, divisor: int) -> Cut | None:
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


def _nearest(value: Number, lower: Number | None, upper: Number | None) -> _Nearest | None:
    if lower is not None and (upper is None or 2 * value <= (lower + upper) * UNIT):
        return 1, lower, max(0, int(value - lower * UNIT))
    return None if upper is None else (-1, upper, max(0, int(upper * UNIT - value)))
