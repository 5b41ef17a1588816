"""A node's LP: what a search asks of it, and the exact way to answer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, Protocol

from gmpy2 import mpq

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Outcome, Status, Unbounded, Unknown
from exactlp.matrix import clear_denominators
from exactlp.mip.domain import Bound, Change
from exactlp.mip.kernel import Kernel
from exactlp.mip.rows import Terms, WholeRow
from exactlp.mip.safe_bound import Duals
from exactlp.pacing import paced
from exactlp.problem import Problem, Sense
from exactlp.proof import CUTOFF, Close, Number
from exactlp.rational import ONE, ZERO
from exactlp.run import LimitReached, Run
from exactlp.vector import Vector

# Solves an LP exactly, from a basis if there is one.
ExactMethod = Callable[[Problem, Run, Basis | None], Outcome]
# A basic column, and weights by row id whose sum has no other basic column.
TableauRow = tuple[int, dict[int, int]]


class NodeSolution(NamedTuple):
    """`point` is `None` if the node seems closed. Nothing is proven until duals are added up."""

    value: Bound
    point: Sequence[Bound] | None
    duals: Iterator[Duals]  # guesses, the cheapest first
    exact: bool


class UnboundedRelaxation(Exception):
    """A ray of the model's relaxation that improves the objective.

    If it is a node's, `start` has a point of that node and the ray, in all the search's columns.
    """

    def __init__(self, ray: Vector, start: tuple[Vector, Vector] | None = None) -> None:
        super().__init__()
        self.ray, self.start = ray, start


class UnboundedModel(Exception):
    """A feasible point with its ray. Under logical constraints a ray may serve no other point."""

    def __init__(self, outcome: Unbounded) -> None:
        super().__init__()
        self.outcome = outcome


class Relaxation(Protocol):
    """The LP of those of some rows that are in scope, within the current bounds."""

    @property
    def row_ids(self) -> list[int]:
        """The ids of its rows."""

    def solve(self) -> NodeSolution: ...

    def solve_exactly(self) -> NodeSolution: ...

    def strong_branch(self, change: Change) -> Bound:
        """Estimate the value with one more bound, and keep the basis."""

    def fractional(self, solution: NodeSolution) -> list[int]:
        """Return the columns on which a branch would remove the point from both halves."""

    def update(self) -> None:
        """Take note of the current bounds, without solving."""

    def basis(self) -> Any: ...

    def start_from(self, basis: Any) -> None: ...

    def add_rows(self, row_ids: Sequence[int]) -> None: ...

    def remove_rows(self, row_ids: Iterable[int]) -> None: ...

    def loose_rows(self) -> list[int]:
        """Return the rows whose activity is basic."""

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        """Yield the rows of these columns that are basic and take at most `most` weights."""


class ExactRelaxation:
    def __init__(self, kernel: Kernel, row_ids: Iterable[int], method: ExactMethod) -> None:
        self.row_ids = list(row_ids)
        self._kernel, self._method, self._run = kernel, method, kernel.run
        self._integers = kernel.domain.free_integers()
        self._basis: Basis | None = None
        self._loaded: tuple[list[WholeRow], Terms, Problem] | None = None

    def solve(self) -> NodeSolution:
        kernel = self._kernel
        outcome = self.minimize(kernel.rows[CUTOFF][:2])
        if isinstance(outcome, Unbounded):
            ray = outcome.ray
            raise UnboundedRelaxation(
                Vector(ray.numerators[: kernel.domain.model_columns], ray.denominator),
                (outcome.primal, ray),
            )
        if isinstance(outcome, Infeasible):
            duals = map(kernel.exact_duals, [self._step(outcome.farkas, ZERO)])
            return NodeSolution(math.inf, None, duals, True)
        duals = map(kernel.exact_duals, [self._step(outcome.dual, ONE)])
        value = outcome.objective + kernel.objective.fixed_cost
        return NodeSolution(value, list(paced(outcome.primal)), duals, True)

    solve_exactly = solve

    def minimize(self, objective: Terms) -> Optimal | Infeasible | Unbounded:
        self._run.statistics["exact_solves"] += 1
        problem, before = self._problem(objective), self._run.statistics["iterations"]
        outcome = solve_lp(self._method, problem, self._run, self._basis)
        pivots = self._run.statistics["iterations"] - before
        self._kernel.reporter.work += exact_work(problem, pivots)
        self._basis = outcome.basis or self._basis
        return outcome

    def strong_branch(self, change: Change) -> Bound:
        domain, basis = self._kernel.domain, self._basis
        length = len(domain.trail)
        domain.change(change)
        value = self.solve().value
        domain.undo(length)
        self._basis = basis
        return value

    def fractional(self, solution: NodeSolution) -> list[int]:
        assert solution.point is not None
        point, lower, upper = solution.point, self._kernel.domain.lower, self._kernel.domain.upper
        return [
            j
            for j in self._integers
            if (x := point[j]) % 1
            and ((low := lower[j]) is None or low < x)
            and ((high := upper[j]) is None or x < high)
        ]

    def update(self) -> None:
        """Each solve reads them afresh."""

    def basis(self) -> Basis | None:
        return self._basis

    def start_from(self, basis: Basis | None) -> None:
        self._basis = basis

    def start_from_places(self, columns: tuple[Place, ...], rows: tuple[Place, ...]) -> None:
        self._basis = Basis(columns, rows, _names(range(len(columns))), _names(self.row_ids))

    def basis_step(self, stuck: Mapping[int, int]) -> Close | None:
        """Return the exact multipliers of the current basis, whatever they may prove.

        They are its duals or, given the variables that are stuck outside their limits, a ray.
        """
        from exactlp.guided.vertex import BasicSolution, Guess
        from exactlp.linalg.system import SingularSystem

        assert self._basis is not None
        objective = self._kernel.rows[CUTOFF]
        self._run.statistics["exact_solves"] += 1
        try:
            vertex = BasicSolution(self._problem(objective[:2]), self._basis, self._run.child())
            if not stuck:
                return self._step(vertex.duals, ONE)
            outcome = vertex.outcome(Guess(self._basis, Status.INFEASIBLE, stuck))
        except SingularSystem:
            return None
        assert isinstance(outcome, Infeasible)
        return self._step(outcome.farkas, ZERO)

    def add_rows(self, row_ids: Sequence[int]) -> None:
        self.row_ids += row_ids

    def remove_rows(self, row_ids: Iterable[int]) -> None:
        gone = set(row_ids)
        self.row_ids = [row_id for row_id in self.row_ids if row_id not in gone]

    def loose_rows(self) -> list[int]:
        places = dict(zip(self._basis.row_names, self._basis.rows)) if self._basis else {}
        return [row_id for row_id in self.row_ids if places.get(str(row_id)) is Place.BASIC]

    def tableau_rows(self, columns: Sequence[int], most: int) -> Iterator[TableauRow]:
        from exactlp.methods.simplex.vertex import Vertex

        if self._loaded is None or self._basis is None:
            return
        vertex = Vertex(self._problem(self._loaded[1]), self._run.child(), self._basis)
        for j in columns:
            if j in vertex.basic:
                multipliers: Mapping[int, mpq] = vertex.tableau.multipliers({j: ONE})
                whole, _ = clear_denominators(list(multipliers.values()))
                weights = {self.row_ids[i]: int(w) for i, w in zip(multipliers, whole) if w}
                if len(weights) <= most:
                    yield j, weights

    def _problem(self, objective: Terms) -> Problem:
        kernel = self._kernel
        rows = list(map(kernel.rows.in_force, self.row_ids))
        if self._loaded is None or self._loaded[:2] != (rows, objective):
            self._loaded = rows, objective, self._load(rows, objective)
        return self._loaded[2].replace(
            column_lower=_limits(kernel.domain.lower), column_upper=_limits(kernel.domain.upper)
        )

    def _load(self, rows: list[WholeRow], objective: Terms) -> Problem:
        n = len(self._kernel.domain.lower)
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
            row_names=_names(self.row_ids),
            column_names=_names(range(n)),
        )
        _ = problem.columns  # transposed once here, and shared by every node's copy
        return problem

    def _step(self, multipliers: Vector | None, goal_weight: mpq) -> Close:
        assert multipliers is not None
        cited = {i: mpq(y) for i, y in zip(self.row_ids, multipliers.numerators) if y}
        return whole_step(cited, goal_weight * multipliers.denominator)


def exact_work(problem: Problem, pivots: int) -> int:
    """Estimate the ticks of an exact solve."""
    size = problem.row_count + problem.column_count
    return 300 + 14 * size + 4 * problem.nonzero_count + min(pivots, 50) * (60 + 2 * size)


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


def _names(row_ids: Iterable[int]) -> tuple[str, ...]:
    return tuple(map(str, row_ids))
