"""Let branch and cut take turns with the other provers and the heuristics.

Whichever prover ends first gives the proof. Turns count ticks of work, never seconds, so a run
repeats. A tick is about a microsecond.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Protocol, runtime_checkable

from exactlp.certificate import BOUND_HOLDS, Infeasible, Optimal, Outcome, Unknown
from exactlp.mip.branch_and_cut import BranchAndCut
from exactlp.mip.forest import Forest
from exactlp.mip.heuristics.point_search import enter_point_search
from exactlp.mip.proof.writer import write_proof
from exactlp.proof import Proof


class Contestant(Protocol):
    @property
    def work(self) -> int:
        """The ticks that it has spent."""

    def advance(self, work: int) -> bool:
        """Go on for about this many ticks, and say whether it has nothing more to do."""


@runtime_checkable
class Prover(Contestant, Protocol):
    """When it has nothing more to do, it has shown that no point beats the incumbent's cutoff."""

    def proof(self) -> Proof: ...


def _enter_knapsack(forest: Forest) -> tuple[Contestant, int] | None:
    parameters = forest.parameters
    if not parameters.knapsacks or forest.problem.row_count != 1:
        return None

    from exactlp.mip.knapsack import knapsack_prover

    prover = knapsack_prover(forest.problem, forest.incumbent, forest.run, parameters)
    return None if prover is None else (prover, parameters.knapsack_percent)


def _enter_sat(forest: Forest) -> tuple[Contestant, int] | None:
    problem, parameters = forest.problem, forest.parameters
    if not parameters.clauses or not all(problem.integer):
        return None

    from exactlp.mip.clauses import clause_prover

    prover = clause_prover(problem, forest.incumbent, forest.run, parameters)
    percents = parameters.sat_percent_without_costs, parameters.sat_percent_equal_costs
    sizes = len({abs(cost) for cost in problem.costs if cost})
    percent = percents[sizes] if sizes < 2 else parameters.sat_percent_other_costs
    return None if prover is None else (prover, percent)


# Each makes a contestant, with its work as a percentage of branch and cut's, or declines the model.
_ENTRANTS: tuple[Callable[[Forest], tuple[Contestant, int] | None], ...] = (
    _enter_knapsack,
    enter_point_search,
    _enter_sat,
)


class Strategy:
    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._winner: Prover | None = None

    def solve(self) -> None:
        """Search until some prover has ended."""
        parameters, trees = self._forest.parameters, BranchAndCut(self._forest)
        if trees.advance(parameters.head_start):
            return
        entrants = _ENTRANTS if parameters.floats else ()
        others = [entry for enter in entrants if (entry := enter(self._forest))]
        while True:
            for other, percent in list(others):
                owed = trees.work * percent // 100 - other.work
                if owed > 0 and other.advance(owed):
                    if isinstance(other, Prover):
                        self._winner = other
                        return
                    others.remove((other, percent))
            if trees.advance(max(parameters.head_start, trees.work // 4)):
                return

    def outcome(self, reason: str = BOUND_HOLDS, work: float = math.inf) -> Outcome:
        """Return the most that this much checking can prove, with `reason` if it falls short."""
        forest = self._forest
        objective, point = forest.incumbent.best or (None, None)
        if self._winner is not None and work == math.inf:
            value, proof = forest.incumbent.cutoff, self._winner.proof()
        else:
            bound, kernel = forest.best_bound(work)
            if kernel is None or bound == -math.inf:
                forest.reporter.bound(None)
                return Unknown(reason, objective, point)
            value = None if bound == math.inf else kernel.objective.outward(bound)
            proof = write_proof(kernel, bound)
        forest.run.statistics["proof_steps"] = len(proof.steps)
        forest.reporter.bound(value)
        if value is None:
            return Infeasible(None, proof=proof)
        if point is not None and value == objective:
            return Optimal(value, point, None, proof=proof)
        return Unknown(reason, objective, point, value, proof=proof)
