"""Decide which tree to grow.

A plain tree comes first. If it does not close soon, HiGHS is asked for a better incumbent, and a
tree that branches on lattice directions takes turns with it, each turn twice as long as the last.

A tiny model starts with exact nodes, which cost less than loading HiGHS, and a small one whose
costs are too fine for doubles stays exact.
"""

from __future__ import annotations

import math
from collections.abc import Generator
from typing import TYPE_CHECKING

from exactlp.mip.forest import Forest
from exactlp.mip.kinds import is_combinatorial
from exactlp.mip.search import Search

if TYPE_CHECKING:
    from exactlp.mip.part_bounds import PartBounds


class BranchAndCut:
    def __init__(self, forest: Forest) -> None:
        self._forest, self._parameters = forest, forest.parameters
        conditional = sum([len(indicator.row[0]) for indicator in forest.problem.indicators])
        self._nonzeros = forest.problem.nonzero_count + conditional
        self._steps = self._search()
        self._parts: PartBounds | None = None
        self._next_sub_mip: int | None = None  # the work at which it is due
        self._heeded: object = None  # the cutoff that the root has drawn its conclusions from

    @property
    def work(self) -> int:
        return self._forest.reporter.work

    @property
    def is_bounding_parts(self) -> bool:
        """Whether much stronger rows may yet come, and with them a restart."""
        return self._parts is not None and not self._parts.is_finished

    def advance(self, work: int) -> bool:
        """Go on for about this many ticks, and say whether some tree is closed."""
        goal = self.work + work
        return all(self.work < goal for _ in self._steps)

    def _search(self) -> Generator[None, None, None]:
        forest, parameters = self._forest, self._parameters
        stays_exact = not parameters.floats or self._has_fine_objective()
        exact_first = stays_exact or self._nonzeros <= parameters.tiny_nonzeros
        plain = forest.plant(floats=not exact_first)
        nodes, lattice = parameters.first_turn, None
        plain.wants_symmetry = not exact_first
        limit = parameters.tiny_work if exact_first and not stays_exact else math.inf
        while not (yield from self._grow(plain, nodes, limit, asks=not exact_first)):
            if parameters.lattice:
                from exactlp.mip.lattice.trees import LatticeTrees

                lattice = lattice or LatticeTrees(forest, floats=not stays_exact)
                if (yield from lattice.take_turn(plain, nodes)):
                    return
            if exact_first and not stays_exact:
                exact_first, limit = False, math.inf
                plain = forest.plant(floats=True)
                plain.wants_symmetry = True
            if (yield from self._use_symmetry(plain)):
                forest.restart(plain)
            nodes *= 2

    def _grow(
        self, plain: Search, nodes: int, limit: float, *, asks: bool
    ) -> Generator[None, None, bool]:
        """Give the plain tree a turn, up to a `limit` of work, with sub-MIPs if it `asks`."""
        forest, parameters = self._forest, self._parameters
        for _ in range(nodes):
            if (yield from forest.grow(plain, 1)):
                return True
            if self.work > limit:
                break
            if self._next_sub_mip is None:
                self._next_sub_mip = (
                    parameters.first_sub_mip + self.work * parameters.root_percent // 100
                )
            if asks and parameters.sub_mips and self.work >= self._next_sub_mip:
                spacing = 2 if self.ask_highs(plain) else parameters.sub_mip_spacing
                self._next_sub_mip = self.work * spacing
            if forest.incumbent.cutoff is not self._heeded:
                self._heeded = forest.incumbent.cutoff
                if plain.tighten_root() and parameters.restarts:
                    forest.restart(plain)
        return False

    def _use_symmetry(self, plain: Search) -> Generator[None, None, bool]:
        """Give the parts of a symmetric model a turn. Say whether the tree should start again."""
        if plain.branching.orbital.symmetries is None:
            return plain.branching.orbital.look_if_due()

        from exactlp.mip.part_bounds import PartBounds, has_parts

        row_ids, best = [], self._forest.incumbent.best
        if has_parts(plain):
            self._parts = self._parts or PartBounds(self._forest, plain)
            row_ids = yield from self._parts.take_turn(self.work)
        if row_ids:
            plain.add_model_rows(row_ids)
        is_misled = best is not None and plain.branching.orbital.learn_rarer_value(list(best[1]))
        return is_misled or bool(row_ids)

    def _has_fine_objective(self) -> bool:
        """Whether the model is small, and doubles cannot tell its good points apart."""
        if self._nonzeros > self._parameters.cheap_nonzeros:
            return False
        _, costs = self._forest.new_kernel().objective.terms
        return max(map(int.bit_length, costs), default=0) > self._parameters.cost_bits

    def ask_highs(self, plain: Search) -> bool:
        """Say whether it has found a better point."""
        from exactlp.mip.heuristics.sub_mip import sub_mip
        from exactlp.mip.lattice.directions import general_columns

        forest, kernel, visited = self._forest, plain.kernel, plain.visited
        kernel.tree.visit(kernel.tree.root)
        is_small = kernel.problem.column_count <= self._parameters.small_lattice_model
        if visited is None or (is_small and general_columns(kernel)):
            return False  # a case for the lattice, on which HiGHS may dive without end
        is_early = self.work < self._parameters.first_combinatorial_sub_mip
        can_wait = plain.branching.orbital.is_pervasive or forest.incumbent.best is not None
        if is_early and can_wait and is_combinatorial(kernel.problem):
            return False  # local search does better, and HiGHS gets lost among each point's copies
        forest.run.stage = "asking HiGHS for a point"
        if forest.incumbent.best is not None:
            visited.watch(list(forest.incumbent.best[1]))
        nodes = self._parameters.sub_mip_nodes + plain.nodes // 8
        point = sub_mip(plain, visited.seen(), nodes)
        if point is None and forest.incumbent.best is None:
            point = sub_mip(plain, visited.within_reach(), nodes + plain.nodes, is_first=True)
        return point is not None and forest.incumbent.offer_rounded(point, "suggestion")
