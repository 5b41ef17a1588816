"""The local searches as one contestant, which uses less of its turns while it finds nothing."""

from __future__ import annotations

from exactlp.mip.forest import Forest
from exactlp.mip.heuristics.invariant_points import InvariantPoints
from exactlp.mip.heuristics.local_search import LocalSearch
from exactlp.mip.heuristics.zero_one import ZeroOne, zero_one
from exactlp.mip.script import WITHOUT_COSTS
from exactlp.mip.symmetry import find_symmetries
from exactlp.proof import Proof


def point_search(forest: Forest) -> PointSearch | None:
    model = zero_one(forest.problem, forest.run)
    return None if model is None else PointSearch(forest, model)


class PointSearch:
    """It ends only on a model without costs, where any point is optimal."""

    def __init__(self, forest: Forest, model: ZeroOne) -> None:
        self.work = 0  # the ticks that it was given, used or not
        self._forest = forest
        self._in_vain = 0  # the ticks used since the last better point
        self._used = 0
        self._model, self._has_looked = model, False
        self._searches: list[LocalSearch | InvariantPoints] = [
            LocalSearch(model, forest.run, forest.incumbent, forest.parameters)
        ]

    def advance(self, work: int) -> bool:
        forest, parameters = self._forest, self._forest.parameters
        forest.run.stage = "local search"
        patience = parameters.local_search_patience * forest.problem.nonzero_count + 1
        used = work * patience // (patience + self._in_vain)
        self.work += work
        self._in_vain += used
        self._used += used
        if not self._has_looked:
            # The plain walk goes first, since an easy point costs less than finding the group.
            self._has_looked = True
            self._searches[0].advance(parameters.first_walk * forest.problem.nonzero_count)
            if not self._is_done():
                self._add_invariant_points()
        for search in self._searches:
            share = self._used // len(self._searches) - search.work
            if not self._is_done() and search.advance(share):
                self._in_vain = 0
        return self._is_done()

    def proof(self) -> Proof:
        return WITHOUT_COSTS

    def close(self) -> None:
        """It holds nothing that needs freeing."""

    def _is_done(self) -> bool:
        return self._forest.incumbent.best is not None and not any(self._model.costs)

    def _add_invariant_points(self) -> None:
        forest, problem, parameters = self._forest, self._forest.problem, self._forest.parameters
        if parameters.symmetry and parameters.invariant_points:
            bounds = problem.column_lower, problem.column_upper
            found = find_symmetries(problem, forest.run, *bounds, parameters)
            if found is not None and found.group.order >= parameters.least_invariant_group:
                arguments = found.group, forest.run, forest.incumbent, parameters
                self._searches.insert(0, InvariantPoints(self._model, *arguments))
