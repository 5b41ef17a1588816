"""Prove a model by clause learning, in turns with the other provers.

Each point that the solver finds is offered as an incumbent, and the objective must then beat it.
The refutation that ends this is the proof.

In a colouring or packing model a few columns with costs often hide the symmetry: with y1 >= y2 >=
... no two colours are alike until the y are fixed. Then each setting of those columns is a case
with a solver and a group of its own. Otherwise the whole model is one case.
"""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Sequence
from functools import partial

from gmpy2 import mpq

from exactlp.mip.clauses.box import Box, write_changes
from exactlp.mip.clauses.cadical import Cadical
from exactlp.mip.clauses.cubes import Cubes
from exactlp.mip.clauses.encoding import clause_count
from exactlp.mip.clauses.formula import Formula
from exactlp.mip.clauses.refutation import trimmed
from exactlp.mip.parameters import Parameters
from exactlp.mip.script import (
    OBJECTIVE,
    WITHOUT_COSTS,
    CitedRow,
    GiveUp,
    Script,
    Sliced,
    SlicedProver,
    Standings,
    better_than,
)
from exactlp.mip.symmetry import Symmetries, find_symmetries
from exactlp.pacing import paced
from exactlp.problem import Problem
from exactlp.proof import Branch, Proof
from exactlp.run import Run


def clause_prover(
    problem: Problem, incumbent: Standings, run: Run, parameters: Parameters
) -> ClauseProver | None:
    """Return a prover, unless the rows have no small encoding as clauses."""
    if not all(problem.integer) or problem.has_logic:
        return None
    if problem.nonzero_count > 4 * parameters.sat_clauses:
        return None
    bounds = (*problem.column_lower, *problem.column_upper)
    if any(bound is not None and bound.denominator != 1 for bound in bounds):
        return None
    box = Box(problem)
    broken = box.propagate(range(len(box.inequalities)))
    if -math.inf in box.lower or math.inf in box.upper:
        return None
    widths = [upper - lower for lower, upper in zip(box.lower, box.upper)]
    if max(widths, default=0) > parameters.sat_column_values:
        return None
    # Until a point is known, the objective costs nothing.
    objective = [] if incumbent.cutoff is None else [better_than(problem, incumbent.cutoff)]
    counts = (clause_count(box, row) for row in paced([*objective, *box.inequalities]))
    sizes = itertools.accumulate(counts, initial=sum(widths))
    if broken is None and any(size > parameters.sat_clauses for size in sizes):
        return None
    return ClauseProver(problem, incumbent, run, box, parameters)


