"""The four rules of an integer proof (docs/integer-proofs.md).

Invariant: take any feasible point that is no worse than the claimed bound. If it meets the
assumption of every open branch, then it meets every constraint on the stack and every current
column bound. So when the outermost goal is closed, each such point reaches the bound exactly, and
none is better. With no bound claimed there is no goal, and closing shows that there is no point.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from gmpy2 import mpq, mpz

from exactlp.checker.names import places
from exactlp.errors import InvalidCertificate
from exactlp.problem import Problem, Sparse, clear_denominators, sparse
from exactlp.proof import CUTOFF, Branch, Close, Lemma, Number, Proof, Step, Tighten
from exactlp.rational import format_short
from exactlp.text import clipped

_WHOLE = frozenset((int, mpz))
_EXACT = _WHOLE | {mpq}


class _Constraint(NamedTuple):
    terms: list[tuple[int, int]]  # (column, coefficient), with distinct columns
    lower: Number | None
    upper: Number | None


class _Case(NamedTuple):
    """What to go back to when a case is closed, and the constraint that holds from then on."""

    constraint_count: int
    trail_length: int
    goal: _Constraint | None
    conclusion: _Constraint


def check_proof(problem: Problem, proof: Proof, bound: mpq | None) -> None:
    """Require a proof that no feasible point beats `bound`, or with `None` that there is none."""
    state = ProofState(problem, proof, bound)
    for number, step in enumerate(proof.steps, 1):
        try:
            state.apply(step)
        except InvalidCertificate as error:
            raise InvalidCertificate(f"step {number} of the proof: {error}") from None
    if not state.finished:
        raise InvalidCertificate("the proof ends before every case is closed")


class ProofState:
    """What is known between two steps."""

    def __init__(self, problem: Problem, proof: Proof, bound: mpq | None) -> None:
        self.problem = problem
        self.columns = places("column", proof.column_names, problem.column_index)
        self.constraints = [
            _scaled(problem.rows[i], problem.row_lower[i], problem.row_upper[i])
            for i in places("row", proof.row_names, problem.row_index)
        ]
        self.lower = list(map(_plain, problem.column_lower))
        self.upper = list(map(_plain, problem.column_upper))
        self.trail: list[tuple[list[Number | None], int, Number | None]] = []
        self.cases: list[_Case] = []
        self.finished = False
        self.goal: _Constraint | None = None
        self.cutoff: _Constraint | None = None
        if bound is not None:
            sign = problem.sense.sign
            costs = sparse({j: sign * cost for j, cost in enumerate(problem.costs)})
            self.goal = _scaled(costs, sign * (bound - problem.constant), None)
            self.cutoff = _Constraint(self.goal.terms, None, self.goal.lower)

    def apply(self, step: Step) -> None:
        if self.finished:
            raise InvalidCertificate("every case is already closed")
        if isinstance(step, Close):
            self._close(step)
        elif isinstance(step, Tighten):
            self._tighten(step)
        elif isinstance(step, Branch):
            self._branch(step)
        else:
            self._lemma(step)

    def _branch(self, step: Branch) -> None:
        terms = self._terms(step.columns, step.coefficients, _WHOLE)
        _require(_WHOLE, [step.value])
        for j, _ in terms:
            if not self.problem.integer[j]:
                raise InvalidCertificate(f"it branches on continuous {self._name(j)}")
        self._open(_Constraint(terms, None, step.value - 1))
        self._assume(_Constraint(terms, step.value, None))

    def _lemma(self, step: Lemma) -> None:
        _require(_EXACT, [step.value])
        goal = _Constraint(self._terms(step.columns, step.coefficients, _WHOLE), step.value, None)
        self._open(goal)
        self.goal = goal

    def _tighten(self, step: Tighten) -> None:
        a, b = self._sum(step.constraints, step.weights)
        largest, unlimited = self._maximum(a)
        for j, value in self._terms(step.columns, step.values, _EXACT):
            if not a.get(j):
                raise InvalidCertificate(f"the sum does not contain {self._name(j)}")
            if unlimited and unlimited != [j]:
                raise self._unlimited(a, next(k for k in unlimited if k != j))
            sign, far = (1, self.upper[j]) if a[j] > 0 else (-1, self.lower[j])
            needed = b - (largest if far is None else largest - a[j] * far)  # a[j]·x[j] >= needed
            rounds = self.problem.integer[j] and value.denominator == 1
            if not (a[j] * (value - sign) < needed if rounds else a[j] * value <= needed):
                relation = ">=" if sign > 0 else "<="
                raise InvalidCertificate(
                    f"the sum gives {self._name(j)} {relation} {format_short(mpq(needed) / a[j])}, "
                    f"not {relation} {format_short(value)}"
                )
            # The side that changes is not the one that `largest` was computed from.
            self._bound(j, sign, value)

    def _close(self, step: Close) -> None:
        a, b = self._sum(step.constraints, step.weights)
        weight = step.goal_weight
        _require(_WHOLE, [weight])
        if weight:
            if weight < 0 or self.goal is None or self.goal.lower is None:
                raise InvalidCertificate("a goal's weight needs a goal, and must be positive")
            for j, coefficient in self.goal.terms:
                a[j] = a.get(j, 0) - weight * coefficient
            b -= weight * self.goal.lower
        largest, unlimited = self._maximum(a)
        if unlimited:
            raise self._unlimited(a, unlimited[0])
        if weight and largest > b:
            raise InvalidCertificate("the sum falls short of the goal")
        if not weight and largest >= b:
            raise InvalidCertificate("the sum is no contradiction within the columns' bounds")
        self._leave()

    def _open(self, conclusion: _Constraint) -> None:
        self.cases.append(_Case(len(self.constraints), len(self.trail), self.goal, conclusion))

    def _leave(self) -> None:
        if not self.cases:
            self.finished = True
            return
        count, length, self.goal, conclusion = self.cases.pop()
        del self.constraints[count:]
        for side, j, value in reversed(self.trail[length:]):
            side[j] = value
        del self.trail[length:]
        self._assume(conclusion)

    def _assume(self, constraint: _Constraint) -> None:
        self.constraints.append(constraint)
        if len(constraint.terms) == 1 and constraint.terms[0][1] == 1:
            for sign, value in ((1, constraint.lower), (-1, constraint.upper)):
                if value is not None:
                    self._bound(constraint.terms[0][0], sign, value)

    def _bound(self, j: int, sign: int, value: Number) -> None:
        side = self.lower if sign > 0 else self.upper
        old = side[j]
        if old is None or sign * value > sign * old:
            self.trail.append((side, j, old))
            side[j] = value

    def _sum(self, numbers: Sequence[int], weights: Sequence[int]) -> tuple[dict[int, int], Number]:
        """Return a and b of the weighted sum a·x >= b."""
        _require(_WHOLE, weights)
        if len(numbers) != len(weights):
            raise InvalidCertificate("it needs one weight for each constraint")
        a: dict[int, int] = {}
        b: Number = 0
        so_far, constraints = a.get, self.constraints
        for number, weight in zip(numbers, weights):
            if 0 <= number < len(constraints):
                terms, lower, upper = constraints[number]
            elif number == CUTOFF and self.cutoff is not None:
                terms, lower, upper = self.cutoff
            else:
                raise InvalidCertificate(f"constraint {format_short(number)} is not in force")
            side = lower if weight > 0 else upper
            if side is None:
                missing = "lower" if weight > 0 else "upper"
                raise InvalidCertificate(f"constraint {number} has no {missing} side")
            b += weight * side
            for j, coefficient in terms:
                a[j] = so_far(j, 0) + weight * coefficient
        return a, b

    def _maximum(self, a: dict[int, int]) -> tuple[Number, list[int]]:
        """Return the most that a·x can be, leaving out the columns that lack the bound for it."""
        lower, upper = self.lower, self.upper
        largest: Number = 0
        unlimited = []
        for j, coefficient in a.items():
            far = upper[j] if coefficient > 0 else lower[j]
            if far:
                largest += coefficient * far
            elif far is None and coefficient:
                unlimited.append(j)
        return largest, unlimited

    def _terms(
        self, columns: Sequence[int], values: Sequence[Number], types: frozenset[type]
    ) -> list[tuple[int, Number]]:
        """Pair the values with their columns' positions in the model."""
        _require(types, values)
        if not len(set(columns)) == len(columns) == len(values):
            raise InvalidCertificate("it needs distinct columns, with one number for each")
        if columns and not 0 <= min(columns) <= max(columns) < len(self.columns):
            raise InvalidCertificate("it uses a column that the proof does not name")
        return list(zip(map(self.columns.__getitem__, columns), values))

    def _name(self, j: int) -> str:
        return f"column {clipped(self.problem.column_names[j])}"

    def _unlimited(self, a: dict[int, int], j: int) -> InvalidCertificate:
        side = "an upper" if a[j] > 0 else "a lower"
        return InvalidCertificate(f"the sum needs {side} bound on {self._name(j)}")


def _scaled(row: Sparse, lower: mpq | None, upper: mpq | None) -> _Constraint:
    whole, scale = clear_denominators(row[1])
    sides = (None if side is None else _plain(side * scale) for side in (lower, upper))
    return _Constraint(list(zip(row[0], map(int, whole))), *sides)


def _plain(value: mpq | None) -> Number | None:
    return int(value) if value is not None and value.denominator == 1 else value


def _require(types: frozenset[type], values: Iterable[object]) -> None:
    if not types.issuperset(map(type, values)):
        kind = "an integer" if types is _WHOLE else "exact"
        raise InvalidCertificate(f"one of its numbers is not {kind}")
