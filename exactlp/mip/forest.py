"""The trees that have been grown for one model. They share its incumbent."""

from __future__ import annotations

import math
from collections.abc import Generator, Sequence

from exactlp.mip.branching import Branching
from exactlp.mip.domain import Bound
from exactlp.mip.incumbent import Incumbent
from exactlp.mip.kernel import Kernel
from exactlp.mip.parameters import Parameters
from exactlp.mip.relaxation import ExactMethod, ExactRelaxation, Relaxation
from exactlp.mip.reporter import Reporter
from exactlp.mip.rows import Terms
from exactlp.mip.search import RelaxationMaker, Search
from exactlp.problem import Problem


class Forest:
    def __init__(
        self,
        problem: Problem,
        method: ExactMethod,
        parameters: Parameters,
        incumbent: Incumbent,
        reporter: Reporter,
    ) -> None:
        self.problem, self.method, self.parameters = problem, method, parameters
        self.incumbent, self.reporter, self.run = incumbent, reporter, reporter.run
        self.searches: list[Search] = []  # those that have had a turn
        self.plantings: dict[Search, tuple[bool, int]] = {}  # whether it has floats, and `leading`
        self._current: Search | None = None

    @property
    def search_class(self) -> type[Search]:
        if not self.problem.has_logic:
            return Search
        from exactlp.mip.logic.search import LogicalSearch

        return LogicalSearch

    def new_kernel(self, directions: Sequence[Terms] = ()) -> Kernel:
        return Kernel(self.problem, self.parameters, self.reporter, directions)

    def plant(
        self, *, floats: bool, directions: Sequence[Terms] = (), leading: int = 0, cuts: bool = True
    ) -> Search:
        parameters, kernel = self.parameters, self.new_kernel(directions)
        floats = floats and parameters.floats
        rounds = parameters.float_cut_rounds if floats else parameters.exact_cut_rounds
        search = self.search_class(
            kernel,
            self.relaxation_maker(floats=floats),
            self.incumbent,
            cut_rounds=rounds if cuts and parameters.cuts and not directions else 0,
            branching=Branching(kernel, leading),
        )
        self.plantings[search] = floats, leading
        return search

    def relaxation_maker(self, *, floats: bool) -> RelaxationMaker:
        def make(kernel: Kernel, row_ids: Sequence[int]) -> Relaxation:
            exact = ExactRelaxation(kernel, row_ids, self.method)
            if not floats:
                return exact
            from exactlp.mip.float_matrix import fits_doubles
            from exactlp.mip.float_relaxation import FloatRelaxation

            return FloatRelaxation(kernel, exact) if fits_doubles(kernel) else exact

        return make

    def grow(self, search: Search, nodes: int) -> Generator[None, None, bool]:
        """Solve up to this many more nodes, pausing after each step. Say if the tree is closed."""
        if search is not self._current:
            self.reporter.started(search.kernel.rows.directions, resumed=search in self.searches)
            self._current = search
            if search not in self.searches:
                self.searches.append(search)
        goal = search.nodes + nodes
        while search.nodes < goal or (search.nodes and search.is_at_root):
            self.run.stage = "branch and cut"
            if search.step():
                return True
            yield
        return False

    def restart(self, search: Search) -> None:
        search.restart()
        self.reporter.started(search.kernel.rows.directions)
        self._current = search

    def best_bound(self, work: float) -> tuple[Bound, Kernel | None]:
        """Return the best bound that this much checking can prove, and the tree that has it."""
        for search in self.searches:
            search.heed_incumbent()
        bounds = [(s.kernel.tree.provable_bound(work), s.kernel) for s in self.searches]
        return max(bounds, key=lambda pair: pair[0], default=(-math.inf, None))