class ClauseProver(SlicedProver):
    def __init__(
        self, problem: Problem, incumbent: Standings, run: Run, box: Box, parameters: Parameters
    ) -> None:
        super().__init__(self._prove(), run, "learning clauses")
        self._problem, self._incumbent = problem, incumbent
        self._box, self._parameters = box, parameters
        self._cutoff: mpq | None = None  # that the box's objective stands for
        self.has_cases = False  # whether the model is split by its columns with costs
        self._parts: list[Callable[[Script], object]] = []  # each writes the proof's next steps

    def proof(self, height: int = 0, maps: int = 0) -> Proof:
        self._update_objective()
        if self._cutoff is not None and not any(self._problem.costs):
            return WITHOUT_COSTS
        script = Script(self._problem, self._cutoff, height, maps)
        for part in self._parts:
            part(script)
        return script.proof()

    def _prove(self) -> Sliced[None]:
        box = self._box
        self._update_objective()
        if self._propagate(0, range(len(box.inequalities))):
            return
        symmetries = yield from self._symmetries(box.lower, box.upper)
        columns = yield from self._case_columns(symmetries)
        self.has_cases = bool(columns)
        yield from self._split(columns) if columns else self._refute(symmetries)

    def _update_objective(self) -> CitedRow | None:
        """Return the objective's inequality, if it has changed."""
        cutoff = self._incumbent.cutoff
        if cutoff is None or cutoff == self._cutoff:
            return None
        self._cutoff, objective = cutoff, better_than(self._problem, cutoff)
        self._box.set_objective(objective)
        return objective

    def _propagate(self, length: int, numbers: Sequence[int]) -> bool:
        """Record the changes since the trail had this length. Say whether the case is closed."""
        box = self._box
        broken = box.propagate(numbers)
        self._parts.append(partial(write_changes, box.trail[length:], broken))
        return broken is not None

    def _symmetries(self, lower: list[float], upper: list[float]) -> Sliced[Symmetries | None]:
        if not self._parameters.symmetry:
            return None
        found = find_symmetries(self._problem, self._run, lower, upper, self._parameters)
        yield 3 * self._problem.nonzero_count if found is None else found.work
        return found

    def _case_columns(self, symmetries: Symmetries | None) -> Sliced[list[int]]:
        """Return the columns with costs if they are few, and hide symmetry while they are free."""
        box, problem = self._box, self._problem
        columns = [j for j, cost in enumerate(problem.costs) if cost and box.is_free_binary(j)]
        if not 0 < len(columns) <= min(self._parameters.case_columns, problem.column_count // 4):
            return []
        most = self._parameters.cases_per_column * len(columns)
        if self._count_cases(columns, most) > most:
            return []
        lower, upper = list(box.lower), list(box.upper)
        for j in columns:
            lower[j] = upper[j] = int(problem.sense.sign * problem.costs[j] > 0)
        within = yield from self._symmetries(lower, upper)
        order = 1 if symmetries is None else symmetries.group.order
        return columns if within is not None and within.group.order > 2 * order else []

    def _count_cases(self, columns: Sequence[int], most: int) -> int:
        """Count the settings of these columns that propagation tries, up to just over `most`."""
        box, count = self._box, 0
        j = next(filter(box.is_free_binary, columns), None)
        if j is None:
            return 1
        for literal in (j, ~j):
            if count <= most:
                length = len(box.trail)
                is_closed = box.assume([literal]) is not None
                count += 1 if is_closed else self._count_cases(columns, most - count)
                box.undo(length)
        return count

    def _split(self, columns: Sequence[int]) -> Sliced[None]:
        box = self._box
        j = next(filter(box.is_free_binary, columns), None)
        if j is None:
            yield from self._refute((yield from self._symmetries(box.lower, box.upper)))
            return
        self._parts.append(lambda script: script.add(Branch((j,), (1,), 1)))
        for literal in (j, ~j):
            length, before = len(box.trail), box.work
            self._update_objective()
            box.assume([literal])
            is_closed = self._propagate(length, range(len(box.inequalities)))
            yield box.work - before
            if not is_closed:
                yield from self._split(columns)
            box.undo(length)

    def _refute(self, symmetries: Symmetries | None) -> Sliced[None]:
        box = self._box
        with contextlib.closing(Cadical(self._run.seed)) as solver:
            formula = Formula(box, solver, self._parameters)
            yield from formula.encode_columns()
            if self._cutoff is not None:
                yield from self._encode_objective(formula, box.inequalities[-1])
            yield from formula.encode(row for row in box.inequalities if row.row != OBJECTIVE)
            attempt = partial(self._attempt, formula)
            yield from Cubes(formula, box, symmetries, attempt, self._parameters).refute([])
            refutation = yield from trimmed(formula)
        self._parts.append(partial(refutation.write, run=self._run))

    def _encode_objective(self, formula: Formula, objective: CitedRow) -> Sliced[None]:
        if (
            len(formula.origins.clauses) + formula.cost(objective)
            > 2 * self._parameters.sat_clauses
        ):
            raise GiveUp
        yield from formula.encode([objective])

    def _attempt(self, formula: Formula, cube: Sequence[int], conflicts: float) -> Sliced[bool]:
        while conflicts > 0:
            if (objective := self._update_objective()) is not None:
                yield from self._encode_objective(formula, objective)
            answer, spent, ticks = formula.search(cube, conflicts)
            conflicts -= spent
            if answer:
                self._incumbent.offer_rounded(formula.point(), "suggestion")
                if self._incumbent.cutoff == self._cutoff:
                    raise GiveUp  # the model has some condition that its rows do not state
                ticks += self._problem.nonzero_count
            yield ticks
            if answer is False:
                return True
        return False
