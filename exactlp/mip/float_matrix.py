"""Some rows of a search in doubles, over the columns that the root has not fixed.

Each row, and the objective, is divided by a power of two. So a double stands for its exact number
to within one rounding, which the error bounds of `float_duals.py` allow for.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from exactlp.guided.floats import FloatModel
from exactlp.mip.kernel import Kernel
from exactlp.mip.rows import WholeRow
from exactlp.pacing import paced
from exactlp.proof import CUTOFF, Number

Doubles = NDArray[np.float64]
Indices = NDArray[np.intp]

_LARGEST_BITS = 300  # of a number that is still safe to scale and multiply in doubles
_LARGEST_BOUND = 1e15  # a looser bound counts as none; whole numbers up to here are exact
_WEIGHT_BITS = 42


def fits_doubles(kernel: Kernel) -> bool:
    numbers = [limit for limit in (*kernel.domain.lower, *kernel.domain.upper) if limit]
    for row in paced(kernel.rows.values()):
        numbers += [limit for limit in (row.lower, row.upper) if limit]
        numbers.append(max(map(abs, row.coefficients), default=0))
    sizes = list(map(abs, numbers))
    return bool(max(sizes) < 1 << _LARGEST_BITS)


class FloatMatrix:
    """Entry k is `values[k]`, in row `entry_rows[k]` and column `entry_columns[k]`.

    Rows and columns are counted by their places here. `row_ids` and `columns` give the search's.
    """

    def __init__(self, kernel: Kernel, row_ids: Sequence[int]) -> None:
        self._kernel, domain = kernel, kernel.domain
        size = len(domain.lower)
        self.columns = np.array([j for j in range(size) if not domain.is_fixed(j)], np.intp)
        self.places = np.full(size, -1, np.intp)
        self.places[self.columns] = np.arange(len(self.columns))
        self.integer = np.array(domain.integer, bool)[self.columns]
        self.lower, self.upper = self._bounds(self.columns.tolist())
        objective = kernel.rows[CUTOFF]
        self.cost_exponent = _exponent(objective) - 4
        self.costs = np.zeros(len(self.columns))
        self.costs[self.places[list(objective.columns)]] = np.ldexp(
            np.array(objective.coefficients, float), -self.cost_exponent
        )
        self.row_ids = self.exponents = self.lengths = np.zeros(0, np.intp)
        self.entry_columns = np.zeros(0, np.intp)
        self.values = self.row_lower = self.row_upper = np.zeros(0)
        self.add_rows(row_ids)

    def model(self) -> FloatModel:
        return FloatModel(
            self.costs.tolist(),
            self.lower.tolist(),
            self.upper.tolist(),
            self.row_lower.tolist(),
            self.row_upper.tolist(),
            [0, *np.cumsum(self.lengths).tolist()],
            self.entry_columns.tolist(),
            self.values.tolist(),
        )

    def add_rows(self, row_ids: Sequence[int]) -> tuple[Any, ...]:
        """Return the new rows' sides, starts, columns and values."""
        rows = list(map(self._kernel.rows.in_force, row_ids))
        exponents = np.array(list(map(_exponent, paced(rows))), np.intp)
        lengths = np.array([len(row.columns) for row in rows], np.intp)
        columns = self.places[list(chain.from_iterable([row.columns for row in rows]))]
        values = np.array(list(chain.from_iterable([row.coefficients for row in rows])), float)
        values = np.ldexp(values, -np.repeat(exponents, lengths))
        lower = np.ldexp(_doubles([row.lower for row in rows], -math.inf), -exponents)
        upper = np.ldexp(_doubles([row.upper for row in rows], math.inf), -exponents)
        self.row_ids = np.concatenate((self.row_ids, np.array(row_ids, np.intp)))
        self.exponents = np.concatenate((self.exponents, exponents))
        self.lengths = np.concatenate((self.lengths, lengths))
        self.entry_columns = np.concatenate((self.entry_columns, columns))
        self.values = np.concatenate((self.values, values))
        self.row_lower = np.concatenate((self.row_lower, lower))
        self.row_upper = np.concatenate((self.row_upper, upper))
        self._rescale()
        return lower, upper, np.cumsum(lengths) - lengths, columns, values

    def remove_rows(self, row_ids: Iterable[int]) -> list[int]:
        """Return the places that they had."""
        kept = ~np.isin(self.row_ids, list(row_ids))
        entries = kept[self.entry_rows]
        self.entry_columns, self.values = self.entry_columns[entries], self.values[entries]
        self.row_ids, self.exponents = self.row_ids[kept], self.exponents[kept]
        self.row_lower, self.row_upper = self.row_lower[kept], self.row_upper[kept]
        self.lengths = self.lengths[kept]
        self._rescale()
        return list(np.flatnonzero(~kept).tolist())

    def update_bounds(self) -> Indices:
        """Take over the domain's changes, and return the places of the columns concerned."""
        touched = self._kernel.domain.touched
        columns = list(touched)
        touched.clear()
        places = self.places[columns]
        lower, upper = self._bounds(columns)
        moved = (places >= 0) & ((lower != self.lower[places]) | (upper != self.upper[places]))
        changed: Indices = places[moved]
        self.lower[changed], self.upper[changed] = lower[moved], upper[moved]
        return changed

    def update_sides(self) -> list[int]:
        """Do the same for the rows that have come into scope, or gone out of it."""
        rows = self._kernel.rows
        places: list[int] = np.flatnonzero(np.isin(self.row_ids, list(rows.toggled))).tolist()
        rows.toggled.clear()
        for i in places:
            row, scale = rows.in_force(int(self.row_ids[i])), 2.0 ** -int(self.exponents[i])
            self.row_lower[i] = -math.inf if row.lower is None else float(row.lower) * scale
            self.row_upper[i] = math.inf if row.upper is None else float(row.upper) * scale
        return places

    def _bounds(self, columns: list[int]) -> tuple[Doubles, Doubles]:
        domain = self._kernel.domain
        lower = _doubles(list(map(domain.lower.__getitem__, columns)), -math.inf, _LARGEST_BOUND)
        return lower, _doubles(
            list(map(domain.upper.__getitem__, columns)), math.inf, _LARGEST_BOUND
        )

    def _rescale(self) -> None:
        """Work out the factor from each dual to a whole weight with enough bits."""
        self.entry_rows = np.repeat(np.arange(len(self.lengths)), self.lengths)
        top = _WEIGHT_BITS + int(self.exponents.max(initial=self.cost_exponent))
        self.goal_weight: int = 1 << top - self.cost_exponent
        self.factors = np.ldexp(1.0, top - self.exponents)
        self.longest_column = int(np.bincount(self.entry_columns).max(initial=0))


def _exponent(row: WholeRow) -> int:
    """Return the power of two that brings a row's typical coefficient near 1."""
    bits = sorted(map(int.bit_length, row.coefficients)) or [1]
    return max(bits[len(bits) // 2], bits[-1] - 12) - 1


def _doubles(limits: list[Number | None], missing: float, loosest: float = math.inf) -> Doubles:
    """Round lower or upper limits. What is missing, or too loose or large, becomes `missing`."""
    try:
        doubles = np.array(limits, float)
    except OverflowError:
        doubles = np.array([v if v is None or abs(v) < 1e300 else None for v in limits], float)
    doubles[~(doubles < loosest if missing > 0 else doubles > -loosest)] = missing
    return doubles
