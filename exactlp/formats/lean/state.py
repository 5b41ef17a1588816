"""What is in force between two steps of a proof, with the fact that tells Lean so.

The steps have passed the checker, so nothing is tested here but that the facts do add up.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from gmpy2 import mpq

from exactlp.errors import InternalError
from exactlp.formats.lean.calculus import CONSTANT, Calculus, Parts, Premise, assumed, over
from exactlp.formats.lean.model import LeanLimit, limits_of, logical_pairs
from exactlp.matrix import clear_denominators
from exactlp.problem import Problem
from exactlp.proof import CUTOFF, Number, Proof


class Side(NamedTuple):
    """terms·x >= value. The fact says so, times the value's denominator, and may round it."""

    terms: Sequence[tuple[int, int]]
    value: Number
    fact: Premise

    def times(self, weight: Number) -> tuple[Premise, Number]:
        return self.fact, over(weight, self.value.denominator)


class SidePair(NamedTuple):
    """A constraint as its two sides. The upper one is negated."""

    lower: Side | None
    upper: Side | None


class Learnt(NamedTuple):
    """A constraint that is a clause."""

    literals: Sequence[int]  # j or ~j
    clause: int


class Frame(NamedTuple):
    """An open case: the sizes to go back to, and what to do with the clause that closes it."""

    sizes: tuple[int, int, int, int]
    goal: Side | None
    assumptions: Sequence[int]
    conclude: Callable[[int], None]


class Thesis(NamedTuple):
    """No feasible point beats `bound`; or with `listed`, none that is not listed even equals it."""

    bound: mpq | None
    listed: Sequence[Sequence[mpq]] | None = None  # the values of the integer columns


