"""The dual simplex method for bounded variables, with a bound-flipping ratio test.

Invariant: every reduced cost has the sign that its variable's bound allows. A basic variable
outside its bounds leaves; if none can replace it, its tableau row is a Farkas witness.

Phase 1 runs the same loop with every bound replaced: by 0 where it exists, and by ±1 where it is
missing. Every basis of that problem can be made dual feasible by flips. Its optimum is 0 at a dual
feasible basis of the model, and otherwise is a ray. `search` says why each phase ends.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from heapq import heapify, heappop

from gmpy2 import mpq, mpz

from exactlp.certificate import Infeasible, Outcome, Unbounded
from exactlp.linalg.lu import Entries
from exactlp.methods.simplex.prices import Prices
from exactlp.methods.simplex.search import Exchange, SimplexSearch
from exactlp.methods.simplex.vertex import BASIC, MAY_FALL, MAY_RISE, Vertex
from exactlp.pacing import paced
from exactlp.rational import ONE, ZERO


def wrong_signs(vertex: Vertex, prices: Prices) -> tuple[list[int], list[int]]:
    """Return the dual infeasible variables: those that a flip mends, and the others."""
    states, lower, upper = vertex.states, vertex.lower, vertex.upper
    boxed: list[int] = []
    others: list[int] = []
    for j, d in prices.all()[0].items():
        if states[j] & (MAY_RISE if d < 0 else MAY_FALL):
            (others if lower[j] is None or upper[j] is None else boxed).append(j)
    return boxed, others


class DualSearch(SimplexSearch):
    method = "dual-simplex"
    _excess: Entries  # of the basic variables that are outside their bounds

    def solve(self, prices: Prices | None = None) -> Outcome:
        vertex = self.vertex
        self.prices = prices or self.prices_type(vertex, vertex.costs)
        ray = None
        if wrong_signs(vertex, self.prices)[1]:
            lower, upper = vertex.model_bounds()
            vertex.set_bounds(
                tuple([-ONE if low is None else ZERO for low in lower]),
                tuple([ONE if high is None else ZERO for high in upper]),
            )
            self._run_phase(1, "minimise the sum of dual infeasibilities")
            direction = vertex.point()
            vertex.set_bounds(lower, upper)
            if stubborn := wrong_signs(vertex, self.prices)[1]:
                # No optimum exists. Costs that suit this basis tell unbounded from infeasible.
                ray, costs = direction, self.prices.costs
                shifted = {j: costs.get(j, ZERO) - self.prices.value(j) for j in stubborn}
                self.prices = self.prices_type(
                    vertex, {j: c for j, c in (costs | shifted).items() if c}
                )
        goal = "optimise the objective" if ray is None else "find a feasible point for the ray"
        stuck = self._run_phase(2, goal)
        if stuck is not None:
            sign = ONE if self._excess[stuck] > 0 else -ONE
            return Infeasible(vertex.multipliers({stuck: sign}), basis=vertex.basis())
        if ray is not None:
            return Unbounded(vertex.point(), ray, basis=vertex.basis())
        return vertex.as_optimum()

    def _run_phase(self, phase: int, goal: str) -> int | None:
        """Pivot until the point is feasible, or return a variable that cannot be made so."""
        self.vertex.flip(wrong_signs(self.vertex, self.prices)[0])
        self._excess = {}
        self._measure(self.vertex.basic)
        self.start_phase(phase, goal)
        while (leaving := self.choose()) is not None:
            if not self._follow_edge(leaving):
                return leaving
        return None

    def _follow_edge(self, leaving: int) -> bool:
        """Make one iteration, or return False if no variable can enter."""
        vertex = self.vertex
        row = vertex.tableau.combine({leaving: ONE})
        entering, flipped = self._ratio_test(leaving, *row)
        if entering is None:
            return False
        degenerate = not self.prices.numerator(entering)
        if degenerate:
            self.remember_basis()
        moved = vertex.flip(flipped) if flipped else {}
        column = vertex.tableau.column(entering)
        self.rule.pivoted(self, Exchange(leaving, entering, *row, column))
        step = vertex.excess(leaving) / column[leaving]
        vertex.advance(entering, step, column, leaving)
        self.prices.pivoted(entering, leaving, row)
        self._measure({entering, *column, *moved})
        self.count_pivot(entering, leaving, step, degenerate, flipped)
        return True

    def _ratio_test(
        self, leaving: int, row: Mapping[int, mpz], scale: mpz
    ) -> tuple[int | None, list[int]]:
        """Return the entering variable, and those passed before it, which change bounds."""
        states, lower, upper = self.vertex.states, self.vertex.lower, self.vertex.upper
        d = self.prices.all()[0]
        excess = self._excess[leaving]
        above = excess > 0
        sizes = {
            j: abs(entry)
            for j, entry in row.items()
            if states[j] & (MAY_RISE if (entry > 0) == above else MAY_FALL)
        }
        # Different ratios differ by at least 1/size², so these quotients order them exactly.
        shift = 2 * max(sizes.values(), default=0).bit_length()
        by_size = self.ties == "pivot"
        breakpoints = [
            ((abs(d[j]) << shift) // size if j in d else 0, -size if by_size else 0, j)
            for j, size in sizes.items()
        ]
        heapify(breakpoints)
        slope = abs(excess) * scale
        flipped: list[int] = []
        while breakpoints:
            j = heappop(breakpoints)[2]
            low, high = lower[j], upper[j]
            if low is None or high is None or self.blands_turn or self.textbook:
                return j, flipped
            slope -= sizes[j] * (high - low)
            if slope <= 0:
                return j, flipped
            flipped.append(j)
        return None, []

    def _measure(self, variables: Iterable[int]) -> None:
        excess, measure = self._excess, self.vertex.excess
        for i in paced(variables):
            if amount := measure(i):
                excess[i] = amount
            elif i in excess:
                del excess[i]

    def violation(self, j: int) -> mpq:
        if self.vertex.states[j] != BASIC:
            return ZERO
        self.priced += 1
        violation = abs(self._excess.get(j, ZERO))
        if self.trace:
            self.trace.examined[j] = violation
        return violation

    def violations(self) -> Entries:
        self.priced += len(self.vertex.basic)
        found = {i: abs(excess) for i, excess in self._excess.items()}
        if self.trace:
            self.trace.examined |= {i: found.get(i, ZERO) for i in sorted(self.vertex.basic)}
        return found

    def violation_scale(self) -> mpz:
        return mpz(1)

    def may_be_chosen(self, j: int) -> bool:
        return self.vertex.states[j] == BASIC

    def edge(self, j: int) -> Entries:
        numerators, denominator = self.vertex.tableau.combine({j: ONE})
        return {k: mpq(value, denominator) for k, value in numerators.items()}

    def edge_products(self, edge: Entries) -> Entries:
        return self.vertex.tableau.times(edge)

    def gain(self, j: int) -> mpq | None:
        row, scale = self.vertex.tableau.combine({j: ONE})
        entering, _ = self._ratio_test(j, row, scale)
        if entering is None:
            return None
        return abs(self.prices.value(entering) * scale / row[entering] * self._excess[j])
