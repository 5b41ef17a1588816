"""Let branch and cut take turns with the other provers and the heuristics.

Whichever prover ends first gives the proof. Turns count ticks of work, never seconds, so a run
repeats. A tick is about a microsecond.
"""

from __future__ import annotations

import math
from contextlib import ExitStack
from typing import Protocol, runtime_checkable

from exactlp.certificate import BOUND_HOLDS, Infeasible, Optimal, Outcome, Unknown
from exactlp.mip.branch_and_cut import BranchAndCut
from exactlp.mip.entrants import Contestant, Entrant, entrants
from exactlp.mip.forest import Forest
from exactlp.mip.handover import Handover
from exactlp.mip.proof.writer import write_proof
from exactlp.proof import Proof


@runtime_checkable
class Prover(Contestant, Protocol):
    """When it has nothing more to do, it has shown that no point beats the incumbent's cutoff."""

    def proof(self) -> Proof: ...

    def close(self) -> None: ...


class Strategy:
    def __init__(self, forest: Forest) -> None:
        self._forest = forest
        self._winner: Prover | None = None
        self._others: dict[Entrant, Contestant | None] = {}
        self._handover, self._provers = Handover(forest), ExitStack()

    def solve(self) -> None:
        """Search until some prover has ended."""
        forest, handover = self._forest, self._handover
        parameters, trees = forest.parameters, BranchAndCut(forest)
        with self._provers, handover:
            if not handover.resume() and trees.advance(parameters.head_start):
                return
            forest.run.checkpoint()
            self._others = dict.fromkeys(entrants(forest))
            while not handover.is_made(trees, self._others):
                self._let_others_catch_up(math.inf)
                if self._winner or trees.advance(max(parameters.head_start, trees.work // 8)):
                    return
            # Workers wait for this process, so its own turns are short.
            while True:
                is_busy = self._let_others_catch_up(parameters.head_start)
                if self._winner or handover.advance(trees, is_busy=is_busy):
                    return

    def _let_others_catch_up(self, most: float) -> bool:
        """Give each the work that it is owed, up to `most`. Say whether any is owed more."""
        others, is_owed = self._others, False
        for entrant, other in list(others.items()):
            owed = self._forest.reporter.work * entrant.percent // 100 - entrant.setup
            if other is None and owed <= 0:
                continue
            if other is None:
                others[entrant] = other = entrant.make(self._forest)
                if isinstance(other, Prover):
                    self._provers.callback(other.close)
            if other is None or (
                owed > other.work and other.advance(int(min(most, owed - other.work)))
            ):
                if isinstance(other, Prover):
                    self._winner = other
                    return True
                del others[entrant]
            elif not getattr(other, "has_given_up", False):
                is_owed |= owed > other.work
        return is_owed

    def outcome(self, reason: str = BOUND_HOLDS, work: float = math.inf) -> Outcome:
        """Return the most that this much checking can prove, with `reason` if it falls short."""
        forest = self._forest
        objective, point = forest.incumbent.best or (None, None)
        if self._winner is not None and work == math.inf:
            value, proof = forest.incumbent.cutoff, self._winner.proof()
        else:
            bound, kernel = forest.best_bound(work)
            if (joined := self._handover.better_proof(bound, work)) is not None:
                value, proof = joined
            elif kernel is None or bound == -math.inf:
                forest.reporter.bound(None)
                return Unknown(reason, objective, point)
            else:
                value = None if bound == math.inf else kernel.objective.outward(bound)
                proof = write_proof(kernel, bound)
        forest.run.statistics["proof_steps"] = len(proof.steps)
        forest.reporter.bound(value)
        if value is None:
            return Infeasible(None, proof=proof)
        if point is not None and value == objective:
            return Optimal(value, point, None, proof=proof)
        return Unknown(reason, objective, point, value, proof=proof)
