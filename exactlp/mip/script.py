"""What the provers without an LP share: a model's inequalities, and a proof written in order."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Final, NamedTuple

from gmpy2 import mpq

from exactlp.problem import Problem, clear_denominators, sparse
from exactlp.proof import Branch, Clause, Close, Define, Image, Lemma, Number, Proof, Step, Symmetry

Terms = Sequence[tuple[int, int]]  # (column, coefficient)
OBJECTIVE: Final = -1


class Inequality(NamedTuple):
    """terms·x <= side. A proof cites it as `weight` times the model's row, or the objective."""

    terms: Terms
    side: int
    row: int
    weight: int
    margin: Number = 1  # by how much side + 1 exceeds the side before it was rounded down


def model_inequalities(problem: Problem) -> Iterator[Inequality]:
    """Yield each side of each row, rounded down, as suits a model of integer columns alone."""
    for i, (columns, values) in enumerate(problem.rows):
        whole, scale = clear_denominators(values)
        for sign, side in ((1, problem.row_upper[i]), (-1, problem.row_lower[i])):
            if side is not None:
                terms = [(j, sign * int(a)) for j, a in zip(columns, whole)]
                exact = sign * side * scale
                whole_side = int(math.floor(exact))
                margin = 1 if exact == whole_side else whole_side + 1 - exact
                yield Inequality(terms, whole_side, i, -sign, margin)


def better_than(problem: Problem, value: mpq) -> Inequality:
    """Return what an integer point meets if its objective beats the value."""
    sign = problem.sense.sign
    columns, costs = sparse({j: sign * cost for j, cost in enumerate(problem.costs)})
    whole, scale = clear_denominators(costs)
    side = int(math.ceil(sign * (value - problem.constant) * scale)) - 1
    return Inequality(list(zip(columns, map(int, whole))), side, OBJECTIVE, -1)


class Script:
    """The steps of a proof that no point beats `cutoff`, over all the model's rows and columns."""

    def __init__(self, problem: Problem, cutoff: mpq | None) -> None:
        self._problem = problem
        self._steps: list[Step] = []
        self._count = problem.row_count  # of the constraints in force
        self._columns = problem.column_count
        self._maps = 0
        self._open: list[tuple[int, int, int]] = []  # the three counts, for each open case
        self._objective = self._count
        if cutoff is not None:
            terms, side, *_ = better_than(problem, cutoff)
            assumed = self.add(Branch(*split(terms), side + 1))
            self.add(Close((assumed,), (1,), 1))

    def number(self, inequality: Inequality) -> int:
        return self._objective if inequality.row == OBJECTIVE else inequality.row

    def add(self, step: Step) -> int:
        """Append a step, and return the number of the newest constraint."""
        self._steps.append(step)
        kind = type(step)
        if kind is Clause:
            self._count += 1
        elif kind is Branch or kind is Lemma:
            self._open.append((self._count, self._columns, self._maps))
            self._count += kind is Branch
        elif kind is Close and self._open:
            self._count, self._columns, self._maps = self._open.pop()
            self._count += 1
        elif isinstance(step, Image):
            self._count += len(step.constraints)
        return self._count - 1

    def define(self, terms: Terms, value: int, least: int, most: int) -> tuple[int, int]:
        """Return a new column for terms·x >= value, and the number of its first constraint."""
        self._steps.append(Define(*split(terms), value, least, most))
        self._count += 2
        self._columns += 1
        return self._columns - 1, self._count - 2

    def symmetry(self, step: Symmetry) -> int:
        """Return the number of the new map."""
        self._steps.append(step)
        self._maps += 1
        return self._maps - 1

    def lemma(self, terms: Terms, value: Number, reasons: Iterable[tuple[int, int]]) -> int:
        """Prove terms·x >= value by one weighted sum of constraints, and return its number."""
        self.add(Lemma(*split(terms), value))
        return self.add(Close(*split(list(reasons)), 1))

    def proof(self) -> Proof:
        return Proof(tuple(self._steps), self._problem.column_names, self._problem.row_names)


def split(pairs: Terms) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple([first for first, _ in pairs]), tuple([second for _, second in pairs])
