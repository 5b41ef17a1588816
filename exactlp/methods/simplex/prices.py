"""Reduced costs d = c - c_Bᵀ·T, as integers over one denominator.

They are all updated from the pivot row, whose multipliers are sparser and shorter than the costs'.
Only in a wide model is it cheaper to compute just those that a rule asks for.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping

from gmpy2 import divexact, gcd, lcm, mpq, mpz

from exactlp.methods.simplex.tableau import Scaled
from exactlp.methods.simplex.vertex import Vertex
from exactlp.pacing import paced

_SPARE_BITS = 64
_WIDE = 8  # columns for each row; on Netlib the two ways break even near here


class Prices:
    """The reduced costs of one objective at a vertex. The caller reports every change."""

    def __init__(self, vertex: Vertex, costs: Mapping[int, mpq]) -> None:
        self.costs = dict(costs)
        self._vertex = vertex
        self._all: Scaled | None = None
        self._lazy: tuple[Callable[[int], mpz], mpz] | None = None
        self._bits_allowed = _SPARE_BITS
        self._unit = lcm(1, *{cost.denominator for cost in costs.values()})
        if vertex.problem.column_count <= _WIDE * vertex.problem.row_count:
            self.all()

    @property
    def wants_row(self) -> bool:
        """Whether `pivoted` needs the pivot row."""
        return self._all is not None

    def all(self) -> Scaled:
        """Return every non-zero reduced cost."""
        if self._all is None:
            basic, unit = self._vertex.row_of, self._unit
            own = {
                j: c.numerator * (unit // c.denominator)
                for j, c in self.costs.items()
                if j not in basic
            }
            self._all = own, unit
            if len(own) < len(self.costs):
                self._subtract(self._vertex.tableau.combine(self._basic_costs()), 1, 1)
        return self._all

    def numerator(self, j: int) -> mpz:
        """Return a nonbasic variable's reduced cost times `denominator()`."""
        if self._all is not None:
            return self._all[0].get(j, 0)
        entry, denominator = self._lazy or self._prepare()
        if j in self.costs:
            cost = self.costs[j]
            own = cost.numerator * (self._unit // cost.denominator)
            return own * denominator - entry(j) * self._unit
        return -entry(j) * self._unit

    def denominator(self) -> mpz:
        if self._all is not None:
            return self._all[1]
        return (self._lazy or self._prepare())[1] * self._unit

    def value(self, j: int) -> mpq:
        return mpq(self.numerator(j), self.denominator())

    def pivoted(self, entering: int, leaving: int, row: Scaled | None) -> None:
        """Follow a pivot. `row` is the leaving variable's row from before it."""
        self._lazy = None
        if self._all is None or row is None:
            self._all = None
        elif entering in self._all[0]:
            d, denominator = self._all
            entries, scale = row
            whole_row = {**entries, leaving: scale}, denominator
            self._subtract(whole_row, d[entering], entries[entering])

    def drop_costs(self, variables: list[int]) -> None:
        """Set these variables' costs to 0."""
        self._lazy = None
        dropped = {j: self.costs.pop(j) for j in variables}
        if self._all is None:
            return
        basic = {j: cost for j, cost in dropped.items() if j in self._vertex.row_of}
        if basic:
            self._subtract(self._vertex.tableau.combine(basic), -1, 1)
        for j in dropped.keys() - basic.keys():
            self._subtract(({j: dropped[j].numerator}, dropped[j].denominator), 1, 1)

    def _basic_costs(self) -> dict[int, mpq]:
        basic = self._vertex.row_of
        return {j: cost for j, cost in self.costs.items() if j in basic}

    def _prepare(self) -> tuple[Callable[[int], mpz], mpz]:
        self._lazy = self._vertex.tableau.combine_lazily(self._basic_costs())
        return self._lazy

    def _subtract(self, vector: Scaled, top: mpz, bottom: mpz) -> None:
        """Subtract top/bottom times a vector."""
        assert self._all is not None
        (d, denominator), (entries, scale) = self._all, vector
        ratio = mpq(top * denominator, bottom * scale)
        factor, stretch = -ratio.numerator, ratio.denominator
        if stretch != 1:
            d = {j: value * stretch for j, value in paced(d.items())}
            denominator *= stretch
        for j, entry in paced(entries.items()):
            if j not in d:
                d[j] = factor * entry
            elif total := d[j] + factor * entry:
                d[j] = total
            else:
                del d[j]
        # A spare factor is cheap to carry, and often saves the next pivot its stretch.
        if denominator.bit_length() > self._bits_allowed:
            if (common := gcd(denominator, *d.values())) != 1:
                d = {j: divexact(value, common) for j, value in paced(d.items())}
                denominator //= common
            self._bits_allowed = denominator.bit_length() * 5 // 4 + _SPARE_BITS
        self._all = d, denominator
