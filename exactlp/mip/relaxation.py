"""A node's LP: what a search asks of it, and the exact way to answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from gmpy2 import mpq

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Outcome, Status, Unbounded, Unknown
from exactlp.mip.system import Bound, Change, Row, System, Terms
from exactlp.problem import Problem, Sense, clear_denominators
from exactlp.proof import CUTOFF, Close, Number
from exactlp.rational import ONE, ZERO
from exactlp.run import LimitReached, Run
from exactlp.vector import Vector

# Solves an LP exactly, from a basis if there is one.
ExactMethod = Callable[[Problem, Run, Basis | None], Outcome]
# A basic column, and weights by row id whose sum has no other basic column.
TableauRow = tuple[int, dict[int, int]]


class Solution(NamedTuple):
    """`point` is `None` if the node seems closed. Nothing is proven until a step is evaluated."""

    value: Bound
    point: Sequence[Bound] | None
    steps: Iterator[Close]  # guesses at the duals, the cheapest first
    exact: bool


class UnboundedRelaxation(Exception):
    """A ray of the model's relaxation that improves the objective."""

    def __init__(self, ray: Vector) -> None:
        super().__init__()
        self.ray = ray


class Relaxation(Protocol):
    """The LP of some of a system's rows, within the system's current bounds."""

    tolerance: Bound  # a value this near to an integer counts as one

    @property
    def numbers(self) -> list[int]:
        """The ids of its rows."""

    def solve(self) -> Solution: ...

    def solve_exactly(self) -> Solution: ...

    def probe(self, change: Change) -> Bound:
        """Estimate the value with one more bound, and keep the basis."""

    def basis(self) -> Any: ...

    def start_from(self, basis: Any) -> None: ...

    def add_rows(self, numbers: Sequence[int]) -> None: ...

    def remove_rows(self, numbers: Iterable[int]) -> None: ...

    def loose_rows(self) -> list[int]:
        """Return the rows whose activity is basic."""

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        """Yield the rows of these columns that are basic and take at most `most` weights."""


