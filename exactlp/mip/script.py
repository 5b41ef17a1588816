"""What the provers without an LP share: a model's inequalities, and a proof written in order."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Sequence
from typing import Any, Final, NamedTuple, Protocol, TypeVar

from gmpy2 import mpq

from exactlp.matrix import clear_denominators, sparse
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import Branch, Clause, Close, Define, Image, Lemma, Number, Proof, Step, Symmetry
from exactlp.run import Run

Terms = Sequence[tuple[int, int]]  # (column, coefficient)
OBJECTIVE: Final = -1
WITHOUT_COSTS: Final = Proof((Close((), (), 1),), (), ())  # every point is as good as any other

_Result = TypeVar("_Result")
# Work in slices: each yields the ticks that it took, so that the caller can pause or stop.
Sliced = Generator[int, None, _Result]


class GiveUp(Exception):
    """A prover cannot go on within its means. The others do without it."""


class Standings(Protocol):
    """What a prover needs of the incumbent."""

    @property
    def cutoff(self) -> mpq | None:
        """The value to beat."""

    def offer_rounded(self, guess: Sequence[int], source: Any) -> bool: ...


class SlicedProver:
    """Runs a generator of work in turns. When that ends, nothing can beat the incumbent."""

    def __init__(self, slices: Sliced[None], run: Run, stage: str) -> None:
        self.work = 0
        self.has_given_up = False
        self._slices, self._run, self._stage = slices, run, stage

    def advance(self, work: int) -> bool:
        """Do about this many ticks, and say whether the proof is there."""
        goal = self.work + work
        self._run.stage = self._stage
        try:
            while self.work < goal and not self.has_given_up:
                self._run.checkpoint()
                self.work += next(self._slices)
        except StopIteration:
            return True
        except GiveUp:
            self.has_given_up = True
        return False

    def close(self) -> None:
        """Free an unfinished search now. The cycle collector would, but might swallow a Ctrl-C."""
        self._slices.close()


class CitedRow(NamedTuple):
    """terms·x <= side. A proof cites it as `weight` times the model's row, or the objective."""

    terms: Terms
    side: int
    row: int
    weight: int
    margin: Number = 1  # by how much side + 1 exceeds the side before it was rounded down


def model_inequalities(problem: Problem) -> Iterator[CitedRow]:
    """Yield each side of each row, rounded down, as suits a model of integer columns alone."""
    for i, (columns, values) in paced(enumerate(problem.rows)):
        whole, scale = clear_denominators(values)
        for sign, side in ((1, problem.row_upper[i]), (-1, problem.row_lower[i])):
            if side is not None:
                terms = [(j, sign * int(a)) for j, a in zip(columns, whole)]
                exact = sign * side * scale
                whole_side = int(exact // 1)
                margin = 1 if exact == whole_side else whole_side + 1 - exact
                yield CitedRow(terms, whole_side, i, -sign, margin)


def better_than(problem: Problem, value: mpq) -> CitedRow:
    """Return what an integer point meets if its objective beats the value."""
    sign = problem.sense.sign
    columns, costs = sparse({j: sign * cost for j, cost in enumerate(problem.costs)})
    whole, scale = clear_denominators(costs)
    side = -int(sign * (problem.constant - value) * scale // 1) - 1
    return CitedRow(list(zip(columns, map(int, whole))), side, OBJECTIVE, -1)


class Script:
    """The steps of a proof that no point beats `cutoff`, over all the model's rows and columns."""

    def __init__(
        self, problem: Problem, cutoff: mpq | None, height: int = 0, maps: int = 0
    ) -> None:
        """Inside another proof, `height` constraints and `maps` maps of that one come first."""
        self._problem = problem
        self._steps: list[Step] = []
        self._count = problem.row_count + height  # of the constraints in force
        self._columns = problem.column_count
        self._maps = maps
        self._definitions: dict[int, tuple[int, int, int]] = {}  # for each defined literal
        self._open: list[tuple[int, int, int]] = []  # the three counts, for each open case
        self._objective = self._count
        if cutoff is not None:
            terms, side, *_ = better_than(problem, cutoff)
            assumed = self.add(Branch(*split(terms), side + 1))
            self.add(Close((assumed,), (1,), 1))

    def number(self, inequality: CitedRow) -> int:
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

    def define(self, terms: Terms, value: int, least: int, most: int) -> int:
        """Return a new column for terms·x >= value, where the sum is within least and most."""
        z, number = self._columns, self._count
        self._steps.append(Define(*split(terms), value, least, most))
        self._definitions[~z] = number, 1, value - least
        self._definitions[z] = number + 1, -1, most - value + 1
        self._count += 2
        self._columns += 1
        return z

    def symmetry(self, step: Symmetry) -> int:
        """Return the number of the new map."""
        self._steps.append(step)
        self._maps += 1
        return self._maps - 1

    def one_of(self, literals: Terms, reasons: Terms = (), margin: Number = 1) -> int:
        """Prove an inequality that is broken if all these literals are 0, and return its number.

        Each literal's being 0 is itself an inequality. Those times their weights, plus the
        weighted reasons, must add up to a sum that the bounds miss by the margin.
        """
        terms, cited, value = [], list(reasons), margin
        for k, weight in literals:
            if k in self._definitions:  # it gives that inequality, but for `big` times the literal
                number, sign, big = self._definitions[k]
                cited.append((number, sign * weight))
                weight *= big
            terms.append((k, weight) if k >= 0 else (~k, -weight))
            value -= weight if k < 0 else 0
        self.add(Lemma(*split(terms), value))
        return self.add(Close(*split(cited), 1))

    def proof(self) -> Proof:
        return Proof(tuple(self._steps), self._problem.column_names, self._problem.row_names)


def split(pairs: Terms) -> tuple[tuple[int, ...], tuple[int, ...]]:
    return tuple([first for first, _ in pairs]), tuple([second for _, second in pairs])
