"""What is known between two steps of an integer proof (proofs/integer.md).

A counterexample is a feasible point that is better than the claimed bound, or with no bound any
feasible point. For a list of solutions, it is one that is no worse than the bound, and whose
integer columns are no entry of the list.

Let S be the counterexamples that meet the assumption of every open branch and
violate the goal of every open lemma.

Invariant: every point of S meets every constraint on the stack, and every current bound.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence, Set
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from exactlp.checker.names import places
from exactlp.errors import InvalidCertificate
from exactlp.matrix import Sparse, clear_denominators, sparse
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import CUTOFF, Number, Proof
from exactlp.rational import format_short
from exactlp.text import clipped

WHOLE = frozenset((int, mpz))
EXACT = WHOLE | {mpq}
Entries = Set[tuple[int, ...]]  # each has the values of the integer columns, in the model's order


class ProofConstraint(NamedTuple):
    terms: list[tuple[int, int]]  # (column, coefficient), with distinct columns
    lower: Number | None
    upper: Number | None


class Zeros(ProofConstraint):
    """Each of the columns is 0. Where it is cited, it says that their sum is."""


class Case(NamedTuple):
    """What to go back to when a case is closed, and the constraint that holds from then on."""

    constraint_count: int
    column_count: int
    map_count: int
    trail_length: int
    goal: ProofConstraint | None
    assumption: ProofConstraint | None  # a lemma has none, and its conclusion is its goal
    conclusion: ProofConstraint


class ProofState:
    """Columns have their positions in the model here, and the defined ones follow them."""

    def __init__(
        self, problem: Problem, proof: Proof, bound: mpq | None, listed: Entries | None = None
    ) -> None:
        self.problem, self.listed = problem, listed or frozenset()
        self.columns = list(places("column", proof.column_names, problem.column_index))
        self.constraints: list[ProofConstraint | None] = [  # `None` once it is forgotten
            scaled(problem.rows[i], problem.row_lower[i], problem.row_upper[i])
            for i in paced(places("row", proof.row_names, problem.row_index))
        ]
        # The literals of each clause, which are quicker to read. All their columns are binary.
        self.clauses: dict[int, frozenset[int]] = {}
        self.maps: list[dict[int, int]] = []  # from each literal that moves to its image
        self.integer = list(problem.integer)
        self.lower = list(map(plain, problem.column_lower))
        self.upper = list(map(plain, problem.column_upper))
        self.trail: list[tuple[list[Number | None], int, Number | None]] = []
        self.cases: list[Case] = []
        self.finished = False
        self.of_model: dict[str, Any] = {}  # what rules have worked out from the model alone
        self.of_bounds: dict[str, Any] = {}  # and from the bounds; emptied when one changes
        self.goal: ProofConstraint | None = None
        self.cutoff: ProofConstraint | None = None
        if bound is not None:
            sign = problem.sense.sign
            costs = sparse({j: sign * cost for j, cost in enumerate(problem.costs)})
            self.goal = scaled(costs, sign * (bound - problem.constant), None)
            self.cutoff = ProofConstraint(self.goal.terms, None, self.goal.lower)
        if listed is not None:
            self.goal = None  # closing by it would discard the points that equal the bound

    @property
    def newest(self) -> ProofConstraint:
        return self.constraint(len(self.constraints) - 1)

    def constraint(self, number: int) -> ProofConstraint:
        found = self.cutoff if number == CUTOFF else None
        if 0 <= number < len(self.constraints):
            found = self.constraints[number]
        if found is None:
            raise InvalidCertificate(f"constraint {format_short(number)} is not in force")
        return found

    def open(self, assumption: ProofConstraint | None, conclusion: ProofConstraint) -> None:
        counts = len(self.constraints), len(self.lower), len(self.maps), len(self.trail)
        self.cases.append(Case(*counts, self.goal, assumption, conclusion))
        if assumption is not None:
            self.push(assumption)

    def leave(self) -> None:
        """End the innermost case, whose S has been shown to be empty."""
        if not self.cases:
            self.finished = True
            return
        count, columns, maps, length, self.goal, _, conclusion = self.cases.pop()
        if self.clauses:
            for number in range(count, len(self.constraints)):
                self.clauses.pop(number, None)
        for side, j, value in reversed(self.trail[length:]):
            side[j] = value
        del self.columns[len(self.columns) - (len(self.lower) - columns) :]
        del self.integer[columns:], self.lower[columns:], self.upper[columns:]
        del self.constraints[count:], self.maps[maps:], self.trail[length:]
        self.of_bounds.clear()
        self.push(conclusion)

    def push(self, constraint: ProofConstraint) -> None:
        self.constraints.append(constraint)
        terms = constraint.terms
        if (len(terms) == 1 and terms[0][1] == 1) or type(constraint) is Zeros:
            for sign, value in ((1, constraint.lower), (-1, constraint.upper)):
                if value is not None:
                    for j, _ in terms:
                        self.bound(j, sign, value)

    def bound(self, j: int, sign: int, value: Number) -> None:
        """Take a lower bound if `sign` is positive, else an upper one, unless it is no tighter."""
        side = self.lower if sign > 0 else self.upper
        old = side[j]
        if old is None or sign * value > sign * old:
            self.trail.append((side, j, old))
            side[j] = value
            self.of_bounds.clear()

    def is_binary(self, j: int) -> bool:
        lower, upper = self.lower[j], self.upper[j]
        if lower is None or upper is None:
            return False
        return bool(self.integer[j] and lower >= 0 and upper <= 1)

    def maximum(self, terms: Iterable[tuple[int, int]]) -> tuple[Number, list[int]]:
        """Return the most that terms·x can be, and the columns left out for lack of a bound."""
        lower, upper = self.lower, self.upper
        largest: Number = 0
        unlimited = []
        for j, coefficient in terms:
            far = upper[j] if coefficient > 0 else lower[j]
            if far:
                largest += coefficient * far
            elif far is None and coefficient:
                unlimited.append(j)
        return largest, unlimited

    def terms(
        self, columns: Sequence[int], values: Sequence[Number], types: frozenset[type] = WHOLE
    ) -> list[tuple[int, Number]]:
        """Pair the values with their columns' positions in the model."""
        require(types, values)
        if not len(set(columns)) == len(columns) == len(values):
            raise InvalidCertificate("it needs distinct columns, with one number for each")
        if columns and not 0 <= min(columns) <= max(columns) < len(self.columns):
            raise InvalidCertificate("it uses a column that the proof does not name")
        return list(zip(map(self.columns.__getitem__, columns), values))

    def literals(self, written: Sequence[int]) -> list[int]:
        """Turn literals of the proof's columns into literals of the model's."""
        columns = self.columns
        if written and not -len(columns) <= min(written) <= max(written) < len(columns):
            raise InvalidCertificate("it uses a column that the proof does not name")
        return [columns[k] if k >= 0 else ~columns[~k] for k in written]

    def name(self, j: int) -> str:
        names = self.problem.column_names
        return f"column {clipped(names[j])}" if j < len(names) else "a defined column"


def scaled(row: Sparse, lower: mpq | None, upper: mpq | None) -> ProofConstraint:
    whole, scale = clear_denominators(row[1])
    sides = (None if side is None else plain(side * scale) for side in (lower, upper))
    return ProofConstraint(list(zip(row[0], map(int, whole))), *sides)


def plain(value: mpq | None) -> Number | None:
    return int(value) if value is not None and value.denominator == 1 else value


def require(types: frozenset[type], values: Iterable[object]) -> None:
    if not types.issuperset(map(type, values)):
        kind = "an integer" if types is WHOLE else "exact"
        raise InvalidCertificate(f"one of its numbers is not {kind}")