class ExactRelaxation:
    tolerance: Bound = 0

    def __init__(self, system: System, numbers: Iterable[int], method: ExactMethod, run: Run):
        self.numbers = list(numbers)
        self._system, self._method, self._run = system, method, run
        self._basis: Basis | None = None
        self._loaded: tuple[list[Row], Terms, Problem] | None = None

    def solve(self) -> Solution:
        system = self._system
        objective = system.rows[CUTOFF]
        outcome = self.minimize((objective.columns, objective.coefficients))
        if isinstance(outcome, Unbounded):
            ray = outcome.ray
            raise UnboundedRelaxation(
                Vector(ray.numerators[: system.model_columns], ray.denominator)
            )
        if isinstance(outcome, Infeasible):
            return Solution(math.inf, None, iter([self._step(outcome.farkas, ZERO)]), True)
        value = outcome.objective + system.fixed_cost
        return Solution(value, list(outcome.primal), iter([self._step(outcome.dual, ONE)]), True)

    solve_exactly = solve

    def minimize(self, objective: Terms) -> Optimal | Infeasible | Unbounded:
        self._run.statistics["exact_solves"] += 1
        outcome = solve_lp(self._method, self._problem(objective), self._run, self._basis)
        self._basis = outcome.basis or self._basis
        return outcome

    def probe(self, change: Change) -> Bound:
        system, basis = self._system, self._basis
        system.change(*change)
        value = self.solve().value
        system.undo(len(system.trail) - 1)
        self._basis = basis
        return value

    def basis(self) -> Basis | None:
        return self._basis

    def start_from(self, basis: Basis | None) -> None:
        self._basis = basis

    def start_from_places(self, columns: tuple[Place, ...], rows: tuple[Place, ...]) -> None:
        self._basis = Basis(columns, rows, _names(range(len(columns))), _names(self.numbers))

    def basis_step(self, stuck: Mapping[int, int]) -> Close | None:
        """Return the exact multipliers of the current basis, whatever they may prove.

        They are its duals or, given the variables that are stuck outside their limits, a ray.
        """
        from exactlp.guided.vertex import Guess, Vertex
        from exactlp.linalg.system import SingularSystem

        assert self._basis is not None
        objective = self._system.rows[CUTOFF]
        self._run.statistics["exact_solves"] += 1
        try:
            vertex = Vertex(self._problem(objective[:2]), self._basis, self._run.child())
            if not stuck:
                return self._step(vertex.duals, ONE)
            outcome = vertex.outcome(Guess(self._basis, Status.INFEASIBLE, stuck))
        except SingularSystem:
            return None
        assert isinstance(outcome, Infeasible)
        return self._step(outcome.farkas, ZERO)

    def add_rows(self, numbers: Sequence[int]) -> None:
        self.numbers += numbers

    def remove_rows(self, numbers: Iterable[int]) -> None:
        gone = set(numbers)
        self.numbers = [number for number in self.numbers if number not in gone]

    def loose_rows(self) -> list[int]:
        places = dict(zip(self._basis.row_names, self._basis.rows)) if self._basis else {}
        return [number for number in self.numbers if places.get(str(number)) is Place.BASIC]

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        from exactlp.methods.simplex.vertex import Vertex

        if self._loaded is None or self._basis is None:
            return
        vertex = Vertex(self._problem(self._loaded[1]), self._run.child(), self._basis)
        for j in columns:
            if j in vertex.basic:
                multipliers: Mapping[int, mpq] = vertex.tableau.multipliers({j: ONE})
                whole, _ = clear_denominators(list(multipliers.values()))
                weights = {self.numbers[i]: int(w) for i, w in zip(multipliers, whole) if w}
                if len(weights) <= most:
                    yield j, weights

    def _problem(self, objective: Terms) -> Problem:
        system = self._system
        rows = [system.rows[number] for number in self.numbers]
        if self._loaded is None or self._loaded[:2] != (rows, objective):
            self._loaded = rows, objective, self._load(rows, objective)
        return self._loaded[2].replace(
            column_lower=_limits(system.lower), column_upper=_limits(system.upper)
        )

    def _load(self, rows: list[Row], objective: Terms) -> Problem:
        n = len(self._system.lower)
        costs = [ZERO] * n
        for j, cost in zip(*objective):
            costs[j] = mpq(cost)
        problem = Problem(
            sense=Sense.MINIMIZE,
            costs=tuple(costs),
            rows=tuple([(row.columns, tuple(map(mpq, row.coefficients))) for row in rows]),
            row_lower=_limits(row.lower for row in rows),
            row_upper=_limits(row.upper for row in rows),
            column_lower=(None,) * n,
            column_upper=(None,) * n,
            integer=(False,) * n,
            row_names=_names(self.numbers),
            column_names=_names(range(n)),
        )
        _ = problem.columns  # transposed once here, and shared by every node's copy
        return problem

    def _step(self, multipliers: Vector | None, goal_weight: mpq) -> Close:
        assert multipliers is not None
        cited = {i: mpq(y) for i, y in zip(self.numbers, multipliers.numerators) if y}
        return whole_step(cited, goal_weight * multipliers.denominator)


def whole_step(multipliers: Mapping[int, mpq], goal_weight: mpq) -> Close:
    """Scale rational multipliers, by row id, to the shortest integers."""
    whole, _ = clear_denominators([goal_weight, *multipliers.values()])
    divisor = math.gcd(*whole) or 1
    goal, *weights = [int(weight) // divisor for weight in whole]
    return Close(tuple(multipliers), tuple(weights), goal)


def solve_lp(
    method: ExactMethod, problem: Problem, run: Run, basis: Basis | None
) -> Optimal | Infeasible | Unbounded:
    """Solve a subproblem, and add its pivots to the run's."""
    child = run.child()
    outcome = method(problem, child, basis and basis.aligned_to(problem))
    run.statistics["iterations"] += child.statistics["iterations"]
    if isinstance(outcome, Unknown):
        raise LimitReached(outcome.reason)
    return outcome


def _limits(values: Iterable[Number | None]) -> tuple[mpq | None, ...]:
    return tuple([None if value is None else mpq(value) for value in values])


def _names(numbers: Iterable[int]) -> tuple[str, ...]:
    return tuple(map(str, numbers))