class Translation:
    """The axioms come first, in the order of `Model.clauses` in Integer.lean."""

    def __init__(self, problem: Problem, proof: Proof, claim: Thesis) -> None:
        self.problem, self.calculus = problem, Calculus(problem.integer)
        self.columns = [problem.column_index[name] for name in proof.column_names]
        self.bounds: dict[int, Side] = {}  # at j the lower one, at ~j the upper one
        self.trail: list[tuple[int, Side | None]] = []
        self.maps: list[int] = []
        self.frames: list[Frame] = []
        self.of_model: dict[str, Any] = {}  # what rules have worked out from the model alone
        self.of_bounds: dict[Any, Any] = {}  # and from the bounds; emptied when one changes
        self.goal: Side | None = None  # the opposite of the goal
        self.result: int | None = None  # the empty clause
        rows = [self.row_of(limit, self._axiom) for limit in limits_of(problem)]
        for j, row in enumerate(rows[problem.row_count :]):
            self.bounds.update({k: side for k, side in zip((j, ~j), row) if side is not None})
        self.constraints: list[SidePair | Learnt] = [
            rows[problem.row_index[name]] for name in proof.row_names
        ]
        self.axioms: dict[frozenset[int], int] = {}
        for first, second in logical_pairs(problem):
            for one in self.literals_of(first):
                for other in self.literals_of(second):
                    self.calculus.add((one, other), None)
        self.cutoff = self._deny(claim)
        self.axioms = {frozenset(clause): k for k, clause in enumerate(self.calculus.clauses)}
        self.axiom_count = len(self.calculus.clauses)

    def _axiom(self, literal: int) -> Premise:
        return Premise(literal, self.calculus.add((literal,), None), ())

    def _deny(self, claim: Thesis) -> SidePair:
        """Add the axioms that a counterexample meets, and return the cutoff."""
        if claim.bound is None:
            return SidePair(None, None)
        problem, sign = self.problem, self.problem.sense.sign
        costs = {j: sign * cost for j, cost in enumerate(problem.costs) if cost}
        value = sign * (claim.bound - problem.constant)
        objective = tuple(costs), tuple(costs.values())
        if claim.listed is None:
            goal, _ = self.row_of(LeanLimit(value, objective, None), lambda k: self._axiom(k ^ 1))
            assert goal is not None
            self.goal = Side(negated(goal.terms), -goal.value, goal.fact)
            return SidePair(None, self.goal)
        cutoff = self.row_of(LeanLimit(None, objective, value), self._axiom)
        for entry in claim.listed:
            self.calculus.add(self.differs(entry), None)
        return cutoff

    def differs(self, entry: Sequence[Number]) -> tuple[int, ...]:
        """Return the clause that the integer columns do not all have these values."""
        columns = [j for j, is_integer in enumerate(self.problem.integer) if is_integer]
        plain = self.calculus.plain
        return tuple([plain([(j, s)], s * v) ^ 1 for j, v in zip(columns, entry) for s in (1, -1)])

    def row_of(self, limit: LeanLimit, prove: Callable[[int], Premise]) -> SidePair:
        """Scale a limit as the checker scales a row, and have each side's literal proven."""
        whole, scale = clear_denominators(limit.terms[1])
        sides: list[Side | None] = [None, None]
        for k, (sign, value) in enumerate(((1, limit.lower), (-1, limit.upper))):
            if value is not None:
                terms = [(j, sign * int(a)) for j, a in zip(limit.terms[0], whole)]
                side = sign * value * scale
                side = int(side) if side.denominator == 1 else side
                sides[k] = Side(terms, side, prove(self.calculus.plain(terms, side)))
        return SidePair(*sides)

    def literals_of(self, limit: LeanLimit) -> list[int]:
        return [side.fact.literal for side in self.row_of(limit, assumed) if side is not None]

    def terms(self, columns: Sequence[int], values: Sequence[int]) -> list[tuple[int, int]]:
        return [(self.columns[k], int(a)) for k, a in zip(columns, values)]

    def literals(self, written: Sequence[int]) -> list[int]:
        return [self.columns[k] if k >= 0 else ~self.columns[~k] for k in written]

    def constraint(self, number: int) -> SidePair | Learnt:
        return self.cutoff if number == CUTOFF else self.constraints[number]

    def open(self, assumptions: Sequence[int], conclude: Callable[[int], None]) -> None:
        sizes = len(self.constraints), len(self.columns), len(self.maps), len(self.trail)
        self.frames.append(Frame(sizes, self.goal, assumptions, conclude))

    def leave(self, clause: int) -> None:
        """End the innermost case with a clause that denies open assumptions only."""
        if not self.frames:
            self.result = clause
            return
        (constraints, columns, maps, length), self.goal, _, conclude = self.frames.pop()
        for key, old in reversed(self.trail[length:]):
            if old is None:
                del self.bounds[key]
            else:
                self.bounds[key] = old
        del self.constraints[constraints:], self.columns[columns:]
        del self.maps[maps:], self.trail[length:]
        self.of_bounds.clear()
        conclude(clause)

    def assumptions(self) -> Iterator[int]:
        return (literal for frame in self.frames for literal in frame.assumptions)

    def push(self, row: SidePair) -> None:
        self.constraints.append(row)
        for sign, side in zip((1, -1), row):
            if side is not None and len(side.terms) == 1 and side.terms[0][1] == sign:
                self.bound(side)

    def improves(self, key: int, value: Number) -> bool:
        return key not in self.bounds or bool(value > self.bounds[key].value)

    def bound(self, side: Side) -> None:
        """Take x >= value or -x >= value as a bound, unless it is no tighter."""
        ((j, sign),) = side.terms
        key = j if sign > 0 else ~j
        if self.improves(key, side.value):
            self.trail.append((key, self.bounds.get(key)))
            self.bounds[key] = side
            self.of_bounds.clear()

    def attempt(self, parts: Parts, stand_ins: dict[int, Side] | None = None) -> int | None:
        """Return a clause that the facts cannot hold within the bounds, if their sum shows it."""
        calculus, bounds = self.calculus, self.bounds | stand_ins if stand_ins else self.bounds
        total, parts = calculus.total(parts), list(parts)
        constant = total.pop(CONSTANT, 0)
        for j, a in total.items():
            if a:
                if (far := bounds.get(~j if a > 0 else j)) is None:
                    return None
                fact, weight = far.times(abs(a))
                parts.append((fact, weight))
                first, size = calculus.form(fact.literal)[0]
                constant += weight * size if first == CONSTANT else 0
        if constant < 0 or (not constant and any(calculus.is_strict(f.literal) for f, _ in parts)):
            return calculus.contradiction(parts, -constant)
        return None

    def refute(self, parts: Parts, stand_ins: dict[int, Side] | None = None) -> int:
        return required(self.attempt(parts, stand_ins))

    def prove(self, literal: int, parts: Parts, weight: Number = 1) -> Premise:
        """Prove a literal from the facts and the bounds. `weight` is that of its opposite."""
        return self.calculus.fact(literal, self.refute([*parts, (assumed(literal ^ 1), weight)]))

    def derive(
        self, terms: Sequence[tuple[int, int]], value: Number, parts: Parts, factor: Number = 1
    ) -> Side:
        """Prove terms·x >= value, of which the facts add up to `factor` times as much."""
        literal = self.calculus.literal(terms, value)
        return Side(terms, value, self.prove(literal, parts, over(factor, value.denominator)))


def negated(terms: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    return [(j, -a) for j, a in terms]


def required(clause: int | None) -> int:
    if clause is None:
        raise InternalError("a step of the proof could not be put into Lean's terms")
    return clause
