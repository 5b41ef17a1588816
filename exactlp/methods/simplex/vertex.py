"""A basis with its point: every nonbasic variable rests on a bound, or at 0 if it has none.

Invariant: `values` satisfies Ax - r = 0. Only basic variables may be outside their bounds.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from gmpy2 import mpq

from exactlp.basis import Basis, Place
from exactlp.certificate import Optimal
from exactlp.linalg.lu import Entries
from exactlp.methods.simplex.tableau import FactoredTableau
from exactlp.pacing import paced
from exactlp.problem import Limits, Problem
from exactlp.rational import ONE, ZERO
from exactlp.run import Run
from exactlp.vector import Vector, exact_sum

# A variable's state is the set of ways in which it may move; basic ones have a flag of their own.
FIXED, AT_LOWER, AT_UPPER, FREE, BASIC = 0, 1, 2, 3, 4
MAY_RISE, MAY_FALL = AT_LOWER, AT_UPPER
PLACES = (Place.LOWER, Place.LOWER, Place.UPPER, Place.ZERO, Place.BASIC)


class Vertex:
    """The state that both simplex methods move. `costs` are to be minimised."""

    tableau_type = FactoredTableau

    def __init__(self, problem: Problem, run: Run, basis: Basis | None) -> None:
        """Start from `basis`, mended as needed, or from the slack basis."""
        n, m = problem.column_count, problem.row_count
        self.problem, self.size = problem, n + m
        sign = problem.sense.sign
        self.costs = {j: c if sign > 0 else -c for j, c in enumerate(problem.costs) if c}
        if basis is None:
            places = (Place.LOWER,) * n + (Place.BASIC,) * m
            self.basic = list(range(n, n + m))
            self.tableau = self.tableau_type(problem, self.basic, run.checkpoint)
        else:
            basis = basis.aligned_to(problem)
            places = basis.columns + basis.rows
            wanted = Place.BASIC
            hinted = [j for j, place in enumerate(places) if place == wanted]
            self.tableau = self.tableau_type(problem, hinted, run.checkpoint)
            self.basic = sorted(self.tableau.basic)
        self.row_of = {j: p for p, j in enumerate(self.basic)}
        upper = Place.UPPER
        self.states = bytearray([AT_UPPER if place == upper else AT_LOWER for place in places])
        for j in self.basic:
            self.states[j] = BASIC
        self.set_bounds(*self.model_bounds())

    def order_rows(self, basic: Sequence[int]) -> None:
        """Give the tableau's rows the order in which these, the basic variables, stand."""
        self.basic, self.row_of = list(basic), {j: p for p, j in enumerate(basic)}

    def model_bounds(self) -> tuple[Limits, Limits]:
        problem = self.problem
        return problem.column_lower + problem.row_lower, problem.column_upper + problem.row_upper

    def set_bounds(self, lower: Limits, upper: Limits) -> None:
        """Put each nonbasic variable on its side of these bounds, or on the side that exists."""
        self.lower, self.upper = lower, upper
        self.values = [ZERO] * self.size
        states, moves = self.states, {}
        for j, (state, low, high) in enumerate(zip(states, lower, upper)):
            if state == BASIC:
                continue
            if high is None:
                states[j], value = (FREE, ZERO) if low is None else (AT_LOWER, low)
            elif low == high:
                states[j], value = FIXED, low
            elif low is None or state == AT_UPPER:
                states[j], value = AT_UPPER, high
            else:
                states[j], value = AT_LOWER, low
            if value:
                moves[j] = value
        self._shift(moves)

    def flip(self, variables: list[int]) -> Entries:
        """Send variables to their other bounds. Return the basic variables' negated changes."""
        moves = {}
        for j in variables:
            target = self.upper[j] if self.states[j] == AT_LOWER else self.lower[j]
            moves[j] = target - self.values[j]
        changes = self._shift(moves)
        for j in variables:
            self.states[j] ^= AT_LOWER | AT_UPPER
        return changes

    def _shift(self, moves: Mapping[int, mpq]) -> Entries:
        changes = self.tableau.times(moves) if moves else {}
        values = self.values
        moved = [values[i] - change for i, change in paced(changes.items())]
        for i, value in zip(changes, moved):
            values[i] = value
        for j, move in moves.items():
            values[j] += move
        return changes

    def advance(self, entering: int, step: mpq, column: Entries, leaving: int | None) -> None:
        """Change one variable by `step`, which brings `leaving`, or else itself, to a bound."""
        values = self.values
        if step:
            # A limit may end this, so nothing is changed until all is worked out.
            moved = [values[i] - entry * step for i, entry in paced(column.items())]
            for i, value in zip(column, moved):
                values[i] = value
            values[entering] += step
        if leaving is None:
            self.states[entering] ^= AT_LOWER | AT_UPPER
            return
        low, high = self.lower[leaving], self.upper[leaving]
        at_lower = values[leaving] == low
        self.states[leaving] = FIXED if low == high else AT_LOWER if at_lower else AT_UPPER
        self.states[entering] = BASIC
        self.row_of[entering] = row = self.row_of.pop(leaving)
        self.basic[row] = entering
        self.tableau.exchange(leaving, entering)

    def excess(self, j: int) -> mpq:
        """Return how far a variable is above its bounds, or (negative) below them."""
        value, low, high = self.values[j], self.lower[j], self.upper[j]
        if low is not None and value < low:
            return value - low
        if high is not None and value > high:
            return value - high
        return ZERO

    def infeasibility_costs(self) -> Entries:
        """Return the gradient of the sum of infeasibilities."""
        return {i: ONE if e > 0 else -ONE for i in self.basic if (e := self.excess(i))}

    def point(self) -> Vector:
        return Vector.of(self.values[: self.problem.column_count])

    def objective(self) -> mpq:
        values = self.values
        total = exact_sum([cost * values[j] for j, cost in self.costs.items() if values[j]])
        return self.problem.sense.sign * total + self.problem.constant

    def multipliers(self, costs: Mapping[int, mpq]) -> Vector:
        """Return the row multipliers that give every basic variable a reduced cost of 0."""
        y = self.tableau.multipliers({j: c for j, c in costs.items() if j in self.row_of})
        return Vector.of([y.get(i, ZERO) for i in range(self.problem.row_count)])

    def as_optimum(self) -> Optimal:
        """Return the point with its multipliers, which prove it optimal if the basis is."""
        y = self.multipliers(self.costs)
        dual = y if self.problem.sense.sign > 0 else -y
        return Optimal(self.objective(), self.point(), dual, basis=self.basis())

    def basis(self) -> Basis:
        n = self.problem.column_count
        places = tuple([PLACES[state] for state in self.states])
        return Basis.of(self.problem, places[:n], places[n:])
