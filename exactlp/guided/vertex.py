"""From a guessed basis to exact evidence: its point, its multipliers and its rays.

Variable j < n is column j, and variable n + i is the activity of row i. Only the square system of
the nonbasic rows and the basic columns has to be solved.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gmpy2 import mpq, mpz

from exactlp.basis import Basis, Place
from exactlp.certificate import Infeasible, Optimal, Outcome, Status, Unbounded
from exactlp.guided.factors import float_lu
from exactlp.linalg.system import SingularSystem, SquareSystem
from exactlp.matrix import Sparse
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.rational import ONE, ZERO
from exactlp.run import Run
from exactlp.vector import Vector, exact_sum


@dataclass(frozen=True)
class Guess:
    """A basis, and what it is said to show.

    For `infeasible`, `signs` has +1 for each basic variable stuck above its upper limit and -1 for
    each one stuck below. For `unbounded` it has the direction of the one nonbasic that runs away.
    """

    basis: Basis
    status: Status = Status.OPTIMAL
    signs: Mapping[int, int] = field(default_factory=dict)


class BasicSolution:
    """The exact solution of a basis. Raises `SingularSystem` if the basis is none."""

    def __init__(self, problem: Problem, basis: Basis, run: Run) -> None:
        self.problem = problem
        self.basis = basis.settled(problem)
        self._columns = [j for j, place in enumerate(basis.columns) if place is Place.BASIC]
        self._rows = [i for i, place in enumerate(basis.rows) if place is not Place.BASIC]
        if len(self._columns) != len(self._rows):
            raise SingularSystem
        position = {j: k for k, j in enumerate(self._columns)}
        self._system = SquareSystem(
            [
                {position[j]: a for j, a in zip(*problem.rows[i]) if j in position}
                for i in paced(self._rows)
            ],
            run.checkpoint,
            float_lu,
        )

    def outcome(self, guess: Guess) -> Outcome:
        """Return the candidate that the guess stands for. It has not been checked."""
        if guess.status is Status.INFEASIBLE:
            return Infeasible(self._farkas(guess.signs), basis=self.basis)
        if guess.status is Status.UNBOUNDED:
            ray = self._follow({k: sign * ONE for k, sign in guess.signs.items()})
            return Unbounded(self.point, ray, basis=self.basis)
        return Optimal(self.problem.value(self.point), self.point, self.duals, basis=self.basis)

    @property
    def technique(self) -> str:
        return self._system.technique

    @cached_property
    def point(self) -> Vector:
        problem = self.problem
        levels = {}
        for k, (place, lower, upper) in enumerate(
            zip(
                self.basis.columns + self.basis.rows,
                problem.column_lower + problem.row_lower,
                problem.column_upper + problem.row_upper,
            )
        ):
            level = lower if place is Place.LOWER else upper if place is Place.UPPER else None
            if level:
                levels[k] = level
        return self._follow(levels)

    @cached_property
    def duals(self) -> Vector:
        return self._multipliers(self.problem.costs, {})

    def edge(self, k: int) -> Vector:
        """Return how the columns move as nonbasic variable k rises by 1."""
        return self._follow({k: ONE})

    def _follow(self, levels: Mapping[int, mpq]) -> Vector:
        """Return the columns' values when the nonbasic variables are at these levels, or 0."""
        n = self.problem.column_count
        columns = {j: level for j, level in levels.items() if j < n}
        side = [levels.get(n + i, ZERO) for i in self._rows]
        if columns:
            rows = self.problem.rows
            side = [value - _dot(rows[i], columns) for value, i in zip(side, self._rows)]
        return _scatter(self._system.solve(side), self._columns, columns, n)

    def _farkas(self, signs: Mapping[int, int]) -> Vector:
        n = self.problem.column_count
        costs = [signs.get(j, 0) * ONE for j in range(n)]
        return self._multipliers(costs, {k - n: -sign * ONE for k, sign in signs.items() if k >= n})

    def _multipliers(self, costs: Sequence[mpq], given: Mapping[int, mpq]) -> Vector:
        """Return y, given on basic rows, that leaves no reduced cost on a basic column."""
        side = [costs[j] for j in self._columns]
        if given:
            columns = self.problem.columns
            side = [value - _dot(columns[j], given) for value, j in zip(side, self._columns)]
        solution = self._system.solve(side, transposed=True)
        return _scatter(solution, self._rows, given, self.problem.row_count)


def _dot(line: Sparse, entries: Mapping[int, mpq]) -> mpq:
    return exact_sum([a * entries[k] for k, a in zip(*line) if k in entries])


def _scatter(solved: Vector, places: list[int], others: Mapping[int, mpq], size: int) -> Vector:
    numerators = [mpz(0)] * size
    for place, numerator in zip(places, solved.numerators):
        numerators[place] = numerator
    for place, value in others.items():
        numerators[place] = value * solved.denominator
    if all(type(numerator) is mpz for numerator in solved.numerators):
        extra = {place: numerators[place] for place in others}
        if all(value.denominator == 1 for value in extra.values()):  # so the long ones need no copy
            for place, value in extra.items():
                numerators[place] = value.numerator
            return Vector(tuple(numerators), solved.denominator)
    whole = Vector.of(numerators)
    return Vector(whole.numerators, whole.denominator * solved.denominator)
