"""The local searches as one contestant, which uses less of its turns while it finds nothing."""

from __future__ import annotations

from functools import cached_property

from exactlp.mip.forest import Forest
from exactlp.mip.heuristics.invariant_points import InvariantPoints
from exactlp.mip.heuristics.local_search import LocalSearch
from exactlp.mip.heuristics.zero_one import is_zero_one, zero_one
from exactlp.mip.symmetry import find_symmetries


def enter_point_search(forest: Forest) -> tuple[PointSearch, int] | None:
    if forest.parameters.local_search and is_zero_one(forest.problem):
        return PointSearch(forest), forest.parameters.local_search_percent
    return None


class PointSearch:
    def __init__(self, forest: Forest) -> None:
        self.work = 0  # the ticks that it was given, used or not
        self._forest = forest
        self._in_vain = 0  # the ticks used since the last better point
        self._earned = 0  # the ticks that it chose to use, in all

    def advance(self, work: int) -> bool:
        forest, searches = self._forest, self._searches
        self.work += work
        if not searches or (forest.incumbent.best and not any(forest.problem.costs)):
            return True
        forest.run.stage = "local search"
        patience = forest.parameters.local_search_patience * forest.problem.nonzero_count
        used = work * patience // (patience + self._in_vain)
        self._in_vain += used
        self._earned += used
        for search in searches:
            if search.advance(self._earned // len(searches) - search.work):
                self._in_vain = 0
        return False

    @cached_property
    def _searches(self) -> list[LocalSearch | InvariantPoints]:
        forest, problem, run = self._forest, self._forest.problem, self._forest.run
        model = zero_one(problem, run)
        if model is None:
            return []
        searches: list[LocalSearch | InvariantPoints] = [LocalSearch(model, run, forest.incumbent)]
        if forest.parameters.symmetry:
            symmetries = find_symmetries(problem, run, problem.column_lower, problem.column_upper)
            if symmetries is not None:
                searches.append(InvariantPoints(model, symmetries.group, run, forest.incumbent))
        return searches
