"""The local searches as one contestant, which uses less of its turns while it finds nothing."""

from __future__ import annotations

from exactlp.mip.forest import Forest
from exactlp.mip.heuristics.invariant_points import InvariantPoints
from exactlp.mip.heuristics.local_search import LocalSearch
from exactlp.mip.heuristics.zero_one import ZeroOne, zero_one
from exactlp.mip.symmetry import find_symmetries


def point_search(forest: Forest) -> PointSearch | None:
    model = zero_one(forest.problem, forest.run)
    return None if model is None else PointSearch(forest, model)


class PointSearch:
    def __init__(self, forest: Forest, model: ZeroOne) -> None:
        self.work = 0  # the ticks that it was given, used or not
        self._forest = forest
        self._in_vain = 0  # the ticks used since the last better point
        self._used = 0
        problem, run, incumbent = forest.problem, forest.run, forest.incumbent
        self._searches: list[LocalSearch | InvariantPoints] = [LocalSearch(model, run, incumbent)]
        if forest.parameters.symmetry and forest.parameters.invariant_points:
            found = find_symmetries(problem, run, problem.column_lower, problem.column_upper)
            if found is not None and found.group.order >= forest.parameters.least_invariant_group:
                ticks = forest.parameters.invariant_walk
                self._searches.insert(0, InvariantPoints(model, found.group, run, incumbent, ticks))

    def advance(self, work: int) -> bool:
        forest = self._forest
        forest.run.stage = "local search"
        patience = forest.parameters.local_search_patience * forest.problem.nonzero_count + 1
        used = work * patience // (patience + self._in_vain)
        self.work += work
        self._in_vain += used
        self._used += used
        for search in self._searches:
            if forest.incumbent.best and not any(forest.problem.costs):
                return True
            if search.advance(self._used // len(self._searches) - search.work):
                self._in_vain = 0
        return False
