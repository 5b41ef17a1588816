"""The primal simplex method for bounded variables.

Phase 1 minimises the sum of infeasibilities from whatever basis it is given, with no artificial
variables. A feasible variable stays feasible, so its objective loses a term only finitely often.
If it stops above 0, its multipliers are a Farkas witness. Phase 2 minimises the costs. `search`
says why each phase ends.

Source: Maros, "A general pricing scheme for the simplex method" (2001), section 2.

Phase 1's ratio test passes the points where variables turn feasible, as long as the sum still
falls.
"""

from __future__ import annotations

from collections.abc import Mapping

from gmpy2 import mpq, mpz

from exactlp.certificate import Infeasible, Outcome, Unbounded
from exactlp.linalg.lu import Entries
from exactlp.methods.simplex.search import Exchange, SimplexSearch
from exactlp.methods.simplex.vertex import BASIC, FREE, MAY_FALL, MAY_RISE
from exactlp.rational import ONE, ZERO
from exactlp.vector import Vector

_WHOLE = mpz(1)


class PrimalSearch(SimplexSearch):
    method = "simplex"

    def solve(self) -> Outcome:
        vertex = self.vertex
        if costs := vertex.infeasibility_costs():
            self.prices = self.prices_type(vertex, costs)
            terms = "the artificial variables" if self.textbook else "infeasibilities"
            self.start_phase(1, f"minimise the sum of {terms}")
            while self.prices.costs:
                entering = self.choose()
                if entering is None:
                    return Infeasible(vertex.multipliers(self.prices.costs), basis=vertex.basis())
                self._follow_edge(entering)
        self.prices = self.prices_type(vertex, vertex.costs)
        self.start_phase(2, "optimise the objective")
        while (entering := self.choose()) is not None:
            if not self._follow_edge(entering):
                return Unbounded(vertex.point(), self.ray(entering), basis=vertex.basis())
        return vertex.as_optimum()

    def _follow_edge(self, entering: int) -> bool:
        """Make one iteration, or return False if nothing blocks the entering variable."""
        vertex, prices = self.vertex, self.prices
        rising = prices.numerator(entering) < 0
        column = vertex.tableau.column(entering)
        length, leaving = self.ratio_test(entering, rising, column)
        if length is None:
            return False
        if not length:
            self.remember_basis()
        row = None
        if leaving is not None:
            if prices.wants_row or self.rule.weights:
                row = vertex.tableau.combine({leaving: ONE})
            across = row[0] if row else {}
            self.rule.pivoted(self, Exchange(entering, leaving, column, _WHOLE, across))
        step = length if rising else -length
        vertex.advance(entering, step, column, leaving)
        if leaving is not None:
            prices.pivoted(entering, leaving, row)
        if self.phase == 1 and (
            mended := [i for i in column if i in prices.costs and not vertex.excess(i)]
        ):
            prices.drop_costs(mended)
        self.count_pivot(entering, leaving, step, not length, [])
        return True

    def ratio_test(
        self, entering: int, rising: bool, column: Entries
    ) -> tuple[mpq | None, int | None]:
        """Return the step's length and the leaving variable, which is None for a bound flip."""
        values, lower, upper = self.vertex.values, self.vertex.lower, self.vertex.upper
        infeasible = self.prices.costs if self.phase == 1 else {}
        shortest = None
        tied: list[int] = []
        mending = []
        for i, entry in column.items():
            falls = (entry > ZERO) == rising
            if i in infeasible:
                if (infeasible[i] > ZERO) != falls:
                    continue
                mending.append(i)
            bound = lower[i] if falls else upper[i]
            if bound is None:
                continue
            if values[i] == bound:
                length = ZERO
            elif shortest is ZERO:
                continue
            else:
                length = abs((values[i] - bound) / entry)
            if shortest is None or length < shortest:
                shortest, tied = length, [i]
            elif length == shortest:
                tied.append(i)
        low, high = lower[entering], upper[entering]
        if low is not None and high is not None and (shortest is None or high - low <= shortest):
            shortest, tied = high - low, []
        if mending and shortest is not ZERO:
            turn, mended = self._end_of_descent(entering, mending, column)
            if shortest is None or turn <= shortest:
                return turn, mended
        return shortest, self._break_tie(tied, column) if tied else None

    def _end_of_descent(
        self, entering: int, mending: list[int], column: Entries
    ) -> tuple[mpq, int]:
        """Pass the points where variables turn feasible for as long as the sum still falls."""
        slope = abs(self.prices.value(entering))
        turns = sorted([(abs(self.vertex.excess(i) / column[i]), i) for i in mending])
        for length, i in turns[:-1]:
            slope -= abs(column[i])
            if slope <= 0 or self.textbook:
                return length, i
        return turns[-1]

    def _break_tie(self, tied: list[int], column: Entries) -> int:
        if len(tied) == 1 or self.ties == "index":
            return min(tied)
        if self.ties == "row":
            return min(tied, key=self.vertex.row_of.__getitem__)
        lower, upper = self.vertex.lower, self.vertex.upper
        # A fixed variable goes first, since it never comes back.
        return max(tied, key=lambda i: (lower[i] == upper[i], abs(column[i]), -i))

    def ray(self, entering: int) -> Vector:
        direction = {**self.edge(entering), entering: -ONE}
        ray = Vector.of([direction.get(j, ZERO) for j in range(self.vertex.problem.column_count)])
        return -ray if self.prices.numerator(entering) < 0 else ray

    def violation(self, j: int) -> mpz:
        state = self.vertex.states[j]
        if not state & FREE:
            return 0
        self.priced += 1
        d = self.prices.numerator(j)
        violation = abs(d) if state & (MAY_RISE if d < 0 else MAY_FALL) else 0
        if self.trace:
            self.trace.examined[j] = violation
        return violation

    def violations(self) -> Mapping[int, mpz]:
        states = self.vertex.states
        self.priced += len(states) - len(self.vertex.basic) - states.count(0)
        found = {
            j: abs(d)
            for j, d in self.prices.all()[0].items()
            if states[j] & (MAY_RISE if d < 0 else MAY_FALL)
        }
        if self.trace:
            self.trace.examined |= {j: found.get(j, 0) for j, s in enumerate(states) if s & FREE}
        return found

    def violation_scale(self) -> mpz:
        return self.prices.denominator()

    def may_be_chosen(self, j: int) -> bool:
        return self.vertex.states[j] != BASIC

    def edge(self, j: int) -> Entries:
        return self.vertex.tableau.column(j)

    def edge_products(self, edge: Entries) -> Entries:
        numerators, denominator = self.vertex.tableau.combine(edge)
        return {j: mpq(value, denominator) for j, value in numerators.items()}

    def gain(self, j: int) -> mpq | None:
        d = self.prices.value(j)
        length, _ = self.ratio_test(j, d < 0, self.edge(j))
        return None if length is None else length * abs(d)
